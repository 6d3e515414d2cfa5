//! Keeps the schemas of one document alive, so that the engine can hold plain references to them.

use std::cell::OnceCell;
use std::sync::Arc;

use fdt_xdr::model::Schema;

use crate::{Code, Error, Result};

/// The most schemas of one document. It also bounds the recursion when an [`Arena`] is dropped.
const MAX_SCHEMAS: usize = 1024;

/// A linked list that can grow while its items are borrowed. It must outlive the engine.
#[derive(Default)]
pub(crate) struct Arena(OnceCell<Box<Link>>);

struct Link {
    schema: Arc<Schema>,
    rest: Arena,
}

/// The schemas that have been put into an arena.
pub(super) struct KeptSchemas<'s> {
    schemas: Vec<&'s Schema>,
    /// The empty end of the list.
    free: &'s Arena,
}

impl<'s> KeptSchemas<'s> {
    pub fn new(arena: &'s Arena) -> Self {
        Self { schemas: Vec::new(), free: arena }
    }

    pub fn find(&self, is_wanted: impl Fn(&Schema) -> bool) -> Option<&'s Schema> {
        self.schemas.iter().copied().find(|schema| is_wanted(schema))
    }

    /// Keeps a schema, unless an equal one is kept already. Returns the one that is kept.
    pub fn keep(&mut self, schema: Arc<Schema>) -> Result<&'s Schema> {
        if let Some(known) = self.find(|known| are_equal(known, &schema)) {
            return Ok(known);
        }
        if self.schemas.len() >= MAX_SCHEMAS {
            let message = format!("the document uses more than {MAX_SCHEMAS} schemas");
            return Err(Error::new(Code::LimitExceeded, message));
        }
        let link = self.free.0.get_or_init(|| Box::new(Link { schema, rest: Arena::default() }));
        self.free = &link.rest;
        self.schemas.push(&link.schema);
        Ok(&link.schema)
    }
}

/// Whether both were compiled from the same text, with the same imports.
fn are_equal(first: &Schema, second: &Schema) -> bool {
    let mut imports = first.imports.iter().zip(&second.imports);
    first.key == second.key
        && imports.all(|(first, second)| first.declarations.key == second.declarations.key)
}
