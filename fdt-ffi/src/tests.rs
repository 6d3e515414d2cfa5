//! Calls the library as a C program would.

#![allow(clippy::undocumented_unsafe_blocks, reason = "each passes live Rust values, or NULL")]

use std::ptr::{null, null_mut};

use serde_json::{Value, json};

use super::*;

const DISPLAY: &str = "<Display xmlns='x-schema:FDTDataTypesSchema.xml' string='ä' later='1'/>";
const ABORT: &str = "<Abort xmlns='x-schema:FDTHARTCommunicationSchema.xml' later='1'/>";

/// Copies a string that the library gave, and frees it.
fn take(text: *mut c_char) -> Option<String> {
    let copy = unsafe { c_string(text) }.map(|text| text.to_str().unwrap().to_owned());
    unsafe { fdtxml_free(text) };
    copy
}

fn parsed(text: *mut c_char) -> Value {
    serde_json::from_str(&take(text).unwrap()).unwrap()
}

fn validate(options: *const FdtxmlOptions, data: &[u8]) -> (c_int, Value) {
    let mut report = null_mut();
    let status = unsafe { fdtxml_validate(options, data.as_ptr(), data.len(), &mut report) };
    (status, parsed(report))
}

struct Converted {
    status: c_int,
    output: Option<String>,
    report: Value,
}

fn convert(data: &[u8], target: c_int) -> Converted {
    let mut output = null_mut();
    let mut report = null_mut();
    let status = unsafe {
        fdtxml_convert(null(), data.as_ptr(), data.len(), target, &mut output, &mut report)
    };
    Converted { status, output: take(output), report: parsed(report) }
}

/// The bytes of a BSTR, which is the UTF-16 string of Windows' COM.
fn bstr(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_ne_bytes).collect()
}

#[test]
fn the_header_is_current() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(folder.join("cbindgen.toml")).unwrap();
    let bindings =
        cbindgen::Builder::new().with_config(config).with_src(folder.join("src/lib.rs")).generate();
    let mut expected = Vec::new();
    bindings.unwrap().write(&mut expected);

    let path = folder.join("include/fdtxml.h");
    if std::env::var_os("UPDATE_GOLDEN").is_some() {
        std::fs::write(&path, &expected).unwrap();
    }
    let header = std::fs::read_to_string(path).unwrap();
    assert!(
        header.lines().eq(str::from_utf8(&expected).unwrap().lines()),
        "run with UPDATE_GOLDEN=1"
    );
}

#[test]
fn a_report_has_the_commands_keys_and_options_apply_from_many_threads() {
    let (status, report) = validate(null(), &bstr(ABORT));
    let diagnostic = report["diagnostics"][0].as_object().unwrap();
    assert_eq!((status, &report["valid"]), (FDTXML_INVALID, &json!(false)));
    assert!(diagnostic.keys().eq(["code", "column", "line", "message", "path", "severity"]));

    let options = fdtxml_options_new();
    assert_eq!(unsafe { fdtxml_options_set_lenient(options, 1) }, FDTXML_OK);
    let shared = unsafe { &*options };
    std::thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| {
                for _ in 0..50 {
                    assert_eq!(validate(shared, ABORT.as_bytes()).0, FDTXML_OK);
                }
            });
        }
    });

    let mut report = null_mut();
    let status =
        unsafe { fdtxml_options_add_schemas(options, c"no such folder".as_ptr(), &mut report) };
    assert_eq!((status, &parsed(report)["diagnostics"][0]["code"]), (FDTXML_FAILED, &json!("io")));
    unsafe { fdtxml_options_free(options) };
}

#[test]
fn utf16_goes_to_json_and_back_with_its_warnings() {
    let Converted { status, output: json, report } = convert(&bstr(DISPLAY), FDTXML_JSON);
    assert_eq!((status, &report["diagnostics"][0]["severity"]), (FDTXML_OK, &json!("warning")));
    let xml = convert(&bstr(&json.unwrap()), FDTXML_XML).output.unwrap();
    assert!(xml.contains(r#"string="ä" later="1""#));

    let malformed = convert(b"{", FDTXML_XML);
    assert_eq!((malformed.status, malformed.output), (FDTXML_INVALID, None));
    let unknown_target = convert(DISPLAY.as_bytes(), 7);
    assert_eq!((unknown_target.status, unknown_target.output), (FDTXML_FAILED, None));
}

#[test]
fn null_and_panics_are_errors() {
    let data = DISPLAY.as_ptr();
    let no_data = FdtxmlDocument { data: null(), length: 1 };
    let calls: [&dyn Fn(*mut _, *mut _) -> c_int; 8] = unsafe {
        [
            &|_, report| fdtxml_validate(null(), null(), 0, report),
            &|_, report| fdtxml_validate(null(), data, usize::MAX, report),
            &|_, report| fdtxml_convert(null(), data, 1, FDTXML_XML, null_mut(), report),
            &|result, report| fdtxml_match(null(), data, 1, null(), 1, result, report),
            &|result, report| fdtxml_match(null(), data, 1, &no_data, 1, result, report),
            &|result, report| fdtxml_match(null(), null(), 1, &no_data, 0, result, report),
            &|_, report| fdtxml_options_add_schemas(null_mut(), null(), report),
            &|_, report| guarded(Out::new(report), || panic!("on purpose")),
        ]
    };

    let mut result = null_mut();
    let mut report = null_mut();
    for call in calls {
        assert_eq!((call(&mut result, &mut report), result), (FDTXML_FAILED, null_mut()));
        assert_eq!(parsed(report)["valid"], false);
        assert_eq!(call(&mut result, null_mut()), FDTXML_FAILED);
    }
    assert_eq!(unsafe { fdtxml_options_set_lenient(null_mut(), 1) }, FDTXML_FAILED);
}

#[test]
fn a_message_names_options_and_not_flags() {
    for xml in [
        "<a/>",
        "<a xmlns='x-schema:None.xml'/>",
        "<Display xmlns='x-schema:FDTDataTypesSchema.xml' xmlns:v='x-schema:None.xml' string='' v:a=''/>",
        "<Odd xmlns='x-schema:FDTDataTypesSchema.xml'/>",
    ] {
        let report = validate(null(), xml.as_bytes()).1.to_string();
        assert!(report.contains("message") && !report.contains("--"), "{report}");
        assert_eq!(
            report.contains("schemaFolders"),
            report.contains("schema-not-found"),
            "{report}"
        );
    }
}
