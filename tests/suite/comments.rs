//! Comments and processing instructions, which are kept on request.

use fdt_runtime::base::data_types::Display;
use fdt_runtime::{AnyDocument, AnyElement, Code, Document, Node, Options};
use fdt_tests::golden::shapes::Plan;
use fdt_tests::{errors, sample};

fn keeping() -> Options {
    Options::new().keep_comments(true)
}

#[test]
fn they_come_back_in_place_from_types_and_from_trees() {
    let xml = r#"<?xml version="1.0"?><?xml-stylesheet href="a.xsl"?><!--a--><Plan xmlns="x-schema:shapes.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml"><!--b--><Note>c<?d?>e</Note><A><!--f--></A><B/><C><!--g-->1.5<!--h--></C></Plan><!--i-->"#;
    let plan = Plan::from_xml_with(xml, &keeping()).unwrap().value;
    assert_eq!(plan.to_xml().unwrap(), xml);
    assert_eq!(plan.extra.epilog(), [Node::Comment("i".into())]);
    assert!(!Plan::from_xml(xml).unwrap().to_xml().unwrap().contains("<!--"));

    let schemas =
        fdt_runtime::SchemaSet::bundled().with_dir(fdt_tests::workspace("tests/golden/schemas"));
    let options = keeping().schemas(schemas.unwrap());
    let tree = AnyElement::from_xml_with(xml, &options).unwrap().value;
    let unused = r#" xmlns:fdt="x-schema:FDTDataTypesSchema.xml""#;
    assert_eq!(tree.to_xml_with(&options).unwrap(), xml.replace(unused, ""));
    // An empty element refuses white space, so none may come with its comment.
    let indented = options.clone().indent(2);
    assert_eq!(errors(&tree.to_xml_with(&indented).unwrap(), &options), []);
    assert_eq!(errors(&plan.to_xml_with(&indented).unwrap(), &options), []);
}

#[test]
fn a_comment_at_every_tag_changes_nothing_else() {
    for name in ["hart/scan.xml", "interbus/topology.xml", "project/topology.xml"] {
        let xml = sample(name).replace(">\n", "><!--c-->\n");
        let written = AnyDocument::from_xml_with(&xml, &keeping()).unwrap().value.to_xml().unwrap();
        assert_eq!(written.matches("<!--c-->").count(), xml.matches("<!--c-->").count());
        assert_eq!(AnyDocument::from_xml(&written), AnyDocument::from_xml(&sample(name)));
    }
}

#[test]
fn text_that_would_end_one_is_refused() {
    let instruction = |target: &str, data: &str| Node::ProcessingInstruction {
        target: target.into(),
        data: data.into(),
    };
    for node in [
        Node::Comment("--><a/>".into()),
        Node::Comment("a-".into()),
        instruction("a", "?><b/>"),
        instruction("xml", ""),
        Node::Text("t".into()),
    ] {
        let mut display = Display::new("s");
        display.extra.set_prolog_and_epilog(vec![node], Vec::new());
        assert_eq!(display.to_xml().unwrap_err().code(), Code::MalformedXml);
    }
}
