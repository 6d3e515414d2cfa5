//! Fitting text into the width of a terminal. What goes to a pipe or a file is never fitted.

use std::io::{IsTerminal, stderr, stdout};

use terminal_size::{Height, Width, terminal_size_of};
use unicode_width::UnicodeWidthChar;

const NARROWEST: usize = 40;
/// The width that is assumed if neither the terminal nor `COLUMNS` tells one.
const USUAL_WIDTH: usize = 80;
/// A colour code starts with this character, and ends with an `m`.
const ESCAPE: char = '\x1B';

/// The width of standard output, if that is a terminal.
pub fn output_width() -> Option<usize> {
    stdout().is_terminal().then(|| usable_width(terminal_size_of(stdout())))
}

/// The width of standard error, if that is a terminal.
pub fn error_width() -> Option<usize> {
    stderr().is_terminal().then(|| usable_width(terminal_size_of(stderr())))
}

fn usable_width(size: Option<(Width, Height)>) -> usize {
    let width = match size {
        Some((Width(columns), _)) => columns.into(),
        None => width_from_environment().unwrap_or(USUAL_WIDTH),
    };
    width.max(NARROWEST)
}

fn width_from_environment() -> Option<usize> {
    std::env::var("COLUMNS").ok()?.parse().ok()
}

/// Splits a text into as much as fits and the rest, at a blank if there is one. Colour codes take
/// no room. The first character is taken even if it does not fit.
pub fn split_line(text: &str, width: usize) -> (&str, &str) {
    let mut used_width = 0;
    let mut last_blank = None;
    let mut is_in_colour_code = false;
    let mut is_in_indentation = true;
    for (offset, character) in text.char_indices() {
        if is_in_colour_code || character == ESCAPE {
            let ends_colour_code = character == 'm';
            is_in_colour_code = !ends_colour_code;
            continue;
        }
        // A blank of the indentation is no place to split: it would leave an empty line.
        if character != ' ' {
            is_in_indentation = false;
        } else if !is_in_indentation {
            last_blank = Some(offset);
        }

        let character_width = character.width().unwrap_or(0);
        if used_width > 0 && used_width + character_width > width {
            return match last_blank {
                Some(blank) => (&text[..blank], text[blank..].trim_start_matches(' ')),
                None => text.split_at(offset),
            };
        }
        used_width += character_width;
    }
    (text, "")
}

/// Continues each line that is too long on indented ones.
pub fn wrapped(text: &str, width: usize, indent: usize) -> String {
    let lines: Vec<_> = text.split('\n').map(|line| wrapped_line(line, width, indent)).collect();
    lines.join("\n")
}

fn wrapped_line(line: &str, width: usize, indent: usize) -> String {
    let (first, mut rest) = split_line(line, width);
    let mut lines = first.to_owned();
    while !rest.is_empty() {
        let (next, after_next) = split_line(rest, width.saturating_sub(indent));
        lines.extend(["\n", &" ".repeat(indent), next]);
        rest = after_next;
    }
    lines
}
