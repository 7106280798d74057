//! Writes a value as XML, straight into the output buffer.
//!
//! The [`Writer`] writes tags. [`element::Element`] is the `Serializer` for what is between them,
//! with [`items`] and [`fields`] as its compound types.

mod element;
mod fields;
mod items;
mod member_list;
mod name_clash;
mod survey;
mod variant_name;
mod writer;

use conneg_core::WriteError;
use conneg_core::shape::{Layout, Side};
use serde::Serialize;

use self::element::Element;
use self::survey::Survey;
use self::writer::Writer;
use super::marks;

/// Writes a whole document, without a declaration.
pub(super) fn root<T: Serialize + ?Sized>(
    out: &mut Vec<u8>,
    name: Option<&'static str>,
    layout: &'static Layout,
    value: &T,
) -> Result<(), WriteError> {
    let name = name.map_or_else(|| marks::type_name(layout, Side::Written), Into::into);
    let mut writer = Writer::start(out, Survey::of(layout), &name, layout);
    let ending = value.serialize(Element::new(&mut writer, layout))?;
    writer.end(ending);
    Ok(())
}
