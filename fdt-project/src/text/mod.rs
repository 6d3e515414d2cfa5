//! Bytes as text: the documents in it, and the values that hold another layer.

mod encodings;
mod findings;
mod lines;
mod prose;
mod scanner;
mod strings;
mod tags;
mod time_stamp;
mod utf16;

use std::borrow::Cow;

use self::scanner::Scanner;
use crate::search::Search;

/// Searches the bytes as single-byte text, and each run of UTF-16 in them.
pub(crate) fn search(search: &mut Search<'_>, bytes: &[u8]) {
    let (declared, rest) = bytes.split_at(declared_length(bytes));
    match fdt_xdr::encoding::decode(declared) {
        Ok(Cow::Owned(text)) => Scanner::run(search, &[text.as_bytes(), rest].concat()),
        _ => Scanner::run(search, bytes),
    }
    let (encoding, runs) = utf16::runs(bytes);
    for run in runs {
        if !search.afford(run.len() as u64, 0) {
            return;
        }
        let step = if run.start == 0 { String::new() } else { format!("byte {}", run.start) };
        search.place.start.take_if(|_| run.start > 0);
        let text = encoding.decode_without_bom_handling(&bytes[run]).0;
        search.step_into(&step, |search| Scanner::run(search, text.as_bytes()));
    }
}

/// How far an XML declaration at the start holds: up to binary data, or the next that is not quoted.
fn declared_length(bytes: &[u8]) -> usize {
    if !bytes.starts_with(b"<?xml") {
        return 0;
    }
    // The byte before a zero may be half of a UTF-16 character.
    let text = &bytes[..memchr::memchr(0, bytes).map_or(bytes.len(), |zero| zero - 1)];
    let is_next = |&at: &usize| at > 0 && !text[..at].trim_ascii_end().ends_with(b"CDATA[");
    memchr::memmem::find_iter(text, b"<?xml ").find(is_next).unwrap_or(text.len())
}
