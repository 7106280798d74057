//! A format of another crate's, which supplies a sink and a source and nothing else.

use std::collections::BTreeMap;

use conneg::engine::{
    self, Compound, Found, Hint, Parts, Primitive, Seed, Sink, Source, Value, Visitor,
};
use conneg::shape::{Kind, Scalar};
use conneg::{Pass, ReadError, Representable, WriteError};
use serde::de::value::{MapAccessDeserializer, MapDeserializer, SeqDeserializer};
use serde::de::{DeserializeOwned, IntoDeserializer};
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;
use serde_json::{Value as Json, json};

/// Builds the tree that serde_json would.
#[derive(Default)]
struct Tree {
    json: Json,
    key: String,
    variant: Option<&'static str>,
}

fn tree(value: Value<'_>) -> Result<Json, WriteError> {
    let mut tree = Tree::default();
    value.write(&mut tree)?;
    Ok(match tree.variant {
        Some(name) => json!({name: tree.json}),
        None => tree.json,
    })
}

impl Sink for Tree {
    fn primitive(&mut self, value: Primitive<'_>) -> Result<(), WriteError> {
        self.json = match value {
            Primitive::None | Primitive::Unit => Json::Null,
            Primitive::Bool(truth) => truth.into(),
            Primitive::F64(number) => number.into(),
            Primitive::Str(text) => text.into(),
            _ => json!(value.as_i128().ok_or_else(|| WriteError::new("not in this format"))?),
        };
        Ok(())
    }

    fn variant(&mut self, name: &'static str, data: Value<'_>) -> Result<(), WriteError> {
        tree(data).map(|data| self.json = json!({name: data}))
    }

    fn begin(&mut self, compound: Compound) -> Result<(), WriteError> {
        (self.json, self.variant) = match compound {
            Compound::Seq(_) => (json!([]), None),
            Compound::Map(_) | Compound::Struct(..) => (json!({}), None),
            Compound::TupleVariant(name, _) => (json!([]), Some(name)),
            Compound::StructVariant(name, _) => (json!({}), Some(name)),
        };
        Ok(())
    }

    fn item(&mut self, item: Value<'_>) -> Result<(), WriteError> {
        tree(item).map(|item| self.json.as_array_mut().unwrap().push(item))
    }

    fn key(&mut self, key: Value<'_>) -> Result<(), WriteError> {
        tree(key).map(|key| self.key = key.as_str().unwrap().to_owned())
    }

    fn value(&mut self, value: Value<'_>) -> Result<(), WriteError> {
        tree(value).map(|value| self.json[&self.key] = value)
    }
}

/// Reads such a tree, and looks at no hint. Its numbers are all floats, as JavaScript's are.
struct Node<'a, 'p>(&'a Json, &'a Pass<'p>);

impl<'de> Source<'de> for Node<'_, '_> {
    fn read(&mut self, _: Hint, visitor: &mut dyn Visitor<'de>) -> Result<(), ReadError> {
        let Self(json, pass) = *self;
        let is_integer = matches!(pass.expected().kind(), Kind::Scalar(Scalar::Integer { .. }));
        match json {
            Json::Null => visitor.primitive(Primitive::Unit),
            Json::Bool(truth) => visitor.primitive(Primitive::Bool(*truth)),
            Json::Number(it) if is_integer => {
                visitor.primitive(Primitive::I64(it.as_i64().unwrap()))
            }
            Json::Number(it) => visitor.primitive(Primitive::F64(it.as_f64().unwrap())),
            Json::String(text) => visitor.primitive(Primitive::Str(text)),
            Json::Array(items) => {
                visitor.visit(Found::Seq(&mut Each(items.clone().into_iter(), pass)))
            }
            Json::Object(all) => {
                let parts = all.iter().flat_map(|(key, value)| [json!(key), value.clone()]);
                visitor.visit(Found::Map(&mut Each(Vec::from_iter(parts).into_iter(), pass)))
            }
        }
    }
}

struct Each<'a, 'p>(std::vec::IntoIter<Json>, &'a Pass<'p>);

impl<'de> Parts<'de> for Each<'_, '_> {
    fn next(&mut self, seed: Seed<'_, 'de>) -> Result<bool, ReadError> {
        self.0.next().map_or(Ok(false), |part| seed(&mut Node(&part, self.1)).map(|()| true))
    }

    fn value(&mut self, seed: Seed<'_, 'de>) -> Result<(), ReadError> {
        self.next(seed).map(drop)
    }
}

fn read<T: DeserializeOwned + Representable>(json: &Json) -> Result<T, ReadError> {
    engine::read(T::SHAPE.read(), &mut |target| {
        target.read(&mut |pass| pass.read_source(&mut Node(json, pass)))
    })
}

fn pointers(error: &ReadError) -> Vec<&str> {
    error.errors().map(ReadError::pointer).collect()
}

#[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
struct Drawing {
    id: Id,
    title: Option<String>,
    origin: Option<(i32, i32)>,
    figures: Vec<Figure>,
    #[serde(flatten)]
    layers: BTreeMap<String, u8>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
struct Id(u32);

#[derive(Debug, PartialEq, Serialize, Deserialize, Representable)]
enum Figure {
    Dot,
    Circle(f64),
    Line(u8, u8),
    Box { wide: u8, is_filled: bool },
}

#[test]
fn each_kind_of_value_goes_out_and_comes_back() {
    let figures = [Figure::Dot, Figure::Circle(0.5), Figure::Line(1, 2)];
    let drawing = Drawing {
        id: Id(7),
        title: None,
        origin: Some((-1, 2)),
        figures: figures.into_iter().chain([Figure::Box { wide: 3, is_filled: true }]).collect(),
        layers: [("sky".to_owned(), 1)].into(),
    };
    let json = tree(Value::new(&drawing)).unwrap();
    assert_eq!(json, serde_json::to_value(&drawing).unwrap());
    assert_eq!(read::<Drawing>(&json).unwrap(), drawing);
}

#[test]
fn a_sink_gets_the_value_that_json_text_stands_for() {
    let raw = RawValue::from_string(r#"{"a": [1, -2, 0.5, null], "b": "x\n", "c": true}"#.into());
    let expected = json!({"a": [1, -2, 0.5, null], "b": "x\n", "c": true});
    assert_eq!(tree(Value::new(&raw.unwrap())).unwrap(), expected);
}

#[test]
fn a_source_gets_every_error() {
    let figures = json!(["Star", {"Line": [-1, 300]}, "Dot", {"Box": {"wide": "x"}}]);
    let error = read::<Drawing>(&json!({"figures": figures, "sky": -1, "title": 5})).unwrap_err();
    let expected = "/figures/0 /figures/1/Line/0 /figures/1/Line/1 /figures/3/Box/wide \
                    /figures/3/Box/is_filled /sky /title /id";
    assert_eq!(pointers(&error).join(" "), expected);
}

#[test]
fn a_serde_deserializer_gets_every_error_too() {
    #[derive(Debug, Deserialize, Representable)]
    #[expect(dead_code, reason = "it is only read")]
    enum Size {
        Small(u8),
        Large(u16),
    }

    let sizes = [("Small", 300), ("Large", 300), ("Huge", 1), ("Large", -1)];
    let size = |entry| MapAccessDeserializer::new(MapDeserializer::new([entry].into_iter()));
    let items =
        || SeqDeserializer::new(sizes.map(size).into_iter().map(|it| it.into_deserializer()));
    let layout = <Vec<Size>>::SHAPE.read();
    let read = engine::read::<Vec<Size>>(layout, &mut |it| it.read(&mut |pass| pass.read(items())));
    assert_eq!(pointers(&read.unwrap_err()), ["/0/Small", "/2", "/3/Large"]);
}

#[test]
fn a_sink_refuses_what_it_has_no_method_for() {
    struct Single;

    impl Sink for Single {
        fn primitive(&mut self, _: Primitive<'_>) -> Result<(), WriteError> {
            Ok(())
        }
    }

    let refusal = |value: Value<'_>| value.write(&mut Single).unwrap_err().to_string();
    assert!(Value::new(&Some(Id(1))).write(&mut Single).is_ok());
    assert!(refusal(Value::new(&[1])).starts_with("serde wrote a list"));
    assert!(
        refusal(Value::new(&Figure::Circle(1.0))).starts_with("serde wrote a variant with data")
    );
}
