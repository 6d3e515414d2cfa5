//! Tables that say where the neutral values of a protocol's documents are.

use super::convention;
use crate::ident::model::{Device, Id, Key, Parts, Typing, Written};

/// How one protocol's scan and catalogue documents become the neutral form.
///
/// Most protocols need none: [`Scan`](crate::ident::Scan) and [`Catalog`](crate::ident::Catalog)
/// read any document with the annexes' outline by convention. That is `ScanIdentifications` or
/// `DeviceIdentifications`, holding one element a device, whose children hold the values in
/// attributes. A mapping takes only the values that it lists, under the keys that it gives.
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
    /// The suffix of each kind, and its rows.
    pub(super) kinds: Vec<(String, Vec<Row>)>,
    /// Whether the kinds and children that it does not list are mapped by convention.
    pub(super) follows_convention: bool,
}

/// Where one neutral value comes from. Names are local names, in any namespace.
#[derive(Debug, Clone)]
#[must_use]
pub struct Row {
    /// The id without its value.
    pub(super) template: Id,
    pub(super) source: Source,
    /// Whether an empty value counts as none in a scan too. In a catalogue it always does.
    pub(super) drops_empty: bool,
}

#[derive(Debug, Clone)]
pub(super) enum Source {
    /// The protocol does not have the value.
    Nothing,
    Attributes {
        element: String,
        attributes: Vec<String>,
    },
    /// An element whose value and type follow from its declaration.
    Declared(&'static str),
    /// Elements that are in the neutral shape already.
    Neutral,
}

impl Row {
    fn new(key: Key, source: Source, name: Option<&str>, typing: Typing) -> Self {
        let mut template = Id { protocol_specific_name: name.map(str::to_owned), ..Id::new(key) };
        template.form.typing = typing;
        Self { template, source, drops_empty: false }
    }

    /// An attribute of a child element, compared as text. `name` is the `protocolSpecificName`.
    pub fn text(key: Key, element: &str, attribute: &str, name: &str) -> Self {
        let source =
            Source::Attributes { element: element.into(), attributes: vec![attribute.into()] };
        Self::new(key, source, Some(name), Typing::Text)
    }

    /// An attribute of a child element, compared as a number. `name` is the `protocolSpecificName`.
    pub fn number(key: Key, element: &str, attribute: &str, name: &str) -> Self {
        let mut row = Self::text(key, element, attribute, name);
        row.template.form.typing = Typing::Number;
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
        row.template.set_parts(Some(Parts::placed(separator, attributes.len())));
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

    /// The element that neutral XML has for this key.
    pub(super) fn neutral(key: Key) -> Self {
        Self::new(key, Source::Neutral, None, Typing::Unknown)
    }

    /// What convention makes of an element, under another `protocolSpecificName`.
    pub(super) fn declared(element: &'static str, name: &str) -> Self {
        let key = convention::key_of(element);
        Self::new(key, Source::Declared(element), Some(name), Typing::Unknown)
    }

    /// Makes it a named value with this key.
    pub(super) fn named(mut self, key: &str) -> Self {
        self.template.key = Key::named(key);
        self
    }

    pub(super) fn written(mut self, written: Written) -> Self {
        self.template.form.written = written;
        self
    }

    /// The name of the element that it reads.
    pub(super) fn element(&self) -> Option<&str> {
        match &self.source {
            Source::Nothing => None,
            Source::Attributes { element, .. } => Some(element),
            Source::Declared(element) => Some(element),
            Source::Neutral => Some(self.template.key.element()),
        }
    }

    /// The id that this row makes of the values. `None` if its element is not among them.
    fn id_from(&self, values: &[GivenValue<'_>]) -> Option<Id> {
        let find = |wanted: &str| values.iter().find(|(name, ..)| *name == wanted);

        let mut id = self.template.clone();
        match (&self.source, &mut id.form.parts) {
            (Source::Nothing, _) => {}
            (Source::Attributes { attributes, .. }, Some(parts)) => {
                for (part, attribute) in parts.list.iter_mut().zip(attributes) {
                    let text = find(attribute).and_then(|&(_, _, text)| text);
                    part.text = text.unwrap_or_default().into();
                }
                parts.join(id.value.insert(String::new()));
            }
            _ => {
                let &(_, typing, text) = find(self.element()?)?;
                id.form.typing = typing;
                id.value = Some(text?.into());
            }
        }
        Some(id)
    }
}

/// The name, the type and the text of a value that does not come from a scan document. The name is
/// that of its element in such a document, or that of its attribute if it is one part of several.
pub(crate) type GivenValue<'v> = (&'v str, Typing, Option<&'v str>);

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

    /// The number and the rows of the kind with this suffix.
    pub(super) fn find_kind(&self, suffix: &str) -> Option<(usize, &[Row])> {
        let number = self.kinds.iter().position(|(listed, _)| listed == suffix)?;
        let (_, rows) = &self.kinds[number];
        Some((number, rows))
    }

    /// The device that a scan document would give, if it had these values.
    pub(crate) fn device(&self, suffix: &str, values: &[GivenValue<'_>]) -> Device {
        let Some((kind, rows)) = self.find_kind(suffix) else { return Device::new([]) };
        Device { kind, ..Device::new(rows.iter().filter_map(|row| row.id_from(values))) }
    }
}
