//! The one recursion: recognise a layer, decode all of it, and search what that gives.
//!
//! A layer only hands its bytes to `Search::nested`, which comes back here. So any can be in any other.

use crate::containers::{self, Format, MAX_HEADER, SECTOR, Signatures};
use crate::limits::Limits;
use crate::search::{Search, Visitor};
use crate::text;

pub(crate) fn new_search<'v>(
    limits: Limits,
    name: &str,
    visitor: &'v mut dyn Visitor,
) -> Search<'v> {
    Search::new(limits, name, visitor, descend)
}

/// Searches each container in the bytes, and the text around them.
fn descend(search: &mut Search<'_>, bytes: &[u8]) {
    let (mut signatures, mut done, was_stale) = (Signatures::new(bytes), 0, search.is_stale);
    let step = |at: usize| if at > MAX_HEADER { format!("byte {at}") } else { String::new() };
    while !search.is_over() {
        let next = signatures.next(done);
        let around = &bytes[done..next.map_or(bytes.len(), |(start, _)| start)];
        search.step_into(&step(done), |search| text::search(search, around));
        let Some((start, format)) = next else { break };
        let archive = signatures.archive_around(start).filter(|own| own.start >= done);
        search.step_into(&step(start), |search| {
            done = containers::open(search, format, bytes, start, archive)
        });
        search.place.start = None;
        // Whole sectors after the last one in use may be the compound file's own, and freed.
        search.is_stale |=
            format == Format::Compound && (bytes.len() - done).is_multiple_of(SECTOR);
    }
    search.is_stale = was_stale;
}
