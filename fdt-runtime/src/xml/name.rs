//! Names in a tree, which carry their namespace with them.

use std::fmt;
use std::sync::Arc;

use fdt_xdr::text::{is_ncname, join_name, quoted, split_name};

use super::compare::compare_by_key;
use crate::{Code, Error, Result};

/// The name of an element or attribute. The prefix is only a preference for writing, and does
/// not count in comparisons.
#[derive(Debug, Clone)]
pub struct Name {
    namespace: Arc<str>,
    prefix: Box<str>,
    local: Box<str>,
}

impl Name {
    /// A name such as `local` or `prefix:local`. The empty namespace is none.
    pub fn new(namespace: impl Into<Arc<str>>, name: &str) -> Self {
        let (prefix, local) = split_name(name);
        Self { namespace: namespace.into(), prefix: prefix.into(), local: local.into() }
    }

    /// The namespace name, or the empty string.
    pub fn namespace(&self) -> &str {
        &self.namespace
    }

    /// The prefix, or the empty string.
    pub fn prefix(&self) -> &str {
        &self.prefix
    }

    /// The name without its prefix.
    pub fn local(&self) -> &str {
        &self.local
    }

    pub(crate) fn set_prefix(&mut self, prefix: &str) {
        self.prefix = prefix.into();
    }

    fn comparison_key(&self) -> (&str, &str) {
        (&self.local, &self.namespace)
    }
}

/// A name in no namespace.
impl From<&str> for Name {
    fn from(name: &str) -> Self {
        Self::new("", name)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&join_name(&self.prefix, &self.local))
    }
}

compare_by_key!(Name);

/// Fails unless the name can be written.
pub(crate) fn check_name(name: &Name) -> Result<()> {
    let prefix_fits =
        name.prefix().is_empty() || (is_ncname(name.prefix()) && !name.namespace().is_empty());
    if is_ncname(name.local()) && prefix_fits {
        return Ok(());
    }
    let name = quoted(&name.to_string());
    let message = format!("{name} is not an XML name, or has a prefix but no namespace");
    Err(Error::new(Code::MalformedXml, message))
}
