//! Rustdoc, in which the text of a schema stays text.

use fdt_xdr::text::printable;
use proc_macro2::TokenStream;
use quote::quote;

/// How many bytes of text a line of documentation may have, unless it is one word.
const WIDTH: usize = 92;

/// Text that Markdown shows as it stands.
pub(super) fn plain(text: &str) -> String {
    let mut out = String::new();
    for c in printable(text).chars() {
        if "\\`*_[]<>#|~&".contains(c) {
            out.push('\\');
        }
        out.push(c);
    }
    // Rustdoc warns of bare links.
    out.replace("://", "\\://")
}

/// A name or value as inline code, or in quotes where backticks would not show it faithfully.
pub(super) fn code(text: &str) -> String {
    if text.is_empty() {
        "the empty string".into()
    } else if text.contains(['`', ' ']) {
        format!("\"{}\"", plain(text))
    } else {
        format!("`{}`", printable(text))
    }
}

/// Doc attributes for paragraphs of Markdown. Empty ones are left out.
pub(super) fn paragraphs(paragraphs: &[&str]) -> TokenStream {
    let mut lines: Vec<String> = Vec::new();
    for paragraph in paragraphs.iter().filter(|paragraph| !paragraph.is_empty()) {
        if !lines.is_empty() {
            lines.push(String::new());
        }
        let mut line = String::new();
        for word in paragraph.split_whitespace() {
            if !line.is_empty() && line.len() + word.len() >= WIDTH {
                lines.push(std::mem::take(&mut line));
            }
            let word = if line.is_empty() { without_block_meaning(word) } else { word.to_owned() };
            line.extend([" ", &word]);
        }
        lines.push(line);
    }
    quote!(#(#[doc = #lines])*)
}

/// At the start of a line, `-`, `+`, `=` and `1.` would start a list or make a heading.
fn without_block_meaning(word: &str) -> String {
    let (digits, rest) = word.split_at(word.bytes().take_while(u8::is_ascii_digit).count());
    let is_marker = if digits.is_empty() {
        rest.starts_with(['-', '+', '='])
    } else {
        matches!(rest, "." | ")")
    };
    if is_marker { format!("{digits}\\{rest}") } else { word.to_owned() }
}
