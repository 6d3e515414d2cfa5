//! Archives and compound files. Each format has its own module, which knows no other.

mod compound;
mod gzip;
mod member;
mod signatures;
mod zip;

use std::io;

use fdt_xdr::Code;

pub(crate) use self::compound::SECTOR_SIZE;
pub(crate) use self::signatures::{Container, Format, Signatures, is_start};
use crate::search::{Origin, Search};

/// The size of SHA-512. Logs are full of hashes, and any of them may hold a signature by chance.
const LONGEST_HASH: usize = 64;

/// Searches a container in `bytes`, and returns where it ends. What follows a damaged one is taken
/// for a part of it.
pub(crate) fn search(search: &mut Search<'_>, bytes: &[u8], container: &Container) -> usize {
    let cause = match search_members(search, bytes, container) {
        Ok(end) => return end,
        Err(cause) => cause,
    };

    let may_be_a_hash = search.place.origin == Origin::Digits && bytes.len() <= LONGEST_HASH;
    if !may_be_a_hash {
        let name = container.format.name();
        search.fail(Code::InvalidContainer, format!("the {name} is cut short or damaged: {cause}"));
    }
    bytes.len()
}

/// Returns where the container ends.
fn search_members(
    search: &mut Search<'_>,
    bytes: &[u8],
    container: &Container,
) -> io::Result<usize> {
    let start = container.start;
    match container.format {
        Format::Zip => {
            let Some(archive) = &container.zip_archive else {
                return Err(io::Error::other("its directory is not found"));
            };
            zip::search(search, &bytes[archive.clone()])?;
            Ok(archive.end)
        }
        Format::Gzip => Ok(start + gzip::search(search, &bytes[start..])?),
        Format::Compound => Ok(start + compound::search(search, &bytes[start..])?),
    }
}
