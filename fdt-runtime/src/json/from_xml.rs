//! From XML to a tape in one pass: takes the engine's events, and hands them to a builder.

use fdt_xdr::model::{Attribute, Element, Schema};
use fdt_xdr::text::split_name;

use super::builder::Builder;
use super::reserved::{ATTRIBUTES, NAMESPACE, PREFIX, declaration_key};
use super::tape::{Kind, Tape};
use super::untyped;
use crate::binding::stopped_by_engine;
use crate::engine::{DeclaredElement, Engine, Event};
use crate::xml::TreeWriter;
use crate::xml::tree::{ValuePrefixes, is_layout, preserves_space};
use crate::{AnyAttribute, AnyElement, Options, Result};

/// What becomes of the prefix of the root's name.
#[derive(Clone, Copy)]
pub(super) enum RootPrefix {
    Kept,
    /// A generated type does not keep it. So XML gives the same JSON with or without the type.
    DroppedIfTyped,
}

/// Reads the root, which has just started, to its end.
pub(super) fn read(
    engine: &mut Engine<'_>,
    options: &Options,
    root_prefix: RootPrefix,
) -> Result<Tape> {
    let mut converter =
        Converter { builder: Builder::new(), options, open: Vec::new(), text: String::new() };

    if let Some(DeclaredElement { schema, element: root }) = declaration_unless_inline(engine) {
        let has_prefix = engine.element_name().contains(':');
        let keeps_prefix = match root_prefix {
            RootPrefix::Kept => has_prefix,
            RootPrefix::DroppedIfTyped => has_prefix && !is_generated_root(schema, root),
        };
        converter.start(engine, root, keeps_prefix);
        converter.read_to_end(engine)?;
    } else {
        let parent_preserves_space = false;
        let root = engine.read_tree(parent_preserves_space).ok_or_else(stopped_by_engine)?;
        if !untyped::wraps_inline_schema(&root) {
            return Ok(untyped::from_tree(&root));
        }
        converter.add_as_xml(&root)?;
    }
    Ok(converter.builder.tape)
}

/// The type of the element that has just started. One from an inline schema, whose namespace is
/// `x-schema:#name`, does not count: such a schema and its elements are kept as XML text.
fn declaration_unless_inline<'s>(engine: &Engine<'s>) -> Option<DeclaredElement<'s>> {
    let declaration = engine.declaration()?;
    if engine.kept_namespace().contains(":#") { None } else { Some(declaration) }
}

/// Whether the element is a root of a schema that is embedded, not loaded from a folder.
fn is_generated_root(schema: &Schema, element: &Element) -> bool {
    schema.declarations.origin.folder.is_none()
        && schema.roots().iter().any(|root| root.index == element.index)
}

struct Converter<'s, 'o> {
    builder: Builder<'s>,
    options: &'o Options,
    /// Innermost last.
    open: Vec<OpenXmlElement<'s>>,
    /// The text since the last tag, which the engine may give in pieces.
    text: String,
}

struct OpenXmlElement<'s> {
    element: &'s Element,
    /// Whether `xml:space="preserve"` holds in it.
    preserves_space: bool,
    texts: Texts,
    /// Boxed, because few elements have any.
    undeclared: Option<Box<Undeclared>>,
}

/// What an element has had between its children so far.
#[derive(PartialEq)]
enum Texts {
    None,
    /// Only line breaks and indentation.
    OnlyLayout,
    Significant,
}

impl<'s> Converter<'s, '_> {
    fn read_to_end(&mut self, engine: &mut Engine<'s>) -> Result<()> {
        while !self.open.is_empty() {
            let event = engine.next();
            if engine.has_errors() {
                return Err(stopped_by_engine());
            }
            match event {
                Event::Declared => self.child(engine, engine.declaration())?,
                Event::Other => self.child(engine, declaration_unless_inline(engine))?,
                Event::Text => self.collect_text(engine),
                Event::End => self.end(engine),
                Event::Comment => {}
                Event::Done => return Err(stopped_by_engine()),
            }
        }
        Ok(())
    }

    /// Starts a child that has a type, or reads the whole of one that has none.
    #[inline]
    fn child(
        &mut self,
        engine: &mut Engine<'s>,
        declaration: Option<DeclaredElement<'s>>,
    ) -> Result<()> {
        self.flush_text();
        if let Some(declaration) = declaration {
            let keeps_prefix = true;
            self.start(engine, declaration.element, keeps_prefix);
            Ok(())
        } else {
            let tree = engine.read_tree(self.is_space_preserved()).ok_or_else(stopped_by_engine)?;
            self.add_as_xml(&tree)
        }
    }

    fn is_space_preserved(&self) -> bool {
        self.open.last().is_some_and(|innermost| innermost.preserves_space)
    }

    fn add_as_xml(&mut self, tree: &AnyElement) -> Result<()> {
        let mut xml = String::new();
        TreeWriter::new(&mut xml, self.options.layout()).fragment(tree)?;
        self.builder.xml(&xml);
        Ok(())
    }

    #[inline]
    fn start(&mut self, engine: &mut Engine<'s>, element: &'s Element, keeps_prefix: bool) {
        self.builder.start(element, |tape| {
            tape.push_string(NAMESPACE, &engine.kept_namespace());
            let (prefix, _) = split_name(engine.element_name());
            if keeps_prefix && !prefix.is_empty() {
                tape.push_string(PREFIX, prefix);
            }
        });
        for (slot, attribute) in element.attributes.iter().enumerate() {
            if let Some(text) = engine.declared_value(slot) {
                self.builder.attribute(slot, &attribute.datatype().spelling(text));
            }
        }

        let undeclared =
            engine.has_undeclared_attributes().then(|| self.take_undeclared(engine, element));
        let xml_space =
            undeclared.as_ref().and_then(|undeclared| preserves_space(&undeclared.attributes));
        self.open.push(OpenXmlElement {
            element,
            preserves_space: xml_space.unwrap_or(self.is_space_preserved()),
            texts: Texts::None,
            undeclared,
        });
    }

    /// The undeclared attributes of the element that has just started.
    ///
    /// The engine counts *late* attributes among them: those that were declared after the element's
    /// Rust type was released. In JSON they have keys like any other, so they go to the builder.
    fn take_undeclared(&mut self, engine: &mut Engine<'s>, element: &Element) -> Box<Undeclared> {
        let mut undeclared = Box::<Undeclared>::default();
        engine.keep_undeclared_attributes(&mut undeclared.attributes, &mut undeclared.prefixes);
        undeclared.attributes.retain(|attribute| match late_slot(attribute, element, engine) {
            Some(slot) => {
                self.builder.attribute(slot, &attribute.value);
                false
            }
            None => true,
        });
        undeclared
    }

    fn collect_text(&mut self, engine: &Engine<'s>) {
        let piece = engine.text();
        self.text.push_str(piece);

        // The text may be a name such as `fdt:tag`, whose prefix must stay declared.
        if piece.contains(':')
            && let Some(innermost) = self.open.last_mut()
        {
            let undeclared = innermost.undeclared.get_or_insert_default();
            engine.keep_mentioned_prefixes(piece, &mut undeclared.prefixes);
        }
    }

    /// Hands the text since the last tag to the builder.
    #[inline]
    fn flush_text(&mut self) {
        if self.text.is_empty() {
            return;
        }
        let Some(innermost) = self.open.last_mut() else { return };

        if innermost.preserves_space || !is_layout(&self.text) {
            innermost.texts = Texts::Significant;
        } else if innermost.texts == Texts::None {
            innermost.texts = Texts::OnlyLayout;
        }
        self.builder.text(&self.text);
        self.text.clear();
    }

    #[inline]
    fn end(&mut self, engine: &Engine<'s>) {
        self.flush_text();
        let Some(ended) = self.open.pop() else { return };
        if ended.texts == Texts::OnlyLayout && self.builder.tape.is_within_bounds() {
            self.builder.drop_texts();
        }

        let value = ended.element.datatype().map(|datatype| datatype.spelling(engine.value()));
        self.builder.end(value.as_deref().unwrap_or_default(), |tape| {
            if let Some(undeclared) = &ended.undeclared {
                undeclared.write(tape);
            }
        });
    }
}

/// The attribute's index among those of the element, if it is declared there and its value fits.
fn late_slot(
    attribute: &AnyAttribute,
    element: &Element,
    engine: &mut Engine<'_>,
) -> Option<usize> {
    element.attributes.iter().position(|declared| {
        declared.name == attribute.name.local()
            && is_in_namespace(declared, attribute.name.namespace(), engine)
            && !declared.sets_aside(&attribute.value)
    })
}

fn is_in_namespace(declared: &Attribute, namespace: &str, engine: &mut Engine<'_>) -> bool {
    if namespace.is_empty() {
        return declared.schema.is_none();
    }
    let schema = engine.lookup_mut().schema(namespace);
    matches!(schema, Ok(Some(schema)) if declared.schema == Some(schema.key))
}

/// What goes into an element's `$attributes`.
#[derive(Default)]
struct Undeclared {
    attributes: Vec<AnyAttribute>,
    /// The prefixes that their values and the element's text seem to use.
    prefixes: ValuePrefixes,
}

impl Undeclared {
    fn write(&self, tape: &mut Tape) {
        let declarations = self.declarations();
        if self.attributes.is_empty() && declarations.is_empty() {
            return;
        }

        let object = tape.open(ATTRIBUTES, Kind::Object);
        for attribute in &self.attributes {
            tape.push_string(&attribute.name.to_string(), &attribute.value);
        }
        for (prefix, namespace) in declarations {
            tape.push_string(&declaration_key(prefix), namespace);
        }
        tape.close(object);
    }

    /// Each prefix that the names and values need, once, with its namespace.
    fn declarations(&self) -> Vec<(&str, &str)> {
        let names = self.attributes.iter().map(|attribute| &attribute.name);
        let for_names = names
            .filter(|name| !name.prefix().is_empty())
            .map(|name| (name.prefix(), name.namespace()));
        let for_values = self.prefixes.0.iter().map(|used| (&*used.prefix, &*used.namespace));

        let mut declarations = Vec::new();
        for (prefix, namespace) in for_names.chain(for_values) {
            let is_declared =
                prefix == "xml" || declarations.iter().any(|&(earlier, _)| earlier == prefix);
            if !is_declared {
                declarations.push((prefix, namespace));
            }
        }
        declarations
    }
}
