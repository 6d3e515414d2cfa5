//! From the events of a scan or a catalogue to the neutral form.
//!
//! Both have the same outline. A *list* holds *items*, which are devices or entries, and the
//! children of an item give its ids.

use fdt_xdr::conventions::{
    CATALOG_ITEM, CATALOG_LIST, COMMUNICATION_ERROR, NODE_ID, PATTERN, SCAN_ITEM, SCAN_LIST,
    SCHEMA_VERSION,
};
use fdt_xdr::text::quoted;

use super::attributes;
use super::id_buffer::IdBuffer;
use super::kind::ItemKind;
use super::mapping::Mapping;
use super::recipe::AwaitedText;
use super::tag::StartTag;
use crate::base::ident::RegExpr;
use crate::ident::model::{Device, DeviceType, Entry, Identification, compared_as};
use crate::{Code, Error, Result};

/// Builds a scan or a catalogue from the start tags, texts and end tags of its document.
pub(super) struct Collector<'m, 's> {
    mapping: &'m Mapping,
    /// The kinds of item that have occurred.
    kinds: Vec<ItemKind<'m, 's>>,
    /// The role of each open element, from the root inwards.
    open: Vec<Role>,
    /// The list so far.
    list: Option<Identification>,
    item: Option<OpenItem>,
    /// The ids of the device or entry that is being read.
    ids: IdBuffer,
    /// Set if the last id that was added still needs the text of its element.
    awaited_text: Option<AwaitedText<'s>>,
    finished_items: usize,
}

/// What an open element is to the collector.
#[derive(Clone, Copy)]
enum Role {
    /// A root that is not the list itself.
    Wrapper,
    List,
    Item,
    /// It gave the ids from `first_id` on, and its children may give more.
    Group {
        first_id: usize,
    },
    /// It gave the ids from `first_id` on, and only patterns count among its children.
    Value {
        first_id: usize,
    },
    Pattern,
    Ignored,
}

/// The device or entry that is being read.
struct OpenItem {
    /// Its kind, as an index into [`Collector::kinds`].
    kind_index: usize,
    item: Item,
    /// The text of its attribute `comparedAs`, which is applied when all ids are there.
    compared_as: Option<String>,
}

enum Item {
    Device(Device),
    Entry(Entry),
}

impl<'m, 's> Collector<'m, 's> {
    pub fn new(mapping: &'m Mapping) -> Self {
        Self {
            mapping,
            kinds: Vec::new(),
            open: Vec::new(),
            list: None,
            item: None,
            ids: IdBuffer::default(),
            awaited_text: None,
            finished_items: 0,
        }
    }

    /// Whether every element that was started has ended.
    pub fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    /// Whether the list has started, and is a scan.
    pub fn is_scan(&self) -> bool {
        matches!(self.list, Some(Identification::Scan(_)))
    }

    /// Whether a device is ready for [`visit_device`](Self::visit_device).
    pub fn has_device(&self) -> bool {
        matches!(&self.list, Some(Identification::Scan(scan)) if !scan.devices.is_empty())
    }

    /// Hands over the device that was read last, and forgets it. Returns whether there was one.
    pub fn visit_device(&mut self, visit: &mut dyn FnMut(&Device) -> Result<()>) -> Result<bool> {
        let Some(Identification::Scan(scan)) = &mut self.list else { return Ok(false) };
        let Some(device) = scan.devices.pop() else { return Ok(false) };
        visit(&device)?;
        self.ids.recycle(device.ids);
        Ok(true)
    }

    /// A copy of the list so far if it is a scan, which can then be read on. A catalogue is taken.
    pub fn copy_scan_or_take_catalog(&mut self) -> Result<Identification> {
        match &self.list {
            Some(scan @ Identification::Scan(_)) => Ok(scan.clone()),
            _ => self.take_list(),
        }
    }

    pub fn take_list(&mut self) -> Result<Identification> {
        self.list.take().ok_or_else(|| {
            let message = format!("the document has neither `{SCAN_LIST}` nor `{CATALOG_LIST}`");
            Error::new(Code::WrongRoot, message)
        })
    }

    #[inline]
    pub fn start(&mut self, tag: &impl StartTag<'s>) -> Result<()> {
        let role = match self.open.last().copied() {
            None | Some(Role::Wrapper)
                if self.list.is_none() && matches!(tag.name(), SCAN_LIST | CATALOG_LIST) =>
            {
                self.list = Some(attributes::list(tag)?);
                Role::List
            }
            None => Role::Wrapper,
            Some(Role::List) => self.start_item(tag)?,
            Some(parent) => self.start_in_item(tag, parent)?,
        };
        self.open.push(role);
        Ok(())
    }

    fn start_item(&mut self, tag: &impl StartTag<'s>) -> Result<Role> {
        let is_scan = self.is_scan();
        let stem = if is_scan { SCAN_ITEM } else { CATALOG_ITEM };
        let Some(suffix) = tag.name().strip_prefix(stem) else { return Ok(Role::Ignored) };
        let kind_index = self.kind_index(tag, suffix)?;
        let kind = &self.kinds[kind_index];

        for (rank, template) in kind.inapplicable_ids() {
            self.ids.add(rank, template).value = None;
        }

        let item = if is_scan {
            Item::Device(attributes::device(tag, kind.number)?)
        } else {
            Item::Entry(attributes::entry(tag, kind.number)?)
        };
        let compared_as = tag.undeclared(compared_as::ATTRIBUTE).map(Into::into);
        self.item = Some(OpenItem { kind_index, item, compared_as });
        Ok(Role::Item)
    }

    /// The index of the kind whose items have names with this suffix. A new kind is added.
    fn kind_index(&mut self, tag: &impl StartTag<'s>, suffix: &str) -> Result<usize> {
        if let Some(index) = self.kinds.iter().position(|kind| kind.suffix == suffix) {
            return Ok(index);
        }

        let is_declared = tag.declaration().is_some();
        let Some(kind) = ItemKind::new(self.mapping, suffix, is_declared, self.is_scan()) else {
            let message = format!("there is no mapping for {}", quoted(tag.name()));
            return Err(Error::new(Code::NoMapping, message));
        };
        self.kinds.push(kind);
        Ok(self.kinds.len() - 1)
    }

    /// Starts an element that may be inside an item, at any depth.
    #[inline]
    fn start_in_item(&mut self, tag: &impl StartTag<'s>, parent: Role) -> Result<Role> {
        let Some(OpenItem { kind_index, item, .. }) = &mut self.item else {
            return Ok(Role::Ignored);
        };
        let name = tag.name();
        if name == PATTERN {
            self.add_pattern(tag, parent)?;
            return Ok(Role::Pattern);
        }

        match parent {
            Role::Item if name == COMMUNICATION_ERROR => {
                // Each error must be valid, but only a device keeps one, and only its first.
                let error = attributes::communication_error(tag)?;
                if let Item::Device(device) = item {
                    device.error.get_or_insert(error);
                }
                Ok(Role::Ignored)
            }
            Role::Item | Role::Group { .. } => {
                let kind_index = *kind_index;
                Ok(self.add_ids(tag, kind_index))
            }
            _ => Ok(Role::Ignored),
        }
    }

    /// Adds the ids that an element gives, and returns its role.
    #[inline]
    fn add_ids(&mut self, tag: &impl StartTag<'s>, kind_index: usize) -> Role {
        let first_id = self.ids.count();
        let child = self.kinds[kind_index].child(tag);
        for recipe in &child.recipes {
            recipe.fill(self.ids.add(recipe.rank, &recipe.template), tag);
        }
        self.awaited_text = child.recipes.last().and_then(|recipe| recipe.awaited_text(tag));

        if child.holds_values { Role::Group { first_id } } else { Role::Value { first_id } }
    }

    /// Adds a pattern to the ids that its parent gave.
    fn add_pattern(&mut self, tag: &impl StartTag<'s>, parent: Role) -> Result<()> {
        for name in tag.plain_attribute_names() {
            if !matches!(name, "match" | "nomatch" | NODE_ID | SCHEMA_VERSION) {
                return Err(self.misspelt_pattern(&format!("the attribute {}", quoted(name))));
            }
        }
        let (Role::Value { first_id } | Role::Group { first_id }) = parent else { return Ok(()) };

        // An empty pattern counts as none, as in the stylesheets.
        let source = |name| tag.attribute(name).filter(|text| !text.is_empty()).map(str::to_owned);
        let pattern =
            RegExpr { r#match: source("match"), nomatch: source("nomatch"), ..RegExpr::new() };
        if pattern.r#match.is_some() || pattern.nomatch.is_some() {
            for id in self.ids.added_since(first_id) {
                id.patterns.push(pattern.clone());
            }
        }
        Ok(())
    }

    /// A reconstructed schema lets a misspelt pattern through. If it were ignored, its entry would
    /// fit more devices than it is meant to.
    fn misspelt_pattern(&self, content: &str) -> Error {
        let problem = format!("`RegExpr` has {content}, expected `match` or `nomatch`");
        let entry = self.finished_items;
        Error::new(Code::InvalidPattern, format!("entry {entry} (from 0), {problem}"))
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        if matches!(self.open.last(), Some(Role::Pattern)) && !text.trim_ascii().is_empty() {
            return Err(self.misspelt_pattern("text"));
        }
        Ok(())
    }

    /// Ends the innermost element. `text` is given if its schema declares it as text-only.
    #[inline]
    pub fn end(&mut self, text: Option<&str>) -> Result<()> {
        if let Some(text) = text {
            self.text(text)?;
        }

        match self.open.pop() {
            Some(Role::Value { .. }) => {
                if let Some(text) = text
                    && let Some(awaited) = self.awaited_text.take()
                    && let Some(id) = self.ids.last_added()
                {
                    awaited.fill(id, text);
                }
            }
            Some(Role::Item) => self.end_item(),
            _ => {}
        }
        Ok(())
    }

    fn end_item(&mut self) {
        let Some(OpenItem { item, compared_as, .. }) = self.item.take() else { return };
        self.finished_items += 1;
        let mut ids = self.ids.take();
        let heading = compared_as.map(|text| compared_as::apply(&text, &mut ids));

        match (&mut self.list, item) {
            (Some(Identification::Scan(scan)), Item::Device(mut device)) => {
                if let Some(heading) = heading {
                    device.kind = heading.kind;
                }
                scan.devices.push(Device { ids, ..device });
            }
            (Some(Identification::Catalog(catalog)), Item::Entry(mut entry)) => {
                if let Some(compared_as::Heading { kind, buses }) = heading {
                    entry.kind = kind;
                    if !buses.is_empty() {
                        let version = entry.device_type.and_then(|device_type| device_type.version);
                        entry.device_type = Some(DeviceType { buses, version });
                    }
                }
                catalog.entries.push(Entry { ids, ..entry });
            }
            _ => {}
        }
    }
}
