//! What neutral XML cannot say of a device or an entry, as the text of one attribute. With it,
//! serde gives back the value that it was given.
//!
//! The first word is the kind, and the bus categories that an entry requires, joined by commas.
//! Each further word is about one id, in the order of neutral XML:
//! its index, its type, how much of it is written, and if it has parts their separator. Parts with
//! names add their types, and then their names unless `protocolSpecificName` has those.

use std::fmt::Write;

use super::id::{Id, Parts, SEPARATOR, Typing, Written};
use crate::Uuid;

pub(crate) const ATTRIBUTE: &str = "comparedAs";
/// Beside it, these hold the name, the vendor and the version of a device type.
pub(crate) const LABELS: [&str; 3] = ["typeName", "typeVendor", "typeVersion"];

const TYPINGS: [(Typing, char); 4] =
    [(Typing::Text, 't'), (Typing::Number, 'n'), (Typing::Decimal, 'd'), (Typing::Unknown, 'u')];
const EXTENTS: [(Written, char); 3] =
    [(Written::Whole, 'w'), (Written::ValueOnly, 'v'), (Written::Not, 'h')];

fn letter<T: PartialEq>(table: &[(T, char)], value: T) -> char {
    table.iter().find(|(known, _)| *known == value).map_or('?', |(_, letter)| *letter)
}

fn meaning<T: Copy>(table: &[(T, char)], letter: char) -> Option<T> {
    table.iter().find(|(_, known)| *known == letter).map(|(value, _)| *value)
}

/// `order` holds the indices of the ids as they are written. `None` if there is nothing to say.
pub(crate) fn describe(kind: usize, buses: &[Uuid], ids: &[Id], order: &[usize]) -> Option<String> {
    let is_evident = |id: &Id| {
        let mut neutral = Id { form: Default::default(), ..id.clone() };
        neutral.set_parts(id.evident_parts());
        neutral.form == id.form
    };
    if kind == 0 && buses.is_empty() && order.is_sorted() && ids.iter().all(is_evident) {
        return None;
    }
    let mut text = kind.to_string();
    buses.iter().for_each(|category| _ = write!(text, ",{category:X}"));
    for &index in order {
        let Id { form, protocol_specific_name, .. } = &ids[index];
        let (typing, written) = (letter(&TYPINGS, form.typing), letter(&EXTENTS, form.written));
        _ = write!(text, " {index}:{typing}{written}");
        let Some(parts) = &form.parts else { continue };
        _ = write!(text, ":{}", u32::from(parts.separator));
        if parts.has_names() {
            text.push(':');
            text.extend(parts.list.iter().map(|part| letter(&TYPINGS, part.typing)));
            let names: Vec<_> = parts.list.iter().filter_map(|part| part.name.as_deref()).collect();
            if Some(names.join("/")) != *protocol_specific_name {
                _ = write!(text, ":{}", names.join("/"));
            }
        }
    }
    Some(text)
}

/// The id as a word describes it, and its index.
fn restore(word: &str, mut id: Id) -> Option<(usize, Id)> {
    let mut fields = word.split(':');
    let (index, mut letters) = (fields.next()?.parse().ok()?, fields.next()?.chars());
    id.form.typing = meaning(&TYPINGS, letters.next()?)?;
    id.form.written = meaning(&EXTENTS, letters.next()?)?;
    let separator = fields.next().and_then(|code| char::from_u32(code.parse().ok()?));
    let parts = separator.map(|separator| match fields.next() {
        Some(letters) => {
            let names = fields.next().or(id.protocol_specific_name.as_deref()).unwrap_or_default();
            let typings = letters.chars().map(|own| meaning(&TYPINGS, own).unwrap_or_default());
            Parts::named(names.split(SEPARATOR).zip(typings))
        }
        None => {
            Parts::placed(separator, id.value.iter().flat_map(|own| own.split(separator)).count())
        }
    });
    id.set_parts(parts);
    Some((index, id))
}

/// Gives the ids their forms and their order. Returns the kind and the buses.
pub(crate) fn apply(text: &str, ids: &mut Vec<Id>) -> (usize, Vec<Uuid>) {
    let mut words = text.split(' ');
    let mut first = words.next().unwrap_or_default().split(',');
    // After ids were added or removed by hand, the words fit no more, and the ids stay neutral ones.
    let fits = words.clone().count() == ids.len();
    let restored = words.zip(ids.iter().cloned()).map(|(word, id)| restore(word, id));
    if let Some(mut placed) = restored.collect::<Option<Vec<_>>>().filter(|_| fits) {
        placed.sort_by_key(|(index, _)| *index);
        *ids = placed.into_iter().map(|(_, id)| id).collect();
    }
    let kind = first.next().and_then(|kind| kind.parse().ok()).unwrap_or(0);
    (kind, first.filter_map(|category| category.parse().ok()).collect())
}
