//! OLE compound files.
//!
//! The crate cfb refuses a whole file if its names are out of order or hold `!`, as some writers leave
//! them, and does not tell where the file ends. Reading takes only the tables below.

use std::io;

use fdt_xdr::Code;

use super::member;
use crate::search::Search;

pub(crate) const SECTOR: usize = 512;
const SMALL_SECTOR: usize = 64;
/// Smaller streams are kept in small sectors.
const LARGE_STREAM: u64 = 4096;
const ENTRY: usize = 128;
/// Higher numbers are marks, such as the end of a chain.
const LAST_SECTOR: u32 = 0xFFFF_FFFA;
const FREE: u32 = u32::MAX;
const STORAGE: u8 = 1;
const STREAM: u8 = 2;

fn words(bytes: &[u8]) -> impl Iterator<Item = u32> {
    bytes.as_chunks().0.iter().map(|word| u32::from_le_bytes(*word))
}

fn word(bytes: &[u8], at: usize) -> u32 {
    words(&bytes[at..]).next().unwrap_or(FREE)
}

fn damaged(what: &str) -> io::Error {
    io::Error::other(format!("{what} is not whole"))
}

/// Sectors, and for each the next of its chain.
struct Sectors<'b> {
    bytes: &'b [u8],
    size: usize,
    next: Vec<u32>,
}

impl<'b> Sectors<'b> {
    /// The last may be shorter.
    fn get(&self, sector: u32) -> Option<&'b [u8]> {
        self.bytes.get((sector as usize).checked_mul(self.size)?..)?.chunks(self.size).next()
    }

    /// The first `length` bytes of a chain, or else all of it.
    fn chain(&self, mut sector: u32, length: Option<u64>) -> Option<Vec<u8>> {
        let mut bytes = Vec::new();
        while length.map_or(sector <= LAST_SECTOR, |length| (bytes.len() as u64) < length) {
            bytes.extend(self.get(sector)?);
            // A longer chain runs in a circle.
            (bytes.len() <= self.bytes.len()).then_some(())?;
            sector = *self.next.get(sector as usize)?;
        }
        bytes.truncate(length.map_or(bytes.len(), |length| length as usize));
        Some(bytes)
    }
}

fn large_sectors(file: &[u8]) -> Option<Sectors<'_>> {
    let header = file.get(..SECTOR)?;
    let size = 1 << matches!(header[30], 9 | 12).then_some(header[30])?;
    let mut sectors = Sectors { bytes: file.get(size..)?, size, next: Vec::new() };
    let count = (word(header, 44) as usize).min(file.len() / size);
    let (mut tables, mut more): (Vec<_>, _) = (words(&header[76..]).collect(), word(header, 68));
    while tables.len() < count && more <= LAST_SECTOR {
        tables.extend(words(sectors.get(more).filter(|own| own.len() == size)?));
        more = tables.pop()?;
    }
    for table in tables.into_iter().take(count).filter(|&table| table <= LAST_SECTOR) {
        let table = sectors.get(table)?;
        sectors.next.extend(words(table));
    }
    Some(sectors)
}

/// The streams with their paths, in the order of the directory's trees, and then any that are in none.
fn streams<'d>(
    search: &mut Search<'_>,
    entries: &'d [[u8; ENTRY]],
) -> Vec<(String, &'d [u8; ENTRY])> {
    enum Task {
        Tree(u32),
        Entry(usize),
    }
    let (mut seen, mut streams, mut folders) =
        (vec![false; entries.len()], Vec::new(), vec![String::new()]);
    let mut pending: Vec<_> =
        (1..entries.len() as u32).rev().map(|any| (Task::Tree(any), 0)).collect();
    pending.push((Task::Tree(word(&entries[0], 76)), 0));
    while let Some((task, folder)) = pending.pop() {
        match task {
            Task::Tree(index) if seen.get(index as usize) == Some(&false) => {
                let (index, entry) = (index as usize, &entries[index as usize]);
                seen[index] = true;
                if matches!(entry[66], STORAGE | STREAM) {
                    let tasks = [
                        Task::Tree(word(entry, 72)),
                        Task::Entry(index),
                        Task::Tree(word(entry, 68)),
                    ];
                    pending.extend(tasks.map(|task| (task, folder)));
                }
            }
            Task::Tree(_) => {}
            Task::Entry(index) => {
                let entry = &entries[index];
                let units = entry[..64].as_chunks().0.iter().map(|unit| u16::from_le_bytes(*unit));
                let name: Vec<_> = units.take_while(|&unit| unit != 0).collect();
                let path = folders[folder].clone() + &String::from_utf16_lossy(&name);
                // Deep storages make long paths.
                if !search.afford(path.len() as u64, usize::from(entry[66] == STORAGE)) {
                    break;
                } else if entry[66] == STREAM {
                    streams.push((path, entry));
                } else {
                    pending.push((Task::Tree(word(entry, 76)), folders.len()));
                    folders.push(path + "/");
                }
            }
        }
    }
    streams
}

/// Returns where its last sector in use ends.
pub(super) fn search(search: &mut Search<'_>, file: &[u8]) -> io::Result<usize> {
    let mut large = large_sectors(file).ok_or_else(|| damaged("its table of sectors"))?;
    let used = large.next.iter().rposition(|&next| next != FREE).map_or(0, |last| last + 1);
    large.bytes = &large.bytes[..large.bytes.len().min(used.saturating_mul(large.size))];
    let directory = large.chain(word(file, 48), None).filter(|own| own.len() >= ENTRY);
    let directory = directory.ok_or_else(|| damaged("its directory"))?;
    let entries = directory.as_chunks().0;
    // Files with small sectors leave anything in the upper half of a size.
    let size_of = |entry: &[u8; ENTRY]| {
        let upper = if large.size == SECTOR { 0 } else { word(entry, 124) };
        u64::from(upper) << 32 | u64::from(word(entry, 120))
    };
    let pool = large.chain(word(&entries[0], 116), Some(size_of(&entries[0]))).unwrap_or_default();
    let next = words(&large.chain(word(file, 60), None).unwrap_or_default()).collect();
    let small = Sectors { bytes: &pool, size: SMALL_SECTOR, next };

    for (path, entry) in streams(search, entries) {
        let size = size_of(entry);
        let sectors = if size < LARGE_STREAM { &small } else { &large };
        search.step_into(&path, |search| match sectors.chain(word(entry, 116), Some(size)) {
            Some(bytes) => member::search(search, size, &bytes[..]),
            None if search.afford(size.min(sectors.bytes.len() as u64), 1) => {
                search.fail(Code::InvalidContainer, "this stream is cut short or damaged");
            }
            None => {}
        });
        if search.is_over() {
            break;
        }
    }
    Ok(large.size + large.bytes.len())
}
