//! The directory of a compound file, which has an entry for each stream and storage. The children of
//! a storage form a binary tree.

use super::sectors::{SECTOR_SIZE, u32_at};
use crate::search::Search;

const ENTRY_SIZE: usize = 128;

// Where an entry has its fields. It starts with its name.
const NAME_END: usize = 64;
const KIND: usize = 66;
const LEFT_SIBLING: usize = 68;
const RIGHT_SIBLING: usize = 72;
const CHILDREN: usize = 76;
const FIRST_SECTOR: usize = 116;
const SIZE_LOW: usize = 120;
const SIZE_HIGH: usize = 124;

// The kinds of entries.
const STORAGE: u8 = 1;
const STREAM: u8 = 2;

#[derive(Clone, Copy)]
pub(super) struct Entry<'d>(&'d [u8; ENTRY_SIZE]);

impl Entry<'_> {
    fn name(self) -> String {
        let units = self.0[..NAME_END].as_chunks().0.iter().map(|unit| u16::from_le_bytes(*unit));
        let name: Vec<u16> = units.take_while(|&unit| unit != 0).collect();
        String::from_utf16_lossy(&name)
    }

    fn kind(self) -> u8 {
        self.0[KIND]
    }

    /// The index of the entry that a field points to. One beyond the directory stands for none.
    fn link(self, field: usize) -> usize {
        u32_at(self.0, field) as usize
    }

    pub fn first_sector(self) -> u32 {
        u32_at(self.0, FIRST_SECTOR)
    }

    /// The size of its stream, in a file with sectors of this size.
    pub fn size(self, sector_size: usize) -> u64 {
        // Files with sectors of 512 bytes may have anything in the high half.
        let high = if sector_size == SECTOR_SIZE { 0 } else { u32_at(self.0, SIZE_HIGH) };
        u64::from(high) << 32 | u64::from(u32_at(self.0, SIZE_LOW))
    }
}

pub(super) struct Stream<'d> {
    /// The names of its storages and its own, joined by `/`.
    pub path: String,
    pub entry: Entry<'d>,
}

/// A step of the walk through the directory. `storage` is an index into the paths of storages.
enum Task<'d> {
    /// Visit the entry with this index, and the siblings below it in its tree.
    Tree {
        index: usize,
        storage: usize,
    },
    Visit {
        entry: Entry<'d>,
        storage: usize,
    },
}

pub(super) struct Directory<'d> {
    /// The entries of the directory. The first is the root.
    entries: &'d [[u8; ENTRY_SIZE]],
}

impl<'d> Directory<'d> {
    /// Reads the directory. `None` if it does not even have a root.
    pub fn new(bytes: &'d [u8]) -> Option<Self> {
        let (entries, _) = bytes.as_chunks();
        if entries.is_empty() { None } else { Some(Self { entries }) }
    }

    pub fn root(&self) -> Entry<'d> {
        Entry(&self.entries[0])
    }

    /// The streams in the order of the trees, and then any that no tree leads to.
    pub fn streams(&self, search: &mut Search<'_>) -> Vec<Stream<'d>> {
        let mut streams = Vec::new();
        let mut is_seen = vec![false; self.entries.len()];
        let mut storage_paths = vec![String::new()];

        // A stack: the root's tree comes first, and then each entry that is still unseen.
        let in_root = |index| Task::Tree { index, storage: 0 };
        let mut pending: Vec<_> = (1..self.entries.len()).rev().map(in_root).collect();
        pending.push(in_root(self.root().link(CHILDREN)));

        while let Some(task) = pending.pop() {
            match task {
                Task::Tree { index, storage } => {
                    if index >= self.entries.len() || is_seen[index] {
                        continue;
                    }
                    is_seen[index] = true;
                    let entry = Entry(&self.entries[index]);
                    if matches!(entry.kind(), STORAGE | STREAM) {
                        pending.push(Task::Tree { index: entry.link(RIGHT_SIBLING), storage });
                        pending.push(Task::Visit { entry, storage });
                        pending.push(Task::Tree { index: entry.link(LEFT_SIBLING), storage });
                    }
                }
                Task::Visit { entry, storage } => {
                    let path = storage_paths[storage].clone() + &entry.name();
                    let is_storage = entry.kind() == STORAGE;
                    // Deep storages make long paths. A stream counts as a member when it is read.
                    if !search.afford(path.len() as u64, usize::from(is_storage)) {
                        break;
                    }
                    if is_storage {
                        let index = entry.link(CHILDREN);
                        pending.push(Task::Tree { index, storage: storage_paths.len() });
                        storage_paths.push(path + "/");
                    } else {
                        streams.push(Stream { path, entry });
                    }
                }
            }
        }
        streams
    }
}
