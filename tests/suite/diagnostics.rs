//! Errors say where, and what to do.

use fdt_runtime::hart::{communication::Fdt, scan_ident};
use fdt_runtime::{Code, Document, Options, Position, Validator};
use fdt_tests::{diagnostics, errors, sample};

fn message(content: &str) -> String {
    format!(
        "<FDT xmlns=\"x-schema:FDTHARTCommunicationSchema.xml\" xmlns:fdt=\"x-schema:FDTDataTypesSchema.xml\">\n{content}</FDT>"
    )
}

#[test]
fn one_mistake_gives_one_error_that_names_the_fix() {
    const ADDRESS: &str = r#"<ShortAddress shortAddress="0"/>"#;
    let connect = |attributes: &str, children: &str| {
        format!("<ConnectRequest {attributes}>{children}</ConnectRequest>")
    };
    for (content, code, column, path, words) in [
        (
            connect(r#"tag="""#, ADDRESS),
            Code::AttributePrefix,
            17,
            "/FDT/ConnectRequest/@tag",
            "write `fdt:tag`",
        ),
        (
            connect(r#"fdt:tga="""#, ADDRESS),
            Code::UndeclaredAttribute,
            17,
            "/FDT/ConnectRequest/@fdt:tga",
            "did you mean `fdt:tag`?",
        ),
        (connect("", ADDRESS), Code::MissingAttribute, 1, "/FDT/ConnectRequest", "`fdt:tag`"),
        (
            connect(r#"fdt:tag="ä""#, r#"<ShortAddress shortAddress="256"/>"#),
            Code::InvalidValue,
            43,
            "/FDT/ConnectRequest/ShortAddress/@shortAddress",
            "found `256`, expected a whole number from 0 to 255",
        ),
        (
            connect(r#"fdt:tag="""#, r#"<ShortAdress shortAddress="0"/>"#),
            Code::UndeclaredElement,
            28,
            "/FDT/ConnectRequest/ShortAdress",
            "did you mean `ShortAddress`?",
        ),
        (
            connect(r#"fdt:tag="""#, ""),
            Code::MissingElement,
            1,
            "/FDT/ConnectRequest",
            "`LongAddress` or `ShortAddress`",
        ),
        (
            connect(r#"fdt:tag="""#, &ADDRESS.repeat(2)),
            Code::UnexpectedElement,
            60,
            "/FDT/ConnectRequest/ShortAddress",
            "no further child",
        ),
        (
            r#"<fdt:CommunicationError fdt:communicationError="busy"/>"#.into(),
            Code::AttributePrefix,
            25,
            "/FDT/fdt:CommunicationError/@fdt:communicationError",
            "without a prefix",
        ),
        (
            r#"<CommunicationError communicationError="busy"/>"#.into(),
            Code::UndeclaredElement,
            1,
            "/FDT/CommunicationError",
            "write `fdt:CommunicationError`",
        ),
        ("<Abort/>x".into(), Code::UnexpectedText, 9, "/FDT", "the text `x`"),
        ("<Abort>".into(), Code::MalformedXml, 8, "/FDT/Abort", "expected `</Abort>`"),
    ] {
        let error = Fdt::from_xml(&message(&content)).unwrap_err();
        let [diagnostic] = error.diagnostics() else { panic!("{error:?}") };
        assert_eq!(
            (diagnostic.code, diagnostic.position, &*diagnostic.path),
            (code, Some(Position { line: 2, column }), path),
            "{diagnostic}"
        );
        assert!(diagnostic.message.contains(words), "{diagnostic}");
    }
}

#[test]
fn all_problems_are_reported_with_their_numbered_paths() {
    let xml = sample("hart/scan.xml").replace("deviceFlag=\"0\"", "deviceFlag=\"x\"").replacen(
        "<IdBusProtocol hartident:busProtocol=\"HART\"/>",
        "",
        1,
    );
    let error = scan_ident::Fdt::from_xml(&xml).unwrap_err();
    let paths: Vec<_> = error
        .diagnostics()
        .iter()
        .map(|diagnostic| {
            diagnostic.path.strip_prefix("/FDT/ScanIdentifications/ScanIdentification").unwrap()
        })
        .collect();
    let flag = |number| format!("[{number}]/DeviceFlag/@hartident:deviceFlag");
    assert_eq!(paths, ["[1]/IdBusProtocolVersion".into(), flag(1), flag(2), flag(3)]);
    assert!(error.to_string().ends_with("(and 3 more)"));
}

#[test]
fn positions_survive_the_windows_of_a_stream() {
    let xml = message(&format!(
        "<ConnectRequest fdt:tag=\"\">{}\r\n  <Bad/></ConnectRequest>",
        "<!-- ä -->\r\n".repeat(30_000)
    ));
    let report = Validator::default().validate_reader(xml.as_bytes());
    assert_eq!(report.diagnostics[0].position, Some(Position { line: 30_003, column: 3 }));
    let report = Validator::default().validate_reader(xml.replace("<Bad/>", "").as_bytes());
    assert_eq!(report.diagnostics[0].position, Some(Position { line: 2, column: 1 }));
}

#[test]
fn a_document_of_another_kind_is_named_as_such() {
    let error = Fdt::from_xml(&sample("hart/scan.xml")).unwrap_err();
    assert_eq!(error.code(), Code::WrongRoot);
    assert!(error.to_string().contains("FDTHARTScanIdentSchema.xml"), "{error}");
}

#[test]
fn what_a_tokenizer_lets_through_is_malformed() {
    let open = |content: &str| {
        format!(
            r#"<UserDefinedBus xmlns="x-schema:DTMParameterSchema.xml" xmlns:a="u" xmlns:b="u">{content}</UserDefinedBus>"#
        )
    };
    let inside = [
        "<a:1/>",
        "<a:b:c/>",
        "<c:x/>",
        r#"<a:x y="<"/>"#,
        r#"<a:x y="1"z="2"/>"#,
        r#"<a:x y="1" y="2"/>"#,
        r#"<a:x a:y="1" b:y="2"/>"#,
        "<a:x y=1/>",
        "\x01",
        "\u{FFFE}",
        "&#0;",
        "&#xD800;",
        "&#+65;",
        "&nbsp;",
        "&",
        "]]>",
        "<!--a--b-->",
        "<!--a--->",
        "<?xml version=\"1.0\"?>",
        "<?XML a?>",
        "<!DOCTYPE a>",
        r#"<a:x xmlns:c=""/>"#,
        r#"<a:x xmlns="u" xmlns="v"/>"#,
    ];
    let whole = open("");
    let around = [
        String::new(),
        whole[..40].into(),
        whole.repeat(2),
        format!("x{whole}"),
        format!("{whole}x"),
        format!(" <?xml version=\"1.0\"?>{whole}"),
        format!("<?xml version=\"2\"?>{whole}"),
        format!("{whole}<![CDATA[]]>"),
    ];
    for xml in inside.map(open).into_iter().chain(around) {
        assert_eq!(errors(&xml, &Options::new().lenient(true)), [Code::MalformedXml], "{xml}");
    }
    assert_eq!(
        errors(&format!("<!DOCTYPE x SYSTEM \"x.dtd\">{whole}<?a?><!---->"), &Options::new()),
        []
    );
}

#[test]
fn input_reaches_a_terminal_only_as_text() {
    let diagnostic = &diagnostics(
        &message("<Abort communicationReference=\"&#x9B;2J&#10;\u{202E}\"/>"),
        &Options::new(),
    )[0];
    assert!(diagnostic.message.contains(r"`\u{9b}2J\n\u{202e}`"), "{diagnostic}");
}

#[test]
fn a_misplaced_child_is_told_which_sibling_is_in_its_way() {
    let options = fdt_tests::with_schema(
        r#"<ElementType name="a"/><ElementType name="b"/><ElementType name="c"/><ElementType name="d"/>
           <ElementType name="r" content="eltOnly" model="closed">
             <element type="a" minOccurs="0"/>
             <group order="one"><element type="b"/><element type="c"/></group>
             <element type="d" minOccurs="0" maxOccurs="*"/>
           </ElementType>"#,
    );
    for (children, message) in [
        ("<b/><d/><a/>", "`a` must come before `b`"),
        ("<b/><d/><b/>", "found `b`, expected `d`, or no further child; it may occur only once"),
        ("<a/><b/><c/>", "`c` and `b` are alternatives; only one of them may occur"),
    ] {
        let xml = format!(r#"<r xmlns="x-schema:s.xml">{children}</r>"#);
        assert_eq!(fdt_tests::diagnostics(&xml, &options)[0].message, message);
    }
}
