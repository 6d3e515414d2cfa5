//! A tape to and from serde. Reading refuses to lose a repeated key.

use std::collections::HashSet;
use std::fmt::{self, Write};

use fdt_xdr::text::{printable, quoted};
use serde::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};
use serde::ser::{Error as _, SerializeMap, SerializeSeq};
use serde::{Deserializer, Serialize, Serializer};

use super::tape::{Kind, TOO_LARGE, Tape, Value};
use crate::stack::with_room;
use crate::xml::MAX_DEPTH_IN_MEMORY;

/// A level of elements is an object in an array, and the last has `$attributes`.
const MAX_DEPTH: usize = 2 * MAX_DEPTH_IN_MEMORY + 1;

/// The first few levels fit on any stack.
#[inline]
fn descend<R>(depth: usize, work: impl FnOnce() -> R) -> R {
    if depth < 8 { work() } else { with_room(0, work) }
}

/// A value at this depth.
pub(super) struct Nested<'j>(pub Value<'j>, pub usize);

impl Serialize for Nested<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let &Self(value, depth) = self;
        match value.kind() {
            Kind::Null => serializer.serialize_unit(),
            Kind::Bool => serializer.serialize_bool(value.text() == "true"),
            Kind::Unsigned => {
                serializer.serialize_u64(value.text().parse().map_err(S::Error::custom)?)
            }
            Kind::Signed => {
                serializer.serialize_i64(value.text().parse().map_err(S::Error::custom)?)
            }
            Kind::Float => {
                serializer.serialize_f64(value.text().parse().map_err(S::Error::custom)?)
            }
            Kind::Text => serializer.serialize_str(value.text()),
            Kind::List => descend(depth, || {
                let mut list = serializer.serialize_seq(Some(value.items().count()))?;
                value
                    .items()
                    .try_for_each(|item| list.serialize_element(&Self(item, depth + 1)))?;
                list.end()
            }),
            Kind::Object => descend(depth, || {
                let mut object = serializer.serialize_map(Some(value.items().count()))?;
                value
                    .items()
                    .try_for_each(|own| object.serialize_entry(own.key(), &Self(own, depth + 1)))?;
                object.end()
            }),
        }
    }
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Tape, D::Error> {
    let mut tape = Tape::new();
    Seed { tape: &mut tape, key_start: 0, depth: 0 }.deserialize(deserializer)?;
    Ok(tape)
}

/// Reads a value whose key is the end of the tape's text.
struct Seed<'t> {
    tape: &'t mut Tape,
    key_start: usize,
    depth: usize,
}

impl Seed<'_> {
    #[inline]
    fn push<E: Error>(&mut self, kind: Kind, text: &str) -> Result<usize, E> {
        let index = self.tape.push(self.key_start, kind, text);
        if self.tape.is_within_bounds() { Ok(index) } else { Err(E::custom(TOO_LARGE)) }
    }

    #[inline]
    fn scalar<E: Error>(mut self, kind: Kind, text: &str) -> Result<(), E> {
        self.push(kind, text).map(drop)
    }

    #[inline]
    fn inner(&mut self, key_start: usize) -> Seed<'_> {
        Seed { tape: self.tape, key_start, depth: self.depth + 1 }
    }
}

impl<'de> DeserializeSeed<'de> for Seed<'_> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        if self.depth > MAX_DEPTH {
            return Err(D::Error::custom(format_args!("values nest more than {MAX_DEPTH} deep")));
        }
        descend(self.depth, || deserializer.deserialize_any(self))
    }
}

impl<'de> Visitor<'de> for Seed<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an FDT document in its JSON shape")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        self.scalar(Kind::Null, "")
    }

    fn visit_none<E: Error>(self) -> Result<(), E> {
        self.visit_unit()
    }

    fn visit_bool<E: Error>(self, value: bool) -> Result<(), E> {
        self.scalar(Kind::Bool, if value { "true" } else { "false" })
    }

    fn visit_u64<E: Error>(self, value: u64) -> Result<(), E> {
        self.scalar(Kind::Unsigned, itoa::Buffer::new().format(value))
    }

    fn visit_i64<E: Error>(self, value: i64) -> Result<(), E> {
        self.scalar(
            if value < 0 { Kind::Signed } else { Kind::Unsigned },
            itoa::Buffer::new().format(value),
        )
    }

    fn visit_f64<E: Error>(self, value: f64) -> Result<(), E> {
        // Without its exponent, a number of six bytes can take three hundred.
        let mut text = String::with_capacity(32);
        _ = if (1e-9..1e20).contains(&value.abs()) {
            write!(text, "{value}")
        } else {
            write!(text, "{value:e}")
        };
        self.scalar(Kind::Float, &text)
    }

    #[inline]
    fn visit_str<E: Error>(self, value: &str) -> Result<(), E> {
        self.scalar(Kind::Text, value)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut access: A) -> Result<(), A::Error> {
        let list = self.push(Kind::List, "")?;
        while access.next_element_seed(self.inner(self.tape.text.len()))?.is_some() {}
        self.tape.close(list);
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut access: A) -> Result<(), A::Error> {
        let (object, mut seen) = (self.push(Kind::Object, "")?, Seen::default());
        while let Some(start) = access.next_key_seed(Key(&mut self.tape.text))? {
            let key = &self.tape.text[start..];
            if seen.has(key, || self.tape.at(object)) {
                return Err(A::Error::custom(format_args!(
                    "the key {} is given twice",
                    printable(&quoted(key))
                )));
            }
            access.next_value_seed(self.inner(start))?;
            self.tape.close(object);
        }
        Ok(())
    }
}

/// The keys of one object so far.
#[derive(Default)]
struct Seen {
    count: usize,
    /// A bit for each. Only a key whose bit is taken has to be compared with the others.
    bits: u64,
    many: Option<HashSet<String>>,
}

impl Seen {
    fn has<'j>(&mut self, key: &str, object: impl FnOnce() -> Value<'j>) -> bool {
        self.count += 1;
        if self.count > 32 {
            return self.has_among_many(key, object());
        }
        let middle = key.as_bytes().get(key.len() / 2).copied().unwrap_or_default();
        let bit = 1 << ((5 * key.len() + usize::from(middle)) % 64);
        let is_taken = self.bits & bit != 0;
        self.bits |= bit;
        is_taken && object().get(key).is_some()
    }

    #[cold]
    fn has_among_many(&mut self, key: &str, object: Value<'_>) -> bool {
        let all = || object.items().map(|member| member.key().to_owned()).collect();
        !self.many.get_or_insert_with(all).insert(key.into())
    }
}

/// Appends a key, and gives where it starts.
struct Key<'t>(&'t mut String);

impl<'de> DeserializeSeed<'de> for Key<'_> {
    type Value = usize;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<usize, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for Key<'_> {
    type Value = usize;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    #[inline]
    fn visit_str<E>(self, key: &str) -> Result<usize, E> {
        self.0.push_str(key);
        Ok(self.0.len() - key.len())
    }
}
