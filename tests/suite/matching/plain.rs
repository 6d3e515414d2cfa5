//! Random plants, and a matcher that compares every pair as docs/matching.md says.

use std::cmp::Reverse;

use fastrand::Rng;
use fdt_tests::random_annex::{Annex, Attribute, CATALOG, SCAN, spellings};

type Test = fn(&str) -> bool;

/// Each with what it means.
const PATTERNS: [(&str, Test); 6] = [
    ("^3$", |text| text == "3"),
    (r"^3\.0$", |text| text == "3.0"),
    ("^CP/40$", |text| text == "CP/40"),
    ("%", |text| text.contains('%')),
    ("/$", |text| text.ends_with('/')),
    ("0A", |text| text.contains("0A")),
];
const LEVELS: [&str; 3] = ["specificSupport", "profileSupport", "genericSupport"];

/// One element of a device or an entry.
struct Value {
    element: usize,
    attributes: Vec<(String, &'static str)>,
    /// Each with whether it is a `match`.
    patterns: Vec<(usize, bool)>,
}

struct Item {
    level: usize,
    values: Vec<Value>,
}

/// The devices and the entries.
pub struct Plant([Vec<Item>; 2]);

/// A part that is given, in the spelling that its equals share.
struct Part<'a> {
    name: &'a str,
    datatype: &'a str,
    text: String,
}

impl Part<'_> {
    fn is_number(&self) -> bool {
        matches!(self.datatype, "ui1" | "ui2" | "float")
    }

    fn equals(&self, other: &Self) -> bool {
        match (self.text.parse::<f64>(), other.text.parse::<f64>()) {
            (Ok(a), Ok(b)) if self.is_number() || other.is_number() => a == b,
            _ => self.text == other.text,
        }
    }
}

fn given<'a>(declared: &'a [Attribute], value: &Value) -> Vec<Part<'a>> {
    let part = |own: &'a Attribute| {
        let written = value.attributes.iter().find(|(name, _)| *name == own.name);
        let text = written.map(|(_, text)| *text).or(own.default)?;
        let text = match own.datatype {
            "string" => text.into(),
            "bin.hex" => text.to_uppercase(),
            _ => text.parse::<f64>().unwrap().to_string(),
        };
        Some(Part { name: &own.name, datatype: own.datatype, text })
    };
    declared.iter().filter_map(part).collect()
}

fn whole(parts: &[Part<'_>], adds_point: bool) -> String {
    let text = |own: &Part<'_>| {
        let lacks_point = adds_point && own.datatype == "float" && !own.text.contains('.');
        own.text.clone() + if lacks_point { ".0" } else { "" }
    };
    parts.iter().map(text).collect::<Vec<_>>().join("/")
}

/// `None` if the entry does not constrain the element.
fn element_fits(sides: &[Vec<Attribute>; 2], found: &[&Value], asked: &[&Value]) -> Option<bool> {
    let found: Vec<_> = found.iter().map(|own| given(&sides[SCAN], own)).collect();
    let mut stated: Vec<_> = asked.iter().map(|own| given(&sides[CATALOG], own)).collect();
    stated.retain(|parts| !parts.is_empty());
    let shares_a_name = sides[SCAN].iter().any(|a| sides[CATALOG].iter().any(|b| a.name == b.name));
    let is_equal = |stated: &Vec<Part<'_>>, found: &Vec<Part<'_>>| {
        if shares_a_name {
            stated.iter().all(|a| found.iter().any(|b| a.name == b.name && a.equals(b)))
        } else if stated.len() == found.len() {
            stated.iter().zip(found).all(|(a, b)| a.equals(b))
        } else {
            whole(stated, false) == whole(found, false)
        }
    };
    let patterns =
        |kind| asked.iter().flat_map(|own| &own.patterns).filter(move |own| own.1 == kind);
    let is_satisfied = |&(pattern, _): &(usize, bool)| {
        found.iter().any(|parts| {
            [false, true].iter().any(|&point| PATTERNS[pattern].1(&whole(parts, point)))
        })
    };
    let is_open = stated.is_empty() && patterns(true).next().is_none();
    let is_taken = is_open
        || stated.iter().any(|stated| found.iter().any(|found| is_equal(stated, found)))
        || patterns(true).any(is_satisfied);
    (!is_open || patterns(false).next().is_some())
        .then(|| is_taken && !patterns(false).any(is_satisfied))
}

impl Plant {
    pub fn random(annex: &Annex, rng: &mut Rng) -> Self {
        let mut item = |side: usize| {
            let mut values = Vec::new();
            for (element, (_, sides)) in annex.elements.iter().enumerate() {
                for _ in 0..rng.choice([[1, 1, 1, 1, 0], [0, 0, 1, 1, 2]][side]).unwrap() {
                    let attributes = sides[side].iter().filter_map(|own| {
                        let text = *rng.choice(spellings(own.datatype)).unwrap();
                        (rng.usize(..4) > side).then(|| (own.name.clone(), text))
                    });
                    let attributes = attributes.collect();
                    let pattern = (rng.usize(..PATTERNS.len()), rng.bool());
                    let patterns =
                        Vec::from_iter((side == CATALOG && rng.u8(..3) == 0).then_some(pattern));
                    values.push(Value { element, attributes, patterns });
                }
            }
            Item { level: rng.usize(..LEVELS.len()), values }
        };
        Self([SCAN, CATALOG].map(|side| (0..20).map(|_| item(side)).collect()))
    }

    pub fn documents(&self, annex: &Annex, stem: &str) -> [String; 2] {
        [(SCAN, "ScanIdentification", "scan"), (CATALOG, "DeviceIdentification", "catalog")].map(
            |(side, item, kind)| {
                let mut xml = format!("<{item}s xmlns='x-schema:{stem}_{kind}.xml'>");
                for Item { level, values } in &self.0[side] {
                    xml += &format!("\n<{item} idDTMSupportLevel='{}'>", LEVELS[*level]);
                    for Value { element, attributes, patterns } in values {
                        let name = annex.elements[*element].0;
                        xml += &format!("<{name}");
                        xml.extend(
                            attributes.iter().map(|(name, text)| format!(" {name}='{text}'")),
                        );
                        xml += ">";
                        for &(pattern, is_match) in patterns {
                            xml += &format!(
                                "<RegExpr {}match='{}'/>",
                                if is_match { "" } else { "no" },
                                PATTERNS[pattern].0
                            );
                        }
                        xml += &format!("</{name}>");
                    }
                    xml += &format!("</{item}>");
                }
                xml + &format!("</{item}s>")
            },
        )
    }

    /// For each device, the entries that fit, best first.
    pub fn fitting(&self, annex: &Annex) -> Vec<Vec<usize>> {
        let rank = |device: &Item, (index, entry): (usize, &Item)| {
            let verdicts = annex.elements.iter().enumerate().filter_map(|(element, (_, sides))| {
                let [found, asked] = [device, entry].map(|item| {
                    item.values.iter().filter(|own| own.element == element).collect::<Vec<_>>()
                });
                element_fits(sides, &found, &asked)
            });
            let verdicts: Vec<_> = verdicts.collect();
            verdicts.iter().all(|&fits| fits).then_some((
                entry.level,
                Reverse(verdicts.len()),
                index,
            ))
        };
        let candidates = |device| {
            let mut ranks: Vec<_> =
                self.0[CATALOG].iter().enumerate().filter_map(|own| rank(device, own)).collect();
            ranks.sort();
            ranks.into_iter().map(|(.., index)| index).collect()
        };
        self.0[SCAN].iter().map(candidates).collect()
    }
}
