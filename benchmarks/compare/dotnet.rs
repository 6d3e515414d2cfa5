//! The C# library beside Microsoft's validator, in one process. Needs Mono.
//!
//! `Compare.cs` does the measuring, and prints the rows of the table.

use std::fs;
use std::path::Path;
use std::process::Command;

use fdt_benchmarks::workloads;

use crate::support::{
    Result, SCAN_DEVICES, build_optimized, create_schema_folder, output, workspace,
};

const HEADER: &str = "\
| From a string, on Mono | `FdtXml` | `XmlValidatingReader` | Times as fast |
|---|---|---|---|
";

pub fn run(scratch: &Path) -> Result<String> {
    build_optimized("fdt-ffi")?;
    let folder = scratch.join("dotnet");
    create_schema_folder(&folder)?;
    fs::write(folder.join("message.xml"), workloads::message())?;
    fs::write(folder.join("scan.xml"), workloads::scan(SCAN_DEVICES, false))?;

    // Warning 618 says that `XmlValidatingReader` is obsolete.
    let mut compiler = Command::new("mcs");
    compiler
        .current_dir(&folder)
        .args(["-optimize", "-nowarn:618", "-r:System.Runtime.Serialization", "-out:compare.exe"])
        .arg(workspace("benchmarks/Compare.cs"))
        .arg(workspace("dotnet/FdtXml/*.cs"));
    output(&mut compiler)?;

    let mut mono = Command::new("mono");
    mono.current_dir(&folder)
        .env("LD_LIBRARY_PATH", workspace("target/release"))
        .env("LC_ALL", "C.UTF-8")
        .args(["compare.exe", ".", "message.xml", "scan.xml"]);
    let rows = output(&mut mono)?.stdout;
    Ok(format!("{HEADER}{rows}"))
}
