//! Annexes whose scans and catalogues have values of several attributes. `build.rs` uses it too.

use fastrand::Rng;

pub const SCAN: usize = 0;
pub const CATALOG: usize = 1;
const ITEMS: [&str; 2] = ["ScanIdentification", "DeviceIdentification"];
pub const TYPES: [&str; 5] = ["string", "ui1", "float", "bin.hex", "string"];

/// Awkward spellings of a few values of a type.
pub fn spellings(datatype: &str) -> &'static [&'static str] {
    match datatype {
        "ui1" | "ui2" => &["3", "003", "10", "7"],
        "float" => &["3", "3.0", "03.50", "3.5", "1e1"],
        "bin.hex" => &["0a", "0A", "03"],
        _ => &["CP", "CP/40", "CP%2F40", "40", "3", "003", "%", "/", "3.0"],
    }
}

#[derive(Clone, Debug)]
pub struct Attribute {
    pub name: String,
    pub datatype: &'static str,
    pub default: Option<&'static str>,
}

impl Attribute {
    pub fn random(name: String, rng: &mut Rng) -> Self {
        let datatype = rng.choice(TYPES).unwrap();
        let default = rng.choice(spellings(datatype)).copied().filter(|_| rng.u8(..8) == 0);
        Self { name, datatype, default }
    }
}

#[derive(Clone, Debug)]
pub struct Annex {
    /// Each element that holds a value, with its attributes in scans and in catalogues.
    pub elements: Vec<(&'static str, [Vec<Attribute>; 2])>,
}

impl Annex {
    pub fn random(seed: u64) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let element = |name| {
            let all = ["a", "b", "c"].map(|own| Attribute::random(own.into(), rng));
            let sides = [(); 2].map(|()| {
                let mut own = all.to_vec();
                rng.shuffle(&mut own);
                own.truncate(rng.usize(1..=3));
                own
            });
            (name, sides)
        };
        Self { elements: ["IdManufacturer", "IdTypeID", "Rotor"].map(element).into() }
    }

    /// The file names and texts of its two schemas.
    pub fn schemas(&self, stem: &str) -> [(String, String); 2] {
        [(SCAN, "scan"), (CATALOG, "catalog")].map(|(side, kind)| {
            let (mut types, mut children, item) = (String::new(), String::new(), ITEMS[side]);
            for (name, sides) in &self.elements {
                types += &format!("<ElementType name='{name}' content='eltOnly' model='closed'>");
                for Attribute { name, datatype, default } in &sides[side] {
                    let default = default.map(|own| format!("default='{own}'")).unwrap_or_default();
                    types += &format!("<AttributeType name='{name}' dt:type='{datatype}' {default}/><attribute type='{name}'/>");
                }
                types += "<element type='RegExpr' minOccurs='0' maxOccurs='*'/></ElementType>";
                children += &format!("<element type='{name}' minOccurs='0' maxOccurs='*'/>");
            }
            let text = format!(
                "<Schema xmlns='urn:schemas-microsoft-com:xml-data' xmlns:dt='urn:schemas-microsoft-com:datatypes'>
                <AttributeType name='match'/><AttributeType name='nomatch'/>
                <AttributeType name='busCategory' dt:type='uuid'/><AttributeType name='idDTMSupportLevel'/>
                <ElementType name='RegExpr' content='empty' model='closed'><attribute type='match'/><attribute type='nomatch'/></ElementType>
                {types}
                <ElementType name='{item}' content='eltOnly' model='closed'><attribute type='idDTMSupportLevel'/>{children}</ElementType>
                <ElementType name='{item}s' content='eltOnly' model='closed'><attribute type='busCategory'/><element type='{item}' maxOccurs='*'/></ElementType>
                </Schema>"
            );
            (format!("{stem}_{kind}.xml"), text)
        })
    }
}
