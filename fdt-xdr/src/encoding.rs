//! From bytes to text, for documents and schema files alike.

use std::borrow::Cow;

use encoding_rs::{
    DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_874, WINDOWS_1252, WINDOWS_1254,
};

use crate::text::{position_at, quoted};
use crate::{Code, Error, Position};

/// How many bytes [`Decoder::detect`] should see, if the input has that many.
pub const DETECTION_BYTES: usize = 1024;

/// Decodes one input, piece by piece.
pub struct Decoder {
    decoder: encoding_rs::Decoder,
    assumed: bool,
    /// encoding_rs reads ASCII as windows-1252, which would garble UTF-8 under that label.
    only_ascii: bool,
    /// It also reads three parts of ISO 8859 as Windows code pages, which have letters where
    /// those have the controls U+0080 to U+009F.
    has_controls: bool,
}

impl Decoder {
    /// Chooses by byte order mark, then by the pattern of zero bytes, then by the declaration.
    pub fn detect(start: &[u8]) -> Result<Self, Error> {
        let marked = match start {
            [0xFF, 0xFE, 0, 0, ..]
            | [0, 0, 0xFE, 0xFF, ..]
            | [1..=0xFF, 0, 0, 0, ..]
            | [0, 0, 0, 1..=0xFF, ..] => {
                return Err(refusal(
                    "the input is UTF-32, which is not supported; save it as UTF-8",
                ));
            }
            [0xEF, 0xBB, 0xBF, ..] => Some(UTF_8),
            [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => Some(UTF_16LE),
            [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => Some(UTF_16BE),
            _ => declared_label(start).map(by_label).transpose()?,
        };
        let decoder = marked.unwrap_or(UTF_8).new_decoder_with_bom_removal();
        let only_ascii = declared_label(start).is_some_and(|label| {
            let ascii = ["us-ascii", "ascii", "ansi_x3.4-1968"];
            ascii.iter().any(|name| label.trim_ascii().eq_ignore_ascii_case(name.as_bytes()))
        });
        let has_controls = [WINDOWS_1252, WINDOWS_1254, WINDOWS_874].contains(&decoder.encoding())
            && declared_label(start).is_some_and(|label| !is_windows_label(label));
        Ok(Self { decoder, assumed: marked.is_none(), only_ascii, has_controls })
    }

    /// The whole input as text, if it is valid UTF-8 and meant as that.
    pub fn borrow<'a>(&self, bytes: &'a [u8]) -> Option<&'a str> {
        let text = (self.decoder.encoding() == UTF_8).then(|| str::from_utf8(bytes).ok())??;
        Some(text.strip_prefix('\u{FEFF}').unwrap_or(text))
    }

    /// Appends the next piece to `out`. On an error, `out` ends where the bad bytes start.
    pub fn decode(&mut self, mut bytes: &[u8], last: bool, out: &mut String) -> Result<(), Error> {
        if self.only_ascii && !bytes.is_ascii() {
            out.extend(bytes.iter().copied().take_while(u8::is_ascii).map(char::from));
            return Err(self.malformed());
        }
        while self.has_controls
            && let Some(at) = bytes.iter().position(|byte| (0x80..0xA0).contains(byte))
        {
            self.decode_plainly(&bytes[..at], false, out)?;
            out.push(bytes[at].into());
            bytes = &bytes[at + 1..];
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
    match decoder.decode(bytes, true, &mut text) {
        Ok(()) => Ok(text.into()),
        Err(error) => Err(error.edit(|d| d.position = Some(position_at(&text, text.len())))),
    }
}

fn refusal(message: &str) -> Error {
    Error::new(Code::Encoding, message).edit(|d| d.position = Some(Position { line: 1, column: 1 }))
}

fn declared_label(start: &[u8]) -> Option<&[u8]> {
    let rest =
        start[..start.len().min(DETECTION_BYTES)].trim_ascii_start().strip_prefix(b"<?xml")?;
    rest.first().filter(|byte| byte.is_ascii_whitespace())?;
    let declaration = &rest[..memchr::memchr(b'>', rest)?];
    let name = declaration.windows(8).position(|window| window == b"encoding")?;
    let value = declaration[name + 8..].trim_ascii_start().strip_prefix(b"=")?.trim_ascii_start();
    let (&quote, value) = value.split_first()?;
    Some(&value[..memchr::memchr(quote, value)?])
}

/// Such as `windows-1252`, `cp1254` or `dos-874`.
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
