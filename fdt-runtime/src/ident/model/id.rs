//! One value of a device, or one constraint of an entry.

use std::borrow::Cow;
use std::sync::Arc;

use fdt_xdr::text::is_ncname;

use super::key::Key;
use crate::base::ident::RegExpr;

/// Joins the attributes of one element in neutral XML, and their names.
pub(crate) const SEPARATOR: char = '/';
/// The INTERBUS stylesheet's name for the type of a device without PCP.
pub(crate) const INTERBUS_TYPE: &str = "Ident-Code/PDLength/PALength";

/// What is known of a value's type, which decides what spellings are equal.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Typing {
    Text,
    Number,
    /// A number that may have a fraction.
    Decimal,
    #[default]
    Unknown,
}

/// How much of an [`Id`] the stylesheet passes on.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Written {
    #[default]
    Whole,
    ValueOnly,
    Not,
}

/// One attribute of a value that has several. Its text is empty if the document leaves it out.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Part {
    /// Without one, a part is known by its place.
    pub name: Option<Arc<str>>,
    pub typing: Typing,
    pub text: String,
}

impl Part {
    pub fn new(name: Option<&str>, typing: Typing) -> Self {
        Self { name: name.map(Into::into), typing, text: String::new() }
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Parts {
    pub separator: char,
    pub list: Vec<Part>,
}

impl Parts {
    /// Parts that are known by their places.
    pub fn placed(separator: char, count: usize) -> Self {
        Self { separator, list: vec![Part::new(None, Typing::Unknown); count] }
    }

    pub fn named<'n>(parts: impl Iterator<Item = (&'n str, Typing)>) -> Self {
        let list = parts.map(|(name, typing)| Part::new(Some(name), typing)).collect();
        Self { separator: SEPARATOR, list }
    }

    pub fn has_names(&self) -> bool {
        self.list.first().is_some_and(|part| part.name.is_some())
    }

    /// Appends the value as neutral XML has it. The stylesheets escape nothing.
    pub fn join(&self, out: &mut String) {
        for (index, Part { name, text, .. }) in self.list.iter().enumerate() {
            out.extend((index > 0).then_some(self.separator));
            if name.is_some() && text.contains([SEPARATOR, '%']) {
                out.push_str(&text.replace('%', "%25").replace(SEPARATOR, "%2F"));
            } else {
                out.push_str(text);
            }
        }
    }

    /// The parts of a value that came joined. `None` if it has more or fewer.
    pub fn split(&self, value: &str) -> Option<Self> {
        let (mut texts, mut parts) = (value.split(self.separator), self.clone());
        for part in &mut parts.list {
            let text = texts.next()?;
            part.text = match part.name {
                Some(_) => text.replace("%2F", "/").replace("%25", "%"),
                None => text.into(),
            };
        }
        texts.next().is_none().then_some(parts)
    }
}

/// What neutral XML does not say of a value.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Form {
    pub typing: Typing,
    pub written: Written,
    pub parts: Option<Box<Parts>>,
}

/// One value of a device, or one constraint of an entry.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Id {
    /// What it is about.
    pub key: Key,
    /// What the protocol calls it.
    pub protocol_specific_name: Option<String>,
    /// The value, as the document spells it.
    pub value: Option<String>,
    /// In an entry, the patterns that accept and reject values.
    pub patterns: Vec<RegExpr>,
    pub(crate) form: Form,
}

impl Id {
    /// An id without a value or patterns.
    pub fn new(key: Key) -> Self {
        Self {
            key,
            protocol_specific_name: None,
            value: None,
            patterns: Vec::new(),
            form: Form::default(),
        }
    }

    /// A value with the protocol's name for it.
    pub(crate) fn typed(key: Key, name: &str, typing: Typing) -> Self {
        let form = Form { typing, ..Form::default() };
        Self { protocol_specific_name: Some(name.into()), form, ..Self::new(key) }
    }

    /// Sets the value.
    #[must_use]
    pub fn with_value(self, value: impl Into<String>) -> Self {
        Self { value: Some(value.into()), ..self }
    }

    /// Adds a pattern.
    #[must_use]
    pub fn with_pattern(mut self, pattern: RegExpr) -> Self {
        self.patterns.push(pattern);
        self
    }

    /// The value for a person to read. Of a value with several parts, it has only those that the
    /// document gives, and names them if their place does not tell which they are.
    pub fn text(&self) -> Option<Cow<'_, str>> {
        let Some(parts) = self.parts().filter(|parts| parts.has_names()) else {
            return self.value.as_deref().map(Cow::from);
        };
        let has_gap = !parts.list.is_sorted_by_key(|part| part.text.is_empty());
        let given = parts.list.iter().filter(|part| !part.text.is_empty());
        let texts = given.map(|Part { name, text, .. }| match name.as_ref().filter(|_| has_gap) {
            Some(name) => format!("{name}={text}"),
            None => text.clone(),
        });
        Some(texts.collect::<Vec<_>>().join("/").into())
    }

    /// The parts, if it has several. They follow `value` where a program has replaced that.
    pub(crate) fn parts(&self) -> Option<Cow<'_, Parts>> {
        let (parts, value) = (self.form.parts.as_deref()?, self.value.as_deref()?);
        let mut joined = String::new();
        parts.join(&mut joined);
        if joined == value {
            Some(Cow::Borrowed(parts))
        } else {
            parts.split(value).map(Cow::Owned)
        }
    }

    /// Gives a value that came joined these parts.
    pub(crate) fn set_parts(&mut self, parts: Option<Parts>) {
        let filled =
            |own: Parts| self.value.as_ref().and_then(|text| own.split(text)).unwrap_or(own);
        self.form.parts = parts.map(filled).map(Box::new);
    }

    /// Neutral XML shows that a value has parts only by its protocol's name for it.
    pub(crate) fn evident_parts(&self) -> Option<Parts> {
        let count = |separator| self.value.as_ref().map_or(0, |own| own.split(separator).count());
        match self.protocol_specific_name.as_deref()? {
            INTERBUS_TYPE => Some(Parts::placed(SEPARATOR, 3)),
            // That of a PROFINET station.
            "Address" if count(';') == 5 => Some(Parts::placed(';', 5)),
            name if name.contains(SEPARATOR) && name.split(SEPARATOR).all(is_ncname) => {
                Some(Parts::named(name.split(SEPARATOR).map(|name| (name, Typing::Unknown))))
            }
            _ => None,
        }
    }
}
