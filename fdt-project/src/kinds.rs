//! What kind of file something is.

use std::path::Path;

use fdt_xdr::{encoding, files};

use crate::limits::Limits;
use crate::search::{Listing, parser};
use crate::{containers, layers};

/// The first characters, where they are ASCII. Those are the same in every encoding, but for zeros.
fn head(bytes: &[u8]) -> String {
    let ascii = bytes.iter().take(4096).filter(|byte| (1..=127).contains(*byte));
    ascii.map(|&byte| char::from(byte)).collect::<String>().trim_start().into()
}

/// The name of the first element, if the text starts as XML.
fn root(mut head: &str) -> Option<&str> {
    loop {
        head = head.trim_start().strip_prefix('<')?;
        head = match head.as_bytes() {
            [b'!', b'-', b'-', ..] => head.split_once("-->").map_or("<", |(_, rest)| rest),
            [b'?' | b'!', ..] => head.split_once('>').map_or("<", |(_, rest)| rest),
            _ => return head.split(|c: char| c.is_whitespace() || c == '>' || c == '/').next(),
        };
    }
}

pub(crate) fn is_container(limits: Limits, name: &str, bytes: &[u8]) -> bool {
    let head = head(bytes);
    let is_our_json =
        head.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with("\"$"));
    if containers::is_start(bytes) || is_our_json {
        return !is_our_json;
    }
    // For the first two, whether each starts the file, and whether it stands there unencoded.
    let mut found = Vec::new();
    let mut listing = Listing::new(|own| {
        found.push(match &own {
            Ok(document) => (document.source == name, document.placement.is_some()),
            Err(error) => (error.first().file.as_deref() == Some(name), true),
        });
        found.len() < 2
    });
    layers::search(limits, name, &mut listing).skip_comments(true).run(bytes);
    let is_well_formed =
        || encoding::decode(bytes).is_ok_and(|text| parser().check_well_formed(&text).is_ok());
    match (&found[..], root(&head)) {
        ([] | [(true, _)], _) => false,
        // It is meant as a document, though it has lost its namespace.
        ([(false, _), ..], Some("FDT")) => false,
        _ if !files::is_xml(Path::new(name)) => true,
        (_, Some(_)) => is_well_formed(),
        (found, None) => !matches!(found, [(_, true)]),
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
