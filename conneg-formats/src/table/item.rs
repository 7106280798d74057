//! Reads one row as an item of a list, to see whether it is sound.
//!
//! The reader knows only the list's type, which may be a `Vec`, a set or a user's own, so it
//! cannot name the item's. It lets the list's `Deserialize` ask for one item instead.

use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};

/// Deserializes as an item of the list `L` does, and drops the item.
pub(super) struct ItemOf<L>(PhantomData<L>);

impl<'de, L: Deserialize<'de>> Deserialize<'de> for ItemOf<L> {
    fn deserialize<D: Deserializer<'de>>(item: D) -> Result<Self, D::Error> {
        let mut one_item = OneItem { item: Some(item), outcome: Ok(()) };
        // The list may well refuse to be empty. Only the item matters.
        let _ = L::deserialize(&mut one_item);
        one_item.outcome.map(|()| Self(PhantomData))
    }
}

/// A list that seems empty, but first runs the seed that it is offered on `item`.
struct OneItem<D, E> {
    item: Option<D>,
    outcome: Result<(), E>,
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for &mut OneItem<D, D::Error> {
    type Error = D::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        visitor.visit_seq(self)
    }

    one_kind!();
}

impl<'de, D: Deserializer<'de>> SeqAccess<'de> for OneItem<D, D::Error> {
    type Error = D::Error;

    fn next_element_seed<S>(&mut self, seed: S) -> Result<Option<S::Value>, D::Error>
    where
        S: DeserializeSeed<'de>,
    {
        if let Some(item) = self.item.take() {
            self.outcome = seed.deserialize(item).map(drop);
        }
        Ok(None)
    }
}
