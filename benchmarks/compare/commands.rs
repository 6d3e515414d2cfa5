//! Whole processes. Needs xmllint, Mono and GNU time, and for one row xsltproc and the stylesheets.

use std::ffi::OsStr;
use std::fmt::Display;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use fdt_benchmarks::workloads;

use crate::support::{
    Result, SCAN_DEVICES, build_optimized, create_schema_folder, output, workspace,
};
use crate::timer::compare;

const LARGE_SCAN_DEVICES: usize = 10 * SCAN_DEVICES;
const LOG_EXCHANGES: usize = 20_000;

/// The exit status of `fdt` for a document with errors.
const INVALID: i32 = 1;

/// Commands that read a scan. Each has its arguments before the file, and the file's extension.
const SCAN_COMMANDS: [(&str, &str); 5] = [
    ("convert --to json", "xml"),
    ("convert --to xml", "json"),
    ("match catalog.xml --scan", "xml"),
    ("ident --format xml", "xml"),
    ("ident --format json", "xml"),
];

pub fn run(scratch: &Path) -> Result<String> {
    build_optimized("fdt-cli")?;
    let runner = Runner { folder: scratch, fdt: workspace("target/release/fdt") };
    write_inputs(&runner)?;

    let mut table = String::from("| Whole process | Time | |\n|---|---|---|\n");
    table += &scan_validation_rows(&runner)?;
    table += &message_row(&runner);
    table += &shuffled_row(&runner);
    table += &trace_row(&runner);
    for (arguments, extension) in SCAN_COMMANDS {
        table += &scan_command_row(&runner, arguments, extension)?;
    }
    if let Some(stylesheets) = std::env::var_os("FDT_STYLESHEETS") {
        table += &stylesheet_row(&runner, stylesheets.as_ref())?;
    }
    Ok(table)
}

fn write_inputs(runner: &Runner<'_>) -> Result<()> {
    create_schema_folder(&runner.path("schemas"))?;
    fs::copy(workspace("examples/samples/hart/catalog.xml"), runner.path("catalog.xml"))?;

    let write = |name, text: String| fs::write(runner.path(name), text);
    write("message.xml", workloads::message())?;
    write("scan.xml", workloads::scan(SCAN_DEVICES, false))?;
    write("large.xml", workloads::scan(LARGE_SCAN_DEVICES, false))?;
    write("faulty.xml", workloads::scan(SCAN_DEVICES, true))?;
    write("large-faulty.xml", workloads::scan(LARGE_SCAN_DEVICES, true))?;
    write("shuffled.xml", workloads::shuffled_scan(SCAN_DEVICES))?;
    write("frame.log", workloads::log(LOG_EXCHANGES))?;

    for name in ["scan", "large"] {
        let json = File::create(runner.path(&format!("{name}.json")))?;
        output(runner.command(&runner.fdt, &format!("convert --to json {name}.xml")).stdout(json))?;
    }
    Ok(())
}

fn row(title: &str, time: impl Display, remark: &str) -> String {
    format!("| {title} | {time} | {remark} |\n")
}

fn row_without_remark(title: &str, time: impl Display) -> String {
    format!("| {title} | {time} | |\n")
}

fn scan_validation_rows(runner: &Runner<'_>) -> Result<String> {
    prepare_microsoft_validator(runner)?;
    let [xmllint, ours, loaded, microsoft, large, faulty, large_faulty] = compare([
        &|| runner.run("xmllint", "--stream --noout scan.xml"),
        &|| runner.run_fdt("validate scan.xml"),
        &|| runner.run_fdt("validate --schemas schemas scan.xml"),
        &|| run_microsoft_validator(runner),
        &|| runner.run_fdt("validate large.xml"),
        &|| runner.run_to_status(&runner.fdt, "validate faulty.xml", INVALID),
        &|| runner.run_to_status(&runner.fdt, "validate large-faulty.xml", INVALID),
    ]);
    let large_memory = runner.measure_fdt("validate large.xml")?.peak_memory;
    let large_faulty_memory = runner.measure_fdt("validate large-faulty.xml")?.peak_memory;

    let rows = [
        row_without_remark("`fdt validate`, the scan", &ours),
        row(
            "`xmllint --stream --noout`, well-formedness only",
            &xmllint,
            &format!("{:.1} times ours", xmllint.over(&ours)),
        ),
        row(
            "Microsoft's validator on Mono",
            &microsoft,
            &format!("{:.1} times ours", microsoft.over(&ours)),
        ),
        row(
            "`fdt validate --schemas`",
            &loaded,
            &format!("{:.2} times the bundled", loaded.over(&ours)),
        ),
        row(
            "ten times the scan",
            &large,
            &format!("{:.1} times the time, {large_memory:.1} MiB", large.over(&ours)),
        ),
        row_without_remark("the scan with an error in every device", &faulty),
        row(
            "ten times that",
            &large_faulty,
            &format!(
                "{:.1} times the time, {large_faulty_memory:.1} MiB",
                large_faulty.over(&faulty)
            ),
        ),
    ];
    Ok(rows.concat())
}

/// Compiles the tests' wrapper of that validator, which reads a list of files from standard input.
fn prepare_microsoft_validator(runner: &Runner<'_>) -> Result<()> {
    fs::write(runner.path("list"), "scan.xml\n")?;
    let mut compiler = runner.command("mcs", "-optimize -nowarn:618 -out:oracle.exe");
    output(compiler.arg(workspace("tests/oracle/Oracle.cs")))?;
    Ok(())
}

fn run_microsoft_validator(runner: &Runner<'_>) {
    let list = File::open(runner.path("list")).unwrap();
    let verdict = output(runner.command("mono", "oracle.exe schemas").stdin(list)).unwrap();
    assert_eq!(verdict.stdout.trim(), "scan.xml\tvalid");
}

/// For so small a document, this is mostly the time to start.
fn message_row(runner: &Runner<'_>) -> String {
    let run_ours = || runner.run_fdt("validate message.xml");
    let run_xmllint = || runner.run("xmllint", "--noout message.xml");
    let [ours, xmllint] = compare([&run_ours, &run_xmllint]);
    let remark = format!("{:.2} times xmllint's {xmllint}", ours.over(&xmllint));
    row("`fdt validate`, the message", ours, &remark)
}

fn shuffled_row(runner: &Runner<'_>) -> String {
    let [shuffled] = compare([&|| runner.run_fdt("validate shuffled.xml")]);
    row_without_remark("`fdt validate shuffled.xml`", shuffled)
}

fn trace_row(runner: &Runner<'_>) -> String {
    let run_validate = || runner.run_fdt("validate frame.log");
    let run_trace = || runner.run_fdt("trace frame.log");
    let [validate, trace] = compare([&run_validate, &run_trace]);
    let remark = format!("{:.1} times `validate`", trace.over(&validate));
    row("`fdt trace`, 40,000 messages", trace, &remark)
}

/// The time of a command for the scan, and its memory for the large one.
fn scan_command_row(runner: &Runner<'_>, arguments: &str, extension: &str) -> Result<String> {
    let on_scan = format!("{arguments} scan.{extension}");
    let [validate, command] =
        compare([&|| runner.run_fdt("validate scan.xml"), &|| runner.run_fdt(&on_scan)]);

    let large_file = format!("large.{extension}");
    let Sizes { peak_memory, printed } =
        runner.measure_fdt(&format!("{arguments} {large_file}"))?;
    let memory_ratio = peak_memory / (printed + mebibytes(&runner.path(&large_file))?);

    let remark = format!(
        "{:.1} times `validate`; at ten times the scan {peak_memory:.0} MiB, \
         {memory_ratio:.2} times input plus output",
        command.over(&validate)
    );
    Ok(row(&format!("`fdt {on_scan}`"), command, &remark))
}

fn stylesheet_row(runner: &Runner<'_>, stylesheets: &Path) -> Result<String> {
    fs::copy(stylesheets.join("hart.xsl"), runner.path("hart.xsl"))?;
    let run_xsltproc = || runner.run("xsltproc", "--nonet hart.xsl scan.xml");
    let run_ours = || runner.run_fdt("ident --format xml scan.xml");
    let [xsltproc, ours] = compare([&run_xsltproc, &run_ours]);
    let remark = format!("{:.1} times `ident --format xml`", xsltproc.over(&ours));
    Ok(row("xsltproc with the annex's stylesheet", xsltproc, &remark))
}

/// Runs programs in the folder that has the inputs. Their arguments are separated by spaces.
struct Runner<'f> {
    folder: &'f Path,
    fdt: PathBuf,
}

/// In MiB.
struct Sizes {
    peak_memory: f64,
    printed: f64,
}

impl Runner<'_> {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    fn command(&self, program: impl AsRef<OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.folder).args(arguments.split(' '));
        command
    }

    /// Discards what the program prints, and panics if it ends with another status.
    fn run_to_status(&self, program: impl AsRef<OsStr>, arguments: &str, expected_status: i32) {
        let mut command = self.command(program, arguments);
        let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status().unwrap();
        assert_eq!(status.code(), Some(expected_status), "{arguments}");
    }

    fn run(&self, program: impl AsRef<OsStr>, arguments: &str) {
        self.run_to_status(program, arguments, 0);
    }

    fn run_fdt(&self, arguments: &str) {
        self.run(&self.fdt, arguments);
    }

    /// Runs `fdt` once under GNU time, with any exit status.
    fn measure_fdt(&self, arguments: &str) -> Result<Sizes> {
        self.command("time", "--quiet --format=%M --output=peak")
            .arg(&self.fdt)
            .args(arguments.split(' '))
            .stdout(File::create(self.path("out"))?)
            .output()?;
        let peak_kibibytes: f64 = fs::read_to_string(self.path("peak"))?.trim().parse()?;
        Ok(Sizes { peak_memory: peak_kibibytes / 1024.0, printed: mebibytes(&self.path("out"))? })
    }
}

fn mebibytes(file: &Path) -> Result<f64> {
    Ok(fs::metadata(file)?.len() as f64 / f64::from(1 << 20))
}
