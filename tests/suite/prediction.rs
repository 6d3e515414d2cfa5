//! The engine with prediction, judged by the engine without.

use fastrand::Rng;
use fdt_runtime::hart::communication;
use fdt_runtime::{AnyDocument, AnyElement, Document, Limits, Options};
use fdt_tests::agreement::check_prediction;
use fdt_tests::{bundled_cases, files, mutate, sample, with_schema, workspace};

/// Only a long document is predicted.
fn check(xml: impl AsRef<[u8]>, options: &Options) {
    check_prediction::<AnyDocument>(&[xml.as_ref(), &[b' '; 2048]].concat(), options);
}

/// Writes some elements several times, one of them changed. So the change meets a prediction.
fn with_repeats(xml: &str, rng: &mut Rng) -> Vec<u8> {
    let Ok(tree) = roxmltree::Document::parse(xml) else { return xml.into() };
    let inner: Vec<_> =
        tree.root_element().descendants().skip(1).filter(|own| own.is_element()).collect();
    let Some(range) = rng.choice(inner).map(|own| own.range()) else { return xml.into() };
    let own = &xml[range.clone()];
    let rebound = |prefix: &str, namespace: &str| {
        let at = own.find([' ', '/', '>']).unwrap();
        format!("{} xmlns{prefix}='{namespace}'{}", &own[..at], &own[at..]).into_bytes()
    };
    let in_value = |text: &str, rng: &mut Rng| {
        let starts: Vec<_> = own.match_indices("=\"").map(|(at, _)| at + 2).collect();
        rng.choice(starts)
            .map_or(own.into(), |at| [&own[..at], text, &own[at..]].concat())
            .into_bytes()
    };
    let changed = match rng.u8(..7) {
        0 => rebound(["", ":fdt", ":hartident", ":pnioident"][rng.usize(..4)], "urn:other"),
        1 => rebound("", "x-schema:FDTDataTypesSchema.xml"),
        2 | 3 => {
            in_value(["x", " ", "999", "&#49;", "&x;", "'", "<", "\n", "-"][rng.usize(..9)], rng)
        }
        4 => own.into(),
        _ => mutate::bytes(own, rng),
    };
    let (before, after) = (&xml[..range.end], &xml[range.start..]);
    [before, own, own]
        .map(str::as_bytes)
        .into_iter()
        .chain([&changed, after.as_bytes()])
        .flatten()
        .copied()
        .collect()
}

#[test]
fn mutated_documents_give_the_same_values_and_diagnostics() {
    let rng = &mut Rng::with_seed(1);
    let samples = files(workspace("examples/samples"))
        .into_iter()
        .map(|own| std::fs::read_to_string(own).unwrap());
    let cases = bundled_cases(1).into_iter().flat_map(|own| own.1).step_by(7).map(|own| own.xml);
    for xml in samples.flat_map(|own| vec![own; 50]).chain(cases) {
        let options = Options::new().lenient(rng.bool()).keep_comments(rng.bool());
        let xml = if rng.u8(..4) == 0 { mutate::structure(&xml, rng) } else { xml };
        check(with_repeats(&xml, rng), &options);
    }
}

#[test]
fn a_shape_ends_with_the_meaning_of_its_prefix_and_keeps_the_limits() {
    let options = with_schema(
        r#"<AttributeType name="n" dt:type="ui1"/><AttributeType name="i" dt:type="id"/>
        <ElementType name="a" content="mixed" order="many"><attribute type="n"/><attribute type="i"/><element type="a"/></ElementType>"#,
    );
    let same = "<p:a n='1'/>".repeat(3);
    for content in [
        format!("<a>{same}</a><a xmlns:p='urn:other'>{same}</a><a>{same}</a>"),
        format!("<a xmlns:q='x-schema:s.xml'>{0}</a><a>{0}</a>", same.replace("p:", "q:")),
        " <a/> <a/> <a/><a i='x'/><a i='y'/><a i='x'/>".into(),
        format!("{same}<p:a n='{}1'/>", "0".repeat(99)),
        "<a>".repeat(9) + &"</a>".repeat(9),
    ] {
        let mut limits = Limits::default();
        (limits.depth, limits.value_size) = (6, 100);
        let xml = format!(
            "<a xmlns='x-schema:s.xml' xmlns:p='x-schema:s.xml'>{content}</a>{}",
            " ".repeat(2048)
        );
        check_prediction::<AnyElement>(xml.as_bytes(), &options.clone().limits(limits));
    }
}

#[test]
fn the_window_may_end_at_any_byte_of_a_predicted_tag() {
    // A stream's first window has 4,096 bytes, and the comment moves the devices across its end.
    let scan = sample("hart/scan.xml")
        .replace("TT-102", "T&amp;ä")
        .replace("shortAddress=\"2\"", "shortAddress=\"256\"");
    let (head, rest) = scan.split_at(scan.find("<ScanIdentifications").unwrap());
    for padding in 4096_usize.saturating_sub(scan.len())..4096 - head.len() {
        check(format!("{head}<!--{}-->{rest}", "x".repeat(padding)), &Options::new());
    }
}

#[test]
fn a_long_text_reads_alike_wherever_its_characters_are_first_checked() {
    // They are checked 64 KiB at a time. A stream, whose windows end elsewhere, is the judge.
    let response = sample("hart/response.xml");
    let (head, rest) = response.split_at(response.find("<DataExchangeResponse").unwrap());
    for end in ["", "\0", "\u{FFFF}", "<!--\u{1}-->"] {
        for shift in (0..rest.len() + 30).step_by(if end.is_empty() { 1 } else { 7 }) {
            let comment = "x".repeat((64 << 10) - 10 - head.len() - shift) + &"€".repeat(4);
            let xml = format!("{head}<!--{comment}-->{}{end}", rest.trim_end());
            let read = communication::Fdt::from_xml(&xml);
            assert_eq!(read.is_ok(), end.is_empty());
            assert_eq!(read, communication::Fdt::from_reader(xml.as_bytes()), "{shift}");
        }
    }
}
