//! What depends on which types contain which: boxes, and whether `Eq` can be derived.

use std::collections::{HashMap, HashSet};

use super::{Field, Module, Type};

/// A module, and a struct, choice or group of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Item {
    Struct(usize, usize),
    Choice(usize, usize),
    Group(usize, usize),
}

fn items(
    modules: &mut [Module],
) -> impl Iterator<Item = (Item, usize, &mut Vec<Field>, &mut bool)> {
    modules.iter_mut().enumerate().flat_map(|(m, module)| {
        let structs = module
            .structs
            .iter_mut()
            .enumerate()
            .map(move |(i, s)| (Item::Struct(m, i), m, &mut s.fields, &mut s.is_eq));
        let choices = module
            .choices
            .iter_mut()
            .enumerate()
            .map(move |(i, c)| (Item::Choice(m, i), m, &mut c.variants, &mut c.is_eq));
        let groups = module
            .groups
            .iter_mut()
            .enumerate()
            .map(move |(i, g)| (Item::Group(m, i), m, &mut g.fields, &mut g.is_eq));
        structs.chain(choices).chain(groups)
    })
}

fn target(field: &Field, module: usize) -> Option<Item> {
    match field.of {
        Type::Element { module, index, .. } => Some(Item::Struct(module, index)),
        Type::Choice(index) => Some(Item::Choice(module, index)),
        Type::Group(index) => Some(Item::Group(module, index)),
        Type::Value(_) | Type::Enumeration { .. } => None,
    }
}

/// For each item, those that hold it in a field that passes the test.
fn holders(modules: &mut [Module], counts: impl Fn(&Field) -> bool) -> HashMap<Item, Vec<Item>> {
    let mut holders: HashMap<_, Vec<_>> = HashMap::new();
    for (item, module, fields, _) in items(modules) {
        for held in
            fields.iter().filter(|field| counts(field)).filter_map(|field| target(field, module))
        {
            holders.entry(held).or_default().push(item);
        }
    }
    holders
}

/// These items, and all that hold one of them at any depth.
fn with_holders(mut pending: Vec<Item>, holders: &HashMap<Item, Vec<Item>>) -> HashSet<Item> {
    let mut found = HashSet::new();
    while let Some(item) = pending.pop() {
        if found.insert(item) {
            pending.extend(holders.get(&item).into_iter().flatten());
        }
    }
    found
}

/// Boxes each element that contains its own holder other than through a `Vec`.
pub(super) fn box_cycles(modules: &mut [Module]) {
    let holders = holders(modules, |field| !field.count.is_list());
    for (item, _, fields, _) in items(modules) {
        let outer = with_holders(vec![item], &holders);
        for field in fields.iter_mut().filter(|field| !field.count.is_list()) {
            if let Type::Element { module, index, boxed } = &mut field.of {
                *boxed = outer.contains(&Item::Struct(*module, *index));
            }
        }
    }
}

pub(super) fn find_floats(modules: &mut [Module]) {
    let is_float = |field: &Field| matches!(field.of, Type::Value(kind) if kind.is_float());
    let direct = items(modules)
        .filter(|(_, _, fields, _)| fields.iter().any(is_float))
        .map(|(item, ..)| item)
        .collect();
    let with_floats = with_holders(direct, &holders(modules, |_| true));
    for (item, _, _, is_eq) in items(modules) {
        *is_eq = !with_floats.contains(&item);
    }
}
