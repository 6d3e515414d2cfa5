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
mod find;
mod read;
mod value;
mod variable;
mod write;

use std::fmt::Display;

use fdt_xdr::text::quoted;

pub use self::value::Value;
pub use self::variable::{Range, Variable};
use crate::base::{item_list, parameter};
use crate::binding::trees::{to_tree, to_typed};
use crate::{AnyElement, Code, Error, Result};

impl AnyElement {
    /// The [variables](crate::variables) and items anywhere in it, in document order.
    pub fn variables(&self) -> impl Iterator<Item = Variable> + use<> {
        find::all(self).into_iter().map(|located| located.variable)
    }

    /// The variable with this [path](Variable::path). Its end is enough, such as the name alone, if
    /// only one variable has that.
    pub fn variable(&self, path: &str) -> Result<Variable> {
        Ok(find::by_path(self, path)?.variable)
    }

    /// Changes the value of the [variable](Self::variable) with this path, and nothing else. It
    /// fails if the value is of the wrong type or out of range. An enumerator that lists its
    /// choices also takes a name or an index.
    pub fn set_variable(
        &mut self,
        path: &str,
        value: impl TryInto<Value, Error: Display>,
    ) -> Result<()> {
        set(self, path, value.try_into().map_err(|cause| cause.to_string()))
    }
}

/// Gives typed documents the methods that [`AnyElement`] has for variables, by way of a tree.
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

            /// [Checks and changes](AnyElement::set_variable) the value of the variable with this
            /// path.
            pub fn set_variable(
                &mut self,
                path: &str,
                value: impl TryInto<Value, Error: Display>,
            ) -> Result<()> {
                let mut tree = to_tree(self)?;
                tree.set_variable(path, value)?;

                // The way through the tree loses the comments before and after the root.
                let mut changed: Self = to_typed(&tree)?;
                let prolog = self.extra.prolog().into();
                let epilog = self.extra.epilog().into();
                changed.extra.set_prolog_and_epilog(prolog, epilog);
                *self = changed;
                Ok(())
            }
        }
    )*};
}
has_variables!(parameter::Fdt, item_list::Fdt);

/// `value` is an error if the caller's value could not be converted. That is reported like any
/// other value that does not fit, once the variable has been found.
fn set(root: &mut AnyElement, path: &str, value: Result<Value, String>) -> Result<()> {
    let located = find::by_path(root, path)?;
    let refusal = |problem: String| {
        let path = quoted(&located.variable.path());
        Error::new(Code::InvalidValue, format!("{path} cannot be set: {problem}"))
    };

    let value = value.map_err(refusal)?;
    let value = check::fitting(&located.variable, value).map_err(refusal)?;
    write::set_value(located.element_in(root), &value).map_err(refusal)
}
