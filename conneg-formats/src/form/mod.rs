//! HTML forms, as `urlencoded` or `multipart` bodies.
//!
//! Each turns its body into `pairs`, and `files` if it has any. `controls` sorts the pairs by field,
//! and `de` hands them to serde.

mod controls;
mod de;
pub(crate) mod files;
#[cfg(feature = "multipart")]
pub(crate) mod multipart;
mod pairs;
pub(crate) mod urlencoded;

use conneg_core::Fit;
use conneg_core::shape::{Kind, Layout, Side};

/// Whether a form's text can fill each field of the layout.
const fn fit(layout: &Layout) -> Fit {
    let Kind::Record(record) = layout.kind() else {
        return Fit::no(layout.description(), "A form is read into a struct with named fields");
    };
    let mut all = Fit::YES;
    let mut fields = record.fields();
    while let [field, later @ ..] = fields {
        fields = later;
        let layout = field.outline().read().required(Side::Read);
        let value = match layout.kind() {
            Kind::List(item) => item.read().required(Side::Read),
            _ => layout,
        };
        if field.is_flattened() {
            all = all.and(fit(layout).at(field));
        } else if !value.is_scalar() {
            let advice = "A form field holds one value, or a list of single values. Use `#[serde(flatten)]` for a struct";
            all = all.and(Fit::no(layout.description(), advice).at(field));
        }
    }
    all
}
