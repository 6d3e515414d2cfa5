//! Where a document that is read comes from.

#[cfg(feature = "serde")]
use crate::binding::schemas::Schemas;
use crate::xml::Input;
#[cfg(feature = "serde")]
use crate::{Options, engine::Feed};

pub(crate) enum Origin<'i> {
    Xml(Input<'i>),
    #[cfg(feature = "serde")]
    Fed(&'i dyn Source),
}

impl<'i> From<Input<'i>> for Origin<'i> {
    fn from(input: Input<'i>) -> Self {
        Self::Xml(input)
    }
}

/// A document in another form than XML text.
#[cfg(feature = "serde")]
pub(crate) trait Source {
    fn feed<'s>(&'s self, schemas: Schemas, options: &'s Options) -> Box<dyn Feed<'s> + 's>;
}
