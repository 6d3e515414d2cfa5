//! Our verdicts against those of Microsoft's XDR validator, on Mono.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::Command;

use fastrand::Rng;
use fdt_runtime::{AnyDocument, Code, Diagnostic, Document, Options, SchemaSet};
use fdt_tests::{
    agreement, bundled_cases, diagnostics, files, mutate, mutate_schema, random_schema, workspace,
};
use fdt_tools::Case;

use crate::support::{run, write_documents};

/// `None` for each valid document, and the first problem of each other.
pub fn judge(schemas: &Path, documents: &[String]) -> Vec<Option<String>> {
    let scratch = tempfile::tempdir().unwrap();
    let (program, list) = (scratch.path().join("oracle.exe"), scratch.path().join("list"));
    run(Command::new("mcs")
        .args(["-nowarn:618", "-warn:4", "-warnaserror", &format!("-out:{}", program.display())])
        .arg(workspace("tests/oracle/Oracle.cs")));
    // It looks for the imports of an inline schema only beside the document.
    let paths = write_documents(schemas, documents);
    fs::write(&list, paths.iter().map(|path| format!("{}\n", path.display())).collect::<String>())
        .unwrap();
    let output =
        run(Command::new("mono").arg(program).arg(schemas).stdin(fs::File::open(list).unwrap()));
    let verdicts: Vec<_> = output
        .lines()
        .map(|line| {
            Some(line.split_once('\t').unwrap().1.to_owned()).filter(|verdict| verdict != "valid")
        })
        .collect();
    assert_eq!(verdicts.len(), documents.len());
    verdicts
}

pub fn bundled_folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for schema in fdt_runtime::bundled_schemas().unwrap() {
        fs::write(folder.path().join(schema.file_name), schema.text).unwrap();
    }
    folder
}

/// The row of `docs/microsoft-validator.md` that explains a disagreement.
fn decision(xml: &str, ours: &[Diagnostic], theirs: Option<&str>) -> Option<&'static str> {
    let all = |test: &dyn Fn(&Diagnostic) -> bool| !ours.is_empty() && ours.iter().all(test);
    let is_invalid = |found: &Diagnostic, words: &str| {
        found.code == Code::InvalidValue && found.message.contains(words)
    };
    match theirs {
        None if all(&|found| is_invalid(found, "found an empty value")) => {
            Some("Empty typed attribute")
        }
        None if all(&|found| {
            is_invalid(found, "without zone") || is_invalid(found, "without time or zone")
        }) =>
        {
            Some("Zone on a type without one")
        }
        Some(_) if all(&|found| found.message.contains("the schema is a reconstruction")) => {
            Some("Reconstructed schemas")
        }
        Some(problem) if problem.contains("invalid value") && xml.contains("2020-2-3") => {
            Some("Unpadded date")
        }
        Some(problem) if problem.contains("invalid value") && xml.contains("a:b") => {
            Some("URI syntax")
        }
        _ => None,
    }
}

/// Compares the cases, a mutation of each, and what we write of all that we accept.
fn compare(schemas: &Path, options: &Options, cases: &[Case], tally: &mut BTreeMap<&str, usize>) {
    let mut rng = Rng::with_seed(5);
    let mut documents: Vec<_> = cases.iter().map(|case| case.xml.clone()).collect();
    documents.extend(
        cases
            .iter()
            .filter(|case| case.broken_rule.is_none())
            .flat_map(|case| [0; 2].map(|_| mutate::structure(&case.xml, &mut rng))),
    );
    let read = documents.len();
    for index in 0..read {
        let value = agreement::check::<AnyDocument>(documents[index].as_bytes(), options);
        documents.extend(
            value
                .filter(|_| diagnostics(&documents[index], options).is_empty())
                .map(|value| value.to_xml_with(options).unwrap()),
        );
    }

    let manual = fs::read_to_string(workspace("docs/microsoft-validator.md")).unwrap();
    let mut unexplained = Vec::new();
    for (index, (xml, theirs)) in documents.iter().zip(judge(schemas, &documents)).enumerate() {
        let ours = diagnostics(xml, options);
        let is_mutation = (cases.len()..read).contains(&index);
        let outcome = match (ours.iter().any(Diagnostic::is_error), theirs.as_deref()) {
            (false, None) => Some("both accept"),
            (true, Some(_)) => Some("both refuse"),
            (_, theirs) => decision(xml, &ours, theirs).filter(|&row| {
                (is_mutation || (index >= read && row == "URI syntax"))
                    && manual.contains(&format!("| {row} |"))
            }),
        };
        match outcome {
            Some(outcome) => *tally.entry(outcome).or_default() += 1,
            None => unexplained.push(format!(
                "we: {:?}\nthey: {theirs:?}\n{xml}",
                ours.iter().map(Diagnostic::to_string).collect::<Vec<_>>()
            )),
        }
    }
    unexplained.sort_by_key(String::len);
    assert!(
        unexplained.is_empty(),
        "{} disagreements:\n{}",
        unexplained.len(),
        unexplained[..unexplained.len().min(25)].join("\n")
    );
}

#[test]
#[ignore = "needs Mono"]
fn we_agree_on_the_bundled_schemas() {
    let (cases, mut tally) = (
        bundled_cases(6).into_iter().flat_map(|(_, cases)| cases).collect::<Vec<_>>(),
        BTreeMap::new(),
    );
    compare(bundled_folder().path(), &Options::new(), &cases, &mut tally);
    println!("{tally:?}");
    assert!(tally["both accept"] > 2500 && tally["both refuse"] > 2500);
}

#[test]
#[ignore = "needs Mono"]
fn we_agree_on_random_schemas() {
    let folder = tempfile::tempdir().unwrap();
    random_schema::write(folder.path(), 0..60).unwrap();
    let schemas = SchemaSet::bundled().with_dir(&folder).unwrap();
    let cases: Vec<_> =
        files(&folder).iter().flat_map(|schema| fdt_tests::cases(schema, &schemas, 7)).collect();
    let mut tally = BTreeMap::new();
    compare(folder.path(), &Options::new().schemas(schemas), &cases, &mut tally);
    println!("{tally:?}");
    assert!(tally["both accept"] > 2500 && tally["both refuse"] > 2500);
}

#[test]
#[ignore = "needs Mono"]
fn it_accepts_what_we_write_of_the_samples_and_of_an_interbus_address() {
    let mut bus = fdt_runtime::base::parameter::UserDefinedBus::new();
    bus.set_interbus_address(fdt_runtime::interbus::Address { system: 1, segment: 2, position: 3 });
    let mut documents = vec![bus.to_xml().unwrap()];
    for xml in
        files(workspace("examples/samples")).iter().map(|path| fs::read_to_string(path).unwrap())
    {
        documents.extend(
            fdt_runtime::ident::Identification::from_xml(&xml)
                .map(|neutral| neutral.to_xml().unwrap()),
        );
        documents.push(
            AnyDocument::from_xml(&xml).unwrap().to_xml_with(&Options::new().indent(2)).unwrap(),
        );
    }
    for (xml, problem) in documents.iter().zip(judge(bundled_folder().path(), &documents)) {
        assert_eq!(problem, None, "{xml}");
    }
}

#[test]
#[ignore = "needs Mono"]
fn check_warns_of_exactly_the_edited_schemas_that_it_cannot_load() {
    const WARNINGS: [Code; 3] =
        [Code::NotPortable, Code::SchemaNotFound, Code::RepeatedDeclaration];
    let rounds = std::env::var("FDT_SCHEMA_ROUNDS").map_or(10, |rounds| rounds.parse().unwrap());
    let (mut tally, mut unexplained) = (BTreeMap::<_, usize>::new(), Vec::new());
    for round in 0..rounds {
        let (mut rng, folder) = (Rng::with_seed(round), bundled_folder());
        random_schema::write_pair(folder.path(), round).unwrap();
        let original = fs::read_to_string(folder.path().join("s1.xml")).unwrap();
        let edit = |number| {
            let (name, once) =
                (format!("edited{number}.xml"), mutate_schema::edit(&original, &mut rng));
            let text = if rng.bool() { mutate_schema::edit(&once, &mut rng) } else { once };
            fs::write(folder.path().join(&name), &text).unwrap();
            (name, text)
        };
        let edited: Vec<_> = (0..300).map(edit).collect();
        let found = fdt_tools::check([&folder], &SchemaSet::bundled()).unwrap();
        // It loads each schema that a document declares.
        let probes: Vec<_> =
            edited.iter().map(|(name, _)| format!("<probe xmlns:p='x-schema:{name}'/>")).collect();
        for ((name, text), theirs) in edited.iter().zip(judge(folder.path(), &probes)) {
            let ours: Vec<_> =
                found.iter().filter(|d| d.file.as_ref().unwrap().ends_with(name)).collect();
            let warning = ours.iter().find(|found| WARNINGS.contains(&found.code));
            let outcome = match (ours.iter().any(|found| found.is_error()), warning, &theirs) {
                (true, _, Some(_)) => "both refuse",
                (true, _, None) => "only we refuse",
                (false, None, None) => "both load",
                (false, Some(_), Some(_)) => "we warn, and it refuses",
                (false, Some(found), None) if !found.message.contains("validator refuses") => {
                    "we warn of less"
                }
                _ => {
                    let lines: Vec<_> = text
                        .lines()
                        .filter(|line| !original.contains(&format!("{line}\n")))
                        .collect();
                    unexplained.push(format!(
                        "we: {:?}\nthey: {theirs:?}\n{}\n",
                        warning.map(|d| &d.message),
                        lines.join("\n")
                    ));
                    continue;
                }
            };
            *tally.entry(outcome).or_default() += 1;
        }
    }
    println!("{tally:?}");
    unexplained.sort_by_key(String::len);
    assert!(
        unexplained.is_empty(),
        "{} disagreements:\n{}",
        unexplained.len(),
        unexplained.join("\n")
    );
    assert!(tally["both load"] > 500 && tally["we warn, and it refuses"] > 100);
}
