//! A plain matcher that compares every device with every entry, to judge the real one.
//!
//! The numbers of the rules are those of docs/matching.md.

use std::cmp::Reverse;

use fdt_tests::random_annex::{Annex, Attribute, CATALOG, Element, SCAN};

use super::plant::{Item, Pattern, Plant, RegExpr, Value};

/// An attribute that a value gives, in writing or by default.
struct Part<'a> {
    name: &'a str,
    datatype: &'a str,
    /// Numbers are without padding, and hex digits in upper case.
    text: String,
}

impl Part<'_> {
    fn is_number(&self) -> bool {
        matches!(self.datatype, "ui1" | "ui2" | "float")
    }

    /// Rule 6: as numbers if either is declared as one, and otherwise as text.
    fn equals(&self, other: &Self) -> bool {
        match (self.text.parse::<f64>(), other.text.parse::<f64>()) {
            (Ok(left), Ok(right)) if self.is_number() || other.is_number() => left == right,
            _ => self.text == other.text,
        }
    }

    fn text_with_fraction(&self) -> String {
        if self.datatype == "float" && !self.text.contains('.') {
            format!("{}.0", self.text)
        } else {
            self.text.clone()
        }
    }
}

/// The parts that a value gives, in the order of their declarations.
fn parts<'a>(value: &Value, declared: &'a [Attribute]) -> Vec<Part<'a>> {
    let part = |attribute: &'a Attribute| {
        let written = value.attributes.iter().find(|(name, _)| *name == attribute.name);
        let text = written.map(|(_, text)| *text).or(attribute.default)?;
        let text = match attribute.datatype {
            "string" => text.into(),
            "bin.hex" => text.to_uppercase(),
            _ => text.parse::<f64>().unwrap().to_string(),
        };
        Some(Part { name: &attribute.name, datatype: attribute.datatype, text })
    };
    declared.iter().filter_map(part).collect()
}

/// Rule 9: the parts joined with `/`.
fn whole_text(parts: &[Part<'_>]) -> String {
    parts.iter().map(|part| part.text.as_str()).collect::<Vec<_>>().join("/")
}

/// Rule 10: a pattern is tried on the whole text, and on that with `.0` after whole floats.
fn pattern_fits(pattern: &Pattern, parts: &[Part<'_>]) -> bool {
    let with_fractions: Vec<_> = parts.iter().map(Part::text_with_fraction).collect();
    (pattern.fits)(&whole_text(parts)) || (pattern.fits)(&with_fractions.join("/"))
}

fn sides_share_a_name(element: &Element) -> bool {
    let is_in_catalog =
        |name: &str| element.attributes[CATALOG].iter().any(|listed| listed.name == name);
    element.attributes[SCAN].iter().any(|scanned| is_in_catalog(&scanned.name))
}

/// Rules 7 and 8: parts are paired by name if they can be, and otherwise by their order.
fn values_are_equal(element: &Element, listed: &[Part<'_>], scanned: &[Part<'_>]) -> bool {
    if sides_share_a_name(element) {
        listed.iter().all(|wanted| {
            scanned.iter().any(|part| part.name == wanted.name && wanted.equals(part))
        })
    } else if listed.len() == scanned.len() {
        listed.iter().zip(scanned).all(|(wanted, part)| wanted.equals(part))
    } else {
        whole_text(listed) == whole_text(scanned)
    }
}

/// What an entry asks of one element of a device.
#[derive(Default)]
struct Constraint<'a> {
    values: Vec<Vec<Part<'a>>>,
    matches: Vec<Pattern>,
    nomatches: Vec<Pattern>,
}

impl<'a> Constraint<'a> {
    /// Rule 3: `None` if the entry gives neither a value nor a pattern for the element.
    fn of(entry: &Item, element: &'a Element) -> Option<Self> {
        let mut constraint = Self::default();
        for value in entry.values_of(element.name) {
            let parts = parts(value, &element.attributes[CATALOG]);
            if !parts.is_empty() {
                constraint.values.push(parts);
            }
            match value.reg_expr {
                Some(RegExpr::Match(pattern)) => constraint.matches.push(pattern),
                Some(RegExpr::NoMatch(pattern)) => constraint.nomatches.push(pattern),
                None => {}
            }
        }

        if constraint.takes_any_value() && constraint.nomatches.is_empty() {
            return None;
        }
        Some(constraint)
    }

    /// Whether it takes whatever no `nomatch` pattern excludes.
    fn takes_any_value(&self) -> bool {
        self.values.is_empty() && self.matches.is_empty()
    }

    /// Rules 4 and 5.
    fn is_passed_by(&self, device: &Item, element: &Element) -> bool {
        let scanned: Vec<_> = device
            .values_of(element.name)
            .iter()
            .map(|value| parts(value, &element.attributes[SCAN]))
            .collect();
        let fits_device = |pattern| scanned.iter().any(|parts| pattern_fits(pattern, parts));
        let equals_device = |listed: &Vec<Part<'_>>| {
            scanned.iter().any(|parts| values_are_equal(element, listed, parts))
        };

        if self.nomatches.iter().any(fits_device) {
            return false;
        }
        self.takes_any_value()
            || self.values.iter().any(equals_device)
            || self.matches.iter().any(fits_device)
    }
}

/// Rules 11, 12 and 14. The fields count in their order, and the least rank is the best.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    level: usize,
    constraints: Reverse<usize>,
    entry_number: usize,
}

/// `None` if the entry does not fit the device.
fn rank(annex: &Annex, device: &Item, entry: &Item, entry_number: usize) -> Option<Rank> {
    let mut constraints = 0;
    for element in &annex.elements {
        let Some(constraint) = Constraint::of(entry, element) else { continue };
        if !constraint.is_passed_by(device, element) {
            return None;
        }
        constraints += 1;
    }
    Some(Rank { level: entry.level, constraints: Reverse(constraints), entry_number })
}

/// For each device, the numbers of the entries that fit, best first.
pub fn fitting(annex: &Annex, plant: &Plant) -> Vec<Vec<usize>> {
    let candidates = |device| {
        let entries = plant.entries.iter().enumerate();
        let mut ranks: Vec<_> =
            entries.filter_map(|(number, entry)| rank(annex, device, entry, number)).collect();
        ranks.sort();
        ranks.iter().map(|rank| rank.entry_number).collect()
    };
    plant.devices.iter().map(candidates).collect()
}
