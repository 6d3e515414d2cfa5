//! Reads an input that may be XML or JSON, to convert it. The command and the C library share this.

use std::io::{Cursor, Read};

use fdt_xdr::encoding::DETECTION_BYTES;

use super::Json;
use crate::binding::{Reader, Root, Schemas};
use crate::{AnyDocument, AnyElement, Code, Document, Error, Options, Parsed, Result};

/// A document that keeps the prefix of its root.
///
/// A generated type would lose it, because it writes its schema as the default namespace. So a root
/// with a prefix is read as a tree.
struct PrefixKeeping(AnyDocument);

impl Root for PrefixKeeping {
    const SCHEMAS: Schemas = AnyElement::SCHEMAS;

    fn read_root(reader: &mut Reader<'_>) -> Result<Self> {
        let has_prefix = reader.engine.element_name().contains(':');
        let document = if has_prefix {
            AnyDocument::Other(reader.tree()?)
        } else {
            AnyDocument::read_root(reader)?
        };
        Ok(Self(document))
    }

    fn write_root(&self, options: &Options) -> Result<String> {
        self.0.write_root(options)
    }
}

enum Detected<'i> {
    /// Still to be read, as a stream.
    Xml(Box<dyn Read + 'i>),
    Json(Json),
}

/// Tells the format by the first bytes. JSON is then parsed whole, and its text is dropped.
fn detect<'i>(mut input: impl Read + 'i, options: &Options) -> Result<Detected<'i>> {
    let mut bytes = Vec::new();
    read_at_most(DETECTION_BYTES, &mut input, &mut bytes)?;
    if !Json::is_start(&bytes) {
        return Ok(Detected::Xml(Box::new(Cursor::new(bytes).chain(input))));
    }

    // With the first bytes, this is enough to see that the input exceeds the limit.
    let max_size = options.limits.document_size;
    read_at_most(max_size, input, &mut bytes)?;
    if bytes.len() > max_size {
        return Err(Error::new(Code::LimitExceeded, crate::xml::too_large(max_size)));
    }
    Json::from_bytes(&bytes).map(Detected::Json)
}

/// Appends up to `count` bytes of the input to `bytes`.
fn read_at_most(count: usize, input: impl Read, bytes: &mut Vec<u8>) -> Result<()> {
    match input.take(count as u64).read_to_end(bytes) {
        Ok(_) => Ok(()),
        Err(cause) => Err(Error::new(Code::Io, cause.to_string())),
    }
}

/// Validates XML or JSON. The result is to be written as XML, with its comments.
#[doc(hidden)]
pub fn read_for_xml(input: impl Read, options: &Options) -> Result<Parsed<AnyDocument>> {
    let options = &options.clone().keep_comments(true);
    let parsed = match detect(input, options)? {
        Detected::Xml(xml) => PrefixKeeping::from_reader_with(xml, options)?,
        Detected::Json(json) => json.to_document(options)?,
    };
    Ok(parsed.map(|PrefixKeeping(document)| document))
}

/// Validates XML or JSON, and gives its JSON.
#[doc(hidden)]
pub fn read_as_json(input: impl Read, options: &Options) -> Result<Parsed<Json>> {
    let options = &options.clone().warn_of_comments();
    match detect(input, options)? {
        Detected::Xml(xml) => Json::from_xml_reader(xml, options),
        Detected::Json(json) => {
            let Parsed { value: PrefixKeeping(document), warnings } = json.to_document(options)?;
            Ok(Parsed { value: Json::from_document(&document, options)?, warnings })
        }
    }
}
