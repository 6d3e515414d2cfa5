//! A neutral document as XML text, and as events.

use fdt_xdr::model::{Element, Schema};
use fdt_xdr::text::{find_illegal_char, split_name};

use super::neutral::{Extent, Neutral, Sink};
use crate::base::{device_type_ident, scan_ident};
use crate::binding::{ElementBinding, ElementType, Events, Plan, Root};
use crate::{AnyElement, Code, Error, Options, Result, xml};

const FDT: &str = r#" xmlns:fdt="x-schema:FDTDataTypesSchema.xml""#;
const IDENT: &str = r#" xmlns:ident="x-schema:DTMIdentSchema.xml""#;
/// How deep a neutral document can be, and how many attributes an element can have.
const MAX_DEPTH: usize = 6;
const MAX_ATTRIBUTES: usize = 3;

impl Neutral<'_> {
    fn root(self) -> ElementType {
        match self {
            Self::Scan(..) => scan_ident::Fdt::TYPE,
            Self::Catalog(_) => device_type_ident::Fdt::TYPE,
        }
    }

    pub fn to_xml(self, extent: Extent, options: &Options) -> Result<String> {
        let mut sink = Text {
            out: String::from(xml::DECLARATION),
            options,
            namespace: self.root().resolve()?.0.declarations.namespace(),
            open: Vec::new(),
            is_in_tag: false,
            declarations_at: 0,
            uses_fdt: false,
            uses_ident: false,
            has_category: false,
            is_doubtful: !is_lax(options),
            error: None,
        };
        self.write(extent, &mut sink);
        sink.finish()
    }

    /// See [`Root::emit_root`].
    pub fn emit(self, extent: Extent, options: &Options, events: &mut dyn Events) -> bool {
        let Ok(plan) = self.root().schema.plan() else { return false };
        let mut sink = Declared {
            events,
            plan,
            options,
            open: Vec::new(),
            is_plain: is_lax(options),
            size: 0,
        };
        self.write(extent, &mut sink);
        sink.is_plain && sink.size < options.limits.document_size
    }
}

/// Whether only a value can make a neutral document invalid.
fn is_lax(options: &Options) -> bool {
    let limits = &options.limits;
    !options.denies_warnings
        && options.schemas.is_none()
        && limits.depth >= MAX_DEPTH
        && limits.attributes >= MAX_ATTRIBUTES
        && limits.value_size >= 1024
}

/// Whether the engine would take a value that XML can hold. Only enumerations have a type.
#[inline]
fn is_beyond_doubt(name: &str, value: &str, options: &Options) -> bool {
    let is_text =
        || matches!(name, "ident:value" | "ident:name" | "ident:protocolSpecificName" | "tag");
    value.len() < options.limits.value_size / 32
        && (value.starts_with(|c: char| c > ' ') || is_text())
}

struct Text<'o> {
    out: String,
    options: &'o Options,
    namespace: String,
    open: Vec<&'static str>,
    is_in_tag: bool,
    declarations_at: usize,
    uses_fdt: bool,
    uses_ident: bool,
    has_category: bool,
    is_doubtful: bool,
    error: Option<Error>,
}

impl Text<'_> {
    #[inline]
    fn new_line(&mut self) {
        if self.options.indent > 0 {
            xml::push_line(&mut self.out, self.open.len() * self.options.indent);
        }
    }

    #[inline]
    fn push_name(&mut self, name: &str) {
        self.out.push_str(name);
        self.uses_fdt |= name.starts_with("fdt:");
        self.uses_ident |= name.starts_with("ident:");
        self.has_category |= name == "fdt:busCategory";
    }

    fn finish(mut self) -> Result<String> {
        self.error.map_or(Ok(()), Err)?;
        let [fdt, ident] = [(self.uses_fdt, FDT), (self.uses_ident, IDENT)]
            .map(|(is_used, text)| if is_used { text } else { "" });
        let declarations = if self.has_category { [fdt, ident] } else { [ident, fdt] };
        self.out.insert_str(self.declarations_at, &declarations.concat());
        if self.is_doubtful {
            AnyElement::SCHEMAS.check_written(&self.out, self.options)?;
        } else if self.out.len() > self.options.limits.document_size {
            return Err(Error::new(
                Code::LimitExceeded,
                xml::too_large(self.options.limits.document_size),
            ));
        }
        Ok(self.out)
    }
}

impl Sink for Text<'_> {
    #[inline]
    fn start(&mut self, name: &'static str) {
        if std::mem::replace(&mut self.is_in_tag, true) {
            self.out.push('>');
        }
        self.new_line();
        self.out.push('<');
        self.push_name(name);
        if self.open.is_empty() {
            self.out.extend([" xmlns=\"", &self.namespace, "\""]);
            self.declarations_at = self.out.len();
        }
        self.open.push(name);
    }

    #[inline]
    fn attribute(&mut self, name: &'static str, value: &str) {
        self.is_doubtful |= !is_beyond_doubt(name, value, self.options);
        self.out.push(' ');
        self.push_name(name);
        self.out.push_str("=\"");
        if let Err(error) = xml::push_checked(&mut self.out, value, true) {
            self.error.get_or_insert_with(|| {
                error.edit(|d| d.path = format!("/{}/@{name}", self.open.join("/")))
            });
        }
        self.out.push('"');
    }

    #[inline]
    fn end(&mut self, name: &'static str) {
        self.open.pop();
        if std::mem::take(&mut self.is_in_tag) {
            self.out.push_str("/>");
        } else {
            self.new_line();
            self.out.extend(["</", name, ">"]);
        }
    }
}

/// Gives events for as long as the neutral schemas declare what comes.
struct Declared<'e> {
    events: &'e mut dyn Events,
    plan: &'static Plan,
    options: &'e Options,
    open: Vec<&'static Element>,
    is_plain: bool,
    size: usize,
}

impl Declared<'_> {
    fn find(&self, name: &str) -> Option<(&'static Schema, &'static Element)> {
        let Some(parent) = self.open.last() else {
            return Some((self.plan.root(), self.plan.root().element(name)?));
        };
        let local = split_name(name).1;
        let child = parent.children.iter().find(|child| child.name == local)?;
        let schema = &*self.plan.schemas.iter().find(|planned| planned.key == child.schema)?.schema;
        Some((schema, &schema.elements[child.index]))
    }
}

impl Sink for Declared<'_> {
    fn start(&mut self, name: &'static str) {
        let Some((schema, element)) = self.find(name).filter(|_| self.is_plain) else {
            return self.is_plain = false;
        };
        self.events.start(schema, element);
        self.open.push(element);
        self.size += name.len();
    }

    fn attribute(&mut self, name: &'static str, value: &str) {
        let local = name.strip_prefix("ident:").or(name.strip_prefix("fdt:")).unwrap_or(name);
        let slot = self
            .open
            .last()
            .and_then(|own| own.attributes.iter().position(|known| known.name == local));
        self.is_plain &=
            is_beyond_doubt(name, value, self.options) && find_illegal_char(value).is_none();
        match slot.filter(|_| self.is_plain) {
            Some(slot) => self.events.attribute(slot, value),
            None => self.is_plain = false,
        }
        self.size += name.len() + value.len();
    }

    fn end(&mut self, _: &'static str) {
        if self.is_plain {
            self.open.pop();
            self.events.end("");
        }
    }
}
