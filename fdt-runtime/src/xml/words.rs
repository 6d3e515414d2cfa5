//! Testing eight bytes of text at once, as one integer: a *word*.
//!
//! The readers and writers use this to find the end of a name or a value. Most of those are too
//! short for a vectorised search to pay. The first byte of the text is the lowest of the word.

/// A word with this byte in each of its eight places.
pub const fn each(byte: u8) -> u64 {
    u64::from_le_bytes([byte; 8])
}

/// The eight bytes from `start` on, if there are that many.
#[inline]
pub fn word_at(bytes: &[u8], start: usize) -> Option<u64> {
    Some(u64::from_le_bytes(*bytes.get(start..)?.first_chunk()?))
}

/// Marks the first byte of `word` that is less than `bound`, by setting that byte's top bit. The
/// result is 0 if there is no such byte. `bound` must be at most 128.
///
/// Later bytes may be marked wrongly, so only the lowest set bit of the result counts. To find a
/// byte that equals `wanted`, use `below(word ^ each(wanted), 1)`.
#[inline]
pub fn below(word: u64, bound: u8) -> u64 {
    // The subtraction sets the top bit of a smaller byte. `!word` drops bytes that had it set
    // before.
    word.wrapping_sub(each(bound)) & !word & each(0x80)
}
