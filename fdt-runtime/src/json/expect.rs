//! Takes a value as the kind that a document has in that place, or words the error.

use fdt_xdr::text::quoted;

use super::tape::{Items, Kind, Value};
use crate::{Code, Error, Result};

pub(super) fn invalid(message: String) -> Error {
    Error::new(Code::InvalidJson, message)
}

/// The error for a value of the wrong kind. `expected` comes with its article, as in "a string".
#[cold]
pub(super) fn mismatch(key: &str, actual: Value<'_>, expected: &str) -> Error {
    let actual = match actual.kind() {
        Kind::Null => "null",
        Kind::Bool => "a boolean",
        Kind::Unsigned | Kind::Signed | Kind::Float => "a number",
        Kind::Text => "a string",
        Kind::List => "an array",
        Kind::Object => "an object",
    };
    invalid(format!("{} is {actual}, expected {expected}", quoted(key)))
}

/// Puts an element in front of an error's path. The path grows as the error is passed outwards.
#[cold]
pub(super) fn within(qualified_name: &str, error: Error) -> Error {
    error.edit(|diagnostic| diagnostic.path.insert_str(0, &format!("/{qualified_name}")))
}

/// The text of a member that must be a string.
pub(super) fn string(member: Value<'_>) -> Result<&str> {
    member.as_string().ok_or_else(|| mismatch(member.key(), member, "a string"))
}

/// The items of a member that must be a list.
pub(super) fn list(member: Value<'_>) -> Result<Items<'_>> {
    if member.kind() != Kind::List {
        return Err(mismatch(member.key(), member, "an array"));
    }
    Ok(member.items())
}

/// The string under a key, or `None` if the object lacks the key.
pub(super) fn string_member<'j>(object: Value<'j>, key: &str) -> Result<Option<&'j str>> {
    object.get(key).map(string).transpose()
}

/// The items of the list under a key. There are none if the object lacks the key.
pub(super) fn list_member<'j>(object: Value<'j>, key: &str) -> Result<Items<'j>> {
    match object.get(key) {
        Some(member) => list(member),
        None => Ok(Items::default()),
    }
}
