//! `fdt completions`: a completion script for a shell.

use clap::{Args, Command};
use clap_complete::Shell;

use crate::console::Console;
use crate::status::Status;

#[derive(Args)]
pub struct Arguments {
    shell: Shell,
}

impl Arguments {
    /// Prints the completion script. `fdt` is the definition of the whole command line.
    pub fn run(self, mut fdt: Command, console: &mut Console) -> Status {
        // The generator panics if writing fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut fdt, "fdt", &mut script);
        console.write(|out| out.write_all(&script));
        Status::Fine
    }
}
