//! Whether a response fits a request, by what it repeats of it.

use fdt_runtime::AnyElement;
use fdt_xdr::conventions::RESPONSE;
use fdt_xdr::text::quoted;

use crate::messages::{child, is_refusal, number};

/// The attributes that say what a request is about. A response that has one must repeat it.
const ECHOED: [&str; 11] = [
    "commandNumber",
    "invokeId",
    "systemNumber",
    "segmentNumber",
    "positionNumber",
    "nameOfStation",
    "api",
    "slot",
    "subSlot",
    "index",
    "subIndex",
];

/// How a response differs from what a request asked for.
pub(super) enum Misfit<'m> {
    OtherKind { request_name: &'m str },
    OtherValue { attribute: &'m str, asked: &'m str, given: &'m str },
    TooLong { asked: usize, given: usize },
}

impl<'m> Misfit<'m> {
    /// `None` if the response fits.
    pub fn between(request: &'m AnyElement, response: &'m AnyElement) -> Option<Self> {
        if !is_of_its_kind(request, response) {
            return Some(Self::OtherKind { request_name: request.name.local() });
        }
        other_value(request, response, &ECHOED)
            .or_else(|| other_address(request, response))
            .or_else(|| too_long(request, response))
    }

    /// The end of a sentence that starts with the request.
    pub fn in_words(&self) -> String {
        match self {
            Self::OtherKind { request_name } => format!("is a {}", quoted(request_name)),
            Self::OtherValue { attribute, asked, given } => {
                format!("has `{attribute}` {}, and this has {}", quoted(asked), quoted(given))
            }
            Self::TooLong { asked, given } => {
                format!("asks for {asked} bytes, and this has {given}")
            }
        }
    }
}

/// An annex may name a request and its response as it likes, unless one has its usual partner.
pub(super) fn is_of_its_kind(request: &AnyElement, response: &AnyElement) -> bool {
    let asked = request.name.local().trim_end_matches("Request");
    let given = response.name.local().trim_end_matches(RESPONSE);
    if asked == given {
        return true;
    }
    !request.has_sibling_type(&format!("{asked}{RESPONSE}"))
        && !response.has_sibling_type(&format!("{given}Request"))
}

fn other_value<'m>(
    request: &'m AnyElement,
    response: &'m AnyElement,
    names: &[&str],
) -> Option<Misfit<'m>> {
    for repeated in &response.attributes {
        let attribute = repeated.name.local();
        if names.contains(&attribute)
            && let Some(asked) = request.attribute(attribute)
            && !is_same_value(asked.trim(), repeated.value.trim())
        {
            let given = repeated.value.trim();
            return Some(Misfit::OtherValue { attribute, asked: asked.trim(), given });
        }
    }
    None
}

/// The numbers of an invalid message are as they were written, perhaps with leading zeros.
fn is_same_value(first: &str, second: &str) -> bool {
    first == second || first.parse::<u64>().is_ok_and(|number| second.parse() == Ok(number))
}

fn other_address<'m>(request: &'m AnyElement, response: &'m AnyElement) -> Option<Misfit<'m>> {
    // A long address makes the short one void. Devices may differ in its other two bytes.
    if let Some(asked) = child(request, "LongAddress") {
        let given = child(response, "LongAddress")?;
        return other_value(asked, given, &["address1", "address2", "address3"]);
    }
    other_value(
        child(request, "ShortAddress")?,
        child(response, "ShortAddress")?,
        &["shortAddress"],
    )
}

fn too_long(request: &AnyElement, response: &AnyElement) -> Option<Misfit<'static>> {
    let asked: usize = number(request, "length")?;
    let given = child(response, "CommunicationData")?.attribute("byteArray")?.trim().len() / 2;
    // A length of zero asks for all that there is.
    let is_too_long = asked > 0 && given > asked && !is_refusal(response);
    is_too_long.then_some(Misfit::TooLong { asked, given })
}
