//! Which shapes are a table.

use conneg_core::__private::is_same;
use conneg_core::Fit;
use conneg_core::shape::{Field, Kind, Layout, Record, Shape, Side, Tagging};

const TABLE: &str = "A table is a struct with named fields, or a list of them";

const MAYBE_ONE: &str = "A cell holds one value. If serde writes one here, say which with `#[representable(as = String)]`";

/// Whether a shape is a table on one side: the `FIT` of a format with rows and cells.
///
/// ```
/// use conneg::{Representable, shape::Side, table};
///
/// #[derive(serde::Serialize, Representable)]
/// struct Stock {
///     count: u32,
/// }
///
/// assert!(table::fit(<Vec<Stock>>::SHAPE, Side::Written).is_yes());
/// assert!(!table::fit(<Vec<Vec<Stock>>>::SHAPE, Side::Written).is_yes());
/// ```
pub const fn fit(shape: &Shape, side: Side) -> Fit {
    let layout = shape.on(side);
    match layout.kind() {
        Kind::List(_) => rows(layout, side),
        Kind::Record(record) => match (rows_field(record), side) {
            (None, _) => row(record, side),
            (Some(field), Side::Written) => {
                rows(field.outline().on(side).required(side), side).at(field)
            }
            (Some(field), Side::Read) => {
                let advice =
                    "The other fields are not in the file, so take the list itself as the body";
                Fit::no("marked `rows`, which is only written", advice).at(field)
            }
        },
        _ => Fit::no(layout.description(), TABLE),
    }
}

pub(super) const fn rows_field(record: &Record) -> Option<&'static Field> {
    let mut fields = if record.has_marks() { record.fields() } else { &[] };
    while let [field, later @ ..] = fields {
        if field.is_rows() {
            return Some(field);
        }
        fields = later;
    }
    None
}

const fn rows(list: &Layout, side: Side) -> Fit {
    let Kind::List(item) = list.kind() else {
        return Fit::no(
            list.description(),
            "`#[representable(rows)]` belongs on a list of records",
        );
    };
    match item.on(side).kind() {
        Kind::Record(record) => row(record, side),
        _ => Fit::no("a list of something other than records", TABLE),
    }
}

const fn row(record: &Record, side: Side) -> Fit {
    if record.fields().is_empty() {
        return Fit::no("a record with no fields", "A table needs a column");
    }
    let mut fit = Fit::YES;
    let mut fields = if record.is_flat() { &[] } else { record.fields() };
    while let [field, later @ ..] = fields {
        fields = later;
        fit = fit.and(column(field, field.outline().on(side).required(side), side).at(field));
        if field.is_flattened() && repeats_a_name(field, record, side) {
            let found = "flattened, and repeats the name of another column";
            fit = fit.and(Fit::no(found, "Rename one of the two fields").at(field));
        }
    }
    fit
}

/// Whether one of the columns that `field` gives to `record` is there twice.
const fn repeats_a_name(field: &Field, record: &Record, side: Side) -> bool {
    let Some(inner) = flattened(field, side) else { return count(field.name(), record, side) > 1 };
    let mut fields = inner.fields();
    while let [field, later @ ..] = fields {
        if repeats_a_name(field, record, side) {
            return true;
        }
        fields = later;
    }
    false
}

/// How many of the keys that serde sees in `record` are `name`.
const fn count(name: &str, record: &Record, side: Side) -> usize {
    let (mut fields, mut found) = (record.fields(), 0);
    while let [field, later @ ..] = fields {
        found += match flattened(field, side) {
            Some(inner) => count(name, inner, side),
            None => is_same(name, field.name()) as usize,
        };
        fields = later;
    }
    found
}

const fn flattened(field: &Field, side: Side) -> Option<&'static Record> {
    match field.outline().on(side).required(side).kind() {
        Kind::Record(inner) if field.is_flattened() => Some(inner),
        _ => None,
    }
}

const fn column(field: &Field, layout: &Layout, side: Side) -> Fit {
    let advice = match (layout.kind(), field.is_flattened() || field.is_columns()) {
        (Kind::Record(record), true) => return row(record, side),
        (_, true) => "The header is fixed, so only a struct's fields can become columns",
        (Kind::Unit, _) => return Fit::YES,
        _ if layout.is_scalar() => return Fit::YES,
        (Kind::Record(_), _) => {
            "A cell holds one value. Give each inner field a column with `#[representable(columns)]` or `#[serde(flatten)]`"
        }
        (Kind::List(_), _) => {
            "A cell holds one value. If this list is the table, mark it `#[representable(rows)]`; or hide it with `#[serde(skip)]`"
        }
        (Kind::Dynamic, _) => MAYBE_ONE,
        (Kind::Enum(choices), _) if matches!(choices.tagging(), Tagging::Untagged) => MAYBE_ONE,
        _ => "A cell holds one value. Change the field's type, or hide it with `#[serde(skip)]`",
    };
    Fit::no(layout.description(), advice)
}
