//! Documents that are planted in random nestings of all layers must come back, and nothing else.

use base64::Engine;
use fastrand::Rng;
use fdt_project::Finder;

use super::{compound, escaped, gzip, hex, utf16, with_length, zip};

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

fn document(rng: &mut Rng, number: usize) -> String {
    let (quote, other) = if rng.bool() { ('"', "'") } else { ('\'', "\"") };
    let mut value =
        || [rng.choice(VALUES).unwrap(), if rng.u8(..4) == 0 { other } else { "" }].concat();
    let (first, second, text) = (value(), value(), value());
    let gap = rng.choice(["", "\n", "\r\n  "]).unwrap();
    format!(
        "<D xmlns={quote}x-schema:D.xml{quote} n={quote}{number}{quote} a={quote}{first}{quote}>{gap}<E b={quote}{second}{quote}>{text}</E>{gap}</D>"
    )
}

fn json(rng: &mut Rng, text: &str) -> String {
    let plain = serde_json::to_string(text).unwrap();
    let escape = |c: char| {
        c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04X}")).collect::<String>()
    };
    // As serde, Python, PHP and .NET write it.
    let escapes: &str = rng.choice(["", "ä€😀ö", "/", "<>&'+ä€😀"]).unwrap();
    let written = |c: char| match c {
        '/' if escapes == "/" => r"\/".into(),
        _ if escapes.contains(c) => escape(c),
        _ => c.to_string(),
    };
    plain.chars().map(written).collect()
}

/// One more layer around some bytes. What is no text first becomes that, where a layer needs it.
fn wrap(rng: &mut Rng, bytes: Vec<u8>, trail: &mut Vec<u8>) -> Vec<u8> {
    let base64 = || base64::engine::general_purpose::STANDARD.encode(&bytes);
    let lines = |text: String| {
        text.as_bytes()
            .chunks(76)
            .map(|own| String::from_utf8_lossy(own))
            .collect::<Vec<_>>()
            .join("\r\n")
    };
    let text = String::from_utf8(bytes.clone()).ok().filter(|own| !own.contains(|c| c < '\t'));
    let (text, layer) = (text.unwrap_or_else(base64), rng.u8(..18));
    let [before, after] = [(); 2].map(|()| rng.choice(NOISE).unwrap());
    trail.push(layer);
    let logged = match layer {
        0 => return zip(&[("empty", b""), ("dir/inner", &bytes)]),
        1 => return with_length(&compound(&bytes)),
        2 => return gzip(&bytes),
        3 => return utf16(&format!("{}{text}", if rng.bool() { "\u{FEFF}" } else { "" })),
        4 => return format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        5 => return [&[1, 0, 0][..], &with_length(&utf16(&text)), &[0; 3]].concat(),
        6 => format!("<a b=\"{}\"/>", escaped(&text)),
        7 => format!("<a>{}</a>", escaped(&text).replace("&quot;", "\"")),
        8 if !text.contains("]]>") => format!("<a><![CDATA[{text}]]></a>"),
        9 => format!("<a>\n{}\n</a>", lines(if rng.bool() { hex(&bytes) } else { base64() })),
        10 => format!("12:00:00 {{\"n\": 1, \"msg\": {}}}", json(rng, &text)),
        11 => format!("[\n \"x\",\n {}\n]", json(rng, &text)),
        12 => format!(
            "7{0}\"{1}\"{0}end",
            rng.choice([',', ';', '\t']).unwrap(),
            text.replace('"', "\"\"")
        ),
        13 => format!("data={} done", base64()),
        14 => format!("7,{},end", hex(&bytes)),
        15 => format!("payload:\n{}\n", lines(base64())),
        _ => format!("12:00:00 sent {text}"),
    };
    format!("{before}{logged}\n{after}").into()
}

#[test]
fn planted_documents_come_back_from_any_nesting() {
    let rounds = std::env::var("FDT_PLANTING_ROUNDS").map_or(400, |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let (rng, mut trail) = (&mut Rng::with_seed(seed), Vec::new());
        let planted: Vec<_> = (0..rng.usize(1..4)).map(|number| document(rng, number)).collect();
        let mut nest = |rng: &mut Rng, bytes, most| {
            (0..rng.usize(..=most)).fold(bytes, |own, _| wrap(rng, own, &mut trail))
        };
        let as_text = |bytes: Vec<u8>| match String::from_utf8(bytes) {
            Ok(text) if !text.contains(|c| c < '\t') => text,
            other => format!(
                "<x>{}</x>",
                hex(&other.map_or_else(|error| error.into_bytes(), String::into_bytes))
            ),
        };
        let parts: Vec<_> =
            planted.iter().map(|own| as_text(nest(rng, own.clone().into(), 2))).collect();
        let bytes = nest(rng, parts.join("\n").into(), 3);
        let found = Finder::new().documents("f", &bytes).into_iter();
        let found: Vec<_> =
            found.map(|own| own.map_or_else(|error| error.to_string(), |own| own.xml)).collect();
        assert_eq!(found, planted, "seed {seed}, layers {trail:?}");
    }
}
