//! From the events of a scan or a catalogue to the neutral form.

use fdt_xdr::conventions::{self as names, CATALOG_ITEM, CATALOG_LIST, SCAN_ITEM, SCAN_LIST};
use fdt_xdr::datatype::binary::parse_uuid;
use fdt_xdr::text::quoted;

use super::hints;
use super::listing::{Devices, Listing, Packed, PackedDevice};
use super::mapping::Mapping;
use super::model::{Catalog, Entry, Scan};
use super::sources::Tag;
use super::values::{Kind, Values};
use crate::base::data_types::CommunicationError;
use crate::base::ident::{IdDtmSupportLevel, RegExpr};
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
    /// The list so far, but for what is in `values`.
    listing: Option<Listing>,
    values: Values,
    /// The device or entry being read, with its index in `kinds`.
    item: Option<(usize, PackedDevice, Option<IdDtmSupportLevel>)>,
    count: usize,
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
    const NAME: &str = "idDTMSupportLevel";
    match tag.declaration() {
        Some(entry) if entry.attributes.iter().all(|own| own.name != NAME) => {
            Ok(parsed(tag, NAME)?.unwrap_or(IdDtmSupportLevel::SpecificSupport))
        }
        _ => required(tag, NAME),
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
            listing: None,
            values: Values::default(),
            item: None,
            count: 0,
        }
    }

    pub fn is_done(&self) -> bool {
        self.open.is_empty()
    }

    fn is_scan(&self) -> bool {
        matches!(self.listing, Some(Listing::Scan(_)))
    }

    #[inline]
    pub fn start(&mut self, tag: &impl Tag<'s>) -> Result<()> {
        let level = match self.open.last().copied() {
            None | Some(Level::Wrapper)
                if self.listing.is_none() && matches!(tag.name(), SCAN_LIST | CATALOG_LIST) =>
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
        self.listing = Some(if tag.name() == SCAN_LIST {
            let mut scan = Scan { bus_category, ..Scan::new([]) };
            scan.result_state = parsed(tag, "resultState")?.unwrap_or(scan.result_state);
            Listing::Scan(Devices { scan, packed: Packed::default() })
        } else {
            Listing::Catalog(Catalog { bus_category, entries: Vec::new() })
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
                let kind = Kind::new(
                    self.mapping,
                    suffix,
                    tag.declaration().is_some(),
                    is_scan,
                    &mut self.values,
                );
                self.kinds.push(kind.ok_or_else(|| {
                    Error::new(
                        Code::NoMapping,
                        format!("there is no mapping for {}", quoted(tag.name())),
                    )
                })?);
                self.kinds.len() - 1
            }
        };
        let first = self.values.packed.ids.len();
        self.values.add_constants(&self.kinds[index]);
        let device = PackedDevice {
            ids: first..first,
            kind: self.kinds[index].number,
            configured_state: if is_scan { parsed(tag, "configuredState")? } else { None },
            error: None,
            hint: tag.undeclared(hints::ATTRIBUTE).map(Into::into),
        };
        self.item = Some((index, device, (!is_scan).then(|| support_level(tag)).transpose()?));
        Ok(Level::Item)
    }

    #[inline]
    fn start_in_item(&mut self, tag: &impl Tag<'s>, parent: Level) -> Result<Level> {
        let (first, name) = (self.values.packed.ids.len(), tag.name());
        Ok(match (parent, &mut self.item) {
            _ if name == names::PATTERN => self.start_pattern(tag, parent)?,
            (Level::Item, Some((_, device, _))) if name == names::COMMUNICATION_ERROR => {
                device.error.get_or_insert(Box::new(communication_error(tag)?));
                Level::Ignored
            }
            (Level::Item | Level::Holder(_), Some((kind, ..))) => {
                let is_holder = self.values.add(&mut self.kinds[*kind], tag);
                if is_holder { Level::Holder(first) } else { Level::Value(first) }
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
            self.values.add_pattern(first, pattern);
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
            (Some(Level::Value(_)), Some(value)) => self.values.add_text(value),
            (Some(Level::Item), _) => self.end_item(),
            _ => {}
        }
        Ok(())
    }

    fn end_item(&mut self) {
        let (Some((_, mut device, level)), packed) = (self.item.take(), &mut self.values.packed)
        else {
            return;
        };
        self.count += 1;
        device.ids.end = packed.ids.len();
        packed.ids[device.ids.clone()].sort_by_key(|id| id.rank);
        match (&mut self.listing, level) {
            (Some(Listing::Catalog(catalog)), Some(level)) => {
                let mut entry =
                    Entry { kind: device.kind, ..Entry::new(level, packed.unpack_ids(device.ids)) };
                device.hint.iter().for_each(|hint| hints::apply_to_entry(hint, &mut entry));
                catalog.entries.push(entry);
                packed.ids.clear();
            }
            _ => packed.devices.push(device),
        }
    }

    pub fn finish(self) -> Result<Listing> {
        match self.listing {
            Some(Listing::Scan(Devices { scan, .. })) => {
                Ok(Listing::Scan(Devices { scan, packed: self.values.packed }))
            }
            Some(catalog) => Ok(catalog),
            None => Err(Error::new(
                Code::WrongRoot,
                format!("the document has neither `{SCAN_LIST}` nor `{CATALOG_LIST}`"),
            )),
        }
    }
}
