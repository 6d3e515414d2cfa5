//! Random plants: the devices of a scan and the entries of a catalogue, for a random annex.

use fastrand::Rng;
use fdt_tests::random_annex::{Annex, Attribute, CATALOG, ITEMS, SCAN, file_name, spellings};

/// How many devices a plant has, and how many entries.
const SIZE: usize = 20;

/// The support levels, best first.
const LEVELS: [&str; 3] = ["specificSupport", "profileSupport", "genericSupport"];

/// A regular expression, with plain code that means the same.
#[derive(Clone, Copy)]
pub struct Pattern {
    source: &'static str,
    pub fits: fn(&str) -> bool,
}

const PATTERNS: [Pattern; 6] = [
    Pattern { source: "^3$", fits: |text| text == "3" },
    Pattern { source: r"^3\.0$", fits: |text| text == "3.0" },
    Pattern { source: "^CP/40$", fits: |text| text == "CP/40" },
    Pattern { source: "%", fits: |text| text.contains('%') },
    Pattern { source: "/$", fits: |text| text.ends_with('/') },
    Pattern { source: "0A", fits: |text| text.contains("0A") },
];

/// A `RegExpr` child, with which an entry takes or excludes the values that fit a pattern.
pub enum RegExpr {
    Match(Pattern),
    NoMatch(Pattern),
}

impl RegExpr {
    fn random(rng: &mut Rng) -> Self {
        let pattern = rng.choice(PATTERNS).unwrap();
        if rng.bool() { Self::Match(pattern) } else { Self::NoMatch(pattern) }
    }

    fn to_xml(&self) -> String {
        match self {
            Self::Match(pattern) => format!("<RegExpr match='{}'/>", pattern.source),
            Self::NoMatch(pattern) => format!("<RegExpr nomatch='{}'/>", pattern.source),
        }
    }
}

/// One child element of a device or an entry.
pub struct Value {
    pub element: &'static str,
    /// The name and the text of each attribute that is written.
    pub attributes: Vec<(String, &'static str)>,
    pub reg_expr: Option<RegExpr>,
}

impl Value {
    fn random(element: &'static str, declared: &[Attribute], side: usize, rng: &mut Rng) -> Self {
        // Entries leave more open than devices, so that some of them fit.
        let absent_of_four = if side == SCAN { 1 } else { 2 };
        let mut attributes = Vec::new();
        for attribute in declared {
            let text = *rng.choice(spellings(attribute.datatype)).unwrap();
            if rng.usize(..4) >= absent_of_four {
                attributes.push((attribute.name.clone(), text));
            }
        }

        let reg_expr = RegExpr::random(rng);
        let has_reg_expr = side == CATALOG && rng.u8(..3) == 0;
        Self { element, attributes, reg_expr: has_reg_expr.then_some(reg_expr) }
    }

    fn to_xml(&self) -> String {
        let element = self.element;
        let attributes: String =
            self.attributes.iter().map(|(name, text)| format!(" {name}='{text}'")).collect();
        let content = self.reg_expr.as_ref().map(RegExpr::to_xml).unwrap_or_default();
        format!("<{element}{attributes}>{content}</{element}>")
    }
}

/// A device or an entry.
pub struct Item {
    /// An index into `LEVELS`, so lower is better.
    pub level: usize,
    values: Vec<Value>,
}

impl Item {
    fn random(annex: &Annex, side: usize, rng: &mut Rng) -> Self {
        // A device mostly has each element once. An entry often lacks it, or repeats it.
        let counts = if side == SCAN { [1, 1, 1, 1, 0] } else { [0, 0, 1, 1, 2] };
        let mut values = Vec::new();
        for element in &annex.elements {
            for _ in 0..rng.choice(counts).unwrap() {
                values.push(Value::random(element.name, &element.attributes[side], side, rng));
            }
        }
        Self { level: rng.usize(..LEVELS.len()), values }
    }

    pub fn values_of(&self, element: &str) -> Vec<&Value> {
        self.values.iter().filter(|value| value.element == element).collect()
    }
}

pub struct Plant {
    pub devices: Vec<Item>,
    pub entries: Vec<Item>,
}

/// A plant as XML.
pub struct Documents {
    pub scan: String,
    pub catalog: String,
}

impl Plant {
    pub fn random(annex: &Annex, rng: &mut Rng) -> Self {
        let devices = (0..SIZE).map(|_| Item::random(annex, SCAN, rng)).collect();
        let entries = (0..SIZE).map(|_| Item::random(annex, CATALOG, rng)).collect();
        Self { devices, entries }
    }

    /// The documents for the schemas whose file names start with `stem`.
    pub fn documents(&self, stem: &str) -> Documents {
        Documents {
            scan: document(&self.devices, SCAN, stem),
            catalog: document(&self.entries, CATALOG, stem),
        }
    }
}

fn document(items: &[Item], side: usize, stem: &str) -> String {
    let tag = ITEMS[side];
    let mut xml = format!("<{tag}s xmlns='x-schema:{}'>", file_name(stem, side));
    for item in items {
        let level = LEVELS[item.level];
        let values: String = item.values.iter().map(Value::to_xml).collect();
        xml += &format!("\n<{tag} idDTMSupportLevel='{level}'>{values}</{tag}>");
    }
    xml + &format!("</{tag}s>")
}
