//! The directory of a ZIP archive, as far as the crate zip does not read it for us.
//!
//! An archive holds its members, then a directory with a record for each, and then an end record.
//! That says how large the directory is, and how far from the start of the archive.

use std::ops::Range;

pub const MEMBER_MAGIC: &[u8] = b"PK\x03\x04";
pub const END_MAGIC: &[u8] = b"PK\x05\x06";

/// How many digits [`with_numbered_names`] puts before each name.
pub const NUMBER_WIDTH: usize = 5;

/// A record of the directory. A name, an extra field and a comment follow its fixed part.
mod record {
    use std::ops::Range;

    pub const MAGIC: &[u8] = b"PK\x01\x02";
    pub const NAME_LENGTH: Range<usize> = 28..30;
    pub const EXTRA_LENGTH: Range<usize> = 30..32;
    pub const COMMENT_LENGTH: Range<usize> = 32..34;
    pub const FIXED_SIZE: usize = 46;
}

/// The end record. A comment follows its fixed part.
mod end {
    use std::ops::Range;

    pub const DIRECTORY_SIZE: Range<usize> = 12..16;
    pub const DIRECTORY_OFFSET: Range<usize> = 16..20;
    pub const COMMENT_LENGTH: Range<usize> = 20..22;
    pub const FIXED_SIZE: usize = 22;
}

/// The second end record of a large archive, with wider numbers.
mod zip64_end {
    use std::ops::Range;

    pub const MAGIC: &[u8] = b"PK\x06\x06";
    pub const DIRECTORY_SIZE: Range<usize> = 40..48;
    pub const DIRECTORY_OFFSET: Range<usize> = 48..56;
    /// How far before the usual end record it starts.
    pub const DISTANCE: usize = 76;
}

/// The little-endian number in a field of the record that starts the bytes.
fn number(record: &[u8], field: Range<usize>) -> Option<usize> {
    let high_to_low = record.get(field)?.iter().rev();
    usize::try_from(high_to_low.fold(0, |sum, &byte| sum << 8 | u64::from(byte))).ok()
}

/// Where an end record says that the directory is.
struct Location {
    /// Where it ends among the bytes around the archive.
    end: usize,
    size: usize,
    /// How far its start is from that of the archive.
    offset: usize,
}

fn locate_directory(bytes: &[u8], end_record: usize) -> Option<Location> {
    if let Some(zip64_record) = end_record.checked_sub(zip64_end::DISTANCE)
        && bytes[zip64_record..].starts_with(zip64_end::MAGIC)
    {
        return Some(Location {
            end: zip64_record,
            size: number(&bytes[zip64_record..], zip64_end::DIRECTORY_SIZE)?,
            offset: number(&bytes[zip64_record..], zip64_end::DIRECTORY_OFFSET)?,
        });
    }
    Some(Location {
        end: end_record,
        size: number(&bytes[end_record..], end::DIRECTORY_SIZE)?,
        offset: number(&bytes[end_record..], end::DIRECTORY_OFFSET)?,
    })
}

/// The archive whose end record starts at `end_record`, if a directory is where that says.
pub fn extent(bytes: &[u8], end_record: usize) -> Option<Range<usize>> {
    let directory = locate_directory(bytes, end_record)?;
    let directory_start = directory.end.checked_sub(directory.size)?;
    if directory.size > 0 && !bytes[directory_start..].starts_with(record::MAGIC) {
        return None;
    }

    let archive_start = directory_start.checked_sub(directory.offset)?;
    let comment_length = number(&bytes[end_record..], end::COMMENT_LENGTH)?;
    let archive_end = bytes.len().min(end_record + end::FIXED_SIZE + comment_length);
    Some(archive_start..archive_end)
}

/// The whole records at the start of the bytes.
fn records(mut rest: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        if !rest.starts_with(record::MAGIC) {
            return None;
        }
        let length = record::FIXED_SIZE
            + number(rest, record::NAME_LENGTH)?
            + number(rest, record::EXTRA_LENGTH)?
            + number(rest, record::COMMENT_LENGTH)?;
        rest.split_off(..length)
    })
}

pub fn count_records(directory: &[u8]) -> usize {
    records(directory).count()
}

/// A copy of an archive whose directory has a running number before each name. `None` if a number
/// no longer fits its field.
pub fn with_numbered_names(archive: &[u8], directory_start: usize) -> Option<Vec<u8>> {
    let (members, directory) = archive.split_at(directory_start);
    let mut copy = members.to_vec();
    let mut count = 0u16;
    for original in records(directory) {
        let (fixed_part, name_and_rest) = original.split_at(record::FIXED_SIZE);
        let name_length = number(fixed_part, record::NAME_LENGTH)? + NUMBER_WIDTH;
        copy.extend(&fixed_part[..record::NAME_LENGTH.start]);
        copy.extend(u16::try_from(name_length).ok()?.to_le_bytes());
        copy.extend(&fixed_part[record::NAME_LENGTH.end..]);
        copy.extend(format!("{count:0NUMBER_WIDTH$}").bytes());
        copy.extend(name_and_rest);
        count = count.checked_add(1)?;
    }

    let directory_size = u32::try_from(copy.len() - directory_start).ok()?;
    let directory_offset = u32::try_from(directory_start).ok()?;
    copy.extend(END_MAGIC);
    copy.extend([0; 4]); // The numbers of this disk and of the directory's
    copy.extend(count.to_le_bytes()); // The records on this disk
    copy.extend(count.to_le_bytes()); // The records on all disks
    copy.extend(directory_size.to_le_bytes());
    copy.extend(directory_offset.to_le_bytes());
    copy.extend([0; 2]); // The length of the comment
    Some(copy)
}
