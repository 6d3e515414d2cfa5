//! The traits that generated element types, choices and groups implement.

use super::bundle::ElementType;
use super::read::{Next, Reader};
use super::write::{Tag, Writer};
use crate::Result;
use crate::stack::with_room_for;

pub trait ElementBinding: Sized + 'static {
    #[doc(hidden)]
    const TYPE: ElementType;

    /// Reads the attributes in declared order, then the content.
    #[doc(hidden)]
    fn read(reader: &mut Reader<'_>) -> Result<Self>;

    #[doc(hidden)]
    fn write(&self, writer: &mut Writer<'_>) -> Result<()>;
}

impl<T: ElementBinding> ElementBinding for Box<T> {
    const TYPE: ElementType = T::TYPE;

    fn read(reader: &mut Reader<'_>) -> Result<Self> {
        with_room_for::<T, _>(|| T::read(reader).map(Box::new))
    }

    fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        T::write(self, writer)
    }
}

/// Reads the element that has just started.
#[inline]
pub(super) fn read_element<T: ElementBinding>(reader: &mut Reader<'_>) -> Result<T> {
    let parent = reader.enter();
    let value = T::read(reader);
    reader.leave(parent);
    value
}

/// One way in which a piece of content can start: a test of the next child, and how to read the content
/// if that passes.
pub type Form<T> = (fn(Next<'_>) -> bool, fn(&mut Reader<'_>) -> Result<T>);

/// A part of a content model: an element, a choice or a group.
pub trait Content: Sized + 'static {
    const FORMS: &'static [Form<Self>];

    fn write_into(&self, tag: &mut Tag<'_, '_>) -> Result<()>;

    /// How to read it, if it can start with this child.
    #[inline]
    fn reader_for(next: Next<'_>) -> Option<fn(&mut Reader<'_>) -> Result<Self>> {
        for (starts_with, read) in Self::FORMS {
            if starts_with(next) {
                return Some(*read);
            }
        }
        None
    }
}

// These are compiled for every element type. Each closure or adapter here adds to every user's build.
impl<T: ElementBinding> Content for T {
    /// Unused, since `reader_for` is replaced.
    const FORMS: &'static [Form<Self>] = &[];

    #[inline]
    fn write_into(&self, tag: &mut Tag<'_, '_>) -> Result<()> {
        tag.child(T::TYPE, &|writer| self.write(writer))
    }

    #[inline]
    fn reader_for(next: Next<'_>) -> Option<fn(&mut Reader<'_>) -> Result<Self>> {
        if next.is(T::TYPE) { Some(read_element) } else { None }
    }
}
