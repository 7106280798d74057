//! Lets the `xml` object be added to utoipa's schemas.

use serde_json::{Value, json};

use super::utoipa::openapi::extensions::Extensions;
use super::utoipa::openapi::schema::{AdditionalProperties, ArrayItems, SchemaType};
use super::utoipa::openapi::{Object, RefOr, Schema};
use crate::web::openapi::xml::Node;

impl Node for RefOr<Schema> {
    fn reference(&self) -> Option<String> {
        let location = match self {
            Self::Ref(reference) => &reference.ref_location,
            Self::T(Schema::Object(object)) => object.extensions.as_ref()?.get("$ref")?.as_str()?,
            Self::T(_) => return None,
        };
        location.rsplit('/').next().map(str::to_owned)
    }

    /// OpenAPI 3.1 allows `xml` on any schema, also beside `$ref`. Where utoipa has no field for it,
    /// it goes among the extensions.
    fn set_xml(&mut self, xml: Value) {
        if let Self::Ref(reference) = self {
            let mut object = Object::with_type(SchemaType::AnyValue);
            let members = json!(reference).as_object().cloned().unwrap_or_default();
            object.extensions = Some(Extensions::from_iter(members));
            *self = Self::T(Schema::Object(object));
        }
        let typed = || serde_json::from_value(xml.clone()).ok();
        let extensions = match self {
            Self::T(Schema::Object(object)) => {
                return object.xml = object.xml.take().or_else(typed);
            }
            Self::T(Schema::Array(array)) => return array.xml = array.xml.take().or_else(typed),
            Self::T(Schema::OneOf(schema)) => &mut schema.extensions,
            Self::T(Schema::AllOf(schema)) => &mut schema.extensions,
            Self::T(Schema::AnyOf(schema)) => &mut schema.extensions,
            _ => return,
        };
        extensions.get_or_insert_default().entry("xml".to_owned()).or_insert(xml);
    }

    fn alternatives(&mut self) -> Vec<&mut Self> {
        match self {
            Self::T(Schema::OneOf(schema)) => schema.items.iter_mut().collect(),
            Self::T(Schema::AllOf(schema)) => schema.items.iter_mut().collect(),
            Self::T(Schema::AnyOf(schema)) => schema.items.iter_mut().collect(),
            _ => Vec::new(),
        }
    }

    fn property(&mut self, name: &str) -> Option<&mut Self> {
        let Self::T(Schema::Object(object)) = self else { return None };
        object.properties.get_mut(name)
    }

    fn items(&mut self) -> Option<&mut Self> {
        let Self::T(Schema::Array(array)) = self else { return None };
        let ArrayItems::RefOrSchema(items) = &mut array.items else { return None };
        Some(items)
    }

    fn values(&mut self) -> Option<&mut Self> {
        let Self::T(Schema::Object(object)) = self else { return None };
        let AdditionalProperties::RefOr(values) = object.additional_properties.as_deref_mut()?
        else {
            return None;
        };
        Some(values)
    }
}
