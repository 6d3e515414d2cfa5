//! How an XML name or value is spelt in Rust, before any clash with another name is settled.

use fdt_xdr::files::stem;
use heck::{ToSnakeCase, ToUpperCamelCase};

/// The keywords of every edition, reserved ones included.
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];
/// Keywords that cannot be raw identifiers.
const PATH_KEYWORDS: &[&str] = &["Self", "crate", "self", "super", "_"];
/// Generated code uses these names for other things, so no module may have them.
const RESERVED_MODULES: &[&str] = &[
    "bool",
    "char",
    "core",
    "f32",
    "f64",
    "fdt_runtime",
    "i8",
    "i16",
    "i32",
    "i64",
    "rt",
    "std",
    "str",
    "u8",
    "u16",
    "u32",
    "u64",
];

/// The names without a digit that Windows keeps for devices. A module is also a file, so no module
/// may have them. A module such as `com1` keeps its name, and `emit::tokens::file_stem` gives its
/// file another.
const DEVICE_NAMES: &[&str] = &["aux", "con", "nul", "prn"];

pub(crate) fn is_keyword(name: &str) -> bool {
    KEYWORDS.contains(&name)
}

fn symbol_name(symbol: char) -> Option<&'static str> {
    Some(match symbol {
        '%' => "Percent",
        '+' => "Plus",
        '*' => "Star",
        '#' => "Hash",
        '&' => "And",
        '<' => "Less",
        '>' => "Greater",
        '=' => "Equal",
        '!' => "Not",
        '?' => "Question",
        '@' => "At",
        '$' => "Dollar",
        '°' => "Degree",
        'µ' => "Micro",
        _ => return None,
    })
}

/// Rewrites a text as words between blanks, and spells out the symbols that a change of case with
/// the `heck` crate would drop: `%` becomes `Percent`. Letters outside Latin-1 become their code
/// points, because rustc warns of identifiers that could be confused.
fn words(text: &str) -> String {
    let has_letters_or_digits = text.contains(char::is_alphanumeric);
    let mut words = String::new();
    for (offset, c) in text.char_indices() {
        let is_minus_sign = offset == 0 && c == '-' && !text[1..].starts_with(char::is_alphabetic);
        if let Some(name) = symbol_name(c) {
            words += &format!(" {name} ");
        } else if is_latin_letter_or_digit(c) {
            words.push(c);
        } else if is_minus_sign {
            words += "Minus ";
        } else if has_letters_or_digits && !c.is_alphanumeric() {
            // Punctuation only separates words, unless it is all that the text has.
            words.push(' ');
        } else {
            words += &format!(" u{:04x} ", u32::from(c));
        }
    }
    words
}

fn is_latin_letter_or_digit(c: char) -> bool {
    c.is_ascii_alphanumeric() || (matches!(c, 'À'..='ÿ') && c.is_alphabetic())
}

/// The name of a type or variant, unless another has taken it.
pub fn type_name(text: &str) -> String {
    let mut name = String::new();
    for word in words(text).split_whitespace() {
        // Keeps `1.2` apart from `12`.
        if name.ends_with(|c: char| c.is_ascii_digit())
            && word.starts_with(|c: char| c.is_ascii_digit())
        {
            name.push('_');
        }
        name += &word.to_upper_camel_case();
    }
    usable_as_identifier(name, "V")
}

pub(crate) fn field_name(text: &str) -> String {
    usable_as_identifier(words(text).to_snake_case(), "v")
}

/// Puts `lead` before a name that starts with no letter, and `_` after one of the
/// [`PATH_KEYWORDS`]. Other keywords stay, because they are written as raw identifiers.
fn usable_as_identifier(name: String, lead: &str) -> String {
    if !name.starts_with(char::is_alphabetic) {
        [lead, &name].concat()
    } else if PATH_KEYWORDS.contains(&name.as_str()) {
        name + "_"
    } else {
        name
    }
}

pub(crate) fn module_name(text: &str) -> String {
    let name = field_name(text);
    if is_reserved_module(&name) { name + "_" } else { name }
}

pub(crate) fn is_reserved_module(name: &str) -> bool {
    RESERVED_MODULES.contains(&name) || DEVICE_NAMES.contains(&name) || is_keyword(name)
}

/// The two names that the module of a schema file may get.
pub(crate) struct ModuleNames {
    /// The file's name without what its folder and every FDT schema share.
    pub short: String,
    /// The file's name with just the word `Schema` dropped. It is used if the short name is taken.
    pub long: String,
}

pub(crate) fn schema_module_names(folder: &str, file_name: &str) -> ModuleNames {
    let stem = stem(file_name);
    let long = stem.strip_suffix("Schema").filter(|rest| !rest.is_empty()).unwrap_or(stem);

    let mut short = long;
    if let Some(rest) = short.strip_prefix("FDT").or_else(|| short.strip_prefix("DTM"))
        && can_stand_alone(rest)
    {
        short = rest;
    }
    // The folder's name must end where a word does: the folder `lon` is no part of `Long`.
    if let Some(rest) = strip_folder_name(short, folder)
        && can_stand_alone(rest)
        && !rest.starts_with(char::is_lowercase)
    {
        short = rest;
    }
    ModuleNames { short: module_name(short), long: module_name(long) }
}

/// Whether what is left of a name still makes a name.
fn can_stand_alone(rest: &str) -> bool {
    rest.starts_with(|c: char| !c.is_ascii_digit()) && rest.contains(char::is_alphabetic)
}

/// What follows the folder's name at the start of a name, whatever their case and separators.
fn strip_folder_name<'n>(name: &'n str, folder: &str) -> Option<&'n str> {
    let mut rest = name;
    for letter in folder.chars().filter(|c| c.is_alphanumeric()) {
        rest = rest.trim_start_matches(['_', '-']);
        rest = rest.strip_prefix(|c: char| c.eq_ignore_ascii_case(&letter))?;
    }
    Some(rest)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_keep_what_tells_them_apart() {
        let values = [
            "1.2",
            "12",
            "%",
            "-1",
            "a-b",
            "Self",
            "_",
            "Größe",
            "値",
            "ScanIdentification_IBS_PCP",
        ];
        let expected = [
            "V1_2",
            "V12",
            "Percent",
            "Minus1",
            "AB",
            "Self_",
            "U005f",
            "Größe",
            "U5024",
            "ScanIdentificationIbsPcp",
        ];
        assert_eq!(values.map(type_name), expected);
    }

    #[test]
    fn modules_drop_what_the_folder_says() {
        for (folder, file, module) in [
            ("lon-works", "FDTLonWorksScanIdentSchema.xml", "scan_ident"),
            ("lon", "DTMLONDeviceSchema.xml", "device"),
            ("lon", "FDTLongSchema.xml", "long"),
            ("lon", "FDTLonSchema.xml", "lon"),
            ("", "type.xdr", "type_"),
            ("", "Schema.xml", "schema"),
            ("", "3d.xml", "v3d"),
        ] {
            assert_eq!(schema_module_names(folder, file).short, module);
        }
    }
}
