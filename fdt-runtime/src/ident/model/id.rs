//! One value of a device, or one constraint of an entry.

use std::borrow::Cow;

use fdt_xdr::text::is_ncname;

use super::form::{Form, Parts, SEPARATOR, Typing};
use super::key::Key;
use super::names::{
    INTERBUS_TYPE, INTERBUS_TYPE_PARTS, PROFINET_ADDRESS, PROFINET_ADDRESS_PARTS,
    PROFINET_ADDRESS_SEPARATOR,
};
use crate::base::ident::RegExpr;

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

    /// An id of a known type, with the protocol's name for it and still without a value.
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

        // There is a gap if a part that is given follows one that is left out.
        let has_gap = !parts.list.is_sorted_by_key(|part| part.text.is_empty());
        let given = parts.list.iter().filter(|part| !part.text.is_empty());
        let texts = given.map(|part| match &part.name {
            Some(name) if has_gap => format!("{name}={}", part.text),
            _ => part.text.clone(),
        });
        Some(texts.collect::<Vec<_>>().join("/").into())
    }

    /// The parts of the value, if it has several.
    ///
    /// `value` is a public field. If a program has changed it, the stored parts are out of date,
    /// and the new value is split instead.
    pub(crate) fn parts(&self) -> Option<Cow<'_, Parts>> {
        let parts = self.form.parts.as_deref()?;
        let value = self.value.as_deref()?;

        let mut joined = String::new();
        parts.join(&mut joined);
        if joined == value {
            Some(Cow::Borrowed(parts))
        } else {
            parts.split(value).map(Cow::Owned)
        }
    }

    /// Sets which parts the value has. If the value splits into them, they get their texts from it.
    pub(crate) fn set_parts(&mut self, parts: Option<Parts>) {
        let Some(parts) = parts else {
            self.form.parts = None;
            return;
        };
        let filled = self.value.as_ref().and_then(|value| parts.split(value));
        self.form.parts = Some(Box::new(filled.unwrap_or(parts)));
    }

    /// The parts that a reader of neutral XML can tell the value has. Only the protocol's name for
    /// the value gives them away.
    pub(crate) fn evident_parts(&self) -> Option<Parts> {
        let name = self.protocol_specific_name.as_deref()?;
        if name == INTERBUS_TYPE {
            return Some(Parts::placed(SEPARATOR, INTERBUS_TYPE_PARTS.len()));
        }
        // Other protocols use the same name for a plain address.
        if name == PROFINET_ADDRESS
            && self.count_pieces(PROFINET_ADDRESS_SEPARATOR) == PROFINET_ADDRESS_PARTS.len()
        {
            return Some(Parts::placed(PROFINET_ADDRESS_SEPARATOR, PROFINET_ADDRESS_PARTS.len()));
        }

        let lists_attributes = name.contains(SEPARATOR) && name.split(SEPARATOR).all(is_ncname);
        if !lists_attributes {
            return None;
        }
        Some(Parts::named(name.split(SEPARATOR).map(|attribute| (attribute, Typing::Unknown))))
    }

    /// Into how many pieces a separator cuts the value.
    pub(super) fn count_pieces(&self, separator: char) -> usize {
        self.value.as_ref().map_or(0, |value| value.split(separator).count())
    }
}
