//! Whether the JSON that was written of an element still reads as the same.

use fdt_xdr::datatype::Kind;
use fdt_xdr::keys::Member;
use fdt_xdr::model::{Child, Element, Term};

use super::element::{identity, path};
use super::side::{Side, Symbol};

pub(super) const OTHER_TYPE: &str = "stored JSON has it as another type";

/// Whether a value of one kind can be read from the JSON of another.
pub(super) fn reads(new: Kind, old: Kind) -> bool {
    (new == Kind::Boolean) == (old == Kind::Boolean) && (new.is_numeric() || !old.is_numeric())
}

fn symbol<'s>(side: &'s Side, child: &'s Child) -> Symbol<'s> {
    (side.identity(child.schema), &child.name)
}

/// Each loss with its path.
pub(super) fn losses(sides: [&Side; 2], old: &Element, new: &Element) -> Vec<(String, String)> {
    let (before, after, mut losses) = (old.keys(), new.keys(), Vec::new());
    let gone = |key: &str| format!("the JSON key `{key}` is gone");
    for (attribute, key) in old.attributes.iter().zip(&before.attributes) {
        let loss = match after.members.get(key) {
            Some(&Member::Attribute(index))
                if identity(sides[0], attribute) == identity(sides[1], &new.attributes[index]) =>
            {
                (!reads(new.attributes[index].datatype().kind, attribute.datatype().kind))
                    .then(|| OTHER_TYPE.into())
            }
            _ => Some(gone(key)),
        };
        losses.extend(loss.map(|loss| (path(old, attribute), loss)));
    }

    let mut lose = |loss: String| losses.push((old.name.clone(), loss));
    if old
        .datatype()
        .is_some_and(|text| new.datatype().is_none_or(|now| !reads(now.kind, text.kind)))
    {
        lose(OTHER_TYPE.into());
    }
    let mut places = Vec::new();
    for (child, key) in old.children.iter().zip(&before.children) {
        match after.members.get(key) {
            Some(&Member::Child(index))
                if symbol(sides[0], child) == symbol(sides[1], &new.children[index]) =>
            {
                places.push(index);
                if child.is_listed() != new.children[index].is_listed() {
                    lose(format!("the JSON key `{key}` changes between one value and an array"));
                }
            }
            _ => lose(gone(key)),
        }
    }
    // Keys have no order, so they are read in that of the model.
    let is_one_of = matches!(&old.particle.term, Term::Choice(all) if all.iter().all(|one| one.members().is_empty()));
    let holds_one = is_one_of && !old.open && !old.reconstructed;
    if !places.is_sorted() && !holds_one {
        lose("the children in stored JSON would be read in another order".into());
    }
    // An item of `$children` without `$namespace` is the first child of its name.
    let mut first = std::collections::HashMap::new();
    new.children
        .iter()
        .rev()
        .for_each(|child| _ = first.insert(&child.name, symbol(sides[1], child)));
    let mut namesakes = std::collections::HashMap::<_, usize>::new();
    old.children.iter().for_each(|child| *namesakes.entry(&child.name).or_default() += 1);
    for child in old.children.iter().filter(|child| namesakes[&child.name] == 1) {
        if first
            .get(&child.name)
            .map_or(child.schema != old.schema, |&now| now != symbol(sides[0], child))
        {
            lose(format!("`{}` in stored JSON would name another element", child.name));
        }
    }
    losses
}
