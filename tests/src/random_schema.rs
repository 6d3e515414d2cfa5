//! Seeded schemas that use all of XDR, within what Microsoft's validator loads.

use std::ops::Range;
use std::path::Path;

use fastrand::Rng;

const ELEMENTS: usize = 7;
const ATTRIBUTES: usize = 5;

/// Types, each with a default that it takes.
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

/// Writes `s{seed}.xml` for each seed. An odd one imports the one before it.
pub fn write(folder: &Path, seeds: Range<u64>) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    seeds.into_iter().try_for_each(|seed| {
        std::fs::write(
            folder.join(format!("s{seed}.xml")),
            Writer { rng: Rng::with_seed(seed), seed }.schema(),
        )
    })
}

/// Writes `s0.xml` and `s1.xml`, which imports it, with contents that the seed chooses.
#[allow(dead_code, reason = "the build script does not use it")]
pub fn write_pair(folder: &Path, seed: u64) -> std::io::Result<()> {
    std::fs::create_dir_all(folder)?;
    (0..2).try_for_each(|number| {
        let writer = Writer { rng: Rng::with_seed(1000 + 2 * seed + number), seed: number };
        std::fs::write(folder.join(format!("s{number}.xml")), writer.schema())
    })
}

struct Writer {
    rng: Rng,
    seed: u64,
}

impl Writer {
    fn pick<'o>(&mut self, options: &[&'o str]) -> &'o str {
        options[self.rng.usize(..options.len())]
    }

    fn prefix(&mut self) -> &'static str {
        if self.seed % 2 == 1 && self.rng.u8(..4) == 0 { "o:" } else { "" }
    }

    fn schema(mut self) -> String {
        let import = if self.seed % 2 == 1 {
            format!(" xmlns:o=\"x-schema:s{}.xml\"", self.seed - 1)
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
        let (name, default) = TYPES[self.rng.usize(..TYPES.len())];
        let default = if !default.is_empty() && self.rng.u8(..4) == 0 {
            format!(" default=\"{default}\"")
        } else {
            String::new()
        };
        format!("<AttributeType name=\"a{number}\" dt:type=\"{name}\"{default}/>")
    }

    fn element_type(&mut self, number: usize) -> String {
        let mut body = String::new();
        for attribute in 0..ATTRIBUTES {
            if self.rng.u8(..4) == 0 {
                let prefix = self.prefix();
                if prefix.is_empty() && self.rng.u8(..4) == 0 {
                    body += &self.attribute_type(attribute);
                }
                body += &format!(
                    "<attribute type=\"{prefix}a{attribute}\"{}/>",
                    self.pick(&["", " required=\"yes\""])
                );
            }
        }
        body += self.pick(&["", "", "<attribute type=\"key\"/>"]);
        let model = self.pick(&["", " model=\"closed\"", " model=\"closed\""]);
        let content = match self.rng.u8(..8) {
            _ if number == 0 => " content=\"empty\"".into(),
            0 | 1 => format!(" dt:type=\"{}\"", TYPES[self.rng.usize(..TYPES.len())].0),
            2 => {
                body.extend((0..self.rng.u8(..3)).map(|_| self.member(number, 3)));
                self.pick(&["", " content=\"mixed\""]).into()
            }
            _ => {
                body.extend((0..self.rng.u8(1..4)).map(|_| self.member(number, 0)));
                self.pick(&[
                    " content=\"eltOnly\"",
                    " order=\"seq\"",
                    " order=\"one\"",
                    " content=\"eltOnly\" order=\"many\"",
                ])
                .into()
            }
        };
        format!("<ElementType name=\"e{number}\"{content}{model}>{body}</ElementType>")
    }

    fn member(&mut self, parent: usize, depth: usize) -> String {
        let occurs =
            [self.pick(&["", "", " minOccurs=\"0\""]), self.pick(&["", "", " maxOccurs=\"*\""])]
                .concat();
        if depth < 2 && self.rng.u8(..3) == 0 {
            let order = self.pick(&[
                "",
                " order=\"seq\"",
                " order=\"seq\"",
                " order=\"one\"",
                " order=\"one\"",
                " order=\"many\"",
            ]);
            let members: String =
                (0..self.rng.u8(1..4)).map(|_| self.member(parent, depth + 1)).collect();
            return format!("<group{order}{occurs}>{members}</group>");
        }
        // Mostly earlier elements, so that most can be valid; sometimes any, for cycles.
        let child = if self.rng.u8(..5) == 0 {
            self.rng.usize(..ELEMENTS)
        } else {
            self.rng.usize(..parent)
        };
        format!("<element type=\"{}e{child}\"{occurs}/>", self.prefix())
    }
}
