//! From bytes to text, for documents and schema files alike.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{
    DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_874, WINDOWS_1252, WINDOWS_1254,
};

use crate::text::{position_at, quoted};
use crate::{Code, Error, Position};

/// How many bytes [`Decoder::detect`] should see, if the input has that many.
pub const DETECTION_BYTES: usize = 1024;

/// The bytes that are control characters in ISO 8859, and mostly letters in Windows code pages.
const ISO_CONTROLS: Range<u8> = 0x80..0xA0;

/// Decodes one input, piece by piece.
pub struct Decoder {
    decoder: encoding_rs::Decoder,
    /// Whether the input names no encoding, so that UTF-8 is a guess.
    assumed: bool,
    /// Whether ASCII is declared. encoding_rs reads that as windows-1252, which would garble UTF-8
    /// under that label.
    only_ascii: bool,
    /// Whether a part of ISO 8859 is declared that encoding_rs reads as a Windows code page. The
    /// [`ISO_CONTROLS`] then have to be decoded here.
    has_controls: bool,
}

impl Decoder {
    /// Chooses by byte order mark, then by the pattern of zero bytes, then by the declaration.
    pub fn detect(start: &[u8]) -> Result<Self, Error> {
        let label = declared_label(start);
        let detected = match by_first_bytes(start)? {
            Some(encoding) => Some(encoding),
            None => label.map(by_label).transpose()?,
        };
        let encoding = detected.unwrap_or(UTF_8);
        let may_stand_for_iso = [WINDOWS_1252, WINDOWS_1254, WINDOWS_874].contains(&encoding);
        Ok(Self {
            decoder: encoding.new_decoder_with_bom_removal(),
            assumed: detected.is_none(),
            only_ascii: label.is_some_and(is_ascii_label),
            has_controls: may_stand_for_iso && label.is_some_and(|label| !is_windows_label(label)),
        })
    }

    /// The whole input as text, if it is valid UTF-8 and meant as that.
    pub fn borrow<'a>(&self, bytes: &'a [u8]) -> Option<&'a str> {
        if self.decoder.encoding() != UTF_8 {
            return None;
        }
        let text = str::from_utf8(bytes).ok()?;
        Some(text.strip_prefix('\u{FEFF}').unwrap_or(text))
    }

    /// Appends the next piece to `out`. On an error, `out` ends where the bad bytes start.
    pub fn decode(&mut self, mut bytes: &[u8], last: bool, out: &mut String) -> Result<(), Error> {
        if self.only_ascii && !bytes.is_ascii() {
            out.extend(bytes.iter().copied().take_while(u8::is_ascii).map(char::from));
            return Err(self.malformed());
        }
        while self.has_controls
            && let Some(control) = bytes.iter().position(|byte| ISO_CONTROLS.contains(byte))
        {
            let ends_input = false;
            self.decode_plainly(&bytes[..control], ends_input, out)?;
            out.push(bytes[control].into());
            bytes = &bytes[control + 1..];
        }
        self.decode_plainly(bytes, last, out)
    }

    fn decode_plainly(
        &mut self,
        mut bytes: &[u8],
        last: bool,
        out: &mut String,
    ) -> Result<(), Error> {
        loop {
            // The spare bytes make room for at least one character, so that each round advances.
            out.reserve(bytes.len() + 16);
            let (result, read) =
                self.decoder.decode_to_string_without_replacement(bytes, out, last);
            bytes = &bytes[read..];
            match result {
                DecoderResult::InputEmpty => return Ok(()),
                DecoderResult::OutputFull => {}
                DecoderResult::Malformed(..) => return Err(self.malformed()),
            }
        }
    }

    fn malformed(&self) -> Error {
        let encoding = self.decoder.encoding();
        let cause = if self.assumed {
            "no encoding is declared, and the file was probably saved in a Windows code page: save \
             it as UTF-8, or start it with <?xml version=\"1.0\" encoding=\"windows-1252\"?>"
        } else if encoding == UTF_8 {
            "the file was probably saved in a Windows code page: save it as UTF-8, or declare the \
             code page, such as encoding=\"windows-1252\""
        } else if encoding == UTF_16LE || encoding == UTF_16BE {
            "the file is probably cut short, or was changed by a tool that expects single bytes"
        } else {
            "the file was probably saved in another encoding than it declares"
        };
        let name = if self.only_ascii { "ASCII" } else { encoding.name() };
        Error::new(Code::Encoding, format!("these bytes are not {name}; {cause}"))
    }
}

/// Decodes a whole input.
pub fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, Error> {
    let mut decoder = Decoder::detect(bytes)?;
    if let Some(text) = decoder.borrow(bytes) {
        return Ok(text.into());
    }
    let mut text = String::new();
    let ends_input = true;
    if let Err(error) = decoder.decode(bytes, ends_input, &mut text) {
        let position = position_at(&text, text.len());
        return Err(error.edit(|diagnostic| diagnostic.position = Some(position)));
    }
    Ok(text.into())
}

/// The error for an encoding that is not supported.
fn refusal(message: &str) -> Error {
    let start = Position { line: 1, column: 1 };
    Error::new(Code::Encoding, message).edit(|diagnostic| diagnostic.position = Some(start))
}

/// The encoding that a byte order mark shows, or the zero bytes of a first character in ASCII.
fn by_first_bytes(start: &[u8]) -> Result<Option<&'static Encoding>, Error> {
    match start {
        [0xFF, 0xFE, 0, 0, ..]
        | [0, 0, 0xFE, 0xFF, ..]
        | [1..=0xFF, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0xFF, ..] => {
            Err(refusal("the input is UTF-32, which is not supported; save it as UTF-8"))
        }
        [0xEF, 0xBB, 0xBF, ..] => Ok(Some(UTF_8)),
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => Ok(Some(UTF_16LE)),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => Ok(Some(UTF_16BE)),
        _ => Ok(None),
    }
}

/// The value of `encoding` in the XML declaration.
fn declared_label(start: &[u8]) -> Option<&[u8]> {
    const NAME: &[u8] = b"encoding";
    let start = &start[..start.len().min(DETECTION_BYTES)];
    let rest = start.trim_ascii_start().strip_prefix(b"<?xml")?;
    if !rest.first()?.is_ascii_whitespace() {
        return None;
    }
    let declaration = &rest[..memchr::memchr(b'>', rest)?];

    let name_start = declaration.windows(NAME.len()).position(|window| window == NAME)?;
    let after_name = declaration[name_start + NAME.len()..].trim_ascii_start();
    let (&quote, value) = after_name.strip_prefix(b"=")?.trim_ascii_start().split_first()?;
    Some(&value[..memchr::memchr(quote, value)?])
}

fn is_ascii_label(label: &[u8]) -> bool {
    let names = ["us-ascii", "ascii", "ansi_x3.4-1968"];
    names.iter().any(|name| label.trim_ascii().eq_ignore_ascii_case(name.as_bytes()))
}

/// Whether a label names a Windows code page, such as `windows-1252`, `cp1254` or `dos-874`.
fn is_windows_label(label: &[u8]) -> bool {
    [&b"1252"[..], b"1254", b"874"].iter().any(|page| label.trim_ascii().ends_with(page))
}

fn by_label(label: &[u8]) -> Result<&'static Encoding, Error> {
    match Encoding::for_label_no_replacement(label) {
        // The declaration was readable as single bytes, so a claim of UTF-16 is a leftover from
        // a COM string that was saved as UTF-8.
        Some(encoding) => Ok(encoding.output_encoding()),
        None => Err(refusal(&format!(
            "the declared encoding {} is not supported; save the file as UTF-8",
            quoted(&String::from_utf8_lossy(label))
        ))),
    }
}
