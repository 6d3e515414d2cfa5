//! What the calls do, without pointers.

use fdt_runtime::ident::{Catalog, Reporter};
use fdt_runtime::{
    Code, Diagnostic, Document, Error, Options, Parsed, Result, Validator, read_as_json,
    read_for_xml,
};

/// A text, with the warnings from making it.
type Output = (String, Vec<Diagnostic>);

pub fn validate(data: &[u8], options: Options, has_rules: bool) -> Vec<Diagnostic> {
    Validator::new(options).with_rules(has_rules).validate_bytes(data).diagnostics
}

pub fn to_xml(data: &[u8], options: Options) -> Result<Output> {
    let parsed = read_for_xml(data, &options)?;
    Ok((parsed.value.to_xml_with(&options.indent(2))?, parsed.warnings))
}

pub fn to_json(data: &[u8], options: Options) -> Result<Output> {
    let parsed = read_as_json(data, &options)?;
    let text = serde_json::to_string_pretty(&parsed.value);
    Ok((text.map_err(|cause| Error::new(Code::InvalidJson, cause.to_string()))?, parsed.warnings))
}

/// Says which input an error or a warning is about.
fn named<T>(name: &str, read: Result<Parsed<T>>, warnings: &mut Vec<Diagnostic>) -> Result<T> {
    let mut parsed = read.map_err(|error| error.in_file(name))?;
    parsed.warnings.iter_mut().for_each(|own| _ = own.file.get_or_insert_with(|| name.into()));
    warnings.append(&mut parsed.warnings);
    Ok(parsed.value)
}

pub fn find_matches(scan: &[u8], catalogs: &[&[u8]], options: &Options) -> Result<Output> {
    let (mut warnings, mut reporter, mut results) = (Vec::new(), Reporter::default(), Vec::new());
    let added = catalogs.iter().enumerate().try_for_each(|(number, catalog)| {
        let name = format!("catalog {number}");
        let catalog = named(&name, Catalog::from_bytes_with(catalog, options), &mut warnings)?;
        reporter.matcher.add(&catalog).map_err(|error| error.in_file(&name))
    });
    // What is wrong with the scan comes first.
    let matched =
        reporter.run(scan, options, |own| results.push(serde_json::json!(own).to_string()));
    let mut all = Vec::new();
    named("scan", matched, &mut all).and(added)?;
    Ok((format!("[{}]", results.join(",")), [all, warnings].concat()))
}
