//! Which types contain which.

use std::collections::HashMap;

use super::{Field, Module, Type};

/// A module, and a struct, choice or group of it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Item {
    Struct(usize, usize),
    Choice(usize, usize),
    Group(usize, usize),
}

impl Item {
    pub fn all(modules: &[Module]) -> Vec<Self> {
        let of_module = |(m, module): (usize, &Module)| {
            let structs = (0..module.structs.len()).map(move |index| Self::Struct(m, index));
            let choices = (0..module.choices.len()).map(move |index| Self::Choice(m, index));
            structs
                .chain(choices)
                .chain((0..module.groups.len()).map(move |index| Self::Group(m, index)))
        };
        modules.iter().enumerate().flat_map(of_module).collect()
    }

    pub fn module(self) -> usize {
        let (Self::Struct(module, _) | Self::Choice(module, _) | Self::Group(module, _)) = self;
        module
    }

    pub fn name(self, modules: &[Module]) -> &str {
        match self {
            Self::Struct(module, index) => &modules[module].structs[index].name,
            Self::Choice(module, index) => &modules[module].choices[index].name,
            Self::Group(module, index) => &modules[module].groups[index].name,
        }
    }

    pub fn fields(self, modules: &[Module]) -> &[Field] {
        match self {
            Self::Struct(module, index) => &modules[module].structs[index].fields,
            Self::Choice(module, index) => &modules[module].choices[index].variants,
            Self::Group(module, index) => &modules[module].groups[index].fields,
        }
    }

    pub fn fields_mut(self, modules: &mut [Module]) -> &mut [Field] {
        match self {
            Self::Struct(module, index) => &mut modules[module].structs[index].fields,
            Self::Choice(module, index) => &mut modules[module].choices[index].variants,
            Self::Group(module, index) => &mut modules[module].groups[index].fields,
        }
    }

    /// What one of its fields holds.
    pub fn target(self, field: &Field) -> Option<Self> {
        match field.of {
            Type::Element { module, index, .. } => Some(Self::Struct(module, index)),
            Type::Choice(index) => Some(Self::Choice(self.module(), index)),
            Type::Group(index) => Some(Self::Group(self.module(), index)),
            Type::Value(_) | Type::Enumeration { .. } => None,
        }
    }
}

/// The sets of items that contain each other through fields that pass the test, each after all that
/// it contains. This is Tarjan's algorithm, without recursion because chains can be long.
pub(super) fn components(modules: &[Module], counts: impl Fn(&Field) -> bool) -> Vec<Vec<Item>> {
    const DONE: usize = usize::MAX;
    let (mut components, mut open, mut numbers) =
        (Vec::new(), Vec::new(), HashMap::<Item, usize>::new());
    for root in Item::all(modules) {
        // Each item on the way down, its fields that are left, and the earliest open item it reaches.
        let mut path: Vec<(Item, std::slice::Iter<'_, Field>, usize)> = Vec::new();
        let mut next = Some(root);
        loop {
            if let Some(item) = next.take() {
                match (numbers.get(&item), path.last_mut()) {
                    (Some(&number), Some((.., earliest))) => *earliest = number.min(*earliest),
                    (Some(_), None) => {}
                    (None, _) => {
                        numbers.insert(item, open.len());
                        path.push((item, item.fields(modules).iter(), open.len()));
                        open.push(item);
                    }
                }
            }
            let Some((item, fields, earliest)) = path.last_mut() else { break };
            next = fields.filter(|field| counts(field)).find_map(|field| item.target(field));
            if next.is_none() {
                let (own, earliest) = (numbers[item], *earliest);
                path.pop();
                if earliest == own {
                    let component = open.split_off(own);
                    numbers.extend(component.iter().map(|&item| (item, DONE)));
                    components.push(component);
                } else if let Some((.., outer)) = path.last_mut() {
                    *outer = earliest.min(*outer);
                }
            }
        }
    }
    components
}

/// Takes `Eq` from the items that hold a float at any depth.
pub(super) fn find_floats(modules: &mut [Module]) {
    let mut with_floats = std::collections::HashSet::new();
    for component in components(modules, |_| true) {
        let has_float = component.iter().any(|&item| {
            item.fields(modules).iter().any(|field| {
                matches!(field.of, Type::Value(kind) if kind.is_float())
                    || item.target(field).is_some_and(|held| with_floats.contains(&held))
            })
        });
        with_floats.extend(component.into_iter().filter(|_| has_float));
    }
    for item in with_floats {
        match item {
            Item::Struct(module, index) => modules[module].structs[index].is_eq = false,
            Item::Choice(module, index) => modules[module].choices[index].is_eq = false,
            Item::Group(module, index) => modules[module].groups[index].is_eq = false,
        }
    }
}
