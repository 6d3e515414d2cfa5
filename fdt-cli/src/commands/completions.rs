use clap::{Args, CommandFactory};
use clap_complete::Shell;

use crate::Cli;
use crate::console::{Console, Status};

#[derive(Args)]
pub struct Arguments {
    shell: Shell,
}

impl Arguments {
    pub fn run(self, console: &mut Console) -> Status {
        // The generator panics if writing fails, so it writes to memory.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), "fdt", &mut script);
        console.write(|out| out.write_all(&script));
        Status::Fine
    }
}
