//! A format's deserializer and accesses as the trait objects of `dynamic`.
//!
//! Two kinds of error meet here. The type and `tracker` fail with a [`Failure`], which the format
//! cannot carry, and the format fails with its own error, which may know a row or a line. So each
//! is set aside on its side of the border, while a stand-in for it crosses.

use std::fmt;

use serde::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::dynamic::{
    DynAccess, DynDeserializer, DynSeed, DynVisitor, Found, Hint, Outcome, out_of_turn,
};
use super::failure::Failure;

/// A format's deserializer or access, for one use, and the error with which that ended.
pub(super) struct Erased<T, E> {
    inner: Option<T>,
    pub error: Option<E>,
}

impl<T, E: de::Error> Erased<T, E> {
    pub fn new(inner: T) -> Self {
        Self { inner: Some(inner), error: None }
    }

    /// Calls the format. If that fails, its error waits here, and a `Failure` goes on in its place:
    /// the one that caused it, if there is one.
    fn call<R>(
        &mut self,
        call: impl FnOnce(&mut Option<T>, &mut Option<Failure>) -> Option<Result<R, E>>,
    ) -> Result<R, Failure> {
        let mut cause = None;
        call(&mut self.inner, &mut cause).ok_or_else(out_of_turn)?.map_err(|error| {
            let failure = cause.unwrap_or_else(|| de::Error::custom(&error));
            self.error = Some(error);
            failure.held()
        })
    }
}

impl<'de, D: Deserializer<'de>> DynDeserializer<'de> for Erased<D, D::Error> {
    fn deserialize(&mut self, hint: Hint, visitor: &mut dyn DynVisitor<'de>) -> Outcome {
        self.call(|inner, cause| Some(hint.call(inner.take()?, VisitorAdapter { visitor, cause })))
    }

    fn is_human_readable(&self) -> bool {
        self.inner.as_ref().is_none_or(D::is_human_readable)
    }
}

/// A format's `SeqAccess`.
struct Items<A, E>(Erased<A, E>);

impl<'de, A: SeqAccess<'de>> DynAccess<'de> for Items<A, A::Error> {
    fn next(&mut self, seed: DynSeed<'_, 'de>) -> Result<bool, Failure> {
        let item = self.0.call(|access, cause| {
            Some(access.as_mut()?.next_element_seed(SeedAdapter(seed, cause)))
        });
        Ok(item?.is_some())
    }
}

/// A format's `MapAccess`.
struct Entries<A, E>(Erased<A, E>);

impl<'de, A: MapAccess<'de>> DynAccess<'de> for Entries<A, A::Error> {
    fn next(&mut self, seed: DynSeed<'_, 'de>) -> Result<bool, Failure> {
        Ok(self
            .0
            .call(|access, cause| Some(access.as_mut()?.next_key_seed(SeedAdapter(seed, cause))))?
            .is_some())
    }

    fn value(&mut self, seed: DynSeed<'_, 'de>) -> Outcome {
        self.0
            .call(|access, cause| Some(access.as_mut()?.next_value_seed(SeedAdapter(seed, cause))))
    }
}

/// A format's `EnumAccess`. The variant's data is a [`DynDeserializer`] whose hint tells the kind of variant.
struct Variant<A, V, E> {
    access: Option<A>,
    data: Erased<V, E>,
}

impl<'de, A: EnumAccess<'de>> DynAccess<'de> for Variant<A, A::Variant, A::Error> {
    fn next(&mut self, seed: DynSeed<'_, 'de>) -> Result<bool, Failure> {
        self.data.call(|data, cause| {
            let variant = self.access.take()?.variant_seed(SeedAdapter(seed, cause));
            Some(variant.map(|((), variant)| data.replace(variant).is_none()))
        })
    }

    fn value(&mut self, seed: DynSeed<'_, 'de>) -> Outcome {
        seed(self)
    }
}

impl<'de, A: EnumAccess<'de>> DynDeserializer<'de> for Variant<A, A::Variant, A::Error> {
    fn deserialize(&mut self, hint: Hint, visitor: &mut dyn DynVisitor<'de>) -> Outcome {
        self.data.call(|data, cause| {
            let data = data.take()?;
            Some(match hint {
                Hint::Tuple(length) => {
                    data.tuple_variant(length, VisitorAdapter { visitor, cause })
                }
                Hint::Struct(_, fields) => {
                    data.struct_variant(fields, VisitorAdapter { visitor, cause })
                }
                Hint::Unit => data
                    .unit_variant()
                    .and_then(|()| VisitorAdapter { visitor, cause }.visit_unit()),
                _ => data.newtype_variant_seed(SeedAdapter(
                    &mut |erased| visitor.visit(Found::Newtype(erased)),
                    cause,
                )),
            })
        })
    }

    fn is_human_readable(&self) -> bool {
        true
    }
}

/// The seed that a format gets, with a place for the failure behind its error.
struct SeedAdapter<'a, 'de>(DynSeed<'a, 'de>, &'a mut Option<Failure>);

impl<'de> DeserializeSeed<'de> for SeedAdapter<'_, 'de> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let mut erased = Erased::new(deserializer);
        (self.0)(&mut erased).map_err(|failure| self.1.insert(failure).to_error(erased.error))
    }
}

/// The visitor that a format gets, with a place for the failure behind its error.
struct VisitorAdapter<'a, 'de> {
    visitor: &'a mut dyn DynVisitor<'de>,
    cause: &'a mut Option<Failure>,
}

impl<'a, 'de> VisitorAdapter<'a, 'de> {
    fn relay(self, found: Found<'_, 'de>) -> Result<(), &'a mut Failure> {
        self.visitor.visit(found).map_err(|failure| self.cause.insert(failure))
    }
}

macro_rules! relay_single_values {
    ($($found:ident $method:ident($type:ty);)+) => {$(
        fn $method<E: de::Error>(self, value: $type) -> Result<(), E> {
            self.relay(Found::$found(value)).map_err(|failure| failure.to_error(None))
        }
    )+};
}

impl<'de> Visitor<'de> for VisitorAdapter<'_, 'de> {
    type Value = ();

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.visitor.expecting(formatter)
    }

    relay_single_values! {
        Bool visit_bool(bool); Char visit_char(char); F32 visit_f32(f32); F64 visit_f64(f64);
        I8 visit_i8(i8); I16 visit_i16(i16); I32 visit_i32(i32); I64 visit_i64(i64);
        U8 visit_u8(u8); U16 visit_u16(u16); U32 visit_u32(u32); U64 visit_u64(u64);
        I128 visit_i128(i128); U128 visit_u128(u128);
        Str visit_str(&str); BorrowedStr visit_borrowed_str(&'de str);
        Bytes visit_bytes(&[u8]); BorrowedBytes visit_borrowed_bytes(&'de [u8]);
    }

    fn visit_none<E: de::Error>(self) -> Result<(), E> {
        self.relay(Found::None).map_err(|failure| failure.to_error(None))
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.relay(Found::Unit).map_err(|failure| failure.to_error(None))
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let mut erased = Erased::new(deserializer);
        self.relay(Found::Some(&mut erased)).map_err(|failure| failure.to_error(erased.error))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let mut erased = Erased::new(deserializer);
        self.relay(Found::Newtype(&mut erased)).map_err(|failure| failure.to_error(erased.error))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        let mut items = Items(Erased::new(access));
        self.relay(Found::Seq(&mut items)).map_err(|failure| failure.to_error(items.0.error))
    }

    fn visit_map<A: MapAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        let mut entries = Entries(Erased::new(access));
        self.relay(Found::Map(&mut entries)).map_err(|failure| failure.to_error(entries.0.error))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<(), A::Error> {
        let mut variant =
            Variant { access: Some(access), data: Erased { inner: None, error: None } };
        self.relay(Found::Enum(&mut variant))
            .map_err(|failure| failure.to_error(variant.data.error))
    }
}
