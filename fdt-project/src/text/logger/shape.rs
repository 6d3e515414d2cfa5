//! The shape of a logger's prefix, which stays the same from line to line while its numbers change.

/// A word, a number or a sign. Blanks are left out, because a logger pads its numbers.
struct Token<'t> {
    text: &'t [u8],
    /// Whether a prefix can end with it. In the middle of `10:02:03`, it cannot.
    can_be_last: bool,
    /// Whether any line has had another text in its place.
    varies: bool,
}

/// What stands before a document on its first line. The logger's prefix is a start of this. The
/// rest, such as `Sent:`, is from the program, and is on no other line.
pub(super) struct Shape<'t> {
    tokens: Vec<Token<'t>>,
}

/// How much of a line has the shape.
#[derive(Clone, Copy, Default)]
pub(super) struct Match {
    pub token_count: usize,
    /// Its bytes, with the one blank that ends a prefix.
    pub length: usize,
}

impl<'t> Shape<'t> {
    pub fn of(lead: &'t [u8]) -> Self {
        let mut tokens = Vec::new();
        for Word { text, end } in words(lead) {
            let is_before_blank = lead.get(end).is_none_or(|&byte| is_blank(byte));
            let is_separator = matches!(text, b"]" | b")" | b">" | b"|" | b";" | b",");
            tokens.push(Token {
                text,
                can_be_last: is_before_blank || is_separator,
                varies: false,
            });
        }
        Self { tokens }
    }

    /// The longest start of a line that has the shape.
    pub fn longest_match(&self, line: &[u8]) -> Match {
        // If all tokens line up and a tag follows, even the words may differ, as a thread's name does.
        let with_any_words = self.matched(line, self.tokens.len(), are_both_words_or_equal);
        if with_any_words.token_count == self.tokens.len()
            && line[with_any_words.length..].trim_ascii_start().starts_with(b"<")
        {
            return with_any_words;
        }
        self.matched(line, self.tokens.len(), are_both_numbers_or_equal)
    }

    /// The length of so many tokens at the start of a line that is known to have them.
    pub fn length_of(&self, line: &[u8], token_count: usize) -> usize {
        self.matched(line, token_count, are_both_words_or_equal).length
    }

    fn matched(&self, line: &[u8], max_tokens: usize, fit: fn(&[u8], &[u8]) -> bool) -> Match {
        let mut longest = Match::default();
        for (index, (token, word)) in self.tokens[..max_tokens].iter().zip(words(line)).enumerate()
        {
            if !fit(token.text, word.text) {
                break;
            }
            if token.can_be_last {
                let blank = usize::from(matches!(line.get(word.end), Some(b' ' | b'\t')));
                longest = Match { token_count: index + 1, length: word.end + blank };
            }
        }
        longest
    }

    /// Notes which tokens this prefix has otherwise than the first line.
    pub fn learn_what_varies(&mut self, prefix: &[u8]) {
        for (token, word) in self.tokens.iter_mut().zip(words(prefix)) {
            token.varies |= token.text != word.text;
        }
    }

    /// Whether a line differs in one of its first tokens that no other line differs in, such as the
    /// number of the process.
    pub fn is_of_another_writer(&self, line: &[u8], token_count: usize) -> bool {
        let mut pairs = self.tokens[..token_count].iter().zip(words(line));
        pairs.any(|(token, word)| !token.varies && token.text != word.text)
    }
}

fn are_both_numbers_or_equal(first: &[u8], second: &[u8]) -> bool {
    let has_digit = |word: &[u8]| word.iter().any(u8::is_ascii_digit);
    first == second || (has_digit(first) && has_digit(second))
}

fn are_both_words_or_equal(first: &[u8], second: &[u8]) -> bool {
    first == second || (is_word_byte(first[0]) && is_word_byte(second[0]))
}

/// The text of a token, which is never empty, and the offset after it.
struct Word<'t> {
    text: &'t [u8],
    end: usize,
}

/// The tokens of the first line of a text.
fn words(text: &[u8]) -> impl Iterator<Item = Word<'_>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].iter().take_while(|&&byte| is_blank(byte)).count();
        let first = *text.get(start)?;
        if first == b'\n' {
            return None;
        }
        end = start + 1;
        while is_word_byte(first) && continues_word(text, end) {
            end += 1;
        }
        Some(Word { text: &text[start..end], end })
    })
}

/// A decimal point belongs to its number, because some loggers leave out a fraction of zero.
fn continues_word(text: &[u8], offset: usize) -> bool {
    match text[offset - 1..] {
        [b'0'..=b'9', b'.', b'0'..=b'9', ..] => true,
        [_, byte, ..] => is_word_byte(byte),
        _ => false,
    }
}

fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii()
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | 0)
}
