//! Elements, attributes and text against their schema.
//!
//! These files add methods to the engine. `read` calls those of `children`, `attributes`, `text` and
//! `inline`, which rely on the rest.

mod attributes;
mod children;
mod doubled_values;
mod inline;
mod misplaced;
mod prefixes;
mod schemaless;
pub(super) mod text;
mod undeclared;
mod values;
