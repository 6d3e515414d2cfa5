//! Which types contain which.

use std::collections::{HashMap, HashSet};

use super::items::{Field, Module, Type};

/// A type that can contain others, by the index of its module and its index there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Compound {
    Struct { module: usize, index: usize },
    Choice { module: usize, index: usize },
    Group { module: usize, index: usize },
}

impl Compound {
    pub fn all(modules: &[Module]) -> Vec<Self> {
        let mut all = Vec::new();
        for (module, Module { structs, choices, groups, .. }) in modules.iter().enumerate() {
            all.extend((0..structs.len()).map(|index| Self::Struct { module, index }));
            all.extend((0..choices.len()).map(|index| Self::Choice { module, index }));
            all.extend((0..groups.len()).map(|index| Self::Group { module, index }));
        }
        all
    }

    /// Whether it is a whole element, and not a part of one's content.
    pub fn is_element(self) -> bool {
        matches!(self, Self::Struct { .. })
    }

    pub fn module(self) -> usize {
        let (Self::Struct { module, .. }
        | Self::Choice { module, .. }
        | Self::Group { module, .. }) = self;
        module
    }

    pub fn name(self, modules: &[Module]) -> &str {
        match self {
            Self::Struct { module, index } => &modules[module].structs[index].name,
            Self::Choice { module, index } => &modules[module].choices[index].name,
            Self::Group { module, index } => &modules[module].groups[index].name,
        }
    }

    pub fn fields(self, modules: &[Module]) -> &[Field] {
        match self {
            Self::Struct { module, index } => &modules[module].structs[index].fields,
            Self::Choice { module, index } => &modules[module].choices[index].variants,
            Self::Group { module, index } => &modules[module].groups[index].fields,
        }
    }

    pub fn fields_mut(self, modules: &mut [Module]) -> &mut [Field] {
        match self {
            Self::Struct { module, index } => &mut modules[module].structs[index].fields,
            Self::Choice { module, index } => &mut modules[module].choices[index].variants,
            Self::Group { module, index } => &mut modules[module].groups[index].fields,
        }
    }

    /// The compound that one of its fields holds, unless that holds plain values.
    pub fn target(self, field: &Field) -> Option<Self> {
        match field.of {
            Type::Element { module, index, .. } => Some(Self::Struct { module, index }),
            Type::Choice(index) => Some(Self::Choice { module: self.module(), index }),
            Type::Group(index) => Some(Self::Group { module: self.module(), index }),
            Type::Value(_) | Type::Enumeration { .. } => None,
        }
    }

    /// The compounds that its fields hold.
    pub fn targets(self, modules: &[Module]) -> impl Iterator<Item = Self> {
        self.fields(modules).iter().filter_map(move |field| self.target(field))
    }
}

/// The strongly connected components: the largest sets of compounds that contain each other through
/// fields that pass the test. A compound in no cycle is a set of its own. Each set comes after all
/// that it contains.
pub(super) fn components(
    modules: &[Module],
    follows: impl Fn(&Field) -> bool,
) -> Vec<Vec<Compound>> {
    let mut search = ComponentSearch { modules, ..ComponentSearch::default() };
    for root in Compound::all(modules) {
        search.reach(root);
        while let Some(Visit { compound, fields, .. }) = search.path.last_mut() {
            match fields.filter(|field| follows(field)).find_map(|field| compound.target(field)) {
                Some(held) => search.reach(held),
                None => search.leave(),
            }
        }
    }
    search.components
}

/// Tarjan's algorithm. It keeps its own stack in place of recursion, because chains can be long.
#[derive(Default)]
struct ComponentSearch<'m> {
    modules: &'m [Module],
    /// The way from the root to the compound that is being looked at.
    path: Vec<Visit<'m>>,
    /// The compounds that were reached and have no component yet, in the order of reaching them.
    unassigned: Vec<Compound>,
    /// Each reached compound's position in `unassigned`, or `None` once it has a component.
    positions: HashMap<Compound, Option<usize>>,
    components: Vec<Vec<Compound>>,
}

struct Visit<'m> {
    compound: Compound,
    /// The fields that are still to be followed.
    fields: std::slice::Iter<'m, Field>,
    /// Where it is in [`ComponentSearch::unassigned`].
    position: usize,
    /// The lowest such position that it is known to lead to.
    lowest: usize,
}

impl ComponentSearch<'_> {
    fn reach(&mut self, compound: Compound) {
        match self.positions.get(&compound) {
            Some(&Some(position)) => self.note_way_back_to(position),
            Some(None) => {}
            None => {
                let position = self.unassigned.len();
                self.positions.insert(compound, Some(position));
                self.unassigned.push(compound);
                let fields = compound.fields(self.modules).iter();
                self.path.push(Visit { compound, fields, position, lowest: position });
            }
        }
    }

    /// Ends the innermost visit. If it leads back to nothing earlier, it completes a component.
    fn leave(&mut self) {
        let Some(visit) = self.path.pop() else { return };
        if visit.lowest < visit.position {
            self.note_way_back_to(visit.lowest);
            return;
        }
        let component = self.unassigned.split_off(visit.position);
        for &member in &component {
            self.positions.insert(member, None);
        }
        self.components.push(component);
    }

    fn note_way_back_to(&mut self, position: usize) {
        if let Some(visit) = self.path.last_mut() {
            visit.lowest = visit.lowest.min(position);
        }
    }
}

/// Clears `is_eq` on the types that hold a float at any depth.
pub(super) fn find_floats(modules: &mut [Module]) {
    let is_float = |field: &Field| matches!(field.of, Type::Value(kind) if kind.is_float());
    let mut with_floats = HashSet::new();
    for component in components(modules, |_| true) {
        let has_float = component.iter().any(|compound| {
            compound.fields(modules).iter().any(is_float)
                || compound.targets(modules).any(|held| with_floats.contains(&held))
        });
        if has_float {
            with_floats.extend(component);
        }
    }

    for compound in with_floats {
        match compound {
            Compound::Struct { module, index } => modules[module].structs[index].is_eq = false,
            Compound::Choice { module, index } => modules[module].choices[index].is_eq = false,
            Compound::Group { module, index } => modules[module].groups[index].is_eq = false,
        }
    }
}
