//! Fitting text into the width of a terminal. What goes to a pipe or a file is never fitted.

use std::io::{IsTerminal, stderr, stdout};

use terminal_size::{Width, terminal_size_of};
use unicode_width::UnicodeWidthChar;

const NARROWEST: usize = 40;

fn width(is_terminal: bool, size: Option<Width>) -> Option<usize> {
    let stated = || std::env::var("COLUMNS").ok()?.parse().ok();
    let width = size.map(|own| own.0.into()).or_else(stated).unwrap_or(80_usize);
    is_terminal.then_some(width.max(NARROWEST))
}

pub fn output_width() -> Option<usize> {
    width(stdout().is_terminal(), terminal_size_of(stdout()).map(|own| own.0))
}

pub fn error_width() -> Option<usize> {
    width(stderr().is_terminal(), terminal_size_of(stderr()).map(|own| own.0))
}

/// Splits off as much as fits, at a blank if there is one. Colour codes take no room.
pub fn split_line(text: &str, width: usize) -> (&str, &str) {
    let (mut used, mut blank, mut is_in_code, mut has_word) = (0, None, false, false);
    for (at, c) in text.char_indices() {
        if is_in_code || c == '\x1B' {
            is_in_code = c != 'm';
            continue;
        }
        if c == ' ' && has_word {
            blank = Some(at);
        }
        has_word |= c != ' ';
        let before = used;
        used += c.width().unwrap_or(0);
        if used > width && before > 0 {
            return blank
                .map_or(text.split_at(at), |at| (&text[..at], text[at..].trim_start_matches(' ')));
        }
    }
    (text, "")
}

/// Continues each line that is too long on indented ones.
pub fn wrapped(text: &str, width: usize, indent: usize) -> String {
    let wrap = |line: &str| {
        let (first, mut rest) = split_line(line, width);
        let mut lines = first.to_owned();
        while !rest.is_empty() {
            let next;
            (next, rest) = split_line(rest, width - indent);
            lines.extend(["\n", &" ".repeat(indent), next]);
        }
        lines
    };
    text.split('\n').map(wrap).collect::<Vec<_>>().join("\n")
}
