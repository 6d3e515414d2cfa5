//! From a protocol's documents to the neutral form, by table.

use fdt_xdr::datatype::binary::parse_uuid;
use fdt_xdr::text::quoted;

use super::model::{Catalog, Device, Entry, Id, Identification, Key, Scan, Typing, Written};
use crate::base::data_types::CommunicationError;
use crate::base::ident::RegExpr;
use crate::{AnyElement, Code, Error, Result, Uuid};

/// How one protocol's scan and catalogue documents become the neutral form.
///
/// The documents must have the annexes' outline: `ScanIdentifications` or `DeviceIdentifications`,
/// holding one element a device, whose children hold the values in attributes.
///
/// ```
/// use fdt_runtime::AnyElement;
/// use fdt_runtime::ident::{Identification, Key, Mapping, Row};
///
/// let mapping = Mapping::new().kind("", [
///     Row::number(Key::Manufacturer, "Vendor", "id", "Vendor ID"),
///     Row::not_applicable(Key::HardwareRevision),
/// ]);
/// let device = AnyElement::new("ScanIdentification").with_child(AnyElement::new("Vendor").with_attribute("id", "42"));
/// let Identification::Scan(scan) = mapping.apply(&AnyElement::new("ScanIdentifications").with_child(device))? else {
///     unreachable!()
/// };
/// assert_eq!(scan.devices[0].value(&Key::Manufacturer), Some("42"));
/// # Ok::<(), fdt_runtime::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Mapping {
    kinds: Vec<(String, Vec<Row>)>,
}

/// Where one neutral value comes from. Names are local names, in any namespace.
#[derive(Debug, Clone)]
#[must_use]
pub struct Row {
    template: Id,
    source: Source,
    pub(super) default: Option<&'static str>,
    /// The stylesheet leaves an empty scanned value out, as it does a catalogue's.
    pub(super) drops_empty: bool,
}

#[derive(Debug, Clone)]
enum Source {
    Nothing,
    Attributes {
        element: String,
        attributes: Vec<String>,
    },
    /// Elements that are in the neutral shape already.
    Neutral,
}

impl Row {
    fn new(key: Key, source: Source, name: Option<&str>, typing: Typing) -> Self {
        let template =
            Id { protocol_specific_name: name.map(str::to_owned), typing, ..Id::new(key) };
        Self { template, source, default: None, drops_empty: false }
    }

    /// An attribute of a child element, compared as text. `name` is the `protocolSpecificName`.
    pub fn text(key: Key, element: &str, attribute: &str, name: &str) -> Self {
        let source =
            Source::Attributes { element: element.into(), attributes: vec![attribute.into()] };
        Self::new(key, source, Some(name), Typing::Text)
    }

    /// The same, compared as a number.
    pub fn number(key: Key, element: &str, attribute: &str, name: &str) -> Self {
        let mut row = Self::text(key, element, attribute, name);
        row.template.typing = Typing::Number;
        row
    }

    /// Several attributes as one value. An entry that gives only some constrains only those.
    pub fn joined(
        key: Key,
        element: &str,
        attributes: &[&str],
        separator: char,
        name: &str,
    ) -> Self {
        let source = Source::Attributes {
            element: element.into(),
            attributes: attributes.iter().map(|&name| name.into()).collect(),
        };
        let mut row = Self::new(key, source, Some(name), Typing::Unknown);
        row.template.separator = Some(separator);
        row
    }

    /// A value that the protocol does not have.
    pub fn not_applicable(key: Key) -> Self {
        Self::new(key, Source::Nothing, Some("not applicable"), Typing::Text)
    }

    /// All `IdValues/IdValue` children, which carry their own `name` and `value`.
    pub fn named_values() -> Self {
        Self::new(Key::named(""), Source::Neutral, None, Typing::Text)
    }

    pub(super) fn neutral(key: Key) -> Self {
        Self::new(key, Source::Neutral, None, Typing::Unknown)
    }

    pub(super) fn written(mut self, written: Written) -> Self {
        self.template.written = written;
        self
    }

    fn apply(&self, parent: &AnyElement, is_scan: bool, ids: &mut Vec<Id>) {
        let key = &self.template.key;
        match &self.source {
            Source::Nothing if is_scan || !key.is_scan_only() => ids.push(self.template.clone()),
            Source::Nothing => {}
            Source::Attributes { element, attributes } => {
                ids.extend(children(parent, element).map(|element| {
                    let parts: Vec<_> = attributes
                        .iter()
                        .map(|name| element.attribute(name).or(self.default).unwrap_or_default())
                        .collect();
                    let is_kept =
                        parts.iter().any(|part| !part.is_empty()) || (is_scan && !self.drops_empty);
                    let separator = self.template.separator.map(String::from).unwrap_or_default();
                    Id {
                        value: is_kept.then(|| parts.join(&separator)),
                        patterns: patterns(element),
                        ..self.template.clone()
                    }
                }))
            }
            Source::Neutral => {
                let holders = children(parent, "IdValues").chain([parent]);
                ids.extend(
                    holders
                        .flat_map(|holder| children(holder, key.element()))
                        .map(|element| self.neutral_id(element)),
                );
            }
        }
    }

    fn neutral_id(&self, element: &AnyElement) -> Id {
        let mut id = self.template.clone();
        if let Key::Named(name) = &mut id.key {
            *name = element.attribute("name").unwrap_or_default().into();
        }
        let name = element.attribute("protocolSpecificName");
        id.separator = name.and_then(super::protocols::separator_of);
        Id {
            protocol_specific_name: name.map(str::to_owned),
            value: element.attribute("value").map(str::to_owned),
            patterns: patterns(element),
            ..id
        }
    }
}

fn children<'e>(parent: &'e AnyElement, name: &'e str) -> impl Iterator<Item = &'e AnyElement> {
    parent.elements().filter(move |child| child.name.local() == name)
}

/// An empty pattern is none, as in the stylesheets.
fn patterns(element: &AnyElement) -> Vec<RegExpr> {
    let read = |source: &AnyElement| {
        let pattern =
            |name| source.attribute(name).filter(|text| !text.is_empty()).map(str::to_owned);
        RegExpr { r#match: pattern("match"), nomatch: pattern("nomatch"), ..RegExpr::new() }
    };
    children(element, "RegExpr").map(read).filter(|pattern| *pattern != RegExpr::new()).collect()
}

/// The reconstruction lets a misspelt pattern through, and without it the entry would take more.
fn check_patterns(entry: &AnyElement) -> Result<(), String> {
    for source in entry.descendants().filter(|element| element.name.local() == "RegExpr") {
        let mut names = source.attributes.iter().map(|attribute| &attribute.name);
        let unknown = names.find(|name| {
            name.namespace().is_empty() && !matches!(name.local(), "match" | "nomatch")
        });
        let found = match unknown {
            Some(name) => format!("the attribute {}", quoted(name.local())),
            None if source.text().trim_ascii().is_empty() => continue,
            None => "text".into(),
        };
        return Err(format!("`RegExpr` has {found}, expected `match` or `nomatch`"));
    }
    Ok(())
}

fn parsed<T: std::str::FromStr<Err = crate::ParseValueError>>(
    element: &AnyElement,
    attribute: &str,
) -> Result<Option<T>> {
    let invalid = |cause| Error::new(Code::InvalidValue, format!("`{attribute}`: {cause}"));
    element.attribute(attribute).map(|text| text.parse().map_err(invalid)).transpose()
}

fn required<T>(value: Option<T>, element: &AnyElement, attribute: &str) -> Result<T> {
    value.ok_or_else(|| {
        Error::new(
            Code::MissingAttribute,
            format!("{} needs the attribute `{attribute}`", quoted(element.name.local())),
        )
    })
}

impl Mapping {
    /// A mapping without any kind of device.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the elements `ScanIdentification` and `DeviceIdentification` with this suffix, such as
    /// `_DCP`. One table serves both; a row whose element is absent gives nothing.
    pub fn kind(mut self, suffix: &str, rows: impl IntoIterator<Item = Row>) -> Self {
        self.kinds.push((suffix.into(), rows.into_iter().collect()));
        self
    }

    /// Maps a document.
    pub fn apply(&self, document: &AnyElement) -> Result<Identification> {
        let is_list = |element: &&AnyElement| {
            matches!(element.name.local(), "ScanIdentifications" | "DeviceIdentifications")
        };
        let Some(list) = std::iter::once(document).chain(document.elements()).find(is_list) else {
            return Err(Error::new(
                Code::WrongRoot,
                "the document has neither `ScanIdentifications` nor `DeviceIdentifications`",
            ));
        };
        let category = |text| {
            parse_uuid(text).map(Uuid::from_bytes).ok_or_else(|| {
                Error::new(
                    Code::InvalidValue,
                    format!("the bus category {} is no UUID", quoted(text)),
                )
            })
        };
        let bus_category = list.attribute("busCategory").map(category).transpose()?;

        if list.name.local() == "ScanIdentifications" {
            let devices = self.items(list, "ScanIdentification", |element, kind, ids| {
                let error = children(element, "CommunicationError")
                    .next()
                    .map(communication_error)
                    .transpose()?;
                Ok(Device {
                    configured_state: parsed(element, "configuredState")?,
                    error,
                    ids,
                    kind,
                })
            })?;
            let mut scan = Scan { bus_category, ..Scan::new(devices) };
            scan.result_state = parsed(list, "resultState")?.unwrap_or(scan.result_state);
            return Ok(Identification::Scan(scan));
        }
        let entries = self.items(list, "DeviceIdentification", |element, kind, ids| {
            Ok(Entry {
                support_level: required(
                    parsed(element, "idDTMSupportLevel")?,
                    element,
                    "idDTMSupportLevel",
                )?,
                ids,
                kind,
            })
        })?;
        Ok(Identification::Catalog(Catalog { bus_category, entries }))
    }

    fn items<T>(
        &self,
        list: &AnyElement,
        stem: &str,
        make: impl Fn(&AnyElement, usize, Vec<Id>) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = list
            .elements()
            .filter_map(|element| Some((element, element.name.local().strip_prefix(stem)?)));
        let map = |(index, (element, suffix)): (usize, (&AnyElement, &str))| {
            let Some(kind) = self.kinds.iter().position(|(known, _)| known == suffix) else {
                return Err(Error::new(
                    Code::NoMapping,
                    format!("there is no mapping for {}", quoted(element.name.local())),
                ));
            };
            check_patterns(element).map_err(|problem| {
                Error::new(Code::InvalidPattern, format!("entry {index} (from 0), {problem}"))
            })?;
            let mut ids = Vec::new();
            self.kinds[kind]
                .1
                .iter()
                .for_each(|row| row.apply(element, stem == "ScanIdentification", &mut ids));
            make(element, kind, ids)
        };
        items.enumerate().map(map).collect()
    }
}

fn communication_error(element: &AnyElement) -> Result<CommunicationError> {
    let kind = required(parsed(element, "communicationError")?, element, "communicationError")?;
    let text = |name| element.attribute(name).map(str::to_owned);
    Ok(CommunicationError {
        tag: text("tag"),
        descriptor: text("descriptor"),
        ..CommunicationError::new(kind)
    })
}
