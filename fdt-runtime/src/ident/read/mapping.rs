//! Tables that say where the neutral values of a protocol's documents are.

use fdt_xdr::text::{alternatives, quoted, suggestion};

use crate::ident::model::{Device, Id, Key, Parts, Typing, Written};
use crate::{AnyElement, Code, Error, Result};

/// How one protocol's scan and catalogue documents become the neutral form.
///
/// Most protocols need none: [`Scan`](crate::ident::Scan) and [`Catalog`](crate::ident::Catalog) read any
/// document with the annexes' outline by convention. That is `ScanIdentifications` or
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
    pub(super) kinds: Vec<(String, Vec<Row>)>,
    /// Whether the kinds and children that it does not list are mapped by convention.
    pub(super) follows_convention: bool,
}

/// Where one neutral value comes from. Names are local names, in any namespace.
#[derive(Debug, Clone)]
#[must_use]
pub struct Row {
    pub(super) template: Id,
    pub(super) source: Source,
    /// The stylesheet leaves an empty scanned value out, as it does a catalogue's.
    pub(super) drops_empty: bool,
}

#[derive(Debug, Clone)]
pub(super) enum Source {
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

    /// The same, compared as a number.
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

    pub(super) fn neutral(key: Key) -> Self {
        Self::new(key, Source::Neutral, None, Typing::Unknown)
    }

    /// What convention makes of an element, under another `protocolSpecificName`.
    pub(super) fn declared(element: &'static str, name: &str) -> Self {
        Self::new(
            super::convention::key_of(element),
            Source::Declared(element),
            Some(name),
            Typing::Unknown,
        )
    }

    pub(super) fn named(mut self, key: &str) -> Self {
        self.template.key = Key::named(key);
        self
    }

    pub(super) fn written(mut self, written: Written) -> Self {
        self.template.form.written = written;
        self
    }

    pub(super) fn element(&self) -> Option<&str> {
        match &self.source {
            Source::Nothing => None,
            Source::Attributes { element, .. } => Some(element),
            Source::Declared(element) => Some(element),
            Source::Neutral => Some(self.template.key.element()),
        }
    }

    /// A row that reads nothing would leave an entry open to any device.
    pub(super) fn check(&self, list: &AnyElement) -> Result<()> {
        let Source::Attributes { element, attributes } = &self.source else { return Ok(()) };
        let fault = |code, problem| {
            Err(Error::new(code, format!("the row for {}: {problem}", self.template.key)))
        };
        let is_miscased =
            |known: &&str, name: &str| *known != name && known.eq_ignore_ascii_case(name);
        let instances = || list.descendants().filter(|found| found.name.local() == element);
        let mut owners = std::iter::once(list).chain(instances());
        let declared = owners.find_map(|owner| owner.schema.0.as_ref()?.element_types.get(element));

        if declared.is_none() && instances().next().is_none() {
            let mut names = list.descendants().map(|found| found.name.local());
            return names.find(|known| is_miscased(known, element)).map_or(Ok(()), |meant| {
                fault(
                    Code::UndeclaredElement,
                    format!(
                        "there is no element {}; did you mean {}?",
                        quoted(element),
                        quoted(meant)
                    ),
                )
            });
        }
        let known: Vec<&str> = match declared {
            Some(declared) => declared.attributes.iter().map(|own| &*own.reference.name).collect(),
            None => instances()
                .flat_map(|found| &found.attributes)
                .map(|own| own.name.local())
                .collect(),
        };
        // Without a schema, an attribute may just be absent.
        let is_wrong = |name: &&String| {
            !known.contains(&name.as_str())
                && (declared.is_some() || known.iter().any(|known| is_miscased(known, name)))
        };
        let Some(name) = attributes.iter().find(is_wrong) else { return Ok(()) };
        let hint = match suggestion(name, &known) {
            hint if hint.is_empty() && !known.is_empty() => {
                format!("; expected {}", alternatives(&known))
            }
            hint => hint,
        };
        fault(
            Code::UndeclaredAttribute,
            format!("{} has no attribute {}{hint}", quoted(element), quoted(name)),
        )
    }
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

    /// The device that a scan document would give, if it had these values. Each is named after its
    /// element, or after its attribute if it is one of several.
    pub(crate) fn device(&self, suffix: &str, values: &[(&str, Typing, Option<&str>)]) -> Device {
        let Some(kind) = self.kinds.iter().position(|(known, _)| known == suffix) else {
            return Device::new([]);
        };
        let find = |name: &str| values.iter().find(|(own, ..)| *own == name);
        let id = |row: &Row| {
            let mut id = row.template.clone();
            match (&row.source, &mut id.form.parts) {
                (Source::Nothing, _) => {}
                (Source::Attributes { attributes, .. }, Some(parts)) => {
                    for (part, name) in parts.list.iter_mut().zip(attributes) {
                        part.text = find(name).and_then(|own| own.2).unwrap_or_default().into();
                    }
                    parts.join(id.value.insert(String::new()));
                }
                _ => {
                    let &(_, typing, value) = find(row.element()?)?;
                    (id.form.typing, id.value) = (typing, Some(value?.into()));
                }
            }
            Some(id)
        };
        Device { kind, ..Device::new(self.kinds[kind].1.iter().filter_map(id)) }
    }
}
