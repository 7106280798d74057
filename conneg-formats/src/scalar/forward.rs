//! Macros that write the repetitive methods of a serde `Deserializer`, as serde's own
//! `forward_to_deserialize_any!` does.

/// The methods of a `Deserializer` that has one kind of value, perhaps inside newtypes.
macro_rules! one_kind {
    () => {
        fn deserialize_newtype_struct<V: Visitor<'de>>(
            self,
            _: &str,
            visitor: V,
        ) -> Result<V::Value, Self::Error> {
            visitor.visit_newtype_struct(self)
        }

        fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Self::Error> {
            visitor.visit_some(self)
        }

        fn deserialize_ignored_any<V: Visitor<'de>>(
            self,
            visitor: V,
        ) -> Result<V::Value, Self::Error> {
            visitor.visit_unit()
        }

        serde::forward_to_deserialize_any! {
            bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf
            unit unit_struct seq tuple tuple_struct map struct enum identifier
        }
    };
}

/// The scalar methods of a `Deserializer` whose `text()` gives a [`Text`].
macro_rules! as_text {
    ($($method:ident)+) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            self.text()?.$method(visitor)
        }
    )+};
}

/// `Deserializer` methods whose extra arguments say nothing that the layout does not.
macro_rules! same_as {
    ($($method:ident($($argument:ty),*) => $target:ident;)+) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $(_: $argument,)* visitor: V) -> Result<V::Value, ReadError> {
            self.$target(visitor)
        }
    )+};
}
