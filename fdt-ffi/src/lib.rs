//! The C library `fdtxml`. `include/fdtxml.h` is its header, and states the rules of all calls.
//!
//! The header is generated, with the comments of the public items. Each call first turns its
//! pointers into values, and then does its work inside `guarded`.

mod boundary;
mod constants;
mod operations;
#[cfg(test)]
mod tests;

use std::ffi::{CString, c_char, c_int};
use std::sync::{PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use fdt_runtime::{Options, SchemaSet};

use self::boundary::{Out, c_string, guarded, misuse, required, slice};
pub use self::constants::{FDTXML_FAILED, FDTXML_INVALID, FDTXML_JSON, FDTXML_OK, FDTXML_XML};

/// How documents are read. It keeps the schemas that it has loaded.
#[derive(Default)]
pub struct FdtxmlOptions(RwLock<Settings>);

impl FdtxmlOptions {
    fn settings(&self) -> RwLockReadGuard<'_, Settings> {
        self.0.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn settings_mut(&self) -> RwLockWriteGuard<'_, Settings> {
        self.0.write().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
struct Settings {
    schemas: SchemaSet,
    options: Options,
    has_rules: bool,
}

/// One document in memory.
#[repr(C)]
pub struct FdtxmlDocument {
    /// Its bytes.
    pub data: *const u8,
    /// How many there are.
    pub length: usize,
}

/// The options for reading. NULL stands for the defaults.
fn reading_options(handle: Option<&FdtxmlOptions>) -> Options {
    match handle {
        Some(handle) => handle.settings().options.clone(),
        None => Options::new(),
    }
}

/// The version of the library, such as "0.1.0". Do not free it.
#[unsafe(no_mangle)]
pub extern "C" fn fdtxml_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The default options: strict, with the bundled schemas.
#[unsafe(no_mangle)]
pub extern "C" fn fdtxml_options_new() -> *mut FdtxmlOptions {
    std::panic::catch_unwind(|| Box::into_raw(Box::default())).unwrap_or(std::ptr::null_mut())
}

/// Frees options. NULL is ignored.
///
/// # Safety
///
/// No other call may be using them, or use them later.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fdtxml_options_free(options: *mut FdtxmlOptions) {
    if !options.is_null() {
        // SAFETY: it came from `Box::into_raw`, and is used no more.
        drop(unsafe { Box::from_raw(options) });
    }
}

/// Looks for schemas below a folder, after those added earlier and before the bundled ones.
///
/// # Safety
///
/// Each pointer is NULL or valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fdtxml_options_add_schemas(
    options: *mut FdtxmlOptions,
    folder: *const c_char,
    report_json: *mut *mut c_char,
) -> c_int {
    // SAFETY: the caller promises a place that can be written to, or NULL.
    let report = unsafe { Out::new(report_json) };
    // SAFETY: the caller promises live options, or NULL.
    let options = unsafe { options.as_ref() };
    // SAFETY: the caller promises a string that ends in NUL, or NULL.
    let folder = unsafe { c_string(folder) };

    let status = guarded(report, || {
        let folder =
            required(folder, "folder")?.to_str().map_err(|_| misuse("`folder` is not UTF-8"))?;
        let mut settings = required(options, "options")?.settings_mut();
        settings.schemas = settings.schemas.clone().with_dir(folder)?;
        settings.options = settings.options.clone().schemas(settings.schemas.clone());
        Ok(Vec::new())
    });

    // A folder is an argument and no input, so whatever is wrong with it is a failure of the call.
    if status == FDTXML_OK { status } else { FDTXML_FAILED }
}

/// Unless `lenient` is 0, undeclared content and common quirks are only warnings.
///
/// # Safety
///
/// The pointer is NULL or valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fdtxml_options_set_lenient(
    options: *mut FdtxmlOptions,
    lenient: c_int,
) -> c_int {
    // SAFETY: as the caller promises.
    let Some(options) = (unsafe { options.as_ref() }) else { return FDTXML_FAILED };
    let mut settings = options.settings_mut();
    settings.options = settings.options.clone().lenient(lenient != 0);
    FDTXML_OK
}

/// Unless `rules` is 0, `fdtxml_validate` also warns where a document breaks a rule of its annex that
/// the schema cannot state.
///
/// # Safety
///
/// The pointer is NULL or valid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fdtxml_options_set_rules(
    options: *mut FdtxmlOptions,
    rules: c_int,
) -> c_int {
    // SAFETY: as the caller promises.
    let Some(options) = (unsafe { options.as_ref() }) else { return FDTXML_FAILED };
    options.settings_mut().has_rules = rules != 0;
    FDTXML_OK
}

/// Checks a document against its schemas.
///
/// # Safety
///
/// Each pointer is NULL or valid, and `data` has `length` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fdtxml_validate(
    options: *const FdtxmlOptions,
    data: *const u8,
    length: usize,
    report_json: *mut *mut c_char,
) -> c_int {
    // SAFETY: the caller promises a place that can be written to, or NULL.
    let report = unsafe { Out::new(report_json) };
    // SAFETY: the caller promises live options, or NULL.
    let handle = unsafe { options.as_ref() };
    // SAFETY: the caller promises `length` bytes, or NULL.
    let data = unsafe { slice(data, length, "data") };

    let options = reading_options(handle);
    let has_rules = handle.is_some_and(|handle| handle.settings().has_rules);
    guarded(report, || Ok(operations::validate(data?, options, has_rules)))
}

/// Validates an XML or JSON document, and writes it as FDTXML_XML or FDTXML_JSON. `output` is NULL
/// unless the result is FDTXML_OK.
///
/// # Safety
///
/// Each pointer is NULL or valid, and `data` has `length` bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fdtxml_convert(
    options: *const FdtxmlOptions,
    data: *const u8,
    length: usize,
    target: c_int,
    output: *mut *mut c_char,
    report_json: *mut *mut c_char,
) -> c_int {
    // SAFETY: the caller promises a place that can be written to, or NULL.
    let report = unsafe { Out::new(report_json) };
    // SAFETY: likewise.
    let output = unsafe { Out::new(output) };
    // SAFETY: the caller promises live options, or NULL.
    let options = reading_options(unsafe { options.as_ref() });
    // SAFETY: the caller promises `length` bytes, or NULL.
    let data = unsafe { slice(data, length, "data") };

    guarded(report, || {
        let convert = match target {
            FDTXML_XML => operations::to_xml,
            FDTXML_JSON => operations::to_json,
            _ => return Err(misuse("`target` is neither FDTXML_XML nor FDTXML_JSON")),
        };
        let output = required(output, "output")?;
        let converted = convert(data?, options)?;
        output.set(converted.text)?;
        Ok(converted.warnings)
    })
}

/// Finds the catalogue entries that fit each device of a scan. `result_json` is NULL unless the
/// result is FDTXML_OK. It is an array with an object for each device: `device`, `address`, `error`,
/// `tie`, `incomplete_scan` and `candidates`, best first. Each candidate has `catalog`, `index`,
/// `support_level` and `constrained`; `name` and `vendor` if its entry states them; and `bus_only` if
/// it fits by its bus alone. A diagnostic's `file` is "scan", or such as "catalog 0".
///
/// # Safety
///
/// Each pointer is NULL or valid, `scan` has `scan_length` bytes, and `catalogs` has `catalog_count`
/// documents.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fdtxml_match(
    options: *const FdtxmlOptions,
    scan: *const u8,
    scan_length: usize,
    catalogs: *const FdtxmlDocument,
    catalog_count: usize,
    result_json: *mut *mut c_char,
    report_json: *mut *mut c_char,
) -> c_int {
    // SAFETY: the caller promises a place that can be written to, or NULL.
    let report = unsafe { Out::new(report_json) };
    // SAFETY: likewise.
    let result = unsafe { Out::new(result_json) };
    // SAFETY: the caller promises live options, or NULL.
    let options = reading_options(unsafe { options.as_ref() });
    // SAFETY: the caller promises `scan_length` bytes, or NULL.
    let scan = unsafe { slice(scan, scan_length, "scan") };
    // SAFETY: the caller promises `catalog_count` documents, or NULL.
    let catalogs = unsafe { slice(catalogs, catalog_count, "catalogs") };

    guarded(report, || {
        let catalogs = catalogs?;
        let result = required(result, "result_json")?;
        let mut catalog_bytes = Vec::new();
        for catalog in catalogs {
            // SAFETY: the caller promises that each document has its `length` bytes, or NULL.
            catalog_bytes.push(unsafe { slice(catalog.data, catalog.length, "catalogs[].data") }?);
        }

        let matches = operations::find_matches(scan?, &catalog_bytes, &options)?;
        result.set(matches.text)?;
        Ok(matches.warnings)
    })
}

/// Frees a string that this library gave. NULL is ignored.
///
/// # Safety
///
/// The string has its original length, and is not used later.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn fdtxml_free(text: *mut c_char) {
    if !text.is_null() {
        // SAFETY: it came from `CString::into_raw`, and is used no more.
        drop(unsafe { CString::from_raw(text) });
    }
}
