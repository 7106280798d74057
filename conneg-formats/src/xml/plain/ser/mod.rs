//! Writes a value as XML, straight into the output buffer.
//!
//! The [`Writer`] writes tags. [`element::Element`] writes what is between them: a single value,
//! [`items`] or [`fields`]. [`sink`] takes serde's calls to the right one.

mod element;
mod fields;
mod items;
mod member_list;
mod name_clash;
mod sink;
mod survey;
mod variant_name;
mod writer;

use conneg_core::WriteError;
use conneg_core::engine::Value;
use conneg_core::shape::{Layout, Side};

use self::element::Element;
use self::survey::Survey;
use self::writer::Writer;
use super::marks;

/// Writes a whole document, without a declaration.
pub(super) fn root(
    out: &mut Vec<u8>,
    name: Option<&'static str>,
    layout: &'static Layout,
    value: Value<'_>,
) -> Result<(), WriteError> {
    let name = name.map_or_else(|| marks::type_name(layout, Side::Written), Into::into);
    let mut writer = Writer::start(out, Survey::of(layout), &name, layout);
    let ending = Element::new(&mut writer, layout).write(value)?;
    writer.end(ending);
    Ok(())
}
