//! OLE compound files. One is a small file system, whose files are called streams and whose folders
//! are called storages.
//!
//! The crate cfb refuses a whole file if its names are out of order or hold `!`, as some writers leave
//! them, and does not tell where the file ends. So the few tables that reading needs are read here.

mod directory;
mod sectors;

use std::io;

use fdt_xdr::Code;

use self::directory::{Directory, Entry};
pub(crate) use self::sectors::SECTOR_SIZE;
use self::sectors::{Header, Sectors};
use super::member;
use crate::search::Search;

/// Shorter streams are kept in small sectors.
const MIN_LARGE_STREAM: u64 = 4096;

/// Searches the compound file at the start of `file`, and returns where its last sector in use ends.
pub(super) fn search(search: &mut Search<'_>, file: &[u8]) -> io::Result<usize> {
    let header = Header::read(file).ok_or_else(|| damaged("its table of sectors"))?;
    let large = Sectors::large(file, &header).ok_or_else(|| damaged("its table of sectors"))?;
    let directory_bytes = large.whole_chain(header.directory_sector).unwrap_or_default();
    let directory = Directory::new(&directory_bytes).ok_or_else(|| damaged("its directory"))?;

    // The stream of the root is the space that the small sectors divide.
    let root = directory.root();
    let small_space =
        large.chain(root.first_sector(), root.size(header.sector_size)).unwrap_or_default();
    let small_table = large.whole_chain(header.small_table_sector).unwrap_or_default();
    let small = Sectors::small(&small_space, &small_table);

    for stream in directory.streams(search) {
        let size = stream.entry.size(header.sector_size);
        let sectors = if size < MIN_LARGE_STREAM { &small } else { &large };
        search.step_into(&stream.path, |search| search_stream(search, sectors, stream.entry, size));
        if search.is_over() {
            break;
        }
    }
    // The header takes the room of one sector.
    Ok(header.sector_size + large.total_size())
}

fn search_stream(search: &mut Search<'_>, sectors: &Sectors<'_>, entry: Entry<'_>, size: u64) {
    if let Some(bytes) = sectors.chain(entry.first_sector(), size) {
        member::search(search, size, &bytes[..]);
        return;
    }

    // Following a broken chain is work too, and many streams may share one.
    let bytes_followed = size.min(sectors.total_size() as u64);
    if search.afford(bytes_followed, 1) {
        search.fail(Code::InvalidContainer, "this stream is cut short or damaged");
    }
}

fn damaged(part: &str) -> io::Error {
    io::Error::other(format!("{part} is not whole"))
}
