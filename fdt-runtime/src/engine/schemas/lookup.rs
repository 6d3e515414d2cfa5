//! From the namespaces of one document to their schemas.

use std::sync::Arc;

use fdt_xdr::declarations::{Declarations, SCHEME, schema_reference};
use fdt_xdr::library::Library;
use fdt_xdr::model::{Import, Schema};
use fdt_xdr::text::quoted;

use super::arena::{Arena, KeptSchemas};
use super::plan::Plan;
use super::set::SchemaSet;
use crate::{Code, Error, Limits, Result};

/// Where the schemas are looked for that a document names.
#[derive(Clone, Copy)]
pub(crate) struct Libraries<'s> {
    pub first: &'s Library,
    /// For what the first lacks.
    pub fallback: Option<&'s Library>,
}

/// Which schema the root's namespace has.
enum RootRule<'s> {
    /// The one that it names, as for any other namespace.
    ByNamespace,
    /// This one if the root has no namespace.
    IfMissing(&'s Schema),
    /// This one, whatever the namespace is.
    Always(&'s Schema),
    /// The caller gave a schema for the root, and it cannot be used.
    Broken(Error),
}

/// An inline schema that has been defined.
pub(crate) struct Defined<'s> {
    pub schema: &'s Schema,
    /// Whether it had to be compiled. A document may define the same schema many times.
    pub is_new: bool,
}

pub(crate) struct Lookup<'s> {
    /// The schemas of the generated type being read, which nothing replaces.
    plan: Option<&'static Plan>,
    libraries: Libraries<'s>,
    root_rule: RootRule<'s>,
    /// The root's namespace, once it is known that `root_rule` applies to it.
    overridden_namespace: Option<String>,
    ignores_schemas: bool,
    /// For each name of an inline schema, its latest definition.
    inline_schemas: Vec<&'s Schema>,
    kept: KeptSchemas<'s>,
}

impl<'s> Lookup<'s> {
    #[inline]
    fn new(libraries: Libraries<'s>, arena: &'s Arena) -> Self {
        Self {
            plan: None,
            libraries,
            root_rule: RootRule::ByNamespace,
            overridden_namespace: None,
            ignores_schemas: false,
            inline_schemas: Vec::new(),
            kept: KeptSchemas::new(arena),
        }
    }

    /// For XML that only has to be well-formed.
    pub fn without_schemas(libraries: Libraries<'s>, arena: &'s Arena) -> Self {
        Self { ignores_schemas: true, ..Self::new(libraries, arena) }
    }

    /// For a document of any schema. `given` are the caller's schemas, which may have one for the root.
    pub fn by_namespace(
        libraries: Libraries<'s>,
        given: Option<&'s SchemaSet>,
        arena: &'s Arena,
    ) -> Self {
        let mut lookup = Self::new(libraries, arena);
        if let Some(given) = given
            && let Some(root) = given.root()
        {
            let compiled = given.library().compile(root);
            lookup.root_rule = match compiled.and_then(|schema| lookup.kept.keep(schema)) {
                Ok(schema) => RootRule::Always(schema),
                Err(error) => RootRule::Broken(error),
            };
        }
        lookup
    }

    /// For a generated type. The caller's schemas serve only for what its plan lacks.
    #[inline]
    pub fn planned(plan: &'static Plan, given: Option<&'s SchemaSet>, arena: &'s Arena) -> Self {
        let libraries = Libraries { first: plan.library, fallback: given.map(SchemaSet::library) };
        let given_root = given.and_then(SchemaSet::root);
        let root_rule = if given_root.is_some_and(|root| root.key == plan.root().key) {
            RootRule::Always(plan.root())
        } else {
            RootRule::IfMissing(plan.root())
        };
        Self { plan: Some(plan), root_rule, ..Self::new(libraries, arena) }
    }

    /// Gives the root this schema, whatever its namespace is.
    pub fn with_root_schema(self, schema: &'s Schema) -> Self {
        Self { root_rule: RootRule::Always(schema), ..self }
    }

    #[inline]
    pub fn plan(&self) -> Option<&'static Plan> {
        self.plan
    }

    pub fn ignores_schemas(&self) -> bool {
        self.ignores_schemas
    }

    /// Whether the root's schema does not depend on its namespace.
    #[inline]
    pub fn forces_root(&self) -> bool {
        matches!(self.root_rule, RootRule::Always(_) | RootRule::Broken(_))
    }

    /// Notes the root's namespace. If it has none and needs one, returns the one that it should have.
    pub fn note_root_namespace(&mut self, namespace: &str) -> Option<String> {
        match self.root_rule {
            RootRule::IfMissing(schema) if namespace.is_empty() => {
                self.overridden_namespace = Some(String::new());
                Some(schema.declarations.namespace())
            }
            RootRule::Always(_) | RootRule::Broken(_) => {
                self.overridden_namespace = Some(namespace.into());
                None
            }
            RootRule::IfMissing(_) | RootRule::ByNamespace => None,
        }
    }

    fn is_overridden(&self, namespace: &str) -> bool {
        self.overridden_namespace.as_deref() == Some(namespace)
    }

    /// The schema that a generated type gives to a namespace that does not name it.
    pub fn overriding_planned_schema(&self, namespace: &str) -> Option<&'s Schema> {
        if self.is_overridden(namespace) { self.plan.map(Plan::root) } else { None }
    }

    /// The schema of a namespace, or `None` for a namespace that names no schema.
    pub fn schema(&mut self, namespace: &str) -> Result<Option<&'s Schema>> {
        if self.is_overridden(namespace) {
            match &self.root_rule {
                RootRule::IfMissing(schema) | RootRule::Always(schema) => return Ok(Some(schema)),
                RootRule::Broken(error) => return Err(error.clone()),
                RootRule::ByNamespace => {}
            }
        }
        if let Some(plan) = self.plan
            && let Some(planned) =
                plan.schemas.iter().find(|planned| planned.namespace == namespace)
        {
            return Ok(Some(&planned.schema));
        }
        match schema_reference(namespace) {
            Some(reference) if !self.ignores_schemas => self.load(namespace, reference).map(Some),
            _ => Ok(None),
        }
    }

    /// `reference` is the part of the namespace after `x-schema:`.
    fn load(&mut self, namespace: &str, reference: &str) -> Result<&'s Schema> {
        if let Some(schema) = self.inline_schema(reference) {
            return Ok(schema);
        }
        let library = self.libraries.first;
        // What a library compiles by itself is shared by all documents.
        if self.libraries.fallback.is_none() && !reference.starts_with('#') {
            return self.kept.keep(library.load(namespace)?);
        }
        let declarations = self.find(namespace, None)?;
        Ok(self.compile(&declarations, &library.places().limits)?.schema)
    }

    /// Whether this document would use exactly the schemas that the plan's types come from.
    pub fn agrees_with(&self, plan: &Plan) -> bool {
        if std::ptr::eq(self.libraries.first, plan.library) {
            return true;
        }
        plan.schemas.iter().all(|planned| {
            let found = self.find(&planned.namespace, None);
            found.is_ok_and(|declarations| declarations.key == planned.key)
        })
    }

    /// Defines a schema for the rest of the document.
    pub fn define_inline(
        &mut self,
        declarations: Declarations,
        limits: &Limits,
    ) -> Result<Defined<'s>> {
        let defined = self.compile(&Arc::new(declarations), limits)?;
        self.inline_schemas.retain(|earlier| earlier.file_name() != defined.schema.file_name());
        self.inline_schemas.push(defined.schema);
        Ok(defined)
    }

    /// `reference` is `#` and its name.
    fn inline_schema(&self, reference: &str) -> Option<&'s Schema> {
        self.inline_schemas.iter().copied().find(|schema| schema.file_name() == reference)
    }

    /// The declarations that a namespace names. `referrer` is the schema that imports it, if one does.
    fn find(&self, namespace: &str, referrer: Option<&Declarations>) -> Result<Arc<Declarations>> {
        if let Some(reference) = schema_reference(namespace)
            && reference.starts_with('#')
        {
            return self.find_inline(reference, referrer);
        }
        let found = self.libraries.first.find(namespace, referrer);
        match self.libraries.fallback {
            Some(fallback) if found.is_err() => fallback.find(namespace, referrer),
            _ => found,
        }
    }

    fn find_inline(
        &self,
        reference: &str,
        referrer: Option<&Declarations>,
    ) -> Result<Arc<Declarations>> {
        if let Some(schema) = self.inline_schema(reference) {
            return Ok(schema.declarations.clone());
        }
        // The annexes let a sender leave out an inline schema that the receiver has as a file.
        let name = reference.trim_start_matches('#');
        self.find(&[SCHEME, name].concat(), referrer).map_err(|_| {
            let message =
                format!("no inline schema named {} comes before this element", quoted(name));
            Error::new(Code::SchemaNotFound, message)
        })
    }

    /// Compiles a schema for this document alone, whose inline schemas it may import.
    fn compile(
        &mut self,
        declarations: &Arc<Declarations>,
        limits: &Limits,
    ) -> Result<Defined<'s>> {
        let find_import = |namespace: &str, referrer: &Declarations| {
            if schema_reference(namespace) == Some(&declarations.origin.file_name) {
                return Ok(declarations.clone());
            }
            self.find(namespace, Some(referrer))
        };
        // An inline schema that it imports may have been defined again since it was last compiled.
        let is_current = |import: &Import| {
            let found = find_import(&import.namespace, declarations);
            found.is_ok_and(|current| current.key == import.declarations.key)
        };
        let is_same =
            |known: &Schema| known.key == declarations.key && known.imports.iter().all(is_current);
        if let Some(schema) = self.kept.find(is_same) {
            return Ok(Defined { schema, is_new: false });
        }

        let schema = Schema::compile(declarations, &find_import, limits)?;
        Ok(Defined { schema: self.kept.keep(Arc::new(schema))?, is_new: true })
    }
}
