//! The schemas that generated code carries, compiled on first use.

use std::sync::{Arc, OnceLock};

use fdt_xdr::declarations::{Key, SCHEME, last_segment};
use fdt_xdr::library::{Library, Places, Source};
use fdt_xdr::model::{Element, Schema, import_prefixes};
use fdt_xdr::text::escaped;

use crate::engine::{Arena, Engine, Expectations, Lookup};
use crate::xml::Input;
use crate::{Code, Error, Options, Result};

/// The schemas of one run of the generator.
pub struct Bundle {
    pub(crate) schemas: &'static [&'static SchemaBinding],
    library: OnceLock<Arc<Library>>,
}

impl Bundle {
    pub const fn new(schemas: &'static [&'static SchemaBinding]) -> Self {
        Self { schemas, library: OnceLock::new() }
    }

    pub(crate) fn library(&self) -> &Arc<Library> {
        self.library.get_or_init(|| {
            let mut places = Places::default();
            places
                .bundled
                .extend(self.schemas.iter().map(|schema| Source::new(schema.path, schema.bytes)));
            if !std::ptr::eq(self, super::RUNTIME_BUNDLE) {
                places.bundled.extend_from_slice(&super::RUNTIME_BUNDLE.library().places().bundled);
            }
            Arc::new(Library::new(places))
        })
    }
}

pub struct SchemaBinding {
    pub(crate) module: &'static str,
    path: &'static str,
    bytes: &'static [u8],
    bundle: &'static Bundle,
    plan: OnceLock<Result<Plan>>,
    prefix: OnceLock<String>,
}

impl SchemaBinding {
    pub const fn new(
        bundle: &'static Bundle,
        module: &'static str,
        path: &'static str,
        bytes: &'static [u8],
    ) -> Self {
        Self { module, path, bytes, bundle, plan: OnceLock::new(), prefix: OnceLock::new() }
    }

    pub const fn element(&'static self, index: usize) -> ElementType {
        ElementType { schema: self, index }
    }

    #[inline]
    pub(crate) fn plan(&self) -> Result<&Plan> {
        match self.plan.get() {
            Some(Ok(plan)) => Ok(plan),
            _ => self.first_plan(),
        }
    }

    #[cold]
    fn first_plan(&self) -> Result<&Plan> {
        self.plan.get_or_init(|| Plan::new(self)).as_ref().map_err(Error::clone)
    }

    /// The prefix that the schema asks for, or else the one that the first to import it gives it.
    pub(crate) fn conventional_prefix(&self) -> Result<&str> {
        let plan = self.plan()?;
        let imported = || {
            let mut users =
                plan.library.places().bundled.iter().flat_map(|source| source.declarations());
            users.find_map(|user| {
                let mut imports = user.namespaces.iter();
                imports
                    .find(|(_, name)| plan.root().is_namespace_of(plan.root().key, name))
                    .cloned()
            })
        };
        Ok(self.prefix.get_or_init(|| {
            let own = plan.root().declarations.prefix.clone();
            own.or_else(|| Some(imported()?.0)).unwrap_or_default()
        }))
    }

    /// Rules out other schemas without compiling this one.
    pub(crate) fn may_be(&self, schema: &Schema) -> bool {
        last_segment(self.path).eq_ignore_ascii_case(schema.file_name())
    }
}

/// A schema and all that it uses, with the prefixes of a document that has its root in it.
pub(crate) struct Plan {
    pub library: &'static Library,
    pub schemas: Vec<Planned>,
    /// The root's `xmlns` attributes.
    pub declarations: Vec<Declaration>,
    expectations: OnceLock<Expectations<'static>>,
}

pub(crate) struct Declaration {
    /// As it is written.
    pub text: String,
    pub prefix: String,
    /// In `Plan::schemas`.
    pub schema: usize,
}

impl Declaration {
    fn new(prefix: &str, namespace: &str, schema: usize) -> Self {
        let colon = if prefix.is_empty() { "" } else { ":" };
        let text = format!("xmlns{colon}{prefix}=\"{}\"", escaped(namespace));
        Self { text, prefix: prefix.into(), schema }
    }
}

pub(crate) struct Planned {
    pub schema: Arc<Schema>,
    pub key: Key,
    pub namespace: String,
    /// With its colon. The root's schema has one only if attributes need it.
    pub prefix: String,
    /// For where a document uses that, or the default namespace, for something else.
    pub spare: String,
    /// For each element, what is written before the value of each attribute, with no prefix taken.
    pub openings: Vec<OnceLock<Vec<String>>>,
}

impl Plan {
    fn new(binding: &SchemaBinding) -> Result<Self> {
        let library = &**binding.bundle.library();
        let root = library.find(&[SCHEME, last_segment(binding.path)].concat(), None)?;
        let closure = library.closure(&root)?;
        let mut declarations = vec![Declaration::new("", &root.namespace(), 0)];
        let mut schemas: Vec<Planned> = Vec::new();
        for (schema, prefix) in closure.iter().zip(import_prefixes(&closure, &[])) {
            let (namespace, mut prefix) =
                (schema.declarations.namespace(), prefix.unwrap_or_default());
            if !prefix.is_empty() {
                declarations.push(Declaration::new(&prefix, &namespace, schemas.len()));
                prefix.push(':');
            }
            let (schema, spare) = (schema.clone(), format!("schema.{}:", schemas.len()));
            let openings = vec![OnceLock::new(); schema.elements.len()];
            schemas.push(Planned { key: schema.key, schema, namespace, prefix, spare, openings });
        }
        Ok(Self { library, schemas, declarations, expectations: OnceLock::new() })
    }

    /// For the prefixes of `declarations`, in their order.
    #[inline]
    pub fn expectations(&'static self) -> &'static Expectations<'static> {
        let prefixes =
            self.declarations.iter().map(|own| (&*own.prefix, &*self.schemas[own.schema].schema));
        self.expectations.get_or_init(|| Expectations::new(prefixes))
    }

    #[inline]
    pub fn root(&self) -> &Schema {
        &self.schemas[0].schema
    }
}

#[derive(Clone, Copy)]
pub struct ElementType {
    pub(crate) schema: &'static SchemaBinding,
    pub(crate) index: usize,
}

impl ElementType {
    #[inline]
    pub(crate) fn resolve(self) -> Result<(&'static Schema, &'static Element)> {
        let schema = self.schema.plan()?.root();
        Ok((schema, schema.elements.get(self.index).ok_or_else(out_of_step)?))
    }
}

#[cold]
pub(crate) fn out_of_step() -> Error {
    Error::new(
        Code::InvalidSchema,
        "the generated code does not fit the schema stored with it; generate it again",
    )
}

/// Which schemas apply to a document.
#[derive(Clone, Copy)]
pub enum Schemas {
    /// Those of a generated type.
    Of(ElementType),
    /// The same, whatever the namespace of the root.
    Forced(ElementType),
    /// Those of the options, or else of this bundle.
    Any(&'static Bundle),
    /// None, not even inline ones: the XML only has to be well-formed.
    None,
}

impl Schemas {
    pub(crate) fn bundle(self) -> &'static Bundle {
        match self {
            Self::Of(root) | Self::Forced(root) => root.schema.bundle,
            Self::Any(bundle) => bundle,
            Self::None => super::RUNTIME_BUNDLE,
        }
    }

    #[inline(always)]
    pub(crate) fn lookup<'s>(self, options: &'s Options, arena: &'s Arena) -> Result<Lookup<'s>> {
        Ok(match self {
            Self::Of(root) => Lookup::typed(root.schema.plan()?, false, options, arena),
            Self::Forced(root) => Lookup::typed(root.schema.plan()?, true, options, arena),
            Self::Any(bundle) => Lookup::any(bundle, options, arena),
            Self::None => Lookup::blind(arena),
        })
    }

    /// Validates XML that was just written. Nobody has seen that text, so errors have only paths.
    pub(crate) fn check_written(self, xml: &str, options: &Options) -> Result<()> {
        let arena = Arena::default();
        let options = &options.clone().keep_comments(false);
        let mut engine = Engine::new(Input::from_text(xml), self.lookup(options, &arena)?, options);
        engine.limit_to_memory();
        engine.is_writing = true;
        Error::check(engine.finish()).map(drop).map_err(|error| error.edit(|d| d.position = None))
    }
}
