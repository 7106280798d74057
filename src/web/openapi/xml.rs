//! Gives schemas OpenAPI's `xml` object, from the shapes that `Xml` writes by.
//!
//! A schema and a layout are walked side by side. Only what differs from OpenAPI's defaults is
//! said, and an `xml` object that the application wrote stays.

use conneg_core::shape::{Field, Kind, Layout, Side, Tagging, Variant};
use conneg_formats::__private::xml_marks::{self as marks, Namespace};
use serde_json::{Map, Value};

/// A schema in the types of one generator.
pub(super) trait Node: Sized {
    /// The name of the component that it refers to.
    fn reference(&self) -> Option<String>;
    /// Sets its `xml` object, unless it has one.
    fn set_xml(&mut self, xml: Value);
    /// What its `oneOf`, `anyOf` or `allOf` lists.
    fn alternatives(&mut self) -> Vec<&mut Self>;
    fn property(&mut self, name: &str) -> Option<&mut Self>;
    fn items(&mut self) -> Option<&mut Self>;
    /// The schema of a map's values.
    fn values(&mut self) -> Option<&mut Self>;
}

/// Describes `schema` as that of a whole document, and each of the `components` that it leads to.
pub(super) fn describe<'c, N: Node + 'c>(
    schema: &mut N,
    layout: &'static Layout,
    components: impl IntoIterator<Item = (&'c String, &'c mut N)>,
) {
    let mut walk = Walk::default();
    let name = marks::type_name(layout, Side::Written);
    let namespace = marks::namespace_within(layout);
    match schema.reference() {
        Some(_) => walk.content(schema, layout, None, namespace),
        None => walk.element(schema, layout, Place { name: &name, namespace, ..Place::ITEM }),
    }
    let mut components: Vec<_> = components.into_iter().collect();
    let mut done = 0;
    while let Some((name, layout, inherited)) = walk.references.get(done).cloned() {
        done += 1;
        for (_, component) in components.iter_mut().filter(|(known, _)| **known == name) {
            walk.content(*component, layout, None, inherited);
            if let Some(xml) = of_component(&name, layout) {
                component.set_xml(xml);
            }
        }
    }
}

/// The `xml` of a type's component. A generator names a root for its component by itself.
fn of_component(name: &str, layout: &Layout) -> Option<Value> {
    let (own, namespace) = (marks::type_name(layout, Side::Written), marks::namespace_of(layout));
    let is_list = matches!(layout.kind(), Kind::List(_));
    (own != name || namespace.is_some() || is_list).then(|| object(&own, namespace, false, is_list))
}

fn object(name: &str, namespace: Option<Namespace>, attribute: bool, wrapped: bool) -> Value {
    let namespace = namespace.filter(|namespace| !namespace.uri.is_empty());
    let members = [
        ("name", Some(marks::escaped(name).into())),
        ("namespace", namespace.map(|namespace| namespace.uri.into())),
        ("prefix", namespace.and_then(|namespace| namespace.prefix).map(Value::from)),
        ("attribute", attribute.then_some(Value::Bool(true))),
        ("wrapped", wrapped.then_some(Value::Bool(true))),
    ];
    let present = members.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?)));
    Value::Object(Map::from_iter(present))
}

/// Where an element stands.
#[derive(Clone, Copy)]
struct Place<'a> {
    name: &'a str,
    /// What OpenAPI would call it without being told.
    default_name: Option<&'a str>,
    field: Option<&'static Field>,
    namespace: Option<Namespace>,
    /// The namespace of its parent's children.
    inherited: Option<Namespace>,
}

impl Place<'_> {
    const ITEM: Self =
        Self { name: "", default_name: None, field: None, namespace: None, inherited: None };
}

#[derive(Default)]
struct Walk {
    /// The components that were referred to, each with its layout and the namespace around it.
    references: Vec<(String, &'static Layout, Option<Namespace>)>,
}

impl Walk {
    fn element(&mut self, schema: &mut impl Node, layout: &'static Layout, place: Place<'_>) {
        let layout = layout.required(Side::Written);
        // A default namespace passes from parent to child unsaid. A prefix does not.
        let prefixed = place.inherited.filter(|namespace| namespace.prefix.is_some());
        let namespace = place.namespace.or(marks::namespace_of(layout)).or(prefixed);
        let is_list = matches!(layout.kind(), Kind::List(_));
        let is_named = schema.reference().is_some_and(|name| of_component(&name, layout).is_some());
        self.content(schema, layout, place.field, namespace);
        let name = marks::escaped(place.name);
        if Some(&*name) != place.default_name || namespace.is_some() || is_list || is_named {
            schema.set_xml(object(place.name, namespace, false, is_list));
        }
    }

    /// Describes what is inside an element whose own namespace is `outer`.
    fn content(
        &mut self,
        schema: &mut impl Node,
        layout: &'static Layout,
        field: Option<&'static Field>,
        outer: Option<Namespace>,
    ) {
        let layout = layout.required(Side::Written);
        let inherited = marks::namespace_of(layout).or(outer);
        if let Some(name) = schema.reference() {
            if self.references.iter().all(|(known, ..)| *known != name) {
                self.references.push((name, layout, inherited));
            }
            return;
        }
        let mut alternatives = schema.alternatives();
        match layout.kind() {
            Kind::Enum(choices) if alternatives.len() == choices.variants().len() => {
                for (schema, variant) in alternatives.into_iter().zip(choices.variants()) {
                    self.variant(schema, variant, choices.tagging_of(variant), inherited);
                }
                return;
            }
            _ => alternatives.iter_mut().for_each(|it| self.part(*it, layout, field, inherited)),
        }
        match layout.kind() {
            Kind::List(item) => {
                let name = marks::item_name(field, layout).map(Into::into);
                let name = name.unwrap_or_else(|| marks::type_name(item.written(), Side::Written));
                if let Some(items) = schema.items() {
                    self.element(
                        items,
                        item.written(),
                        Place { name: &name, inherited, ..Place::ITEM },
                    );
                }
            }
            Kind::Map(_, value) => {
                schema
                    .values()
                    .into_iter()
                    .for_each(|it| self.content(it, value.written(), None, inherited));
            }
            Kind::Record(record) => {
                record.fields().iter().for_each(|field| self.field(schema, field, inherited));
            }
            _ => {}
        }
    }

    /// One of the alternatives of an `Option`, or a part of a record that has flattened fields.
    fn part(
        &mut self,
        schema: &mut impl Node,
        whole: &'static Layout,
        field: Option<&'static Field>,
        inherited: Option<Namespace>,
    ) {
        let fields = match whole.kind() {
            Kind::Record(record) => record.fields(),
            _ => &[],
        };
        let component = schema.reference().unwrap_or_default();
        let flattened = fields.iter().filter(|field| field.is_flattened());
        let mut layouts = flattened.map(|field| field.shape().written().required(Side::Written));
        let named = layouts.find(|layout| layout.name() == component.split('_').next());
        self.content(schema, named.unwrap_or(whole), field, inherited);
    }

    fn field(
        &mut self,
        record: &mut impl Node,
        field: &'static Field,
        inherited: Option<Namespace>,
    ) {
        let layout = field.shape().written();
        if field.is_flattened() {
            let layout = layout.required(Side::Written);
            let own = marks::namespace_of(layout).filter(|namespace| namespace.prefix.is_some());
            if let Kind::Record(inner) = layout.kind() {
                inner
                    .fields()
                    .iter()
                    .for_each(|field| self.field(record, field, own.or(inherited)));
            }
            return;
        }
        let Some(schema) = record.property(field.name()) else { return };
        let name = marks::element(field.marks()).or(marks::attribute(field.marks()));
        let (name, namespace) = (name.unwrap_or(field.name()), marks::namespace(field.marks()));
        let default_name = Some(field.name());
        let place = Place { name, default_name, field: Some(field), namespace, inherited };
        match layout.kind() {
            _ if field.is_attribute() => schema.set_xml(object(name, namespace, true, false)),
            Kind::List(item) if field.is_repeated() => {
                let place = Place { field: None, ..place };
                schema.items().into_iter().for_each(|it| self.element(it, item.written(), place));
            }
            _ => self.element(schema, layout, place),
        }
    }

    fn variant(
        &mut self,
        schema: &mut impl Node,
        variant: &'static Variant,
        tagging: Tagging,
        inherited: Option<Namespace>,
    ) {
        let (property, name) = match tagging {
            Tagging::External => (variant.name(), marks::variant_name(variant)),
            Tagging::Adjacent { content, .. } => (content, content),
            _ => return self.content(schema, variant.layout(Side::Written), None, inherited),
        };
        let (default_name, namespace) = (Some(property), marks::namespace(variant.marks()));
        let place = Place { name, default_name, field: None, namespace, inherited };
        if let Some(data) = schema.property(property) {
            self.element(data, variant.layout(Side::Written), place);
        }
    }
}

/// A JSON Schema, as schemars makes it.
impl Node for Value {
    fn reference(&self) -> Option<String> {
        Some(self.get("$ref")?.as_str()?.rsplit('/').next()?.to_owned())
    }

    fn set_xml(&mut self, xml: Value) {
        if let Some(schema) = self.as_object_mut() {
            schema.entry("xml").or_insert(xml);
        }
    }

    fn alternatives(&mut self) -> Vec<&mut Self> {
        let members = self.as_object_mut().into_iter().flatten();
        let lists = members.filter(|(key, _)| matches!(key.as_str(), "oneOf" | "anyOf" | "allOf"));
        lists.filter_map(|(_, list)| list.as_array_mut()).flatten().collect()
    }

    fn property(&mut self, name: &str) -> Option<&mut Self> {
        self.get_mut("properties")?.get_mut(name)
    }

    fn items(&mut self) -> Option<&mut Self> {
        self.get_mut("items")
    }

    fn values(&mut self) -> Option<&mut Self> {
        self.get_mut("additionalProperties")
    }
}
