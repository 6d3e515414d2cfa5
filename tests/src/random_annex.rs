//! Seeded annexes, in which a value of a scan or a catalogue has several attributes.
//!
//! An annex is the set of schemas of one protocol. Here it has two *sides*: the schema of scans,
//! which list devices, and that of catalogues, which list entries. `build.rs` uses this file too.

use fastrand::Rng;

/// The index of the scan's side, in an array that has something for each side.
pub const SCAN: usize = 0;
/// The index of the catalogue's side.
pub const CATALOG: usize = 1;
/// For each side, the element that is one device or one entry.
pub const ITEMS: [&str; 2] = ["ScanIdentification", "DeviceIdentification"];
/// The datatypes of attributes. `string` is listed twice to be chosen more often.
pub const TYPES: [&str; 5] = ["string", "ui1", "float", "bin.hex", "string"];

/// The name of the schema file of one side.
pub fn file_name(stem: &str, side: usize) -> String {
    let kind = if side == SCAN { "scan" } else { "catalog" };
    format!("{stem}_{kind}.xml")
}

/// Awkward spellings of a few values of a type.
pub fn spellings(datatype: &str) -> &'static [&'static str] {
    match datatype {
        "ui1" | "ui2" => &["3", "003", "10", "7"],
        "float" => &["3", "3.0", "03.50", "3.5", "1e1"],
        "bin.hex" => &["0a", "0A", "03"],
        _ => &["CP", "CP/40", "CP%2F40", "40", "3", "003", "%", "/", "3.0"],
    }
}

/// The declaration of an attribute.
#[derive(Clone, Debug)]
pub struct Attribute {
    /// Its name.
    pub name: String,
    /// Its `dt:type`.
    pub datatype: &'static str,
    /// What it means when it is absent.
    pub default: Option<&'static str>,
}

impl Attribute {
    /// An attribute of any type. One in eight has a default.
    pub fn random(name: String, rng: &mut Rng) -> Self {
        let datatype = rng.choice(TYPES).unwrap();
        let spelling = *rng.choice(spellings(datatype)).unwrap();
        let default = if rng.u8(..8) == 0 { Some(spelling) } else { None };
        Self { name, datatype, default }
    }

    /// Its local declaration and its use.
    fn to_xdr(&self) -> String {
        let Self { name, datatype, default } = self;
        let default = default.map(|text| format!("default='{text}'")).unwrap_or_default();
        format!(
            "<AttributeType name='{name}' dt:type='{datatype}' {default}/><attribute type='{name}'/>"
        )
    }
}

/// The declaration of an element that holds one value of a device or an entry.
#[derive(Clone, Debug)]
pub struct Element {
    /// Its name.
    pub name: &'static str,
    /// Its attributes on each side.
    pub attributes: [Vec<Attribute>; 2],
}

impl Element {
    /// Each side gets one to three of the same three attributes, in any order.
    fn random(name: &'static str, rng: &mut Rng) -> Self {
        let pool = ["a", "b", "c"].map(|name| Attribute::random(name.into(), rng));
        let mut choose = || {
            let mut chosen = pool.to_vec();
            rng.shuffle(&mut chosen);
            chosen.truncate(rng.usize(1..=3));
            chosen
        };
        Self { name, attributes: [choose(), choose()] }
    }
}

/// What the two schemas of an annex declare.
#[derive(Clone, Debug)]
pub struct Annex {
    /// The children of a device or an entry.
    pub elements: Vec<Element>,
}

impl Annex {
    /// An annex with two elements whose names all annexes share, and one that only it has.
    pub fn random(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let names = ["IdManufacturer", "IdTypeID", "Rotor"];
        Self { elements: names.iter().map(|name| Element::random(name, rng)).collect() }
    }

    /// The file name and the text of each side's schema.
    pub fn schemas(&self, stem: &str) -> [(String, String); 2] {
        [SCAN, CATALOG].map(|side| (file_name(stem, side), self.schema(side)))
    }

    fn schema(&self, side: usize) -> String {
        let mut types = String::new();
        let mut children = String::new();
        for Element { name, attributes } in &self.elements {
            types += &format!("<ElementType name='{name}' content='eltOnly' model='closed'>");
            types.extend(attributes[side].iter().map(Attribute::to_xdr));
            types += "<element type='RegExpr' minOccurs='0' maxOccurs='*'/></ElementType>";
            children += &format!("<element type='{name}' minOccurs='0' maxOccurs='*'/>");
        }

        let item = ITEMS[side];
        format!(
                "<Schema xmlns='urn:schemas-microsoft-com:xml-data' xmlns:dt='urn:schemas-microsoft-com:datatypes'>
                <AttributeType name='match'/><AttributeType name='nomatch'/>
                <AttributeType name='busCategory' dt:type='uuid'/><AttributeType name='idDTMSupportLevel'/>
                <ElementType name='RegExpr' content='empty' model='closed'><attribute type='match'/><attribute type='nomatch'/></ElementType>
                {types}
                <ElementType name='{item}' content='eltOnly' model='closed'><attribute type='idDTMSupportLevel'/>{children}</ElementType>
                <ElementType name='{item}s' content='eltOnly' model='closed'><attribute type='busCategory'/><element type='{item}' maxOccurs='*'/></ElementType>
                </Schema>"
            )
    }
}
