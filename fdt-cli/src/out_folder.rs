//! The last step of the commands that write files into the folder of `--out`.

use std::path::Path;

use fdt_runtime::Result;
use fdt_tools::Output;
use fdt_xdr::files::shown;
use fdt_xdr::text::printable;

use crate::console::Console;
use crate::status::Status;
use crate::wording::counted;

/// Writes what a tool made, or says why it could make nothing.
pub fn write_output(
    output: Result<Output>,
    folder: &Path,
    console: &mut Console,
) -> Result<Status> {
    let output = match output {
        Ok(output) => output,
        Err(error) => return Ok(console.diagnostics(error.diagnostics())),
    };
    let status = console.diagnostics(output.warnings());
    output.write_to(folder)?;

    let files = counted(output.files().count(), "file");
    console.line(format_args!("{files} in {}", printable(&shown(folder))));
    Ok(status)
}
