//! The neutral form as elements and attributes.

use std::collections::BTreeSet;

use super::hints;
use super::listing::Packed;
use super::model::{Catalog, Device, Entry, Id, Key, Scan, Written};

/// Takes a neutral document. Names have their conventional prefixes.
pub(super) trait Sink {
    fn start(&mut self, name: &'static str);
    fn attribute(&mut self, name: &'static str, value: &str);
    fn end(&mut self, name: &'static str);

    #[inline]
    fn optional(&mut self, name: &'static str, value: Option<&str>) {
        value.into_iter().for_each(|value| self.attribute(name, value));
    }
}

#[derive(Clone, Copy)]
pub(super) enum Neutral<'d> {
    Scan(&'d Scan, Option<&'d Packed>),
    Catalog(&'d Catalog),
}

/// How much is written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// What the stylesheets write, with the items of each kind together.
    Stylesheet,
    /// All that is needed to read the same value back.
    Whole,
}

impl Neutral<'_> {
    pub fn write(self, extent: Extent, sink: &mut impl Sink) {
        let mut writer = Writer { sink, is_whole: extent == Extent::Whole, order: Vec::new() };
        writer.sink.start("FDT");
        match self {
            Self::Scan(scan, packed) => writer.scan(scan, packed),
            Self::Catalog(catalog) => writer.catalog(catalog),
        }
        writer.sink.end("FDT");
    }
}

struct Writer<'s, S> {
    sink: &'s mut S,
    is_whole: bool,
    /// The indices of an item's ids, as they are written.
    order: Vec<usize>,
}

impl<S: Sink> Writer<'_, S> {
    /// For each pass over the items, the kind that it writes; `None` is all.
    fn passes(&self, kinds: impl Iterator<Item = usize>) -> BTreeSet<Option<usize>> {
        if self.is_whole { [None].into() } else { kinds.map(Some).collect() }
    }

    fn scan(&mut self, scan: &Scan, packed: Option<&Packed>) {
        self.sink.start("ScanIdentifications");
        let category = scan.bus_category.map(|category| format!("{category:X}"));
        self.sink.optional("fdt:busCategory", category.as_deref());
        self.sink.attribute("resultState", scan.result_state.as_str());
        let kinds = packed.iter().flat_map(|packed| &packed.devices).map(|device| device.kind);
        // A hint can give a packed device another kind.
        let has_hints =
            packed.is_some_and(|packed| packed.devices.iter().any(|own| own.hint.is_some()));
        let kinds = kinds.chain(scan.devices.iter().map(|device| device.kind));
        for pass in if has_hints { [None].into() } else { self.passes(kinds) } {
            let mut write = |device: &Device| {
                if pass.is_none_or(|kind| kind == device.kind) {
                    self.device(device);
                }
            };
            scan.devices.iter().for_each(&mut write);
            packed.iter().for_each(|packed| packed.for_each(&mut write));
        }
        self.sink.end("ScanIdentifications");
    }

    fn catalog(&mut self, catalog: &Catalog) {
        self.sink.start("DeviceIdentifications");
        let category = catalog.bus_category.filter(|_| self.is_whole);
        self.sink.optional("fdt:busCategory", category.map(|own| format!("{own:X}")).as_deref());
        let mut entries: Vec<_> = catalog.entries.iter().collect();
        entries.sort_by_key(|entry| if self.is_whole { 0 } else { entry.kind });
        entries.into_iter().for_each(|entry| self.entry(entry));
        self.sink.end("DeviceIdentifications");
    }

    fn device(&mut self, device: &Device) {
        self.sink.start("ScanIdentification");
        self.sink
            .optional("configuredState", device.configured_state.as_ref().map(|own| own.as_str()));
        self.arrange(device.kind, &[], &device.ids);
        if let Some(error) = &device.error {
            self.sink.start("fdt:CommunicationError");
            self.sink.attribute("communicationError", error.communication_error.as_str());
            self.sink.optional("tag", error.tag.as_deref().or((!self.is_whole).then_some("")));
            self.sink.optional("descriptor", error.descriptor.as_deref().filter(|_| self.is_whole));
            self.sink.end("fdt:CommunicationError");
        }
        self.ids(&device.ids);
        self.sink.end("ScanIdentification");
    }

    fn entry(&mut self, entry: &Entry) {
        self.sink.start("DeviceIdentification");
        self.sink.attribute("ident:idDTMSupportLevel", entry.support_level.as_str());
        self.arrange(entry.kind, &entry.requires, &entry.ids);
        self.ids(&entry.ids);
        self.sink.end("DeviceIdentification");
    }

    /// Puts the ids in the order of their keys, with the named ones last and as they come.
    fn arrange(&mut self, kind: usize, requires: &[crate::Uuid], ids: &[Id]) {
        self.order.clear();
        self.order.extend(
            (0..ids.len())
                .filter(|&index| self.is_whole || ids[index].form.written != Written::Not),
        );
        self.order.sort_by_key(|&index| ids[index].key.position());
        // Without its buses, a device type of FDT 1.2 would fit devices on others.
        if self.is_whole || !requires.is_empty() {
            self.sink.optional(
                hints::ATTRIBUTE,
                hints::describe(kind, requires, ids, &self.order).as_deref(),
            );
        }
    }

    fn ids(&mut self, ids: &[Id]) {
        let mut has_named = false;
        for position in 0..self.order.len() {
            let id = &ids[self.order[position]];
            if matches!(id.key, Key::Named(_)) && !std::mem::replace(&mut has_named, true) {
                self.sink.start("IdValues");
            }
            self.id(id);
        }
        if has_named {
            self.sink.end("IdValues");
        }
    }

    fn id(&mut self, id: &Id) {
        self.sink.start(id.key.element());
        if let Key::Named(name) = &id.key {
            self.sink.attribute("ident:name", name);
        }
        let is_whole = self.is_whole || id.form.written == Written::Whole;
        self.sink.optional("ident:value", id.value.as_deref().or((!is_whole).then_some("")));
        self.sink.optional("ident:protocolSpecificName", id.protocol_specific_name.as_deref());
        for pattern in id.patterns.iter().filter(|_| is_whole) {
            self.sink.start("ident:RegExpr");
            self.sink.optional("match", pattern.r#match.as_deref());
            self.sink.optional("nomatch", pattern.nomatch.as_deref());
            self.sink.end("ident:RegExpr");
        }
        self.sink.end(id.key.element());
    }
}
