//! What types cost the stack and the compiler: where boxes go, and how deep values can be.

use std::collections::{HashMap, HashSet};

use fdt_xdr::text::quoted;

use super::graph::{Item, components};
use super::{Count, Field, Module, Type, value_type};
use crate::{Code, Error};

/// The largest type whose children are inline. Programs rely on the shapes that this gives, so it
/// must not change. It is about the most that could be read before anything was boxed for its size.
const MAX_INLINE_SIZE: usize = 160 << 10;
/// The most that nested values may add up to, for a derived `Clone` to be safe.
const MAX_DERIVED_CLONE: usize = 16 << 10;
/// What a level of `Clone` takes beside its values, and how often it may copy those.
const FRAME: usize = 128;
const CLONE_COPIES: usize = 8;
const POINTER: usize = 8;

fn is_inline(field: &Field) -> bool {
    !field.count.is_list() && !matches!(field.of, Type::Element { boxed: true, .. })
}

fn set_boxed(field: &mut Field) -> bool {
    let Type::Element { boxed, .. } = &mut field.of else { return false };
    *boxed |= !field.count.is_list();
    *boxed
}

/// Boxes the fields and variants whose Rust paths end in these.
pub(super) fn box_as_asked(modules: &mut [Module], paths: &[String]) -> Result<(), Error> {
    for path in paths {
        let (ending, mut is_used) = (format!("::{}", path.replace("r#", "")), false);
        for item in Item::all(modules) {
            let module = &modules[item.module()];
            let owner = format!("::{}::{}", module.path.join("::"), item.name(modules));
            if !module.unit.is_external && path.contains("::") {
                let fields = item.fields_mut(modules).iter_mut();
                fields
                    .filter(|field| format!("{owner}::{}", field.name).ends_with(&ending))
                    .for_each(|field| is_used |= set_boxed(field));
            }
        }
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

/// Boxes each element that contains its own holder other than through a `Vec`, and the children of
/// an element that would be too large. Then finds the elements whose `Clone` must mind the stack.
pub(super) fn lay_out(modules: &mut [Module]) {
    let mut sizes = Sizes::default();
    for component in components(modules, |field| !field.count.is_list()) {
        let members: HashSet<_> = component.iter().copied().collect();
        for &item in &component {
            for field in item.fields_mut(modules) {
                if item.target(field).is_some_and(|held| members.contains(&held)) {
                    set_boxed(field);
                }
            }
        }
        for &item in component.iter().filter(|item| matches!(item, Item::Struct(..))) {
            if sizes.of(item, modules) > MAX_INLINE_SIZE {
                box_children(item, modules);
            }
            sizes.0.insert(item, sizes.of(item, modules));
        }
    }
    find_deep_clones(modules, &sizes);
}

fn box_children(item: Item, modules: &mut [Module]) {
    let mut parts = Vec::new();
    for field in item.fields_mut(modules).iter_mut().filter(|field| !field.count.is_list()) {
        if !set_boxed(field) {
            parts.extend(item.target(field));
        }
    }
    parts.into_iter().for_each(|part| box_children(part, modules));
}

/// The sizes of the elements so far, as a 64-bit target has them, but for padding.
#[derive(Default)]
struct Sizes(HashMap<Item, usize>);

impl Sizes {
    fn of(&self, item: Item, modules: &[Module]) -> usize {
        if let Some(&known) = self.0.get(&item) {
            return known;
        }
        let size = |field: &Field| match (field.of, item.target(field)) {
            _ if field.count.is_list() => 3 * POINTER,
            _ if !is_inline(field) => POINTER,
            (_, Some(held)) => self.of(held, modules),
            (Type::Value(kind), _) => match value_type(kind) {
                "bool" | "i8" | "u8" => 1,
                "i16" | "u16" => 2,
                "char" | "i32" | "u32" | "f32" | "jiff::civil::Date" => 4,
                "i64" | "u64" | "f64" => 8,
                "String" | "Vec<u8>" | "Vec<String>" => 3 * POINTER,
                _ => 16,
            },
            (Type::Enumeration { module, index }, _)
                if modules[module].enumerations[index].is_open =>
            {
                3 * POINTER
            }
            _ => 1,
        };
        let sizes = item.fields(modules).iter().map(size);
        POINTER + if let Item::Choice(..) = item { sizes.max().unwrap_or(0) } else { sizes.sum() }
    }

    /// The item, and each value that cloning it makes before that of the next element is checked.
    fn with_parts(&self, item: Item, modules: &[Module]) -> usize {
        let held = item.fields(modules).iter().filter_map(|field| item.target(field));
        let size = |held| {
            if let Item::Struct(..) = held {
                self.of(held, modules)
            } else {
                self.with_parts(held, modules)
            }
        };
        self.of(item, modules) + held.map(size).sum::<usize>()
    }
}

fn find_deep_clones(modules: &mut [Module], sizes: &Sizes) {
    let mut depths: HashMap<Item, usize> = HashMap::new();
    for component in components(modules, |_| true) {
        for &item in &component {
            // What has no depth yet is of the same cycle.
            let held = item.fields(modules).iter().filter_map(|field| item.target(field));
            let below = held.map(|held| depths.get(&held).copied().unwrap_or(usize::MAX)).max();
            let own = FRAME + sizes.with_parts(item, modules);
            let depth = if component.len() > 1 {
                usize::MAX
            } else {
                own.saturating_add(below.unwrap_or(0))
            };
            depths.insert(item, depth);
            if let Item::Struct(module, index) = item {
                let size = sizes.of(item, modules);
                let item = &mut modules[module].structs[index];
                (item.size, item.clone_room) =
                    (size, (depth > MAX_DERIVED_CLONE).then_some(CLONE_COPIES * own));
            }
        }
    }
}

/// The stack that cloning an enum of these elements needs, if a derived `Clone` is not safe.
pub(crate) fn clone_room(sizes: impl Iterator<Item = usize>) -> Option<usize> {
    Some(sizes.sum()).filter(|&sum| sum > MAX_DERIVED_CLONE).map(|sum: usize| CLONE_COPIES * sum)
}

/// The `recursion_limit` that the compiler needs to lay the types out and to see that they are
/// `Send`, if its default of 128 may not do.
pub(crate) fn recursion_limit(modules: &[Module]) -> Option<usize> {
    // It takes a step for each type on the way, also for those inside `Box` and `Vec`.
    let steps = |field: &Field| match field.count {
        Count::Many | Count::AtLeastOne => 4,
        count => 1 + usize::from(count == Count::Optional) + if is_inline(field) { 0 } else { 2 },
    };
    let mut depths: HashMap<Item, usize> = HashMap::new();
    for component in components(modules, |_| true) {
        let (mut own, mut below) = (0, 0);
        for &item in &component {
            own += item.fields(modules).iter().map(steps).max().unwrap_or(0);
            let held =
                item.fields(modules).iter().filter_map(|field| depths.get(&item.target(field)?));
            below = held.copied().fold(below, usize::max);
        }
        depths.extend(component.into_iter().map(|item| (item, own + below)));
    }
    // The rest is for `Extra`, and for the user's own types around these.
    depths
        .into_values()
        .max()
        .filter(|&depth| depth > 100)
        .map(|depth| (depth + 64).next_power_of_two())
}
