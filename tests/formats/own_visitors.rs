//! Types with a `Deserialize` of their own, whose visitors take only what their format gives, and a
//! format with a `Deserializer` of its own.

use std::fmt;
use std::net::Ipv4Addr;

use conneg::formats::{Cbor, Form, Json, MsgPack, Xml};
use conneg::{Formatter, ReadError, Reads, Representable, read_with, reread};
use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, Error, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

/// A type that calls `$method`, and whose visitor has only `$visit`.
macro_rules! only {
    ($name:ident($value:ty), $method:ident($($argument:expr),*), $visit:ident($given:ty)) => {
        #[derive(Debug, PartialEq, Representable)]
        struct $name($value);

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                struct Only;

                impl<'de> Visitor<'de> for Only {
                    type Value = $name;

                    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                        formatter.write_str("one kind of value")
                    }

                    fn $visit<E: Error>(self, value: $given) -> Result<$name, E> {
                        Ok($name(value.into()))
                    }
                }

                from.$method($($argument,)* Only)
            }
        }
    };
}

only!(Count(u64), deserialize_i64(), visit_u64(u64));
only!(Word(String), deserialize_string(), visit_borrowed_str(&'de str));
only!(Double(f64), deserialize_f32(), visit_f64(f64));
only!(Short(String), deserialize_struct("Short", &[]), visit_str(&str));
only!(Blob(Vec<u8>), deserialize_bytes(), visit_byte_buf(Vec<u8>));

#[derive(Deserialize, Representable)]
#[serde(bound = "T: DeserializeOwned")]
struct Lenient<T> {
    #[serde(deserialize_with = "or_none")]
    v: Option<T>,
}

/// With the error dropped, no second pass makes up for the first.
fn or_none<'de, T: Deserialize<'de>, D: Deserializer<'de>>(from: D) -> Result<Option<T>, D::Error> {
    Ok(T::deserialize(from).ok())
}

fn field<T, F: Reads<Lenient<T>>>(format: &F, body: &[u8]) -> Option<T> {
    read_with(format, body).unwrap().v
}

#[test]
fn a_visitor_gets_a_value_as_the_format_has_it() {
    assert_eq!(field(&Json::DEFAULT, br#"{"v":5}"#), Some(Count(5)));
    assert_eq!(field(&MsgPack::DEFAULT, b"\x81\xa1v\x05"), Some(Count(5)));
    assert_eq!(field(&Json::DEFAULT, br#"{"v":"a"}"#), Some(Word("a".into())));
    assert_eq!(field(&Cbor::DEFAULT, b"\xa1\x61v\x61a"), Some(Word("a".into())));
    let tenth = [b"\xa1\x61v\xfb", &0.1_f64.to_be_bytes()[..]].concat();
    assert_eq!(field(&Cbor::DEFAULT, &tenth), Some(Double(0.1)));
}

#[test]
fn a_format_of_text_gives_text_to_a_struct_and_owned_bytes() {
    #[derive(Deserialize, Representable)]
    struct Both {
        short: Short,
        #[representable(as = String)]
        blob: Blob,
    }

    let both: Both = read_with(&Form::DEFAULT, b"short=x&blob=AQI%3D").unwrap();
    assert_eq!((both.short, both.blob), (Short("x".into()), Blob(vec![1, 2])));
    let both: Result<Both, _> = read_with(&Xml::DEFAULT, b"<Both><blob>AQI=</blob></Both>");
    assert_eq!(both.err().unwrap().pointer(), "/short");
}

#[test]
fn a_newtype_is_read_as_what_it_holds_whatever_its_name() {
    #[derive(Deserialize, Representable)]
    struct Inner {
        a: u8,
    }
    #[derive(Deserialize, Representable)]
    struct _Outer(Inner);

    assert_eq!(read_with::<_Outer, _>(&Form::DEFAULT, b"a=1").unwrap().0.a, 1);
}

/// A struct that keeps every entry, and not only those of its field.
#[derive(Debug, PartialEq, Representable)]
struct Everything<K> {
    entries: Vec<(K, u8)>,
}

impl<'de, K: Deserialize<'de>> Deserialize<'de> for Everything<K> {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_struct("Everything", &["entries"], Self { entries: Vec::new() })
    }
}

impl<'de, K: Deserialize<'de>> Visitor<'de> for Everything<K> {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("entries")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<Self, A::Error> {
        while let Some(entry) = entries.next_entry()? {
            self.entries.push(entry);
        }
        Ok(self)
    }
}

#[test]
fn a_structs_keys_can_be_numbers_or_bytes() {
    let numbers = Everything::<i64> { entries: vec![(1, 2), (-1, 3)] };
    assert_eq!(read_with(&Json::DEFAULT, br#"{"1":2,"-1":3}"#).as_ref().ok(), Some(&numbers));
    assert_eq!(read_with(&Cbor::DEFAULT, b"\xa2\x01\x02\x20\x03").ok(), Some(numbers));
    let bytes = Everything { entries: vec![(Blob(vec![255]), 2)] };
    assert_eq!(read_with(&Cbor::DEFAULT, b"\xa1\x41\xff\x02").ok(), Some(bytes));
}

#[test]
fn a_second_pass_leaves_out_no_entry_that_a_struct_takes() {
    #[derive(Deserialize, Representable)]
    struct Amount {
        amount: u8,
    }
    #[derive(Deserialize, Representable)]
    struct Outer {
        all: Everything<String>,
        #[serde(flatten)]
        amount: Amount,
    }

    let read = |amount: &str, last: &str| {
        let entries: String = (0..100).map(|at| format!(r#""k{at}":1,"#)).collect();
        let body = format!(r#"{{"amount":{amount},"all":{{{entries}"last":{last}}}}}"#);
        read_with::<Outer, _>(&Json::DEFAULT, body.as_bytes())
    };
    // A flattened `12.0` takes a second pass.
    let outer = read("12.0", "1").unwrap();
    assert_eq!((outer.amount.amount, outer.all.entries.len()), (12, 101));
    assert_eq!(read("12", "300").err().unwrap().pointer(), "/all/last");
}

/// A format that comes as a serde `Deserializer`, is compact, and marks its newtypes as RON does.
#[derive(Clone)]
enum Compact {
    Number(u16),
    List(Vec<Compact>),
    Newtype(Box<Compact>),
    Variant(&'static str, Box<Compact>),
}

impl<'de> Deserializer<'de> for Compact {
    type Error = ReadError;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match self {
            Self::Number(number) => visitor.visit_u16(number),
            Self::List(items) => visitor.visit_seq(SeqDeserializer::new(items.into_iter())),
            Self::Newtype(inner) => visitor.visit_newtype_struct(*inner),
            Self::Variant(name, data) => {
                let entry = MapDeserializer::new([(name, *data)].into_iter());
                visitor.visit_enum(MapAccessDeserializer::new(entry))
            }
        }
    }

    fn is_human_readable(&self) -> bool {
        false
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl IntoDeserializer<'_, ReadError> for Compact {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

#[test]
fn another_crates_deserializer_is_read_again_as_it_was_at_first() {
    #[derive(Debug, Deserialize, Representable)]
    #[expect(dead_code, reason = "it is only read")]
    enum Host {
        Address(Ipv4Addr),
        Numbered(Id),
    }
    #[derive(Debug, Deserialize, Representable)]
    #[expect(dead_code, reason = "it is only read")]
    struct Id(u8);

    let numbered =
        |id| Compact::Variant("Numbered", Compact::Newtype(Compact::Number(id).into()).into());
    let address = Compact::Variant("Address", Compact::List(vec![Compact::Number(1); 4]).into());
    let body = Compact::List(vec![address, numbered(1), numbered(300)]);
    let first = Vec::<Host>::deserialize(body.clone()).unwrap_err();
    let again = reread::<Vec<Host>>(<Vec<Host>>::SHAPE.read(), first, |it| it.read(body.clone()));
    let error = again.unwrap_err();
    assert_eq!(error.errors().map(ReadError::pointer).collect::<Vec<_>>(), ["/2/Numbered"]);
}
