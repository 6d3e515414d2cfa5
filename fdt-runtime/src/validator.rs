//! Validation without building values.

use std::io::Read;

use crate::binding::{RUNTIME_BUNDLE, Reader, Root, Schemas};
use crate::engine::{Arena, Engine, Purpose};
use crate::xml::Input;
use crate::{AnyElement, Diagnostic, Error, Options, Result};

/// Checks documents against the schemas that they name, without building values.
///
/// ```
/// let xml = r#"<CommunicationData xmlns="x-schema:FDTDataTypesSchema.xml" byteArray="zz"/>"#;
/// let report = fdt_runtime::Validator::default().validate_xml(xml);
/// assert!(!report.is_valid());
/// assert_eq!(report.diagnostics[0].path, "/CommunicationData/@byteArray");
/// ```
#[derive(Debug, Clone, Default)]
pub struct Validator {
    options: Options,
    #[cfg(feature = "rules")]
    has_rules: bool,
}

impl Validator {
    /// A validator with these options.
    pub fn new(options: Options) -> Self {
        Self {
            options: options.keep_comments(false),
            #[cfg(feature = "rules")]
            has_rules: false,
        }
    }

    /// Also warns where a document breaks a rule of its annex that the schema cannot state, such as
    /// a HART scan with another protocol's bus category. Each warning names its clause.
    #[cfg(feature = "rules")]
    #[must_use]
    pub fn with_rules(self, has_rules: bool) -> Self {
        Self { has_rules, ..self }
    }

    /// Validates text. An encoding that it declares is ignored.
    pub fn validate_xml(&self, xml: &str) -> Report {
        self.validate(Input::from_text(xml))
    }

    /// Validates bytes in any supported encoding.
    pub fn validate_bytes(&self, bytes: &[u8]) -> Report {
        self.validate(Input::from_bytes(bytes))
    }

    /// Validates a stream, holding only a small part of it at a time. It needs no buffering.
    pub fn validate_reader(&self, reader: impl Read) -> Report {
        self.validate(Input::from_reader(Box::new(reader)))
    }

    /// Checks only that the text is well-formed XML, and looks at no schema.
    #[doc(hidden)]
    pub fn check_well_formed(&self, xml: &str) -> Result<()> {
        let arena = Arena::default();
        let mut engine = self.engine(Input::from_text(xml), Schemas::None, &arena)?;
        Error::check(engine.finish())?;
        Ok(())
    }

    /// Reads well-formed XML into a tree, and looks at no schema.
    #[doc(hidden)]
    pub fn read_well_formed(&self, xml: &str) -> Result<AnyElement> {
        let input = Input::from_text(xml);
        Ok(Reader::read_with(input, Schemas::None, &self.options, &AnyElement::read_root)?.value)
    }

    fn validate(&self, input: Input<'_>) -> Report {
        let arena = Arena::default();
        let mut engine = match self.engine(input, Schemas::Any(RUNTIME_BUNDLE), &arena) {
            Ok(engine) => engine,
            Err(error) => return Report { diagnostics: error.diagnostics().to_vec() },
        };
        #[cfg(feature = "rules")]
        if self.has_rules {
            crate::rules::apply(&mut engine);
        }
        Report { diagnostics: engine.finish() }
    }

    #[inline]
    fn engine<'s>(
        &'s self,
        input: Input<'s>,
        schemas: Schemas,
        arena: &'s Arena,
    ) -> Result<Engine<'s>> {
        let lookup = schemas.lookup(&self.options, arena)?;
        Ok(Engine::new(input, lookup, &self.options, Purpose::Validate))
    }
}

/// What validation found.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Report {
    /// The errors and warnings, in the order in which they were found.
    pub diagnostics: Vec<Diagnostic>,
}

#[cfg(feature = "serde")]
fdt_xdr::serialize_struct!(Report, |report| { valid: report.is_valid(), diagnostics: report.diagnostics });

impl Report {
    /// Whether there is no error. There may be warnings.
    pub fn is_valid(&self) -> bool {
        !self.diagnostics.iter().any(Diagnostic::is_error)
    }
}
