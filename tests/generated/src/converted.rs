//! Field types and functions that need code of their own: serde's conversions, and a map's key.

use std::fmt::Display;
use std::str::FromStr;

use conneg::Representable;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, Value, json};

use crate::sample::{Sample, Source, any};

/// For `serialize_with`.
pub fn display<T: Display, S: Serializer>(value: &T, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}

/// For `deserialize_with`: it takes only text.
pub fn parse<'de, T: FromStr<Err: Display>, D: Deserializer<'de>>(text: D) -> Result<T, D::Error> {
    String::deserialize(text)?.parse().map_err(serde::de::Error::custom)
}

/// An enum that can be a map's key.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, Representable)]
pub enum Level {
    /// A plain name.
    Low,
    /// A name that no element can have.
    #[serde(rename = "very high")]
    High,
}

impl Sample for Level {
    fn sample(source: &mut Source) -> Self {
        if any(source) { Self::Low } else { Self::High }
    }
}

/// A number that serde carries as text.
#[derive(Debug, Clone, Serialize, Deserialize, Representable)]
#[serde(into = "String", try_from = "String")]
pub struct ViaText(u32);

impl From<ViaText> for String {
    fn from(value: ViaText) -> Self {
        value.0.to_string()
    }
}

impl TryFrom<String> for ViaText {
    type Error = std::num::ParseIntError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        text.parse().map(Self)
    }
}

impl Sample for ViaText {
    fn sample(source: &mut Source) -> Self {
        Self(any(source))
    }
}

/// Written as a struct and read through a map, as in the geojson crate.
#[derive(Debug, Serialize, Deserialize, Representable)]
#[serde(try_from = "Map<String, Value>")]
pub struct ViaMap {
    label: String,
    sizes: Vec<f64>,
}

impl TryFrom<Map<String, Value>> for ViaMap {
    type Error = serde_json::Error;

    fn try_from(map: Map<String, Value>) -> Result<Self, Self::Error> {
        let (label, sizes) = serde_json::from_value(json!([map.get("label"), map.get("sizes")]))?;
        Ok(Self { label, sizes })
    }
}

impl Sample for ViaMap {
    fn sample(source: &mut Source) -> Self {
        Self { label: any(source), sizes: any(source) }
    }
}

/// Written and read through a `Value`.
#[derive(Debug, Clone, Serialize, Deserialize, Representable)]
#[serde(into = "Value", try_from = "Value")]
pub struct ViaValue(i64, bool);

impl From<ViaValue> for Value {
    fn from(value: ViaValue) -> Self {
        json!({ "count": value.0, "flag": value.1 })
    }
}

impl TryFrom<Value> for ViaValue {
    type Error = &'static str;

    fn try_from(value: Value) -> Result<Self, Self::Error> {
        let parts = value["count"].as_i64().zip(value["flag"].as_bool());
        parts.map(|(count, flag)| Self(count, flag)).ok_or("expected a count and a flag")
    }
}

impl Sample for ViaValue {
    fn sample(source: &mut Source) -> Self {
        Self(any(source), any(source))
    }
}
