//! Which schemas apply to a document.

use super::bundle::{Bundle, ElementType, RUNTIME_BUNDLE};
use crate::engine::{Arena, Engine, Libraries, Lookup, Purpose};
use crate::xml::Input;
use crate::{Error, Options, Result, SchemaSet};

#[derive(Clone, Copy)]
pub enum Schemas {
    /// The schemas of a generated type.
    Of(ElementType),
    /// The schemas of a generated type, whatever the namespace of the root is.
    Forced(ElementType),
    /// The schemas of the options, or else those of this bundle.
    Any(&'static Bundle),
    /// None, not even inline ones: the XML only has to be well-formed.
    None,
}

impl Schemas {
    pub(crate) fn bundle(self) -> &'static Bundle {
        match self {
            Self::Of(root) | Self::Forced(root) => root.schema.bundle,
            Self::Any(bundle) => bundle,
            Self::None => RUNTIME_BUNDLE,
        }
    }

    #[inline(always)] // A lookup is large, and this makes it in its place in the engine.
    pub(crate) fn lookup<'s>(self, options: &'s Options, arena: &'s Arena) -> Result<Lookup<'s>> {
        let given = options.schemas.as_ref();
        Ok(match self {
            Self::Of(root) => Lookup::planned(root.schema.plan()?, given, arena),
            Self::Forced(root) => {
                let plan = root.schema.plan()?;
                Lookup::planned(plan, given, arena).with_root_schema(plan.root())
            }
            Self::Any(bundle) => Lookup::by_namespace(libraries(bundle, given), given, arena),
            Self::None => Lookup::without_schemas(libraries(RUNTIME_BUNDLE, None), arena),
        })
    }

    /// Validates XML that was just written. Nobody has seen that text, so errors have only paths.
    pub(super) fn check_written(self, xml: &str, options: &Options) -> Result<()> {
        let arena = Arena::default();
        let options = &options.clone().keep_comments(false);
        let lookup = self.lookup(options, &arena)?;
        let mut engine = Engine::new(Input::from_text(xml), lookup, options, Purpose::CheckWritten);
        engine.abort_if_too_large();
        match Error::check(engine.finish()) {
            Ok(_warnings) => Ok(()),
            Err(error) => Err(error.edit(|diagnostic| diagnostic.position = None)),
        }
    }
}

fn libraries<'s>(bundle: &'static Bundle, given: Option<&'s SchemaSet>) -> Libraries<'s> {
    match given {
        None => Libraries { first: bundle.library(), fallback: None },
        // Every set has the runtime's schemas in it.
        Some(given) if bundle.is_of_runtime() => {
            Libraries { first: given.library(), fallback: None }
        }
        // A set may know nothing of another crate's bindings, whose schemas therefore come first.
        Some(given) => Libraries { first: bundle.library(), fallback: Some(given.library()) },
    }
}
