//! What an entry demands of one value, and when two values are equal.

use std::sync::Arc;

use fdt_xdr::text::quoted;

use super::Verdict;
use super::model::{Id, Key, Typing};
use super::pattern::Pattern;
use crate::Number;

/// A value, with the spelling that all its equals share.
#[derive(Debug, Clone)]
pub(super) struct Value {
    pub text: String,
    pub canonical: String,
    typing: Typing,
}

impl Value {
    pub fn new(text: &str, typing: Typing, separator: Option<char>) -> Self {
        let canonical = |part: &str| {
            part.parse::<Number>().map_or_else(|_| part.to_owned(), |number| number.to_string())
        };
        let canonical = match separator {
            Some(separator) => text
                .split(separator)
                .map(canonical)
                .collect::<Vec<_>>()
                .join(&separator.to_string()),
            None => canonical(text),
        };
        Self { text: text.into(), canonical, typing }
    }

    pub fn of(id: &Id) -> Option<Self> {
        Some(Self::new(id.value.as_ref()?, id.typing, id.separator))
    }

    /// Without a type, only digits make a number: the revision `1.10` is not `1.1`.
    fn may_be_number(&self) -> bool {
        self.typing == Typing::Number || !self.text.contains(['.', 'e', 'E', '+', '-'])
    }

    fn equals(&self, other: &Self) -> bool {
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
    pub values: Vec<Value>,
    pub separator: Option<char>,
    pub matches: Vec<Arc<Pattern>>,
    pub nomatches: Vec<Arc<Pattern>>,
}

impl Constraint {
    pub fn is_empty(&self) -> bool {
        self.values.is_empty() && self.matches.is_empty() && self.nomatches.is_empty()
    }

    /// Whether only a device with one of the values' canonical spellings can fit.
    pub fn is_exact(&self) -> bool {
        let is_whole = |value: &Value| {
            self.separator
                .is_none_or(|separator| value.text.split(separator).all(|part| !part.is_empty()))
        };
        self.matches.is_empty() && !self.values.is_empty() && self.values.iter().all(is_whole)
    }

    fn accepts(&self, expected: &Value, found: &Value) -> bool {
        let Some(separator) = self.separator else { return expected.equals(found) };
        let (expected, found) =
            (expected.canonical.split(separator), found.canonical.split(separator));
        expected.clone().count() == found.clone().count()
            && expected.zip(found).all(|(expected, found)| expected.is_empty() || expected == found)
    }

    pub fn judge<'v>(&self, found: impl Iterator<Item = &'v Value> + Clone) -> Verdict {
        let satisfies = |patterns: &[Arc<Pattern>]| {
            found.clone().any(|value| patterns.iter().any(|pattern| value.satisfies(pattern)))
        };
        let is_equal = found
            .clone()
            .any(|value| self.values.iter().any(|expected| self.accepts(expected, value)));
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
