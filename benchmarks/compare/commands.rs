//! Whole processes. Needs xmllint, Mono and GNU time.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use fdt_benchmarks::workloads;

use crate::timer::Timer;
use crate::{Result, cargo, output, workspace};

pub fn run(timer: &mut Timer, scratch: &Path) -> Result<String> {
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
    let [ours, loaded, lint, mono, large, faulty, large_faulty, start, lint_start] = timer
        .compare(
            "process",
            [
                ("fdt", &|| expect(&fdt, "validate scan.xml", 0)),
                ("fdt-loaded", &|| expect(&fdt, "validate --schemas schemas scan.xml", 0)),
                ("xmllint", &|| expect(xmllint, "--stream --noout scan.xml", 0)),
                ("mono", &microsoft),
                ("fdt-large", &|| expect(&fdt, "validate large.xml", 0)),
                ("fdt-faulty", &|| expect(&fdt, "validate faulty.xml", 1)),
                ("fdt-large-faulty", &|| expect(&fdt, "validate large-faulty.xml", 1)),
                ("fdt-start", &|| expect(&fdt, "validate message.xml", 0)),
                ("xmllint-start", &|| expect(xmllint, "--noout message.xml", 0)),
            ],
        )?;
    let peak = |file: &str| -> Result<f64> {
        command("time".as_ref(), "--quiet --format=%M --output=peak")
            .arg(&fdt)
            .args(["validate", file])
            .output()?;
        Ok(fs::read_to_string(scratch.join("peak"))?.trim().parse::<f64>()? / 1024.0)
    };
    let rows = [
        format!("`fdt validate`, the scan | {ours} |"),
        format!(
            "`xmllint --stream --noout`, well-formedness only | {lint} | {:.1} times ours",
            lint / ours
        ),
        format!("Microsoft's validator on Mono | {mono} | {:.1} times ours", mono / ours),
        format!("`fdt validate --schemas` | {loaded} | {:.2} times the bundled", loaded / ours),
        format!(
            "ten times the scan | {large} | {:.1} times the time, {:.1} MiB",
            large / ours,
            peak("large.xml")?
        ),
        format!("the scan with an error in every device | {faulty} |"),
        format!(
            "ten times that | {large_faulty} | {:.1} times the time, {:.1} MiB",
            large_faulty / faulty,
            peak("large-faulty.xml")?
        ),
        format!(
            "`fdt validate`, the message | {start} | {:.2} times xmllint's {lint_start}",
            start / lint_start
        ),
    ];
    Ok(rows.iter().fold("| Whole process | Time | |\n|---|---|---|\n".into(), |table, row| {
        format!("{table}| {row} |\n")
    }))
}
