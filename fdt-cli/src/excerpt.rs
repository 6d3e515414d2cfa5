//! The text around positions, from one more pass over a file of any size.

use std::collections::BTreeMap;
use std::io::Read;
use std::ops::Range;

use fdt_runtime::Position;
use fdt_xdr::encoding::Decoder;
use fdt_xdr::text::{Cursor, is_name_char, is_unprintable};

const CHUNK: u64 = 64 << 10;
/// How many characters are shown on either side, of a line that may be the whole document.
const CONTEXT: u64 = 60;

pub struct Excerpt {
    pub text: String,
    /// The name, or name and value, that the position points at.
    pub span: Range<usize>,
}

pub fn excerpts(
    source: impl Read,
    positions: impl Iterator<Item = Position>,
) -> BTreeMap<Position, Excerpt> {
    let mut found: BTreeMap<Position, [String; 2]> =
        positions.map(|position| (position, Default::default())).collect();
    let Some(&last) = found.keys().next_back() else { return BTreeMap::new() };
    let window = |from: Position, to: Position| {
        Position { column: from.column.saturating_sub(CONTEXT + 1), ..from }..=Position {
            column: to.column + CONTEXT + 1,
            ..to
        }
    };
    let mut cursor = Cursor::default();
    for_each_piece(source, |piece| {
        let mut inner = cursor;
        cursor.advance(piece);
        if found.range(window(inner.position, cursor.position)).next().is_some() {
            for (offset, c) in piece.char_indices() {
                let here = inner.position;
                inner.advance(&piece[offset..offset + c.len_utf8()]);
                for (position, sides) in
                    found.range_mut(window(here, here)).filter(|_| !matches!(c, '\r' | '\n'))
                {
                    sides[usize::from(here >= *position)].push(if is_unprintable(c) && c != '\t' {
                        '\u{FFFD}'
                    } else {
                        c
                    });
                }
            }
        }
        cursor.position <= *window(last, last).end()
    });
    found
        .into_iter()
        .filter_map(|(position, [before, after])| Some((position, excerpt(&before, &after)?)))
        .collect()
}

/// Decodes as far as it can, or until `visit` returns false.
fn for_each_piece(mut source: impl Read, mut visit: impl FnMut(&str) -> bool) -> Option<()> {
    let (mut bytes, mut text, mut decoder) = (Vec::new(), String::new(), None);
    loop {
        bytes.clear();
        text.clear();
        let is_last = (&mut source).take(CHUNK).read_to_end(&mut bytes).ok()? == 0;
        decoder = decoder.or_else(|| Decoder::detect(&bytes).ok());
        let is_decoded = decoder.as_mut()?.decode(&bytes, is_last, &mut text).is_ok();
        (visit(&text) && is_decoded && !is_last).then_some(())?;
    }
}

fn excerpt(before: &str, after: &str) -> Option<Excerpt> {
    let cut = |side: &str| if side.chars().count() as u64 > CONTEXT { "…" } else { "" };
    let lead = format!("{}{before}", cut(before));
    let opening = after.len() - after.trim_start_matches(['<', '/']).len();
    let name = after[opening..]
        .find(|c| c != ':' && !is_name_char(c))
        .map_or(after.len(), |length| opening + length);
    let value = after[name..]
        .strip_prefix("=\"")
        .and_then(|rest| rest.find('"'))
        .map_or(0, |length| length + 3);
    let length = (name + value).max(after.chars().next().map_or(0, char::len_utf8));
    (!before.is_empty() || !after.is_empty()).then(|| Excerpt {
        span: lead.len()..lead.len() + length,
        text: format!("{lead}{after}{}", cut(after)),
    })
}
