//! From a prefix to its binding, and from that to its schema.

use fdt_xdr::declarations::{is_xdr_namespace, schema_reference};
use fdt_xdr::model::Schema;
use fdt_xdr::text::quoted;

use super::Engine;
use crate::Code;
use crate::xml::tag::QName;
use crate::xml::{self, Span, Stop};

/// Namespace names are repeated in what is written, so a long one could multiply a document.
const MAX_NAMESPACE_LENGTH: usize = 4096;

/// What a namespace declaration stands for.
#[derive(Clone, Copy, Default)]
pub(super) enum Meaning<'s> {
    #[default]
    NotLookedUp,
    Schema(&'s Schema),
    NoSchema,
    /// It names a schema that could not be loaded, which has been reported.
    Unavailable,
}

impl<'s> Engine<'s> {
    #[inline(never)]
    pub(super) fn declare_namespaces(&mut self) -> Result<(), Stop> {
        self.prediction.is_stale = true;
        let (text, scope) = (&*self.input.text, self.namespaces.len());
        for declaration in &self.tag.declarations {
            let (name, namespace) = (declaration.name, self.tag.value(declaration, text));
            let refuse = |message| Err(Stop::refused(Code::LimitExceeded, name.start, message));
            if namespace.len() > MAX_NAMESPACE_LENGTH {
                return refuse(format!(
                    "the namespace name is longer than {MAX_NAMESPACE_LENGTH} bytes"
                ));
            }
            if self.namespaces.len() - xml::BUILT_IN >= self.limits.attributes {
                return refuse(format!(
                    "more than {} namespace declarations are in scope (limit `attributes`)",
                    self.limits.attributes
                ));
            }
            let prefix = if name.has_prefix() { name.local() } else { Span::default() };
            let namespace = match declaration.written() {
                Some(value) => self.input.keep(value),
                None => namespace.to_owned().into(),
            };
            self.namespaces
                .declare(self.input.keep(prefix), namespace, scope)
                .map_err(|message| Stop::malformed(name.start, message))?;
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn binding_of(&self, name: QName) -> Result<usize, Stop> {
        self.namespaces
            .find(name.prefix().bytes(&self.input.text))
            .ok_or_else(|| self.unbound_prefix(name))
    }

    #[cold]
    fn unbound_prefix(&self, name: QName) -> Stop {
        let prefix = name.prefix().of(&self.input.text);
        let schemas = self.frames.iter().filter_map(|frame| frame.declaration);
        let import =
            schemas.flat_map(|(schema, _)| &schema.imports).find(|import| import.prefix == prefix);
        let hint = import
            .map(|import| format!("; add xmlns:{prefix}=\"{}\" to the root", import.namespace));
        Stop::malformed(
            name.start,
            format!("the prefix {} is not declared{}", quoted(prefix), hint.unwrap_or_default()),
        )
    }

    /// The schema of a binding, which is looked up when it is first used.
    #[inline(always)]
    pub(super) fn schema_of(&mut self, binding: usize) -> Option<&'s Schema> {
        match *self.namespaces.meaning(binding) {
            Meaning::Schema(schema) => Some(schema),
            Meaning::NotLookedUp => self.look_up(binding),
            Meaning::NoSchema | Meaning::Unavailable => None,
        }
    }

    #[inline(never)]
    fn look_up(&mut self, binding: usize) -> Option<&'s Schema> {
        let found = self.lookup.schema(self.namespaces.name(binding));
        let meaning = match &found {
            Ok(Some(schema)) => Meaning::Schema(schema),
            Ok(None) => Meaning::NoSchema,
            Err(_) => Meaning::Unavailable,
        };
        self.set_meaning(binding, meaning);
        found.unwrap_or_else(|error| {
            self.report_unavailable(&error, binding);
            None
        })
    }

    pub(super) fn set_meaning(&mut self, binding: usize, meaning: Meaning<'s>) {
        self.namespaces.set_meaning(binding, meaning);
        self.prediction.is_stale = true;
    }

    pub(super) fn is_schema_tag(&self) -> bool {
        self.tag.name.local().bytes(&self.input.text) == b"Schema"
            && is_xdr_namespace(self.namespaces.name(self.binding))
    }

    pub(super) fn is_inline_namespace(&self, binding: usize) -> bool {
        schema_reference(self.namespaces.name(binding))
            .is_some_and(|reference| reference.starts_with('#'))
    }
}
