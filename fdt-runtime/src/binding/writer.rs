//! Writes generated values, checking the rules that their types cannot express.
//!
//! Values and required children are checked as they are written. What depends on more of the
//! document (ids, ambiguous models, extra content) is left to the engine, which then validates
//! the result.

use fdt_xdr::datatype::{Datatype, Fault, Kind};
use fdt_xdr::model::{Attribute, Element, Schema};
use fdt_xdr::text::quoted;

use super::bundle::out_of_step;
use super::prefixes::Prefixes;
use super::value::Text;
use super::{Content, ElementType, Events, Schemas, Value, events, late};
use crate::any::preserves_space;
use crate::extra::{AT_END, Kept};
use crate::xml::{self, TreeWriter, push_checked, push_line};
use crate::{Code, Error, Extra, Options, Result};

pub struct Writer<'o> {
    out: String,
    /// Takes the document in place of `out`.
    events: Option<&'o mut dyn Events>,
    scratch: String,
    prefixes: Prefixes,
    options: &'o Options,
    depth: usize,
    /// Whether the next element starts a line.
    indents: bool,
    needs_validation: bool,
    /// The bytes of the names and values that went to `events`.
    emitted: usize,
}

/// An element that is being written.
pub struct Tag<'w, 'o> {
    writer: &'w mut Writer<'o>,
    schema: &'static Schema,
    element: &'static Element,
    prefix: &'static str,
    kept: Option<&'w Kept>,
    /// The index of the next attribute, and what comes before each one's value.
    attribute: usize,
    openings: &'static [String],
    /// Where the start tag starts, and once it is closed where the content does.
    start: usize,
    content_start: Option<usize>,
    /// Boxed, because a tag of more than 128 bytes is moved by a call.
    children: Option<Box<Children>>,
    /// The blanks a level before it, or 0. A `bool` would bring padding, whose copy stalls.
    indent: usize,
    /// How many prefixes its ancestors have taken.
    taken: usize,
}

/// The declared children, if they have to be arranged with extra content.
#[derive(Default)]
struct Children {
    starts: Vec<usize>,
    /// Their places in the model, if there may be late children to put between them.
    ranks: Vec<usize>,
}

impl<'o> Writer<'o> {
    fn new(
        root: ElementType,
        options: &'o Options,
        events: Option<&'o mut dyn Events>,
    ) -> Result<Self> {
        Ok(Self {
            out: String::with_capacity(if events.is_some() { 0 } else { 512 }),
            events,
            scratch: String::new(),
            prefixes: Prefixes::new(root.schema.plan()?),
            options,
            depth: 0,
            indents: options.indent > 0,
            needs_validation: false,
            emitted: 0,
        })
    }

    pub(crate) fn emit_document(
        root: ElementType,
        options: &'o Options,
        events: &'o mut dyn Events,
        write: &dyn Fn(&mut Writer<'_>) -> Result<()>,
    ) -> bool {
        Self::new(root, options, Some(events)).is_ok_and(|mut writer| {
            // Well within the limits, escapes and markup cannot take it past them.
            write(&mut writer).is_ok()
                && !writer.needs_validation
                && writer.emitted < options.limits.document_size / 4
        })
    }

    pub(crate) fn write_document(
        root: ElementType,
        options: &'o Options,
        write: &dyn Fn(&mut Writer<'_>) -> Result<()>,
    ) -> Result<String> {
        let mut writer = Self::new(root, options, None)?;
        writer.out.push_str(xml::DECLARATION);
        write(&mut writer).map_err(|error| writer.within(root, error))?;
        if writer.needs_validation {
            Schemas::Of(root).check_written(&writer.out, options)?;
        } else if writer.out.len() > options.limits.document_size {
            return Err(Error::new(
                Code::LimitExceeded,
                xml::too_large(options.limits.document_size),
            ));
        }
        Ok(writer.out)
    }

    /// Puts an element in front of an error's path.
    #[cold]
    fn within(&self, element: ElementType, error: Error) -> Error {
        let Ok((_, element)) = element.resolve() else { return error };
        let step = ["/", self.prefixes.of_element(element.schema), &element.name].concat();
        error.edit(|diagnostic| diagnostic.path.insert_str(0, &step))
    }

    pub fn start<'w>(&'w mut self, element: ElementType, extra: &'w Extra) -> Result<Tag<'w, 'o>> {
        let (schema, element) = element.resolve()?;
        let max_depth = self.options.limits.depth.min(xml::MAX_DEPTH_IN_MEMORY);
        if self.depth >= max_depth {
            return Err(Error::new(Code::LimitExceeded, xml::too_deep(max_depth)));
        }
        let (indent, taken) =
            (usize::from(self.indents) * self.options.indent, self.prefixes.taken());
        let (start, prefix, kept) = match &mut self.events {
            Some(events) => {
                events.start(schema, element);
                self.emitted += element.name.len();
                (self.emitted, "", None)
            }
            None => self
                .open_tag(element, extra)
                .map(|(start, prefix)| (start, prefix, extra.kept()))?,
        };
        self.depth += 1;
        self.needs_validation |= element.automaton.ambiguous || !extra.is_empty();
        Ok(Tag {
            openings: if self.events.is_some() { &[] } else { self.prefixes.openings(element) },
            writer: self,
            schema,
            element,
            prefix,
            kept,
            attribute: 0,
            start,
            content_start: None,
            children: None,
            indent,
            taken,
        })
    }

    /// Writes up to the attributes. Returns where the tag starts, and the prefix of its name.
    #[inline]
    fn open_tag(&mut self, element: &Element, extra: &Extra) -> Result<(usize, &'static str)> {
        let taken = self.prefixes.taken();
        if let Some(kept) = extra.kept() {
            self.prefixes.give_way(&kept.value_prefixes)?;
            if self.depth == 0 {
                xml::push_outside(&mut self.out, extra.prolog(), self.options)?;
            }
        }
        if self.indents {
            push_line(&mut self.out, self.depth * self.options.indent);
            self.indents = element.datatype().is_none()
                && preserves_space(extra.attributes()) != Some(true)
                && extra.nodes().all(|node| node.as_text().is_none())
                && (!element.children.is_empty() || extra.elements().next().is_some());
        }
        let (start, prefix) = (self.out.len(), self.prefixes.of_element(element.schema));
        self.out.push('<');
        push_name(&mut self.out, prefix, &element.name);
        if self.depth == 0 || self.prefixes.taken() > taken {
            self.prefixes.declare(&mut self.out, self.depth == 0, taken);
        }
        Ok((start, prefix))
    }

    #[inline]
    fn value(
        &mut self,
        value: &dyn Text,
        is_plain: bool,
        datatype: &Datatype,
        attribute: Option<&Attribute>,
    ) -> Result<()> {
        let is_unrestricted = !datatype.has_length_limits()
            && attribute.is_none_or(|attribute| !attribute.fixed && attribute.twin.is_none());
        if is_plain && is_unrestricted {
            value.push_to(datatype.kind, &mut self.out);
            return Ok(());
        }
        match value.held() {
            Some(text) if is_unrestricted && datatype.kind == Kind::String => {
                return push_checked(&mut self.out, text, attribute.is_some());
            }
            Some(text) => return self.checked_text(text, datatype, attribute),
            None => {}
        }
        let mut text = std::mem::take(&mut self.scratch);
        text.clear();
        value.push_to(datatype.kind, &mut text);
        let written = self.checked_text(&text, datatype, attribute);
        self.scratch = text;
        written
    }

    fn checked_text(
        &mut self,
        text: &str,
        datatype: &Datatype,
        attribute: Option<&Attribute>,
    ) -> Result<()> {
        // Blanks around a value would be gone when it is read again.
        let is_trimmed = datatype.kind.significant(text).len() == text.len();
        match if is_trimmed { datatype.check(text) } else { Err(Fault::Syntax) } {
            Err(Fault::Unlisted) if datatype.open && !self.options.denies_warnings => {}
            Err(fault) => return Err(Error::new(fault.code(), datatype.explain(fault, text))),
            Ok(()) => {}
        }
        if let Some(fixed) = attribute
            .and_then(Attribute::fixed_value)
            .filter(|fixed| !datatype.same_value(fixed, text))
        {
            return Err(Error::new(
                Code::FixedValue,
                fdt_xdr::datatype::explain_fixed(text, fixed),
            ));
        }
        self.needs_validation |=
            datatype.kind.is_id_related() || attribute.is_some_and(|own| own.twin.is_some());
        push_checked(&mut self.out, text, attribute.is_some())
    }

    fn check_length(&self, start: usize) -> Result<()> {
        let limit = self.options.limits.value_size;
        // The `/>` that may follow counts as well.
        if self.out.len() + 2 - start > limit {
            Err(Error::new(Code::LimitExceeded, xml::too_long(limit)))
        } else {
            Ok(())
        }
    }

    fn tree_writer(&mut self) -> TreeWriter<'_> {
        let mut writer = TreeWriter::new(&mut self.out, self.options);
        self.prefixes.tell(&mut writer);
        writer
    }
}

#[inline]
fn push_name(out: &mut String, prefix: &str, name: &str) {
    if !prefix.is_empty() {
        out.push_str(prefix);
    }
    out.push_str(name);
}

#[cold]
fn in_field(field: &str, error: Error) -> Error {
    error.edit(|diagnostic| diagnostic.message.insert_str(0, &format!("field {}: ", quoted(field))))
}

impl Tag<'_, '_> {
    #[inline]
    pub fn attribute<T: Value>(&mut self, field: &str, value: &T) -> Result<()> {
        self.any_attribute(field, value, T::IS_PLAIN)
    }

    fn any_attribute(&mut self, field: &str, value: &dyn Text, is_plain: bool) -> Result<()> {
        let (slot, attribute) = (self.attribute, self.next_attribute()?);
        let writer = &mut *self.writer;
        if let Some(events) = &mut writer.events {
            let text = events::text_of(value, attribute.datatype(), &mut writer.scratch);
            writer.emitted += attribute.name.len() + text.len();
            writer.needs_validation |=
                !events::is_plainly_valid(text, is_plain, attribute.datatype(), Some(attribute))
                    || writer.emitted - self.start > writer.options.limits.value_size / 8;
            events.attribute(slot, text);
            return Ok(());
        }
        match self.openings.get(slot) {
            Some(opening) => writer.out.push_str(opening),
            None => writer.out.push_str(&writer.prefixes.opening(attribute)),
        }
        let written = writer.value(value, is_plain, attribute.datatype(), Some(attribute));
        writer.out.push('"');
        written.and_then(|()| writer.check_length(self.start)).map_err(|error| {
            let prefix = attribute.schema.map_or("", |schema| writer.prefixes.of_attribute(schema));
            in_field(field, error).edit(|d| d.path = format!("/@{prefix}{}", attribute.name))
        })
    }

    #[inline]
    pub fn optional_attribute<T: Value>(&mut self, field: &str, value: &Option<T>) -> Result<()> {
        match value {
            Some(value) => self.attribute(field, value),
            None => self.next_attribute().map(drop),
        }
    }

    #[inline]
    fn next_attribute(&mut self) -> Result<&'static Attribute> {
        self.attribute += 1;
        self.element.attributes.get(self.attribute - 1).ok_or_else(out_of_step)
    }

    pub fn text<T: Value>(&mut self, field: &str, value: &T) -> Result<()> {
        let datatype = self.element.datatype().ok_or_else(out_of_step)?;
        if self.writer.events.is_some() {
            // It waits in `out` for the end of its element.
            let writer = &mut *self.writer;
            value.write(datatype.kind, &mut writer.out);
            writer.emitted += writer.out.len();
            writer.needs_validation |=
                !events::is_plainly_valid(&writer.out, T::IS_PLAIN, datatype, None)
                    || writer.out.len() > writer.options.limits.value_size / 8;
            return Ok(());
        }
        let start = self.open_content()?;
        let written = self.writer.value(value, T::IS_PLAIN, datatype, None);
        written
            .and_then(|()| self.writer.check_length(start))
            .map_err(|error| in_field(field, error))?;
        if self.kept.is_some() {
            self.children.get_or_insert_default().starts.push(start);
        }
        Ok(())
    }

    pub fn optional_text<T: Value>(&mut self, field: &str, value: &Option<T>) -> Result<()> {
        value.iter().try_for_each(|value| self.text(field, value))
    }

    /// Closes the start tag, if it is still open. Returns where the content starts.
    #[inline]
    fn open_content(&mut self) -> Result<usize> {
        if let Some(start) = self.content_start {
            return Ok(start);
        }
        if let Some(kept) = self.kept {
            self.writer.tree_writer().attributes(&kept.attributes.0, &kept.value_prefixes)?;
        }
        self.writer.out.push('>');
        Ok(*self.content_start.insert(self.writer.out.len()))
    }

    #[inline]
    pub(crate) fn child(
        &mut self,
        child: ElementType,
        write: &dyn Fn(&mut Writer<'_>) -> Result<()>,
    ) -> Result<()> {
        if self.writer.events.is_none() {
            self.open_content()?;
        }
        if self.kept.is_some() {
            self.note_child(child)?;
        }
        // Writing holds no values, so the first few levels need no check.
        let is_shallow = self.writer.depth < 4;
        if is_shallow { write(self.writer) } else { super::with_room(0, || write(self.writer)) }
            .map_err(|error| self.writer.within(child, error))
    }

    #[cold]
    fn note_child(&mut self, child: ElementType) -> Result<()> {
        let children = self.children.get_or_insert_default();
        children.starts.push(self.writer.out.len());
        if self.element.any_order {
            let (_, child) = child.resolve()?;
            children.ranks.extend(self.element.child_index(child.schema, &child.name));
        }
        Ok(())
    }

    #[inline]
    pub fn one<T: Content>(&mut self, content: &T) -> Result<()> {
        content.write_into(self)
    }

    #[inline]
    pub fn optional<T: Content>(&mut self, content: &Option<T>) -> Result<()> {
        if let Some(content) = content { content.write_into(self) } else { Ok(()) }
    }

    pub fn many<T: Content>(&mut self, field: &str, items: &[T]) -> Result<()> {
        self.each(field, items.len(), &|tag, index| items[index].write_into(tag))
    }

    #[inline]
    fn each(
        &mut self,
        field: &str,
        count: usize,
        write: &dyn Fn(&mut Self, usize) -> Result<()>,
    ) -> Result<()> {
        (0..count).try_for_each(|index| {
            write(self, index)
                .map_err(|error| error.edit(|d| d.message += &format!(" (in `{field}[{index}]`)")))
        })
    }

    pub fn at_least_one<T: Content>(&mut self, field: &str, items: &[T]) -> Result<()> {
        if items.is_empty() {
            return Err(in_field(
                field,
                Error::new(Code::MissingElement, "found no item, expected at least one"),
            ));
        }
        self.many(field, items)
    }

    pub fn end(mut self) -> Result<()> {
        if let Some(kept) = self.kept {
            self.arrange(kept)?;
        }
        let writer = self.writer;
        writer.depth -= 1;
        if let Some(events) = &mut writer.events {
            events.end(&writer.out);
            writer.out.clear();
            return Ok(());
        }
        if self.content_start == Some(writer.out.len()) {
            writer.out.pop();
            self.content_start = None;
        }
        if self.content_start.is_none() {
            writer.out.push_str("/>");
        } else {
            if writer.indents {
                push_line(&mut writer.out, writer.depth * writer.options.indent);
            }
            writer.out.push_str("</");
            push_name(&mut writer.out, self.prefix, &self.element.name);
            writer.out.push('>');
        }
        writer.indents = self.indent > 0;
        let Some(kept) = self.kept else { return Ok(()) };
        writer.prefixes.restore(self.taken);
        let outside = kept.outside.as_ref().filter(|_| writer.depth == 0);
        outside.map_or(Ok(()), |outside| {
            xml::push_outside(&mut writer.out, &outside.epilog, writer.options)
        })
    }

    /// Writes the declared children again, in the order and with the extra content as read.
    #[cold]
    fn arrange(&mut self, kept: &Kept) -> Result<()> {
        let start = self.open_content()?;
        let writer = &mut *self.writer;
        let Children { mut starts, ranks } = *self.children.take().unwrap_or_default();
        let count = starts.len();
        starts.push(writer.out.len());
        let declared = writer.out.split_off(start);
        let is_free = kept.order.is_empty() && kept.nodes.iter().all(|(at, _)| *at == AT_END);
        let nodes = is_free
            .then(|| late::in_schema_order(kept, self.schema, self.element, &ranks))
            .flatten()
            .unwrap_or_else(|| kept.nodes.iter().map(|(at, node)| (*at, node)).collect());
        let mut nodes = nodes.into_iter().peekable();
        for position in 0..=count {
            while let Some((_, node)) =
                nodes.next_if(|(before, _)| *before <= position || position == count)
            {
                let (depth, indents) = (writer.depth, writer.indents);
                writer
                    .tree_writer()
                    .node(node, depth, indents)
                    .map_err(|error| in_field("extra", error))?;
            }
            if position < count {
                // After children were added or removed, the order as read no longer applies.
                let child = if kept.order.len() == count { kept.order[position] } else { position };
                writer.out.push_str(&declared[starts[child] - start..starts[child + 1] - start]);
            }
        }
        Ok(())
    }
}
