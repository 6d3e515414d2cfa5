//! From offsets in a text to lines and columns.

use crate::Position;

/// Counts lines and columns over consecutive pieces of a text.
#[derive(Debug, Clone, Copy)]
pub struct Cursor {
    pub position: Position,
    after_carriage_return: bool,
}

impl Default for Cursor {
    fn default() -> Self {
        Self { position: Position { line: 1, column: 1 }, after_carriage_return: false }
    }
}

impl Cursor {
    /// Moves to the end of the next piece.
    pub fn advance(&mut self, piece: &str) {
        let bytes = piece.as_bytes();
        let mut line_start = 0;
        if let Some(last_break) = memchr::memrchr2(b'\n', b'\r', bytes) {
            self.position.line += self.count_line_ends(bytes) as u64;
            self.position.column = 1;
            line_start = last_break + 1;
        }
        self.position.column += piece[line_start..].chars().count() as u64;
        if let Some(&last) = bytes.last() {
            self.after_carriage_return = last == b'\r';
        }
    }

    /// A line ends in LF, in CR LF or in a lone CR.
    fn count_line_ends(&self, piece: &[u8]) -> usize {
        let feeds = memchr::memchr_iter(b'\n', piece).count();
        let lone_returns = memchr::memchr_iter(b'\r', piece)
            .filter(|offset| piece.get(offset + 1) != Some(&b'\n'))
            .count();
        // A CR LF that is cut between two pieces was counted with the first of them.
        let was_counted = self.after_carriage_return && piece.first() == Some(&b'\n');
        feeds + lone_returns - usize::from(was_counted)
    }
}

/// The position of a byte offset, or of the end if no character starts at that offset.
pub fn position_at(text: &str, offset: usize) -> Position {
    let mut cursor = Cursor::default();
    cursor.advance(text.get(..offset).unwrap_or(text));
    cursor.position
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_line_end_counts_once_wherever_the_text_is_cut() {
        let text = "a\r\nb\rc\nxä";
        for cut in (0..text.len()).filter(|&cut| text.is_char_boundary(cut)) {
            let mut cursor = Cursor::default();
            cursor.advance(&text[..cut]);
            cursor.advance(&text[cut..]);
            assert_eq!(cursor.position, Position { line: 4, column: 3 }, "cut at {cut}");
        }
    }
}
