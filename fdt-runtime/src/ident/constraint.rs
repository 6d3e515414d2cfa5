//! What an entry demands of one value, and when two values are equal.

use std::borrow::Cow;
use std::sync::Arc;

use fdt_xdr::text::quoted;

use super::Verdict;
use super::convention::SEPARATOR;
use super::model::{Id, Key, Typing};
use super::pattern::Pattern;
use crate::Number;

/// A value, with the spelling that all its equals share.
#[derive(Debug, Clone)]
pub(super) struct Value<'t> {
    pub text: Cow<'t, str>,
    pub canonical: Cow<'t, str>,
    typing: Typing,
    separator: Option<char>,
    /// The protocol's name for it.
    name: Cow<'t, str>,
    /// If that names each part. Scan and catalogue need not have the same ones.
    parts: Vec<Value<'t>>,
}

fn canonical(text: &str) -> Cow<'_, str> {
    let is_number_like = text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    let is_canonical = !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
    let number = (is_number_like && !is_canonical).then(|| text.parse::<Number>().ok()).flatten();
    number.map_or(text.into(), |number| number.as_str().to_owned().into())
}

impl<'t> Value<'t> {
    fn new(text: &'t str, typing: Typing, name: &'t str) -> Self {
        Self {
            text: text.into(),
            canonical: canonical(text),
            typing,
            separator: None,
            name: name.into(),
            parts: Vec::new(),
        }
    }

    pub fn of(id: &'t Id) -> Option<Self> {
        let (text, name) =
            (id.value.as_deref()?, id.protocol_specific_name.as_deref().unwrap_or_default());
        let mut value = Self::new(text, id.form.typing, name);
        let Some(separator) = id.form.separator else { return Some(value) };
        let joined: Vec<_> = text.split(separator).map(canonical).collect();
        match &id.form.parts {
            Some(typings) if typings.len() != joined.len() => return Some(value),
            Some(typings) => {
                let parts = text.split(separator).zip(name.split(SEPARATOR)).zip(typings.iter());
                value.parts =
                    parts.map(|((text, name), &typing)| Self::new(text, typing, name)).collect();
            }
            None => {}
        }
        Some(Self {
            canonical: joined.join(&separator.to_string()).into(),
            separator: Some(separator),
            ..value
        })
    }

    pub fn into_owned(self) -> Value<'static> {
        let [text, canonical, name] =
            [self.text, self.canonical, self.name].map(|text| text.into_owned().into());
        let parts = self.parts.into_iter().map(Value::into_owned).collect();
        Value { text, canonical, name, parts, typing: self.typing, separator: self.separator }
    }

    /// Under which an entry that takes it may be listed.
    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        std::iter::once(self).chain(&self.parts).map(|value| &*value.canonical)
    }

    fn named_parts(&self) -> &[Self] {
        if self.parts.is_empty() { std::slice::from_ref(self) } else { &self.parts }
    }

    /// Whether only a value with the same canonical spelling, or with such a part, can fit.
    fn is_exact(&self) -> bool {
        let is_whole = |separator| self.text.split(separator).all(|part| !part.is_empty());
        self.parts.is_empty() && self.separator.is_none_or(is_whole)
    }

    fn accepts(&self, found: &Value<'_>) -> bool {
        let (own, theirs) = (self.named_parts(), found.named_parts());
        let namesake = |part: &Value<'_>| {
            theirs.iter().find(|other| other.name.eq_ignore_ascii_case(&part.name))
        };
        let takes = |part: &Self, other: Option<&Value<'_>>| {
            part.text.is_empty() || other.is_some_and(|other| part.equals(other))
        };
        if own.len() + theirs.len() > 2 && own.iter().any(|part| namesake(part).is_some()) {
            return own.iter().all(|part| takes(part, namesake(part)));
        } else if own.len() > 1 && theirs.len() > 1 {
            return own.len() == theirs.len()
                && own.iter().zip(theirs).all(|(a, b)| takes(a, Some(b)));
        }
        let Some(separator) = self.separator else { return self.equals(found) };
        let (own, theirs) = (self.canonical.split(separator), found.canonical.split(separator));
        own.clone().count() == theirs.clone().count()
            && own.zip(theirs).all(|(a, b)| a.is_empty() || a == b)
    }

    /// Without a type, only digits make a number: the revision `1.10` is not `1.1`.
    fn may_be_number(&self) -> bool {
        self.typing == Typing::Number || !self.text.contains(['.', 'e', 'E', '+', '-'])
    }

    fn equals(&self, other: &Value<'_>) -> bool {
        self.canonical == other.canonical
            && match (self.typing, other.typing) {
                _ if self.text == other.text => true,
                (Typing::Number, _) | (_, Typing::Number) => true,
                (Typing::Text, Typing::Text) => false,
                _ => self.may_be_number() && other.may_be_number(),
            }
    }

    fn satisfies(&self, pattern: &Pattern) -> bool {
        match self.typing {
            Typing::Text => pattern.is_match(&self.text),
            // A revision such as `3.0` also keeps its point, which a pattern for revisions expects.
            Typing::Number => {
                pattern.is_match(&self.canonical)
                    || (self.text.contains('.') && pattern.is_match(&self.text))
            }
            Typing::Unknown => {
                pattern.is_match(&self.text)
                    || (self.may_be_number() && pattern.is_match(&self.canonical))
            }
        }
    }
}

/// Everything that an entry says about one key.
#[derive(Debug, Clone)]
pub(super) struct Constraint {
    pub key: Key,
    /// The matcher's number for the key.
    pub slot: usize,
    pub values: Vec<Value<'static>>,
    pub matches: Vec<Arc<Pattern>>,
    pub nomatches: Vec<Arc<Pattern>>,
}

impl Constraint {
    pub fn new(key: Key, slot: usize) -> Self {
        Self { key, slot, values: Vec::new(), matches: Vec::new(), nomatches: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.matches.is_empty() && self.nomatches.is_empty()
    }

    /// Whether only a device with one of the values' canonical spellings can fit.
    pub fn is_exact(&self) -> bool {
        self.matches.is_empty()
            && !self.values.is_empty()
            && self.values.iter().all(Value::is_exact)
    }

    pub fn judge<'v>(&self, found: impl Iterator<Item = &'v Value<'v>> + Clone) -> Verdict {
        let satisfies = |patterns: &[Arc<Pattern>]| {
            found.clone().any(|value| patterns.iter().any(|pattern| value.satisfies(pattern)))
        };
        let is_equal =
            found.clone().any(|value| self.values.iter().any(|expected| expected.accepts(value)));
        let takes_anything = self.values.is_empty() && self.matches.is_empty();
        if satisfies(&self.nomatches) {
            Verdict::Excluded
        } else if is_equal || takes_anything || satisfies(&self.matches) {
            Verdict::Fits
        } else if found.clone().next().is_none() {
            Verdict::NotScanned
        } else {
            Verdict::Differs
        }
    }

    pub fn describe(&self) -> String {
        let values = self.values.iter().map(|value| quoted(&value.text));
        let accepted: Vec<_> = values
            .chain(
                self.matches
                    .iter()
                    .map(|pattern| format!("a match of {}", quoted(&pattern.source))),
            )
            .collect();
        let accepted = if accepted.is_empty() { "anything".into() } else { accepted.join(" or ") };
        self.nomatches.iter().fold(accepted, |text, pattern| {
            format!("{text}, but no match of {}", quoted(&pattern.source))
        })
    }
}
