//! XDR schemas as W3C XML Schemas that accept the same documents.

mod content;
mod exporter;
mod node;
mod types;

use std::path::Path;

use fdt_runtime::{Code, Error, Result, SchemaSet};

use self::exporter::{Exporter, xsd_name};
use crate::{Output, closure};

/// Makes `NAME.xsd` for a schema file, or a schema of the set by its file name, and for each
/// schema that it uses.
///
/// Where XSD cannot express a rule, the output has a warning and the file an annotation.
pub fn xsd(schema: impl AsRef<Path>, schemas: &SchemaSet) -> Result<Output> {
    let closure = closure::load(schema.as_ref(), schemas)?;
    let prefixes = closure::prefixes(&closure, &["xs"]);

    let mut output = Output::default();
    for schema in &closure {
        let name = xsd_name(schema);
        if output.files().any(|(taken, _)| taken.eq_ignore_ascii_case(&name)) {
            let message = format!("two of the schemas would both become `{name}`");
            return Err(Error::new(Code::SchemaConflict, message));
        }

        let mut exporter = Exporter::new(schema, &closure, &prefixes);
        output.add(name, exporter.schema().to_document());
        output.warn(exporter.into_notes());
    }
    Ok(output)
}
