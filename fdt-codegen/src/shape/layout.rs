//! What types cost the stack and the compiler: where boxes go, and how deep values can be.

use std::collections::{HashMap, HashSet};

use fdt_xdr::datatype::Kind;
use fdt_xdr::text::quoted;

use super::graph::{Compound, components};
use super::items::{Count, Field, Module, Type, value_type};
use crate::{Code, Error};

/// The size of the largest element whose children are not boxed. Programs rely on the shapes that
/// this gives, so it must not change.
const MAX_INLINE_SIZE: usize = 160 << 10;
/// The most stack that cloning nested values may take, for a derived `Clone` to be safe.
const MAX_DERIVED_CLONE: usize = 16 << 10;
/// The stack that one level of `Clone` takes beside its values.
const CLONE_FRAME: usize = 128;
/// How many copies of its values one level of `Clone` may keep on the stack.
const CLONE_COPIES: usize = 8;
const POINTER_SIZE: usize = 8;
/// The size of a `Vec`, and of a `String`.
const VEC_SIZE: usize = 3 * POINTER_SIZE;

/// Boxes a field if it holds a single element. Returns whether the field is boxed now.
fn try_box(field: &mut Field) -> bool {
    if !field.count.is_list()
        && let Type::Element { boxed, .. } = &mut field.of
    {
        *boxed = true;
    }
    field.is_boxed()
}

/// Boxes the fields and variants whose Rust paths end in these.
pub(super) fn box_as_asked(modules: &mut [Module], paths: &[String]) -> Result<(), Error> {
    for path in paths {
        let is_used = path.contains("::") && box_matching(modules, path);
        if !is_used {
            let message = format!(
                "{} is no field or variant that holds one element; write it as `Type::field`",
                quoted(path)
            );
            return Err(Error::new(Code::InvalidConfig, message));
        }
    }
    Ok(())
}

/// Returns whether the path names anything that can be boxed.
fn box_matching(modules: &mut [Module], path: &str) -> bool {
    let ending = format!("::{}", path.replace("r#", ""));
    let mut has_boxed = false;
    for compound in Compound::all(modules) {
        let module = &modules[compound.module()];
        if module.unit.is_external {
            continue;
        }
        let type_path = format!("::{}::{}", module.path.join("::"), compound.name(modules));
        for field in compound.fields_mut(modules) {
            if format!("{type_path}::{}", field.name).ends_with(&ending) {
                has_boxed |= try_box(field);
            }
        }
    }
    has_boxed
}

/// Boxes each element that contains its own holder other than through a `Vec`, and the children of
/// an element that would be too large. Then finds the elements whose `Clone` must mind the stack.
pub(super) fn lay_out(modules: &mut [Module]) {
    let mut sizes = Sizes::default();
    for component in components(modules, |field| !field.count.is_list()) {
        box_cycles(&component, modules);
        for &element in component.iter().filter(|compound| compound.is_element()) {
            if sizes.of(element, modules) > MAX_INLINE_SIZE {
                box_children(element, modules);
            }
            sizes.of_elements.insert(element, sizes.of(element, modules));
        }
    }
    find_deep_clones(modules, &sizes);
}

/// Boxes each element that one member of a component holds of another, or of itself.
fn box_cycles(component: &[Compound], modules: &mut [Module]) {
    let members: HashSet<_> = component.iter().copied().collect();
    for compound in component {
        for field in compound.fields_mut(modules) {
            if compound.target(field).is_some_and(|held| members.contains(&held)) {
                try_box(field);
            }
        }
    }
}

/// Boxes every child that is in no list, also inside choices and groups.
fn box_children(compound: Compound, modules: &mut [Module]) {
    let mut parts = Vec::new();
    for field in compound.fields_mut(modules).iter_mut().filter(|field| !field.count.is_list()) {
        if !try_box(field)
            && let Some(part) = compound.target(field)
        {
            parts.push(part);
        }
    }
    for part in parts {
        box_children(part, modules);
    }
}

/// Estimates the sizes of types as a 64-bit target has them, without padding.
#[derive(Default)]
struct Sizes {
    /// The sizes of the elements whose boxes are settled.
    of_elements: HashMap<Compound, usize>,
}

impl Sizes {
    fn of(&self, compound: Compound, modules: &[Module]) -> usize {
        if let Some(&known) = self.of_elements.get(&compound) {
            return known;
        }
        let fields = compound.fields(modules).iter();
        let sizes = fields.map(|field| self.of_field(compound, field, modules));
        let content = match compound {
            Compound::Choice { .. } => sizes.max().unwrap_or(0),
            Compound::Struct { .. } | Compound::Group { .. } => sizes.sum(),
        };
        // One more word is for `extra`, or for the tag of an enum.
        POINTER_SIZE + content
    }

    fn of_field(&self, holder: Compound, field: &Field, modules: &[Module]) -> usize {
        if field.count.is_list() {
            return VEC_SIZE;
        }
        if field.is_boxed() {
            return POINTER_SIZE;
        }
        if let Some(held) = holder.target(field) {
            return self.of(held, modules);
        }
        match field.of {
            Type::Value(kind) => value_size(kind),
            // An open enumeration can hold a `String`, and a closed one is a byte.
            Type::Enumeration { module, index } if modules[module].enumerations[index].is_open => {
                VEC_SIZE
            }
            _ => 1,
        }
    }

    /// What cloning a compound puts on the stack before the `Clone` of a child can check the stack
    /// again: the compound, its choices and groups at any depth, and one value of each child.
    fn cloned_at_once(&self, compound: Compound, modules: &[Module]) -> usize {
        let mut total = self.of(compound, modules);
        for held in compound.targets(modules) {
            total += if held.is_element() {
                self.of(held, modules)
            } else {
                self.cloned_at_once(held, modules)
            };
        }
        total
    }
}

fn value_size(kind: Kind) -> usize {
    match value_type(kind) {
        "bool" | "i8" | "u8" => 1,
        "i16" | "u16" => 2,
        "char" | "i32" | "u32" | "f32" | "jiff::civil::Date" => 4,
        "i64" | "u64" | "f64" => 8,
        "String" | "Vec<u8>" | "Vec<String>" => VEC_SIZE,
        _ => 16,
    }
}

/// Sets the `size` and the `clone_room` of every element.
fn find_deep_clones(modules: &mut [Module], sizes: &Sizes) {
    /// The stack need of a type that contains itself.
    const UNBOUNDED: usize = usize::MAX;
    let mut stack_needs: HashMap<Compound, usize> = HashMap::new();
    for component in components(modules, |_| true) {
        for &compound in &component {
            let this_level = CLONE_FRAME + sizes.cloned_at_once(compound, modules);
            // What has no entry yet is in the same cycle.
            let need_of = |held| stack_needs.get(&held).copied().unwrap_or(UNBOUNDED);
            let below = compound.targets(modules).map(need_of).max().unwrap_or(0);
            let need =
                if component.len() > 1 { UNBOUNDED } else { this_level.saturating_add(below) };
            stack_needs.insert(compound, need);

            if let Compound::Struct { module, index } = compound {
                let size = sizes.of(compound, modules);
                let shape = &mut modules[module].structs[index];
                shape.size = size;
                shape.clone_room = (need > MAX_DERIVED_CLONE).then_some(CLONE_COPIES * this_level);
            }
        }
    }
}

/// The stack that cloning an enum of these elements needs, if a derived `Clone` is not safe.
pub(crate) fn clone_room(sizes: impl Iterator<Item = usize>) -> Option<usize> {
    let total: usize = sizes.sum();
    (total > MAX_DERIVED_CLONE).then(|| CLONE_COPIES * total)
}

/// The `recursion_limit` that the compiler needs to lay the types out and to see that they are
/// `Send`, if its default of 128 may not do.
pub(crate) fn recursion_limit(modules: &[Module]) -> Option<usize> {
    // Both leave room for `Extra`, and for the user's own types around these.
    const MAX_DEFAULT_DEPTH: usize = 100;
    const SPARE_DEPTH: usize = 64;

    let mut depths: HashMap<Compound, usize> = HashMap::new();
    for component in components(modules, |_| true) {
        // The compiler may pass every member of a cycle before it meets one again.
        let mut within = 0;
        let mut below = 0;
        for compound in &component {
            within += compound.fields(modules).iter().map(compiler_steps).max().unwrap_or(0);
            for held in compound.targets(modules) {
                below = below.max(depths.get(&held).copied().unwrap_or(0));
            }
        }
        for compound in component {
            depths.insert(compound, within + below);
        }
    }
    let deepest = depths.into_values().max()?;
    (deepest > MAX_DEFAULT_DEPTH).then(|| (deepest + SPARE_DEPTH).next_power_of_two())
}

/// The compiler takes a step for each type on the way to what a field holds, also for the private
/// types inside `Box` and `Vec`.
fn compiler_steps(field: &Field) -> usize {
    const THROUGH_VEC: usize = 3;
    const THROUGH_BOX: usize = 2;
    if field.count.is_list() {
        return 1 + THROUGH_VEC;
    }
    let through_option = usize::from(field.count == Count::Optional);
    let through_box = if field.is_boxed() { THROUGH_BOX } else { 0 };
    1 + through_option + through_box
}
