//! The XDR schemas of the FDT (IEC 62453) protocol annexes, one folder a protocol, and in `base`
//! the reconstructions of the schemas that they import.

/// One schema file.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct File {
    /// The path below the crate's folder, with `/` between its parts.
    pub path: &'static str,
    /// The file as stored.
    pub bytes: &'static [u8],
}

/// Every schema file, sorted by path.
pub static FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/files.rs"));
