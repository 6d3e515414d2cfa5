//! Reading and writing the fields that hold children.
//!
//! The engine has validated whatever is read here, so the next child alone decides which field is
//! filled. The generator gives ambiguous models a shape in which that is true as well.
//!
//! All that is generic here is compiled for every field, so it is kept short.

use super::bundle::out_of_step;
use super::content::Content;
use super::extra::Extra;
use super::late_order;
use super::read::{Next, Reader};
use super::write::{Tag, in_field};
use crate::stack::{run_with_room_for, with_room_for};
use crate::{Code, Error, Result};

/// A type of up to this size that its parent holds inline cannot hold much in turn, so reading it needs
/// no check of the stack.
const SMALL: usize = 256;

impl Next<'_> {
    #[inline]
    pub fn starts<T: Content>(self) -> bool {
        T::reader_for(self).is_some()
    }
}

impl Reader<'_> {
    #[inline]
    pub fn one<T: Content>(&mut self) -> Result<T> {
        let Some(read) = T::reader_for(self.peek()?) else { return Err(out_of_step()) };
        if const { size_of::<T>() <= SMALL } {
            read(self)
        } else {
            with_room_for::<T, _>(|| read(self))
        }
    }

    #[inline]
    pub fn optional<T: Content>(&mut self) -> Result<Option<T>> {
        if !self.peek()?.starts::<T>() {
            return Ok(None);
        }
        // `map(Some)` would be compiled once more for every type.
        match self.one() {
            Ok(child) => Ok(Some(child)),
            Err(error) => Err(error),
        }
    }

    pub fn many<T: Content>(&mut self) -> Result<Vec<T>> {
        let mut children = Vec::new();
        self.extend(&mut children, usize::MAX)?;
        Ok(children)
    }

    /// Reads up to `max_count` children of one type.
    fn extend<T: Content>(&mut self, children: &mut Vec<T>, max_count: usize) -> Result<()> {
        if !self.peek()?.starts::<T>() {
            return Ok(());
        }
        run_with_room_for(size_of::<T>(), &mut || {
            for _ in 0..max_count {
                let Some(read) = T::reader_for(self.peek()?) else { break };
                children.push(read(self)?);
            }
            Ok(())
        })
    }

    /// Reads all children into their fields, in whichever order they come, and then the element's end.
    pub fn any_order(&mut self, fields: &mut [&mut dyn ChildField]) -> Result<Extra> {
        let declaration = self.engine.declaration();
        let first = self.filled_fields.len();
        while !self.peek()?.is_end() {
            let field = self.fill_one_of(fields)?;
            self.filled_fields.push(field);
        }

        let filled = &self.filled_fields[first..];
        if !filled.is_sorted() {
            self.keep_order(order_as_read(filled));
        }
        let mut extra = self.finish()?;
        if let Some(declaration) = declaration
            && !extra.is_empty()
        {
            late_order::settle(extra.kept_mut(), declaration, &self.filled_fields[first..]);
        }
        self.filled_fields.truncate(first);
        Ok(extra)
    }

    /// Reads the next child. Returns the index of the field that took it.
    fn fill_one_of(&mut self, fields: &mut [&mut dyn ChildField]) -> Result<usize> {
        for (index, field) in fields.iter_mut().enumerate() {
            if field.fill(self)? {
                return Ok(index);
            }
        }
        Err(out_of_step())
    }

    /// A child that [`any_order`](Self::any_order) must have found.
    pub fn required<T>(&self, child: Option<T>) -> Result<T> {
        child.ok_or_else(out_of_step)
    }
}

/// For each child in the document's order, its index when the children are written field by field.
/// `filled_fields` has the field that each child went into.
fn order_as_read(filled_fields: &[usize]) -> Vec<usize> {
    let mut in_field_order: Vec<usize> = (0..filled_fields.len()).collect();
    in_field_order.sort_by_key(|&child| filled_fields[child]);
    let mut order = vec![0; filled_fields.len()];
    for (place, child) in in_field_order.into_iter().enumerate() {
        order[child] = place;
    }
    order
}

/// A field that children can be added to in any order.
pub trait ChildField {
    /// Reads the next child if it is of this field's type. Returns whether it was.
    fn fill(&mut self, reader: &mut Reader<'_>) -> Result<bool>;
}

impl<T: Content> ChildField for Option<T> {
    fn fill(&mut self, reader: &mut Reader<'_>) -> Result<bool> {
        let is_next = reader.peek()?.starts::<T>();
        if is_next {
            *self = Some(reader.one()?);
        }
        Ok(is_next)
    }
}

impl<T: Content> ChildField for Vec<T> {
    fn fill(&mut self, reader: &mut Reader<'_>) -> Result<bool> {
        let count_before = self.len();
        reader.extend(self, 1)?;
        Ok(self.len() > count_before)
    }
}

impl Tag<'_, '_> {
    #[inline]
    pub fn one<T: Content>(&mut self, child: &T) -> Result<()> {
        child.write_into(self)
    }

    #[inline]
    pub fn optional<T: Content>(&mut self, child: &Option<T>) -> Result<()> {
        match child {
            Some(child) => child.write_into(self),
            None => Ok(()),
        }
    }

    pub fn many<T: Content>(&mut self, field: &str, children: &[T]) -> Result<()> {
        self.write_list(field, children.len(), &|tag, index| children[index].write_into(tag))
    }

    pub fn at_least_one<T: Content>(&mut self, field: &str, children: &[T]) -> Result<()> {
        if children.is_empty() {
            return Err(empty_list(field));
        }
        self.many(field, children)
    }

    #[inline]
    fn write_list(
        &mut self,
        field: &str,
        length: usize,
        write_child: &dyn Fn(&mut Self, usize) -> Result<()>,
    ) -> Result<()> {
        for index in 0..length {
            write_child(self, index).map_err(|error| in_list(field, index, error))?;
        }
        Ok(())
    }
}

#[cold]
fn empty_list(field: &str) -> Error {
    in_field(field, Error::new(Code::MissingElement, "found no item, expected at least one"))
}

#[cold]
fn in_list(field: &str, index: usize, error: Error) -> Error {
    error.edit(|diagnostic| diagnostic.message += &format!(" (in `{field}[{index}]`)"))
}
