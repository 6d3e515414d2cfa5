//! Two versions of one element.

use fdt_xdr::declarations::Content;
use fdt_xdr::model::Element;

use super::changes::{Breaks, Changes};
use super::side::Sides;
use super::{attributes, content};

pub(super) fn compare(sides: Sides<'_>, old: &Element, new: &Element, changes: &mut Changes) {
    attributes::compare_declared(sides, old, new, changes);
    compare_openness(old, new, changes);
    attributes::compare_unknown(sides, old, new, changes);
    if let Some(difference) = content::compare(sides, old, new) {
        changes.add(&old.name, &difference.description, difference.breaks);
    }
}

/// An open element also takes attributes and children that it does not declare.
fn compare_openness(old: &Element, new: &Element, changes: &mut Changes) {
    let could_be_open = matches!(old.content, Content::Elements | Content::Mixed);
    if old.open && !new.open {
        changes.add(&old.name, "the model is now closed", Breaks::DOCUMENTS);
    } else if !old.open && new.open && could_be_open {
        changes.add(&old.name, "the model is now open", Breaks::NOBODY);
    }
}
