//! The namespace declarations that are in force at a place in the text.

use fdt_xdr::declarations::SCHEME;
use memchr::memmem;

use super::tags::{self, StartTag};

/// How many of the declarations around a document count. More would multiply the work.
const MAX_INHERITED: usize = 64;

/// Whether a namespace names a schema file. `x-schema:#name` names a schema inside the same
/// document, so an element of that namespace is no document by itself.
pub(super) fn names_schema(namespace: &[u8]) -> bool {
    namespace.split_at_checked(SCHEME.len()).is_some_and(|(scheme, name)| {
        scheme.eq_ignore_ascii_case(SCHEME.as_bytes()) && !name.starts_with(b"#")
    })
}

/// The prefix that an attribute with this name declares. That of the default namespace is empty.
pub(super) fn declared_prefix(attribute_name: &[u8]) -> Option<&[u8]> {
    if attribute_name == b"xmlns" { Some(&[]) } else { attribute_name.strip_prefix(b"xmlns:") }
}

/// The declarations that are in force at some place. It is the index of the innermost one, which
/// leads to the others. The default has none.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope(Option<usize>);

impl Scope {
    pub fn is_empty(self) -> bool {
        self.0.is_none()
    }
}

struct Binding<'t> {
    prefix: &'t [u8],
    namespace: &'t [u8],
    outer: Scope,
}

/// The declarations of all scopes. They outlast their elements, because a document is reported only
/// after it has been closed.
#[derive(Default)]
pub(super) struct Bindings<'t>(Vec<Binding<'t>>);

impl<'t> Bindings<'t> {
    /// Returns the scope that has one declaration more than `outer`.
    pub fn declare(&mut self, outer: Scope, prefix: &'t [u8], namespace: &'t [u8]) -> Scope {
        self.0.push(Binding { prefix, namespace, outer });
        Scope(Some(self.0.len() - 1))
    }

    /// Forgets all declarations. No scope from before may be used again.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    pub fn namespace_of(&self, prefix: &[u8], scope: Scope) -> Option<&'t [u8]> {
        let binding = self.innermost_first(scope).find(|binding| binding.prefix == prefix)?;
        Some(binding.namespace)
    }

    /// The declarations of `scope` that an element needs once it is cut out, as attributes with a
    /// space before each. `body` is all of the element after its name.
    pub fn needed_declarations(&self, scope: Scope, tag: &StartTag<'_>, body: &[u8]) -> Vec<u8> {
        let (element_prefix, _) = tags::split_name(tag.name);
        let may_be_used = |prefix: &[u8]| {
            prefix.is_empty()
                || prefix == element_prefix
                || memmem::find(body, &[prefix, b":"].concat()).is_some()
        };

        let mut declarations = Vec::new();
        let mut inner_prefixes = Vec::new();
        for &Binding { prefix, namespace, .. } in self.innermost_first(scope) {
            let name =
                if prefix.is_empty() { b"xmlns".to_vec() } else { [b"xmlns:", prefix].concat() };
            let is_overridden = inner_prefixes.contains(&prefix)
                || tag.attributes.iter().any(|attribute| attribute.name == name);
            if !is_overridden && !namespace.is_empty() && may_be_used(prefix) {
                let quote: &[u8] = if namespace.contains(&b'"') { b"'" } else { b"\"" };
                declarations.extend([b" ", &name[..], b"=", quote, namespace, quote].concat());
            }
            inner_prefixes.push(prefix);
        }
        declarations
    }

    fn innermost_first(&self, scope: Scope) -> impl Iterator<Item = &Binding<'t>> {
        std::iter::successors(self.innermost(scope), |binding| self.innermost(binding.outer))
            .take(MAX_INHERITED)
    }

    fn innermost(&self, scope: Scope) -> Option<&Binding<'t>> {
        self.0.get(scope.0?)
    }
}
