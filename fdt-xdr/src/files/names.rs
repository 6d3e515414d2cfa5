//! The parts of paths and file names. Nothing here touches the disk.

use std::path::Path;

/// Whether the extension is `.xml` or `.xdr`.
pub fn is_xml(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    extension.eq_ignore_ascii_case("xml") || extension.eq_ignore_ascii_case("xdr")
}

/// The last part of a path, as text.
pub fn file_name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

/// A file name without its extension.
pub fn stem(file_name: &str) -> &str {
    file_name.rsplit_once('.').map_or(file_name, |(stem, _)| stem)
}

/// Whether the name, whatever its extension, is one of these that Windows keeps for devices: `aux`,
/// `con`, `nul`, `prn`, or `com` or `lpt` with one digit. The console's `conin$` and `conout$` are
/// not recognised.
pub fn is_device_name(file_name: &str) -> bool {
    let name = file_name.split('.').next().unwrap_or_default().trim_end().to_lowercase();
    if let Some(port) = name.strip_prefix("com").or_else(|| name.strip_prefix("lpt")) {
        return port.chars().count() == 1 && "0123456789¹²³".contains(port);
    }
    matches!(name.as_str(), "aux" | "con" | "nul" | "prn")
}

/// The folder that holds a file, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A path as it is printed. On Windows, where both separators work, it has only the system's own.
pub fn shown(path: &Path) -> String {
    let text = path.display().to_string();
    if cfg!(windows) { text.replace('/', "\\") } else { text }
}
