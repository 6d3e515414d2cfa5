//! Which of the expected prefixes stand for the expected schemas at this place of the document.

use crate::engine::parts::scope::Scope;
use crate::engine::schemas::expectations::{MAX_PREFIXES, Prefixed};

/// With more in scope, finding the prefixes after each declaration would cost more than it gains.
pub(super) const MAX_BINDINGS: usize = 64;

/// For each expected prefix, its binding, if that has the expected meaning.
pub(super) struct BoundPrefixes([Option<u8>; MAX_PREFIXES]);

impl BoundPrefixes {
    pub const NONE: Self = Self([None; MAX_PREFIXES]);

    pub fn find(expected: &[Prefixed<'_>], scope: &Scope<'_>) -> Self {
        let mut bound = Self::NONE;
        if scope.namespaces().len() > MAX_BINDINGS {
            return bound;
        }
        for (index, expected) in expected.iter().enumerate() {
            if let Some(binding) = scope.namespaces().find(expected.prefix.as_bytes())
                && let Some(schema) = scope.known_schema(binding)
                && std::ptr::eq(schema, expected.schema)
            {
                bound.0[index] = Some(binding as u8);
            }
        }
        bound
    }

    /// The binding of the expected prefix with this index.
    #[inline]
    pub fn binding(&self, prefix: usize) -> Option<usize> {
        self.0[prefix].map(usize::from)
    }
}
