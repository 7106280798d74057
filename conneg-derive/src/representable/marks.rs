//! `#[representable(…)]`.

use syn::{Attribute, Ident, LitStr, Path, Type};

use crate::errors::Errors;
use crate::syntax::{Argument, arguments};

const FIELD_FLAGS: [&str; 4] = ["columns", "rows", "attribute", "repeated"];

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Type,
    Variant,
    NamedField,
    UnnamedField,
}

#[derive(Default)]
pub struct Marks {
    pub shape_of: Option<Type>,
    pub namespace: Option<LitStr>,
    pub crate_path: Option<Path>,
    /// Those of [`FIELD_FLAGS`] that are set. Each is also a method of conneg's `Field`.
    pub flags: Vec<Ident>,
}

impl Marks {
    pub fn parse(attributes: &[Attribute], place: Place, errors: &mut Errors) -> Self {
        let mut marks = Self::default();
        for attribute in
            attributes.iter().filter(|attribute| attribute.path().is_ident("representable"))
        {
            for argument in errors.take(attribute.parse_args_with(arguments)).unwrap_or_default() {
                marks.set(&argument, place, errors);
            }
        }
        marks.refuse_pair("columns", "rows", errors);
        marks.refuse_pair("attribute", "repeated", errors);
        marks
    }

    pub fn flag(&self, name: &str) -> Option<&Ident> {
        self.flags.iter().find(|flag| *flag == name)
    }

    fn set(&mut self, argument: &Argument, place: Place, errors: &mut Errors) {
        let key = &argument.key;
        let name = key.to_string();
        match (name.as_str(), place) {
            ("as", Place::Variant) => {
                errors.add(key, "`as` goes on the variant's field, or on the whole type")
            }
            ("as", _) => {
                let shape_of = errors.take(argument.parse("String"));
                errors.set_once(&mut self.shape_of, shape_of, key);
            }
            ("namespace", Place::Type) => {
                let namespace = errors.take(argument.parse(r#""urn:example:shop""#));
                errors.set_once(&mut self.namespace, namespace, key);
            }
            ("crate", Place::Type) => {
                let path = errors.take(argument.parse("path::to::conneg"));
                errors.set_once(&mut self.crate_path, path, key);
            }
            ("namespace" | "crate", _) => errors.add(key, format_args!("`{key}` goes on the type")),
            (flag, _) if !FIELD_FLAGS.contains(&flag) => {
                let known = match place {
                    Place::Type => "a type takes `as`, `namespace` and `crate`",
                    _ => "a field takes `as`, `columns`, `rows`, `attribute` and `repeated`",
                };
                errors.add(key, format_args!("unknown attribute `{key}`: {known}"));
            }
            (_, Place::NamedField) if argument.value.is_some() => {
                errors.add(
                    key,
                    format_args!("`{key}` takes no value: write `#[representable({key})]`"),
                );
            }
            (flag, Place::NamedField) if self.flag(flag).is_some() => {
                errors.set_once(&mut Some(()), None, key)
            }
            (_, Place::NamedField) => self.flags.push(key.clone()),
            _ => errors.add(key, format_args!("`{key}` goes on a named field")),
        }
    }

    fn refuse_pair(&mut self, one: &str, other: &str, errors: &mut Errors) {
        if let (Some(_), Some(second)) = (self.flag(one), self.flag(other)) {
            errors.add(
                second,
                format_args!("a field cannot be both `{one}` and `{other}`; remove one"),
            );
            self.flags.retain(|flag| flag != one && flag != other);
        }
    }
}
