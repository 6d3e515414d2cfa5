//! The content of a message in words.

use fdt_runtime::AnyElement;
use fdt_runtime::comm::hart::{self, UniversalReply};
use fdt_xdr::conventions::{COMMUNICATION_ERROR, NODE_ID, REFERENCE, SCHEMA_VERSION};
use fdt_xdr::datatype::binary::{decode_hex, push_hex};

use crate::message::{child, is_refusal, is_true};

/// Longer data is shown by its start and its length.
const SHOWN_BYTES: usize = 16;

fn byte(element: &AnyElement, attribute: &str) -> Option<u8> {
    element.attribute(attribute)?.trim().parse().ok()
}

fn data(message: &AnyElement) -> Option<Vec<u8>> {
    decode_hex(child(message, "CommunicationData")?.attribute("byteArray")?.trim())
}

fn shown(data: &[u8]) -> String {
    let mut hex = String::new();
    push_hex(&mut hex, &data[..data.len().min(SHOWN_BYTES)]);
    if data.len() > SHOWN_BYTES {
        format!("data {hex}… ({} bytes)", data.len())
    } else {
        format!("data {hex}")
    }
}

pub(crate) fn summary(message: &AnyElement) -> String {
    let is_hart = message.name.namespace().to_ascii_lowercase().contains("hart");
    if let Some(command) = byte(message, "commandNumber").filter(|_| is_hart) {
        return hart_exchange(message, command);
    } else if message.name.local() == COMMUNICATION_ERROR {
        let parts = ["communicationError", "descriptor"].map(|name| message.attribute(name));
        return parts.into_iter().flatten().collect::<Vec<_>>().join(": ");
    }
    let refusal = is_refusal(message).then(|| format!("refused: {}", reason(message)));
    let parts = message
        .elements()
        .filter(|own| !matches!(own.name.local(), "CommunicationData" | "ResponseError"));
    let values =
        [message].into_iter().chain(parts).flat_map(|own| &own.attributes).filter_map(|own| {
            let is_told = matches!(
                own.name.local(),
                REFERENCE | NODE_ID | SCHEMA_VERSION | "errorCode" | "communicationError"
            );
            (!is_told && !own.value.is_empty())
                .then(|| format!("{} {}", own.name.local(), own.value))
        });
    let data = data(message).filter(|own| !own.is_empty()).map(|own| shown(&own));
    refusal.into_iter().chain(values).chain(data).collect::<Vec<_>>().join(", ")
}

fn reason(response: &AnyElement) -> String {
    if let Some(error) = child(response, "ResponseError") {
        let codes = ["errorDecode", "errorCode1", "errorCode2"]
            .map(|name| error.attribute(name)?.trim().parse::<u16>().ok());
        let codes = codes.map(Option::unwrap_or_default);
        let numbers = codes.map(|code| format!("{code:02X}")).join(" ");
        return record_error(codes[0], codes[1])
            .map_or(numbers.clone(), |name| format!("{name} ({numbers})"));
    }
    let code = || Some(format!("error code {}", response.attribute("errorCode")?));
    response.attribute("communicationError").map(Into::into).or_else(code).unwrap_or_default()
}

/// Why a PROFINET device has not read or written a record.
fn record_error(decode: u16, code: u16) -> Option<&'static str> {
    Some(match Some(code).filter(|_| decode == 0x80)? {
        0xA0 => "read error",
        0xA1 => "write error",
        0xA2 => "module failure",
        0xA7 => "busy",
        0xA8 => "version conflict",
        0xA9 => "feature not supported",
        0xB0 => "invalid index",
        0xB1 => "write length error",
        0xB2 => "invalid slot/subslot",
        0xB3 => "type conflict",
        0xB4 => "invalid area",
        0xB5 => "state conflict",
        0xB6 => "access denied",
        0xB7 => "invalid range",
        0xB8 => "invalid parameter",
        0xB9 => "invalid type",
        0xC2 => "resource busy",
        0xC3 => "resource unavailable",
        _ => return None,
    })
}

fn hart_exchange(message: &AnyElement, command: u8) -> String {
    let burst = if is_true(message, "burstFrame") { "burst of " } else { "" };
    let name = hart::command_name(command).map(|name| format!(" ({name})")).unwrap_or_default();
    let (data, mut parts) = (data(message).unwrap_or_default(), Vec::new());
    let status = child(message, "Status");
    let value = |name| byte(child(status?, name)?, "value");
    if let Some(code) = value("CommunicationStatus") {
        let errors: Vec<_> = hart::communication_error_names(code).collect();
        parts.push(format!("communication error {code:#04X} ({})", errors.join(", ")));
    }
    let mut is_refused = !parts.is_empty();
    if let Some(code @ 1..) = value("CommandResponse") {
        let mut reply =
            hart::Response::to(&hart::Request::new(hart::Address::Short(0), command, []), []);
        reply.code = code;
        is_refused = reply.is_error();
        let name =
            hart::response_code_name(code).map(|name| format!("{name}, ")).unwrap_or_default();
        parts
            .push(format!("{}: {name}code {code}", if is_refused { "refused" } else { "warning" }));
    }
    match UniversalReply::decode(command, &data) {
        Ok(Some(reply)) if status.is_some() && !is_refused => parts.push(reply.to_string()),
        Err(cause) if status.is_some() && !is_refused => {
            parts.push(format!("{} ({cause})", shown(&data)))
        }
        _ => parts.extend((!data.is_empty()).then(|| shown(&data))),
    }
    let flags: Vec<_> = status
        .and_then(|own| byte(own, "deviceStatus"))
        .into_iter()
        .flat_map(hart::device_status_names)
        .collect();
    parts.extend((!flags.is_empty()).then(|| format!("status: {}", flags.join(", "))));
    format!(
        "{burst}command {command}{name}{}{}",
        if parts.is_empty() { "" } else { ": " },
        parts.join("; ")
    )
}
