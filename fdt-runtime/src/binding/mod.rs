//! What generated code is built on. It changes with `fdt-codegen`, and is no public API.

mod bundle;
mod events;
pub mod late;
mod macros;
mod prefixes;
mod reader;
mod value;
mod writer;

pub use fdt_xdr::datatype::Kind;
#[cfg(feature = "serde")]
pub use serde;

pub(crate) use self::bundle::Plan;
#[cfg(any(feature = "ident", feature = "serde"))]
pub(crate) use self::bundle::out_of_step;
pub use self::bundle::{Bundle, ElementType, SchemaBinding, Schemas};
pub use self::events::Events;
#[cfg(feature = "serde")]
pub(crate) use self::reader::Origin;
pub use self::reader::{Next, Reader};
pub use self::value::{Value, constant, unlisted};
pub use self::writer::{Tag, Writer};
pub use crate::any::write_tree;
#[cfg(feature = "serde")]
pub use crate::json::{deserialize, serialize};
pub use crate::stack::with_room;
pub use crate::{
    __clone_with_room as clone_with_room, __documents as documents, __enumeration as enumeration,
    __identification as identification, AnyElement, Document, Extra, Node, Number, Options,
    ParseValueError, Result, Uuid, WithOffset, jiff,
};

/// The schemas of this crate, which other bundles fall back on.
pub static RUNTIME_BUNDLE: &Bundle = &crate::generated::BUNDLE;

/// What can be the root of a document.
pub trait Root: Sized {
    #[doc(hidden)]
    const SCHEMAS: Schemas;

    /// Reads the root element, whose start tag has been read.
    #[doc(hidden)]
    fn read_root(reader: &mut Reader<'_>) -> Result<Self>;

    #[doc(hidden)]
    fn write_root(&self, options: &Options) -> Result<String>;

    /// Gives the document as events. Returns whether they are all of it, and it is valid. If not,
    /// writing it as XML tells more.
    #[doc(hidden)]
    fn emit_root(&self, _: &Options, _: &mut dyn Events) -> bool {
        false
    }

    /// The XML whose JSON is the value's.
    #[doc(hidden)]
    fn write_for_json(&self, options: &Options) -> Result<String> {
        self.write_root(options)
    }
}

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
        crate::stack::with_room_for::<T, _>(|| T::read(reader).map(Box::new))
    }

    fn write(&self, writer: &mut Writer<'_>) -> Result<()> {
        T::write(self, writer)
    }
}

/// One way in which a piece of content can start, and how to read it then.
pub type Form<T> = (fn(Next<'_>) -> bool, fn(&mut Reader<'_>) -> Result<T>);

/// A part of a content model: an element, a choice or a group.
pub trait Content: Sized + 'static {
    const FORMS: &'static [Form<Self>];

    fn write_into(&self, tag: &mut Tag<'_, '_>) -> Result<()>;

    /// How to read it, if it can start with this child.
    #[inline]
    fn reader_for(next: Next<'_>) -> Option<fn(&mut Reader<'_>) -> Result<Self>> {
        let mut forms = Self::FORMS;
        while let [(starts, read), rest @ ..] = forms {
            if starts(next) {
                return Some(*read);
            }
            forms = rest;
        }
        None
    }
}

// These are compiled for every element type. Each closure or adapter here adds to every user's build.
impl<T: ElementBinding> Content for T {
    const FORMS: &'static [Form<Self>] = &[];

    #[inline]
    fn write_into(&self, tag: &mut Tag<'_, '_>) -> Result<()> {
        tag.child(T::TYPE, &|writer| self.write(writer))
    }

    #[inline]
    fn reader_for(next: Next<'_>) -> Option<fn(&mut Reader<'_>) -> Result<Self>> {
        if next.is(T::TYPE) { Some(reader::element) } else { None }
    }
}
