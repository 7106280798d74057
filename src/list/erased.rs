//! A list's readers for one type, in a form that does not name the type.

use std::any::{Any, TypeId};

use conneg_core::{Input, ReadError};

use super::{Readers, Table};

/// [`Readers::read`], with the value left in the last argument if that is an `Option<T>`.
type ReadInto = fn(usize, Option<&dyn Any>, &Input<'_>, &mut dyn Any) -> Result<(), ReadError>;

/// Lets code that is compiled once read a value of any type.
#[derive(Debug, Clone, Copy)]
pub struct ErasedReaders {
    pub value_type: TypeId,
    pub table: Table,
    pub read: ReadInto,
}

impl ErasedReaders {
    pub const fn of<T: 'static, L: Readers<T>>() -> Self {
        Self { value_type: TypeId::of::<T>(), table: L::TABLE, read: read_into::<T, L> }
    }
}

fn read_into<T: 'static, L: Readers<T>>(
    position: usize,
    given: Option<&dyn Any>,
    input: &Input<'_>,
    slot: &mut dyn Any,
) -> Result<(), ReadError> {
    match (L::read(position, given, input), slot.downcast_mut()) {
        (Ok(value), Some(slot)) => *slot = Some(value),
        (Ok(_), None) => {}
        (Err(error), _) => return Err(error),
    }
    Ok(())
}
