//! Diagnostics for serde, with the keys that the command prints.

use serde::{Serialize, Serializer};

use crate::{Code, Diagnostic, Error, Position, Severity};

/// Implements `Serialize` as a struct with these fields.
#[doc(hidden)]
#[macro_export]
macro_rules! serialize_struct {
    ($type:ident, |$value:ident| { $($key:ident: $field:expr),* $(,)? }) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> ::std::result::Result<S::Ok, S::Error> {
                use serde::ser::SerializeStruct;
                let $value = self;
                let length = [$(stringify!($key)),*].len();
                let mut fields = serializer.serialize_struct(stringify!($type), length)?;
                $(fields.serialize_field(stringify!($key), &$field)?;)*
                fields.end()
            }
        }
    };
}

impl Serialize for Severity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

serialize_struct!(Position, |position| { line: position.line, column: position.column });
serialize_struct!(Error, |error| { diagnostics: error.diagnostics() });
serialize_struct!(Diagnostic, |diagnostic| {
    file: diagnostic.file,
    severity: diagnostic.severity,
    code: diagnostic.code,
    message: diagnostic.message,
    line: diagnostic.position.map(|position| position.line),
    column: diagnostic.position.map(|position| position.column),
    path: diagnostic.path,
});
