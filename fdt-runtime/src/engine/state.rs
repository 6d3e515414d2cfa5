//! The engine's state, and what its consumers can ask of it between two events.

use fdt_xdr::datatype::number::parse_unsigned;
use fdt_xdr::model::Attribute;
use fdt_xdr::text::trim;

#[cfg(feature = "serde")]
use super::feed::Feed;
use super::options::Options;
use super::parts::coverage::Coverage;
use super::parts::findings::Findings;
use super::parts::ids::Ids;
use super::parts::inline::InlineSchemas;
use super::parts::open_elements::OpenElements;
use super::parts::progress::Progress;
use super::parts::remarks::Remarks;
use super::parts::scope::Scope;
use super::parts::start_tag::StartTag;
use super::parts::texts::Texts;
use super::prediction::{MISSES_BEFORE_ADAPTING, Prediction};
use super::schemas::declaration::DeclaredElement;
use super::schemas::lookup::Lookup;
use crate::Limits;
use crate::xml::{Input, MAX_DEPTH_IN_MEMORY};

/// Why a document is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// For its diagnostics alone. Nothing of it is kept, so it may have any size.
    Validate,
    /// To build values in memory.
    Read,
    /// We have written it, and are about to hand it out.
    CheckWritten,
}

/// What stays the same throughout a document.
pub(super) struct Settings {
    pub purpose: Purpose,
    pub is_lenient: bool,
    pub denies_warnings: bool,
    /// The root is an element out of a larger document, which may hold the ids that it refers to.
    pub is_fragment: bool,
    pub limits: Limits,
}

/// The value of an attribute that a child may give a second time. That child has not come yet.
pub(super) struct AwaitedTwin<'s> {
    /// How many elements are open, with the one that has the attribute.
    pub depth: usize,
    pub attribute: &'s Attribute,
    pub value: String,
}

pub(crate) struct Engine<'s> {
    pub(super) settings: Settings,

    // Where the tokens come from.
    pub(super) input: Input<'s>,
    #[cfg(feature = "serde")]
    pub(super) feed: Option<Box<dyn Feed<'s> + 's>>,
    pub(super) prediction: Prediction<'s>,

    // The place in the document.
    pub(super) progress: Progress,
    pub(super) open: OpenElements<'s>,
    pub(super) scope: Scope<'s>,
    pub(super) tag: StartTag,
    pub(super) texts: Texts,

    // What is collected on the way.
    pub(super) inline: InlineSchemas,
    pub(super) ids: Ids,
    pub(super) twin: Option<Box<AwaitedTwin<'s>>>,
    pub(super) remarks: Remarks,
    pub(super) coverage: Coverage,
    pub(super) findings: Findings,
}

impl<'s> Engine<'s> {
    #[inline(always)] // The engine is large, and this makes it in the place where it stays.
    pub fn new(input: Input<'s>, lookup: Lookup<'s>, options: &Options, purpose: Purpose) -> Self {
        let mut limits = options.limits;
        let mut coverage = Coverage::default();
        if purpose != Purpose::Validate {
            limits.depth = limits.depth.min(MAX_DEPTH_IN_MEMORY);
            coverage.accepts_uncovered_root = options.lenient && lookup.plan().is_none();
        }
        let misses_before_adapting = options.predict_after.unwrap_or(MISSES_BEFORE_ADAPTING);
        Self {
            settings: Settings {
                purpose,
                is_lenient: options.lenient,
                denies_warnings: options.denies_warnings,
                is_fragment: options.is_fragment,
                limits,
            },
            input,
            #[cfg(feature = "serde")]
            feed: None,
            prediction: Prediction::new(lookup.plan(), misses_before_adapting),
            progress: Progress::Prolog,
            open: OpenElements::new(),
            scope: Scope::new(lookup),
            tag: StartTag::new(),
            texts: Texts::default(),
            inline: InlineSchemas::default(),
            ids: Ids::default(),
            twin: None,
            remarks: Remarks::new(options.comments),
            coverage,
            findings: Findings::new(limits.diagnostics),
        }
    }

    /// Takes the document from a feed. The input must be empty.
    #[cfg(feature = "serde")]
    pub fn set_feed(&mut self, feed: Box<dyn Feed<'s> + 's>) {
        self.feed = Some(feed);
    }

    /// Makes a root without a schema an error even in lenient mode, for a consumer that cannot use it.
    #[cfg(feature = "ident")]
    pub fn require_root_schema(&mut self) {
        self.coverage.accepts_uncovered_root = false;
    }

    pub fn lookup(&self) -> &Lookup<'s> {
        &self.scope.lookup
    }

    #[cfg(feature = "serde")]
    pub fn lookup_mut(&mut self) -> &mut Lookup<'s> {
        &mut self.scope.lookup
    }

    #[inline]
    pub fn has_errors(&self) -> bool {
        self.findings.has_errors()
    }

    /// The type of the innermost open element.
    #[inline]
    pub fn declaration(&self) -> Option<DeclaredElement<'s>> {
        self.open.innermost()?.declaration
    }

    /// The name of the innermost open element, as written.
    pub fn element_name(&self) -> &str {
        self.open.name(0, self.input.window()).unwrap_or_default()
    }

    /// The name of the innermost element's parent, as written.
    pub(super) fn parent_name(&self) -> &str {
        self.open.name(1, self.input.window()).unwrap_or_default()
    }

    /// After [`Event::Text`](super::Event::Text), the text.
    pub fn text(&self) -> &str {
        &self.texts.piece
    }

    /// After the end of a text-only element, its text.
    pub fn value(&self) -> &str {
        &self.texts.value
    }

    /// Within a text-only element, whether none of its value has come yet.
    pub fn is_before_value(&self) -> bool {
        self.texts.value.trim_ascii().is_empty()
    }
}

/// The last start tag. These hold until the next event.
impl Engine<'_> {
    /// Its namespace, as written.
    pub fn namespace(&self) -> &str {
        self.scope.namespaces().name(self.tag.binding)
    }

    /// Its name without the prefix.
    pub(super) fn local_name(&self) -> &str {
        self.tag.xml.name.local().of(self.input.window())
    }

    /// The value of the attribute that its type declares in this slot.
    #[inline]
    pub fn declared_value(&self, slot: usize) -> Option<&str> {
        Some(self.tag.xml.value(self.tag.attribute_in(slot)?, self.input.window()))
    }

    /// The number in a slot whose type is unsigned. Prediction has mostly parsed it already.
    #[inline]
    pub fn declared_unsigned(&self, slot: usize) -> Option<u64> {
        match self.tag.attribute_in(slot)?.number {
            Some(number) => Some(number.into()),
            None => self.parse_declared_unsigned(slot),
        }
    }

    #[cold]
    fn parse_declared_unsigned(&self, slot: usize) -> Option<u64> {
        parse_unsigned(trim(self.declared_value(slot)?))
    }

    #[inline]
    pub fn has_undeclared_attributes(&self) -> bool {
        !self.tag.undeclared.is_empty()
    }

    /// The value of its first undeclared attribute with this local name.
    #[cfg(feature = "ident")]
    #[inline]
    pub fn undeclared_value(&self, local_name: &str) -> Option<&str> {
        let mut undeclared = self.tag.undeclared.iter().copied();
        let index = undeclared.find(|&index| self.attribute_local_name(index) == local_name)?;
        Some(self.attribute_value(index))
    }

    /// The names of all its attributes, as written.
    #[cfg(feature = "ident")]
    pub fn attribute_names(&self) -> impl Iterator<Item = &str> {
        (0..self.tag.xml.attributes.len()).map(|index| self.attribute_name(index))
    }

    #[cfg(feature = "rules")]
    pub fn all_attributes(&self) -> impl Iterator<Item = WrittenAttribute<'_>> {
        (0..self.tag.xml.attributes.len()).map(|index| WrittenAttribute {
            namespace: self.attribute_namespace(index),
            name: self.attribute_name(index),
            value: self.attribute_value(index),
        })
    }

    /// The namespace binding of the attribute with this index, unless its prefix is not declared.
    pub(super) fn find_attribute_binding(&self, index: usize) -> Option<usize> {
        let name = self.tag.xml.attributes[index].name;
        if !name.has_prefix() {
            return Some(crate::xml::NO_NAMESPACE);
        }
        self.scope.namespaces().find(name.prefix().bytes(self.input.window()))
    }

    #[cfg(feature = "rules")]
    fn attribute_namespace(&self, index: usize) -> &str {
        self.find_attribute_binding(index)
            .map_or("", |binding| self.scope.namespaces().name(binding))
    }

    pub(super) fn attribute_name(&self, index: usize) -> &str {
        self.tag.xml.attributes[index].name.whole().of(self.input.window())
    }

    pub(super) fn attribute_local_name(&self, index: usize) -> &str {
        self.tag.xml.attributes[index].name.local().of(self.input.window())
    }

    #[inline]
    pub(super) fn attribute_value(&self, index: usize) -> &str {
        self.tag.xml.value(&self.tag.xml.attributes[index], self.input.window())
    }
}

/// An attribute of the last start tag.
#[cfg(feature = "rules")]
pub(crate) struct WrittenAttribute<'e> {
    pub namespace: &'e str,
    /// With its prefix.
    pub name: &'e str,
    pub value: &'e str,
}
