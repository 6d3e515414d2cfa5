//! ZIP archives.

use std::collections::HashMap;
use std::io::{self, Cursor};

use fdt_xdr::Code;
use zip::ZipArchive;

use super::member;
use crate::search::Search;

const RECORD: &[u8] = b"PK\x01\x02";
const RECORD_SIZE: usize = 46;
/// Of the number that [`numbered`] puts before each name.
const DIGITS: usize = 5;

/// The records of the directory, each with the length of its name.
fn records(mut rest: &[u8]) -> impl Iterator<Item = (&[u8], u16)> {
    std::iter::from_fn(move || {
        let head = rest.get(..RECORD_SIZE).filter(|head| head.starts_with(RECORD))?;
        let lengths = [28, 30, 32].map(|at| u16::from_le_bytes([head[at], head[at + 1]]));
        let length = RECORD_SIZE + lengths.map(usize::from).iter().sum::<usize>();
        Some((rest.split_off(..length)?, lengths[0]))
    })
}

/// The archive with a number before each name. The library keeps only one member of each name.
fn numbered(bytes: &[u8], directory: usize) -> Option<Vec<u8>> {
    let (mut copy, mut count) = (bytes[..directory].to_vec(), 0u16);
    for (record, name_length) in records(&bytes[directory..]) {
        copy.extend(&record[..28]);
        copy.extend(name_length.checked_add(DIGITS as u16)?.to_le_bytes());
        copy.extend(&record[30..RECORD_SIZE]);
        copy.extend(
            format!("{count:0DIGITS$}").bytes().chain(record[RECORD_SIZE..].iter().copied()),
        );
        count = count.checked_add(1)?;
    }
    let [size, start] = [copy.len() - directory, directory].map(|own| u32::try_from(own).ok());
    let (count, size, start) = (count.to_le_bytes(), size?.to_le_bytes(), start?.to_le_bytes());
    copy.extend([&b"PK\x05\x06\0\0\0\0"[..], &count, &count, &size, &start, &[0, 0]].concat());
    Some(copy)
}

pub(super) fn search(search: &mut Search<'_>, bytes: &[u8]) -> io::Result<()> {
    let archive = ZipArchive::new(Cursor::new(bytes))?;
    let directory = usize::try_from(archive.central_directory_start()).unwrap_or(usize::MAX);
    if records(bytes.get(directory..).unwrap_or_default()).count() <= archive.len() {
        members(search, archive, 0);
    } else {
        let copy = numbered(bytes, directory)
            .ok_or_else(|| io::Error::other("its members share names"))?;
        members(search, ZipArchive::new(Cursor::new(&copy[..]))?, DIGITS);
    }
    Ok(())
}

fn members(search: &mut Search<'_>, mut archive: ZipArchive<Cursor<&[u8]>>, name_start: usize) {
    let total =
        archive.decompressed_size().map_or(0, |size| u64::try_from(size).unwrap_or(u64::MAX));
    // What it says of its size is known at once, and no member may be larger than it says.
    let before = search.cost;
    if !search.afford(total, archive.len()) {
        return;
    }
    search.cost = before;
    let mut counts = HashMap::new();
    for index in 0..archive.len() {
        let name = archive.name_for_index(index).and_then(Result::ok);
        let name = name.and_then(|name| Some(name.get(name_start..)?.to_owned()));
        let name = name.unwrap_or_else(|| format!("member {index}"));
        let step = match counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1) {
            1 => name,
            count => format!("{name} #{count}"),
        };
        let is_encrypted = archive.by_index_raw(index).is_ok_and(|member| member.encrypted());
        search.step_into(&step, |search| match archive.by_index(index) {
            _ if is_encrypted => search.fail(
                Code::InvalidContainer,
                "this member is encrypted; export the project without a password",
            ),
            Ok(member) => member::search(search, member.size(), member),
            Err(cause) => search
                .fail(Code::InvalidContainer, format!("this member cannot be unpacked: {cause}")),
        });
        if search.is_over() {
            return;
        }
    }
}
