//! The rules of XDR, on schemas loaded at run time.

use fdt_runtime::Code::{self, *};
use fdt_runtime::Options;
use fdt_tests::{diagnostics, errors, schema, with_schema};

const LEAVES: &str = r#"<ElementType name="a"/><ElementType name="b"/><ElementType name="c"/>"#;

/// Checks the errors of documents with the root `r`. Each case gives what stands between `<r` and
/// `</r>`: the attributes, a `>`, and the content.
#[track_caller]
fn check(declarations: &str, cases: &[(&str, &[Code])]) {
    let options = with_schema(&format!("{LEAVES}{declarations}"));
    for (document, expected) in cases {
        let xml = format!(
            r#"<r xmlns="x-schema:s.xml" xmlns:s="x-schema:s.xml" xmlns:v="urn:v"{document}</r>"#
        );
        assert_eq!(errors(&xml, &options), *expected, "{xml}");
    }
}

#[test]
fn default_content_is_mixed_and_ignores_occurrence() {
    check(
        r#"<ElementType name="r" model="closed"><element type="a" minOccurs="1" maxOccurs="1"/></ElementType>"#,
        &[(">", &[]), (">x<a/>y<a/>", &[]), ("><b/>", &[UndeclaredElement])],
    );
    check(
        r#"<ElementType name="r"><group order="one"><element type="a"/><element type="b"/></group></ElementType>"#,
        &[("><a/>x<b/>", &[])],
    );
}

#[test]
fn groups_inherit_their_order_and_may_be_ambiguous() {
    check(
        r#"<ElementType name="r" order="one" model="closed"><group><element type="a"/><element type="b"/></group></ElementType>"#,
        &[("><b/>", &[]), ("><a/><b/>", &[UnexpectedElement])],
    );
    check(
        r#"<ElementType name="r" order="one" model="closed"><group order="seq"><element type="a"/><element type="b"/></group>
           <group order="seq"><element type="a"/><element type="c"/></group></ElementType>"#,
        &[("><a/><b/>", &[]), ("><a/><c/>", &[]), ("><a/>", &[MissingElement])],
    );
}

#[test]
fn an_open_element_takes_more_only_once_it_is_satisfied() {
    check(
        r#"<AttributeType name="n" dt:type="ui1"/><ElementType name="r" content="eltOnly"><element type="a"/><element type="b" minOccurs="0"/></ElementType>"#,
        &[
            ("><a/><c/><v:x/><b/><a/>", &[]),
            ("><c/><a/>", &[UndeclaredElement]),
            ("><a/><z/>", &[UndeclaredElement]),
            (r#" v:x="1" s:n="1"><a/>"#, &[]),
            (r#" s:n="x"><a/>"#, &[InvalidValue]),
            (r#" n="1" s:z="1"><a/>"#, &[UndeclaredAttribute, UndeclaredAttribute]),
        ],
    );
}

#[test]
fn empty_and_text_content_are_closed() {
    check(
        r#"<ElementType name="r" content="empty" model="open"/>"#,
        &[("><!--c-->", &[]), ("> ", &[UnexpectedText]), (r#" v:x="1">"#, &[UndeclaredAttribute])],
    );
    check(
        r#"<ElementType name="r"><datatype dt:type="UI1"/></ElementType>"#,
        &[
            (">", &[]),
            ("> 2<!--c-->5<![CDATA[5]]>\n", &[]),
            (">2<!--c-->56", &[InvalidValue]),
            ("><a/>", &[UndeclaredElement]),
        ],
    );
}

#[test]
fn attribute_types_can_be_local_fixed_or_declared_later() {
    check(
        r#"<ElementType name="r"><attribute type="n"/><attribute type="f" required="yes" default="5"/><attribute type="q" required="no"/>
             <AttributeType name="n" dt:type="boolean"/></ElementType>
           <AttributeType name="n" dt:type="int"/><AttributeType name="f" dt:type="int" default="1"/><AttributeType name="q" required="yes" dt:minLength="2"/>"#,
        &[
            (r#" q="" n="true" f="+05">"#, &[]),
            (r#" q="ab" n="2">"#, &[InvalidValue]),
            (r#" q="ab" f="1">"#, &[FixedValue]),
            (">", &[MissingAttribute]),
            (r#" q="a" n="">"#, &[ValueLength, InvalidValue]),
        ],
    );
}

#[test]
fn ids_are_unique_and_references_resolve() {
    check(
        r#"<AttributeType name="to" dt:type="idrefs"/><ElementType name="i" dt:type="id"/><ElementType name="r"><attribute type="to"/></ElementType>"#,
        &[
            (r#" to="x y"><i>y</i><i>x</i>"#, &[]),
            (r#" to="x y"><i>y</i>"#, &[UnresolvedIdref]),
            ("><i>y</i><i> y </i>", &[DuplicateId]),
        ],
    );
}

#[test]
fn a_broken_schema_names_its_line_and_cause() {
    for (declaration, cause) in [
        (r#"<ElementType name="r"><element type="aa"/></ElementType>"#, "did you mean `a`?"),
        (r#"<ElementType name="r" dt:type="ui3"/>"#, "not an XDR datatype"),
        (r#"<ElementType name="a"/>"#, "declared twice"),
        (
            r#"<ElementType name="r" content="empty"><element type="a"/></ElementType>"#,
            "cannot have children",
        ),
        (r#"<ElementType name="r" content="mixed" order="seq"/>"#, "mixed content"),
        (r#"<ElementType name="r"><group/></ElementType>"#, "closed too early"),
        (r#"<ElementType name="r"><element type="a" maxOccurs="2"/></ElementType>"#, "`1` or `*`"),
        (r#"<AttributeType name="n" dt:type="int" default="x"/>"#, "default is invalid"),
        (r#"<AttributeType name="n" type="int"/>"#, "did you mean `dt:type`?"),
        (r#"<ElementTypes name="r"/>"#, "did you mean `ElementType`?"),
        ("<ElementType", "not well-formed"),
    ] {
        let diagnostic = &diagnostics(
            r#"<a xmlns="x-schema:s.xml"/>"#,
            &with_schema(&format!("{LEAVES}\n{declaration}")),
        )[0];
        assert!(
            diagnostic.code == InvalidSchema
                && diagnostic.message.contains("s.xml:2:")
                && diagnostic.message.contains(cause),
            "{diagnostic}"
        );
    }
}

#[test]
fn an_inline_schema_applies_to_what_follows_until_it_is_redefined() {
    let inline = |kind: &str| {
        schema(&format!("\n<ElementType name=\"n\" dt:type=\"{kind}\"/>"))
            .replace("<Schema", "<Schema name=\"s\"")
    };
    let root = |content: String| format!(r#"<root xmlns:s="x-schema:#s">{content}</root>"#);
    let options = Options::new();
    assert_eq!(
        errors(
            &root(format!("{}<s:n>1</s:n>{}<s:n>x</s:n>", inline("int"), inline("char"))),
            &options
        ),
        []
    );
    assert_eq!(errors(&root(inline("int") + "<s:n>x</s:n>"), &options), [InvalidValue]);
    assert_eq!(errors(&root(inline("int")), &options), [SchemaNotFound]);
    assert!(
        errors(&root("<s:n/>".to_owned() + &inline("int")), &options).contains(&SchemaNotFound)
    );

    let diagnostic = diagnostics(&root(format!("\n{}", inline("itn"))), &options).pop().unwrap();
    assert_eq!(
        (diagnostic.code, diagnostic.position.map(|position| (position.line, position.column))),
        (InvalidSchema, Some((3, 23)))
    );
}

#[test]
fn an_inline_schema_that_is_repeated_sees_its_redefined_import() {
    let named = |name: &str, declarations: &str| {
        schema(declarations).replace("<Schema", &format!("<Schema name=\"{name}\""))
    };
    let user = named("u", r#"<ElementType name="r"><attribute type="b:n"/></ElementType>"#);
    let part = |kind: &str| {
        let base = named("b", &format!(r#"<AttributeType name="n" dt:type="{kind}"/>"#));
        format!(r#"{base}{user}<u:r b:n="x"/>"#)
    };
    let check = |first, second| {
        let root = r#"<root xmlns:u="x-schema:#u" xmlns:b="x-schema:#b">"#;
        errors(&format!("{root}{}{}</root>", part(first), part(second)), &Options::new())
    };
    assert_eq!(check("char", "string"), []);
    assert_eq!(check("char", "int"), [InvalidValue]);
    let closed = |kind| part(kind).replace("name=\"r\"", "name=\"r\" model=\"closed\"");
    let xml = format!(
        r#"<root xmlns:u="x-schema:#u" xmlns:b="x-schema:#b">{}{}</root>"#,
        closed("char"),
        closed("string")
    );
    assert_eq!(errors(&xml, &Options::new()), []);
}

#[test]
fn a_blank_is_a_character_and_may_stand_between_date_and_time() {
    check(
        r#"<AttributeType name="c" dt:type="char"/><ElementType name="r" dt:type="dateTime"><attribute type="c"/></ElementType>"#,
        &[
            (r#" c=" ">2020-01-01 10:00:00"#, &[]),
            (r#" c="  ">2020-01-01_10:00:00"#, &[InvalidValue, InvalidValue]),
        ],
    );
}
