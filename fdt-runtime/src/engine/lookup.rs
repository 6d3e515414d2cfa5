//! From the namespaces of one document to their schemas.

use std::cell::OnceCell;
use std::sync::Arc;

use fdt_xdr::declarations::{Declarations, SCHEME, schema_reference};
use fdt_xdr::library::Library;
use fdt_xdr::model::{Import, Schema};
use fdt_xdr::text::quoted;

use crate::binding::{Bundle, Plan};
use crate::{Code, Error, Limits, Options, Result};

/// Also bounds the recursion when an [`Arena`] is dropped.
const MAX_SCHEMAS: usize = 1024;

/// Keeps the schemas of one document alive, so that the engine can hold plain references.
#[derive(Default)]
pub(crate) struct Arena(OnceCell<Box<(Arc<Schema>, Arena)>>);

/// Which schema the root's namespace has.
enum RootRule<'s> {
    ByNamespace,
    /// This one, if the root has no namespace.
    IfMissing(&'s Schema),
    Always(&'s Schema),
    /// The caller's root schema cannot be used.
    Broken(Error),
}

pub(crate) struct Lookup<'s> {
    /// The schemas of the type being read, which nothing replaces.
    plan: Option<&'static Plan>,
    library: &'s Library,
    /// For what `library` lacks.
    fallback: Option<&'s Library>,
    root_rule: RootRule<'s>,
    bound_namespace: Option<String>,
    /// Whether to ignore all schemas.
    pub is_blind: bool,
    inline: Vec<&'s Schema>,
    kept: Vec<&'s Schema>,
    arena_end: &'s Arena,
}

impl<'s> Lookup<'s> {
    fn new(library: &'s Library, arena: &'s Arena) -> Self {
        Self {
            plan: None,
            library,
            fallback: None,
            root_rule: RootRule::ByNamespace,
            bound_namespace: None,
            is_blind: false,
            inline: Vec::new(),
            kept: Vec::new(),
            arena_end: arena,
        }
    }

    pub fn blind(arena: &'s Arena) -> Self {
        Self { is_blind: true, ..Self::new(crate::generated::BUNDLE.library(), arena) }
    }

    /// For a document of any schema.
    pub fn dynamic(options: &'s Options, arena: &'s Arena) -> Self {
        Self::any(&crate::generated::BUNDLE, options, arena)
    }

    /// For a document of any schema, by default one of this bundle.
    pub fn any(bundle: &'static Bundle, options: &'s Options, arena: &'s Arena) -> Self {
        let Some(schemas) = &options.schemas else { return Self::new(bundle.library(), arena) };
        let mut lookup = Self::new(schemas.library(), arena);
        if !std::ptr::eq(bundle, &crate::generated::BUNDLE) {
            // A set knows nothing of another crate's bindings, whose schemas therefore come first.
            (lookup.library, lookup.fallback) = (bundle.library(), Some(schemas.library()));
        }
        if let Some(root) = &schemas.root {
            lookup.root_rule = schemas
                .library()
                .compile(root)
                .and_then(|schema| lookup.keep(schema))
                .map_or_else(RootRule::Broken, RootRule::Always);
        }
        lookup
    }

    /// For a generated type. If `is_forced`, its schema applies whatever the root's namespace.
    #[inline(always)]
    pub fn typed(
        plan: &'static Plan,
        is_forced: bool,
        options: &'s Options,
        arena: &'s Arena,
    ) -> Self {
        let schemas = options.schemas.as_ref();
        let is_bound = schemas
            .and_then(|schemas| schemas.root.as_ref())
            .is_some_and(|root| root.key == plan.root().key);
        Self {
            plan: Some(plan),
            fallback: schemas.map(|schemas| schemas.library()),
            root_rule: if is_forced || is_bound {
                RootRule::Always(plan.root())
            } else {
                RootRule::IfMissing(plan.root())
            },
            ..Self::new(plan.library, arena)
        }
    }

    #[inline]
    pub fn plan(&self) -> Option<&'static Plan> {
        self.plan
    }

    /// Whether the root's schema does not depend on its namespace.
    pub fn forces_root(&self) -> bool {
        matches!(self.root_rule, RootRule::Always(_) | RootRule::Broken(_))
    }

    /// Notes the root's namespace. Returns the namespace that it should have had, if it has none.
    pub fn bind_root(&mut self, namespace: &str) -> Option<String> {
        let expected = match self.root_rule {
            RootRule::IfMissing(schema) if namespace.is_empty() => {
                Some(schema.declarations.namespace())
            }
            RootRule::Always(_) | RootRule::Broken(_) => None,
            _ => return None,
        };
        self.bound_namespace = Some(namespace.into());
        expected
    }

    /// The schema that a generated type gives to a namespace that does not name it.
    pub fn adopted(&self, namespace: &str) -> Option<&'s Schema> {
        Some(self.plan?.root()).filter(|_| self.bound_namespace.as_deref() == Some(namespace))
    }

    /// The schema of a namespace, if it is one that has a schema.
    pub fn schema(&mut self, namespace: &str) -> Result<Option<&'s Schema>> {
        if self.bound_namespace.as_deref() == Some(namespace) {
            match &self.root_rule {
                RootRule::IfMissing(schema) | RootRule::Always(schema) => return Ok(Some(schema)),
                RootRule::Broken(error) => return Err(error.clone()),
                RootRule::ByNamespace => {}
            }
        }
        if let Some(known) = self
            .plan
            .and_then(|plan| plan.schemas.iter().find(|known| known.namespace == namespace))
        {
            return Ok(Some(&known.schema));
        }
        let Some(reference) = schema_reference(namespace).filter(|_| !self.is_blind) else {
            return Ok(None);
        };
        if let Some(inline) = self.inline_schema(reference) {
            return Ok(Some(inline));
        }
        if self.fallback.is_none() && !reference.starts_with('#') {
            return self.keep(self.library.load(namespace)?).map(Some);
        }
        let declarations = self.find(namespace, None)?;
        Ok(Some(self.compile(&declarations, &self.library.places().limits)?.0))
    }

    /// Whether this document would use exactly the schemas that the plan's types come from.
    pub fn agrees_with(&self, plan: &Plan) -> bool {
        std::ptr::eq(self.library, plan.library)
            || plan.schemas.iter().all(|known| {
                self.find(&known.namespace, None).is_ok_and(|found| found.key == known.schema.key)
            })
    }

    /// Defines a schema for the rest of the document. Also returns whether it had to be compiled.
    pub fn define_inline(
        &mut self,
        declarations: Declarations,
        limits: &Limits,
    ) -> Result<(&'s Schema, bool)> {
        let (schema, is_new) = self.compile(&Arc::new(declarations), limits)?;
        self.inline.retain(|old| old.file_name() != schema.file_name());
        self.inline.push(schema);
        Ok((schema, is_new))
    }

    fn inline_schema(&self, reference: &str) -> Option<&'s Schema> {
        self.inline.iter().copied().find(|schema| schema.file_name() == reference)
    }

    fn find(&self, namespace: &str, referrer: Option<&Declarations>) -> Result<Arc<Declarations>> {
        if let Some(reference) =
            schema_reference(namespace).filter(|reference| reference.starts_with('#'))
        {
            if let Some(inline) = self.inline_schema(reference) {
                return Ok(inline.declarations.clone());
            }
            // The annexes let a sender leave out an inline schema that the receiver has as a file.
            let name = reference.trim_start_matches('#');
            return self.find(&[SCHEME, name].concat(), referrer).map_err(|_| {
                Error::new(
                    Code::SchemaNotFound,
                    format!("no inline schema named {} comes before this element", quoted(name)),
                )
            });
        }
        match (self.library.find(namespace, referrer), self.fallback) {
            (Err(_), Some(fallback)) => fallback.find(namespace, referrer),
            (found, _) => found,
        }
    }

    fn compile(
        &mut self,
        declarations: &Arc<Declarations>,
        limits: &Limits,
    ) -> Result<(&'s Schema, bool)> {
        let find = |namespace: &str, referrer: &Declarations| match schema_reference(namespace) {
            Some(reference) if reference == declarations.origin.file_name => {
                Ok(declarations.clone())
            }
            _ => self.find(namespace, Some(referrer)),
        };
        // An inline schema that it imports may have been redefined since.
        let is_current = |import: &Import| {
            find(&import.namespace, declarations)
                .is_ok_and(|now| now.key == import.declarations.key)
        };
        let is_same = |known: &&&Schema| {
            known.key == declarations.key && known.imports.iter().all(is_current)
        };
        if let Some(known) = self.kept.iter().find(is_same) {
            return Ok((known, false));
        }
        let schema = Schema::compile(declarations, &find, limits)?;
        Ok((self.keep(Arc::new(schema))?, true))
    }

    fn keep(&mut self, schema: Arc<Schema>) -> Result<&'s Schema> {
        let imports = |a: &Import, b: &Import| a.declarations.key == b.declarations.key;
        let is_same = |known: &&&Schema| {
            known.key == schema.key
                && known.imports.iter().zip(&schema.imports).all(|(a, b)| imports(a, b))
        };
        if let Some(known) = self.kept.iter().find(is_same) {
            return Ok(known);
        }
        if self.kept.len() >= MAX_SCHEMAS {
            return Err(Error::new(
                Code::LimitExceeded,
                format!("the document uses more than {MAX_SCHEMAS} schemas"),
            ));
        }
        let (schema, next) =
            &**self.arena_end.0.get_or_init(|| Box::new((schema, Arena::default())));
        self.arena_end = next;
        self.kept.push(schema);
        Ok(schema)
    }
}
