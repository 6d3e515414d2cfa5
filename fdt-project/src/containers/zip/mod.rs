//! ZIP archives. The crate zip unpacks them.

mod directory;

use std::collections::HashMap;
use std::io::{self, Cursor};

use fdt_xdr::Code;
use zip::ZipArchive;

pub(super) use self::directory::{END_MAGIC, MEMBER_MAGIC, extent};
use super::member;
use crate::search::Search;

type Archive<'b> = ZipArchive<Cursor<&'b [u8]>>;

/// Searches the archive that `bytes` are.
pub(super) fn search(search: &mut Search<'_>, bytes: &[u8]) -> io::Result<()> {
    let archive = ZipArchive::new(Cursor::new(bytes))?;
    let directory_start = usize::try_from(archive.central_directory_start()).unwrap_or(usize::MAX);
    let member_count = directory::count_records(bytes.get(directory_start..).unwrap_or_default());
    if member_count <= archive.len() {
        search_members(search, archive, 0);
        return Ok(());
    }

    // The crate keeps only one member of each name, so it gets a copy in which all names differ.
    let copy = directory::with_numbered_names(bytes, directory_start)
        .ok_or_else(|| io::Error::other("its members share names"))?;
    let archive = ZipArchive::new(Cursor::new(&copy[..]))?;
    search_members(search, archive, directory::NUMBER_WIDTH);
    Ok(())
}

/// The real name of each member begins at `name_start` of the name that `archive` has for it.
fn search_members(search: &mut Search<'_>, mut archive: Archive<'_>, name_start: usize) {
    if !can_afford_all(search, &archive) {
        return;
    }

    let mut name_counts: HashMap<String, usize> = HashMap::new();
    for index in 0..archive.len() {
        let name =
            member_name(&archive, index, name_start).unwrap_or_else(|| format!("member {index}"));
        let count = name_counts.entry(name.clone()).or_default();
        *count += 1;
        let step = if *count == 1 { name } else { format!("{name} #{count}") };

        search.step_into(&step, |search| search_member(search, &mut archive, index));
        if search.is_over() {
            return;
        }
    }
}

/// No member may be larger than it states, so an archive that is too large is refused at once.
fn can_afford_all(search: &mut Search<'_>, archive: &Archive<'_>) -> bool {
    let stated_size = archive.decompressed_size().unwrap_or(0);
    let cost_before = search.cost;
    if !search.afford(u64::try_from(stated_size).unwrap_or(u64::MAX), archive.len()) {
        return false;
    }
    // Each member is counted when it is unpacked.
    search.cost = cost_before;
    true
}

fn member_name(archive: &Archive<'_>, index: usize, name_start: usize) -> Option<String> {
    let name = archive.name_for_index(index)?.ok()?;
    name.get(name_start..).map(str::to_owned)
}

fn search_member(search: &mut Search<'_>, archive: &mut Archive<'_>, index: usize) {
    if archive.by_index_raw(index).is_ok_and(|member| member.encrypted()) {
        let message = "this member is encrypted; export the project without a password";
        search.fail(Code::InvalidContainer, message);
        return;
    }
    match archive.by_index(index) {
        Ok(member) => member::search(search, member.size(), member),
        Err(cause) => {
            search.fail(Code::InvalidContainer, format!("this member cannot be unpacked: {cause}"));
        }
    }
}
