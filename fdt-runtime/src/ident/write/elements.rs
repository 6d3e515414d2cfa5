//! Writing an element of a generated type without having a value of that type.

use crate::binding::{ElementType, Tag, Writer};
use crate::{Extra, Result};

/// Writes the attributes of an element and then its children, in the order of the schema.
pub(super) type Fill<'f> = &'f dyn Fn(&mut Tag<'_, '_>) -> Result<()>;

#[inline]
pub(super) fn write_element(
    writer: &mut Writer<'_>,
    element: ElementType,
    extra: &Extra,
    fill: Fill<'_>,
) -> Result<()> {
    let mut tag = writer.start(element, extra)?;
    fill(&mut tag)?;
    tag.end()
}

#[inline]
pub(super) fn write_child(
    parent: &mut Tag<'_, '_>,
    child: ElementType,
    extra: &Extra,
    fill: Fill<'_>,
) -> Result<()> {
    parent.child(child, &|writer| write_element(writer, child, extra, fill))
}
