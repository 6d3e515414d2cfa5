//! Whole processes. Needs xmllint, Mono and GNU time, and for one row xsltproc and the stylesheets.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use fdt_benchmarks::workloads;

use crate::timer::compare;
use crate::{Result, cargo, output, workspace};

pub fn run(scratch: &Path) -> Result<String> {
    output(cargo("build --release -p fdt-cli").env("CARGO_TARGET_DIR", workspace("target")))?;
    let fdt = workspace("target/release/fdt");
    let command = |program: &Path, arguments: &str| {
        let mut command = Command::new(program);
        command.current_dir(scratch).args(arguments.split(' '));
        command
    };
    let expect = |program: &Path, arguments: &str, status| {
        assert_eq!(
            command(program, arguments)
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .status()
                .unwrap()
                .code(),
            Some(status),
            "{arguments}"
        );
    };
    fs::create_dir(scratch.join("schemas"))?;
    for schema in fdt_runtime::bundled_schemas()? {
        fs::write(scratch.join("schemas").join(schema.file_name), schema.text)?;
    }
    fs::write(scratch.join("message.xml"), workloads::message())?;
    for (name, devices, is_faulty) in [
        ("scan", 20_000, false),
        ("large", 200_000, false),
        ("faulty", 20_000, true),
        ("large-faulty", 200_000, true),
    ] {
        fs::write(scratch.join(format!("{name}.xml")), workloads::scan(devices, is_faulty))?;
    }
    fs::write(scratch.join("list"), "scan.xml\n")?;
    output(
        command("mcs".as_ref(), "-optimize -nowarn:618 -out:oracle.exe")
            .arg(workspace("tests/oracle/Oracle.cs")),
    )?;
    let microsoft = || {
        let verdict = output(
            command("mono".as_ref(), "oracle.exe schemas")
                .stdin(fs::File::open(scratch.join("list")).unwrap()),
        );
        assert_eq!(verdict.unwrap()[0].trim(), "scan.xml\tvalid");
    };

    let xmllint = Path::new("xmllint");
    let [lint, ours, loaded, mono, large, faulty, large_faulty] = compare([
        &|| expect(xmllint, "--stream --noout scan.xml", 0),
        &|| expect(&fdt, "validate scan.xml", 0),
        &|| expect(&fdt, "validate --schemas schemas scan.xml", 0),
        &microsoft,
        &|| expect(&fdt, "validate large.xml", 0),
        &|| expect(&fdt, "validate faulty.xml", 1),
        &|| expect(&fdt, "validate large-faulty.xml", 1),
    ]);
    let [start, lint_start] = compare([&|| expect(&fdt, "validate message.xml", 0), &|| {
        expect(xmllint, "--noout message.xml", 0)
    }]);
    // In MiB, as is the size of what it prints, which is kept as `out`.
    let peak = |arguments: &str| -> Result<[f64; 2]> {
        let mut timed = command("time".as_ref(), "--quiet --format=%M --output=peak");
        timed
            .arg(&fdt)
            .args(arguments.split(' '))
            .stdout(fs::File::create(scratch.join("out"))?)
            .output()?;
        let kib: f64 = fs::read_to_string(scratch.join("peak"))?.trim().parse()?;
        Ok([kib / 1024.0, mebibytes(&scratch.join("out"))?])
    };
    let mut rows = vec![
        format!("`fdt validate`, the scan | {ours} |"),
        format!(
            "`xmllint --stream --noout`, well-formedness only | {lint} | {:.1} times ours",
            lint.over(&ours)
        ),
        format!("Microsoft's validator on Mono | {mono} | {:.1} times ours", mono.over(&ours)),
        format!(
            "`fdt validate --schemas` | {loaded} | {:.2} times the bundled",
            loaded.over(&ours)
        ),
        format!(
            "ten times the scan | {large} | {:.1} times the time, {:.1} MiB",
            large.over(&ours),
            peak("validate large.xml")?[0]
        ),
        format!("the scan with an error in every device | {faulty} |"),
        format!(
            "ten times that | {large_faulty} | {:.1} times the time, {:.1} MiB",
            large_faulty.over(&faulty),
            peak("validate large-faulty.xml")?[0]
        ),
        format!(
            "`fdt validate`, the message | {start} | {:.2} times xmllint's {lint_start}",
            start.over(&lint_start)
        ),
    ];

    fs::write(scratch.join("shuffled.xml"), workloads::shuffled_scan(20_000))?;
    fs::write(scratch.join("frame.log"), workloads::log(20_000))?;
    let [shuffled] = compare([&|| expect(&fdt, "validate shuffled.xml", 0)]);
    rows.push(format!("`fdt validate shuffled.xml` | {shuffled} |"));
    let [validate, trace] = compare([&|| expect(&fdt, "validate frame.log", 0), &|| {
        expect(&fdt, "trace frame.log", 0)
    }]);
    rows.push(format!(
        "`fdt trace`, 40,000 messages | {trace} | {:.1} times `validate`",
        trace.over(&validate)
    ));

    fs::copy(workspace("examples/samples/hart/catalog.xml"), scratch.join("catalog.xml"))?;
    for name in ["scan", "large"] {
        peak(&format!("convert --to json {name}.xml"))?;
        fs::rename(scratch.join("out"), scratch.join(format!("{name}.json")))?;
    }
    let paths = [
        ("convert --to json", "xml"),
        ("convert --to xml", "json"),
        ("match catalog.xml --scan", "xml"),
        ("ident --format xml", "xml"),
        ("ident --format json", "xml"),
    ];
    for (arguments, extension) in paths {
        let on_scan = format!("{arguments} scan.{extension}");
        let [validate, own] =
            compare([&|| expect(&fdt, "validate scan.xml", 0), &|| expect(&fdt, &on_scan, 0)]);
        let [memory, out] = peak(&format!("{arguments} large.{extension}"))?;
        let share = memory / (out + mebibytes(&scratch.join(format!("large.{extension}")))?);
        rows.push(format!(
            "`fdt {on_scan}` | {own} | {:.1} times `validate`; at ten times the scan {memory:.0} MiB, {share:.2} times input plus output",
            own.over(&validate)
        ));
    }
    if let Some(folder) = std::env::var_os("FDT_STYLESHEETS") {
        fs::copy(Path::new(&folder).join("hart.xsl"), scratch.join("hart.xsl"))?;
        let [xslt, own] =
            compare([&|| expect("xsltproc".as_ref(), "--nonet hart.xsl scan.xml", 0), &|| {
                expect(&fdt, "ident --format xml scan.xml", 0)
            }]);
        rows.push(format!(
            "xsltproc with the annex's stylesheet | {xslt} | {:.1} times `ident --format xml`",
            xslt.over(&own)
        ));
    }
    Ok(rows.iter().fold("| Whole process | Time | |\n|---|---|---|\n".into(), |table, row| {
        format!("{table}| {row} |\n")
    }))
}

fn mebibytes(file: &Path) -> Result<f64> {
    Ok(fs::metadata(file)?.len() as f64 / f64::from(1 << 20))
}
