//! A rule, and what it sees of a document.

use std::str::FromStr;

use crate::{Code, Uuid};

/// Where no text states a rule, and it follows from what the values are for.
pub(super) const INFERENCE: &str = "our inference";

pub struct Rule {
    /// How the file names of the schemas start that it is about.
    pub schema: &'static str,
    pub element: &'static str,
    pub code: Code,
    /// Its clause.
    pub basis: &'static str,
    /// What is wrong with an element that has ended. The second argument has the open ones around it.
    pub(super) check: fn(&Seen, &[Seen]) -> Option<String>,
    /// What a sample needs to keep the rule.
    pub keeping: &'static [Keeping],
}

pub enum Keeping {
    /// An element, which is the rule's own or one below it, with an attribute and its value.
    Value(&'static str, &'static str, &'static str),
    /// The same with a value that no other such element has.
    Distinct(&'static str, &'static str),
    Child(&'static str),
}

/// An element, with its attributes and its children so far. Names are local.
pub(super) struct Seen {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub children: Vec<Seen>,
}

impl Seen {
    pub fn text(&self, attribute: &str) -> Option<&str> {
        self.attributes.iter().find(|(name, _)| name == attribute).map(|(_, value)| &**value)
    }

    /// A value of the wrong type is the validator's business.
    pub fn value<T: FromStr>(&self, attribute: &str) -> Option<T> {
        self.text(attribute)?.trim().parse().ok()
    }

    pub fn all<'s>(&'s self, name: &'s str) -> impl Iterator<Item = &'s Self> {
        self.children.iter().filter(move |own| own.name == name)
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.children.iter().find(|own| own.name == name)
    }

    /// The buses that a `DtmDeviceType` is for, and does not only offer.
    pub fn required_buses(&self) -> Vec<Uuid> {
        let is_required = |bus: &&Self| {
            bus.children.is_empty()
                || bus.children.iter().any(|own| own.text("communicationType") == Some("required"))
        };
        let buses = self.all("BusCategories").flat_map(|own| own.all("BusCategory"));
        buses.filter(is_required).filter_map(|own| own.value("busCategory")).collect()
    }
}

/// Whether a `BusInformation` belongs to a device type whose buses all pass the test.
pub(super) fn is_of_device_on(open: &[Seen], is_bus: fn(Uuid) -> bool) -> bool {
    let buses = match open {
        [.., root, device] if device.name == "DtmDevice" => {
            root.child("DtmDeviceType").map(Seen::required_buses)
        }
        _ => None,
    };
    buses.is_some_and(|buses| !buses.is_empty() && buses.into_iter().all(is_bus))
}

pub(super) fn other_category(list: &Seen, protocol: &str, own: Uuid) -> Option<String> {
    let found: Uuid = list.value("busCategory").filter(|found| *found != own)?;
    Some(format!("the bus category is {found:X}, and that of {protocol} is {own:X}"))
}

pub(super) fn above(element: &Seen, attribute: &str, bits: u32, what: &str) -> Option<String> {
    let found: u64 = element.value(attribute).filter(|found| found >> bits != 0)?;
    Some(format!("`{attribute}` is {found}, and {what} has only {bits} bits"))
}

pub(super) fn not_one(element: &Seen, child: &str) -> Option<String> {
    let count = Some(element.all(child).count()).filter(|&count| count != 1)?;
    Some(format!("`{}` has {count} `{child}`, expected one", element.name))
}

/// `expected` is the protocol value that goes with this kind of device.
pub(super) fn other_protocol(item: &Seen, expected: &str) -> Option<String> {
    let found = item.child("IdBusProtocol")?.text("busProtocol")?.trim();
    (found != expected)
        .then(|| format!("`{}` has the protocol `{found}`, expected `{expected}`", item.name))
}

/// The rule that the name of a device or an entry agrees with its `IdBusProtocol`.
macro_rules! kind_fits_protocol {
    ($schema:literal, $element:literal, $protocol:literal) => {
        Rule {
            schema: $schema,
            element: $element,
            code: Code::ConflictingValues,
            basis: INFERENCE,
            check: |item, _| other_protocol(item, $protocol),
            keeping: &[Keeping::Value("IdBusProtocol", "busProtocol", $protocol)],
        }
    };
}
pub(super) use kind_fits_protocol;
