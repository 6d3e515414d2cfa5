//! What kind of file something is: a document, a container of documents, or neither.

use std::ops::ControlFlow;
use std::path::Path;

use fdt_xdr::{encoding, files};

use crate::limits::Limits;
use crate::search::{Listing, parser};
use crate::{containers, layers};

/// How many bytes at the start of a file are looked at for its root element.
const HEAD_SIZE: usize = 4096;

/// The ASCII characters at the start of a file. Without the zeros, they are the same in UTF-16 as
/// in any other encoding.
fn head(bytes: &[u8]) -> String {
    let ascii = bytes.iter().take(HEAD_SIZE).filter(|&&byte| byte != 0 && byte.is_ascii());
    ascii.map(|&byte| char::from(byte)).collect::<String>().trim_start().into()
}

/// The name of the first element, if the text starts as XML. It is empty if the prolog does not
/// end within the text.
fn root(head: &str) -> Option<&str> {
    let mut rest = head;
    loop {
        let markup = rest.trim_start().strip_prefix('<')?;
        let closing = if markup.starts_with("!--") {
            "-->"
        } else if markup.starts_with(['?', '!']) {
            ">"
        } else {
            let ends_name = |next: char| next.is_whitespace() || next == '>' || next == '/';
            return markup.split(ends_name).next();
        };
        let Some((_, after_markup)) = markup.split_once(closing) else { return Some("") };
        rest = after_markup;
    }
}

/// Whether a file starts like a document in our JSON form, whose first key begins with `$`.
fn is_json_form(head: &str) -> bool {
    head.strip_prefix('{').is_some_and(|members| members.trim_start().starts_with("\"$"))
}

/// How a document, whole or broken, stands in a file.
struct Occurrence {
    starts_file: bool,
    is_unencoded: bool,
}

/// Searches up to the second occurrence, which tells one document from several.
fn first_occurrences(limits: Limits, name: &str, bytes: &[u8]) -> Vec<Occurrence> {
    let mut occurrences = Vec::new();
    let mut listing = Listing::new(|finding| {
        occurrences.push(match &finding {
            Ok(document) => Occurrence {
                starts_file: document.source == name,
                is_unencoded: document.placement.is_some(),
            },
            Err(error) => Occurrence {
                starts_file: error.first().file.as_deref() == Some(name),
                is_unencoded: true,
            },
        });
        if occurrences.len() < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    layers::new_search(limits, name, &mut listing).skip_comments(true).run(bytes);
    occurrences
}

/// See [`Finder::is_container`](crate::Finder::is_container).
pub(crate) fn is_container(limits: Limits, name: &str, bytes: &[u8]) -> bool {
    let head = head(bytes);
    if is_json_form(&head) {
        return false;
    }
    if containers::is_start(bytes) {
        return true;
    }

    let occurrences = first_occurrences(limits, name, bytes);
    let Some(first) = occurrences.first() else { return false };
    let is_single = occurrences.len() == 1;
    if is_single && first.starts_file {
        return false;
    }
    let root = root(&head);
    if root == Some("FDT") && !first.starts_file {
        // The file is meant as a document, though its root has lost its namespace.
        return false;
    }
    if !files::is_xml(Path::new(name)) {
        return true;
    }

    // The name says that it is a document, so only clear content overrules that.
    if root.is_some() {
        encoding::decode(bytes).is_ok_and(|text| parser().check_well_formed(&text).is_ok())
    } else {
        !(is_single && first.is_unencoded)
    }
}

/// What to give instead of a file that people often have, and that holds no FDT document to read.
#[doc(hidden)]
pub fn advice(name: &str, start: &[u8]) -> Option<&'static str> {
    let extension = Path::new(name).extension().unwrap_or_default().to_ascii_lowercase();
    Some(match (extension.to_str().unwrap_or_default(), root(&head(start))) {
        ("stu" | "sta", None) => {
            "Control Expert does not save its DTMs readably in a .stu or .sta; export a .zef, and give that"
        }
        ("spj", None) => {
            "a SYCON.net .spj is only a stub; give the folder of the same name beside it, which holds `_S129/SYCON_net.xml`"
        }
        (_, Some("ISO15745Profile")) => {
            "this describes a device type, as a GSDML file does, and is no FDT document; give the project or the log of the frame application"
        }
        (_, Some("xs:schema" | "xsd:schema" | "schema")) => {
            "this is an XSD schema, and no FDT document; FDT's schemas are XDR, and `fdt schemas` lists them"
        }
        (_, Some("PACTwareProject" | "ZEFExchangeFile" | "FEFExchangeFile")) => {
            "this is a project, and no FDT document; `fdt devices` lists its devices"
        }
        _ => return None,
    })
}
