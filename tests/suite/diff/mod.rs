//! What `diff` says of each kind of change.

mod api;
mod soundness;

use std::fs;
use std::path::Path;

use fdt_runtime::SchemaSet;
use fdt_tests::{schema, workspace};
use fdt_tools::Change;

#[test]
fn diff_says_whom_each_change_breaks() {
    let old = schema(
        r#"<AttributeType name="n" dt:type="ui2"/><AttributeType name="m" dt:type="enumeration" dt:values="on off"/><AttributeType name="s" dt:maxLength="8" default="x"/><AttributeType name="z"/>
           <ElementType name="a" content="empty"/><ElementType name="b" content="empty"/><ElementType name="c" content="empty"/>
           <ElementType name="r" content="eltOnly" model="closed"><attribute type="n" required="yes"/><attribute type="m"/><attribute type="s"/><!--+-->
             <element type="a" minOccurs="0" maxOccurs="*"/><group order="one"><element type="b"/><element type="c"/></group></ElementType>"#,
    );
    for (from, to, breaks_documents, breaks_code) in [
        ("<!--+-->", "<attribute type=\"z\"/>", false, false),
        ("<!--+-->", "<attribute type=\"z\" required=\"yes\"/>", true, true),
        ("<attribute type=\"m\"/>", "", true, true),
        ("ui2", "ui4", false, true),
        ("ui2", "ui1", true, true),
        (" required=\"yes\"", "", false, true),
        ("on off", "on off auto", false, false),
        ("on off", "on", true, true),
        ("\"8\"", "\"4\"", true, false),
        ("\"8\"", "\"9\"", false, false),
        ("default=\"x\"", "default=\"y\"", true, false),
        ("model=\"closed\"", "", false, false),
        ("dt:type=\"enumeration\" dt:values=\"on off\"", "dt:type=\"idref\"", true, true),
        ("name=\"z\"", "name=\"z\" required=\"yes\" default=\"1\"", true, false),
        ("minOccurs=\"0\"", "", true, true),
        ("</group>", "<element type=\"r\"/></group>", false, false),
        ("</group>", "</group><element type=\"r\" minOccurs=\"0\"/>", false, false),
        ("<element type=\"c\"/>", "", true, true),
        ("<group order=\"one\"", "<group order=\"one\" minOccurs=\"0\"", false, true),
        ("</Schema>", "<ElementType name=\"new\"/></Schema>", false, false),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let old_path = folder.path().join("old.xml");
        let new_path = folder.path().join("new.xml");
        fs::write(&old_path, &old).unwrap();
        fs::write(&new_path, old.replace(from, to)).unwrap();
        let changes = fdt_tools::diff(&old_path, &new_path, &SchemaSet::bundled()).unwrap();
        let breaks = (
            changes.iter().any(|change| change.breaks_documents),
            changes.iter().any(|change| change.breaks_code),
        );
        assert!(
            !changes.is_empty() && breaks == (breaks_documents, breaks_code),
            "{from} -> {to}: {changes:#?}"
        );
    }
}

fn write(folder: &Path, files: &[(&str, String)]) {
    fs::create_dir_all(folder).unwrap();
    for (name, text) in files {
        fs::write(folder.join(name), text).unwrap();
    }
}

/// Whom the changes break: `d` for documents, `j` for JSON and `c` for code.
fn whom(changes: &[Change]) -> String {
    let mut letters = String::new();
    if changes.iter().any(|change| change.breaks_documents) {
        letters.push('d');
    }
    if changes.iter().any(|change| change.breaks_json) {
        letters.push('j');
    }
    if changes.iter().any(|change| change.breaks_code) {
        letters.push('c');
    }
    letters
}

/// The changes between two folders, each given as the names and texts of its files.
fn between(old: &[(&str, String)], new: &[(&str, String)]) -> Vec<Change> {
    let folder = tempfile::tempdir().unwrap();
    let before = folder.path().join("old");
    let after = folder.path().join("new");
    write(&before, old);
    write(&after, new);
    fdt_tools::diff(before, after, &SchemaSet::bundled()).unwrap()
}

/// A schema that also declares the empty elements `A` and `B`, and imports the base types as `f`.
fn with_base(declarations: &str) -> String {
    let leaves = "<ElementType name='A' content='empty'/><ElementType name='B' content='empty'/>";
    schema(&[leaves, declarations].concat())
        .replace("<Schema", "<Schema name='S' xmlns:f='x-schema:FDTDataTypesSchema.xml'")
}

#[test]
fn changes_that_only_look_harmless_are_breaking() {
    let closed = |body: &str| {
        format!("<ElementType name='R' content='eltOnly' model='closed'>{body}</ElementType>")
    };
    let open = |body: &str| format!("<ElementType name='R' content='eltOnly'>{body}</ElementType>");
    let (a, maybe_a, maybe_b) = (
        "<element type='A'/>",
        "<element type='A' minOccurs='0'/>",
        "<element type='B' minOccurs='0'/>",
    );
    let (global, uses) = ("<AttributeType name='u'/>", "<attribute type='u'/>");
    let three = "<AttributeType name='x'/><AttributeType name='y'/><AttributeType name='z'/><ElementType name='P'><attribute type='x' required='yes'/><attribute type='y' required='yes'/><attribute type='z' required='yes'/></ElementType>";
    let data = "<element type='f:CommunicationData'/>";
    // A row gives the new declarations whole, or else a replacement in the old schema.
    for (old, new, from, to, expected) in [
        (closed(a) + global, None, "name='u'", "name='u' dt:type='ui1'", "djc"),
        (closed(a) + global, Some(closed(a)), "", "", "djc"),
        (
            closed(&[uses, a].concat()) + global,
            Some(closed(&[global, uses, a].concat())),
            "",
            "",
            "djc",
        ),
        (closed(a), None, "type='A'", "type='A' maxOccurs='*'", "jc"),
        (
            closed(&[maybe_a, "<element type='B'/>"].concat()),
            None,
            "<element type='B'/>",
            &format!("<element type='B'/>{maybe_a}"),
            "jc",
        ),
        (open(a), Some(open(&format!("{a}<group minOccurs='0'>{data}{a}</group>"))), "", "", "dj"),
        (
            open(&[maybe_a, maybe_b].concat()),
            Some(open(&[maybe_b, maybe_a].concat())),
            "",
            "",
            "djc",
        ),
        (open(a), None, a, &[a, maybe_b].concat(), "djc"),
        (closed(data), None, "f:", "base:", "d"),
        (closed(a), None, "name='S'", "name='T'", "dj"),
        (three.into(), None, "</Schema>", "<ElementType name='PParts'/></Schema>", "c"),
        (
            closed(a),
            Some(closed(&format!("<AttributeType name='A'/><attribute type='A'/>{a}"))),
            "",
            "",
            "c",
        ),
        // Once `B` is a child, `AnyDocument` has no variant for it.
        (closed(a), None, a, &[a, maybe_b].concat(), "c"),
        (
            open(a),
            Some(
                open(&format!("{a}<element type='C' minOccurs='0'/>")) + "<ElementType name='C'/>",
            ),
            "",
            "",
            "",
        ),
    ] {
        let before = with_base(&old);
        let mut after = match new {
            Some(declarations) => with_base(&declarations),
            None => before.replace(from, to),
        };
        if to == "base:" {
            after = after.replace("xmlns:f=", "xmlns:base=");
        }
        let changes = between(&[("A.xml", before)], &[("A.xml", after.clone())]);
        assert_eq!(whom(&changes), expected, "{after}\n{changes:#?}");
    }
}

#[test]
fn a_base_schema_of_ones_own_replaces_the_bundled_types() {
    let base = fs::read_to_string(workspace("xdr-schemas/base/FDTDataTypesSchema.xml")).unwrap();
    for (user, base, expected) in [
        (
            with_base("<ElementType name='R'><element type='f:Display'/></ElementType>"),
            base.clone(),
            "c",
        ),
        (with_base(""), base.replace("meta:reconstructed=\"yes\"", ""), "dj"),
    ] {
        let changes = between(
            &[("A.xml", user.clone())],
            &[("A.xml", user), ("FDTDataTypesSchema.xml", base)],
        );
        assert_eq!(whom(&changes), expected, "{changes:#?}");
    }
}

#[test]
fn a_reconstruction_grows_harmlessly_only_by_late_members() {
    let marked = |mark: &str, has_members: bool| {
        let members = if has_members {
            format!("<attribute type='n' {mark}/><element type='B' minOccurs='0' {mark}/>")
        } else {
            String::new()
        };
        let body = format!(
            "<AttributeType name='n' dt:type='int'/><ElementType name='R' content='eltOnly' model='closed'><element type='A'/>{members}</ElementType><ElementType name='Q'><element type='B'/></ElementType>"
        );
        [(
            "A.xml",
            with_base(&body)
                .replace("<Schema", "<Schema xmlns:m='urn:fdt-rs:schema' m:reconstructed='yes'"),
        )]
    };
    assert_eq!(whom(&between(&marked("", false), &marked("m:late='yes'", true))), "");
    assert_eq!(whom(&between(&marked("", false), &marked("", true))), "djc");
}

#[test]
fn each_side_takes_its_own_import_before_the_given_folders() {
    let folder = tempfile::tempdir().unwrap();
    let user = schema(
        "<ElementType name='W'><attribute xmlns:b='x-schema:B.xml' type='b:unit'/></ElementType>",
    );
    for (side, kind) in [("old", "string"), ("new", "ui1")] {
        let import = schema(&format!("<AttributeType name='unit' dt:type='{kind}'/>"));
        write(&folder.path().join(side), &[("W.xml", user.clone()), ("B.xml", import)]);
    }
    let schemas = SchemaSet::bundled().with_dir(folder.path().join("new")).unwrap();
    for (old, new) in [("old/W.xml", "new/W.xml"), ("old", "new")] {
        let old = folder.path().join(old);
        let new = folder.path().join(new);
        assert_eq!(whom(&fdt_tools::diff(old, new, &schemas).unwrap()), "djc");
    }
}
