//! How much code we generate, beside xsd-parser.
//!
//! Each schema of an annex goes through both generators with its imports, and both results through
//! the same formatter. xsd-parser reads our XSD export.

use std::fs;
use std::path::Path;

use fdt_runtime::SchemaSet;

use crate::support::Result;

#[derive(Default)]
struct LineCount {
    not_blank: usize,
    without_comments: usize,
}

impl LineCount {
    fn add(&mut self, code: &str) {
        for line in code.lines().map(str::trim_start).filter(|line| !line.is_empty()) {
            self.not_blank += 1;
            if !line.starts_with("//") {
                self.without_comments += 1;
            }
        }
    }
}

/// Two rows for the table of builds.
pub fn rows(scratch: &Path) -> Result<String> {
    let mut ours = LineCount::default();
    let mut theirs = LineCount::default();
    let mut element_types = 0;

    let bundled = fdt_runtime::bundled_schemas()?;
    for schema in bundled.iter().filter(|schema| !schema.reconstructed) {
        let folder = scratch.join(&schema.file_name);
        let exported = fdt_tools::xsd(&schema.file_name, &SchemaSet::bundled())?;
        exported.write_to(&folder)?;

        // The export has a file for the schema and for each import. Their originals go beside them.
        for original in bundled.iter() {
            if exported.files().any(|(path, _)| path == xsd_name(&original.file_name)) {
                fs::write(folder.join(&original.file_name), &original.text)?;
                element_types += original.text.matches("<ElementType").count();
            }
        }

        ours.add(&our_code(&folder)?);
        theirs.add(&their_code(&folder.join(xsd_name(&schema.file_name)))?);
    }

    let row = |title: &str, our_lines: usize, their_lines: usize| {
        let percent = our_lines as f64 / their_lines as f64 * 100.0;
        format!(
            "| {title} | {}, {percent:.0} % of xsd-parser's {} |\n",
            our_lines / element_types,
            their_lines / element_types
        )
    };
    Ok(row("generated lines per element type", ours.not_blank, theirs.not_blank)
        + &row("the same without comments", ours.without_comments, theirs.without_comments))
}

fn xsd_name(xdr_name: &str) -> String {
    xdr_name.replace(".xml", ".xsd")
}

fn our_code(schema_folder: &Path) -> Result<String> {
    let generated = fdt_codegen::Config::new().schema_dir(schema_folder).render()?;
    let rust_files = generated.files().filter(|(path, _)| path.ends_with(".rs"));
    Ok(rust_files.map(|(_, code)| String::from_utf8_lossy(code)).collect())
}

fn their_code(xsd_file: &Path) -> Result<String> {
    let schema = xsd_parser::config::Schema::File(xsd_file.into());
    let config = xsd_parser::Config::default().with_schema(schema).with_quick_xml();
    Ok(prettyplease::unparse(&syn::parse2(xsd_parser::generate(config)?)?))
}
