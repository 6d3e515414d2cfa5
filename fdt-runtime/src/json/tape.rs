//! A JSON value as a flat list of tokens. It keeps the order of keys, and takes two allocations.

use std::borrow::Cow;
use std::fmt;

pub(super) const TOO_LARGE: &str = "JSON can hold at most 4 GiB of keys and values";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Null,
    /// The text of these is how Rust prints their value.
    Bool,
    Unsigned,
    Signed,
    Float,
    Text,
    List,
    Object,
}

/// A value with its key, which is empty outside an object.
#[derive(Clone, Copy)]
pub(super) struct Token {
    /// Where the key starts in the tape's text. The text of a scalar follows it.
    start: u32,
    key_length: u32,
    /// The length of a scalar's text, or how many tokens a list or an object holds.
    size: u32,
    kind: Kind,
}

#[derive(Clone, Default)]
pub(super) struct Tape {
    pub tokens: Vec<Token>,
    pub text: String,
}

impl Tape {
    /// With room for a message.
    pub fn new() -> Self {
        Self { tokens: Vec::with_capacity(32), text: String::with_capacity(512) }
    }

    /// If not, it has lost track of its text and must not be read.
    pub fn is_within_bounds(&self) -> bool {
        u32::try_from(self.text.len().max(self.tokens.len())).is_ok()
    }

    pub fn at(&self, index: usize) -> Value<'_> {
        Value::new(&self.text, &self.tokens[index..])
    }

    /// Adds a token whose key is the text from `start` on. Returns its index.
    #[inline]
    pub fn push(&mut self, start: usize, kind: Kind, text: &str) -> usize {
        let key_length = (self.text.len() - start) as u32;
        self.text.push_str(text);
        self.tokens.push(Token { start: start as u32, key_length, size: text.len() as u32, kind });
        self.tokens.len() - 1
    }

    #[inline]
    pub fn scalar(&mut self, key: &str, kind: Kind, text: &str) -> usize {
        self.text.push_str(key);
        self.push(self.text.len() - key.len(), kind, text)
    }

    #[inline]
    pub fn string(&mut self, key: &str, text: &str) {
        self.scalar(key, Kind::Text, text);
    }

    /// Adds to the text of the last token.
    pub fn extend_last(&mut self, text: &str) {
        self.text.push_str(text);
        self.tokens.last_mut().into_iter().for_each(|last| last.size += text.len() as u32);
    }

    #[inline]
    pub fn open(&mut self, key: &str, kind: Kind) -> usize {
        self.scalar(key, kind, "")
    }

    /// Makes all later tokens the content of this one.
    #[inline]
    pub fn close(&mut self, index: usize) {
        self.tokens[index].size = (self.tokens.len() - index - 1) as u32;
    }

    /// Replaces the object before the last token with that token's value.
    pub fn unwrap_last(&mut self) {
        let [.., object, member] = self.tokens[..] else { return };
        let (start, value) = (self.text.len(), (member.start + member.key_length) as usize);
        self.text
            .extend_from_within(object.start as usize..(object.start + object.key_length) as usize);
        self.text.extend_from_within(value..value + member.size as usize);
        self.tokens.truncate(self.tokens.len() - 2);
        self.tokens.push(Token { start: start as u32, key_length: object.key_length, ..member });
    }
}

#[derive(Clone, Copy)]
pub(super) struct Value<'j> {
    text: &'j str,
    /// Its own is the first.
    tokens: &'j [Token],
}

impl<'j> Value<'j> {
    #[inline]
    pub fn new(text: &'j str, tokens: &'j [Token]) -> Self {
        Self { text, tokens }
    }

    #[inline]
    pub fn kind(self) -> Kind {
        self.tokens[0].kind
    }

    #[inline]
    pub fn key(self) -> &'j str {
        let Token { start, key_length, .. } = self.tokens[0];
        &self.text[start as usize..][..key_length as usize]
    }

    #[inline]
    pub fn key_bytes(self) -> &'j [u8] {
        let Token { start, key_length, .. } = self.tokens[0];
        &self.text.as_bytes()[start as usize..][..key_length as usize]
    }

    /// Of a scalar.
    #[inline]
    pub fn text(self) -> &'j str {
        let Token { start, key_length, size, .. } = self.tokens[0];
        &self.text[(start + key_length) as usize..][..size as usize]
    }

    pub fn as_string(self) -> Option<&'j str> {
        (self.kind() == Kind::Text).then(|| self.text())
    }

    /// The items of a list, or the members of an object.
    #[inline]
    pub fn items(self) -> Items<'j> {
        Items { text: self.text, tokens: &self.tokens[1..self.tokens[0].span()] }
    }

    pub fn get(self, key: &str) -> Option<Self> {
        self.items().find(|member| member.key() == key)
    }
}

impl Token {
    /// How many tokens it is, with its content.
    #[inline]
    pub fn span(&self) -> usize {
        1 + if matches!(self.kind, Kind::List | Kind::Object) { self.size as usize } else { 0 }
    }
}

#[derive(Clone, Default)]
pub(super) struct Items<'j> {
    text: &'j str,
    tokens: &'j [Token],
}

impl<'j> Iterator for Items<'j> {
    type Item = Value<'j>;

    #[inline]
    fn next(&mut self) -> Option<Value<'j>> {
        let value = Value { text: self.text, tokens: self.tokens };
        self.tokens = &self.tokens[self.tokens.first()?.span()..];
        Some(value)
    }
}

impl Tape {
    /// What each token says, wherever its text is.
    fn contents(&self) -> impl Iterator<Item = (&str, Kind, usize, Cow<'_, str>)> {
        (0..self.tokens.len()).map(|index| self.at(index)).map(|value| {
            let text = match value.kind() {
                Kind::List | Kind::Object => "".into(),
                // It is held with or without an exponent, as it came.
                Kind::Float => format!("{:e}", value.text().parse().unwrap_or(f64::NAN)).into(),
                _ => value.text().into(),
            };
            (value.key(), value.kind(), value.tokens[0].span(), text)
        })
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
