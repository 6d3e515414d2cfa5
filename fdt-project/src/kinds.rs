//! What kind of file something is: a document, a container of documents, or neither.

use std::ops::ControlFlow;
use std::path::Path;

use fdt_xdr::{encoding, files};

use crate::head::{head, root};
use crate::limits::Limits;
use crate::search::{Listing, parser};
use crate::{containers, layers};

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
