//! When two values are equal, and what patterns see of one.
//!
//! The manual's page on matching states these rules for users.

use std::borrow::Cow;

use super::pattern::Pattern;
use crate::Number;
use crate::ident::model::{Id, SEPARATOR, Typing};

/// A value of a device or of an entry, prepared to be compared.
#[derive(Debug, Clone)]
pub(super) struct Value<'t> {
    /// As a person reads it.
    pub text: Cow<'t, str>,
    /// All that its schema declares. Those that the document leaves out are empty.
    parts: Vec<Part<'t>>,
    /// What stands between the parts, if they are known by their places and not by names.
    placed_by: Option<char>,
}

#[derive(Debug, Clone)]
struct Part<'t> {
    /// Empty if it has none.
    name: Cow<'t, str>,
    text: Cow<'t, str>,
    typing: Typing,
}

impl<'t> Value<'t> {
    /// A value of one part without a name.
    pub fn plain(text: Cow<'t, str>, typing: Typing) -> Self {
        Self::single("", text, typing)
    }

    fn single(name: &'t str, text: Cow<'t, str>, typing: Typing) -> Self {
        let part = Part { name: name.into(), text: text.clone(), typing };
        Self { text, parts: vec![part], placed_by: None }
    }

    /// The value of an id. `None` if it has no value.
    pub fn of(id: &'t Id) -> Option<Self> {
        let Some(id_parts) = id.parts() else {
            let name = id.protocol_specific_name.as_deref().unwrap_or_default();
            return Some(Self::single(name, id.value.as_deref()?.into(), id.form.typing));
        };

        let parts = id_parts.list.iter().map(|part| Part {
            name: part.name.as_deref().unwrap_or_default().to_owned().into(),
            text: part.text.clone().into(),
            typing: if part.name.is_some() { part.typing } else { Typing::Number },
        });
        let placed_by = if id_parts.has_names() { None } else { Some(id_parts.separator) };
        Some(Self { text: id.text()?, parts: parts.collect(), placed_by })
    }

    pub fn into_owned(self) -> Value<'static> {
        let owned = |text: Cow<'_, str>| Cow::Owned(text.into_owned());
        let parts = self.parts.into_iter().map(|Part { name, text, typing }| Part {
            name: owned(name),
            text: owned(text),
            typing,
        });
        Value { text: owned(self.text), parts: parts.collect(), placed_by: self.placed_by }
    }

    /// What stands between the parts in the value's whole text.
    pub fn separator(&self) -> char {
        self.placed_by.unwrap_or(SEPARATOR)
    }

    fn given_parts(&self) -> impl Iterator<Item = &Part<'t>> {
        self.parts.iter().filter(|part| !part.text.is_empty())
    }

    pub fn is_empty(&self) -> bool {
        self.given_parts().next().is_none()
    }

    /// The parts in one of their spellings, joined. Empty parts count only where their place
    /// matters.
    fn whole_text<'v>(&'v self, spell: fn(&'v Part<'t>) -> Cow<'v, str>) -> Cow<'v, str> {
        let keeps_empty = self.placed_by.is_some();
        let mut shown = self.parts.iter().filter(|part| keeps_empty || !part.text.is_empty());

        let mut whole = shown.next().map(spell).unwrap_or_default();
        for part in shown {
            let whole = whole.to_mut();
            whole.push(self.separator());
            whole.push_str(&spell(part));
        }
        whole
    }

    /// Whether a device's value has what this value of an entry states.
    pub fn accepts(&self, scanned: &Value<'_>) -> bool {
        if let Some(separator) = self.placed_by {
            return self.accepts_by_place(scanned, separator);
        }

        let shares_a_name = self.parts.iter().any(|part| scanned.part_named(&part.name).is_some());
        if shares_a_name {
            return self.given_parts().all(|expected| {
                scanned.part_named(&expected.name).is_some_and(|part| expected.equals(part))
            });
        }

        let pairs_in_order = scanned.placed_by.is_none()
            && self.given_parts().count() == scanned.given_parts().count();
        if pairs_in_order {
            let mut pairs = self.given_parts().zip(scanned.given_parts());
            return pairs.all(|(expected, part)| expected.equals(part));
        }

        self.whole_text(Part::spelling) == scanned.whole_text(Part::spelling)
    }

    /// Both values must have as many parts, and each part that the entry gives must be equal.
    fn accepts_by_place(&self, scanned: &Value<'_>, separator: char) -> bool {
        let whole;
        let texts: Vec<&str> = if scanned.placed_by.is_some() {
            scanned.parts.iter().map(|part| &*part.text).collect()
        } else {
            whole = scanned.whole_text(Part::spelling);
            whole.split(separator).collect()
        };

        self.parts.len() == texts.len()
            && self.parts.iter().zip(texts).all(|(expected, text)| {
                expected.text.is_empty() || canonical(&expected.text) == canonical(text)
            })
    }

    fn part_named(&self, name: &str) -> Option<&Part<'t>> {
        if name.is_empty() {
            return None;
        }
        self.parts.iter().find(|part| part.name.eq_ignore_ascii_case(name))
    }

    pub fn satisfies(&self, pattern: &Pattern) -> bool {
        let usual = self.whole_text(Part::spelling);
        if pattern.is_match(&usual) {
            return true;
        }
        let other = self.whole_text(Part::other_spelling);
        other != usual && pattern.is_match(&other)
    }

    /// The words under which the index files this value of an entry. Any device's value that it
    /// accepts has them all among its [`offered_words`](Self::offered_words).
    pub fn needed_words(&self, visit: &mut impl FnMut(&str)) {
        self.words_of_parts(self.separator(), visit);
    }

    /// The words that this value of a device has, for entries whose values have this separator.
    pub fn offered_words(&self, separator: char, visit: &mut impl FnMut(&str)) {
        self.words_of_parts(separator, visit);
        // An entry may be compared with the whole text, which can fall into other words than the
        // parts.
        if self.parts.len() > 1 || separator != SEPARATOR {
            visit_words(&self.whole_text(Part::spelling), separator, visit);
        }
    }

    fn words_of_parts(&self, separator: char, visit: &mut impl FnMut(&str)) {
        for part in self.given_parts() {
            visit_words(&canonical(&part.text), separator, visit);
        }
    }
}

impl Part<'_> {
    /// Without a type, only digits make a number: the revision `1.10` is not `1.1`.
    fn is_number(&self) -> bool {
        match self.typing {
            Typing::Number | Typing::Decimal => true,
            Typing::Text => false,
            Typing::Unknown => is_all_digits(&self.text),
        }
    }

    /// Whether this part is reason enough to compare it and the other as numbers.
    fn makes_numbers_of(&self, other: &Part<'_>) -> bool {
        self.is_number() && (self.typing != Typing::Unknown || is_all_digits(&other.text))
    }

    fn equals(&self, other: &Part<'_>) -> bool {
        if self.text == other.text {
            return true;
        }
        let are_numbers = self.makes_numbers_of(other) || other.makes_numbers_of(self);
        are_numbers && canonical(&self.text) == canonical(&other.text)
    }

    fn spelling(&self) -> Cow<'_, str> {
        if self.is_number() { canonical(&self.text) } else { Cow::from(&*self.text) }
    }

    /// A second spelling that patterns are tried on. A typed value does not know whether its
    /// document had `3` or `3.0`, so a pattern for either has to fit.
    fn other_spelling(&self) -> Cow<'_, str> {
        match (self.typing, self.spelling()) {
            (Typing::Decimal, whole) if !whole.contains('.') => whole + ".0",
            (Typing::Unknown, _) => Cow::from(&*self.text),
            // `Row::number` does not say whether its number may have a fraction.
            (Typing::Number, _) if self.text.contains('.') => Cow::from(&*self.text),
            (_, spelling) => spelling,
        }
    }
}

fn is_all_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The spelling that all equal numbers share. Other text stays as it is.
fn canonical(text: &str) -> Cow<'_, str> {
    // Most values are plainly no number or plainly canonical, and need no parsing.
    let may_be_number =
        text.starts_with(|first: char| matches!(first, '0'..='9' | '+' | '-' | '.'));
    let is_canonical = !text.starts_with('0') && is_all_digits(text);
    if !may_be_number || is_canonical {
        return text.into();
    }

    match text.parse::<Number>() {
        Ok(number) => number.as_str().to_owned().into(),
        Err(_) => text.into(),
    }
}

fn visit_words(text: &str, separator: char, visit: &mut impl FnMut(&str)) {
    // Nearly every value is one short word. Looking at each character is then quicker than `split`.
    if text.chars().all(|character| character != separator) {
        visit(&canonical(text));
        return;
    }
    for word in text.split(separator) {
        visit(&canonical(word));
    }
}
