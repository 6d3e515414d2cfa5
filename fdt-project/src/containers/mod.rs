//! Archives and compound files, one format a file.

mod compound;
mod gzip;
mod member;
mod signatures;
mod zip;

use std::io;
use std::ops::Range;

use fdt_xdr::Code;

pub(crate) use self::compound::SECTOR;
pub(crate) use self::signatures::{Format, MAX_HEADER, Signatures};
use crate::search::{Origin, Search};

/// The size of SHA-512. Logs are full of hashes, and any of them may hold a signature by chance.
const LONGEST_HASH: usize = 64;

pub(crate) fn is_start(bytes: &[u8]) -> bool {
    signatures::SIGNATURES.iter().any(|(magic, _)| bytes.starts_with(magic))
}

/// Searches the container at `start`, and returns where it ends. What follows a damaged one is taken
/// for a part of it. `archive` is the extent of a ZIP archive.
pub(crate) fn open(
    search: &mut Search<'_>,
    format: Format,
    bytes: &[u8],
    start: usize,
    archive: Option<Range<usize>>,
) -> usize {
    let (name, end) = match (format, archive) {
        (Format::Zip, Some(own)) => {
            ("ZIP archive", zip::search(search, &bytes[own.clone()]).map(|()| own.end))
        }
        (Format::Zip, None) => ("ZIP archive", Err(io::Error::other("its directory is not found"))),
        (Format::Gzip, _) => {
            ("gzip archive", gzip::search(search, &bytes[start..]).map(|size| start + size))
        }
        (Format::Compound, _) => {
            ("compound file", compound::search(search, &bytes[start..]).map(|size| start + size))
        }
    };
    end.unwrap_or_else(|cause| {
        let may_be_a_hash = search.place.origin == Origin::Digits && bytes.len() <= LONGEST_HASH;
        if !may_be_a_hash {
            search.fail(
                Code::InvalidContainer,
                format!("the {name} is cut short or damaged: {cause}"),
            );
        }
        bytes.len()
    })
}
