//! Documents as JSON. The shape follows the schema rather than the Rust types, so it is the same
//! for generated types and for schemas loaded at run time, and renaming does not change it.

mod from_tree;
mod to_tree;
mod untyped;
mod value;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use self::value::Value;
use crate::binding::{Reader, Root};
use crate::engine::Arena;
use crate::xml::{Input, TreeWriter};
use crate::{AnyElement, Document, Options, Parsed, Result};

const NAMESPACE: &str = "$namespace";
const ELEMENT: &str = "$element";
const PREFIX: &str = "$prefix";
const ATTRIBUTES: &str = "$attributes";
const CHILDREN: &str = "$children";
const TEXT: &str = "$text";
const XML: &str = "$xml";

/// Whether every decimal number with this many digits survives the way through a double.
fn fits_double(number: &str) -> bool {
    number.replace(['-', '.'], "").trim_matches('0').len() <= f64::DIGITS as usize
}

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
pub struct Json(Value);

impl Json {
    /// Checks a document and converts it.
    pub fn from_document<T: Document>(document: &T, options: &Options) -> Result<Self> {
        let options = &options.clone().indent(0).keep_comments(false);
        let xml = document.write_for_json(options)?;
        let tree =
            Reader::read_with(Input::from_text(&xml), T::SCHEMAS, options, AnyElement::read_root)?
                .value;
        let arena = Arena::default();
        from_tree::convert(&tree, T::SCHEMAS.lookup(options, &arena)?, options).map(Self)
    }

    /// Validates the JSON and converts it. Errors have an element path, and no position.
    pub fn to_document<T: Document>(&self, options: &Options) -> Result<Parsed<T>> {
        self.to_boxed(options).map(Parsed::unboxed)
    }

    fn to_boxed<T: Document>(&self, options: &Options) -> Result<Parsed<Box<T>>> {
        let (arena, options) = (Arena::default(), &options.clone().indent(0));
        let tree =
            to_tree::convert(&self.0, T::SCHEMAS, T::SCHEMAS.lookup(options, &arena)?, options)?;
        let mut xml = String::new();
        TreeWriter::new(&mut xml, options).element(&tree, 0, false)?;
        let mut parsed = Reader::read_document(Input::from_text(&xml), options)
            .map_err(|error| error.edit(|d| d.position = None))?;
        parsed.warnings.iter_mut().for_each(|warning| warning.position = None);
        Ok(parsed)
    }
}

impl Serialize for Json {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Json {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        serde::de::DeserializeSeed::deserialize(value::Seed::default(), deserializer).map(Self)
    }
}

#[doc(hidden)]
pub fn serialize<T: Document, S: Serializer>(
    document: &T,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    Json::from_document(document, &Options::new())
        .map_err(serde::ser::Error::custom)?
        .serialize(serializer)
}

#[doc(hidden)]
pub fn deserialize<'de, T: Document, D: Deserializer<'de>>(deserializer: D) -> Result<T, D::Error> {
    let parsed = Json::deserialize(deserializer)?.to_boxed(&Options::new());
    parsed.map_err(serde::de::Error::custom).map(Parsed::into_value)
}

crate::__documents!(AnyElement);
