//! Whole documents: what can be a root, and how one is read and written.

use fdt_xdr::text::quoted;

use super::bundle::{ElementType, RUNTIME_BUNDLE};
use super::content::{ElementBinding, read_element};
use super::parsed::Parsed;
use super::read::{Next, Origin, Reader};
use super::schemas::Schemas;
use super::write::{Events, Writer};
use crate::stack::with_room_for;
use crate::xml::{DECLARATION, TreeWriter, push_outside};
use crate::{AnyElement, Code, Options, Result};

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

impl<T: ElementBinding> Root for T {
    const SCHEMAS: Schemas = Schemas::Of(T::TYPE);

    fn read_root(reader: &mut Reader<'_>) -> Result<Self> {
        reader.expect_root(T::TYPE)?;
        read_element(reader)
    }

    fn write_root(&self, options: &Options) -> Result<String> {
        Writer::write_document(T::TYPE, options, &|writer| self.write(writer))
    }

    fn emit_root(&self, options: &Options, events: &mut dyn Events) -> bool {
        Writer::emit_document(options, events, &|writer| self.write(writer))
    }
}

impl Root for AnyElement {
    const SCHEMAS: Schemas = Schemas::Any(RUNTIME_BUNDLE);

    fn read_root(reader: &mut Reader<'_>) -> Result<Self> {
        reader.tree()
    }

    fn write_root(&self, options: &Options) -> Result<String> {
        write_tree(self, Self::SCHEMAS, options)
    }
}

/// Writes a tree as a document, and validates what it wrote.
pub fn write_tree(root: &AnyElement, schemas: Schemas, options: &Options) -> Result<String> {
    let layout = options.layout();
    let mut xml = String::from(DECLARATION);
    push_outside(&mut xml, root.prolog(), layout)?;
    TreeWriter::new(&mut xml, layout).element(root, 0, layout.indent > 0)?;
    push_outside(&mut xml, root.epilog(), layout)?;
    schemas.check_written(&xml, options)?;
    Ok(xml)
}

/// Reads the root as a `D` if it is of one certain type, and gives `None` if it is not.
type TryRoot<D> = fn(&mut Reader<'_>) -> Result<Option<D>>;

impl Reader<'_> {
    /// The value is boxed so that the caller's stack, which cannot grow, holds few copies of it.
    pub(crate) fn read_document<T: Root>(
        origin: Origin<'_>,
        options: &Options,
    ) -> Result<Parsed<Box<T>>> {
        Self::read_with(origin, T::SCHEMAS, options, &|reader| {
            with_room_for::<T, _>(|| T::read_root(reader).map(Box::new))
        })
    }

    /// Fails unless the root is of this type.
    fn expect_root(&mut self, root_type: ElementType) -> Result<()> {
        if self.started_element().is(root_type) {
            return Ok(());
        }
        let expected = root_type.resolve()?;
        let message = format!(
            "the root is {} in the namespace {}, expected `{}` in `{}`",
            quoted(self.engine.element_name()),
            quoted(self.engine.namespace()),
            expected.element.name,
            expected.schema.declarations.namespace()
        );
        Err(self.refuse(Code::WrongRoot, &message))
    }

    /// Reads the root as a `T`, if it is one and the document's schemas are those of `T`.
    pub fn root_as<T: ElementBinding, D>(&mut self, variant: fn(T) -> D) -> Result<Option<D>> {
        if !self.has_root(T::TYPE)? {
            return Ok(None);
        }
        Ok(Some(variant(read_element(self)?)))
    }

    fn has_root(&self, root_type: ElementType) -> Result<bool> {
        let Some(root) = self.engine.declaration() else { return Ok(false) };
        // The first test keeps the schemas of all the other root types from being compiled.
        if !(root_type.schema.may_be(root.schema) && self.started_element().is(root_type)) {
            return Ok(false);
        }
        Ok(self.engine.lookup().agrees_with(root_type.schema.plan()?))
    }

    fn started_element(&self) -> Next<'_> {
        Next::child(self.engine.declaration())
    }

    /// Reads the root with the first of these that takes it, or else as a tree.
    pub fn first_of<D>(
        &mut self,
        readers: &[TryRoot<D>],
        from_tree: fn(AnyElement) -> D,
    ) -> Result<D> {
        for read in readers {
            if let Some(outcome) = read(self).transpose() {
                return outcome;
            }
        }
        self.tree().map(from_tree)
    }
}
