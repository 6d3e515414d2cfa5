//! Comparisons with other people's tools and files, and builds of other crates.
//!
//! `cargo test -p fdt-tests --test outside -- --ignored` runs them. `.ci/run` installs the tools.
//! A test fails without a tool or a folder that its `#[ignore]` names.

mod builds;
mod captures;
mod corpus;
mod hart_ip;
mod hart_ip_message;
mod hart_replies;
mod lossless;
mod microsoft;
mod oracle;
mod projects;
mod records;
mod released;
mod stylesheets;
mod support;
mod tutorial;
mod xmllint;
