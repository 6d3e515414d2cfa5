//! The namespace declarations in scope.
//!
//! A *binding* is one declaration, which ties a prefix to a namespace name. It is known by its index,
//! and the innermost has the highest.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::Arc;

use fdt_xdr::text::{quoted, same};

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";

/// The binding of names without a prefix where no default namespace is declared.
pub(crate) const NO_NAMESPACE: usize = 0;

/// How many bindings every document starts with: [`NO_NAMESPACE`], and that of the prefix `xml`.
pub(crate) const BUILT_IN: usize = 2;

/// Each binding carries a meaning `M`, so that it is worked out once for each declaration.
pub(crate) struct Namespaces<'t, M> {
    bindings: Vec<Binding<'t, M>>,
    /// The binding of element names without a prefix.
    default: usize,
}

struct Binding<'t, M> {
    prefix: Cow<'t, str>,
    name: Cow<'t, str>,
    shared_name: OnceCell<Arc<str>>,
    /// The default binding before this one was declared.
    outer_default: usize,
    meaning: M,
}

impl<'t, M: Default> Namespaces<'t, M> {
    #[inline]
    pub fn new() -> Self {
        let mut namespaces = Self { bindings: Vec::with_capacity(6), default: NO_NAMESPACE };
        namespaces.push("".into(), "".into(), M::default());
        namespaces.push("xml".into(), XML_NAMESPACE.into(), M::default());
        namespaces
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.bindings.len()
    }

    /// Adds a declaration that is known to be allowed.
    #[inline]
    pub fn push(&mut self, prefix: Cow<'t, str>, name: Cow<'t, str>, meaning: M) {
        let outer_default = self.default;
        if prefix.is_empty() {
            self.default = self.bindings.len();
        }
        let shared_name = OnceCell::new();
        self.bindings.push(Binding { prefix, name, shared_name, outer_default, meaning });
    }

    /// Whether a binding from `first_binding` on has this prefix.
    #[inline]
    pub fn declares(&self, prefix: &str, first_binding: usize) -> bool {
        self.bindings[first_binding..].iter().any(|binding| binding.prefix == prefix)
    }

    /// Adds a declaration of the element whose bindings start at `first_binding`, or says why XML
    /// forbids it.
    pub fn declare(
        &mut self,
        prefix: Cow<'t, str>,
        name: Cow<'t, str>,
        first_binding: usize,
    ) -> Result<(), String> {
        if self.declares(&prefix, first_binding) {
            return Err("the element declares this namespace prefix twice".into());
        }
        let misuses_xmlns = prefix == "xmlns" || name == XMLNS_NAMESPACE;
        let misuses_xml = (prefix == "xml") != (name == XML_NAMESPACE);
        if misuses_xmlns || misuses_xml {
            return Err("the prefixes `xml` and `xmlns` and their namespaces are reserved".into());
        }
        if name.is_empty() && !prefix.is_empty() {
            return Err(format!(
                "the prefix {} is bound to an empty namespace name",
                quoted(&prefix)
            ));
        }
        self.push(prefix, name, M::default());
        Ok(())
    }

    /// Ends the bindings from `first_binding` on.
    #[inline]
    pub fn truncate(&mut self, first_binding: usize) {
        if let Some(first) = self.bindings.get(first_binding) {
            self.default = first.outer_default;
            self.bindings.truncate(first_binding);
        }
    }

    /// The binding of element names without a prefix.
    pub fn default_binding(&self) -> usize {
        self.default
    }

    /// The binding of a prefix. For the empty prefix, that is the default binding.
    #[inline]
    pub fn find(&self, prefix: &[u8]) -> Option<usize> {
        if prefix.is_empty() {
            return Some(self.default);
        }
        for (index, binding) in self.bindings.iter().enumerate().rev() {
            if same(binding.prefix.as_bytes(), prefix) {
                return Some(index);
            }
        }
        None
    }

    pub fn prefix(&self, binding: usize) -> &str {
        &self.bindings[binding].prefix
    }

    /// The namespace name.
    #[inline]
    pub fn name(&self, binding: usize) -> &str {
        &self.bindings[binding].name
    }

    /// One copy of the namespace name for all who keep it. `make` is given the name as written.
    pub fn shared_name(&self, binding: usize, make: impl FnOnce(&str) -> Arc<str>) -> Arc<str> {
        self.bindings[binding].shared_name.get_or_init(|| make(self.name(binding))).clone()
    }

    #[inline]
    pub fn meaning(&self, binding: usize) -> &M {
        &self.bindings[binding].meaning
    }

    pub fn set_meaning(&mut self, binding: usize, meaning: M) {
        self.bindings[binding].meaning = meaning;
        // The shared name may have been made from the old meaning.
        self.bindings[binding].shared_name = OnceCell::new();
    }

    /// Whether no later binding has the same prefix.
    pub fn is_visible(&self, binding: usize) -> bool {
        self.find(self.prefix(binding).as_bytes()) == Some(binding)
    }

    pub fn visible(&self) -> impl Iterator<Item = usize> {
        (0..self.len()).filter(|&binding| self.is_visible(binding))
    }
}
