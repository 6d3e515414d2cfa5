//! Documents that are planted in random nestings of all layers must come back, and nothing else.

use fastrand::Rng;
use fdt_project::Finder;

use super::layers::{
    base64, compound, csv_field, escaped, gzip, hex, unicode_escapes, utf16, utf16_big_endian,
    with_length, zip,
};

/// Values that a layer could take for its own escapes or separators.
const VALUES: [&str; 10] = [
    "Kälte",
    r"C:\temp\new",
    r"a\\b",
    r"\u00e4",
    "€ 😀",
    "&amp;lt;",
    "it&apos;s",
    "a,b;c",
    "",
    "say &quot;x&quot;,",
];

/// Lines of a log that look as if they started a tag, a string or a value.
const NOISE: [&str; 8] = [
    "",
    "10:00:01 <INFO> started\n",
    "a < b && c > d\n",
    "he said \"stop\n",
    "{\"level\": 3, \"text\": \"it's \\\"fine\\\"\"}\n",
    "1,\"two \"\"2\"\"\",3\n",
    "sha=9f86d081884c7d659a2feaa0c55ad015a3bf4f1b2b0b822cd15d6c15b0f00a08 ok\n",
    "[warn] C:\\logs\\größe.txt\n",
];

#[derive(Debug, Clone, Copy)]
enum Layer {
    Zip,
    Compound,
    Gzip,
    Utf16,
    Utf16BigEndian,
    Utf16AmongBytes,
    Attribute,
    ElementText,
    Cdata,
    DigitsInElement,
    JsonInLine,
    JsonArray,
    CsvField,
    Base64InLine,
    HexInCsv,
    Base64Block,
    PlainLine,
}

/// A plain line is drawn twice as often as each other layer.
const LAYERS: [Layer; 18] = [
    Layer::Zip,
    Layer::Compound,
    Layer::Gzip,
    Layer::Utf16,
    Layer::Utf16BigEndian,
    Layer::Utf16AmongBytes,
    Layer::Attribute,
    Layer::ElementText,
    Layer::Cdata,
    Layer::DigitsInElement,
    Layer::JsonInLine,
    Layer::JsonArray,
    Layer::CsvField,
    Layer::Base64InLine,
    Layer::HexInCsv,
    Layer::Base64Block,
    Layer::PlainLine,
    Layer::PlainLine,
];

/// The bytes as text, unless they are binary.
fn as_text(bytes: &[u8]) -> Option<String> {
    let text = str::from_utf8(bytes).ok()?;
    if text.contains(|character| character < '\t') { None } else { Some(text.to_owned()) }
}

/// Digits in lines as wide as those of MIME.
fn in_lines(digits: &str) -> String {
    let lines: Vec<_> = digits.as_bytes().chunks(76).map(String::from_utf8_lossy).collect();
    lines.join("\r\n")
}

/// Makes the random documents and layers of one file.
struct Planter {
    rng: Rng,
    /// The layers that it has drawn, for the message of a failure.
    trail: Vec<Layer>,
}

impl Planter {
    fn document(&mut self, number: usize) -> String {
        let (quote, other_quote) = if self.rng.bool() { ('"', "'") } else { ('\'', "\"") };
        let first = self.value(other_quote);
        let second = self.value(other_quote);
        let text = self.value(other_quote);
        let gap = self.rng.choice(["", "\n", "\r\n  "]).unwrap();
        format!(
            "<D xmlns={quote}x-schema:D.xml{quote} n={quote}{number}{quote} a={quote}{first}{quote}>{gap}<E b={quote}{second}{quote}>{text}</E>{gap}</D>"
        )
    }

    /// One value in four ends with a quote, of the kind that its attribute does not use.
    fn value(&mut self, other_quote: &str) -> String {
        let mut value = self.rng.choice(VALUES).unwrap().to_owned();
        if self.rng.u8(..4) == 0 {
            value += other_quote;
        }
        value
    }

    fn json_string(&mut self, text: &str) -> String {
        // The characters that serde, Python, PHP and .NET escape though they need not.
        let also_escaped = self.rng.choice(["", "ä€😀ö", "/", "<>&'+ä€😀"]).unwrap();
        let mut string = String::new();
        for character in serde_json::to_string(text).unwrap().chars() {
            if !also_escaped.contains(character) {
                string.push(character);
            } else if character == '/' {
                string += r"\/";
            } else {
                string += &unicode_escapes(&character.to_string());
            }
        }
        string
    }

    /// Puts up to `max_depth` layers around some bytes.
    fn nest(&mut self, mut bytes: Vec<u8>, max_depth: usize) -> Vec<u8> {
        for _ in 0..self.rng.usize(..=max_depth) {
            bytes = self.wrap(&bytes);
        }
        bytes
    }

    /// Puts one layer around some bytes. If that needs text, binary bytes become base64 first.
    fn wrap(&mut self, bytes: &[u8]) -> Vec<u8> {
        let text = as_text(bytes).unwrap_or_else(|| base64(bytes));
        let layer = LAYERS[usize::from(self.rng.u8(..LAYERS.len() as u8))];
        let noise_before = self.rng.choice(NOISE).unwrap();
        let noise_after = self.rng.choice(NOISE).unwrap();
        let in_log = |entry: String| format!("{noise_before}{entry}\n{noise_after}").into_bytes();
        self.trail.push(layer);

        match layer {
            Layer::Zip => zip(&[("empty", b""), ("dir/inner", bytes)]),
            Layer::Compound => with_length(&compound(bytes)),
            Layer::Gzip => gzip(bytes),
            Layer::Utf16 => {
                let byte_order_mark = if self.rng.bool() { "\u{FEFF}" } else { "" };
                utf16(&format!("{byte_order_mark}{text}"))
            }
            Layer::Utf16BigEndian => utf16_big_endian(&format!("\u{FEFF}{text}")),
            Layer::Utf16AmongBytes => {
                [&[1, 0, 0][..], &with_length(&utf16(&text)), &[0; 3]].concat()
            }
            Layer::Attribute => in_log(format!("<a b=\"{}\"/>", escaped(&text))),
            Layer::ElementText => {
                in_log(format!("<a>{}</a>", escaped(&text).replace("&quot;", "\"")))
            }
            Layer::Cdata if !text.contains("]]>") => in_log(format!("<a><![CDATA[{text}]]></a>")),
            Layer::DigitsInElement => {
                let digits = if self.rng.bool() { hex(bytes) } else { base64(bytes) };
                in_log(format!("<a>\n{}\n</a>", in_lines(&digits)))
            }
            Layer::JsonInLine => {
                in_log(format!("12:00:00 {{\"n\": 1, \"msg\": {}}}", self.json_string(&text)))
            }
            Layer::JsonArray => in_log(format!("[\n \"x\",\n {}\n]", self.json_string(&text))),
            Layer::CsvField => {
                let separator = self.rng.choice([',', ';', '\t']).unwrap();
                in_log(format!("7{separator}{}{separator}end", csv_field(&text)))
            }
            Layer::Base64InLine => in_log(format!("data={} done", base64(bytes))),
            Layer::HexInCsv => in_log(format!("7,{},end", hex(bytes))),
            Layer::Base64Block => in_log(format!("payload:\n{}\n", in_lines(&base64(bytes)))),
            // CDATA sections do not nest.
            Layer::PlainLine | Layer::Cdata => in_log(format!("12:00:00 sent {text}")),
        }
    }

    /// A file in which each document has layers of its own, and all share some more.
    fn plant(&mut self, documents: &[String]) -> Vec<u8> {
        let mut parts = Vec::new();
        for document in documents {
            let bytes = self.nest(document.clone().into(), 2);
            parts.push(as_text(&bytes).unwrap_or_else(|| format!("<x>{}</x>", hex(&bytes))));
        }
        self.nest(parts.join("\n").into(), 3)
    }
}

#[test]
fn planted_documents_come_back_from_any_nesting() {
    let rounds = std::env::var("FDT_PLANTING_ROUNDS").map_or(400, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let mut planter = Planter { rng: Rng::with_seed(seed), trail: Vec::new() };
        let count = planter.rng.usize(1..4);
        let planted: Vec<_> = (0..count).map(|number| planter.document(number)).collect();
        let file = planter.plant(&planted);

        let recovered: Vec<_> = Finder::new()
            .documents("f", &file)
            .into_iter()
            .map(|finding| match finding {
                Ok(document) => document.xml,
                Err(error) => error.to_string(),
            })
            .collect();
        assert_eq!(recovered, planted, "seed {seed}, layers {:?}", planter.trail);
    }
}
