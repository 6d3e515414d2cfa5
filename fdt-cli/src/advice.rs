//! What the command adds to a library's message: the flags and commands that help.

use fdt_project::Lookalike;
use fdt_runtime::{Code, Diagnostic};
use fdt_xdr::declarations::SCHEME;

pub const ADD_FOLDER: &str = "`--schemas DIR` adds a folder of schemas";
const GIVE_ROOT_SCHEMA: &str =
    "`--schemas DIR` adds a folder of schemas, and `--schema FILE` gives the root's";
const DO_WITHOUT_SCHEMA: &str = "`--schemas DIR` adds a folder of schemas. If you have none, `fdt convert --lenient --to json` reads a file that is this document alone, and `fdt infer` makes a schema from such files";

/// The flag or command that helps with a diagnostic. `start` has the first bytes of its file.
pub fn for_diagnostic(diagnostic: &Diagnostic, start: &[u8]) -> Option<&'static str> {
    match diagnostic.code {
        Code::SchemaNotFound => for_missing_schema(diagnostic, start),
        Code::UnknownDeclaration => Some(ADD_FOLDER),
        // A diagnostic that names its file is about a schema, which cannot be JSON.
        Code::MalformedXml if diagnostic.file.is_none() && starts_as_json(start) => {
            Some("`fdt convert --to xml` converts JSON")
        }
        Code::ConfusableName => Some("`fdt generate --rename PATH=NAME` renames a member"),
        _ => None,
    }
}

fn for_missing_schema(diagnostic: &Diagnostic, start: &[u8]) -> Option<&'static str> {
    // No schema helps with a file that is no FDT document at all.
    if Lookalike::of("", start).is_some() {
        return None;
    }
    if !is_root_without_schema(diagnostic) {
        return Some(ADD_FOLDER);
    }
    let names_a_schema = visible_ascii(start).contains(SCHEME);
    Some(if names_a_schema { DO_WITHOUT_SCHEMA } else { GIVE_ROOT_SCHEMA })
}

/// Whether this is the error that no schema was found for the root of a document.
pub fn is_root_without_schema(diagnostic: &Diagnostic) -> bool {
    let is_at_root = diagnostic.path.matches('/').count() == 1;
    diagnostic.is_error() && diagnostic.code == Code::SchemaNotFound && is_at_root
}

fn starts_as_json(start: &[u8]) -> bool {
    let text = visible_ascii(start);
    text.starts_with("{\"") || text.starts_with("{}")
}

/// These characters are the same in every encoding, once the zeros of UTF-16 are left out.
fn visible_ascii(bytes: &[u8]) -> String {
    bytes.iter().filter(|byte| byte.is_ascii_graphic()).map(|&byte| char::from(byte)).collect()
}

/// What to do with a file that is often taken for a document, if this is one.
pub fn for_file(name: &str, start: &[u8]) -> Option<String> {
    let lookalike = Lookalike::of(name, start)?;
    let command = match lookalike {
        Lookalike::XsdSchema => ", and `fdt schemas` lists them",
        Lookalike::Project => "; `fdt devices` lists its devices",
        Lookalike::ControlExpertFile | Lookalike::SyconStub | Lookalike::DeviceDescription => "",
    };
    Some(format!("{}{command}", lookalike.explanation()))
}
