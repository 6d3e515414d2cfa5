//! JSON text, with errors like those of XML.

use fdt_xdr::encoding;
use serde::Deserialize;

use super::Json;
use crate::{Code, Diagnostic, Position, Result, Severity};

impl Json {
    /// Parses JSON in UTF-8 or UTF-16, to any depth that a document can have. An error has its line
    /// and column.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        parse(&encoding::decode(bytes)?)
    }

    /// Whether an input that starts with these bytes is JSON rather than XML.
    #[doc(hidden)]
    pub fn is_start(bytes: &[u8]) -> bool {
        // Past any byte order mark, zero bytes of UTF-16 and blanks.
        matches!(bytes.iter().find(|byte| byte.is_ascii_graphic()), Some(b'{' | b'['))
    }
}

fn parse(text: &str) -> Result<Json> {
    let mut parser = serde_json::Deserializer::from_str(text);
    // `Json` guards the stack itself, and must read whatever depth it writes.
    parser.disable_recursion_limit();
    Json::deserialize(&mut parser).and_then(|json| parser.end().map(|()| json)).map_err(|cause| {
        let message = cause.to_string();
        let mut diagnostic = Diagnostic::new(
            Severity::Error,
            Code::InvalidJson,
            message.rsplit_once(" at line ").map_or(&*message, |(problem, _)| problem),
        );
        let line = text.split('\n').nth(cause.line().saturating_sub(1)).unwrap_or_default();
        let column =
            line.char_indices().take_while(|(offset, _)| *offset < cause.column()).count().max(1);
        diagnostic.position =
            Some(Position { line: cause.line().max(1) as u64, column: column as u64 });
        diagnostic.into()
    })
}
