//! The generator's output and settings.

use std::fs;

use fdt_codegen::{Code, Config, Output};
use fdt_tests::{schema, workspace};

fn text<'o>(output: &'o Output, path: &str) -> &'o str {
    let Some((_, bytes)) = output.files().find(|(name, _)| *name == path) else {
        panic!("no {path}")
    };
    str::from_utf8(bytes).unwrap()
}

fn pump() -> Config {
    Config::new().schema_dir(workspace("examples/own-schema/schemas"))
}

#[test]
fn the_golden_output_is_current() {
    let output = Config::new().schema_dir(workspace("tests/golden/schemas")).render().unwrap();
    let expected = workspace("tests/golden/expected");
    if std::env::var_os("UPDATE_GOLDEN").is_some() {
        output.write_to(&expected).unwrap();
    }
    assert!(
        output.stale_files(&expected).is_empty(),
        "run with UPDATE_GOLDEN=1, and review the diff"
    );
}

#[test]
fn hostile_names_are_usable() {
    use fdt_runtime::Document;
    use fdt_tests::golden::hostile::type_::{Box, Result, ResultParts, Type};
    let parts = ResultParts { r#gen: 1, self_: 2, extra_attribute: 3, r#box: Box::new() };
    let result = Result::from(parts).with_rt_tag("x");
    assert!(result.to_xml().unwrap().contains(r#" gen="1" self="2" extra="3" rt:tag="x">"#));
    assert_eq!(
        (result.tag_or_default(), result.reader_or_default(), result.größe_or_default()),
        (r#"a "b" \ {}"#, vec![0xAB], -128)
    );
    assert_eq!(
        ["1.2", "12", "%"].map(|value| value.parse::<Type>().unwrap()),
        [Type::V1_2, Type::V12, Type::Percent]
    );
}

#[test]
fn base_types_are_reused_unless_the_folder_has_its_own() {
    let reused = pump().render().unwrap();
    assert!(
        text(&reused, "pump/communication.rs")
            .contains("use ::fdt_runtime::base::data_types as fdt;")
    );

    let folder = tempfile::tempdir().unwrap();
    let official = fs::read_to_string(workspace("xdr-schemas/base/FDTDataTypesSchema.xml"))
        .unwrap()
        .replace("meta:reconstructed=\"yes\"", "");
    fs::write(folder.path().join("FDTDataTypesSchema.xml"), official).unwrap();
    fs::write(folder.path().join("user.xml"), schema(r#"<ElementType name="r"><element xmlns:h="x-schema:FDTHARTCommunicationSchema.xml" type="h:Abort"/></ElementType>"#)).unwrap();
    let replaced = pump().schema_dir(folder.path()).render().unwrap();
    // The bundled HART types hold the bundled base types, so they are generated again too.
    for module in ["pump/communication.rs", "hart/communication.rs"] {
        assert!(text(&replaced, module).contains("use super::super::data_types as fdt;"));
    }
    assert!(!text(&replaced, "data_types.rs").contains("Unlisted"));
}

#[test]
fn settings_change_the_code() {
    let config = pump()
        .rename("communication", "messages")
        .rename("FDT", "Message")
        .rename("SetSpeed::rpm", "speed")
        .rename("Direction::forward", "Ahead");
    let output = config
        .derive("Hash")
        .derive_for("Direction", "my::Trait")
        .runtime_crate("my-fdt")
        .render()
        .unwrap();
    let code = text(&output, "pump/messages.rs");
    for expected in [
        "pub struct Message ",
        "pub enum MessageContent",
        "pub speed: u16",
        "Self::Ahead => \"forward\"",
        "Hash, Copy, my::Trait)]",
        "use ::my_fdt::binding",
    ] {
        assert!(code.contains(expected), "{expected}");
    }
}

#[test]
fn a_setting_that_cannot_apply_is_an_error() {
    let configs = [
        pump().rename("Pmup", "A"),
        pump().rename("SetSpeed", "Fdt"),
        pump().rename("SetSpeed", "a b"),
        pump().rename("SetSpeed", "Self"),
        pump().rename("communication", "mod"),
        pump().rename("pump", "std"),
        pump().derive("a)]"),
        pump().derive_for("Gone", "Ord"),
    ];
    for config in configs {
        assert_eq!(config.render().unwrap_err().code(), Code::InvalidConfig);
    }
}

#[test]
fn a_broken_schema_fails_with_file_line_and_cause() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("bad.xml"), schema("\n<ElementType name=\"r\" dt:type=\"ui3\"/>"))
        .unwrap();
    let error = Config::new().schema_dir(folder.path()).render().unwrap_err().to_string();
    assert!(
        error.contains("bad.xml:2:23: error[invalid-schema]: `ui3` is not an XDR datatype"),
        "{error}"
    );
}

#[test]
fn output_touches_only_its_own_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("mod.rs"), "mine").unwrap();
    assert_eq!(pump().render().unwrap().write_to(&folder).unwrap_err().code(), Code::Io);
    assert_eq!(fdt_tests::files(&folder), [path("mod.rs")]);

    fs::rename(path("mod.rs"), path("mine.rs")).unwrap();
    pump().render().unwrap().write_to(&folder).unwrap();
    let renamed = pump().rename("communication", "messages").render().unwrap();
    assert_eq!(renamed.stale_files(&folder).len(), 5);
    renamed.write_to(&folder).unwrap();
    let files = fdt_tests::files(&folder);
    assert!(
        ["mine.rs", "pump/messages.rs", "pump/messages.schema"]
            .iter()
            .all(|name| files.contains(&path(name)))
    );
    assert!(
        ["pump/communication.rs", "pump/communication.schema"]
            .iter()
            .all(|name| !files.contains(&path(name)))
    );
}

#[test]
fn no_file_has_a_name_that_windows_keeps() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("Lpt1Schema.xml");
    fs::write(&path, fdt_tests::schema("<ElementType name='A'/>")).unwrap();
    let output = Config::new().schema_file(path).render().unwrap();
    let files: Vec<_> = output.files().map(|(path, _)| path).collect();
    assert_eq!(files, ["lpt1-module.rs", "lpt1-module.schema", "mod.rs"]);
    assert!(text(&output, "mod.rs").contains("pub mod lpt1 {"));
    assert!(text(&output, "lpt1-module.rs").contains("\"lpt1-module.schema\""));
}
