//! Reads `$attributes`: undeclared attributes, and the namespace declarations that they need.

use fdt_xdr::text::{quoted, split_name};

use super::characters::CharacterCheck;
use crate::engine::FedName;
use crate::json::expect::{self, invalid, mismatch, string_member};
use crate::json::reserved::{ATTRIBUTES, declaration_key, declared_prefix};
use crate::json::tape::{Kind, Value};
use crate::xml::{self, XML_NAMESPACE};
use crate::{Code, Error, Name, Options, Result};

/// A member of `$attributes`.
pub(super) enum UndeclaredMember<'j> {
    Declaration { prefix: &'j str, namespace: &'j str },
    Attribute { name: FedName<'j>, text: &'j str },
}

pub(super) fn read<'j>(
    object: Value<'j>,
    options: &Options,
    characters: CharacterCheck,
) -> Result<Vec<UndeclaredMember<'j>>> {
    if object.kind() != Kind::Object {
        return Err(mismatch(ATTRIBUTES, object, "an object"));
    }

    // An element may have this many attributes, and as many declarations again. The engine counts
    // exactly. This only bounds the search for each attribute's declaration.
    let limit = options.limits.attributes;
    if object.items().count() / 2 > limit {
        let message =
            format!("`{ATTRIBUTES}` has more than {limit} attributes (limit `attributes`)");
        return Err(Error::new(Code::LimitExceeded, message));
    }

    let mut members = Vec::new();
    for member in object.items() {
        let text = expect::string(member)?;
        if let Some(prefix) = declared_prefix(member.key()) {
            characters.check(text)?;
            members.push(UndeclaredMember::Declaration { prefix, namespace: text });
        } else {
            let name = attribute_name(member.key(), object)?;
            members.push(UndeclaredMember::Attribute { name, text });
        }
    }
    Ok(members)
}

/// The name that a key stands for. Its prefix must be declared in the same object.
fn attribute_name<'j>(key: &'j str, object: Value<'j>) -> Result<FedName<'j>> {
    let (prefix, local) = split_name(key);
    let namespace = match prefix {
        "" => "",
        "xml" => XML_NAMESPACE,
        _ => string_member(object, &declaration_key(prefix))?
            .ok_or_else(|| invalid(format!("{} needs an `xmlns:` key beside it", quoted(key))))?,
    };
    xml::check_name(&Name::new(namespace, key))?;
    Ok(FedName { namespace, prefix, local })
}
