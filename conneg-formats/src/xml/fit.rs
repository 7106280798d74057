//! XML takes every shape. Only its own marks can be misplaced.

use conneg_core::Fit;
use conneg_core::shape::{Field, Kind, Layout, Side};

pub(super) const fn marks(layout: &Layout, side: Side) -> Fit {
    let mut fit = Fit::YES;
    match layout.kind() {
        Kind::Option(inner) | Kind::List(inner) | Kind::Map(_, inner) => {
            return marks(inner.on(side), side);
        }
        Kind::Record(record) if record.has_marks() => {
            let mut fields = record.fields();
            while let [field, later @ ..] = fields {
                fit = fit.and(mark(field, side).at(field));
                fields = later;
            }
        }
        Kind::Enum(choices) => {
            let mut variants = choices.variants();
            while let [variant, later @ ..] = variants {
                fit = fit.and(marks(variant.outline(side), side));
                variants = later;
            }
        }
        _ => {}
    }
    fit
}

const fn mark(field: &Field, side: Side) -> Fit {
    let layout = field.outline().on(side);
    if field.is_attribute() && !layout.required(side).is_scalar() {
        let advice = "An attribute holds one value. Remove `#[representable(attribute)]`";
        Fit::no(layout.required(side).description(), advice)
    } else if field.is_repeated() && !matches!(layout.kind(), Kind::List(_)) {
        let advice = "Only a list can be repeated. Remove `#[representable(repeated)]`";
        Fit::no(layout.description(), advice)
    } else {
        Fit::YES
    }
}
