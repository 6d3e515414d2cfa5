//! Our own attribute `comparedAs`, which holds what neutral XML cannot say of a device or an entry.
//! With it, serde gives back the value that it was given.
//!
//! Its text is a list of words, such as `1 0:tw 2:uw:46 1:uw:47:tn:model/variant`.
//!
//! The first word is the number of the kind, followed by the bus categories that an entry requires,
//! joined by commas. Each further word describes one id, in the order in which the ids are written.
//! Its fields are joined by colons:
//!
//! 1. The index of the id in its device or entry.
//! 2. A letter for its type, and one for how much of it the stylesheet writes.
//! 3. If it has parts, the code of the character between them.
//! 4. If the parts have names, a letter for the type of each.
//! 5. Those names, unless `protocolSpecificName` already lists them.

use std::fmt::Write;

use super::form::{Form, Parts, SEPARATOR, Typing, Written};
use super::id::Id;
use crate::Uuid;

pub(crate) const ATTRIBUTE: &str = "comparedAs";

// Three more attributes of our own describe a device type of FDT 1.2.
pub(crate) const TYPE_NAME: &str = "typeName";
pub(crate) const TYPE_VENDOR: &str = "typeVendor";
pub(crate) const TYPE_VERSION: &str = "typeVersion";

const TYPING_LETTERS: [(Typing, char); 4] =
    [(Typing::Text, 't'), (Typing::Number, 'n'), (Typing::Decimal, 'd'), (Typing::Unknown, 'u')];
const WRITTEN_LETTERS: [(Written, char); 3] =
    [(Written::Whole, 'w'), (Written::ValueOnly, 'v'), (Written::Not, 'h')];

fn letter_for<T: PartialEq>(table: &[(T, char)], meaning: T) -> char {
    table.iter().find(|(listed, _)| *listed == meaning).map_or('?', |(_, letter)| *letter)
}

fn meaning_of<T: Copy>(table: &[(T, char)], letter: char) -> Option<T> {
    table.iter().find(|(_, listed)| *listed == letter).map(|(meaning, _)| *meaning)
}

/// The text of the attribute, or `None` if neutral XML says everything without it.
///
/// `order` holds the indices of the ids as they are written.
pub(crate) fn describe(kind: usize, buses: &[Uuid], ids: &[Id], order: &[usize]) -> Option<String> {
    if kind == 0 && buses.is_empty() && order.is_sorted() && ids.iter().all(has_evident_form) {
        return None;
    }

    let mut text = kind.to_string();
    for category in buses {
        _ = write!(text, ",{category:X}");
    }
    for &index in order {
        push_word(&mut text, index, &ids[index]);
    }
    Some(text)
}

/// Whether reading the id from neutral XML would give it the form that it has.
fn has_evident_form(id: &Id) -> bool {
    let mut neutral = Id { form: Form::default(), ..id.clone() };
    neutral.set_parts(id.evident_parts());
    neutral.form == id.form
}

fn push_word(text: &mut String, index: usize, id: &Id) {
    let typing = letter_for(&TYPING_LETTERS, id.form.typing);
    let written = letter_for(&WRITTEN_LETTERS, id.form.written);
    _ = write!(text, " {index}:{typing}{written}");

    let Some(parts) = &id.form.parts else { return };
    _ = write!(text, ":{}", u32::from(parts.separator));
    if !parts.has_names() {
        return;
    }

    text.push(':');
    text.extend(parts.list.iter().map(|part| letter_for(&TYPING_LETTERS, part.typing)));
    let names: Vec<_> = parts.list.iter().filter_map(|part| part.name.as_deref()).collect();
    let names = names.join("/");
    if id.protocol_specific_name.as_ref() != Some(&names) {
        _ = write!(text, ":{names}");
    }
}

/// What the first word says of the whole device or entry.
pub(crate) struct Heading {
    pub kind: usize,
    pub buses: Vec<Uuid>,
}

/// Gives ids that were read from neutral XML the forms and the order that the text describes.
pub(crate) fn apply(text: &str, ids: &mut Vec<Id>) -> Heading {
    let mut words = text.split(' ');
    let first_word = words.next().unwrap_or_default();
    if let Some(restored) = restore_all(words, ids) {
        *ids = restored;
    }

    let mut fields = first_word.split(',');
    let kind = fields.next().and_then(|kind| kind.parse().ok()).unwrap_or(0);
    let buses = fields.filter_map(|category| category.parse().ok()).collect();
    Heading { kind, buses }
}

/// `None` if the words do not fit the ids, as after ids were added or removed by hand.
fn restore_all<'w>(mut words: impl Iterator<Item = &'w str>, ids: &[Id]) -> Option<Vec<Id>> {
    let mut indexed = Vec::with_capacity(ids.len());
    for id in ids {
        indexed.push(restore(words.next()?, id.clone())?);
    }
    if words.next().is_some() {
        return None;
    }

    indexed.sort_by_key(|(index, _)| *index);
    Some(indexed.into_iter().map(|(_, id)| id).collect())
}

/// The index that a word states, and the id with the form that the word describes.
fn restore(word: &str, mut id: Id) -> Option<(usize, Id)> {
    let mut fields = word.split(':');
    let index = fields.next()?.parse().ok()?;

    let mut letters = fields.next()?.chars();
    id.form.typing = meaning_of(&TYPING_LETTERS, letters.next()?)?;
    id.form.written = meaning_of(&WRITTEN_LETTERS, letters.next()?)?;

    let parts = described_parts(fields, &id);
    id.set_parts(parts);
    Some((index, id))
}

/// The parts that a word describes from its third field on, still without their texts.
fn described_parts<'w>(mut fields: impl Iterator<Item = &'w str>, id: &'w Id) -> Option<Parts> {
    let separator = char::from_u32(fields.next()?.parse().ok()?)?;
    let Some(letters) = fields.next() else {
        return Some(Parts::placed(separator, id.count_pieces(separator)));
    };

    let names = fields.next().or(id.protocol_specific_name.as_deref()).unwrap_or_default();
    let typings =
        letters.chars().map(|letter| meaning_of(&TYPING_LETTERS, letter).unwrap_or_default());
    Some(Parts::named(names.split(SEPARATOR).zip(typings)))
}
