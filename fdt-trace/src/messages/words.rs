//! The content of a message in words.

use fdt_runtime::comm::DataError;
use fdt_runtime::comm::hart::{self, UniversalReply};
use fdt_runtime::{AnyElement, Code, Severity};
use fdt_xdr::conventions::{COMMUNICATION_ERROR, NODE_ID, REFERENCE, SCHEMA_VERSION};
use fdt_xdr::datatype::binary::{decode_hex, push_hex};

use super::message::{child, is_refusal, is_true, number};
use crate::step::Step;

/// Longer data is shown by its start and its length.
const SHOWN_BYTES: usize = 16;
/// The attributes that a summary leaves out, or tells in other words.
const UNLISTED: [&str; 5] = [REFERENCE, NODE_ID, SCHEMA_VERSION, "errorCode", "communicationError"];

/// Gives a step the name and the summary of its message.
pub(super) fn describe(message: &AnyElement, step: &mut Step) {
    step.message = Some(message.name.local().into());
    step.summary = if let Some(command) = number(message, "commandNumber")
        && message.name.namespace().to_ascii_lowercase().contains("hart")
    {
        hart_exchange(message, command, step)
    } else if message.name.local() == COMMUNICATION_ERROR {
        failure(message)
    } else {
        list_of_values(message)
    };
}

fn data_of(message: &AnyElement) -> Vec<u8> {
    let hex = child(message, "CommunicationData").and_then(|data| data.attribute("byteArray"));
    hex.and_then(|hex| decode_hex(hex.trim())).unwrap_or_default()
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

fn failure(message: &AnyElement) -> String {
    let parts = [message.attribute("communicationError"), message.attribute("descriptor")];
    parts.into_iter().flatten().collect::<Vec<_>>().join(": ")
}

/// The attributes of a message and of its children, and its data.
fn list_of_values(message: &AnyElement) -> String {
    let mut parts = Vec::new();
    if is_refusal(message) {
        parts.push(format!("refused: {}", reason(message)));
    }

    let is_listed =
        |child: &&AnyElement| !matches!(child.name.local(), "CommunicationData" | "ResponseError");
    for element in std::iter::once(message).chain(message.elements().filter(is_listed)) {
        for attribute in &element.attributes {
            let name = attribute.name.local();
            if !UNLISTED.contains(&name) && !attribute.value.is_empty() {
                parts.push(format!("{name} {}", attribute.value));
            }
        }
    }

    let data = data_of(message);
    if !data.is_empty() {
        parts.push(shown(&data));
    }
    parts.join(", ")
}

/// Why a response is a refusal.
fn reason(response: &AnyElement) -> String {
    if let Some(error) = child(response, "ResponseError") {
        let decode = number(error, "errorDecode").unwrap_or(0);
        let first_code = number(error, "errorCode1").unwrap_or(0);
        let second_code: u16 = number(error, "errorCode2").unwrap_or(0);
        let numbers = format!("{decode:02X} {first_code:02X} {second_code:02X}");
        return match record_error(decode, first_code) {
            Some(name) => format!("{name} ({numbers})"),
            None => numbers,
        };
    }
    match response.attribute("communicationError") {
        Some(error) => error.into(),
        None => format!("error code {}", response.attribute("errorCode").unwrap_or_default()),
    }
}

/// Why a PROFINET device has not read or written a record.
fn record_error(decode: u16, code: u16) -> Option<&'static str> {
    /// The `errorDecode` of the errors of reading and writing.
    const RECORD_ACCESS: u16 = 0x80;
    if decode != RECORD_ACCESS {
        return None;
    }
    Some(match code {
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

fn hart_exchange(message: &AnyElement, command: u8, step: &mut Step) -> String {
    let data = data_of(message);
    let parts = match child(message, "Status") {
        Some(status) => hart_reply(status, command, &data, step),
        None if data.is_empty() => Vec::new(),
        None => vec![shown(&data)],
    };

    let burst = if is_true(message, "burstFrame") { "burst of " } else { "" };
    let name = hart::command_name(command).map(|name| format!(" ({name})")).unwrap_or_default();
    let colon = if parts.is_empty() { "" } else { ": " };
    format!("{burst}command {command}{name}{colon}{}", parts.join("; "))
}

/// The response code, the data and the device's status. If the data is too short, `step` gets a warning.
fn hart_reply(status: &AnyElement, command: u8, data: &[u8], step: &mut Step) -> Vec<String> {
    let value_of = |name| number::<u8>(child(status, name)?, "value");
    let mut parts = Vec::new();
    let mut is_refused = false;
    if let Some(code) = value_of("CommunicationStatus") {
        is_refused = true;
        let errors: Vec<_> = hart::communication_error_names(code).collect();
        parts.push(format!("communication error {code:#04X} ({})", errors.join(", ")));
    }
    if let Some(code @ 1..) = value_of("CommandResponse") {
        is_refused = is_hart_error(code);
        let kind = if is_refused { "refused" } else { "warning" };
        parts.push(match hart::response_code_name(code) {
            Some(name) => format!("{kind}: {name}, code {code}"),
            None => format!("{kind}: code {code}"),
        });
    }

    let decoded = if is_refused { Ok(None) } else { UniversalReply::decode(command, data) };
    match decoded {
        Ok(Some(reply)) => parts.push(reply.to_string()),
        Ok(None) if data.is_empty() => {}
        Ok(None) => parts.push(shown(data)),
        Err(cause) => {
            parts.push(format!("{} ({cause})", shown(data)));
            if matches!(cause, DataError::TooShort { .. }) {
                let message = format!("command {command} has succeeded, but {cause}");
                step.report(Severity::Warning, Code::ShortReply, &message);
            }
        }
    }

    let device_status = number(status, "deviceStatus").unwrap_or(0);
    let flags: Vec<_> = hart::device_status_names(device_status).collect();
    if !flags.is_empty() {
        parts.push(format!("status: {}", flags.join(", ")));
    }
    parts
}

/// Whether a response code is an error rather than a warning. That depends on no other part of a reply.
fn is_hart_error(code: u8) -> bool {
    let any_request = hart::Request::new(hart::Address::Short(0), 0, []);
    let mut reply = hart::Response::to(&any_request, []);
    reply.code = code;
    reply.is_error()
}
