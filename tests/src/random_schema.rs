//! Seeded schemas that use all of XDR, within what Microsoft's validator loads.

use std::ops::Range;
use std::path::Path;

use fastrand::Rng;

/// A schema declares the elements `e0`, `e1` and so on, and the attributes `a0`, `a1` and so on.
const ELEMENTS: usize = 7;
const ATTRIBUTES: usize = 5;

/// How deep groups may nest.
const GROUP_DEPTH: usize = 2;

/// Datatypes, each with a valid default, or with "" if it gets none. The last two close the quote
/// of `dt:type` to add facets.
const TYPES: &[(&str, &str)] = &[
    ("string", "x y"),
    ("boolean", "1"),
    ("char", "c"),
    ("i1", "-1"),
    ("i2", "2"),
    ("i4", "3"),
    ("i8", "4"),
    ("int", "5"),
    ("ui1", "006"),
    ("ui2", "7"),
    ("ui4", "8"),
    ("ui8", "9"),
    ("number", "1.50"),
    ("float", "2.5"),
    ("r4", "3.5"),
    ("r8", "4.5"),
    ("decimal", "5.5"),
    ("fixed.14.4", "6.5"),
    ("date", "2020-01-02"),
    ("dateTime", "2020-01-02T03:04:05"),
    ("dateTime.tz", "2020-01-02T03:04:05Z"),
    ("time", "03:04:05"),
    ("time.tz", "03:04:05+01:00"),
    ("bin.hex", ""),
    ("bin.base64", ""),
    ("uuid", "00000000-0000-0000-0000-000000000001"),
    ("uri", ""),
    ("nmtoken", "t"),
    ("nmtokens", ""),
    ("idref", ""),
    ("idrefs", ""),
    ("enumeration\" dt:values=\"on off 1.2 12", "off"),
    ("string\" dt:minLength=\"2\" dt:maxLength=\"5", "abc"),
];

/// Writes `s{seed}.xml` for each seed. A schema with an odd seed imports the one before it.
pub fn write(folder: &Path, seeds: Range<u64>) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    for seed in seeds {
        Writer { rng: Rng::with_seed(seed), file_number: seed }.write_to(folder)?;
    }
    Ok(())
}

/// Writes `s0.xml` and `s1.xml`, which imports it, with contents that the seed chooses.
#[allow(dead_code, reason = "the build script does not use it")]
pub fn write_pair(folder: &Path, seed: u64) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    for file_number in 0..2 {
        // From 1000 on, so as not to repeat the schemas of `write`.
        let rng = Rng::with_seed(1000 + 2 * seed + file_number);
        Writer { rng, file_number }.write_to(folder)?;
    }
    Ok(())
}

/// Writes one schema.
struct Writer {
    rng: Rng,
    file_number: u64,
}

impl Writer {
    fn write_to(mut self, folder: &Path) -> std::io::Result<()> {
        let path = folder.join(format!("s{}.xml", self.file_number));
        std::fs::write(path, self.schema())
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn one_in(&mut self, times: u8) -> bool {
        self.rng.u8(..times) == 0
    }

    fn has_import(&self) -> bool {
        self.file_number % 2 == 1
    }

    /// The prefix of a reference: sometimes that of the imported schema.
    fn prefix(&mut self) -> &'static str {
        if self.has_import() && self.one_in(4) { "o:" } else { "" }
    }

    fn schema(&mut self) -> String {
        let import = if self.has_import() {
            format!(" xmlns:o=\"x-schema:s{}.xml\"", self.file_number - 1)
        } else {
            String::new()
        };
        let mut text = format!(
            "<Schema xmlns=\"urn:schemas-microsoft-com:xml-data\" xmlns:dt=\"urn:schemas-microsoft-com:datatypes\"{import}>\n"
        );
        text += "<AttributeType name=\"key\" dt:type=\"id\"/>\n";
        text.extend((0..ATTRIBUTES).map(|number| self.attribute_type(number) + "\n"));
        text.extend((0..ELEMENTS).map(|number| self.element_type(number) + "\n"));
        text + "</Schema>\n"
    }

    fn attribute_type(&mut self, number: usize) -> String {
        let (datatype, default) = self.pick(TYPES);
        let default = if !default.is_empty() && self.one_in(4) {
            format!(" default=\"{default}\"")
        } else {
            String::new()
        };
        format!("<AttributeType name=\"a{number}\" dt:type=\"{datatype}\"{default}/>")
    }

    fn element_type(&mut self, number: usize) -> String {
        let attributes = self.attributes();
        let model = self.pick(&["", " model=\"closed\"", " model=\"closed\""]);
        let Content { settings, members } = self.content(number);
        format!(
            "<ElementType name=\"e{number}\"{settings}{model}>{attributes}{members}</ElementType>"
        )
    }

    /// The attributes of one element. Some have a local type, which hides the global one.
    fn attributes(&mut self) -> String {
        let mut text = String::new();
        for number in 0..ATTRIBUTES {
            if !self.one_in(4) {
                continue;
            }
            let prefix = self.prefix();
            if prefix.is_empty() && self.one_in(4) {
                text += &self.attribute_type(number);
            }
            let required = self.pick(&["", " required=\"yes\""]);
            text += &format!("<attribute type=\"{prefix}a{number}\"{required}/>");
        }
        text + self.pick(&["", "", "<attribute type=\"key\"/>"])
    }

    /// What the element with this number holds: nothing, text, mixed content or children.
    fn content(&mut self, element: usize) -> Content {
        let kind = self.rng.u8(..8);
        if element == 0 {
            // No element comes before it that it could hold.
            return Content { settings: " content=\"empty\"".into(), members: String::new() };
        }
        match kind {
            0 | 1 => {
                let (datatype, _) = self.pick(TYPES);
                Content { settings: format!(" dt:type=\"{datatype}\""), members: String::new() }
            }
            2 => {
                let members = self.members(0..3, element, 0);
                Content { settings: self.pick(&["", " content=\"mixed\""]).into(), members }
            }
            _ => {
                let members = self.members(1..4, element, GROUP_DEPTH);
                let settings = self.pick(&[
                    " content=\"eltOnly\"",
                    " order=\"seq\"",
                    " order=\"one\"",
                    " content=\"eltOnly\" order=\"many\"",
                ]);
                Content { settings: settings.into(), members }
            }
        }
    }

    fn members(&mut self, count: Range<u8>, parent: usize, depth_left: usize) -> String {
        (0..self.rng.u8(count)).map(|_| self.member(parent, depth_left)).collect()
    }

    /// A child of the element `parent`, or a group if `depth_left` allows another.
    fn member(&mut self, parent: usize, depth_left: usize) -> String {
        let min = self.pick(&["", "", " minOccurs=\"0\""]);
        let max = self.pick(&["", "", " maxOccurs=\"*\""]);
        if depth_left > 0 && self.one_in(3) {
            let order = self.pick(&[
                "",
                " order=\"seq\"",
                " order=\"seq\"",
                " order=\"one\"",
                " order=\"one\"",
                " order=\"many\"",
            ]);
            let members = self.members(1..4, parent, depth_left - 1);
            return format!("<group{order}{min}{max}>{members}</group>");
        }

        // Mostly earlier elements, so that most can be valid; sometimes any, for cycles.
        let candidates = if self.one_in(5) { ELEMENTS } else { parent };
        let child = self.rng.usize(..candidates);
        format!("<element type=\"{}e{child}\"{min}{max}/>", self.prefix())
    }
}

/// The content model of an `ElementType`.
struct Content {
    /// Attributes for its start tag.
    settings: String,
    /// Its `element` and `group` children.
    members: String,
}
