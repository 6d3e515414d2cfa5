//! The namespace declarations in scope.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::Arc;

use fdt_xdr::text::quoted;

use super::same;

pub(crate) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";

/// The binding of names without a prefix where no default namespace is declared.
pub(crate) const NO_NAMESPACE: usize = 0;

/// That one, and the binding of `xml`.
pub(crate) const BUILT_IN: usize = 2;

/// Each binding carries a `T`, so that what a namespace means is worked out once a declaration.
pub(crate) struct Namespaces<'t, T> {
    bindings: Vec<Binding<'t, T>>,
    /// The binding of element names without a prefix.
    default: usize,
}

struct Binding<'t, T> {
    prefix: Cow<'t, str>,
    name: Cow<'t, str>,
    shared_name: OnceCell<Arc<str>>,
    outer_default: usize,
    meaning: T,
}

impl<'t, T: Default> Namespaces<'t, T> {
    #[inline(always)]
    pub fn new() -> Self {
        let mut namespaces = Self { bindings: Vec::with_capacity(6), default: NO_NAMESPACE };
        namespaces.push("".into(), "".into(), T::default());
        namespaces.push("xml".into(), XML_NAMESPACE.into(), T::default());
        namespaces
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.bindings.len()
    }

    /// Adds a declaration that is known to be allowed.
    #[inline(always)]
    pub fn push(&mut self, prefix: Cow<'t, str>, name: Cow<'t, str>, meaning: T) {
        let outer_default = self.default;
        if prefix.is_empty() {
            self.default = self.bindings.len();
        }
        self.bindings.push(Binding {
            prefix,
            name,
            shared_name: OnceCell::new(),
            outer_default,
            meaning,
        });
    }

    /// Whether a binding from `scope` on has this prefix.
    #[inline]
    pub fn declares(&self, prefix: &str, scope: usize) -> bool {
        self.bindings[scope..].iter().any(|own| own.prefix == prefix)
    }

    /// Adds a declaration of the element whose bindings start at `scope`.
    pub fn declare(
        &mut self,
        prefix: Cow<'t, str>,
        name: Cow<'t, str>,
        scope: usize,
    ) -> Result<(), String> {
        if self.declares(&prefix, scope) {
            return Err("the element declares this namespace prefix twice".into());
        }
        if prefix == "xmlns"
            || name == XMLNS_NAMESPACE
            || (prefix == "xml") != (name == XML_NAMESPACE)
        {
            return Err("the prefixes `xml` and `xmlns` and their namespaces are reserved".into());
        }
        if name.is_empty() && !prefix.is_empty() {
            return Err(format!(
                "the prefix {} is bound to an empty namespace name",
                quoted(&prefix)
            ));
        }
        self.push(prefix, name, T::default());
        Ok(())
    }

    /// Ends the bindings from `scope` on.
    #[inline]
    pub fn truncate(&mut self, scope: usize) {
        if let Some(first) = self.bindings.get(scope) {
            self.default = first.outer_default;
            self.bindings.truncate(scope);
        }
    }

    /// The binding of a prefix; for the empty one, of the default namespace.
    #[inline(always)]
    pub fn find(&self, prefix: &[u8]) -> Option<usize> {
        if prefix.is_empty() {
            return Some(self.default);
        }
        for (index, Binding { prefix: own, .. }) in self.bindings.iter().enumerate().rev() {
            if same(own.as_bytes(), prefix) {
                return Some(index);
            }
        }
        None
    }

    pub fn prefix(&self, binding: usize) -> &str {
        &self.bindings[binding].prefix
    }

    #[inline]
    pub fn name(&self, binding: usize) -> &str {
        &self.bindings[binding].name
    }

    /// One copy of the name for all who keep it.
    pub fn shared_name(&self, binding: usize, make: impl FnOnce(&str) -> Arc<str>) -> Arc<str> {
        self.bindings[binding].shared_name.get_or_init(|| make(self.name(binding))).clone()
    }

    #[inline]
    pub fn meaning(&self, binding: usize) -> &T {
        &self.bindings[binding].meaning
    }

    pub fn set_meaning(&mut self, binding: usize, meaning: T) {
        self.bindings[binding].meaning = meaning;
        self.bindings[binding].shared_name.take();
    }

    /// The bindings that no later one hides.
    pub fn visible(&self) -> impl Iterator<Item = usize> {
        (0..self.len())
            .filter(|&binding| self.find(self.prefix(binding).as_bytes()) == Some(binding))
    }
}
