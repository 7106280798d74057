//! Reads one item of a list whose item type has no name here, to see whether it is sound.

use std::marker::PhantomData;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};

/// Deserializes as an item of the list `L` does, and drops the item.
pub(super) struct ItemOf<L>(PhantomData<L>);

impl<'de, L: Deserialize<'de>> Deserialize<'de> for ItemOf<L> {
    fn deserialize<D: Deserializer<'de>>(item: D) -> Result<Self, D::Error> {
        let mut lender = Lender { item: Some(item), outcome: Ok(()) };
        // The list may well refuse to be empty. Only the item matters.
        let _ = L::deserialize(&mut lender);
        lender.outcome.map(|()| Self(PhantomData))
    }
}

/// A list that seems empty, but first runs the seed that it is offered on `item`.
struct Lender<D, E> {
    item: Option<D>,
    outcome: Result<(), E>,
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for &mut Lender<D, D::Error> {
    type Error = D::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        visitor.visit_seq(self)
    }

    one_kind!();
}

impl<'de, D: Deserializer<'de>> SeqAccess<'de> for Lender<D, D::Error> {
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
