//! The C# library beside Microsoft's validator, in one process. Needs Mono.

use std::fs;
use std::path::Path;
use std::process::Command;

use fdt_benchmarks::workloads;

use crate::{Result, cargo, output, workspace};

pub fn run(scratch: &Path) -> Result<String> {
    output(cargo("build --release -p fdt-ffi").env("CARGO_TARGET_DIR", workspace("target")))?;
    let folder = scratch.join("dotnet");
    fs::create_dir(&folder)?;
    for schema in fdt_runtime::bundled_schemas()? {
        fs::write(folder.join(schema.file_name), schema.text)?;
    }
    fs::write(folder.join("message.xml"), workloads::message())?;
    fs::write(folder.join("scan.xml"), workloads::scan(20_000, false))?;

    let mut compiler = Command::new("mcs");
    compiler.current_dir(&folder).args([
        "-optimize",
        "-nowarn:618",
        "-r:System.Runtime.Serialization",
        "-out:compare.exe",
    ]);
    output(compiler.arg(workspace("benchmarks/Compare.cs")).arg(workspace("dotnet/FdtXml/*.cs")))?;
    let mut mono = Command::new("mono");
    mono.current_dir(&folder)
        .env("LD_LIBRARY_PATH", workspace("target/release"))
        .env("LC_ALL", "C.UTF-8");
    let [rows, _] = output(mono.args(["compare.exe", ".", "message.xml", "scan.xml"]))?;
    Ok(format!(
        "| From a string, on Mono | `FdtXml` | `XmlValidatingReader` | Times as fast |\n|---|---|---|---|\n{rows}"
    ))
}
