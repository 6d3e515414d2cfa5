//! What the calls do, without pointers.

use fdt_runtime::ident::{Catalog, Reporter};
use fdt_runtime::{
    Code, Diagnostic, Document, Error, Options, Parsed, Result, Validator, read_as_json,
    read_for_xml,
};

/// A text, with the warnings from making it.
pub struct Output {
    pub text: String,
    pub warnings: Vec<Diagnostic>,
}

pub fn validate(data: &[u8], options: Options, has_rules: bool) -> Vec<Diagnostic> {
    Validator::new(options).with_rules(has_rules).validate_bytes(data).diagnostics
}

pub fn to_xml(data: &[u8], options: Options) -> Result<Output> {
    let parsed = read_for_xml(data, &options)?;
    let text = parsed.value.to_xml_with(&options.indent(2))?;
    Ok(Output { text, warnings: parsed.warnings })
}

pub fn to_json(data: &[u8], options: Options) -> Result<Output> {
    let parsed = read_as_json(data, &options)?;
    let text = serde_json::to_string_pretty(&parsed.value)
        .map_err(|cause| Error::new(Code::InvalidJson, cause.to_string()))?;
    Ok(Output { text, warnings: parsed.warnings })
}

/// The text is a JSON array, with an object for each device of the scan.
pub fn find_matches(scan: &[u8], catalogs: &[&[u8]], options: &Options) -> Result<Output> {
    let mut reporter = Reporter::default();
    // What is wrong with the catalogues is told only after what is wrong with the scan.
    let catalog_warnings = add_catalogs(&mut reporter, catalogs, options);

    let mut devices = Vec::new();
    let outcome = reporter.run(scan, options, |matched| {
        devices.push(serde_json::json!(matched).to_string());
    });
    let mut warnings = with_input_name("scan", outcome)?.warnings;
    warnings.extend(catalog_warnings?);
    Ok(Output { text: format!("[{}]", devices.join(",")), warnings })
}

/// Returns their warnings, or the error of the first that is invalid.
fn add_catalogs(
    reporter: &mut Reporter,
    catalogs: &[&[u8]],
    options: &Options,
) -> Result<Vec<Diagnostic>> {
    let mut warnings = Vec::new();
    for (number, bytes) in catalogs.iter().enumerate() {
        let name = format!("catalog {number}");
        let catalog = with_input_name(&name, Catalog::from_bytes_with(bytes, options))?;
        reporter.matcher.add(&catalog.value).map_err(|error| error.in_file(&name))?;
        warnings.extend(catalog.warnings);
    }
    Ok(warnings)
}

/// Says which input an error or a warning is about, unless it names a file already.
fn with_input_name<T>(name: &str, read: Result<Parsed<T>>) -> Result<Parsed<T>> {
    let mut parsed = read.map_err(|error| error.in_file(name))?;
    for warning in &mut parsed.warnings {
        warning.file.get_or_insert_with(|| name.into());
    }
    Ok(parsed)
}
