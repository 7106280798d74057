//! The types that are one step smaller than a given one.

use crate::model::{BRACES, Declaration, Field, Type, Variant};

/// Each has one attribute, variant or field less, or one type made simpler. Not all of them compile.
pub fn smaller(whole: &Declaration) -> Vec<Declaration> {
    let attributes = without_one(&whole.attributes)
        .map(|attributes| Declaration { attributes, ..whole.clone() });
    let fewer = without_one(&whole.variants).filter(|variants| !variants.is_empty());
    let variants = fewer.chain(with_one_changed(&whole.variants, smaller_variants));
    attributes.chain(variants.map(|variants| Declaration { variants, ..whole.clone() })).collect()
}

fn smaller_variants(whole: &Variant) -> Vec<Variant> {
    let attributes =
        without_one(&whole.attributes).map(|attributes| Variant { attributes, ..whole.clone() });
    let fewer =
        without_one(&whole.fields).filter(|fields| whole.brackets == BRACES || !fields.is_empty());
    let fields = fewer.chain(with_one_changed(&whole.fields, smaller_fields));
    attributes.chain(fields.map(|fields| Variant { fields, ..whole.clone() })).collect()
}

fn smaller_fields(whole: &Field) -> Vec<Field> {
    let attributes =
        without_one(&whole.attributes).map(|attributes| Field { attributes, ..whole.clone() });
    let concrete = whole.is_parameter.then(|| Field { is_parameter: false, ..whole.clone() });
    let types = smaller_types(&whole.ty).into_iter().map(|ty| Field { ty, ..whole.clone() });
    attributes.chain(concrete).chain(types).collect()
}

fn smaller_types(whole: &Type) -> Vec<Type> {
    let inner: Vec<_> = match whole {
        Type::Known(_, arguments) if arguments.is_empty() => return Vec::new(),
        Type::Known(pattern, arguments) => with_one_changed(arguments, smaller_types)
            .map(|arguments| Type::Known(pattern, arguments))
            .chain(arguments.iter().cloned())
            .collect(),
        Type::Declared(declaration) => {
            smaller(declaration).into_iter().map(|smaller| Type::Declared(smaller.into())).collect()
        }
    };
    [Type::leaf("u8")].into_iter().chain(inner).collect()
}

fn without_one<T: Clone>(all: &[T]) -> impl Iterator<Item = Vec<T>> {
    (0..all.len()).map(|at| [&all[..at], &all[at + 1..]].concat())
}

fn with_one_changed<T: Clone>(
    all: &[T],
    changes: fn(&T) -> Vec<T>,
) -> impl Iterator<Item = Vec<T>> {
    (0..all.len()).flat_map(move |at| {
        changes(&all[at])
            .into_iter()
            .map(move |changed| [&all[..at], &[changed], &all[at + 1..]].concat())
    })
}
