//! The one recursion: recognise a layer, decode all of it, and search what that gives.
//!
//! A layer is a container, such as a ZIP archive, or an encoding, such as base64. It only hands its
//! bytes to `Search::nested`, which comes back here. So any layer can be inside any other.

use crate::containers::{self, Format, SECTOR_SIZE, Signatures};
use crate::limits::Limits;
use crate::search::{Search, Visitor};
use crate::text;

/// Up to this number of bytes before a container may be a length or a version that belongs to it.
const MAX_HEADER: usize = 64;

/// A search through all layers of the file with this name.
pub(crate) fn new_search<'v>(
    limits: Limits,
    name: &str,
    visitor: &'v mut dyn Visitor,
) -> Search<'v> {
    Search::new(limits, name, visitor, descend)
}

/// Searches each container in the bytes, and the text around them.
fn descend(search: &mut Search<'_>, bytes: &[u8]) {
    let was_stale = search.is_stale;
    let mut signatures = Signatures::new(bytes, search.place.origin);
    let mut offset = 0;
    while !search.is_over() {
        let next_container = signatures.next_container(offset);
        let text_end = next_container.as_ref().map_or(bytes.len(), |container| container.start);
        search.step_into(&step_at(offset), |search| text::search(search, &bytes[offset..text_end]));

        let Some(container) = next_container else { break };
        offset = search.step_into(&step_at(container.start), |search| {
            containers::search(search, bytes, &container)
        });

        // Lines and columns mean nothing after binary data.
        search.place.start = None;
        // Whole sectors after the last one in use may be freed sectors of the compound file.
        if container.format == Format::Compound
            && (bytes.len() - offset).is_multiple_of(SECTOR_SIZE)
        {
            search.is_stale = true;
        }
    }
    search.is_stale = was_stale;
}

/// The step in a source for what starts at this offset. What starts the bytes needs none.
fn step_at(offset: usize) -> String {
    if offset > MAX_HEADER { format!("byte {offset}") } else { String::new() }
}
