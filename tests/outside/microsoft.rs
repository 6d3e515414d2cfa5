//! Our verdicts against those of Microsoft's XDR validator, on Mono.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use fastrand::Rng;
use fdt_runtime::{AnyDocument, Code, Diagnostic, Document, Options, SchemaSet};
use fdt_tests::{
    agreement, bundled_cases, diagnostics, files, mutate, mutate_schema, random_schema, workspace,
};
use fdt_tools::Case;

use crate::oracle::{bundled_folder, judge};
use crate::support::assert_no_disagreements;

/// How often each outcome has occurred.
type Tally = BTreeMap<&'static str, usize>;

/// The row of `docs/microsoft-validator.md` that explains a disagreement.
fn explaining_row(xml: &str, ours: &[Diagnostic], theirs: Option<&str>) -> Option<&'static str> {
    let are_all_ours = |fits: fn(&Diagnostic) -> bool| !ours.is_empty() && ours.iter().all(fits);
    let Some(their_problem) = theirs else {
        return if are_all_ours(is_about_empty_value) {
            Some("Empty typed attribute")
        } else if are_all_ours(is_about_zone) {
            Some("Zone on a type without one")
        } else {
            None
        };
    };

    let is_about_value = their_problem.contains("invalid value");
    if are_all_ours(is_about_reconstruction) {
        Some("Reconstructed schemas")
    } else if is_about_value && xml.contains("2020-2-3") {
        Some("Unpadded date")
    } else if is_about_value && xml.contains("a:b") {
        Some("URI syntax")
    } else {
        None
    }
}

fn is_about_empty_value(diagnostic: &Diagnostic) -> bool {
    diagnostic.code == Code::InvalidValue && diagnostic.message.contains("found an empty value")
}

fn is_about_zone(diagnostic: &Diagnostic) -> bool {
    let message = &diagnostic.message;
    diagnostic.code == Code::InvalidValue
        && (message.contains("without zone") || message.contains("without time or zone"))
}

fn is_about_reconstruction(diagnostic: &Diagnostic) -> bool {
    diagnostic.message.contains("the schema is a reconstruction")
}

/// Where a document that is compared comes from.
#[derive(Clone, Copy)]
enum Origin {
    Suite,
    Mutation,
    /// We have read it, and written it again.
    Rewritten,
}

impl Origin {
    /// Whether the validators may disagree on such a document for the reason in this row.
    fn allows(self, row: &str) -> bool {
        match self {
            Self::Suite => false,
            Self::Mutation => true,
            Self::Rewritten => row == "URI syntax",
        }
    }
}

struct Probe {
    xml: String,
    origin: Origin,
}

/// The cases, two mutations of each valid one, and what we write of all that we accept.
fn probes(cases: &[Case], options: &Options) -> Vec<Probe> {
    let mut probes: Vec<_> =
        cases.iter().map(|case| Probe { xml: case.xml.clone(), origin: Origin::Suite }).collect();

    let mut rng = Rng::with_seed(5);
    for case in cases.iter().filter(|case| case.broken_rule.is_none()) {
        for _ in 0..2 {
            let xml = mutate::structure(&case.xml, &mut rng);
            probes.push(Probe { xml, origin: Origin::Mutation });
        }
    }

    let mut rewritten = Vec::new();
    for probe in &probes {
        if let Some(document) = agreement::check::<AnyDocument>(probe.xml.as_bytes(), options)
            && diagnostics(&probe.xml, options).is_empty()
        {
            let xml = document.to_xml_with(options).unwrap();
            rewritten.push(Probe { xml, origin: Origin::Rewritten });
        }
    }
    probes.extend(rewritten);
    probes
}

/// Asserts that both validators agree on the [`probes`], or that the manual says why not.
fn compare(schemas: &Path, options: &Options, cases: &[Case]) -> Tally {
    let probes = probes(cases, options);
    let documents: Vec<_> = probes.iter().map(|probe| probe.xml.clone()).collect();
    let manual = fs::read_to_string(workspace("docs/microsoft-validator.md")).unwrap();

    let mut tally = Tally::new();
    let mut unexplained = Vec::new();
    for (Probe { xml, origin }, theirs) in probes.iter().zip(judge(schemas, &documents)) {
        let ours = diagnostics(xml, options);
        let we_refuse = ours.iter().any(Diagnostic::is_error);
        let outcome = match (we_refuse, theirs.as_deref()) {
            (false, None) => Some("both accept"),
            (true, Some(_)) => Some("both refuse"),
            (_, theirs) => explaining_row(xml, &ours, theirs)
                .filter(|row| origin.allows(row) && manual.contains(&format!("| {row} |"))),
        };
        if let Some(outcome) = outcome {
            *tally.entry(outcome).or_default() += 1;
        } else {
            let ours: Vec<_> = ours.iter().map(Diagnostic::to_string).collect();
            unexplained.push(format!("we: {ours:?}\nthey: {theirs:?}\n{xml}"));
        }
    }
    unexplained.sort_by_key(String::len);
    assert_no_disagreements(&unexplained, 25);
    tally
}

#[test]
#[ignore = "needs Mono"]
fn we_agree_on_the_bundled_schemas() {
    let cases: Vec<_> = bundled_cases(6).into_iter().flat_map(|(_, cases)| cases).collect();
    let tally = compare(bundled_folder().path(), &Options::new(), &cases);
    println!("{tally:?}");
    // Agreement proves little unless both verdicts are common.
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

    let tally = compare(folder.path(), &Options::new().schemas(schemas), &cases);
    println!("{tally:?}");
    // Agreement proves little unless both verdicts are common.
    assert!(tally["both accept"] > 2500 && tally["both refuse"] > 2500);
}

#[test]
#[ignore = "needs Mono"]
fn it_accepts_what_we_write_of_the_samples_and_of_an_interbus_address() {
    let mut bus = fdt_runtime::base::parameter::UserDefinedBus::new();
    bus.set_interbus_address(fdt_runtime::interbus::Address { system: 1, segment: 2, position: 3 });
    let mut documents = vec![bus.to_xml().unwrap()];
    for path in files(workspace("examples/samples")) {
        let xml = fs::read_to_string(path).unwrap();
        if let Ok(neutral) = fdt_runtime::ident::Identification::from_xml(&xml) {
            documents.push(neutral.to_xml().unwrap());
        }
        let document = AnyDocument::from_xml(&xml).unwrap();
        documents.push(document.to_xml_with(&Options::new().indent(2)).unwrap());
    }

    for (xml, problem) in documents.iter().zip(judge(bundled_folder().path(), &documents)) {
        assert_eq!(problem, None, "{xml}");
    }
}

struct EditedSchema {
    file_name: String,
    text: String,
}

/// Writes copies of a schema into a folder, each with one or two random edits.
fn write_edited_schemas(folder: &Path, original: &str, rng: &mut Rng) -> Vec<EditedSchema> {
    let mut schemas = Vec::new();
    for number in 0..300 {
        let mut text = mutate_schema::edit(original, rng);
        if rng.bool() {
            text = mutate_schema::edit(&text, rng);
        }
        let file_name = format!("edited{number}.xml");
        fs::write(folder.join(&file_name), &text).unwrap();
        schemas.push(EditedSchema { file_name, text });
    }
    schemas
}

/// What `check` says of one schema.
struct CheckVerdict<'d> {
    is_refused: bool,
    /// The first warning that is about whether other validators can load it.
    warning: Option<&'d Diagnostic>,
}

impl<'d> CheckVerdict<'d> {
    fn new(all_diagnostics: &'d [Diagnostic], file_name: &str) -> Self {
        const WARNINGS: [Code; 3] =
            [Code::NotPortable, Code::SchemaNotFound, Code::RepeatedDeclaration];
        let ours: Vec<_> = all_diagnostics
            .iter()
            .filter(|diagnostic| diagnostic.file.as_ref().unwrap().ends_with(file_name))
            .collect();
        Self {
            is_refused: ours.iter().any(|diagnostic| diagnostic.is_error()),
            warning: ours.into_iter().find(|diagnostic| WARNINGS.contains(&diagnostic.code)),
        }
    }

    /// `None` if our verdict would mislead about Microsoft's validator.
    fn outcome(&self, it_refuses: bool) -> Option<&'static str> {
        if self.is_refused {
            return Some(if it_refuses { "both refuse" } else { "only we refuse" });
        }
        match (self.warning, it_refuses) {
            (None, false) => Some("both load"),
            (None, true) => None,
            (Some(_), true) => Some("we warn, and it refuses"),
            (Some(warning), false) if warning.message.contains("validator refuses") => None,
            (Some(_), false) => Some("we warn of less"),
        }
    }
}

#[test]
#[ignore = "needs Mono"]
fn check_warns_of_exactly_the_edited_schemas_that_it_cannot_load() {
    let rounds = std::env::var("FDT_SCHEMA_ROUNDS").map_or(10, |rounds| rounds.parse().unwrap());
    let mut tally = Tally::new();
    let mut unexplained = Vec::new();
    for round in 0..rounds {
        let folder = bundled_folder();
        random_schema::write_pair(folder.path(), round).unwrap();
        let original = fs::read_to_string(folder.path().join("s1.xml")).unwrap();
        let edited = write_edited_schemas(folder.path(), &original, &mut Rng::with_seed(round));
        let all_diagnostics = fdt_tools::check([&folder], &SchemaSet::bundled()).unwrap();

        // Microsoft's validator loads each schema that a document declares.
        let documents: Vec<_> = edited
            .iter()
            .map(|schema| format!("<probe xmlns:p='x-schema:{}'/>", schema.file_name))
            .collect();
        for (schema, theirs) in edited.iter().zip(judge(folder.path(), &documents)) {
            let ours = CheckVerdict::new(&all_diagnostics, &schema.file_name);
            if let Some(outcome) = ours.outcome(theirs.is_some()) {
                *tally.entry(outcome).or_default() += 1;
            } else {
                let warning = ours.warning.map(|warning| &warning.message);
                let edits = mutate_schema::added_lines(&original, &schema.text);
                unexplained.push(format!("we: {warning:?}\nthey: {theirs:?}\n{edits}\n"));
            }
        }
    }

    println!("{tally:?}");
    unexplained.sort_by_key(String::len);
    assert_no_disagreements(&unexplained, unexplained.len());
    // The edits must give many schemas of both kinds, or agreement proves little.
    assert!(tally["both load"] > 500 && tally["we warn, and it refuses"] > 100);
}
