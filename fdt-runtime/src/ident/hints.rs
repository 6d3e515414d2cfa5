//! What neutral XML cannot say of a device or an entry, as the text of one attribute. With it,
//! serde gives back the value that it was given.
//!
//! The first word is the kind, and the bus categories that an entry requires, joined by commas.
//! Each further word is about one id, in the order of neutral XML:
//! its index, its type, how much of it is written, and if it has parts their separator and types.

use std::fmt::Write;

use super::model::{Device, Entry, Form, Id, Typing, Written};
use crate::Uuid;

pub(super) const ATTRIBUTE: &str = "comparedAs";

const TYPINGS: [(Typing, char); 3] =
    [(Typing::Text, 't'), (Typing::Number, 'n'), (Typing::Unknown, 'u')];
const EXTENTS: [(Written, char); 3] =
    [(Written::Whole, 'w'), (Written::ValueOnly, 'v'), (Written::Not, 'h')];

fn letter<T: PartialEq>(table: &[(T, char)], value: T) -> char {
    table.iter().find(|(known, _)| *known == value).map_or('?', |(_, letter)| *letter)
}

fn meaning<T: Copy>(table: &[(T, char)], letter: char) -> Option<T> {
    table.iter().find(|(_, known)| *known == letter).map(|(value, _)| *value)
}

/// `order` holds the indices of the ids as they are written. `None` if there is nothing to say.
pub(super) fn describe(
    kind: usize,
    requires: &[Uuid],
    ids: &[Id],
    order: &[usize],
) -> Option<String> {
    let is_evident =
        |id: &Id| id.form == super::convention::neutral_form(id.protocol_specific_name.as_deref());
    if kind == 0 && requires.is_empty() && order.is_sorted() && ids.iter().all(is_evident) {
        return None;
    }
    let mut hint = kind.to_string();
    requires.iter().for_each(|category| _ = write!(hint, ",{category:X}"));
    for &index in order {
        let Form { typing, separator, parts, written } = &ids[index].form;
        _ = write!(hint, " {index}:{}{}", letter(&TYPINGS, *typing), letter(&EXTENTS, *written));
        separator.iter().for_each(|&separator| _ = write!(hint, ":{}", u32::from(separator)));
        if let Some(parts) = parts {
            hint.extend([':'].into_iter().chain(parts.iter().map(|&part| letter(&TYPINGS, part))));
        }
    }
    Some(hint)
}

fn parse(word: &str) -> Option<(usize, Form)> {
    let mut fields = word.split(':');
    let (index, mut letters) = (fields.next()?.parse().ok()?, fields.next()?.chars());
    let (typing, written) =
        (meaning(&TYPINGS, letters.next()?)?, meaning(&EXTENTS, letters.next()?)?);
    let separator = fields.next().and_then(|code| char::from_u32(code.parse().ok()?));
    let parts =
        fields.next().and_then(|parts| parts.chars().map(|part| meaning(&TYPINGS, part)).collect());
    Some((index, Form { typing, separator, parts, written }))
}

/// After ids were added or removed by hand, the hint fits no more, and they count as neutral ones.
fn apply(hint: &str, kind: &mut usize, ids: &mut Vec<Id>) -> Option<()> {
    let mut words = hint.split(' ');
    *kind = words.next()?.split(',').next()?.parse().ok()?;
    let forms =
        words.map(parse).collect::<Option<Vec<_>>>().filter(|forms| forms.len() == ids.len())?;
    let mut placed: Vec<_> = forms
        .into_iter()
        .zip(ids.drain(..))
        .map(|((index, form), id)| (index, Id { form, ..id }))
        .collect();
    placed.sort_by_key(|(index, _)| *index);
    ids.extend(placed.into_iter().map(|(_, id)| id));
    Some(())
}

pub(super) fn apply_to_device(hint: &str, device: &mut Device) {
    apply(hint, &mut device.kind, &mut device.ids);
}

pub(super) fn apply_to_entry(hint: &str, entry: &mut Entry) {
    let first = hint.split(' ').next().unwrap_or_default();
    entry.requires = first.split(',').filter_map(|category| category.parse().ok()).collect();
    apply(hint, &mut entry.kind, &mut entry.ids);
}
