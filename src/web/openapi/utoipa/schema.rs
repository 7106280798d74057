//! The schemas of a handler's response, its body and its problems.

use std::mem::discriminant;

use conneg_core::Representable;
use conneg_core::shape::{Kind, Layout, Side};

use super::utoipa::__dev::ComposeSchema;
use super::utoipa::openapi::path::Operation;
use super::utoipa::openapi::schema::{ArrayBuilder, OneOfBuilder, Type};
use super::utoipa::openapi::{ObjectBuilder, Ref, RefOr, Schema};
use super::utoipa::{PartialSchema, Path, ToSchema};
use crate::check::Probe;
use crate::web::openapi::contract::{self, PROBLEM};
use crate::web::openapi::utoipa::{
    Components, Describe, Described, TypeArgument, TypeArguments, ValueSchema, Version,
};
use crate::web::openapi::xml;

type Named = Vec<(String, RefOr<Schema>)>;

impl Version for Operation {
    type Schema = RefOr<Schema>;
}

impl<T: ToSchema + Representable + ?Sized> Probe<T, Operation> {
    /// How to describe the type, for want of its type arguments.
    pub const SCHEMA: Option<Describe<Operation>> = Some(|components| {
        T::schemas(components);
        // `Page<A>` and `Page<B>` would share one name.
        let is_generic = std::any::type_name::<T>().contains('<');
        if is_generic { T::schema() } else { named::<T>(T::name().into(), T::schema(), components) }
    });
}

impl<T: Composed> Probe<T, Operation> {
    /// How to describe the type with its type arguments.
    pub const COMPOSED: Option<Describe<Operation>> = Some(|components| T::describe(components).1);
}

/// A type that is described as utoipa does it where the arguments are spelled out.
pub trait Composed {
    /// Its name, such as `Page_Item`, and its schema or a reference to it.
    fn describe(components: &mut Named) -> (String, RefOr<Schema>);
}

impl<T: ToSchema + Representable + TypeArguments<Arguments: Compose<T>>> Composed for T {
    fn describe(components: &mut Named) -> (String, RefOr<Schema>) {
        T::schemas(components);
        let (names, arguments): (Vec<_>, _) =
            T::Arguments::describe(components).into_iter().unzip();
        let name = [vec![T::name().into_owned()], names].concat().join("_");
        (name.clone(), named::<T>(name, T::Arguments::compose(arguments), components))
    }
}

/// A list of type arguments.
pub trait Arguments {
    fn describe(components: &mut Named) -> Named;
}

impl Arguments for () {
    fn describe(_: &mut Named) -> Named {
        Vec::new()
    }
}

impl<A: Composed, Rest: Arguments> Arguments for TypeArgument<A, Rest> {
    fn describe(components: &mut Named) -> Named {
        [vec![A::describe(components)], Rest::describe(components)].concat()
    }
}

/// The arguments of `T`. Without any, its schema may also be one that was written by hand.
pub trait Compose<T>: Arguments {
    fn compose(arguments: Vec<RefOr<Schema>>) -> RefOr<Schema>;
}

impl<T: PartialSchema> Compose<T> for () {
    fn compose(_: Vec<RefOr<Schema>>) -> RefOr<Schema> {
        T::schema()
    }
}

impl<T: ComposeSchema, A: Composed, Rest: Arguments> Compose<T> for TypeArgument<A, Rest> {
    fn compose(arguments: Vec<RefOr<Schema>>) -> RefOr<Schema> {
        T::compose(arguments)
    }
}

/// Makes a record or an enum a component, and refers to it. Anything else stays in place.
fn named<T: Representable + ?Sized>(
    name: String,
    schema: RefOr<Schema>,
    components: &mut Named,
) -> RefOr<Schema> {
    let layout = T::SHAPE.written();
    let reference = Ref::from_schema_name(&name);
    let refers_to_itself =
        || serde_json::json!(schema).to_string().contains(&format!("{}\"", reference.ref_location));
    // A pointer has the layout of what it holds, whose reference is then all of its schema.
    let is_own = matches!((layout.kind(), &schema), (Kind::Record(_) | Kind::Enum(_), RefOr::T(_)));
    if !is_own && !refers_to_itself() {
        return schema;
    }
    components.push((name, schema));
    reference.into()
}

impl ValueSchema<Operation> {
    /// The schema under one media type.
    pub(super) fn schema(&self, media_type: &str) -> Option<RefOr<Schema>> {
        let mut schema = self.plain_schema()?;
        if contract::is_xml(media_type) {
            xml::describe(&mut schema, self.whole, []);
        }
        Some(schema)
    }

    /// Adds the components that the schema refers to.
    fn add_components(&self, components: &mut Named) {
        let (Some(describe), start) = (self.describe_item, components.len()) else { return };
        let mut item = describe(components);
        let added = components[start..].iter_mut().map(|(name, schema)| (&*name, schema));
        xml::describe(&mut item, self.item, added);
    }

    fn plain_schema(&self) -> Option<RefOr<Schema>> {
        let (mut layers, item_layers) = (layers(self.whole), layers(self.item));
        layers.truncate(layers.len().checked_sub(item_layers.len())? + 1);
        if discriminant(layers.pop()?.kind()) != discriminant(self.item.kind()) {
            return None;
        }
        let item = self.describe_item?(&mut Vec::new());
        Some(layers.iter().rev().fold(item, |inner, layer| {
            match layer.kind() {
                Kind::List(_) => ArrayBuilder::new().items(inner).into(),
                _ => OneOfBuilder::new()
                    .item(ObjectBuilder::new().schema_type(Type::Null))
                    .item(inner)
                    .into(),
            }
        }))
    }
}

/// `layout`, and each one within it down through lists and options.
fn layers(layout: &'static Layout) -> Vec<&'static Layout> {
    let inner = |layout: &&'static Layout| match layout.kind() {
        Kind::List(inner) | Kind::Option(inner) => Some(inner.on(Side::Written)),
        _ => None,
    };
    std::iter::successors(Some(layout), inner).collect()
}

/// One of the [`contract`]'s schemas.
pub(super) fn typed(schema: serde_json::Value) -> RefOr<Schema> {
    serde_json::from_value(schema).expect("the contract's schemas are valid")
}

/// An extractor that only might hold a `Content` counts once a `request_body` is declared.
pub(super) fn reads<P: Described + Path>() -> bool {
    P::ENDPOINT.readers.is_some()
        && (P::ENDPOINT.surely_reads || P::operation().request_body.is_some())
}

impl<P> PartialSchema for Components<P, Operation> {
    fn schema() -> RefOr<Schema> {
        typed(contract::problem_schema())
    }
}

impl<P: Described<Operation = Operation> + Path> ToSchema for Components<P, Operation> {
    fn schemas(components: &mut Named) {
        components.push((PROBLEM.to_owned(), Self::schema()));
        P::RESPONSE.add_components(components);
        if reads::<P>() {
            P::BODY.add_components(components);
        }
    }
}
