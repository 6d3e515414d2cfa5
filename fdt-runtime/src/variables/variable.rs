//! One variable, with all that its document says about it.

use std::cmp::Ordering;

use super::value::Value;
use crate::base::data_types::{DataType, EnumeratorEntry};

/// One variable or item. What the document does not state is `None` or empty.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Variable {
    /// The names of the groups that it is in, outermost first.
    pub groups: Vec<String>,
    /// Its name. That of a `DtmItem` is its id.
    pub name: String,
    /// Its name for people.
    pub label: Option<String>,
    /// Its value. It is `None` for a `DtmItemInfo`, which only describes a variable.
    pub value: Option<Value>,
    /// Its type.
    pub data_type: Option<DataType>,
    /// How many bits its value may have.
    pub bit_length: Option<u64>,
    /// Its unit, unless that is a reference to another variable or a channel.
    pub unit: Option<String>,
    /// The ranges, in one of which its value must be.
    pub ranges: Vec<Range>,
    /// The entries that an enumerator, or each of its bits, can have.
    pub choices: Vec<EnumeratorEntry>,
    /// Whether it can be read from the device: its `readAccess`.
    pub is_readable: Option<bool>,
    /// Whether it can be written to the device: its `writeAccess`. The value in the document can be
    /// set either way.
    pub is_writable: Option<bool>,
}

/// A range of values, which includes both its ends.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Range {
    /// Its lower end.
    pub min: Option<Value>,
    /// Its upper end.
    pub max: Option<Value>,
}

impl Variable {
    /// Its groups and its name, joined by `/`.
    pub fn path(&self) -> String {
        self.groups.iter().map(|group| format!("{group}/")).collect::<String>() + &self.name
    }

    /// The lowest value of all its ranges.
    pub fn min(&self) -> Option<&Value> {
        outermost(self.ranges.iter().map(|range| range.min.as_ref()), Ordering::Less)
    }

    /// The highest value of all its ranges.
    pub fn max(&self) -> Option<&Value> {
        outermost(self.ranges.iter().map(|range| range.max.as_ref()), Ordering::Greater)
    }
}

/// The end that lies furthest in a direction. There is none if a range is open on that side, or if
/// two ends cannot be compared.
fn outermost<'v>(
    mut ends: impl Iterator<Item = Option<&'v Value>>,
    direction: Ordering,
) -> Option<&'v Value> {
    let mut furthest = ends.next().flatten()?;
    for end in ends {
        let end = end?;
        if end.compare(furthest)? == direction {
            furthest = end;
        }
    }
    Some(furthest)
}
