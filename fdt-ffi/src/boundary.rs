//! The boundary to C. It turns the caller's pointers into values, and turns results and panics
//! into a status and a report.

use std::ffi::{CStr, CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;

use fdt_runtime::{Code, Diagnostic, Error, Result};
use serde_json::json;

use crate::constants::{FDTXML_FAILED, FDTXML_INVALID, FDTXML_OK};

/// The error for a wrong argument.
pub fn misuse(message: &str) -> Error {
    Error::new(Code::InvalidConfig, message)
}

/// An argument that must not be NULL.
pub fn required<T>(value: Option<T>, name: &str) -> Result<T> {
    value.ok_or_else(|| misuse(&format!("`{name}` is NULL")))
}

/// # Safety
///
/// The pointer is NULL, or is to a string that ends in NUL and stays unchanged for `'a`.
pub unsafe fn c_string<'a>(text: *const c_char) -> Option<&'a CStr> {
    if text.is_null() {
        return None;
    }
    // SAFETY: as the caller promises.
    Some(unsafe { CStr::from_ptr(text) })
}

/// The array of the argument with this name. NULL is an error.
///
/// # Safety
///
/// The pointer is NULL, or has `length` items that stay unchanged for `'a`.
pub unsafe fn slice<'a, T>(items: *const T, length: usize, name: &str) -> Result<&'a [T]> {
    required(NonNull::new(items.cast_mut()), name)?;
    if length > isize::MAX as usize / size_of::<T>() {
        return Err(misuse(&format!("the length of `{name}` is larger than memory")));
    }
    // SAFETY: as the caller promises.
    Ok(unsafe { std::slice::from_raw_parts(items, length) })
}

/// Where the caller wants a string.
pub struct Out(NonNull<*mut c_char>);

impl Out {
    /// Sets the string to NULL, so that it can be freed whatever happens.
    ///
    /// # Safety
    ///
    /// The pointer is NULL, or can be written to for as long as the result lives.
    pub unsafe fn new(place: *mut *mut c_char) -> Option<Self> {
        let place = NonNull::new(place)?;
        // SAFETY: as the caller promises.
        unsafe { place.write(std::ptr::null_mut()) };
        Some(Self(place))
    }

    /// Hands the string to the caller, who must free it.
    pub fn set(self, text: String) -> Result<()> {
        let text = CString::new(text).map_err(|_| misuse("the result holds a NUL"))?;
        // SAFETY: as `new` was promised.
        unsafe { self.0.write(text.into_raw()) };
        Ok(())
    }
}

/// Does the work, catches a panic, and sets the report. The status that it returns is the one with
/// which the command `fdt` would exit. Without a place for the report, nothing is done.
pub fn guarded(report: Option<Out>, work: impl FnOnce() -> Result<Vec<Diagnostic>>) -> c_int {
    let Some(report) = report else { return FDTXML_FAILED };
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_panic| {
        Err(Error::new(Code::Io, "the library failed inside; please report this input"))
    });
    let diagnostics = outcome.unwrap_or_else(|error| error.diagnostics().to_vec());

    let status = status_of(&diagnostics);
    match report.set(report_json(status == FDTXML_OK, &diagnostics)) {
        Ok(()) => status,
        Err(_) => FDTXML_FAILED,
    }
}

/// The status of the worst error. Warnings do not count.
fn status_of(diagnostics: &[Diagnostic]) -> c_int {
    let status_of_error = |error: &Diagnostic| match error.code {
        Code::Io | Code::InvalidConfig => FDTXML_FAILED,
        _ => FDTXML_INVALID,
    };
    let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    errors.map(status_of_error).max().unwrap_or(FDTXML_OK)
}

fn report_json(is_valid: bool, diagnostics: &[Diagnostic]) -> String {
    let entries: Vec<_> = diagnostics.iter().map(diagnostic_json).collect();
    format!(r#"{{"valid":{is_valid},"diagnostics":[{}]}}"#, entries.join(","))
}

/// The option of this library that helps with a diagnostic, if one does.
fn advice(code: Code) -> Option<&'static str> {
    match code {
        Code::SchemaNotFound | Code::UnknownDeclaration => Some(
            "To add a folder of schemas, call `fdtxml_options_add_schemas` in C, or give `schemaFolders` in C#",
        ),
        _ => None,
    }
}

/// A diagnostic with the keys that the command `fdt` prints, and with advice after its message. It
/// has the key `file` only if it names one, such as a schema or one of several inputs.
fn diagnostic_json(diagnostic: &Diagnostic) -> String {
    let mut object = json!(diagnostic);
    if let Some(advice) = advice(diagnostic.code) {
        let separator = if diagnostic.message.ends_with('?') { " " } else { ". " };
        object["message"] = [&diagnostic.message, separator, advice].concat().into();
    }
    if let Some(keys) = object.as_object_mut() {
        keys.retain(|key, value| key != "file" || !value.is_null());
    }
    object.to_string()
}
