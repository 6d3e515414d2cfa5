//! Problems as they are reported: their codes, their places, and the error that carries them.

use std::fmt;
use std::path::Path;

use crate::Position;
use crate::files::shown;
use crate::text::printable;

/// Whether a problem makes its input invalid.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Severity {
    /// The input is invalid.
    Error,
    /// The input is accepted, but deserves a look.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

macro_rules! codes {
    ($($(#[$doc:meta])* $variant:ident = $text:literal,)*) => {
        /// The kind of a problem. Codes are stable; messages are for people and may change.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Code {
            $($(#[$doc])* #[doc = concat!("Printed as `", $text, "`.")] $variant,)*
        }

        impl Code {
            /// The code as it is printed.
            pub const fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $text,)*
                }
            }
        }
    };
}

codes! {
    /// A file or stream could not be read or written.
    Io = "io",
    /// The bytes are not text in the encoding that they claim.
    Encoding = "encoding",
    /// The text is not well-formed XML.
    MalformedXml = "malformed-xml",
    /// The document ends in NUL characters.
    TrailingNul = "trailing-nul",
    /// The input is past one of the [`Limits`](crate::Limits).
    LimitExceeded = "limit-exceeded",
    /// More problems were found than are kept.
    TooManyDiagnostics = "too-many-diagnostics",
    /// No schema covers an element, or an import cannot be found.
    SchemaNotFound = "schema-not-found",
    /// Two different files claim to be the same schema.
    SchemaConflict = "schema-conflict",
    /// A schema breaks the rules of XDR.
    InvalidSchema = "invalid-schema",
    /// The document is of another kind than was asked for.
    WrongRoot = "wrong-root",
    /// The root element has no namespace.
    MissingNamespace = "missing-namespace",
    /// An element that the schema does not allow in this parent.
    UndeclaredElement = "undeclared-element",
    /// A permitted element in the wrong place, or once too often.
    UnexpectedElement = "unexpected-element",
    /// A required element is absent.
    MissingElement = "missing-element",
    /// Text where the schema allows none.
    UnexpectedText = "unexpected-text",
    /// An attribute that the schema does not allow on this element.
    UndeclaredAttribute = "undeclared-attribute",
    /// An attribute with a prefix that it must not have, or without the one that it needs.
    AttributePrefix = "attribute-prefix",
    /// A required attribute is absent.
    MissingAttribute = "missing-attribute",
    /// A value that is not of its type.
    InvalidValue = "invalid-value",
    /// A value that its enumeration does not list.
    UnlistedValue = "unlisted-value",
    /// A value that is too long or too short.
    ValueLength = "value-length",
    /// A value other than the one that the schema fixes.
    FixedValue = "fixed-value",
    /// An `id` that the document has used before.
    DuplicateId = "duplicate-id",
    /// An `idref` that names no `id`.
    UnresolvedIdref = "unresolved-idref",
    /// JSON that does not have the documented shape.
    InvalidJson = "invalid-json",
    /// An identification pattern that is malformed or cannot be translated.
    InvalidPattern = "invalid-pattern",
    /// A scan or catalogue of a protocol whose neutral form is not known.
    NoMapping = "no-mapping",
    /// A schema uses a namespace that is almost, but not, the datatypes namespace.
    DatatypesNamespace = "datatypes-namespace",
    /// A schema declares something twice where once was meant.
    RepeatedDeclaration = "repeated-declaration",
    /// A required attribute with a default, which XDR reads as a fixed value.
    AccidentalFixedValue = "accidental-fixed-value",
    /// Occurrence limits that have no effect.
    IgnoredOccurrence = "ignored-occurrence",
    /// A declaration that nothing uses.
    UnusedDeclaration = "unused-declaration",
    /// A schema whose name differs from its file's.
    NameMismatch = "name-mismatch",
    /// Schemas that import each other.
    CyclicImport = "cyclic-import",
    /// A setting of the generator that cannot be applied.
    InvalidConfig = "invalid-config",
    /// A part of a schema that XSD or a conformance suite cannot express.
    Inexpressible = "inexpressible",
    /// A schema names something that an import lacks, and one of the two is a reconstruction.
    UnknownDeclaration = "unknown-declaration",
    /// Comments or processing instructions that the result cannot hold.
    DroppedComment = "dropped-comment",
    /// Generated types that nest more deeply than the compiler follows by default.
    RecursionLimit = "recursion-limit",
    /// A schema that loads here, but that Microsoft's validator refuses or reads otherwise.
    NotPortable = "not-portable",
    /// XML names or values whose Rust names are easily taken for each other.
    ConfusableName = "confusable-name",
    /// One thing is given twice, with two values.
    ConflictingValues = "conflicting-values",
    /// An archive, a compound file or a capture is cut short, damaged or encrypted.
    InvalidContainer = "invalid-container",
    /// A scan that did not reach every device.
    IncompleteScan = "incomplete-scan",
    /// A scan or a catalogue with the bus category of another protocol.
    BusCategory = "bus-category",
    /// A device address that is not where its annex puts it.
    AddressPlace = "address-place",
    /// A value that its type allows, and its protocol does not.
    ProtocolValue = "protocol-value",
    /// A child that is missing or repeated, in an element whose mixed content lets that through.
    ChildCount = "child-count",
    /// A prefix other than the one that FDT software looks up.
    UnconventionalPrefix = "unconventional-prefix",
    /// A communication reference whose connection has ended, or was never opened.
    ClosedReference = "closed-reference",
    /// A response to no request.
    UnexpectedResponse = "unexpected-response",
    /// A response of another kind, command, address or length than its request asked for.
    MismatchedResponse = "mismatched-response",
    /// A request that got no answer.
    UnansweredRequest = "unanswered-request",
    /// The messages of a sequence, out of their order.
    SequenceOrder = "sequence-order",
    /// A burst message on a connection without a subscription.
    UnsubscribedBurst = "unsubscribed-burst",
    /// A write that succeeded on a read-only connection.
    ReadOnlyWrite = "read-only-write",
    /// A new connection that gets the communication reference of one that is still open.
    DuplicateReference = "duplicate-reference",
    /// A request with the `invokeId` of another that is still waiting.
    DuplicateInvokeId = "duplicate-invoke-id",
    /// A sequence that runs longer than its `sequenceTime`, or does not keep its `delayTime`.
    SequenceTiming = "sequence-timing",
    /// A successful reply with less data than its command must give.
    ShortReply = "short-reply",
    /// Messages without a `communicationReference`, whose connections cannot be told apart.
    UntrackedConnections = "untracked-connections",
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}

/// One problem: where it is, what was found and what was expected.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// Whether it makes the input invalid.
    pub severity: Severity,
    /// Its kind.
    pub code: Code,
    /// One line for people, free of control characters.
    pub message: String,
    /// The file, where the library opened it.
    pub file: Option<String>,
    /// The place in the text. Values built in code have none.
    pub position: Option<Position>,
    /// The element or attribute, such as `/FDT/Status/@deviceStatus`; empty outside any.
    pub path: String,
}

impl Diagnostic {
    /// A diagnostic without a place.
    pub fn new(severity: Severity, code: Code, message: impl AsRef<str>) -> Self {
        let message = printable(message.as_ref()).into_owned();
        Self { severity, code, message, file: None, position: None, path: String::new() }
    }

    /// Whether the severity is [`Severity::Error`].
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file.as_deref().map(printable), self.position) {
            (Some(file), Some(Position { line, column })) => write!(f, "{file}:{line}:{column}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(Position { line, column })) => write!(f, "{line}:{column}: ")?,
            (None, None) => {}
        }
        write!(f, "{}[{}]: {}", self.severity, self.code, self.message)?;
        if !self.path.is_empty() {
            write!(f, " (at {})", printable(&self.path))?;
        }
        Ok(())
    }
}

/// Why an operation failed: at least one error, with whatever else was found on the way.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Failure>);

#[derive(Clone, PartialEq, Eq)]
struct Failure {
    diagnostics: Vec<Diagnostic>,
    /// An index into `diagnostics`.
    first_error: usize,
}

impl Error {
    /// An error without a place.
    #[cold]
    pub fn new(code: Code, message: impl AsRef<str>) -> Self {
        Diagnostic::new(Severity::Error, code, message).into()
    }

    /// Fails if one of the diagnostics is an error, and hands them back otherwise.
    #[doc(hidden)]
    pub fn check(diagnostics: Vec<Diagnostic>) -> Result<Vec<Diagnostic>, Self> {
        match diagnostics.iter().position(Diagnostic::is_error) {
            Some(first_error) => Err(Self(Box::new(Failure { diagnostics, first_error }))),
            None => Ok(diagnostics),
        }
    }

    #[doc(hidden)]
    pub fn io(path: &Path, cause: &std::io::Error) -> Self {
        Self::new(Code::Io, cause.to_string()).in_file(&shown(path))
    }

    /// Names the file in each diagnostic that names none.
    #[must_use]
    pub fn in_file(self, file: &str) -> Self {
        self.edit(|diagnostic| {
            if diagnostic.file.is_none() {
                diagnostic.file = Some(file.to_owned());
            }
        })
    }

    /// Changes the place or message of each diagnostic.
    #[doc(hidden)]
    #[must_use]
    pub fn edit(mut self, mut change: impl FnMut(&mut Diagnostic)) -> Self {
        for diagnostic in &mut self.0.diagnostics {
            change(diagnostic);
        }
        self
    }

    /// The first error.
    pub fn first(&self) -> &Diagnostic {
        &self.0.diagnostics[self.0.first_error]
    }

    /// The code of the first error.
    pub fn code(&self) -> Code {
        self.first().code
    }

    /// All errors and warnings, in the order in which they were found.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0.diagnostics
    }
}

impl From<Diagnostic> for Error {
    fn from(mut diagnostic: Diagnostic) -> Self {
        diagnostic.severity = Severity::Error;
        Self(Box::new(Failure { diagnostics: vec![diagnostic], first_error: 0 }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.first())?;
        let errors = self.diagnostics().iter().filter(|diagnostic| diagnostic.is_error()).count();
        if errors > 1 {
            write!(f, " (and {} more)", errors - 1)?;
        }
        Ok(())
    }
}

// `unwrap` and a `main` that returns `Result` print this, so it is written for people too.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let lines: Vec<_> = self.diagnostics().iter().map(Diagnostic::to_string).collect();
        f.write_str(&lines.join("\n"))
    }
}

impl std::error::Error for Error {}
