//! What a logger writes into a document is taken out, and a document's own text stays.

use fdt_project::{Document, Finder, Position};

fn only_document(log: &str) -> Document {
    let mut documents = Finder::new().documents("log", log.as_bytes());
    assert_eq!(documents.len(), 1, "{documents:?}");
    documents.remove(0).unwrap()
}

#[test]
fn a_prefix_is_taken_out_of_tags_and_values_too() {
    let log = "9 9:59:59.5 [ä] Sent: <a xmlns='x-schema:A.xml'
10 10:00:00 [ä]   b='12
11 10:00:00.25 [ä] 34'>
12 10:00:01 [ä]   <c>first
13 10:00:01 [ä] 2 more</c>
14 10:00:01 [ä] </a>";
    let document = only_document(log);
    assert_eq!(
        document.xml,
        "<a xmlns='x-schema:A.xml'\n  b='12\n34'>\n  <c>first\n2 more</c>\n</a>"
    );
    let start_of_c = Position { line: 4, column: 3 };
    assert_eq!(document.locate(start_of_c), Some(("log", Position { line: 4, column: 19 })));
}

#[test]
fn an_escaped_line_break_is_white_space_only_outside_values() {
    let log = r"10:00:00 <a xmlns='x-schema:A.xml'\n b='C:\new'>\r\n<c>x\ny</c>#012</a>";
    let expected = r"<a xmlns='x-schema:A.xml'   b='C:\new'>    <c>x\ny</c>    </a>";
    assert_eq!(only_document(log).xml, expected);
}

#[test]
fn the_text_of_a_real_document_is_never_taken_for_a_prefix() {
    for content in [
        // A value that looks like the logger's prefix.
        "<time>\n10:00:01 </time>",
        "<list>\n10:00:01 first\n10:00:02 second\n</list>\n<b/>",
        // Text that starts only some of the lines.
        "\n10:00:01 <b/>\n<b/>\n",
        "\n12 apples <b/>\n13 pears ",
        "<![CDATA[\n10:00:01 <FDT>\n10:00:02 <b/>\n10:00:03 </FDT>]]>",
        r"<path>\n</path>",
    ] {
        let xml = format!("<a xmlns='x-schema:A.xml'>{content}</a>");
        assert_eq!(only_document(&format!("10:00:00 {xml}\n")).xml, xml);
    }

    let whole_file = r"<a xmlns='x-schema:A.xml'>\n<b/>\n</a>";
    assert_eq!(only_document(whole_file).xml, whole_file);
}

#[test]
fn stray_text_stays_in_a_prefixed_document_unless_another_process_wrote_it() {
    let log =
        |process| format!("[7] <a xmlns='x-schema:A.xml'>\n[{process}] stray\n[7] <b/>\n[7] </a>");
    assert_eq!(only_document(&log(7)).xml, "<a xmlns='x-schema:A.xml'>\nstray\n<b/>\n</a>");
    assert_eq!(only_document(&log(8)).xml, "<a xmlns='x-schema:A.xml'>\n\n<b/>\n</a>");
}

#[test]
fn a_time_stamp_is_taken_whole_and_an_address_is_none() {
    for (before, expected) in [
        ("[2024-03-01 09:30:01,345]", Some("2024-03-01 09:30:01,345")),
        ("2024-03-01T09:30:01+0100", Some("2024-03-01T09:30:01+0100")),
        ("1/2/2024 9:30:01 AM", Some("1/2/2024 9:30:01 AM")),
        ("Mar  1 09:30:01 pc", Some("Mar  1 09:30:01")),
        ("time:09:30:01:INFO", Some("09:30:01")),
        ("from AB:12:34:56:CD:EF", None),
    ] {
        let document = only_document(&format!("{before} <a xmlns='x-schema:A.xml'/>"));
        assert_eq!(document.time_stamp.as_deref(), expected);
    }
}
