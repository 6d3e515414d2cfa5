//! One row of a table of rules.

use super::seen::Seen;
use crate::Code;

/// The basis of a rule that no text states, and that follows from what the values are for.
pub(super) const INFERENCE: &str = "our inference";

pub struct Rule {
    /// The rule is about the schemas whose file names start with this.
    pub schema: &'static str,
    pub element: &'static str,
    pub code: Code,
    /// The clause that states it.
    pub basis: &'static str,
    /// What is wrong with an element that has ended, if anything. `ancestors` starts with the root.
    pub(super) check: fn(element: &Seen, ancestors: &[Seen]) -> Option<String>,
    /// What a generated sample needs to keep the rule.
    pub keeping: &'static [Keeping],
}

/// One thing that a generated sample needs. The element is that of the rule, or one below it.
pub enum Keeping {
    /// An element, one of its attributes, and the value that this must have.
    Value(&'static str, &'static str, &'static str),
    /// An element, and an attribute whose value must differ in each such element.
    Distinct(&'static str, &'static str),
    /// A child that the rule's element must have.
    Child(&'static str),
}
