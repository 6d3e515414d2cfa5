//! One kind of device or entry, and which ids each of its children gives.
//!
//! The kind is the suffix of an item's name, such as `_DCP` in `ScanIdentification_DCP`. What a
//! child gives is worked out when it first occurs, and kept for the items that follow.

use std::collections::HashMap;

use fdt_xdr::conventions::holds_values;
use fdt_xdr::model::Element;

use super::mapping::{Mapping, Row};
use super::recipe::Recipe;
use super::tag::StartTag;
use crate::ident::model::Id;

pub(super) struct ItemKind<'m, 's> {
    pub suffix: String,
    /// Its place in the mapping. The stylesheets write the kinds in this order.
    pub number: usize,
    rows: &'m [Row],
    follows_convention: bool,
    is_scan: bool,
    /// The children that have occurred, in the order in which they first did.
    children: Vec<Child<'s>>,
    child_indices: HashMap<ChildIdentity, usize>,
    /// The index of the child that is most likely to come next.
    expected_child: usize,
}

/// Two schemas can declare elements of the same name, so the name alone does not identify a child.
#[derive(PartialEq, Eq, Hash)]
struct ChildIdentity {
    name: String,
    declaration: Option<*const Element>,
}

/// An element inside an item, and how to make its ids.
pub(super) struct Child<'s> {
    declaration: Option<&'s Element>,
    /// Whether its own children give ids too.
    pub holds_values: bool,
    pub recipes: Vec<Recipe>,
}

impl<'m, 's> ItemKind<'m, 's> {
    /// `None` if the mapping does not list the kind and the convention does not apply. The
    /// convention needs a schema that declares the item, which `is_declared` tells.
    pub fn new(
        mapping: &'m Mapping,
        suffix: &str,
        is_declared: bool,
        is_scan: bool,
    ) -> Option<Self> {
        let (number, rows) = match mapping.find_kind(suffix) {
            Some(listed) => listed,
            None if mapping.follows_convention && is_declared => (mapping.kinds.len(), &[][..]),
            None => return None,
        };
        Some(Self {
            suffix: suffix.into(),
            number,
            rows,
            follows_convention: mapping.follows_convention,
            is_scan,
            children: Vec::new(),
            child_indices: HashMap::new(),
            expected_child: 0,
        })
    }

    /// The rank and the template of each value that the protocol does not have. Every item gets
    /// these.
    pub fn inapplicable_ids(&self) -> impl Iterator<Item = (usize, &Id)> {
        self.rows
            .iter()
            .enumerate()
            .filter(|(_, row)| row.element().is_none())
            .map(|(rank, row)| (rank, &row.template))
            .filter(|(_, template)| self.is_scan || !template.key.is_scan_only())
    }

    #[inline]
    pub fn child(&mut self, tag: &impl StartTag<'s>) -> &Child<'s> {
        // Items mostly have the same children in the same order, so two guesses save most look-ups:
        // the child after the last one, and the first child of a new item.
        let declaration = tag.declaration();
        let index = if self.is_child_at(self.expected_child, declaration) {
            self.expected_child
        } else if self.is_child_at(0, declaration) {
            0
        } else {
            self.find_or_add_child(tag.name(), declaration)
        };

        self.expected_child = index + 1;
        &self.children[index]
    }

    fn is_child_at(&self, index: usize, declaration: Option<&Element>) -> bool {
        let known = self.children.get(index).and_then(|child| child.declaration);
        known.zip(declaration).is_some_and(|(known, declaration)| std::ptr::eq(known, declaration))
    }

    fn find_or_add_child(&mut self, name: &str, declaration: Option<&'s Element>) -> usize {
        let identity =
            ChildIdentity { name: name.into(), declaration: declaration.map(std::ptr::from_ref) };
        if let Some(&index) = self.child_indices.get(&identity) {
            return index;
        }

        let index = self.children.len();
        self.children.push(self.new_child(name, declaration));
        self.child_indices.insert(identity, index);
        index
    }

    fn new_child(&self, name: &str, declaration: Option<&'s Element>) -> Child<'s> {
        let mut recipes = Vec::new();
        for (rank, row) in self.rows.iter().enumerate() {
            if row.element() == Some(name) {
                recipes.extend(Recipe::by_row(row, rank, declaration, self.is_scan));
            }
        }

        let mut is_group = name == "IdValues";
        if self.follows_convention
            && let Some(declaration) = declaration
        {
            is_group |= holds_values(declaration);
            if recipes.is_empty() {
                // An element that only groups others is no id itself.
                let recipe = Recipe::by_convention(declaration, self.is_scan);
                if recipe.reads_a_value() || !is_group {
                    recipes.push(recipe);
                }
            }
        }
        Child { declaration, holds_values: is_group, recipes }
    }
}
