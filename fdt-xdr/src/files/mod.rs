//! Finding, reading and safely replacing files.

mod names;
mod replace;
mod schemas;
mod walk;

pub use self::names::{file_name, folder_of, is_device_name, is_xml, shown, stem};
pub use self::replace::{Replacement, replace};
pub use self::schemas::{is_document, read_schema, schema_files, schema_too_large};
pub use self::walk::{walk, walk_through_links, xml_files};
