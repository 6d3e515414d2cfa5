//! Whether a response fits a request.

use fdt_runtime::AnyElement;
use fdt_xdr::conventions::RESPONSE;
use fdt_xdr::text::quoted;

use crate::message::{child, is_refusal};

/// The attributes that say what a request is about. A response that has one must repeat it.
const ECHOED: [&str; 10] = [
    "commandNumber",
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

fn differing(request: &AnyElement, response: &AnyElement, names: &[&str]) -> Option<String> {
    names.iter().find_map(|name| {
        let [asked, found] = [request.attribute(name)?, response.attribute(name)?].map(str::trim);
        let is_same =
            asked == found || asked.parse::<u64>().is_ok_and(|own| found.parse() == Ok(own));
        (!is_same)
            .then(|| format!("has `{name}` {}, and this has {}", quoted(asked), quoted(found)))
    })
}

pub(crate) fn is_of_its_kind(request: &AnyElement, response: &AnyElement) -> bool {
    let (asked, found) = (request.name.local(), response.name.local());
    let (asked, found) = (
        asked.strip_suffix("Request").unwrap_or(asked),
        found.strip_suffix(RESPONSE).unwrap_or(found),
    );
    // An annex may name a request and its response as it likes, unless it has the usual partner.
    asked == found
        || !(request.has_sibling_type(&format!("{asked}{RESPONSE}"))
            || response.has_sibling_type(&format!("{found}Request")))
}

/// How the request differs, as the end of a sentence that starts with it.
pub(crate) fn misfit(request: &AnyElement, response: &AnyElement) -> Option<String> {
    if !is_of_its_kind(request, response) {
        return Some(format!("is a {}", quoted(request.name.local())));
    }
    let of_child = |name, attributes: &[&str]| {
        differing(child(request, name)?, child(response, name)?, attributes)
    };
    let address = match child(request, "LongAddress") {
        // Devices may differ in the other two bytes, and a long address makes the short one void.
        Some(_) => of_child("LongAddress", &["address1", "address2", "address3"]),
        None => of_child("ShortAddress", &["shortAddress"]),
    };
    let too_long = || {
        let most: usize =
            request.attribute("length")?.trim().parse().ok().filter(|_| !is_refusal(response))?;
        let found = child(response, "CommunicationData")?.attribute("byteArray")?.trim().len() / 2;
        (found > most && most > 0).then(|| format!("asks for {most} bytes, and this has {found}"))
    };
    differing(request, response, &ECHOED).or(address).or_else(too_long)
}
