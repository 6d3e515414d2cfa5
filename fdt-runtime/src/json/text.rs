//! Parses JSON text with serde_json, and gives its errors the form that those of XML have.

use fdt_xdr::encoding;
use serde::Deserialize;

use super::Json;
use crate::{Code, Diagnostic, Error, Position, Result, Severity};

impl Json {
    /// Parses JSON in UTF-8 or UTF-16, to any depth that a document can have. An error has its line
    /// and column.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let text = encoding::decode(bytes)?;
        parse(&text).map_err(|cause| parse_error(&cause, &text))
    }

    /// Whether an input that starts with these bytes is JSON rather than XML.
    #[doc(hidden)]
    pub fn is_start(bytes: &[u8]) -> bool {
        // This skips a byte order mark, the zero bytes of UTF-16 and white space.
        matches!(bytes.iter().find(|byte| byte.is_ascii_graphic()), Some(b'{' | b'['))
    }
}

fn parse(text: &str) -> serde_json::Result<Json> {
    let mut parser = serde_json::Deserializer::from_str(text);
    // `Json` guards the stack itself, and must read whatever depth it writes.
    parser.disable_recursion_limit();
    let json = Json::deserialize(&mut parser)?;
    parser.end()?;
    Ok(json)
}

fn parse_error(cause: &serde_json::Error, text: &str) -> Error {
    // serde_json ends its message with the position, which a diagnostic holds apart.
    let message = cause.to_string();
    let problem = match message.rsplit_once(" at line ") {
        Some((problem, _position)) => problem,
        None => &message,
    };

    let mut diagnostic = Diagnostic::new(Severity::Error, Code::InvalidJson, problem);
    diagnostic.position = Some(position_of(cause, text));
    diagnostic.into()
}

/// serde_json counts a column in bytes, and may give 0. Ours counts characters, from 1.
fn position_of(cause: &serde_json::Error, text: &str) -> Position {
    let line_number = cause.line().max(1);
    let line = text.split('\n').nth(line_number - 1).unwrap_or_default();
    let column = line.char_indices().take_while(|(offset, _)| *offset < cause.column()).count();
    Position { line: line_number as u64, column: column.max(1) as u64 }
}
