//! Documents as JSON. The shape follows the schema rather than the Rust types, so it is the same
//! for generated types and for schemas loaded at run time, and renaming does not change it.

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
use self::tape::{TOO_LARGE, Tape};
use crate::binding::{Origin, Reader, Root, Schemas};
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
        // Open content, ids and mistakes are the engine's business.
        let options = &options.clone().indent(0).keep_comments(false);
        let xml = document.write_for_json(options)?;
        Ok(Self::read(Input::from_text(&xml), T::SCHEMAS, options, false)?.value)
    }

    /// Validates a stream of XML in any supported encoding and converts it, without building its
    /// values.
    pub fn from_xml_reader(reader: impl Read, options: &Options) -> Result<Parsed<Self>> {
        let options = &options.clone().indent(0).without_kept_comments();
        Self::read(Input::from_reader(Box::new(reader)), AnyElement::SCHEMAS, options, true)
    }

    fn read(
        input: Input<'_>,
        schemas: Schemas,
        options: &Options,
        is_as_typed: bool,
    ) -> Result<Parsed<Self>> {
        Reader::read_with(input, schemas, options, &|reader| {
            Self::new(from_xml::read(&mut reader.engine, options, is_as_typed)?)
        })
    }

    /// `None` if `emit` gives up.
    pub(crate) fn from_events(
        emit: impl FnOnce(&mut dyn crate::binding::Events) -> bool,
    ) -> Option<Result<Self>> {
        let mut builder = Builder::new();
        (emit(&mut builder) && !builder.lacks_label).then(|| Self::new(builder.tape))
    }

    fn new(tape: Tape) -> Result<Self> {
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

    fn to_boxed<T: Document>(&self, options: &Options) -> Result<Parsed<Box<T>>> {
        let read = Reader::read_document(Origin::Fed(&self.0), options);
        let mut parsed = read.map_err(|error| error.edit(|d| d.position = None))?;
        parsed.warnings.iter_mut().for_each(|warning| warning.position = None);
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

#[doc(hidden)]
pub fn serialize<T: Document, S: Serializer>(
    document: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    Json::from_document(document, &Options::new())
        .map_err(ser::Error::custom)?
        .serialize(serializer)
}

#[doc(hidden)]
pub fn deserialize<'de, T: Document, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let parsed = Json::deserialize(deserializer)?.to_boxed(&Options::new());
    parsed.map_err(de::Error::custom).map(Parsed::into_value)
}

crate::__documents!(AnyElement);
