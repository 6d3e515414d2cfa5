//! Bytes as text: the documents in it, and the values that hold another layer.
//!
//! The text may be a log or binary data with some XML in it, so no XML parser can read it. First,
//! `logger` takes out what a logger has written into the documents. The `scanner` then passes over the
//! text once and notes `findings`. The `reporter` gives each document to the visitor, and decodes and
//! searches each value. All of this must take linear time on any input.

mod encodings;
mod end;
mod findings;
mod hex;
pub(crate) mod lines;
mod logger;
mod namespaces;
mod open_elements;
mod prose;
mod reporter;
mod scanner;
mod sections;
mod standalone;
mod strings;
mod tags;
mod time_stamp;
mod utf16;

use std::borrow::Cow;

use memchr::{memchr, memmem};

use self::encodings::is_well_formed;
use self::logger::Restored;
use self::utf16::Utf16;
use crate::search::{Origin, Search};

/// Searches the bytes as UTF-8 or single-byte text, and then each run of UTF-16 in them.
pub(crate) fn search(search: &mut Search<'_>, bytes: &[u8]) {
    let (declared_part, rest) = bytes.split_at(declared_length(bytes));
    if let Ok(Cow::Owned(converted)) = fdt_xdr::encoding::decode(declared_part) {
        search_decoded(search, &[converted.as_bytes(), rest].concat());
    } else {
        search_decoded(search, bytes);
    }
    search_utf16(search, bytes);
}

/// Searches a text in which each ASCII character is one byte.
fn search_decoded(search: &mut Search<'_>, text: &[u8]) {
    let logged = lines::with_line_feeds(text);
    let mut restored = Restored::of_log(&logged);
    // No logger has touched XML that is well-formed as a whole, unless it is a string in a log.
    if restored.is_changed() && search.place.origin != Origin::String && is_well_formed(&logged) {
        restored = Restored::unchanged(&logged);
    }
    scanner::scan(search, &logged, &restored);
}

fn search_utf16(search: &mut Search<'_>, bytes: &[u8]) {
    let utf16 = Utf16::new(bytes);
    for run in utf16.runs() {
        if !search.afford(run.len() as u64, 0) {
            return;
        }
        let mut step = String::new();
        if run.start > 0 {
            step = format!("byte {}", run.start);
            // The lines of the run are not those of the file.
            search.place.start = None;
        }
        let text = utf16.decode(run);
        search.step_into(&step, |search| search_decoded(search, text.as_bytes()));
    }
}

/// How many bytes are in the encoding that an XML declaration at the start names. It holds up to
/// binary data, or up to the next declaration that does not start a CDATA section.
fn declared_length(bytes: &[u8]) -> usize {
    if !bytes.starts_with(b"<?xml") {
        return 0;
    }
    let text = match memchr(0, bytes) {
        // The byte before a zero may be half of a UTF-16 character.
        Some(zero) => &bytes[..zero - 1],
        None => bytes,
    };
    memmem::find_iter(text, b"<?xml ")
        .find(|&start| start > 0 && !text[..start].trim_ascii_end().ends_with(b"CDATA["))
        .unwrap_or(text.len())
}
