//! The namespace bindings in scope, and the schemas that they stand for.

use std::borrow::Cow;

use fdt_xdr::declarations::schema_reference;
use fdt_xdr::model::Schema;

use crate::Result;
use crate::engine::schemas::lookup::Lookup;
use crate::xml::tag::Tag;
use crate::xml::{BUILT_IN, Input, Namespaces, Stop};

/// Namespace names are repeated in what is written, so a long one could multiply a document.
const MAX_NAMESPACE_LENGTH: usize = 4096;

/// What a namespace binding stands for. It is looked up when the binding is first used.
#[derive(Clone, Copy, Default)]
pub(in crate::engine) enum Meaning<'s> {
    #[default]
    NotLookedUp,
    Schema(&'s Schema),
    NoSchema,
    /// It names a schema that could not be loaded, which has been reported.
    Unavailable,
}

pub(in crate::engine) struct Scope<'s> {
    pub lookup: Lookup<'s>,
    namespaces: Namespaces<'s, Meaning<'s>>,
    /// Every change to `namespaces` sets it, so that prediction never relies on an old meaning.
    has_changed: bool,
}

impl<'s> Scope<'s> {
    #[inline]
    pub fn new(lookup: Lookup<'s>) -> Self {
        Self { lookup, namespaces: Namespaces::new(), has_changed: false }
    }

    #[inline]
    pub fn namespaces(&self) -> &Namespaces<'s, Meaning<'s>> {
        &self.namespaces
    }

    /// Whether a prefix may have changed its meaning since this was last asked.
    #[inline]
    pub fn take_change(&mut self) -> bool {
        std::mem::take(&mut self.has_changed)
    }

    /// Adds the bindings that a tag declares. At most `limit` may be in scope.
    pub fn declare_all(&mut self, tag: &Tag, input: &Input<'s>, limit: usize) -> Result<(), Stop> {
        self.has_changed = true;
        let first_binding = self.namespaces.len();
        for declaration in &tag.declarations {
            let offset = declaration.name.start;
            let namespace = tag.value(declaration, input.window());
            if namespace.len() > MAX_NAMESPACE_LENGTH {
                let message =
                    format!("the namespace name is longer than {MAX_NAMESPACE_LENGTH} bytes");
                return Err(Stop::over_limit(offset, message));
            }
            if self.namespaces.len() - BUILT_IN >= limit {
                let message = format!(
                    "more than {limit} namespace declarations are in scope (limit `attributes`)"
                );
                return Err(Stop::over_limit(offset, message));
            }

            let prefix = input.keep(declaration.name.declared_prefix());
            let namespace = match declaration.plain_value() {
                Some(span) => input.keep(span),
                None => Cow::Owned(namespace.to_owned()),
            };
            self.namespaces
                .declare(prefix, namespace, first_binding)
                .map_err(|message| Stop::malformed(offset, message))?;
        }
        Ok(())
    }

    /// Adds a binding that is known to be allowed, and to stand for this schema.
    #[inline]
    pub fn declare_known(&mut self, prefix: &'s str, namespace: &'s str, schema: &'s Schema) {
        self.has_changed = true;
        self.namespaces.push(prefix.into(), namespace.into(), Meaning::Schema(schema));
    }

    /// Ends the bindings from `first_binding` on.
    #[inline]
    pub fn truncate(&mut self, first_binding: usize) {
        if first_binding < self.namespaces.len() {
            self.has_changed = true;
            self.namespaces.truncate(first_binding);
        }
    }

    #[inline]
    pub fn meaning(&self, binding: usize) -> Meaning<'s> {
        *self.namespaces.meaning(binding)
    }

    /// The schema of a binding, if that has been looked up and found.
    #[inline]
    pub fn known_schema(&self, binding: usize) -> Option<&'s Schema> {
        match self.meaning(binding) {
            Meaning::Schema(schema) => Some(schema),
            Meaning::NotLookedUp | Meaning::NoSchema | Meaning::Unavailable => None,
        }
    }

    /// Finds the schema of a binding, and remembers the outcome as its meaning.
    pub fn look_up(&mut self, binding: usize) -> Result<Option<&'s Schema>> {
        let outcome = self.lookup.schema(self.namespaces.name(binding));
        let meaning = match outcome {
            Ok(Some(schema)) => Meaning::Schema(schema),
            Ok(None) => Meaning::NoSchema,
            Err(_) => Meaning::Unavailable,
        };
        self.set_meaning(binding, meaning);
        outcome
    }

    /// Tells the lookup the root's namespace. Returns what [`Lookup::note_root_namespace`] does.
    pub fn note_root_namespace(&mut self, binding: usize) -> Option<String> {
        self.lookup.note_root_namespace(self.namespaces.name(binding))
    }

    /// After an inline schema has been defined, the bindings that name one are looked up again.
    pub fn forget_inline_meanings(&mut self) {
        for binding in 0..self.namespaces.len() {
            let reference = schema_reference(self.namespaces.name(binding));
            if reference.is_some_and(|reference| reference.starts_with('#')) {
                self.set_meaning(binding, Meaning::NotLookedUp);
            }
        }
    }

    fn set_meaning(&mut self, binding: usize, meaning: Meaning<'s>) {
        self.has_changed = true;
        self.namespaces.set_meaning(binding, meaning);
    }
}
