//! When two values are equal, and what patterns see of one.

use std::borrow::Cow;

use super::pattern::Pattern;
use crate::Number;
use crate::ident::model::{Id, SEPARATOR, Typing};

/// The spelling that all equal numbers share. Other text stays as it is.
fn canonical(text: &str) -> Cow<'_, str> {
    let is_number_like = text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    let is_canonical = !text.starts_with('0') && text.bytes().all(|byte| byte.is_ascii_digit());
    let number = (is_number_like && !is_canonical).then(|| text.parse::<Number>().ok()).flatten();
    number.map_or(text.into(), |number| number.as_str().to_owned().into())
}

#[derive(Debug, Clone)]
struct Part<'t> {
    name: Cow<'t, str>,
    text: Cow<'t, str>,
    typing: Typing,
}

impl Part<'_> {
    /// Without a type, only digits make a number: the revision `1.10` is not `1.1`.
    fn is_number(&self) -> bool {
        match self.typing {
            Typing::Number | Typing::Decimal => true,
            Typing::Text => false,
            Typing::Unknown => self.text.bytes().all(|byte| byte.is_ascii_digit()),
        }
    }

    fn equals(&self, other: &Part<'_>) -> bool {
        let is_digits = |part: &Part<'_>| part.text.bytes().all(|byte| byte.is_ascii_digit());
        let compares_numbers = |own: &Part<'_>, other: &Part<'_>| {
            own.is_number() && (own.typing != Typing::Unknown || is_digits(other))
        };
        self.text == other.text
            || ((compares_numbers(self, other) || compares_numbers(other, self))
                && canonical(&self.text) == canonical(&other.text))
    }

    fn spelling(&self) -> Cow<'_, str> {
        if self.is_number() { canonical(&self.text) } else { Cow::from(&*self.text) }
    }

    /// Patterns see this one too. A typed value does not know whether its document had `3` or `3.0`,
    /// so neither may decide a match.
    fn other_spelling(&self) -> Cow<'_, str> {
        match (self.typing, self.spelling()) {
            (Typing::Decimal, whole) if !whole.contains('.') => whole + ".0",
            (Typing::Unknown, _) => Cow::from(&*self.text),
            // A mapping's own row does not say which kind of number it has.
            (Typing::Number, _) if self.text.contains('.') => Cow::from(&*self.text),
            (_, spelling) => spelling,
        }
    }
}

#[derive(Debug, Clone)]
pub(super) struct Value<'t> {
    /// As a person reads it.
    pub text: Cow<'t, str>,
    /// All that its schema declares. Those that the document leaves out are empty.
    parts: Vec<Part<'t>>,
    /// What stands between the parts, if they are known by their places and not by names.
    pub placed_by: Option<char>,
}

impl<'t> Value<'t> {
    pub fn plain(text: Cow<'t, str>, typing: Typing) -> Self {
        Self {
            parts: vec![Part { name: "".into(), text: text.clone(), typing }],
            text,
            placed_by: None,
        }
    }

    pub fn of(id: &'t Id) -> Option<Self> {
        let Some(all) = id.parts() else {
            let mut value = Self::plain(id.value.as_deref()?.into(), id.form.typing);
            value.parts[0].name = id.protocol_specific_name.as_deref().unwrap_or_default().into();
            return Some(value);
        };
        let parts = all.list.iter().map(|part| Part {
            name: part.name.as_deref().unwrap_or_default().to_owned().into(),
            text: part.text.clone().into(),
            typing: if part.name.is_some() { part.typing } else { Typing::Number },
        });
        let placed_by = (!all.has_names()).then_some(all.separator);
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

    fn given(&self) -> impl Iterator<Item = &Part<'t>> {
        self.parts.iter().filter(|part| !part.text.is_empty())
    }

    pub fn is_empty(&self) -> bool {
        self.given().next().is_none()
    }

    fn joined<'v>(&'v self, spell: fn(&'v Part<'t>) -> Cow<'v, str>) -> Cow<'v, str> {
        let shown =
            self.parts.iter().filter(|own| self.placed_by.is_some() || !own.text.is_empty());
        let separator = self.placed_by.unwrap_or(SEPARATOR);
        let join = |all, part| Cow::from(format!("{all}{separator}{part}"));
        shown.map(spell).reduce(join).unwrap_or_default()
    }

    /// Whether a device's value has what this value of an entry states.
    pub fn accepts(&self, found: &Value<'_>) -> bool {
        if let Some(separator) = self.placed_by {
            let whole = found.joined(Part::spelling);
            let theirs: Vec<_> = match found.placed_by {
                Some(_) => found.parts.iter().map(|part| &*part.text).collect(),
                None => whole.split(separator).collect(),
            };
            let takes = |(own, text): (&Part<'_>, &&str)| {
                own.text.is_empty() || canonical(&own.text) == canonical(text)
            };
            return self.parts.len() == theirs.len() && self.parts.iter().zip(&theirs).all(takes);
        }
        let namesake = |own: &Part<'_>| {
            let is_it = |other: &&Part<'_>| other.name.eq_ignore_ascii_case(&own.name);
            found.parts.iter().find(is_it).filter(|_| !own.name.is_empty())
        };
        if self.parts.iter().any(|own| namesake(own).is_some()) {
            self.given().all(|own| namesake(own).is_some_and(|other| own.equals(other)))
        } else if found.placed_by.is_none() && self.given().count() == found.given().count() {
            self.given().zip(found.given()).all(|(own, other)| own.equals(other))
        } else {
            self.joined(Part::spelling) == found.joined(Part::spelling)
        }
    }

    pub fn satisfies(&self, pattern: &Pattern) -> bool {
        let [first, second] = [self.joined(Part::spelling), self.joined(Part::other_spelling)];
        pattern.is_match(&first) || (second != first && pattern.is_match(&second))
    }

    /// Words that [`offered_words`](Self::offered_words) gives of any value that this one accepts.
    pub fn needed_words(&self, visit: &mut impl FnMut(&str)) {
        let separator = self.placed_by.unwrap_or(SEPARATOR);
        self.given().for_each(|part| words(&canonical(&part.text), separator, visit));
    }

    /// For entries with this separator.
    pub fn offered_words(&self, separator: char, visit: &mut impl FnMut(&str)) {
        self.given().for_each(|part| words(&canonical(&part.text), separator, visit));
        if self.parts.len() > 1 || separator != SEPARATOR {
            words(&self.joined(Part::spelling), separator, visit);
        }
    }
}

fn words(text: &str, separator: char, visit: &mut impl FnMut(&str)) {
    // Nearly every value is one short word, for which a search costs more than a look.
    if text.chars().all(|c| c != separator) {
        return visit(&canonical(text));
    }
    text.split(separator).for_each(|word| visit(&canonical(word)));
}
