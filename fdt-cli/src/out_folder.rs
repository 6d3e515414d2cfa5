//! The last step of the commands that write files into the folder of `--out`.

use std::path::Path;

use fdt_runtime::{Diagnostic, Result};
use fdt_tools::Output;
use fdt_xdr::files::shown;
use fdt_xdr::text::printable;

use crate::bundled::Copies;
use crate::console::Console;
use crate::status::Status;
use crate::wording::counted;

/// Writes what a tool made, or says why it could make nothing. `copies` has the bundled schemas
/// that the tool was given.
pub fn write_output(
    output: Result<Output>,
    folder: &Path,
    copies: &Copies,
    console: &mut Console,
) -> Result<Status> {
    let output = match output {
        Ok(output) => output,
        Err(error) => return Ok(print_diagnostics(error.diagnostics(), copies, console)),
    };
    let status = print_diagnostics(output.warnings(), copies, console);
    output.write_to(folder)?;

    let files = counted(output.files().count(), "file");
    console.line(format_args!("{files} in {}", printable(&shown(folder))));
    Ok(status)
}

fn print_diagnostics(diagnostics: &[Diagnostic], copies: &Copies, console: &mut Console) -> Status {
    let mut diagnostics = diagnostics.to_vec();
    copies.hide_folder_in(&mut diagnostics);
    console.diagnostics(&diagnostics)
}
