//! The tests that need nothing but Rust.

mod annexes;
mod codegen;
mod comm;
mod comments;
mod conveniences;
mod convention;
mod diagnostics;
mod diff;
mod encodings;
mod fdt_1_2;
mod ident;
mod infer;
mod json;
mod limits;
mod lookup;
mod matching;
mod modes;
mod projects;
mod properties;
mod reconstructions;
mod schemaless;
mod stack;
mod stored;
mod tools;
mod writing;
mod xdr;
