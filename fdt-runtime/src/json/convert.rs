//! Conversion as the command and the C library do it.

use std::io::{Cursor, Read};

use fdt_xdr::encoding::DETECTION_BYTES;

use super::Json;
use crate::binding::{Reader, Root, Schemas};
use crate::{AnyDocument, AnyElement, Code, Document, Error, Options, Parsed, Result};

/// Generated types write their schema as the default namespace. A root with a prefix stays a tree,
/// which keeps it.
struct Kept(AnyDocument);

impl Root for Kept {
    const SCHEMAS: Schemas = AnyElement::SCHEMAS;

    fn read_root(reader: &mut Reader<'_>) -> Result<Self> {
        let has_prefix = reader.engine.open_name(0).contains(':');
        if has_prefix {
            reader.tree().map(AnyDocument::Other)
        } else {
            AnyDocument::read_root(reader)
        }
        .map(Self)
    }

    fn write_root(&self, options: &Options) -> Result<String> {
        self.0.write_root(options)
    }
}

enum Source<'i> {
    Xml(Box<dyn Read + 'i>),
    Json(Json),
}

fn open<'i>(mut input: impl Read + 'i, options: &Options) -> Result<Source<'i>> {
    let (max_size, mut bytes) = (options.limits.document_size, Vec::new());
    let failed = |cause: std::io::Error| Error::new(Code::Io, cause.to_string());
    (&mut input).take(DETECTION_BYTES as u64).read_to_end(&mut bytes).map_err(failed)?;
    if !Json::is_start(&bytes) {
        return Ok(Source::Xml(Box::new(Cursor::new(bytes).chain(input))));
    }
    input.take(max_size as u64).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() > max_size {
        return Err(Error::new(Code::LimitExceeded, crate::xml::too_large(max_size)));
    }
    Json::from_bytes(&bytes).map(Source::Json)
}

/// Validates XML or JSON. The result is to be written as XML, with its comments.
#[doc(hidden)]
pub fn read_for_xml(input: impl Read, options: &Options) -> Result<Parsed<AnyDocument>> {
    let options = &options.clone().keep_comments(true);
    let read = match open(input, options)? {
        Source::Xml(xml) => Kept::from_reader_with(xml, options),
        Source::Json(json) => json.to_document(options),
    };
    Ok(read?.map(|Kept(document)| document))
}

/// Validates XML or JSON, and gives its JSON.
#[doc(hidden)]
pub fn read_as_json(input: impl Read, options: &Options) -> Result<Parsed<Json>> {
    let options = &options.clone().warn_of_comments();
    match open(input, options)? {
        Source::Xml(xml) => Json::from_xml_reader(xml, options),
        Source::Json(json) => {
            let Parsed { value: Kept(document), warnings } = json.to_document(options)?;
            Ok(Parsed { value: Json::from_document(&document, options)?, warnings })
        }
    }
}
