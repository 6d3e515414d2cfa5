//! The text around the positions of diagnostics, from one more pass over a file of any size.

use std::collections::BTreeMap;
use std::io::Read;
use std::ops::{ControlFlow, Range, RangeInclusive};

use fdt_runtime::Position;
use fdt_xdr::encoding::Decoder;
use fdt_xdr::text::{Cursor, is_name_char, is_unprintable};

const CHUNK_BYTES: u64 = 64 << 10;
/// How many characters are shown on either side, of a line that may be the whole document.
const CONTEXT: u64 = 60;

pub struct Excerpt {
    pub text: String,
    /// The name, or name and value, that the position points at.
    pub span: Range<usize>,
}

/// The part of its line that is near a position.
#[derive(Default)]
struct Surroundings {
    before: String,
    /// Starts with the character at the position.
    after: String,
}

/// A position has no excerpt if its line is empty, or cannot be read.
pub fn excerpts(
    source: impl Read,
    positions: impl Iterator<Item = Position>,
) -> BTreeMap<Position, Excerpt> {
    let mut surroundings: BTreeMap<Position, Surroundings> =
        positions.map(|position| (position, Surroundings::default())).collect();
    let Some(&last) = surroundings.keys().next_back() else { return BTreeMap::new() };
    let last_needed = *near(last, last).end();

    let mut cursor = Cursor::default();
    for_each_piece(source, |piece| {
        let start = cursor;
        cursor.advance(piece);
        // Most pieces are far from every position, and need no look at each character.
        if surroundings.range(near(start.position, cursor.position)).next().is_some() {
            gather(piece, start, &mut surroundings);
        }
        if cursor.position > last_needed {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    });

    surroundings
        .into_iter()
        .filter_map(|(position, surroundings)| Some((position, surroundings.excerpt()?)))
        .collect()
}

/// The positions from `first` to `last`, with their context. It has one character more on either
/// side, which tells whether the line goes on.
fn near(first: Position, last: Position) -> RangeInclusive<Position> {
    let start = Position { column: first.column.saturating_sub(CONTEXT + 1), ..first };
    let end = Position { column: last.column + CONTEXT + 1, ..last };
    start..=end
}

/// Adds each character of a piece, which starts at `cursor`, to the surroundings that it is in.
fn gather(piece: &str, mut cursor: Cursor, surroundings: &mut BTreeMap<Position, Surroundings>) {
    for (offset, character) in piece.char_indices() {
        let here = cursor.position;
        cursor.advance(&piece[offset..offset + character.len_utf8()]);
        if matches!(character, '\r' | '\n') {
            continue;
        }

        for (position, sides) in surroundings.range_mut(near(here, here)) {
            let side = if here < *position { &mut sides.before } else { &mut sides.after };
            let is_shown = character == '\t' || !is_unprintable(character);
            side.push(if is_shown { character } else { char::REPLACEMENT_CHARACTER });
        }
    }
}

/// Decodes as far as it can, or until `visit` has seen enough.
fn for_each_piece(mut source: impl Read, mut visit: impl FnMut(&str) -> ControlFlow<()>) {
    let mut bytes = Vec::new();
    let mut text = String::new();
    let mut decoder = None;
    loop {
        bytes.clear();
        text.clear();
        let Ok(length) = source.by_ref().take(CHUNK_BYTES).read_to_end(&mut bytes) else { return };
        let is_last = length == 0;

        if decoder.is_none() {
            decoder = Decoder::detect(&bytes).ok();
        }
        let Some(decoder) = &mut decoder else { return };

        // The text before a byte that cannot be decoded is visited too.
        let decoded = decoder.decode(&bytes, is_last, &mut text);
        if visit(&text).is_break() || decoded.is_err() || is_last {
            return;
        }
    }
}

impl Surroundings {
    fn excerpt(&self) -> Option<Excerpt> {
        let Self { before, after } = self;
        if before.is_empty() && after.is_empty() {
            return None;
        }
        let lead = format!("{}{before}", ellipsis_if_cut(before));
        Some(Excerpt {
            span: lead.len()..lead.len() + marked_length(after),
            text: format!("{lead}{after}{}", ellipsis_if_cut(after)),
        })
    }
}

fn ellipsis_if_cut(side: &str) -> &'static str {
    if side.chars().count() as u64 > CONTEXT { "…" } else { "" }
}

/// How many bytes at the start of a text get carets: those of `<Name`, `</Name` or `name="value"`,
/// or else of one character.
fn marked_length(text: &str) -> usize {
    let after_name = text
        .trim_start_matches(['<', '/'])
        .trim_start_matches(|character| character == ':' || is_name_char(character));
    let unmarked = match after_name.strip_prefix("=\"").and_then(|value| value.split_once('"')) {
        Some((_, after_value)) => after_value,
        None => after_name,
    };
    let first_character = text.chars().next().map_or(0, char::len_utf8);
    (text.len() - unmarked.len()).max(first_character)
}
