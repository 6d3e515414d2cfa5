//! From XML names and values to Rust identifiers.

use std::cell::Cell;
use std::collections::HashSet;

use fdt_xdr::files::stem;
use fdt_xdr::text::quoted;
use heck::{ToSnakeCase, ToUpperCamelCase};

use crate::{Code, Error};

/// Of every edition, reserved ones included.
const KEYWORDS: &[&str] = &[
    "abstract", "as", "async", "await", "become", "box", "break", "const", "continue", "do", "dyn",
    "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if", "impl", "in", "let",
    "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub", "ref", "return",
    "static", "struct", "trait", "true", "try", "type", "typeof", "unsafe", "unsized", "use",
    "virtual", "where", "while", "yield",
];
/// Keywords that cannot be raw identifiers.
const PATH_KEYWORDS: &[&str] = &["Self", "crate", "self", "super", "_"];
/// What generated code means by these names, so no module may have them.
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

/// Rewrites text as words that heck keeps. Letters outside Latin-1 become their code points,
/// because rustc warns of identifiers that could be confused.
fn words(text: &str) -> String {
    let is_letter =
        |c: char| c.is_ascii_alphanumeric() || (matches!(c, 'À'..='ÿ') && c.is_alphabetic());
    let has_letters = text.contains(|c: char| c.is_alphanumeric());
    let mut words = String::new();
    for (offset, c) in text.char_indices() {
        match symbol_name(c) {
            Some(name) => words += &format!(" {name} "),
            None if is_letter(c) => words.push(c),
            None if c == '-' && offset == 0 && !text[1..].starts_with(char::is_alphabetic) => {
                words += "Minus "
            }
            None if has_letters && !c.is_alphanumeric() => words.push(' '),
            None => words += &format!(" u{:04x} ", u32::from(c)),
        }
    }
    words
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
    legal(name, "V")
}

pub(crate) fn field_name(text: &str) -> String {
    legal(words(text).to_snake_case(), "v")
}

fn legal(name: String, lead: &str) -> String {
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
    // A module is also a file, and Windows keeps some names for devices.
    RESERVED_MODULES.contains(&name)
        || ["aux", "con", "nul", "prn"].contains(&name)
        || is_keyword(name)
}

/// The module of a schema file: its name without what its folder and every FDT schema share.
/// The second name, for when the first is taken, drops only the word `Schema`.
pub(crate) fn schema_module_names(folder: &str, file_name: &str) -> (String, String) {
    let has_letters = |rest: &&str| {
        rest.starts_with(|c: char| !c.is_ascii_digit()) && rest.contains(char::is_alphabetic)
    };
    let whole = stem(file_name);
    let whole = whole.strip_suffix("Schema").filter(|rest| !rest.is_empty()).unwrap_or(whole);
    let short = ["FDT", "DTM"]
        .iter()
        .find_map(|prefix| whole.strip_prefix(prefix))
        .filter(has_letters)
        .unwrap_or(whole);

    let mut letters = folder.chars().filter(|c| c.is_alphanumeric());
    let after_folder = letters.try_fold(short, |rest, letter| {
        rest.trim_start_matches(['_', '-']).strip_prefix(|c: char| c.eq_ignore_ascii_case(&letter))
    });
    let starts_word = |rest: &&str| has_letters(rest) && !rest.starts_with(char::is_lowercase);
    (module_name(after_folder.filter(starts_word).unwrap_or(short)), module_name(whole))
}

/// The names that one step of a path goes by: in XML, by default, and after renaming.
pub(crate) type Aliases = Vec<String>;

/// Something that needs a name.
pub(crate) struct Request {
    pub xml: String,
    pub preferred: String,
    /// For when the preferred name is taken. After that, it gets a number.
    pub fallback: Option<String>,
}

impl Request {
    pub fn new(xml: &str, preferred: String) -> Self {
        Self { xml: xml.to_owned(), preferred, fallback: None }
    }

    pub fn or(mut self, fallback: String) -> Self {
        self.fallback = Some(fallback);
        self
    }
}

pub(crate) struct Named {
    pub name: String,
    /// Its own path, for the scope of its members.
    pub path: Vec<Aliases>,
}

#[derive(Default)]
pub(crate) struct Renames {
    rules: Vec<(String, String, Cell<bool>)>,
}

impl Renames {
    pub fn new(rules: &[(String, String)]) -> Self {
        Self {
            rules: rules
                .iter()
                .map(|(path, name)| (path.clone(), name.clone(), Cell::new(false)))
                .collect(),
        }
    }

    pub fn check_all_used(&self) -> Result<(), Error> {
        match self.rules.iter().find(|(_, _, is_used)| !is_used.get()) {
            Some((path, ..)) => Err(Error::new(
                Code::InvalidConfig,
                format!(
                    "nothing is named {}; a field or variant needs its type, as in `Type::field`",
                    quoted(path)
                ),
            )),
            None => Ok(()),
        }
    }

    fn find(&self, path: &[Aliases], is_member: bool) -> Option<&str> {
        let fits = |pattern: &str| {
            let parts: Vec<_> = pattern.split("::").collect();
            (usize::from(is_member) + 1..=path.len()).contains(&parts.len())
                && parts
                    .iter()
                    .rev()
                    .zip(path.iter().rev())
                    .all(|(part, aliases)| aliases.iter().any(|alias| alias == part))
        };
        let matching = self.rules.iter().filter(|(pattern, ..)| fits(pattern));
        matching
            .inspect(|(_, _, is_used)| is_used.set(true))
            .last()
            .map(|(_, name, _)| name.as_str())
    }
}

/// The names within one module or type, which must all differ.
pub(crate) struct Scope<'r> {
    path: Vec<Aliases>,
    is_type: bool,
    renames: &'r Renames,
    /// Default names, which renaming does not free, so that it changes no other name.
    defaults: HashSet<String>,
    given: HashSet<String>,
}

impl<'r> Scope<'r> {
    pub fn of_module(path: Vec<Aliases>, renames: &'r Renames) -> Self {
        Self { path, is_type: false, renames, defaults: HashSet::new(), given: HashSet::new() }
    }

    pub fn of_type(path: Vec<Aliases>, renames: &'r Renames) -> Self {
        Self { is_type: true, ..Self::of_module(path, renames) }
    }

    pub fn reserve(&mut self, name: &str) {
        self.defaults.insert(name.into());
        self.given.insert(name.into());
    }

    pub fn name(&mut self, request: Request) -> Result<Named, Error> {
        Ok(self.name_all(vec![request])?.remove(0))
    }

    /// Preferred names are given out first, so that no fallback takes one. Of two that prefer the
    /// same, the one that is spelt so in XML gets it, or else the earlier.
    pub fn name_all(&mut self, requests: Vec<Request>) -> Result<Vec<Named>, Error> {
        let mut is_first = vec![false; requests.len()];
        let mut by_claim: Vec<_> = requests.iter().enumerate().collect();
        by_claim.sort_by_key(|(_, request)| request.xml != request.preferred);
        for (index, request) in by_claim {
            is_first[index] = self.defaults.insert(request.preferred.clone());
        }
        let mut names = Vec::new();
        for (request, is_first) in requests.into_iter().zip(is_first) {
            let default = if is_first {
                request.preferred
            } else {
                self.free_name(request.fallback.unwrap_or(request.preferred))
            };
            let mut path = self.path.clone();
            path.push(vec![request.xml, default.clone()]);
            let name = self
                .renames
                .find(&path, self.is_type)
                .map_or(default, |name| name.trim_start_matches("r#").to_owned());
            let is_identifier = name.starts_with(|c: char| c.is_alphabetic() || c == '_')
                && syn::parse_str::<syn::Ident>(&format!("r#{name}"))
                    .is_ok_and(|ident| ident == format!("r#{name}"));
            if !is_identifier || !self.given.insert(name.clone()) {
                return Err(Error::new(
                    Code::InvalidConfig,
                    format!("cannot rename to {}: it is no identifier, or is taken", quoted(&name)),
                ));
            }
            path.last_mut().into_iter().for_each(|aliases| aliases.push(name.clone()));
            names.push(Named { name, path });
        }
        Ok(names)
    }

    fn free_name(&mut self, base: String) -> String {
        let stem = base.trim_end_matches('_');
        let separator = if stem.ends_with(|c: char| c.is_ascii_digit())
            || !stem.starts_with(char::is_uppercase)
        {
            "_"
        } else {
            ""
        };
        let mut name = base.clone();
        for number in 2.. {
            if self.defaults.insert(name.clone()) {
                break;
            }
            name = format!("{stem}{separator}{number}");
        }
        name
    }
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
            assert_eq!(schema_module_names(folder, file).0, module);
        }
    }
}
