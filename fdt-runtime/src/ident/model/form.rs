//! What we know of a value beyond its text: its type, its parts, and whether it is written.

use std::sync::Arc;

/// Joins the attributes of one element in neutral XML, and their names.
pub(crate) const SEPARATOR: char = '/';

/// What neutral XML does not say of a value.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Form {
    pub typing: Typing,
    pub written: Written,
    /// `None` for a value that comes from a single attribute.
    pub parts: Option<Box<Parts>>,
}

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

/// How much of an id the annex's stylesheet passes on to neutral XML.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Written {
    #[default]
    Whole,
    /// The patterns are left out, and a missing value is written as an empty one.
    ValueOnly,
    Not,
}

/// One attribute of a value that has several. Its text is empty if the document leaves it out.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Part {
    /// A part without a name is known by its place.
    pub name: Option<Arc<str>>,
    pub typing: Typing,
    pub text: String,
}

impl Part {
    fn new(name: Option<&str>, typing: Typing) -> Self {
        Self { name: name.map(Into::into), typing, text: String::new() }
    }
}

/// The parts of one value. Either all of them have names, or none has.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Parts {
    pub separator: char,
    pub list: Vec<Part>,
}

impl Parts {
    /// Empty parts that are known by their places.
    pub fn placed(separator: char, count: usize) -> Self {
        Self { separator, list: vec![Part::new(None, Typing::Unknown); count] }
    }

    /// Empty parts with these names and types.
    pub fn named<'n>(parts: impl Iterator<Item = (&'n str, Typing)>) -> Self {
        let list = parts.map(|(name, typing)| Part::new(Some(name), typing)).collect();
        Self { separator: SEPARATOR, list }
    }

    pub fn has_names(&self) -> bool {
        self.list.first().is_some_and(|part| part.name.is_some())
    }

    /// Appends the value as neutral XML has it.
    ///
    /// Only parts with names are escaped. The others are joined as the stylesheets do it, and those
    /// escape nothing.
    pub fn join(&self, out: &mut String) {
        for (index, Part { name, text, .. }) in self.list.iter().enumerate() {
            if index > 0 {
                out.push(self.separator);
            }
            if name.is_some() && text.contains([SEPARATOR, '%']) {
                out.push_str(&text.replace('%', "%25").replace(SEPARATOR, "%2F"));
            } else {
                out.push_str(text);
            }
        }
    }

    /// The reverse of [`join`](Self::join): these parts with the texts of a joined value. `None` if
    /// the value has more or fewer parts.
    pub fn split(&self, joined: &str) -> Option<Self> {
        let mut texts = joined.split(self.separator);
        let mut parts = self.clone();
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
