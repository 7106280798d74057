//! Keeps generated programs quick to build.
//!
//! Each pair of a type and a format is normally compiled on its own. Behind [`Erased`], a type is
//! compiled once and so is a format, and the same serde calls pass between them.

use std::any::Any;
use std::fmt::{self, Debug};
use std::marker::PhantomData;

use conneg::Representable;
use conneg::shape::Shape;
use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::sample::{Sample, Source};

pub(crate) trait AnyValue: Any + Debug + erased_serde::Serialize {}

impl<T: Any + Debug + Serialize> AnyValue for T {}

erased_serde::serialize_trait_object!(AnyValue);

/// A `T`, with its shape.
pub struct Erased<T>(Box<dyn AnyValue>, PhantomData<T>);

impl<T: Representable> Representable for Erased<T> {
    type Item = Self;
    type List = T::List;
    const SHAPE: &'static Shape = T::SHAPE;

    fn for_each_item(&self, visit: &mut dyn FnMut(&Self)) {
        visit(self);
    }
}

impl<T> Debug for Erased<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl<T> Serialize for Erased<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.0.serialize(serializer)
    }
}

type Read = fn(&mut dyn erased_serde::Deserializer<'_>) -> erased_serde::Result<Box<dyn AnyValue>>;

impl<'de, T: AnyValue + DeserializeOwned> Deserialize<'de> for Erased<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(read_with(deserializer, read::<T>)?, PhantomData))
    }
}

fn read<T: AnyValue + DeserializeOwned>(
    deserializer: &mut dyn erased_serde::Deserializer<'_>,
) -> erased_serde::Result<Box<dyn AnyValue>> {
    Ok(Box::new(T::deserialize(deserializer)?))
}

fn read_with<'de, D: Deserializer<'de>>(
    deserializer: D,
    read: Read,
) -> Result<Box<dyn AnyValue>, D::Error> {
    read(&mut <dyn erased_serde::Deserializer>::erase(deserializer)).map_err(D::Error::custom)
}

impl<T: Sample + 'static> Sample for Erased<T> {
    fn sample(source: &mut Source) -> Self {
        Self(Box::new(T::sample(source)), PhantomData)
    }
}
