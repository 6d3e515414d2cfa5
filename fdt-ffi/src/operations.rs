//! What the calls do, without pointers.

use fdt_runtime::ident::{Catalog, Devices, Key, Matcher};
use fdt_runtime::{
    AnyDocument, Code, Diagnostic, Document, Error, Json, Options, Parsed, Result, Validator,
};
use serde_json::json;

/// A text, with the warnings from making it.
type Output = (String, Vec<Diagnostic>);

pub fn validate(data: &[u8], options: Options) -> Vec<Diagnostic> {
    Validator::new(options).validate_bytes(data).diagnostics
}

fn read(data: &[u8], options: &Options) -> Result<Parsed<AnyDocument>> {
    if Json::is_start(data) {
        Json::from_bytes(data)?.to_document(options)
    } else {
        AnyDocument::from_bytes_with(data, options)
    }
}

pub fn to_xml(data: &[u8], options: Options) -> Result<Output> {
    let options = options.indent(2).keep_comments(true);
    let parsed = read(data, &options)?;
    Ok((parsed.value.to_xml_with(&options)?, parsed.warnings))
}

pub fn to_json(data: &[u8], options: Options) -> Result<Output> {
    let options = options.warn_of_comments();
    let (json, warnings) = if Json::is_start(data) {
        let parsed = read(data, &options)?;
        (Json::from_document(&parsed.value, &options)?, parsed.warnings)
    } else {
        Json::from_xml_reader(data, &options).map(|parsed| (parsed.value, parsed.warnings))?
    };
    let text = serde_json::to_string_pretty(&json);
    Ok((text.map_err(|cause| Error::new(Code::InvalidJson, cause.to_string()))?, warnings))
}

fn read_as<T: Document>(
    name: &str,
    data: &[u8],
    options: &Options,
    warnings: &mut Vec<Diagnostic>,
) -> Result<T> {
    let mut parsed = T::from_bytes_with(data, options).map_err(|error| error.in_file(name))?;
    parsed
        .warnings
        .iter_mut()
        .for_each(|warning| _ = warning.file.get_or_insert_with(|| name.into()));
    warnings.append(&mut parsed.warnings);
    Ok(parsed.value)
}

pub fn find_matches(scan: &[u8], catalogs: &[&[u8]], options: &Options) -> Result<Output> {
    let (mut warnings, mut matcher, mut results) = (Vec::new(), Matcher::new(), Vec::new());
    let devices: Devices = read_as("scan", scan, options, &mut warnings)?;
    for (number, catalog) in catalogs.iter().enumerate() {
        let name = format!("catalog {number}");
        let catalog: Catalog = read_as(&name, catalog, options, &mut warnings)?;
        matcher.add(&catalog).map_err(|error| error.in_file(&name))?;
    }
    devices.for_each(|device| {
        let outcome = matcher.match_device(devices.scan.bus_category, device);
        let candidates = outcome.candidates.iter().map(|own| {
            json!({"catalog": own.entry.catalog, "index": own.entry.index, "support_level": own.support_level, "constrained": own.constrained})
        });
        let result = json!({
            "device": results.len(),
            "address": device.value(&Key::Address),
            "error": outcome.error.as_ref().map(|error| &error.communication_error),
            "tie": outcome.is_tie(),
            "candidates": candidates.collect::<Vec<_>>(),
        });
        results.push(result.to_string());
    });
    Ok((format!("[{}]", results.join(",")), warnings))
}
