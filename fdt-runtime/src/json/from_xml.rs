//! Gives a builder what the engine reads.

use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::split_name;

use super::builder::Builder;
use super::reserved::{ATTRIBUTES, NAMESPACE, PREFIX, declaration_key};
use super::tape::{Kind, Tape};
use super::untyped;
use crate::any::{ValuePrefixes, is_layout, preserves_space};
use crate::binding::out_of_step;
use crate::engine::{Engine, Event};
use crate::xml::TreeWriter;
use crate::{AnyAttribute, AnyElement, Options, Result};

/// Reads the root, which has just started. If it has a generated type, its prefix is not kept.
pub(super) fn read<'s>(
    engine: &mut Engine<'s>,
    options: &Options,
    is_as_typed: bool,
) -> Result<Tape> {
    let mut reader =
        Reader { builder: Builder::new(), options, open: Vec::new(), text: String::new() };
    let Some((schema, root)) = declaration(engine) else {
        let root = engine.read_tree(false).ok_or_else(out_of_step)?;
        if !untyped::wraps_inline_schema(&root) {
            return Ok(untyped::from_tree(&root));
        }
        return reader.verbatim(&root).map(|()| reader.builder.tape);
    };
    let has_type = || {
        schema.declarations.origin.folder.is_none()
            && schema.roots().iter().any(|own| own.index == root.index)
    };
    let is_prefixed = engine.open_name(0).contains(':');
    reader.start(engine, root, is_prefixed && !(is_as_typed && has_type()));
    while !reader.open.is_empty() {
        match engine.next() {
            // The engine's own errors replace this one.
            _ if engine.has_errors() => return Err(out_of_step()),
            Event::Done => return Err(out_of_step()),
            Event::Declared => reader.child(engine, engine.declaration())?,
            Event::Other => reader.child(engine, declaration(engine))?,
            Event::Text => reader.add_text(engine),
            Event::End => reader.end(engine),
            Event::Comment => {}
        }
    }
    Ok(reader.builder.tape)
}

/// Inline schemas count as none: they exist only as XML.
fn declaration<'s>(engine: &Engine<'s>) -> Option<(&'s Schema, &'s Element)> {
    engine.declaration().filter(|_| !engine.own_namespace().contains(":#"))
}

struct Reader<'s, 'o> {
    builder: Builder<'s>,
    options: &'o Options,
    open: Vec<Open<'s>>,
    /// The text since the last tag.
    text: String,
}

struct Open<'s> {
    element: &'s Element,
    preserves_space: bool,
    /// If it has text, whether all of that is layout.
    is_layout: Option<bool>,
    undeclared: Option<Box<(Vec<AnyAttribute>, ValuePrefixes)>>,
}

impl<'s> Reader<'s, '_> {
    #[inline]
    fn child(
        &mut self,
        engine: &mut Engine<'s>,
        declaration: Option<(&Schema, &'s Element)>,
    ) -> Result<()> {
        self.flush_text();
        let Some((_, element)) = declaration else {
            let preserves = self.open.last().is_some_and(|parent| parent.preserves_space);
            return self.verbatim(&engine.read_tree(preserves).ok_or_else(out_of_step)?);
        };
        self.start(engine, element, true);
        Ok(())
    }

    fn verbatim(&mut self, element: &AnyElement) -> Result<()> {
        let mut xml = String::new();
        TreeWriter::new(&mut xml, self.options).element(element, 0, false)?;
        self.builder.xml(&xml);
        Ok(())
    }

    #[inline]
    fn start(&mut self, engine: &mut Engine<'s>, element: &'s Element, keeps_prefix: bool) {
        self.builder.start(element, |tape| {
            tape.push_string(NAMESPACE, &engine.own_namespace());
            let prefix = split_name(engine.open_name(0)).0;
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
            engine.has_undeclared_attributes().then(|| self.undeclared(engine, element));
        let own = undeclared.as_ref().and_then(|kept| preserves_space(&kept.0));
        let preserves_space =
            own.unwrap_or(self.open.last().is_some_and(|parent| parent.preserves_space));
        self.open.push(Open { element, preserves_space, is_layout: None, undeclared });
    }

    /// Among them are the late attributes, which have keys.
    fn undeclared(
        &mut self,
        engine: &mut Engine<'s>,
        element: &Element,
    ) -> Box<(Vec<AnyAttribute>, ValuePrefixes)> {
        let (mut attributes, mut prefixes) = Default::default();
        engine.keep_undeclared_attributes(&mut attributes, &mut prefixes);
        attributes.retain(|AnyAttribute { name, value }| {
            let slot = element.attributes.iter().position(|known| {
                let mut schema = || match name.namespace() {
                    "" => Some(None),
                    namespace => {
                        engine.lookup_mut().schema(namespace).ok()?.map(|own| Some(own.key))
                    }
                };
                known.name == name.local()
                    && Some(known.schema) == schema()
                    && !known.sets_aside(value)
            });
            slot.inspect(|&slot| self.builder.attribute(slot, value)).is_none()
        });
        Box::new((attributes, prefixes))
    }

    fn add_text(&mut self, engine: &Engine<'s>) {
        self.text.push_str(engine.text());
        if let Some(open) = self.open.last_mut().filter(|_| engine.text().contains(':')) {
            engine.keep_mentioned_prefixes(
                engine.text(),
                &mut open.undeclared.get_or_insert_default().1,
            );
        }
    }

    #[inline]
    fn flush_text(&mut self) {
        if let Some(open) = self.open.last_mut().filter(|_| !self.text.is_empty()) {
            *open.is_layout.get_or_insert(!open.preserves_space) &= is_layout(&self.text);
            self.builder.text(&self.text);
            self.text.clear();
        }
    }

    #[inline]
    fn end(&mut self, engine: &Engine<'s>) {
        self.flush_text();
        let Some(open) = self.open.pop() else { return };
        if open.is_layout == Some(true) && self.builder.tape.is_within_bounds() {
            self.builder.drop_texts();
        }
        let value = open.element.datatype().map(|datatype| datatype.spelling(engine.value()));
        self.builder.end(value.as_deref().unwrap_or_default(), |tape| {
            open.undeclared.iter().for_each(|kept| add_undeclared(tape, &kept.0, &kept.1));
        });
    }
}

fn add_undeclared(tape: &mut Tape, attributes: &[AnyAttribute], for_values: &ValuePrefixes) {
    let names =
        attributes.iter().map(|attribute| &attribute.name).filter(|name| !name.prefix().is_empty());
    let for_values = for_values.0.iter().map(|(prefix, namespace)| (&**prefix, &**namespace));
    let mut bindings: Vec<(&str, &str)> = Vec::new();
    for (prefix, namespace) in names.map(|name| (name.prefix(), name.namespace())).chain(for_values)
    {
        if prefix != "xml" && bindings.iter().all(|(known, _)| *known != prefix) {
            bindings.push((prefix, namespace));
        }
    }
    if attributes.len() + bindings.len() > 0 {
        let object = tape.open(ATTRIBUTES, Kind::Object);
        attributes.iter().for_each(|own| tape.push_string(&own.name.to_string(), &own.value));
        bindings.iter().for_each(|(prefix, name)| tape.push_string(&declaration_key(prefix), name));
        tape.close(object);
    }
}
