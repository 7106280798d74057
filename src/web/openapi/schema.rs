//! The schemas of a handler's response, its body and its problems.

use std::marker::PhantomData;
use std::mem::discriminant;

use conneg_core::Representable;
use conneg_core::shape::{Kind, Layout, Side};
use utoipa::openapi::schema::{AdditionalProperties, ArrayBuilder, OneOfBuilder, Type};
use utoipa::openapi::xml::Xml;
use utoipa::openapi::{ObjectBuilder, Ref, RefOr, Schema};
use utoipa::{PartialSchema, ToSchema};

use super::Described;
use crate::check::Probe;

const PROBLEM: &str = "Problem";

type Named = Vec<(String, RefOr<Schema>)>;

/// Returns the schema of a type or a reference to it, and adds the components that this needs.
type Describe = fn(&mut Named) -> RefOr<Schema>;

impl<T: ToSchema + Representable + ?Sized> Probe<T> {
    /// How to describe the type.
    pub const SCHEMA: Option<Describe> = Some(describe::<T>);
}

/// The response for a type without `ToSchema`.
pub trait NoSchema {
    /// It is not described.
    const SCHEMA: Option<Describe> = None;
}

impl<T: ?Sized> NoSchema for Probe<T> {}

fn describe<T: ToSchema + Representable + ?Sized>(components: &mut Named) -> RefOr<Schema> {
    T::schemas(components);
    // `Page<A>` and `Page<B>` would share one name.
    let has_own_name = matches!(T::SHAPE.written().kind(), Kind::Record(_) | Kind::Enum(_))
        && !std::any::type_name::<T>().contains('<');
    if !has_own_name {
        return T::schema();
    }
    components.push((T::name().into_owned(), T::schema()));
    Ref::from_schema_name(T::name()).into()
}

/// The schema of a value: its item's, inside the lists that its shape shows. So `Arc<Vec<T>>` and
/// `&[T]` need no `ToSchema` of their own.
pub struct ValueSchema {
    whole: &'static Layout,
    item: &'static Layout,
    describe_item: Option<Describe>,
}

impl ValueSchema {
    /// The schema of `T`, given that of `T::Item`.
    pub const fn of<T: Representable<Item: Representable> + ?Sized>(
        describe_item: Option<Describe>,
    ) -> Self {
        Self { whole: T::SHAPE.written(), item: T::Item::SHAPE.written(), describe_item }
    }

    pub(super) fn schema(&self) -> Option<RefOr<Schema>> {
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

pub(super) fn problem_reference() -> Ref {
    Ref::from_schema_name(PROBLEM)
}

/// Brings the schemas that a handler's operation refers to into the document.
pub struct Components<P>(PhantomData<P>);

impl<P> PartialSchema for Components<P> {
    fn schema() -> RefOr<Schema> {
        let text = |description| {
            ObjectBuilder::new().schema_type(Type::String).description(Some(description))
        };
        let mut xml = Xml::new();
        (xml.name, xml.namespace) = (Some("problem".into()), Some("urn:ietf:rfc:7807".into()));
        ObjectBuilder::new()
            .description(Some("An error, as in RFC 9457."))
            .property("type", text("A URI that names this kind of problem."))
            .property("title", text("A summary of this kind of problem."))
            .property("status", ObjectBuilder::new().schema_type(Type::Integer))
            .property("detail", text("What went wrong with this request."))
            .property("instance", text("A URI that names this occurrence."))
            .required("type")
            .required("title")
            .required("status")
            .additional_properties(Some(AdditionalProperties::FreeForm(true)))
            .xml(Some(xml))
            .into()
    }
}

impl<P: Described> ToSchema for Components<P> {
    fn schemas(components: &mut Named) {
        components.push((PROBLEM.to_owned(), Self::schema()));
        let body = P::BODY.describe_item.filter(|_| P::ENDPOINT.reads_in(&P::operation()));
        for describe in [P::RESPONSE.describe_item, body].into_iter().flatten() {
            describe(components);
        }
    }
}
