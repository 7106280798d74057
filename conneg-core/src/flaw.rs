//! Shapes that serde accepts at compile time and then refuses at run time, in every format.

use crate::Fit;
use crate::shape::{Data, Enum, Field, Kind, Layout, Scalar, Side, Tagging};

impl Layout {
    /// The flaws of this type's own fields.
    #[doc(hidden)]
    pub const fn own_flaws(&self, side: Side) -> Fit {
        match &self.kind {
            Kind::Record(record) if record.is_flat() => Fit::YES,
            Kind::Record(record) => in_fields(record.fields(), side),
            Kind::Tuple(fields) => in_fields(fields, side),
            Kind::Enum(choices) => in_variants(choices, side),
            _ => self.flaws(side),
        }
    }

    /// The flaws that no derive has reported: those of collections and of generic arguments.
    #[doc(hidden)]
    pub const fn flaws(&self, side: Side) -> Fit {
        match &self.kind {
            Kind::Unit | Kind::Scalar(_) | Kind::Dynamic => Fit::YES,
            Kind::Option(inner) | Kind::List(inner) => inner.on(side).flaws(side),
            Kind::Map(key, value) => as_key(key.on(side)).and(value.on(side).flaws(side)),
            Kind::Tuple(fields) if self.name().is_none() => in_fields(fields, side),
            _ if self.arguments().is_empty() => Fit::YES,
            _ => {
                let mut fit = self.own_flaws(side);
                let mut rest = self.arguments();
                while let ([argument, later @ ..], true) = (rest, fit.is_yes()) {
                    fit = argument.on(side).flaws(side);
                    rest = later;
                }
                fit
            }
        }
    }
}

const fn as_key(key: &Layout) -> Fit {
    let can_be_text = match &key.kind {
        Kind::Scalar(Scalar::Bytes) => false,
        Kind::Enum(choices) if matches!(choices.tagging(), Tagging::Untagged) => true,
        Kind::Dynamic => true,
        _ => key.is_scalar(),
    };
    if can_be_text {
        return Fit::YES;
    }
    Fit::no(
        "a map whose keys are not single values",
        "A key must be text, a number or an enum of unit variants. Change the key, or use a list of records",
    )
}

const fn in_fields(mut fields: &[Field], side: Side) -> Fit {
    let mut fit = Fit::YES;
    while let [field, later @ ..] = fields {
        fields = later;
        let layout = field.outline().on(side);
        if field.is_flattened() && !has_members(layout.required(side)) {
            let advice = "`flatten` needs a struct, a map or an enum. Remove `#[serde(flatten)]`";
            fit = fit.and(Fit::no(layout.required(side).description(), advice).at(field));
        } else if !matches!(layout.kind, Kind::Scalar(_)) {
            fit = fit.and(layout.flaws(side).at(field));
        }
    }
    fit
}

const fn in_variants(choices: &Enum, side: Side) -> Fit {
    let mut fit = Fit::YES;
    let mut variants = choices.variants();
    while let [variant, later @ ..] = variants {
        variants = later;
        fit = fit.and(match &variant.data {
            Data::Own(layout) => layout.own_flaws(side),
            Data::Newtype(field) => {
                let layout = field.outline().on(side);
                if matches!(choices.tagging(), Tagging::Internal { .. }) && !has_members(layout) {
                    let advice = "An internal tag can only stand beside named fields. \
                        Give the value a field name, or add `content = \"…\"` to the enum's `#[serde(tag)]`";
                    Fit::no(layout.description(), advice).at(field)
                } else {
                    layout.flaws(side).at(field)
                }
            }
        });
    }
    fit
}

const fn has_members(layout: &Layout) -> bool {
    matches!(
        layout.kind,
        Kind::Unit | Kind::Map(..) | Kind::Record(_) | Kind::Enum(_) | Kind::Dynamic
    )
}
