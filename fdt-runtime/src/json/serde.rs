//! A tape to and from any format of serde. Reading refuses a repeated key, which would be lost.

use std::collections::HashSet;
use std::fmt::{self, Write};
use std::ops::Range;

use fdt_xdr::text::{printable, quoted};
use serde::de::{DeserializeSeed, Error, MapAccess, SeqAccess, Visitor};
use serde::ser::{Error as _, SerializeMap, SerializeSeq};
use serde::{Deserializer, Serialize, Serializer};

use super::tape::{Kind, NO_KEY, PendingKey, TOO_LARGE, Tape, Value};
use crate::stack::with_room;
use crate::xml::MAX_DEPTH_IN_MEMORY;

/// Each level of elements can take two of JSON, an array and an object. The innermost element can
/// have one more, for `$attributes`.
const MAX_DEPTH: usize = 2 * MAX_DEPTH_IN_MEMORY + 1;

/// This many levels of recursion fit on any stack, so they are spared the check for room.
const UNCHECKED_DEPTH: usize = 8;

/// Floats of other magnitudes are held with an exponent. Written out, `1e300` takes 301 bytes.
const MAGNITUDES_WRITTEN_OUT: Range<f64> = 1e-9..1e20;
/// Enough for any float that is held in this way.
const FLOAT_BYTES: usize = 32;

/// Runs one level of a recursion, on a new stack if this one is nearly full.
#[inline]
fn descend<R>(depth: usize, work: impl FnOnce() -> R) -> R {
    if depth < UNCHECKED_DEPTH { work() } else { with_room(0, work) }
}

pub(super) fn serialize<S: Serializer>(tape: &Tape, serializer: S) -> Result<S::Ok, S::Error> {
    NestedValue { value: tape.root(), depth: 0 }.serialize(serializer)
}

struct NestedValue<'j> {
    value: Value<'j>,
    depth: usize,
}

impl NestedValue<'_> {
    fn serialize_list<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut list = serializer.serialize_seq(Some(self.value.items().count()))?;
        for value in self.value.items() {
            list.serialize_element(&Self { value, depth: self.depth + 1 })?;
        }
        list.end()
    }

    fn serialize_object<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(Some(self.value.items().count()))?;
        for member in self.value.items() {
            object.serialize_entry(member.key(), &Self { value: member, depth: self.depth + 1 })?;
        }
        object.end()
    }
}

impl Serialize for NestedValue<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let text = || self.value.text();
        match self.value.kind() {
            Kind::Null => serializer.serialize_unit(),
            Kind::Bool => serializer.serialize_bool(text() == "true"),
            Kind::Unsigned => serializer.serialize_u64(text().parse().map_err(S::Error::custom)?),
            Kind::Signed => serializer.serialize_i64(text().parse().map_err(S::Error::custom)?),
            Kind::Float => serializer.serialize_f64(text().parse().map_err(S::Error::custom)?),
            Kind::Text => serializer.serialize_str(text()),
            Kind::List => descend(self.depth, || self.serialize_list(serializer)),
            Kind::Object => descend(self.depth, || self.serialize_object(serializer)),
        }
    }
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Tape, D::Error> {
    let mut tape = Tape::new();
    let key = tape.push_key(NO_KEY);
    ValueSeed { tape: &mut tape, key, depth: 0 }.deserialize(deserializer)?;
    Ok(tape)
}

/// Reads one value straight onto the tape, which has its key already.
struct ValueSeed<'t> {
    tape: &'t mut Tape,
    key: PendingKey,
    depth: usize,
}

impl ValueSeed<'_> {
    /// Adds the value's token, and returns its index.
    #[inline]
    fn push<E: Error>(&mut self, kind: Kind, text: &str) -> Result<usize, E> {
        let index = self.tape.push_value(self.key, kind, text);
        if self.tape.is_within_bounds() { Ok(index) } else { Err(E::custom(TOO_LARGE)) }
    }

    #[inline]
    fn push_scalar<E: Error>(mut self, kind: Kind, text: &str) -> Result<(), E> {
        self.push::<E>(kind, text)?;
        Ok(())
    }

    /// The seed for an item or a member of this value.
    #[inline]
    fn inner(&mut self, key: PendingKey) -> ValueSeed<'_> {
        ValueSeed { tape: self.tape, key, depth: self.depth + 1 }
    }
}

impl<'de> DeserializeSeed<'de> for ValueSeed<'_> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        if self.depth > MAX_DEPTH {
            return Err(D::Error::custom(format_args!("values nest more than {MAX_DEPTH} deep")));
        }
        descend(self.depth, || deserializer.deserialize_any(self))
    }
}

impl<'de> Visitor<'de> for ValueSeed<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an FDT document in its JSON shape")
    }

    fn visit_unit<E: Error>(self) -> Result<(), E> {
        self.push_scalar(Kind::Null, "")
    }

    fn visit_none<E: Error>(self) -> Result<(), E> {
        self.visit_unit()
    }

    fn visit_bool<E: Error>(self, is_true: bool) -> Result<(), E> {
        self.push_scalar(Kind::Bool, if is_true { "true" } else { "false" })
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<(), E> {
        self.push_scalar(Kind::Unsigned, itoa::Buffer::new().format(number))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<(), E> {
        let kind = if number < 0 { Kind::Signed } else { Kind::Unsigned };
        self.push_scalar(kind, itoa::Buffer::new().format(number))
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<(), E> {
        let mut text = String::with_capacity(FLOAT_BYTES);
        if MAGNITUDES_WRITTEN_OUT.contains(&number.abs()) {
            _ = write!(text, "{number}");
        } else {
            _ = write!(text, "{number:e}");
        }
        self.push_scalar(Kind::Float, &text)
    }

    #[inline]
    fn visit_str<E: Error>(self, text: &str) -> Result<(), E> {
        self.push_scalar(Kind::Text, text)
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut items: A) -> Result<(), A::Error> {
        let list = self.push(Kind::List, "")?;
        loop {
            let key = self.tape.push_key(NO_KEY);
            if items.next_element_seed(self.inner(key))?.is_none() {
                break;
            }
        }
        self.tape.close(list);
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut members: A) -> Result<(), A::Error> {
        let object = self.push(Kind::Object, "")?;
        let mut seen_keys = SeenKeys::default();
        while let Some(key) = members.next_key_seed(KeySeed(self.tape))? {
            let name = self.tape.pending_key(key);
            if !seen_keys.insert(name, self.tape.value_at(object)) {
                return Err(A::Error::custom(format_args!(
                    "the key {} is given twice",
                    printable(&quoted(name))
                )));
            }
            members.next_value_seed(self.inner(key))?;
            // After every member, so that the next key can be compared with those before it.
            self.tape.close(object);
        }
        Ok(())
    }
}

/// Reads a key straight onto the tape, so that it needs no string of its own.
struct KeySeed<'t>(&'t mut Tape);

impl<'de> DeserializeSeed<'de> for KeySeed<'_> {
    type Value = PendingKey;

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<PendingKey, D::Error> {
        deserializer.deserialize_str(self)
    }
}

impl Visitor<'_> for KeySeed<'_> {
    type Value = PendingKey;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string")
    }

    #[inline]
    fn visit_str<E>(self, key: &str) -> Result<PendingKey, E> {
        Ok(self.0.push_key(key))
    }
}

/// Finds a repeated key in one object. It allocates only if the object has very many keys.
#[derive(Default)]
struct SeenKeys {
    count: usize,
    /// Each key sets one bit, by a cheap hash. A key whose bit is still clear must be new.
    hash_bits: u64,
    /// All keys, once there are too many to search the object for each.
    set: Option<HashSet<String>>,
}

impl SeenKeys {
    const MAX_WITHOUT_SET: usize = 32;

    /// Returns whether the key is new. `object` holds the members before it.
    #[inline]
    fn insert(&mut self, key: &str, object: Value<'_>) -> bool {
        self.count += 1;
        if self.count > Self::MAX_WITHOUT_SET {
            return self.insert_into_set(key, object);
        }

        let bit = hash_bit(key);
        let is_bit_clear = self.hash_bits & bit == 0;
        self.hash_bits |= bit;
        is_bit_clear || object.get(key).is_none()
    }

    #[cold]
    fn insert_into_set(&mut self, key: &str, object: Value<'_>) -> bool {
        let earlier_keys = || object.items().map(|member| member.key().to_owned()).collect();
        self.set.get_or_insert_with(earlier_keys).insert(key.into())
    }
}

/// One of 64 bits, chosen by a key's length and middle byte. Keys often start and end alike.
#[inline]
fn hash_bit(key: &str) -> u64 {
    let middle_byte = key.as_bytes().get(key.len() / 2).copied().unwrap_or_default();
    let hash = 5 * key.len() + usize::from(middle_byte);
    1 << (hash % u64::BITS as usize)
}
