//! Whether a datatype still takes every value that it took.

use std::collections::HashSet;

use fdt_codegen::shape::value_type;
use fdt_xdr::datatype::{Datatype, Kind};
use fdt_xdr::text::quoted;

use super::changes::{Breaks, Difference};

pub(super) fn compare(old: &Datatype, new: &Datatype) -> Option<Difference> {
    let mut clauses = Vec::new();
    if old.kind == new.kind {
        if let Some(lost) = values_only_in(old, new) {
            clauses.push(format!("the enumeration lost {lost}"));
        }
        if let Some(gained) = values_only_in(new, old) {
            clauses.push(format!("the enumeration gained {gained}"));
        }
    } else {
        let clause =
            format!("the type changed from `{}` to `{}`", old.kind.name(), new.kind.name());
        clauses.push(clause);
    }
    clauses.extend(length_change("minLength", old.min_length, new.min_length));
    clauses.extend(length_change("maxLength", old.max_length, new.max_length));

    if clauses.is_empty() {
        return None;
    }
    let breaks = Breaks::DOCUMENTS.only_if(!keeps_all_values(old, new));
    Some(Difference { description: clauses.join(", and "), breaks })
}

/// The values that one enumeration has and the other lacks, as a message lists them.
fn values_only_in(datatype: &Datatype, other: &Datatype) -> Option<String> {
    let other_values: HashSet<_> = other.values.iter().collect();
    let unshared: Vec<_> = datatype
        .values
        .iter()
        .filter(|value| !other_values.contains(value))
        .map(|value| quoted(value))
        .collect();
    if unshared.is_empty() { None } else { Some(unshared.join(", ")) }
}

fn length_change(facet: &str, old: Option<usize>, new: Option<usize>) -> Option<String> {
    if old == new {
        return None;
    }
    let shown = |limit: Option<usize>| limit.map_or("none".into(), |length| length.to_string());
    Some(format!("`{facet}` changed from {} to {}", shown(old), shown(new)))
}

/// Whether each value of the old type is valid as the new type, and means the same.
fn keeps_all_values(old: &Datatype, new: &Datatype) -> bool {
    if old.open {
        // An open enumeration also takes the values that it does not list.
        return (new.open || new.kind == Kind::String)
            && (!new.has_length_limits() || keeps_lengths(old, new));
    }
    if old.kind == Kind::Enumeration {
        // Whether an id or a reference is valid depends on the rest of the document.
        return !new.kind.is_id_related()
            && old.values.iter().all(|value| new.check(value).is_ok());
    }

    // The length of a binary value is in bytes, and that of any other in characters.
    let counts_alike = old.kind.is_binary() == new.kind.is_binary() || !new.has_length_limits();
    // Only a string keeps the blanks around it. They then count towards its length, and they
    // change a value that programs had as a `String` already.
    let becomes_string = new.kind == Kind::String && old.kind != Kind::String;
    let blanks_matter =
        becomes_string && (value_type(old.kind) == "String" || new.has_length_limits());
    keeps_lengths(old, new) && counts_alike && !blanks_matter && is_widening(old.kind, new.kind)
}

fn keeps_lengths(old: &Datatype, new: &Datatype) -> bool {
    new.min_length.unwrap_or(0) <= old.min_length.unwrap_or(0)
        && new.max_length.unwrap_or(usize::MAX) >= old.max_length.unwrap_or(usize::MAX)
}

/// Whether the new kind takes all values of the old one.
fn is_widening(old: Kind, new: Kind) -> bool {
    use Kind::*;

    if let Some(old_range) = old.integer_range() {
        if let Some(new_range) = new.integer_range() {
            return new_range.start() <= old_range.start() && new_range.end() >= old_range.end();
        }
        if new.is_numeric() {
            // The 14 digits of `fixed.14.4` hold an integer of 32 bits, but not one of 64.
            return new != Fixed || *old_range.end() <= u32::MAX.into();
        }
    }
    if new == String {
        // The references to an `id` would dangle.
        return old != Id;
    }
    new == old
        || matches!(
            (old, new),
            (Fixed | Decimal | Number | R4 | Float | R8, Float | R8)
                | (Fixed | Decimal | R4 | Float | R8, Number)
                | (Fixed | Decimal, R4)
                | (Fixed, Decimal)
                | (Date, DateTime | DateTimeTz)
                | (DateTime, DateTimeTz)
                | (Time, TimeTz)
                | (Idref, Idrefs | Nmtoken | Nmtokens)
                | (Idrefs | Nmtoken, Nmtokens)
        )
}
