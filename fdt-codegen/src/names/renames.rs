//! The names that the user has asked for, and the paths that they apply to.

use std::cell::Cell;

use fdt_xdr::text::quoted;

use crate::{Code, Error};

/// A module, type or member in a path. A rule may call it by any of its three names.
#[derive(Clone)]
pub(crate) struct PathStep {
    pub xml_name: String,
    /// Its Rust name if nothing is renamed.
    pub default_name: String,
    /// Its Rust name after renaming.
    pub name: String,
}

impl PathStep {
    fn is_called(&self, name: &str) -> bool {
        self.xml_name == name || self.default_name == name || self.name == name
    }
}

struct Rule {
    /// The end of a path, with `::` between its parts.
    pattern: String,
    new_name: String,
    is_used: Cell<bool>,
}

impl Rule {
    fn matches(&self, path: &[PathStep], is_member: bool) -> bool {
        let parts: Vec<_> = self.pattern.split("::").collect();
        // A field or variant has to be named together with its type.
        let min_parts = if is_member { 2 } else { 1 };
        if parts.len() < min_parts || parts.len() > path.len() {
            return false;
        }
        let path_end = &path[path.len() - parts.len()..];
        path_end.iter().zip(parts).all(|(step, part)| step.is_called(part))
    }
}

#[derive(Default)]
pub(crate) struct Renames {
    rules: Vec<Rule>,
}

impl Renames {
    /// Takes each pattern with its new name.
    pub fn new(renames: &[(String, String)]) -> Self {
        let rules = renames.iter().map(|(pattern, new_name)| Rule {
            pattern: pattern.clone(),
            new_name: new_name.clone(),
            is_used: Cell::new(false),
        });
        Self { rules: rules.collect() }
    }

    pub fn check_all_used(&self) -> Result<(), Error> {
        let Some(unused) = self.rules.iter().find(|rule| !rule.is_used.get()) else {
            return Ok(());
        };
        let message = format!(
            "nothing is named {}; a field or variant needs its type, as in `Type::field`",
            quoted(&unused.pattern)
        );
        Err(Error::new(Code::InvalidConfig, message))
    }

    /// The new name of a path's last step. The last rule that matches wins, but all count as used.
    pub(super) fn find(&self, path: &[PathStep], is_member: bool) -> Option<&str> {
        let mut new_name = None;
        for rule in &self.rules {
            if rule.matches(path, is_member) {
                rule.is_used.set(true);
                new_name = Some(rule.new_name.as_str());
            }
        }
        new_name
    }
}
