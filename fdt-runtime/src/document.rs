//! The methods that every document has.

use std::io::{Read, Write};

use crate::binding::{ElementBinding, Reader, Root};
use crate::xml::Input;
use crate::{Code, Error, Options, Parsed, Result};

/// Reading, checking and writing, for every generated element, for `AnyDocument` and for
/// [`AnyElement`](crate::AnyElement).
///
/// Reading validates in the same pass, and its error lists all of the document's problems.
/// Writing gives a document that its schema accepts, or an error that names the field.
/// The methods without options are strict, and drop warnings.
pub trait Document: Root {
    /// Reads text. An encoding that it declares is ignored.
    fn from_xml(xml: &str) -> Result<Self> {
        Reader::read_document(Input::from_text(xml).into(), &Options::new()).map(Parsed::into_value)
    }

    /// Reads bytes in any supported encoding.
    fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Reader::read_document(Input::from_bytes(bytes).into(), &Options::new())
            .map(Parsed::into_value)
    }

    /// Reads a stream to its end. It needs no buffering.
    fn from_reader(reader: impl Read) -> Result<Self> {
        Reader::read_document(Input::from_reader(Box::new(reader)).into(), &Options::new())
            .map(Parsed::into_value)
    }

    /// [`from_xml`](Self::from_xml), with options and warnings.
    fn from_xml_with(xml: &str, options: &Options) -> Result<Parsed<Self>> {
        Reader::read_document(Input::from_text(xml).into(), options).map(Parsed::unboxed)
    }

    /// [`from_bytes`](Self::from_bytes), with options and warnings.
    fn from_bytes_with(bytes: &[u8], options: &Options) -> Result<Parsed<Self>> {
        Reader::read_document(Input::from_bytes(bytes).into(), options).map(Parsed::unboxed)
    }

    /// [`from_reader`](Self::from_reader), with options and warnings.
    fn from_reader_with(reader: impl Read, options: &Options) -> Result<Parsed<Self>> {
        Reader::read_document(Input::from_reader(Box::new(reader)).into(), options)
            .map(Parsed::unboxed)
    }

    /// Checks the rules that the types cannot express, as writing does.
    fn validate(&self) -> Result<()> {
        self.to_xml().map(drop)
    }

    /// Writes the document. Its declaration names no encoding, so it can be stored as UTF-8 or
    /// passed on as UTF-16.
    fn to_xml(&self) -> Result<String> {
        self.to_xml_with(&Options::new())
    }

    /// [`to_xml`](Self::to_xml), with options.
    fn to_xml_with(&self, options: &Options) -> Result<String> {
        self.write_root(options)
    }

    /// Writes the document as UTF-8. If it is invalid, nothing is written.
    fn to_writer(&self, writer: impl Write) -> Result<()> {
        self.to_writer_with(writer, &Options::new())
    }

    /// [`to_writer`](Self::to_writer), with options.
    fn to_writer_with(&self, mut writer: impl Write, options: &Options) -> Result<()> {
        let xml = self.to_xml_with(options)?;
        writer.write_all(xml.as_bytes()).map_err(|cause| Error::new(Code::Io, cause.to_string()))
    }
}

impl<T: Root> Document for T {}

/// The generated type of one XDR element type. Only generated code implements it.
pub trait Element: Document + ElementBinding {}

impl<T: ElementBinding> Element for T {}
