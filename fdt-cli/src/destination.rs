//! Where results go: standard output, or a file that is replaced in one step.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Stdout, Write};
use std::path::Path;

use fdt_xdr::files::{Replacement, file_name, is_device_name};

pub enum Destination {
    Standard(Stdout),
    /// A device or a pipe, which cannot be replaced.
    Stream(File),
    File {
        replacement: Replacement,
        is_written: bool,
    },
}

impl Destination {
    pub fn open(path: &Path) -> io::Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::Standard(io::stdout()));
        }
        let existing = fs::metadata(path).ok();
        let is_special_file = existing.as_ref().is_some_and(|existing| !existing.is_file());
        let is_windows_device = cfg!(windows) && is_device_name(&file_name(path));
        if is_special_file || is_windows_device {
            return File::options().write(true).open(path).map(Self::Stream);
        }

        // A link stays a link, and a private file stays private.
        let target = if path.is_symlink() { fs::canonicalize(path)? } else { path.into() };
        let mut replacement = Replacement::new(&target)?;
        if let Some(existing) = existing {
            replacement.file().set_permissions(existing.permissions())?;
        }
        Ok(Self::File { replacement, is_written: false })
    }

    pub fn is_terminal(&self) -> bool {
        match self {
            Self::Standard(out) => out.is_terminal(),
            Self::Stream(file) => file.is_terminal(),
            Self::File { .. } => false,
        }
    }

    /// Puts the new file in place, unless the command has failed without writing anything.
    pub fn finish(self, is_fine: bool) -> io::Result<()> {
        match self {
            Self::File { replacement, is_written } if is_written || is_fine => replacement.commit(),
            _ => Ok(()),
        }
    }

    fn stream(&mut self) -> &mut dyn Write {
        match self {
            Self::Standard(out) => out,
            Self::Stream(file) => file,
            Self::File { replacement, .. } => replacement.file(),
        }
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Self::File { is_written, .. } = self {
            *is_written = true;
        }
        self.stream().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream().flush()
    }
}
