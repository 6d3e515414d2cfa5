//! Documents as JSON. The shape follows the schema rather than the Rust types, so it is the same
//! for generated types and for schemas loaded at run time, and renaming does not change it.
//!
//! A [`Json`] is a flat list of tokens (`tape`), which `serde` turns into a format and back.
//!
//! - To write a document, `builder` takes the events of a typed value, or those of the engine
//!   through `from_xml`.
//! - To read one, `feed` hands the engine tags as if they had been parsed from XML. So JSON gets the
//!   same checks as XML.
//! - A root without a schema has a shape of its own, `untyped`, and goes through a tree.

mod builder;
#[cfg(feature = "serde-json")]
pub(crate) mod convert;
mod expect;
mod feed;
mod from_xml;
mod reserved;
mod scalars;
mod serde;
mod tape;
#[cfg(feature = "serde-json")]
mod text;
mod untyped;

use std::io::Read;

use ::serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

use self::builder::Builder;
use self::from_xml::RootPrefix;
use self::tape::{TOO_LARGE, Tape};
use crate::binding::{Events, Origin, Reader, Root, Schemas};
use crate::xml::Input;
use crate::{AnyElement, Code, Document, Error, Options, Parsed, Result};

/// A document in its JSON shape, for serde.
///
/// Every generated element and `AnyDocument` implement `Serialize` and `Deserialize` in this shape
/// themselves, strictly. Go through this type to pass [`Options`] or to get an [`Error`](crate::Error).
/// The shape needs a self-describing format.
///
/// ```
/// use fdt_runtime::{Json, Options, base::data_types::CommunicationData};
///
/// let data = CommunicationData::new([0xAB]);
/// assert_eq!(serde_json::to_value(&data)?["byteArray"], "AB");
///
/// let json: Json = serde_json::from_str(r#"{"byteArray": "AB"}"#)?;
/// assert_eq!(json.to_document::<CommunicationData>(&Options::new())?.value, data);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Json(Tape);

impl Json {
    /// Checks a document and converts it.
    pub fn from_document<T: Document>(document: &T, options: &Options) -> Result<Self> {
        if let Some(json) = Self::from_events(|events| document.emit_root(options, events)) {
            return json;
        }

        // The value has open content, ids or a mistake, which only the engine can check.
        let options = &options.clone().indent(0).keep_comments(false);
        let xml = document.write_for_json(options)?;
        let parsed =
            Self::from_input(Input::from_text(&xml), T::SCHEMAS, options, RootPrefix::Kept)?;
        Ok(parsed.value)
    }

    /// Validates a stream of XML in any supported encoding and converts it, without building its
    /// values.
    pub fn from_xml_reader(reader: impl Read, options: &Options) -> Result<Parsed<Self>> {
        let options = &options.clone().indent(0).without_kept_comments();
        let input = Input::from_reader(Box::new(reader));
        Self::from_input(input, AnyElement::SCHEMAS, options, RootPrefix::DroppedIfTyped)
    }

    fn from_input(
        input: Input<'_>,
        schemas: Schemas,
        options: &Options,
        root_prefix: RootPrefix,
    ) -> Result<Parsed<Self>> {
        Reader::read_with(input, schemas, options, &|reader| {
            Self::from_tape(from_xml::read(&mut reader.engine, options, root_prefix)?)
        })
    }

    /// Converts the events that `emit` gives. `None` if it returns `false` to give up, or if the
    /// events do not tell enough. The caller then has to go through XML.
    pub(crate) fn from_events(emit: impl FnOnce(&mut dyn Events) -> bool) -> Option<Result<Self>> {
        let mut builder = Builder::new();
        let is_complete = emit(&mut builder);
        if !is_complete || builder.lacks_label {
            return None;
        }
        Some(Self::from_tape(builder.tape))
    }

    fn from_tape(tape: Tape) -> Result<Self> {
        if tape.is_within_bounds() {
            Ok(Self(tape))
        } else {
            Err(Error::new(Code::LimitExceeded, TOO_LARGE))
        }
    }

    /// Validates the JSON and converts it. Errors have an element path, and no position.
    pub fn to_document<T: Document>(&self, options: &Options) -> Result<Parsed<T>> {
        self.to_boxed(options).map(Parsed::unboxed)
    }

    /// Validates the JSON and converts it into a box, because a generated type can be too large to
    /// move around on the stack.
    fn to_boxed<T: Document>(&self, options: &Options) -> Result<Parsed<Box<T>>> {
        let read = Reader::read_document(Origin::Fed(&self.0), options);

        // The engine's positions are in the tags that it was fed, which no user has seen.
        let mut parsed =
            read.map_err(|error| error.edit(|diagnostic| diagnostic.position = None))?;
        for warning in &mut parsed.warnings {
            warning.position = None;
        }
        Ok(parsed)
    }
}

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde::serialize(&self.0, serializer)
    }
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        serde::deserialize(deserializer).map(Self)
    }
}

/// The body of `Serialize` for generated types.
#[doc(hidden)]
pub fn serialize<T: Document, S: Serializer>(
    document: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    Json::from_document(document, &Options::new())
        .map_err(ser::Error::custom)?
        .serialize(serializer)
}

/// The body of `Deserialize` for generated types.
#[doc(hidden)]
pub fn deserialize<'de, T: Document, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let parsed = Json::deserialize(deserializer)?.to_boxed(&Options::new());
    parsed.map_err(de::Error::custom).map(Parsed::into_value)
}

crate::__documents!(AnyElement);
