//! Finding documents and devices in containers that the tests build.

mod devices;
mod layers;
mod loggers;
mod planting;

use std::io::{Cursor, Write};

use fdt_project::{Code, Document, Error, Finder, Limits, Position};

use self::layers::{
    base64, compound, csv_field, escaped, gzip, hex, unicode_escapes, utf16, utf16_big_endian,
    with_length, zip,
};

const DOCUMENT: &str = r#"<Display xmlns="x-schema:FDTDataTypesSchema.xml" string="ä€ &amp; 😀"/>"#;

/// What a file named `f` holds: each source with its root, or with the code of its error.
fn outline(finder: &Finder, bytes: &[u8]) -> Vec<String> {
    let describe = |finding: Result<Document, Error>| match finding {
        Ok(document) => format!("{} {}", document.source, document.root),
        Err(error) => format!("{} {}", error.first().file.as_ref().unwrap(), error.code()),
    };
    finder.documents("f", bytes).into_iter().map(describe).collect()
}

/// Like [`outline`], with the line in the file in place of the source, which also names the layers.
fn outline_by_line(finder: &Finder, bytes: &[u8]) -> Vec<String> {
    let describe = |finding: Result<Document, Error>| match finding {
        Ok(document) => format!("line {} {}", document.line, document.root),
        Err(error) => format!("line {} {}", error.first().position.unwrap().line, error.code()),
    };
    finder.documents("f", bytes).into_iter().map(describe).collect()
}

fn first_finding(bytes: &[u8]) -> Result<Document, Error> {
    Finder::new().documents("f", bytes).remove(0)
}

fn offset_of(part: &[u8], bytes: &[u8]) -> Option<usize> {
    bytes.windows(part.len()).position(|window| window == part)
}

type TextLayer = fn(&str) -> Vec<u8>;
type ByteLayer = fn(&[u8]) -> Vec<u8>;

const TEXT_LAYERS: [TextLayer; 13] = [
    |text| text.into(),
    utf16,
    |text| utf16(&format!("\u{FEFF}{text}")),
    utf16_big_endian,
    |text| [&[7][..], &with_length(&utf16(text)), &[0, 0, 9]].concat(),
    |text| format!("<a b=\"{}\"/>", escaped(text)).into(),
    |text| utf16(&format!("<a>{}</a>", escaped(&format!("<b>{}</b>", escaped(text))))),
    |text| serde_json::json!({ "message": text }).to_string().into(),
    |text| format!("[\"{}\"]", unicode_escapes(text)).into(),
    |text| format!("1,{},2", csv_field(text)).into(),
    |text| {
        let pairs: Vec<_> = text.bytes().map(|byte| hex(&[byte])).collect();
        format!("<a>{}</a>", pairs.join("-")).into()
    },
    |text| {
        let bytes = utf16_big_endian(text);
        [&(bytes.len() as u32).to_be_bytes()[..], &bytes, &[0, 0]].concat()
    },
    |text| format!("1 <INFO> a < b\n2 <![CDATA[{text}]]>\n").into(),
];

const BYTE_LAYERS: [ByteLayer; 5] = [
    |bytes| zip(&[("empty", b""), ("dir/inner", bytes)]),
    |bytes| with_length(&compound(bytes)),
    gzip,
    |bytes| format!("<a><b>\n{}\n</b></a>", hex(bytes)).into(),
    |bytes| format!("<a b='{}'/>", base64(bytes)).into(),
];

#[test]
fn a_document_comes_out_of_any_nesting_unchanged() {
    let mut rng = fastrand::Rng::with_seed(1);
    for round in 0..200 {
        let mut bytes = TEXT_LAYERS[round % TEXT_LAYERS.len()](DOCUMENT);
        for _ in 0..round % 3 {
            let wrap = rng.choice(BYTE_LAYERS).unwrap();
            bytes = wrap(&bytes);
        }
        let findings = Finder::new().documents("f", &bytes);
        assert!(
            matches!(&findings[..], [Ok(document)] if document.xml == DOCUMENT),
            "{round}: {findings:?}"
        );
    }
}

#[test]
fn containers_and_text_side_by_side_are_all_searched() {
    let document = DOCUMENT.as_bytes();
    let parts = [zip(&[("a", document)]), gzip(document), compound(document), utf16(DOCUMENT)];
    let padding = &[0; 100][..];
    for first in &parts {
        for second in &parts {
            let bytes = [padding, first, padding, second, padding].concat();
            let findings = Finder::new().documents("f", &bytes);
            assert!(matches!(&findings[..], [Ok(_), Ok(_)]), "{findings:?}");
        }
    }

    // The encoding that one document declares does not hold for the next.
    let latin1 = b"<?xml version='1.0' encoding='ISO-8859-1'?><a xmlns='x-schema:A.xml'>\xE4</a>";
    for next in [format!("<?xml version='1.0'?>{DOCUMENT}").into(), utf16(DOCUMENT)] {
        let findings = Finder::new().documents("f", &[&latin1[..], &next].concat());
        let [Ok(first), Ok(second)] = &findings[..] else { panic!("{findings:?}") };
        assert!(first.xml.contains('ä') && second.xml.ends_with(DOCUMENT));
    }
}

#[test]
fn the_source_tells_each_step() {
    let data = hex(&with_length(&compound(&with_length(&utf16(DOCUMENT)))));
    let network = format!("<Net xmlns='x-schema:Net.xml'>\n<Data>{data}</Data></Net>");
    assert_eq!(
        outline(&Finder::new(), &zip(&[("dir/net.xml", network.as_bytes())])),
        ["f!dir/net.xml Net", "f!dir/net.xml!Data in line 2!data/type!byte 4 Display"]
    );
}

#[test]
fn what_is_broken_in_a_log_is_reported_and_costs_no_other_document() {
    let open = r#"<FDT xmlns="x-schema:A.xml">"#;
    let log = [
        format!("> {open}<Cut a=\"1"),
        format!("> {DOCUMENT}{DOCUMENT}"),
        format!("> <?xml version='1.0'?>{open}&bad;</FDT>"),
        "> <FDT xmlns=x-schema:A.xml/>".into(),
        "> <!-- open".into(),
        format!("> {open}"),
        "<b/></FDT>".into(),
    ]
    .join("\n");
    let expected = [
        "1 malformed-xml",
        "2 Display",
        "2 #2 Display",
        "3 malformed-xml",
        "4 malformed-xml",
        "6 FDT",
    ];
    for bytes in [log.clone().into(), utf16(&log)] {
        assert_eq!(outline(&Finder::new(), &bytes), expected.map(|rest| format!("f!line {rest}")));
    }
}

#[test]
fn a_stray_comment_in_a_log_hides_no_message() {
    let finder = Finder::new().skip_comments(true);
    let cut_lines = [
        ("note: banner <!-- (cut)", None),
        ("<?xml version='1.0'?><!-- Generated by Vend", None),
        ("<FDT xmlns='x-schema:A.xml'><!-- Generated by", Some("line 1 malformed-xml")),
    ];
    for (cut_line, its_error) in cut_lines {
        for direction in ["<--", "received"] {
            for message in [DOCUMENT.to_owned(), escaped(DOCUMENT)] {
                let log =
                    format!("10:01 {cut_line}\n10:02 {direction} {message}\n10:03 --> {DOCUMENT}");
                let mut expected = Vec::from_iter(its_error);
                expected.extend(["line 2 Display", "line 3 Display"]);
                assert_eq!(outline_by_line(&finder, log.as_bytes()), expected, "{log}");
            }
        }
    }

    let encoded =
        format!("10:01 <!-- (cut)\n10:02 got {}\n10:03 --> idle", hex(DOCUMENT.as_bytes()));
    assert_eq!(outline(&finder, encoded.as_bytes()).len(), 1);
}

#[test]
fn a_comment_in_well_formed_xml_is_left_out() {
    let finder = Finder::new().skip_comments(true);
    let message = format!("<FDT xmlns='x-schema:A.xml'><!-- {DOCUMENT} --></FDT>");
    let log = format!("10:01 --> {message}\n10:02 --> {message}");
    assert_eq!(outline(&finder, log.as_bytes()), ["f!line 1 FDT", "f!line 2 FDT"]);

    let file =
        format!("\u{FEFF}<!-- {DOCUMENT} -->\n<Export><!-- {DOCUMENT} -->\n{DOCUMENT}</Export>");
    for bytes in [utf16(&file), file.into_bytes()] {
        assert_eq!(outline(&finder, &bytes), ["f!line 3 Display"]);
    }
}

#[test]
fn a_hash_that_holds_a_signature_is_no_damaged_archive() {
    let rng = &mut fastrand::Rng::with_seed(1);
    let archive = zip(&[("a.xml", DOCUMENT.as_bytes())]);
    let signatures =
        [&archive[..4], &archive[..10], b"PK\x05\x06", &gzip(b"")[..3], &compound(b"")[..8]];
    for signature in signatures {
        for length in [16, 20, 32, 64] {
            for offset in 0..=length - signature.len() {
                let mut hash: Vec<u8> = (0..length).map(|_| rng.u8(..)).collect();
                hash[offset..][..signature.len()].copy_from_slice(signature);
                let log = format!("> {DOCUMENT}\n> hash={}\n", hex(&hash));
                assert_eq!(outline(&Finder::new(), log.as_bytes()), ["f!line 1 Display"], "{log}");
            }
        }
    }

    // Hashes on lines of their own look like one long value.
    for first_bytes in ["504b0304", "1f8b0800"] {
        let hash = "c7".repeat(32);
        let log = format!("hashes:\n{first_bytes}{}\n{hash}\n{hash}\n{hash}\n", &hash[8..]);
        assert_eq!(outline(&Finder::new(), log.as_bytes()), [""; 0], "{log}");
    }

    let cut_archive = format!("> data={}", hex(&with_length(&archive[..80])));
    assert_eq!(outline(&Finder::new(), cut_archive.as_bytes()), ["f!line 1 invalid-container"]);
}

#[test]
fn a_document_takes_its_namespaces_along_and_says_its_new_encoding() {
    let document_in = |bytes: &[u8]| first_finding(bytes).unwrap();
    let wrapped = document_in(
        b"<a xmlns:f='x-schema:F.xml' xmlns:v='urn:v' xmlns:w='urn:w'><f:b v:c='1'/></a>",
    );
    assert_eq!(wrapped.xml, r#"<f:b xmlns:v="urn:v" xmlns:f="x-schema:F.xml" v:c='1'/>"#);

    let body = "<a xmlns='x-schema:F.xml'>ä</a>";
    let declared = document_in(&utf16(&format!("<?xml version='1.0' encoding='UTF-16'?>{body}")));
    assert_eq!(declared.xml, format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>{body}"));
    let guessed = document_in(b"log: <a xmlns='x-schema:F.xml'>\xE4</a>");
    assert_eq!((&*guessed.xml, guessed.warnings[0].code), (body, Code::Encoding));
}

#[test]
fn a_cut_or_encrypted_archive_is_named_as_that() {
    // Where the header of a member, and its record in the directory, have these fields.
    const HEADER_FLAGS: usize = 6;
    const HEADER_SIZE: usize = 22;
    const RECORD_FLAGS: usize = 8;
    const RECORD_SIZE: usize = 24;
    const IS_ENCRYPTED: u8 = 1;

    let message = |bytes: &[u8]| first_finding(bytes).unwrap_err().to_string();
    let document = DOCUMENT.as_bytes();
    let archive = zip(&[("a", document)]);
    for whole in [&archive, &compound(document), &gzip(document)] {
        assert!(message(&whole[..whole.len() / 2]).contains("cut short"));
    }

    // A whole archive that is stored in a cut one does not make that whole.
    let mut outer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let stored =
        zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    outer.start_file("inner.zip", stored).unwrap();
    outer.write_all(&archive).unwrap();
    let outer = outer.finish().unwrap().into_inner();
    assert_eq!(outline(&Finder::new(), &outer), ["f!inner.zip!a Display"]);
    assert!(message(&[&[0; 200], &outer[..outer.len() - 30]].concat()).contains("cut short"));

    let mut encrypted = archive.clone();
    let record = offset_of(b"PK\x01\x02", &archive).unwrap();
    encrypted[HEADER_FLAGS] = IS_ENCRYPTED;
    encrypted[record + RECORD_FLAGS] = IS_ENCRYPTED;
    assert!(message(&encrypted).contains("encrypted"));

    let mut understated = archive;
    understated[HEADER_SIZE] = 5;
    understated[record + RECORD_SIZE] = 5;
    assert!(message(&understated).contains("limit-exceeded"));
}

#[test]
fn each_limit_stops_a_bomb() {
    let limited = |change: fn(&mut Limits), bytes: &[u8]| {
        let mut limits = Limits::default();
        change(&mut limits);
        outline(&Finder::new().limits(limits), bytes)
    };
    let zeros = &[0; 10_000][..];
    let archive = zip(&[("a", zeros), ("b", DOCUMENT.as_bytes())]);
    assert_eq!(
        limited(|limits| limits.member_size = 9999, &archive),
        ["f!a limit-exceeded", "f!b Display"]
    );
    assert_eq!(limited(|limits| limits.member_size = 9999, &gzip(zeros)), ["f limit-exceeded"]);
    assert_eq!(limited(|limits| limits.unpacked_size = 9999, &archive), ["f limit-exceeded"]);
    assert_eq!(limited(|limits| limits.members = 1, &archive), ["f limit-exceeded"]);
    assert_eq!(
        limited(|limits| limits.nesting = 1, &zip(&[("z", &archive)])),
        ["f!z!a limit-exceeded", "f!z!b limit-exceeded"]
    );
    let flood = limited(
        |limits| limits.diagnostics = 2,
        "<a xmlns='x-schema:A.xml'>\n".repeat(9000).as_bytes(),
    );
    assert_eq!((flood.len(), &*flood[2]), (3, "f too-many-diagnostics"));
}

#[test]
fn members_with_one_name_and_streams_out_of_order_are_all_read() {
    let document = DOCUMENT.as_bytes();
    let mut archive = zip(&[("one.xml", document), ("two.xml", document)]);
    while let Some(name) = offset_of(b"two.xml", &archive) {
        archive[name..][..3].copy_from_slice(b"one");
    }
    assert_eq!(outline(&Finder::new(), &archive), ["f!one.xml Display", "f!one.xml #2 Display"]);

    let mut file = cfb::CompoundFile::create(Cursor::new(Vec::new())).unwrap();
    for name in ["aaaa", "bbbb"] {
        file.create_stream(name).unwrap().write_all(document).unwrap();
    }
    let mut file = file.into_inner().into_inner();
    let name = offset_of(&utf16("aaaa"), &file).unwrap();
    file[name..][..8].copy_from_slice(&utf16("z!zz"));
    assert_eq!(outline(&Finder::new(), &file), ["f!z!zz Display", "f!bbbb Display"]);

    // Text after a compound file is searched, even if it is as long as a sector.
    for length in 500..530 {
        let bytes = [compound(b""), format!("{DOCUMENT:length$}").into()].concat();
        assert_eq!(Finder::new().documents("f", &bytes).len(), 1, "{length}");
    }
}

#[test]
fn what_only_looks_like_a_tag_costs_no_document() {
    let log = "10:00:00 <INFO> sent <a xmlns='x-schema:A.xml'><b><c></c></b></a>\n".repeat(10_000);
    assert_eq!(Finder::new().documents("f", log.as_bytes()).into_iter().flatten().count(), 10_000);
}

/// A search that went on to the far closing from each opening would not end for hours.
#[test]
fn many_openings_of_a_comment_cost_no_document() {
    let log = "<!-- ".repeat(400_000) + "<a xmlns='x-schema:A.xml'/> -->";
    assert_eq!(Finder::new().documents("f", log.as_bytes()).into_iter().flatten().count(), 1);
}

#[test]
fn a_document_knows_its_place_and_time_in_a_log() {
    let log = r#"first
2026-12-20 09:30:01.462 ä <w xmlns:f='x-schema:F.xml'><f:b c='1'/></w>
{"msg": "<a xmlns=\"x-schema:A.xml\"/>", "at": "2026-12-20T09:30:02Z"}
[09:30:03] sent:
<a xmlns='x-schema:A.xml'/>"#;
    let documents: Vec<_> =
        Finder::new().documents("f", log.as_bytes()).into_iter().flatten().collect();
    let places: Vec<_> = documents
        .iter()
        .map(|document| (document.line, document.time_stamp.as_deref().unwrap()))
        .collect();
    assert_eq!(
        places,
        [(2, "2026-12-20 09:30:01.462"), (3, "2026-12-20T09:30:02Z"), (5, "09:30:03")]
    );

    let attribute = Position { line: 1, column: documents[0].xml.find("c=").unwrap() as u64 + 1 };
    assert_eq!(documents[0].locate(attribute), Some(("f", Position { line: 2, column: 60 })));
    // The second is escaped in the log, so it has no columns there.
    assert_eq!(documents[1].locate(attribute), None);
}

#[test]
fn the_content_says_whether_a_file_is_a_container() {
    let json = serde_json::json!({ "text": DOCUMENT }).to_string();
    let cases = [
        (format!("<FDT><!-- {DOCUMENT} --><Nonsense/></FDT>"), false),
        (format!("<Old><!-- {DOCUMENT} --></Old>"), false),
        (format!("<FDT><![CDATA[{DOCUMENT}]]></FDT>"), false),
        (format!("{DOCUMENT} and more"), false),
        (serde_json::json!({ "$element": "a", "$xml": DOCUMENT }).to_string(), false),
        (format!("<Project data=\"{}\"/>", escaped(DOCUMENT)), true),
        (format!("1 {DOCUMENT}\n2 {DOCUMENT}"), true),
        (json, true),
    ];
    for (content, is_container) in cases {
        for name in ["a.xml", "a.json", "a.log", "a"] {
            assert_eq!(
                Finder::new().is_container(name, content.as_bytes()),
                is_container,
                "{name}: {content}"
            );
        }
    }
}
