//! Whether a datatype still takes every value that it took.

use std::collections::HashSet;

use fdt_codegen::shape::value_type;
use fdt_xdr::datatype::{Datatype, Kind};
use fdt_xdr::text::quoted;

/// The change, if there is one, and whether it refuses a value that was valid.
pub(super) fn compare(old: &Datatype, new: &Datatype) -> Option<(String, bool)> {
    let mut parts = Vec::new();
    if old.kind != new.kind {
        parts.push(format!("the type changed from `{}` to `{}`", old.kind.name(), new.kind.name()));
    } else {
        for (from, to, verb) in [(old, new, "lost"), (new, old, "gained")] {
            let kept: HashSet<_> = to.values.iter().collect();
            let values: Vec<_> = from
                .values
                .iter()
                .filter(|value| !kept.contains(value))
                .map(|value| quoted(value))
                .collect();
            parts.extend(
                (!values.is_empty())
                    .then(|| format!("the enumeration {verb} {}", values.join(", "))),
            );
        }
    }
    for (name, from, to) in [
        ("minLength", old.min_length, new.min_length),
        ("maxLength", old.max_length, new.max_length),
    ] {
        let show =
            |length: Option<usize>| length.map_or("none".into(), |length| length.to_string());
        parts.extend(
            (from != to).then(|| format!("`{name}` changed from {} to {}", show(from), show(to))),
        );
    }
    (!parts.is_empty()).then(|| (parts.join(", and "), !includes(new, old)))
}

fn includes(new: &Datatype, old: &Datatype) -> bool {
    if old.open {
        // It took any value.
        return (new.open || new.kind == Kind::String)
            && (!new.has_length_limits() || keeps_lengths(new, old));
    } else if old.kind == Kind::Enumeration {
        // Whether an id or a reference is valid depends on the rest of the document.
        return !new.kind.is_id_related()
            && old.values.iter().all(|value| new.check(value).is_ok());
    }
    let counts_alike = old.kind.is_binary() == new.kind.is_binary() || !new.has_length_limits();
    // Blanks around a value were dropped, and would now be part of it.
    let keeps_blanks = new.kind != Kind::String
        || old.kind == Kind::String
        || (value_type(old.kind) != "String" && !new.has_length_limits());
    keeps_lengths(new, old) && counts_alike && keeps_blanks && kind_includes(new.kind, old.kind)
}

fn keeps_lengths(new: &Datatype, old: &Datatype) -> bool {
    new.min_length.unwrap_or(0) <= old.min_length.unwrap_or(0)
        && new.max_length.unwrap_or(usize::MAX) >= old.max_length.unwrap_or(usize::MAX)
}

fn kind_includes(new: Kind, old: Kind) -> bool {
    use Kind::*;
    match (old.integer_range(), new.integer_range()) {
        (Some(old), Some(new)) => return new.start() <= old.start() && new.end() >= old.end(),
        (Some(old), None) if new.is_numeric() => {
            return new != Fixed || *old.end() <= u32::MAX.into();
        }
        _ => {}
    }
    // References to an `id` would dangle.
    (new == String && old != Id)
        || new == old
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
