//! A DTM's variables as plain values, in a parameter document or an item list.
//!
//! ```
//! use fdt_runtime::{Document, base::parameter};
//!
//! let xml = r#"<FDT xmlns="x-schema:DTMParameterSchema.xml" xmlns:fdt="x-schema:FDTDataTypesSchema.xml">
//!   <DtmDevice><ExportedVariables><fdt:DtmVariables name="Line"><fdt:DtmVariable name="baud">
//!     <fdt:Value><fdt:Variant dataType="int"><fdt:NumberData number="1200"/></fdt:Variant></fdt:Value>
//!   </fdt:DtmVariable></fdt:DtmVariables></ExportedVariables></DtmDevice></FDT>"#;
//! let mut parameters = parameter::Fdt::from_xml(xml)?;
//!
//! parameters.set_variable("Line/baud", 9600)?;
//! assert_eq!(parameters.variable("baud")?.value, Some(9600.into()));
//! assert!(parameters.set_variable("baud", "fast").is_err());
//! # Ok::<(), fdt_runtime::Error>(())
//! ```

// All of this works on trees, by local names. So it also serves documents that were read with the
// official schemas, whose variables have parts that the reconstruction does not know.
mod check;
mod read;
mod value;
mod write;

use std::fmt::Display;

use fdt_xdr::text::{alternatives, quoted, suggestion};

pub use self::value::Value;
use crate::base::data_types::{DataType, EnumeratorEntry};
use crate::base::{item_list, parameter};
use crate::extra::{to_tree, to_typed};
use crate::{AnyElement, Code, Error, Result};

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
    /// A `DtmItemInfo` only describes a variable, and has none.
    pub value: Option<Value>,
    /// Its type.
    pub data_type: Option<DataType>,
    /// How many bits its value may have.
    pub bit_length: Option<u64>,
    /// Its unit, unless that is a reference to another variable or a channel.
    pub unit: Option<String>,
    /// Its value must be in one of these.
    pub ranges: Vec<Range>,
    /// The entries that an enumerator, or each of its bits, can have.
    pub choices: Vec<EnumeratorEntry>,
    /// Its `readAccess`.
    pub is_readable: Option<bool>,
    /// Its `writeAccess`, which is the device's. The document's value can always be set.
    pub is_writable: Option<bool>,
}

/// Both ends belong to it.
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
        let ends = self.ranges.iter().map(|own| own.min.as_ref());
        ends.reduce(|a, b| if a?.compare(b?)?.is_le() { a } else { b })?
    }

    /// The highest value of all its ranges.
    pub fn max(&self) -> Option<&Value> {
        let ends = self.ranges.iter().map(|own| own.max.as_ref());
        ends.reduce(|a, b| if a?.compare(b?)?.is_ge() { a } else { b })?
    }
}

impl AnyElement {
    /// The [variables](crate::variables) and items anywhere in it, in document order.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + use<> {
        read::all(self).into_iter().map(|(variable, _)| variable)
    }

    /// The variable with this [path](Variable::path). Its end is enough, such as the name alone, if
    /// only one variable has that.
    pub fn variable(&self, path: &str) -> Result<Variable> {
        find(self, path).map(|(variable, _)| variable)
    }

    /// Changes the value of that variable, and nothing else. It fails if the value is of the wrong
    /// type or out of range. An enumerator that lists its choices also takes a name or an index.
    pub fn set_variable(
        &mut self,
        path: &str,
        value: impl TryInto<Value, Error: Display>,
    ) -> Result<()> {
        set(self, path, value.try_into().map_err(|cause| cause.to_string()))
    }
}

macro_rules! has_variables {
    ($($root:ty),*) => {$(
        impl $root {
            /// Its [variables](crate::variables), in document order. It fails only if the document
            /// cannot be written.
            #[inline]
            pub fn variables(&self) -> Result<impl Iterator<Item = Variable> + use<>> {
                Ok(to_tree(self)?.variables())
            }

            /// The variable with this path, or [with this end of one](AnyElement::variable).
            #[inline]
            pub fn variable(&self, path: &str) -> Result<Variable> {
                to_tree(self)?.variable(path)
            }

            /// [Checks and changes](AnyElement::set_variable) that variable's value.
            pub fn set_variable(&mut self, path: &str, value: impl TryInto<Value, Error: Display>) -> Result<()> {
                let mut tree = to_tree(self)?;
                tree.set_variable(path, value)?;
                let mut changed: Self = to_typed(&tree)?;
                changed.extra.set_prolog_and_epilog(self.extra.prolog().into(), self.extra.epilog().into());
                *self = changed;
                Ok(())
            }
        }
    )*};
}
has_variables!(parameter::Fdt, item_list::Fdt);

fn find(root: &AnyElement, path: &str) -> Result<(Variable, read::Place)> {
    let (mut all, end) = (read::all(root), format!("/{path}"));
    let paths: Vec<_> = all.iter().map(|(own, _)| own.path()).collect();
    let is_whole = paths.iter().any(|own| own == path);
    let fits = |&at: &usize| if is_whole { paths[at] == path } else { paths[at].ends_with(&end) };
    let problem = match (0..all.len()).filter(fits).collect::<Vec<_>>()[..] {
        [at] => return Ok(all.swap_remove(at)),
        [] => {
            let names = paths.iter().chain(all.iter().map(|(own, _)| &own.name));
            format!("no variable is named {}{}", quoted(path), suggestion(path, names))
        }
        ref several => {
            let named = alternatives(several.iter().map(|&at| &paths[at]));
            format!("{} variables are named {}; it could be {named}", several.len(), quoted(path))
        }
    };
    Err(Error::new(Code::MissingElement, problem))
}

fn set(root: &mut AnyElement, path: &str, value: Result<Value, String>) -> Result<()> {
    let (variable, place) = find(root, path)?;
    let element = place.into_iter().try_fold(root, |own, at| own.children[at].as_element_mut());
    let outcome = element
        .ok_or_else(String::new)
        .and_then(|element| write::value(element, &check::fitting(&variable, value?)?));
    outcome.map_err(|problem| {
        Error::new(
            Code::InvalidValue,
            format!("{} cannot be set: {problem}", quoted(&variable.path())),
        )
    })
}
