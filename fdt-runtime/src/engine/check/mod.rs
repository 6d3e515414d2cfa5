//! Elements, attributes and text against their schema.
//!
//! These files add methods to the engine. For each token, `read` calls those of `prefixes`, `children`,
//! `attributes` and `text`. At the end of the document it calls those of `values` and `schemaless`.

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
