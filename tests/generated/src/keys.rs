//! Tells whether two fields share a key: in JSON, where a `Value` would not show it, or in a shape.

use conneg::shape::{Field, Kind, Layout, Shape, Side, Tagging, Variant};
use std::collections::BTreeSet;

use serde_json::value::RawValue;
use serde_with::{As, Map, Same};

/// Stands for the keys of a flattened map whose values have a type.
const ANY_NAME: &str = "*";

/// The same where its values are dynamic.
const ANY_MEMBER: &str = "**";

/// Whether any object in `json` has two members of one name.
pub(crate) fn are_repeated(json: &str) -> bool {
    let mut reader = serde_json::Deserializer::from_str(json);
    if let Ok(items) = serde_json::from_str::<Vec<&RawValue>>(json) {
        return items.iter().any(|item| are_repeated(item.get()));
    }
    let members: Vec<(String, &RawValue)> =
        As::<Map<Same, Same>>::deserialize(&mut reader).unwrap_or_default();
    let mut seen = BTreeSet::new();
    members.iter().any(|(key, value)| !seen.insert(key) || are_repeated(value.get()))
}

/// Whether a field that is only written has the name of one that is read from the same object.
pub(crate) fn has_unread_namesake(shape: &'static Shape) -> bool {
    all_layouts(shape).into_iter().any(|layout| {
        let (mut read, mut unread) = (Vec::new(), Vec::new());
        add_names(layout, &mut read, &mut unread, 0);
        unread.iter().any(|name| read.contains(name) || read.contains(&ANY_NAME))
    })
}

/// Whether a flattened `Option` reads a name that another flattened field does. As `None` it does
/// not write that name, so the JSON has it once.
pub(crate) fn are_shared_with_option(shape: &'static Shape) -> bool {
    let names = |field: &Field| {
        let mut read = Vec::new();
        add_names(field.shape().read(), &mut read, &mut Vec::new(), 1);
        read.into_iter().filter(|it| ![ANY_NAME, ANY_MEMBER].contains(it)).collect::<BTreeSet<_>>()
    };
    all_layouts(shape).into_iter().any(|layout| {
        let Kind::Record(record) = layout.kind() else { return false };
        let flattened = || record.fields().iter().filter(|it| it.is_flattened());
        let mut options =
            flattened().filter(|it| matches!(it.shape().read().kind(), Kind::Option(_)));
        options.any(|option| {
            flattened()
                .any(|it| !std::ptr::eq(it, option) && !names(it).is_disjoint(&names(option)))
        })
    })
}

/// Whether a map in the value, which is shown by `Debug`, has a key that a field beside a flattened
/// map has as its name.
pub(crate) fn are_named_like_fields(shape: &'static Shape, value: &str) -> bool {
    all_layouts(shape).into_iter().any(|layout| {
        let mut read = Vec::new();
        add_names(layout, &mut read, &mut Vec::new(), 0);
        (read.contains(&ANY_NAME) || read.contains(&ANY_MEMBER))
            && read.iter().any(|name| value.contains(&format!("{name:?}: ")))
    })
}

fn all_layouts(shape: &'static Shape) -> Vec<&'static Layout> {
    let (mut layouts, mut at) = (vec![shape.read()], 0);
    while let Some(&layout) = layouts.get(at) {
        at += 1;
        for part in parts(layout) {
            if !layouts.iter().any(|known| std::ptr::eq(*known, part)) {
                layouts.push(part);
            }
        }
    }
    layouts
}

fn parts(layout: &Layout) -> Vec<&'static Layout> {
    let of_fields = |fields: &[Field]| fields.iter().map(|field| field.shape().read()).collect();
    match layout.kind() {
        Kind::Option(inner) | Kind::List(inner) | Kind::Map(_, inner) => vec![inner.read()],
        Kind::Record(record) => of_fields(record.fields()),
        Kind::Tuple(fields) => of_fields(fields),
        Kind::Enum(choices) => choices.variants().iter().map(|it| it.layout(Side::Read)).collect(),
        _ => Vec::new(),
    }
}

/// Collects the names of a record's fields, and of those that are flattened into it.
fn add_names(
    layout: &Layout,
    read: &mut Vec<&'static str>,
    unread: &mut Vec<&'static str>,
    depth: usize,
) {
    let layout = layout.required(Side::Read);
    match layout.kind() {
        Kind::Record(record) => {
            let (flattened, own): (Vec<&Field>, _) =
                record.fields().iter().partition(|it| it.is_flattened());
            read.extend(own.iter().flat_map(|it| it.aliases().iter().copied().chain([it.name()])));
            flattened.iter().for_each(|it| add_names(it.shape().read(), read, unread, depth + 1));
            if let Some(Kind::Record(written)) = layout.as_written().map(Layout::kind) {
                let is_unread =
                    |it: &&Field| record.fields().iter().all(|own| own.label() != it.label());
                unread.extend(written.fields().iter().filter(is_unread).map(Field::name));
            }
        }
        Kind::Map(_, values) if !matches!(values.read().kind(), Kind::Dynamic) => {
            read.push(ANY_NAME)
        }
        Kind::Map(..) | Kind::Dynamic if depth > 0 => read.push(ANY_MEMBER),
        // The variants of an enum share an object only once it is flattened.
        Kind::Enum(choices) if depth > 0 => {
            let external =
                choices.variants().iter().filter(|it| choices.tagging_of(it) == Tagging::External);
            read.extend(external.map(Variant::name));
            parts(layout).iter().for_each(|it| add_names(it, read, unread, depth + 1));
        }
        _ => {}
    }
}
