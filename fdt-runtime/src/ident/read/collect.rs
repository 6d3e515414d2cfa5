//! From the events of a scan or a catalogue to the neutral form.

use fdt_xdr::conventions::{
    self as names, CATALOG_ITEM, CATALOG_LIST, SCAN_ITEM, SCAN_LIST, SUPPORT_LEVEL,
};
use fdt_xdr::datatype::binary::parse_uuid;
use fdt_xdr::text::quoted;

use super::mapping::Mapping;
use super::recipe::{AwaitedText, Kind};
use super::tag::Tag;
use crate::base::data_types::CommunicationError;
use crate::base::ident::{IdDtmSupportLevel, RegExpr};
use crate::ident::model::{
    Catalog, Device, DeviceType, Entry, Id, Identification, Key, Scan, compared_as,
};
use crate::{Code, Error, Result, Uuid};

/// What an open element is.
#[derive(Clone, Copy, PartialEq)]
enum Level {
    Wrapper,
    List,
    Item,
    /// It gave the ids from this index on, and its children may give more.
    Holder(usize),
    Value(usize),
    Pattern,
    Ignored,
}

pub(super) struct Collector<'m, 's> {
    mapping: &'m Mapping,
    kinds: Vec<Kind<'m, 's>>,
    open: Vec<Level>,
    /// The list so far.
    pub list: Option<Identification>,
    item: Option<Item>,
    ids: Ids,
    awaited: Option<AwaitedText<'s>>,
    count: usize,
}

/// The device or entry being read.
struct Item {
    /// Its index in `Collector::kinds`.
    kind: usize,
    device: Device,
    /// Only in a catalogue.
    entry: Option<Entry>,
    compared_as: Option<String>,
}

/// The ids of that item.
#[derive(Default)]
struct Ids {
    /// After them come those of a device that is no longer needed, whose strings are used again.
    list: Vec<Id>,
    /// For each, its rank and its index.
    ranks: Vec<(usize, usize)>,
}

impl Ids {
    #[inline(always)]
    fn add(&mut self, rank: usize, template: &Id) -> &mut Id {
        let index = self.ranks.len();
        self.ranks.push((rank, index));
        if index == self.list.len() {
            self.list.push(Id::new(template.key.clone()));
        }
        let id = &mut self.list[index];
        match (&mut id.key, &template.key) {
            (Key::Named(own), Key::Named(name)) => own.clone_from(name),
            (own, key) => *own = key.clone(),
        }
        id.protocol_specific_name.clone_from(&template.protocol_specific_name);
        id.form.clone_from(&template.form);
        id.value.iter_mut().for_each(String::clear);
        id.patterns.clear();
        id
    }

    fn since(&mut self, first: usize) -> &mut [Id] {
        &mut self.list[first..self.ranks.len()]
    }

    /// In the order of their ranks.
    fn take(&mut self) -> Vec<Id> {
        self.list.truncate(self.ranks.len());
        // An id is large, so it is moved only once its place is known.
        self.ranks.sort_unstable();
        for place in 0..self.ranks.len() {
            let mut from = self.ranks[place].1;
            while from < place {
                from = self.ranks[from].1;
            }
            self.ranks[place].1 = from;
            if from != place {
                self.list.swap(place, from);
            }
        }
        self.ranks.clear();
        std::mem::take(&mut self.list)
    }
}

fn parsed<'s, T: std::str::FromStr<Err = crate::ParseValueError>>(
    tag: &impl Tag<'s>,
    attribute: &str,
) -> Result<Option<T>> {
    let invalid = |cause| Error::new(Code::InvalidValue, format!("`{attribute}`: {cause}"));
    tag.attribute(attribute).map(|text| text.parse().map_err(invalid)).transpose()
}

fn required<'s, T: std::str::FromStr<Err = crate::ParseValueError>>(
    tag: &impl Tag<'s>,
    attribute: &str,
) -> Result<T> {
    parsed(tag, attribute)?.ok_or_else(|| {
        Error::new(
            Code::MissingAttribute,
            format!("{} needs the attribute `{attribute}`", quoted(tag.name())),
        )
    })
}

fn support_level<'s>(tag: &impl Tag<'s>) -> Result<IdDtmSupportLevel> {
    match tag.declaration() {
        Some(entry) if entry.attributes.iter().all(|own| own.name != SUPPORT_LEVEL) => {
            Ok(parsed(tag, SUPPORT_LEVEL)?.unwrap_or(IdDtmSupportLevel::SpecificSupport))
        }
        _ => required(tag, SUPPORT_LEVEL),
    }
}

fn communication_error<'s>(tag: &impl Tag<'s>) -> Result<CommunicationError> {
    let text = |name| tag.attribute(name).map(str::to_owned);
    let error = CommunicationError::new(required(tag, "communicationError")?);
    Ok(CommunicationError { tag: text("tag"), descriptor: text("descriptor"), ..error })
}

impl<'m, 's> Collector<'m, 's> {
    pub fn new(mapping: &'m Mapping) -> Self {
        Self {
            mapping,
            kinds: Vec::new(),
            open: Vec::new(),
            list: None,
            item: None,
            ids: Ids::default(),
            awaited: None,
            count: 0,
        }
    }

    pub fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    fn is_scan(&self) -> bool {
        matches!(self.list, Some(Identification::Scan(_)))
    }

    pub fn has_device(&self) -> bool {
        matches!(&self.list, Some(Identification::Scan(scan)) if !scan.devices.is_empty())
    }

    /// Hands over the device that was read last, and forgets it. Returns whether there was one.
    pub fn visit_device(&mut self, visit: &mut dyn FnMut(&Device) -> Result<()>) -> Result<bool> {
        let Some(Identification::Scan(scan)) = &mut self.list else { return Ok(false) };
        let Some(device) = scan.devices.pop() else { return Ok(false) };
        visit(&device)?;
        self.ids.list = device.ids;
        Ok(true)
    }

    #[inline]
    pub fn start(&mut self, tag: &impl Tag<'s>) -> Result<()> {
        let level = match self.open.last().copied() {
            None | Some(Level::Wrapper)
                if self.list.is_none() && matches!(tag.name(), SCAN_LIST | CATALOG_LIST) =>
            {
                self.start_list(tag)?
            }
            None => Level::Wrapper,
            Some(Level::List) => self.start_item(tag)?,
            Some(parent) if self.item.is_some() => self.start_in_item(tag, parent)?,
            Some(_) => Level::Ignored,
        };
        self.open.push(level);
        Ok(())
    }

    fn start_list(&mut self, tag: &impl Tag<'s>) -> Result<Level> {
        let category = |text| {
            parse_uuid(text).map(Uuid::from_bytes).ok_or_else(|| {
                Error::new(
                    Code::InvalidValue,
                    format!("the bus category {} is no UUID", quoted(text)),
                )
            })
        };
        let bus_category = tag.attribute("busCategory").map(category).transpose()?;
        self.list = Some(if tag.name() == SCAN_LIST {
            let mut scan = Scan { bus_category, ..Scan::new([]) };
            scan.result_state = parsed(tag, "resultState")?.unwrap_or(scan.result_state);
            Identification::Scan(scan)
        } else {
            Identification::Catalog(Catalog { bus_category, entries: Vec::new() })
        });
        Ok(Level::List)
    }

    fn start_item(&mut self, tag: &impl Tag<'s>) -> Result<Level> {
        let is_scan = self.is_scan();
        let Some(suffix) = tag.name().strip_prefix(if is_scan { SCAN_ITEM } else { CATALOG_ITEM })
        else {
            return Ok(Level::Ignored);
        };
        let index = match self.kinds.iter().position(|kind| kind.suffix == suffix) {
            Some(index) => index,
            None => {
                let kind = Kind::new(self.mapping, suffix, tag.declaration().is_some(), is_scan);
                self.kinds.push(kind.ok_or_else(|| {
                    Error::new(
                        Code::NoMapping,
                        format!("there is no mapping for {}", quoted(tag.name())),
                    )
                })?);
                self.kinds.len() - 1
            }
        };
        for (rank, template) in self.kinds[index].constants() {
            self.ids.add(rank, template).value = None;
        }
        let mut device = Device { kind: self.kinds[index].number, ..Device::new([]) };
        let entry = if is_scan {
            device.configured_state = parsed(tag, "configuredState")?;
            None
        } else {
            let [name, vendor, version] =
                [compared_as::TYPE_NAME, compared_as::TYPE_VENDOR, compared_as::TYPE_VERSION]
                    .map(|label| tag.undeclared(label).map(str::to_owned));
            let device_type = version.map(|own| DeviceType {
                buses: Vec::new(),
                version: Some(own).filter(|own| !own.is_empty()),
            });
            Some(Entry { name, vendor, device_type, ..Entry::new(support_level(tag)?, []) })
        };
        let compared_as = tag.undeclared(compared_as::ATTRIBUTE).map(Into::into);
        self.item = Some(Item { kind: index, device, entry, compared_as });
        Ok(Level::Item)
    }

    #[inline]
    fn start_in_item(&mut self, tag: &impl Tag<'s>, parent: Level) -> Result<Level> {
        let (first, name) = (self.ids.ranks.len(), tag.name());
        Ok(match (parent, &mut self.item) {
            _ if name == names::PATTERN => self.start_pattern(tag, parent)?,
            (Level::Item, Some(item)) if name == names::COMMUNICATION_ERROR => {
                item.device.error.get_or_insert(communication_error(tag)?);
                Level::Ignored
            }
            (Level::Item | Level::Holder(_), Some(item)) => {
                let child = self.kinds[item.kind].child(tag);
                for recipe in &child.recipes {
                    recipe.fill(self.ids.add(recipe.rank, &recipe.template), tag);
                }
                self.awaited = child.recipes.last().and_then(|recipe| recipe.awaited_text(tag));
                if child.holds_values { Level::Holder(first) } else { Level::Value(first) }
            }
            _ => Level::Ignored,
        })
    }

    /// A reconstruction lets a misspelt pattern through, and without it the entry would take more.
    fn bad_pattern(&self, found: &str) -> Error {
        let problem = format!("`RegExpr` has {found}, expected `match` or `nomatch`");
        Error::new(Code::InvalidPattern, format!("entry {} (from 0), {problem}", self.count))
    }

    fn start_pattern(&mut self, tag: &impl Tag<'s>, parent: Level) -> Result<Level> {
        let is_known = |name: &&str| {
            matches!(*name, "match" | "nomatch" | names::NODE_ID | names::SCHEMA_VERSION)
        };
        if let Some(name) = tag.plain_attribute_names().into_iter().find(|name| !is_known(name)) {
            return Err(self.bad_pattern(&format!("the attribute {}", quoted(name))));
        }
        // An empty pattern is none, as in the stylesheets.
        let source = |name| tag.attribute(name).filter(|text| !text.is_empty()).map(str::to_owned);
        let pattern =
            RegExpr { r#match: source("match"), nomatch: source("nomatch"), ..RegExpr::new() };
        if let Level::Value(first) | Level::Holder(first) = parent
            && pattern != RegExpr::new()
        {
            let owners = self.ids.since(first).iter_mut();
            owners.for_each(|id| id.patterns.push(pattern.clone()));
        }
        Ok(Level::Pattern)
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        match self.open.last() {
            Some(Level::Pattern) if !text.trim_ascii().is_empty() => Err(self.bad_pattern("text")),
            _ => Ok(()),
        }
    }

    /// With the value of a text-only element.
    #[inline]
    pub fn end(&mut self, value: Option<&str>) -> Result<()> {
        value.iter().try_for_each(|value| self.text(value))?;
        match (self.open.pop(), value) {
            (Some(Level::Value(_)), Some(value)) => {
                if let (Some(awaited), Some(id)) =
                    (self.awaited.take(), self.ids.since(0).last_mut())
                {
                    awaited.fill(id, value);
                }
            }
            (Some(Level::Item), _) => self.end_item(),
            _ => {}
        }
        Ok(())
    }

    fn end_item(&mut self) {
        let Some(Item { mut device, entry, compared_as, .. }) = self.item.take() else { return };
        self.count += 1;
        device.ids = self.ids.take();
        let mut buses = Vec::new();
        if let Some(text) = compared_as {
            compared_as::Heading { kind: device.kind, buses } =
                compared_as::apply(&text, &mut device.ids);
        }
        match (&mut self.list, entry) {
            (Some(Identification::Catalog(catalog)), Some(mut entry)) => {
                if !buses.is_empty() {
                    let version = entry.device_type.and_then(|own| own.version);
                    entry.device_type = Some(DeviceType { buses, version });
                }
                catalog.entries.push(Entry { kind: device.kind, ids: device.ids, ..entry });
            }
            (Some(Identification::Scan(scan)), _) => scan.devices.push(device),
            _ => {}
        }
    }

    pub fn take_list(&mut self) -> Result<Identification> {
        self.list.take().ok_or_else(|| {
            let message = format!("the document has neither `{SCAN_LIST}` nor `{CATALOG_LIST}`");
            Error::new(Code::WrongRoot, message)
        })
    }
}
