//! A JSON value as a *tape*: a flat list of tokens, and one string with all keys and scalars.
//!
//! A tree would allocate for every object, list and string. A tape has two buffers whatever its
//! size, and keeps the order of keys. The tokens are in the order of JSON text, so
//! `{"a": [1, 2], "b": "x"}` is:
//!
//! | Token | Kind | Key | Size |
//! |---|---|---|---|
//! | 0 | `Object` | | 4 tokens |
//! | 1 | `List` | `a` | 2 tokens |
//! | 2 | `Unsigned` | | 1 byte |
//! | 3 | `Unsigned` | | 1 byte |
//! | 4 | `Text` | `b` | 1 byte |
//!
//! with the text `a12bx`.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

/// The message for a tape that is not [within bounds](Tape::is_within_bounds).
pub(super) const TOO_LARGE: &str = "JSON can hold at most 4 GiB of keys and values";

/// The key of the root, and of the items of a list.
pub(super) const NO_KEY: &str = "";

/// What a token is. Booleans and numbers are held as text too, as Rust prints them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Null,
    Bool,
    Unsigned,
    Signed,
    Float,
    Text,
    List,
    Object,
}

/// A scalar, or the start of a list or an object, with its key.
#[derive(Clone, Copy)]
pub(super) struct Token {
    /// Where the key starts in the tape's text. The text of a scalar follows the key directly.
    key_start: u32,
    key_length: u32,
    /// The length of a scalar's text, or how many tokens a list or an object holds at any depth.
    size: u32,
    kind: Kind,
}

// A large document has millions of tokens. Offsets of 32 bits halve the memory that they take.
const _: () = assert!(size_of::<Token>() == 16);

impl Token {
    #[inline]
    fn key_range(self) -> Range<usize> {
        let start = self.key_start as usize;
        start..start + self.key_length as usize
    }

    /// Where a scalar's text is in the tape's text. Not for a list or an object.
    #[inline]
    fn text_range(self) -> Range<usize> {
        let start = self.key_range().end;
        start..start + self.size as usize
    }

    /// How many tokens the value takes: this one and its content.
    #[inline]
    pub fn span(self) -> usize {
        match self.kind {
            Kind::List | Kind::Object => 1 + self.size as usize,
            _ => 1,
        }
    }
}

/// A key at the end of a tape's text, whose value is yet to come.
#[derive(Clone, Copy)]
pub(super) struct PendingKey {
    start: usize,
}

#[derive(Clone)]
pub(super) struct Tape {
    tokens: Vec<Token>,
    text: String,
}

/// Reading.
impl Tape {
    /// Whether the offsets in the tokens fit their 32 bits. If not, the tape must not be read.
    #[inline]
    pub fn is_within_bounds(&self) -> bool {
        u32::try_from(self.text.len().max(self.tokens.len())).is_ok()
    }

    pub fn root(&self) -> Value<'_> {
        self.value_at(0)
    }

    pub fn value_at(&self, index: usize) -> Value<'_> {
        self.value_of(&self.tokens[index..])
    }

    /// The value that these tokens start with. They must come from this tape.
    pub fn value_of<'j>(&'j self, tokens: &'j [Token]) -> Value<'j> {
        Value { text: &self.text, tokens }
    }

    /// The number of tokens, which is also the index that the next one will get.
    #[inline]
    pub fn token_count(&self) -> usize {
        self.tokens.len()
    }

    /// All keys and scalars, with nothing between them.
    pub fn all_text(&self) -> &str {
        &self.text
    }

    #[inline]
    pub fn pending_key(&self, key: PendingKey) -> &str {
        &self.text[key.start..]
    }
}

/// Appending.
impl Tape {
    pub fn new() -> Self {
        // Enough for a typical message, so that neither buffer has to grow for one.
        const TOKENS: usize = 32;
        const TEXT_BYTES: usize = 512;
        Self { tokens: Vec::with_capacity(TOKENS), text: String::with_capacity(TEXT_BYTES) }
    }

    /// Adds a key before its value is known. [`Self::push_value`] must be the next addition.
    #[inline]
    pub fn push_key(&mut self, key: &str) -> PendingKey {
        let start = self.text.len();
        self.text.push_str(key);
        PendingKey { start }
    }

    /// Adds a value for a pending key, and returns the index of its token. A list or an object has
    /// no text.
    #[inline]
    pub fn push_value(&mut self, key: PendingKey, kind: Kind, text: &str) -> usize {
        let token = Token {
            key_start: key.start as u32,
            key_length: (self.text.len() - key.start) as u32,
            size: text.len() as u32,
            kind,
        };
        self.text.push_str(text);
        self.tokens.push(token);
        self.tokens.len() - 1
    }

    #[inline]
    pub fn push_scalar(&mut self, key: &str, kind: Kind, text: &str) {
        let key = self.push_key(key);
        self.push_value(key, kind, text);
    }

    #[inline]
    pub fn push_string(&mut self, key: &str, text: &str) {
        self.push_scalar(key, Kind::Text, text);
    }

    /// Adds to the string that was pushed last.
    pub fn extend_string(&mut self, text: &str) {
        self.text.push_str(text);
        if let Some(string) = self.tokens.last_mut() {
            string.size += text.len() as u32;
        }
    }

    /// Adds an empty list or object. Returns its index, for [`Self::close`].
    #[inline]
    pub fn open(&mut self, key: &str, kind: Kind) -> usize {
        let key = self.push_key(key);
        self.push_value(key, kind, "")
    }

    /// Makes all later tokens the content of the list or object at `index`. Closing it again later
    /// takes in what has been added since.
    #[inline]
    pub fn close(&mut self, index: usize) {
        self.tokens[index].size = (self.tokens.len() - index - 1) as u32;
    }
}

/// Rearranging. Text is never moved or removed, so a token stays valid wherever it goes.
impl Tape {
    /// Takes off the tokens from `index` on.
    pub fn split_off(&mut self, index: usize) -> Vec<Token> {
        self.tokens.split_off(index)
    }

    /// Puts back tokens that were split off.
    pub fn append(&mut self, tokens: &[Token]) {
        self.tokens.extend_from_slice(tokens);
    }

    /// Moves the tokens in `range` behind all others.
    #[inline]
    pub fn move_to_end(&mut self, range: Range<usize>) {
        if range.end < self.tokens.len() {
            self.tokens[range.start..].rotate_left(range.len());
        }
    }

    /// Turns the last two tokens, `"key": {"member": scalar}`, into `"key": scalar`.
    pub fn unwrap_last_object(&mut self) {
        let [.., object, scalar] = self.tokens[..] else { return };

        // A scalar's text must follow its key, so both are copied to the end.
        let key_start = self.text.len() as u32;
        self.text.extend_from_within(object.key_range());
        self.text.extend_from_within(scalar.text_range());

        self.tokens.truncate(self.tokens.len() - 2);
        self.tokens.push(Token { key_start, key_length: object.key_length, ..scalar });
    }
}

/// A view of one value on a tape, with its key.
#[derive(Clone, Copy)]
pub(super) struct Value<'j> {
    /// The whole text of the tape.
    text: &'j str,
    /// The value's token, then its content, and perhaps the tokens of later values.
    tokens: &'j [Token],
}

impl<'j> Value<'j> {
    #[inline]
    fn token(self) -> Token {
        self.tokens[0]
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.token().kind
    }

    #[inline]
    pub fn key(self) -> &'j str {
        &self.text[self.token().key_range()]
    }

    /// The key as bytes. That is cheaper than [`Self::key`], which checks that it cuts no character
    /// in two.
    #[inline]
    pub fn key_bytes(self) -> &'j [u8] {
        &self.text.as_bytes()[self.token().key_range()]
    }

    /// The text of a scalar. Not for a list or an object.
    #[inline]
    pub fn text(self) -> &'j str {
        &self.text[self.token().text_range()]
    }

    pub fn as_string(self) -> Option<&'j str> {
        (self.kind() == Kind::Text).then(|| self.text())
    }

    /// The items of a list, or the members of an object. A scalar has none.
    #[inline]
    pub fn items(self) -> Items<'j> {
        Items { text: self.text, tokens: &self.tokens[1..self.token().span()] }
    }

    /// The member with this key, by a linear search.
    pub fn get(self, key: &str) -> Option<Self> {
        self.items().find(|member| member.key() == key)
    }
}

/// The values directly inside a list or an object.
#[derive(Clone, Default)]
pub(super) struct Items<'j> {
    text: &'j str,
    /// The tokens of the values that are left.
    tokens: &'j [Token],
}

impl<'j> Iterator for Items<'j> {
    type Item = Value<'j>;

    #[inline]
    fn next(&mut self) -> Option<Value<'j>> {
        let span = self.tokens.first()?.span();
        let value = Value { text: self.text, tokens: self.tokens };
        self.tokens = &self.tokens[span..];
        Some(value)
    }
}

/// What a token says, without its offsets: equal tapes may have their text in different places.
#[derive(PartialEq)]
struct TokenContent<'j> {
    key: &'j str,
    kind: Kind,
    span: usize,
    text: Cow<'j, str>,
}

impl<'j> TokenContent<'j> {
    fn of(value: Value<'j>) -> Self {
        let text = match value.kind() {
            Kind::List | Kind::Object => "".into(),
            // The same number may be held with or without an exponent.
            Kind::Float => format!("{:e}", value.text().parse().unwrap_or(f64::NAN)).into(),
            _ => value.text().into(),
        };
        Self { key: value.key(), kind: value.kind(), span: value.token().span(), text }
    }
}

impl fmt::Debug for TokenContent<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (self.key, self.kind, self.span, &self.text).fmt(f)
    }
}

impl Tape {
    fn contents(&self) -> impl Iterator<Item = TokenContent<'_>> {
        (0..self.tokens.len()).map(|index| TokenContent::of(self.value_at(index)))
    }
}

impl PartialEq for Tape {
    fn eq(&self, other: &Self) -> bool {
        self.contents().eq(other.contents())
    }
}

impl fmt::Debug for Tape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.contents()).finish()
    }
}
