//! Giving out names so that no two in one module or type are the same.

use std::collections::HashSet;

use fdt_xdr::text::quoted;

use super::renames::{PathStep, Renames};
use crate::{Code, Error};

/// Something that needs a name.
pub(crate) struct Request {
    /// Empty for what has no name in XML, such as a group.
    pub xml_name: String,
    pub preferred: String,
    /// The name to try if the preferred one is taken. If this is taken too, it gets a number.
    pub fallback: Option<String>,
}

impl Request {
    pub fn new(xml_name: &str, preferred: String) -> Self {
        Self { xml_name: xml_name.to_owned(), preferred, fallback: None }
    }

    /// A request for something that has no name in XML.
    pub fn unnamed(preferred: String) -> Self {
        Self::new("", preferred)
    }

    pub fn or(mut self, fallback: String) -> Self {
        self.fallback = Some(fallback);
        self
    }
}

/// The answer to a [`Request`].
pub(crate) struct Named {
    pub name: String,
    /// The path that ends in it, for the scope of its members.
    pub path: Vec<PathStep>,
}

/// The names within one module or type, which must all differ.
pub(crate) struct Scope<'r> {
    path: Vec<PathStep>,
    is_type: bool,
    renames: &'r Renames,
    /// The names before renaming. They stay taken, so that a rename changes no other name.
    defaults: HashSet<String>,
    /// The names after renaming.
    given: HashSet<String>,
}

impl<'r> Scope<'r> {
    pub fn of_module(path: Vec<PathStep>, renames: &'r Renames) -> Self {
        Self { path, is_type: false, renames, defaults: HashSet::new(), given: HashSet::new() }
    }

    pub fn of_type(path: Vec<PathStep>, renames: &'r Renames) -> Self {
        Self { is_type: true, ..Self::of_module(path, renames) }
    }

    /// Keeps a name from being given out.
    pub fn reserve(&mut self, name: &str) {
        self.defaults.insert(name.into());
        self.given.insert(name.into());
    }

    pub fn name(&mut self, request: Request) -> Result<Named, Error> {
        Ok(self.name_all(vec![request])?.remove(0))
    }

    /// Preferred names are given out first, so that no fallback takes one.
    pub fn name_all(&mut self, requests: Vec<Request>) -> Result<Vec<Named>, Error> {
        let gets_preferred = self.claim_preferred(&requests);
        let mut names = Vec::new();
        for (request, gets_preferred) in requests.into_iter().zip(gets_preferred) {
            let default_name = if gets_preferred {
                request.preferred
            } else {
                self.claim_free_name(request.fallback.unwrap_or(request.preferred))
            };
            names.push(self.give(request.xml_name, default_name)?);
        }
        Ok(names)
    }

    /// Says for each request whether it gets its preferred name. Of two that prefer the same, the
    /// one that is spelt so in XML gets it, or else the earlier.
    fn claim_preferred(&mut self, requests: &[Request]) -> Vec<bool> {
        let mut by_priority: Vec<_> = requests.iter().enumerate().collect();
        by_priority.sort_by_key(|(_, request)| request.xml_name != request.preferred);

        let mut gets_preferred = vec![false; requests.len()];
        for (index, request) in by_priority {
            gets_preferred[index] = self.defaults.insert(request.preferred.clone());
        }
        gets_preferred
    }

    /// The wanted name if it is free, or else that name with the first number that makes it so.
    fn claim_free_name(&mut self, wanted: String) -> String {
        let stem = wanted.trim_end_matches('_');
        let is_camel_case = stem.starts_with(char::is_uppercase);
        let ends_in_digit = stem.ends_with(|c: char| c.is_ascii_digit());
        let separator = if is_camel_case && !ends_in_digit { "" } else { "_" };

        let mut name = wanted.clone();
        let mut number = 1;
        while !self.defaults.insert(name.clone()) {
            number += 1;
            name = format!("{stem}{separator}{number}");
        }
        name
    }

    /// Gives out the default name, or the one that the user wants in its place.
    fn give(&mut self, xml_name: String, default_name: String) -> Result<Named, Error> {
        let mut name = default_name.clone();
        let mut path = self.path.clone();
        path.push(PathStep { xml_name, default_name, name: name.clone() });
        if let Some(new_name) = self.renames.find(&path, self.is_type) {
            name = new_name.trim_start_matches("r#").to_owned();
            path[self.path.len()].name = name.clone();
        }

        if !is_identifier(&name) || !self.given.insert(name.clone()) {
            let message =
                format!("cannot rename to {}: it is no identifier, or is taken", quoted(&name));
            return Err(Error::new(Code::InvalidConfig, message));
        }
        Ok(Named { name, path })
    }
}

/// Whether a name is an identifier. Keywords count, because they are written as raw identifiers.
fn is_identifier(name: &str) -> bool {
    let raw = format!("r#{name}");
    name.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && syn::parse_str::<syn::Ident>(&raw).is_ok_and(|ident| ident == raw)
}
