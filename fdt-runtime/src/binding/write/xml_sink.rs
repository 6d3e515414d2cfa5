//! Writes generated values as XML, checking the rules that their types cannot express.
//!
//! Values are checked as they are written. What depends on more of the document (ids, ambiguous models,
//! extra content) is left to the engine, which then validates the result.

use fdt_xdr::datatype::{Datatype, Fault, Kind, explain_fixed};
use fdt_xdr::model::{Attribute, Element};

use super::prefixes::Prefixes;
use super::sink::{Field, Sink, has_further_rules, in_field};
use crate::binding::bundle::{ElementType, out_of_step};
use crate::binding::extra::{AT_END, Extra, Kept, Placed};
use crate::binding::late_order;
use crate::binding::schemas::Schemas;
use crate::engine::DeclaredElement;
use crate::xml::tree::preserves_space;
use crate::xml::{self, TreeWriter, push_attribute_value, push_line, push_outside, push_text};
use crate::{Code, Error, Node, Options, Result};

pub(super) struct XmlSink<'o> {
    out: String,
    options: &'o Options,
    prefixes: Prefixes,
    /// The elements that have started and not ended.
    unfinished: Vec<UnfinishedElement>,
    /// Where in `out` the last start tag starts.
    tag_start: usize,
    /// What comes before the value of each of that tag's attributes, if it is known in advance.
    attribute_openings: &'static [String],
    /// Whether the next element starts a line.
    indents: bool,
    /// Whether only the engine can tell if the document is valid.
    needs_validation: bool,
    /// The buffer for the text of a value that is no string.
    scratch: String,
}

struct UnfinishedElement {
    declaration: DeclaredElement<'static>,
    /// With its colon.
    prefix: &'static str,
    /// Where in `out` its content starts. It is `None` while the start tag takes more attributes.
    content_start: Option<usize>,
    /// Only an element with extra content notes its children.
    children: WrittenChildren,
    /// Whether it started a line, and so its next sibling will.
    is_indented: bool,
    /// How many prefixes its ancestors have ceded.
    ceded_before: usize,
}

/// The children that came from fields, which the extra content has to be put between.
#[derive(Default)]
struct WrittenChildren {
    /// Where each starts in `out`.
    starts: Vec<usize>,
    /// Their places in the content model, if there may be late children.
    ranks: Vec<usize>,
}

impl<'o> XmlSink<'o> {
    pub fn new(root: ElementType, options: &'o Options) -> Result<Self> {
        let mut out = String::with_capacity(512);
        out.push_str(xml::DECLARATION);
        Ok(Self {
            out,
            options,
            prefixes: Prefixes::new(root.schema)?,
            unfinished: Vec::with_capacity(8),
            tag_start: 0,
            attribute_openings: &[],
            indents: options.indent > 0,
            needs_validation: false,
            scratch: String::new(),
        })
    }

    /// The document, if it is valid.
    pub fn into_xml(self, root: ElementType) -> Result<String> {
        let max_size = self.options.limits.document_size;
        if self.needs_validation {
            Schemas::Of(root).check_written(&self.out, self.options)?;
        } else if self.out.len() > max_size {
            return Err(Error::new(Code::LimitExceeded, xml::too_large(max_size)));
        }
        Ok(self.out)
    }
}

impl Sink for XmlSink<'_> {
    fn start(&mut self, declaration: DeclaredElement<'static>, extra: &Extra) -> Result<()> {
        let element = declaration.element;
        let is_root = self.unfinished.is_empty();
        let ceded_before = self.prefixes.ceded_count();
        if let Some(kept) = extra.kept() {
            self.prefixes.cede_to(&kept.value_prefixes)?;
            if is_root {
                push_outside(&mut self.out, extra.prolog(), self.options.layout())?;
            }
        }
        let is_indented = self.indents;
        if is_indented {
            self.start_line();
            self.indents = can_indent_children(element, extra);
        }

        let prefix = self.prefixes.of_element(element.schema);
        self.tag_start = self.out.len();
        self.out.push('<');
        self.push_name(prefix, element);
        if is_root {
            self.prefixes.declare_all(&mut self.out);
        } else if self.prefixes.ceded_count() > ceded_before {
            self.prefixes.declare_new_spares(&mut self.out, ceded_before);
        }

        self.attribute_openings = self.prefixes.attribute_openings(element);
        self.needs_validation |= element.automaton.ambiguous || !extra.is_empty();
        self.unfinished.push(UnfinishedElement {
            declaration,
            prefix,
            content_start: None,
            children: WrittenChildren::default(),
            is_indented,
            ceded_before,
        });
        Ok(())
    }

    fn attribute(&mut self, slot: usize, declaration: &Attribute, field: &Field<'_>) -> Result<()> {
        match self.attribute_openings.get(slot) {
            Some(opening) => self.out.push_str(opening),
            None => self.out.push_str(&self.prefixes.attribute_opening(declaration)),
        }
        self.push_attribute_value(declaration, field).map_err(|error| {
            let path = format!("/@{}{}", self.prefixes.of_attribute(declaration), declaration.name);
            in_field(field.name, error).edit(|diagnostic| diagnostic.path = path.clone())
        })
    }

    fn text(&mut self, datatype: &Datatype, field: &Field<'_>, extra: &Extra) -> Result<()> {
        let start = self.close_start_tag(extra)?;
        self.push_value(field, datatype, None)
            .and_then(|()| self.check_token_length(start))
            .map_err(|error| in_field(field.name, error))?;
        // For the places of what is in `extra`, the value counts as the one child.
        if !extra.is_empty() {
            self.innermost()?.children.starts.push(start);
        }
        Ok(())
    }

    fn before_child(&mut self, child: ElementType, extra: &Extra) -> Result<()> {
        self.close_start_tag(extra)?;
        if !extra.is_empty() {
            self.note_child(child)?;
        }
        Ok(())
    }

    fn end(&mut self, extra: &Extra) -> Result<()> {
        if let Some(kept) = extra.kept() {
            let content_start = self.close_start_tag(extra)?;
            self.add_extra_content(kept, content_start)?;
        }
        let element = self.unfinished.pop().ok_or_else(out_of_step)?;
        match element.content_start {
            None => self.out.push_str("/>"),
            Some(start) if start == self.out.len() => {
                // No content came after all, so the start tag's `>` is taken back.
                self.out.pop();
                self.out.push_str("/>");
            }
            Some(_) => self.push_end_tag(&element),
        }

        self.indents = element.is_indented;
        self.prefixes.take_back(element.ceded_before);
        if self.unfinished.is_empty() {
            push_outside(&mut self.out, extra.epilog(), self.options.layout())?;
        }
        Ok(())
    }

    fn add_to_path(&self, element: ElementType, error: Error) -> Error {
        let Ok(DeclaredElement { element, .. }) = element.resolve() else { return error };
        let step = format!("/{}{}", self.prefixes.of_element(element.schema), element.name);
        error.edit(|diagnostic| diagnostic.path.insert_str(0, &step))
    }
}

/// Tags.
impl XmlSink<'_> {
    #[inline]
    fn innermost(&mut self) -> Result<&mut UnfinishedElement> {
        self.unfinished.last_mut().ok_or_else(out_of_step)
    }

    #[inline]
    fn start_line(&mut self) {
        push_line(&mut self.out, self.unfinished.len() * self.options.indent);
    }

    #[inline]
    fn push_name(&mut self, prefix: &str, element: &Element) {
        if !prefix.is_empty() {
            self.out.push_str(prefix);
        }
        self.out.push_str(&element.name);
    }

    /// Closes the innermost element's start tag, if that is still open. Returns where its content starts.
    #[inline]
    fn close_start_tag(&mut self, extra: &Extra) -> Result<usize> {
        if let Some(start) = self.innermost()?.content_start {
            return Ok(start);
        }
        if let Some(kept) = extra.kept() {
            self.tree_writer().attributes(&kept.attributes.0, &kept.value_prefixes)?;
        }
        self.out.push('>');
        let start = self.out.len();
        self.innermost()?.content_start = Some(start);
        Ok(start)
    }

    #[inline]
    fn push_end_tag(&mut self, element: &UnfinishedElement) {
        if self.indents {
            self.start_line();
        }
        self.out.push_str("</");
        self.push_name(element.prefix, element.declaration.element);
        self.out.push('>');
    }

    /// Applies the limit to the tag or the text that starts at `start`.
    #[inline]
    fn check_token_length(&self, start: usize) -> Result<()> {
        let limit = self.options.limits.value_size;
        if self.out.len() + "/>".len() - start > limit {
            return Err(Error::new(Code::LimitExceeded, xml::too_long(limit)));
        }
        Ok(())
    }
}

/// Values. `attribute` is `None` for the value of a text-only element.
impl XmlSink<'_> {
    #[inline]
    fn push_attribute_value(&mut self, attribute: &Attribute, field: &Field<'_>) -> Result<()> {
        self.push_value(field, attribute.datatype(), Some(attribute))?;
        self.out.push('"');
        self.check_token_length(self.tag_start)
    }

    #[inline]
    fn push_value(
        &mut self,
        field: &Field<'_>,
        datatype: &Datatype,
        attribute: Option<&Attribute>,
    ) -> Result<()> {
        let is_unrestricted =
            !datatype.has_length_limits() && !attribute.is_some_and(has_further_rules);
        if is_unrestricted && field.is_plain {
            field.value.push_to(datatype.kind, &mut self.out);
            return Ok(());
        }

        let text = field.value.text(datatype.kind, &mut self.scratch);
        let takes_any_text = is_unrestricted && datatype.kind == Kind::String;
        if !takes_any_text {
            check_value(text, datatype, attribute, self.options)?;
            let has_twin = attribute.is_some_and(|attribute| attribute.twin.is_some());
            self.needs_validation |= has_twin || datatype.kind.is_id_related();
        }
        match attribute {
            Some(_) => push_attribute_value(&mut self.out, text),
            None => push_text(&mut self.out, text),
        }
    }
}

fn check_value(
    text: &str,
    datatype: &Datatype,
    attribute: Option<&Attribute>,
    options: &Options,
) -> Result<()> {
    // Blanks around a value would be gone when it is read again.
    let is_trimmed = datatype.kind.significant(text).len() == text.len();
    let verdict = if is_trimmed { datatype.check(text) } else { Err(Fault::Syntax) };
    if let Err(fault) = verdict {
        let is_tolerated = fault == Fault::Unlisted && datatype.open && !options.denies_warnings;
        if !is_tolerated {
            return Err(Error::new(fault.code(), datatype.explain(fault, text)));
        }
    }
    if let Some(fixed) = attribute.and_then(Attribute::fixed_value)
        && !datatype.same_value(fixed, text)
    {
        return Err(Error::new(Code::FixedValue, explain_fixed(text, fixed)));
    }
    Ok(())
}

/// Extra content.
impl XmlSink<'_> {
    fn tree_writer(&mut self) -> TreeWriter<'_> {
        let mut writer = TreeWriter::new(&mut self.out, self.options.layout());
        self.prefixes.tell(&mut writer);
        writer
    }

    #[cold]
    fn note_child(&mut self, child: ElementType) -> Result<()> {
        let start = self.out.len();
        let parent = self.innermost()?;
        parent.children.starts.push(start);
        let parent_type = parent.declaration.element;
        if parent_type.any_order {
            let child_type = child.resolve()?.element;
            parent
                .children
                .ranks
                .extend(parent_type.child_index(child_type.schema, &child_type.name));
        }
        Ok(())
    }

    /// The innermost element's children have been written field by field. This takes them out, and puts
    /// them back in the order as read, with the extra nodes between them.
    #[cold]
    fn add_extra_content(&mut self, kept: &Kept, content_start: usize) -> Result<()> {
        let element = self.innermost()?;
        let declaration = element.declaration;
        let WrittenChildren { mut starts, ranks } = std::mem::take(&mut element.children);
        let child_count = starts.len();
        starts.push(self.out.len());
        let written = self.out.split_off(content_start);

        let mut nodes = placed_nodes(kept, declaration, &ranks).into_iter().peekable();
        for position in 0..child_count {
            while let Some(placed) = nodes.next_if(|placed| placed.position <= position) {
                self.push_node(placed.node)?;
            }
            // After children were added or removed, the order as read no longer applies.
            let child =
                if kept.order.len() == child_count { kept.order[position] } else { position };
            self.out.push_str(
                &written[starts[child] - content_start..starts[child + 1] - content_start],
            );
        }
        for placed in nodes {
            self.push_node(placed.node)?;
        }
        Ok(())
    }

    fn push_node(&mut self, node: &Node) -> Result<()> {
        let depth = self.unfinished.len();
        let is_indented = self.indents;
        self.tree_writer().node(node, depth, is_indented).map_err(|error| in_field("extra", error))
    }
}

/// The extra nodes in the order in which they are written. Late children that have no place of their
/// own go where the schema puts them.
fn placed_nodes<'k>(
    kept: &'k Kept,
    parent: DeclaredElement<'_>,
    field_ranks: &[usize],
) -> Vec<Placed<&'k Node>> {
    let has_no_places =
        kept.order.is_empty() && kept.nodes.iter().all(|placed| placed.position == AT_END);
    if has_no_places && let Some(ordered) = late_order::in_schema_order(kept, parent, field_ranks) {
        return ordered;
    }
    kept.nodes
        .iter()
        .map(|placed| Placed { position: placed.position, node: &placed.node })
        .collect()
}

/// Whether an element may have children, and line breaks between them would change nothing.
#[inline]
fn can_indent_children(element: &Element, extra: &Extra) -> bool {
    element.datatype().is_none()
        && preserves_space(extra.attributes()) != Some(true)
        && extra.nodes().all(|node| node.as_text().is_none())
        && (!element.children.is_empty() || extra.elements().next().is_some())
}
