//! From shapes to formatted files.

mod docs;
mod emitter;
mod enums;
mod field_docs;
mod glue;
mod index;
mod late;
mod methods;
mod module;
mod settings;
mod structs;
mod tokens;
mod types;

use fdt_xdr::output::{COPY_EXTENSION, MARKER};
use proc_macro2::TokenStream;

use self::emitter::Emitter;
pub(crate) use self::settings::{Derive, Settings};
use self::tokens::file_stem;
use crate::shape::Module;
use crate::{Code, Error, Output};

/// A Rust file and a copy of the schema for each module, and the index that ties them together.
pub(crate) fn files(modules: &[Module], settings: &Settings) -> Result<Output, Error> {
    let mut output = Output::with_index(index::FILE, index::listed_files);
    for (index, module) in modules.iter().enumerate() {
        if module.unit.is_external {
            continue;
        }
        let stem = file_stem(&module.path);
        output.add(format!("{stem}.rs"), format(Emitter::new(modules, index, settings).items())?);
        output.add(format!("{stem}.{COPY_EXTENSION}"), schema_copy(module));
        output.warn(module.unit.warnings.iter().cloned());
    }
    output.add(index::FILE, format(index::items(modules, settings))?);
    Ok(output)
}

/// The copy is in UTF-8. A byte order mark says so, whatever encoding its text declares.
fn schema_copy(module: &Module) -> String {
    let text = &module.unit.schema.declarations.text;
    if text.is_ascii() { text.clone() } else { format!("\u{FEFF}{text}") }
}

/// Formats each piece on its own, because prettyplease puts no blank lines between items.
fn format(pieces: Vec<TokenStream>) -> Result<String, Error> {
    let mut text = format!("// {MARKER}-codegen. Do not edit.\n");
    for piece in pieces.into_iter().filter(|piece| !piece.is_empty()) {
        let file = syn::parse2(piece).map_err(|error| {
            Error::new(Code::InvalidConfig, format!("the generated code is not Rust: {error}"))
        })?;
        text.push('\n');
        push_with_blank_lines(&mut text, &prettyplease::unparse(&file));
    }
    Ok(text)
}

/// Appends code, with a blank line between a closing brace and an item that follows it.
fn push_with_blank_lines(out: &mut String, code: &str) {
    const ITEM_STARTS: [&str; 5] = ["///", "#[", "impl", "fn ", "pub "];
    let mut after_block = false;
    for line in code.lines() {
        let content = line.trim_start();
        if after_block && ITEM_STARTS.iter().any(|start| content.starts_with(start)) {
            out.push('\n');
        }
        after_block = content == "}";
        out.push_str(line);
        out.push('\n');
    }
}
