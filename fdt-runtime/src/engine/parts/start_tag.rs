//! The last start tag, and how its attributes relate to those that its type declares.

use fdt_xdr::model::Attribute;

use crate::engine::schemas::declaration::{DeclaredElement, StepInParent};
use crate::engine::schemas::expectations::ChildList;
use crate::xml::NO_NAMESPACE;
use crate::xml::tag::{self, Tag};

pub(in crate::engine) struct StartTag {
    /// Its name and attributes, as places in the window.
    pub xml: Tag,
    /// The namespace binding of its name.
    pub binding: usize,
    pub slots: Slots,
    /// The indices of the attributes that have no slot.
    pub undeclared: Vec<usize>,
}

impl StartTag {
    #[inline]
    pub fn new() -> Self {
        Self {
            xml: Tag::new(),
            binding: NO_NAMESPACE,
            slots: Slots(Vec::with_capacity(16)),
            undeclared: Vec::new(),
        }
    }

    /// Forgets the attributes, to take the next tag.
    #[inline]
    pub fn clear(&mut self) {
        self.xml.clear();
        self.clear_slots();
    }

    #[inline]
    pub fn clear_slots(&mut self) {
        self.slots.0.clear();
        self.undeclared.clear();
    }

    #[inline]
    pub fn attribute_in(&self, slot: usize) -> Option<&tag::Attribute> {
        self.xml.attributes.get(self.slots.get(slot)?)
    }
}

/// A *slot* is the index of an attribute in its element type. For each slot, this holds the index
/// that the attribute has in the tag. Slots after the last one that was filled are left out.
pub(in crate::engine) struct Slots(Vec<u32>);

const VACANT: u32 = u32::MAX;

impl Slots {
    #[inline]
    pub fn get(&self, slot: usize) -> Option<usize> {
        match self.0.get(slot) {
            None | Some(&VACANT) => None,
            Some(&index) => Some(index as usize),
        }
    }

    /// The slot after the highest one that was filled. Documents mostly follow the schema's order,
    /// so it is the likeliest to be filled next.
    #[inline]
    pub fn after_furthest(&self) -> usize {
        self.0.len()
    }

    /// Returns false, and changes nothing, if the slot is taken.
    #[inline(always)]
    #[must_use]
    pub fn fill(&mut self, slot: usize, index: usize) -> bool {
        if let Some(entry) = self.0.get_mut(slot) {
            if *entry != VACANT {
                return false;
            }
            *entry = index as u32;
            return true;
        }
        while self.0.len() < slot {
            self.0.push(VACANT);
        }
        self.0.push(index as u32);
        true
    }

    pub fn vacate(&mut self, slot: usize) {
        self.0[slot] = VACANT;
    }
}

/// Whether a value is valid, and nothing else has to be checked or noted about it.
#[inline(always)]
pub(in crate::engine) fn is_plainly_valid(attribute: &Attribute, value: &str) -> bool {
    let datatype = attribute.datatype();
    !attribute.fixed
        && !datatype.kind.is_id_related()
        && datatype.check(datatype.kind.significant(value)).is_ok()
}

/// A start tag that is in the engine's [`StartTag`] and waits to be opened. It has been parsed,
/// predicted or fed.
pub(in crate::engine) struct Arrival<'s> {
    /// Where it ends in the window.
    pub end: usize,
    /// `None` if its names have yet to be resolved, and its attributes to be checked.
    pub known: Option<KnownElement<'s>>,
}

/// What has been found out on the way about a tag with nothing unusual in it. Its `binding` and its
/// `slots` are set, it has all required attributes, and each value is plainly valid.
#[derive(Clone, Copy)]
pub(in crate::engine) struct KnownElement<'s> {
    pub declaration: DeclaredElement<'s>,
    /// `None` for the root.
    pub step: Option<StepInParent<'s>>,
    pub expected_children: Option<ChildList>,
}
