//! Parses `#[representable(…)]`, and refuses marks that contradict each other or their place.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Ident, LitStr, Path, Type};

use crate::errors::Errors;
use crate::syntax::{Argument, Root, arguments};

/// The prefixes whose namespaces need no declaration.
const RESERVED: [(&str, &str); 2] = [
    ("xml", "http://www.w3.org/XML/1998/namespace"),
    ("xsi", "http://www.w3.org/2001/XMLSchema-instance"),
];

/// Each mark, and the places where it can stand.
const PLACES: [(&str, &[Place]); 15] = {
    use Place::{NamedField, Type, UnnamedField, Variant};
    [
        ("as", &[Type, NamedField, UnnamedField]),
        ("columns", &[NamedField]),
        ("rows", &[NamedField]),
        ("element", &[Type, NamedField, Variant]),
        ("attribute", &[NamedField]),
        ("text", &[NamedField]),
        ("namespace", &[Type, NamedField, Variant]),
        ("prefix", &[Type, NamedField, Variant]),
        ("repeated", &[NamedField]),
        ("item", &[Type, NamedField]),
        ("keyed", &[NamedField]),
        ("choice", &[NamedField]),
        ("omit_none", &[Type, NamedField]),
        ("xsi_type", &[Type]),
        ("crate", &[Type]),
    ]
};

/// Each mark, and those that cannot stand beside it.
const CONFLICTS: [(&str, &[&str]); 6] = [
    ("columns", &["rows"]),
    ("attribute", &["repeated", "element", "text", "item", "keyed", "choice"]),
    ("text", &["repeated", "element", "namespace", "prefix", "item", "keyed", "choice"]),
    ("repeated", &["item", "keyed"]),
    ("item", &["keyed", "choice"]),
    ("choice", &["element", "keyed"]),
];

#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Type,
    Variant,
    NamedField,
    UnnamedField,
}

impl Place {
    fn description(self) -> &'static str {
        match self {
            Self::Type => "a type",
            Self::Variant => "a variant",
            Self::NamedField => "a named field",
            Self::UnnamedField => "an unnamed field",
        }
    }
}

#[derive(Default)]
pub struct Marks {
    pub shape_of: Option<Type>,
    pub crate_path: Option<Path>,
    /// A string or the path to a constant.
    pub namespace: Option<TokenStream>,
    /// From `prefix`, or from the name of an `element` or `attribute`.
    pub prefix: Option<LitStr>,
    pub element: Option<String>,
    attribute: Option<String>,
    item: Option<String>,
    /// The key of each mark but `as` and `crate`.
    keys: Vec<Ident>,
}

impl Marks {
    /// `outer` are the marks of the type around a field or variant, whose prefix it can use.
    pub fn parse(
        attributes: &[Attribute],
        place: Place,
        outer: &Self,
        errors: &mut Errors,
    ) -> Self {
        let mut marks = Self::default();
        for attribute in
            attributes.iter().filter(|attribute| attribute.path().is_ident("representable"))
        {
            for argument in errors.take(attribute.parse_args_with(arguments)).unwrap_or_default() {
                let result = marks.set(&argument, place, errors);
                errors.take(result);
            }
        }
        if !marks.is_empty() {
            marks.refuse_conflicts(errors);
            marks.bind_prefix(outer, errors);
        }
        marks
    }

    /// Whether there is no mark but `as` and `crate`.
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn key(&self, name: &str) -> Option<&Ident> {
        self.keys.iter().find(|key| *key == name)
    }

    pub fn keys(&self) -> impl Iterator<Item = &Ident> {
        self.keys.iter()
    }

    /// Whether any is a mark of XML.
    pub fn is_for_xml(&self) -> bool {
        self.keys.iter().any(|key| key != "columns" && key != "rows")
    }

    /// Reports the mark `name` if it is there, and forgets it so that it causes no second error.
    pub fn refuse(&mut self, name: &str, message: &str, errors: &mut Errors) {
        if let Some(key) = self.key(name) {
            errors.add(key, message);
            self.keys.retain(|key| key != name);
        }
    }

    /// The marks that are methods of conneg's `Field`.
    pub fn flags(&self) -> impl Iterator<Item = &Ident> {
        const VALUED: [&str; 4] = ["element", "namespace", "prefix", "item"];
        self.keys.iter().filter(|key| VALUED.iter().all(|valued| key != valued))
    }

    /// The call that adds the marks with a value, if there are any.
    pub fn with_marks(&self, place: Place, root: &Root) -> Option<TokenStream> {
        let kept = |key, name: &Option<String>| self.key(key).and(name.clone());
        // A type's namespace has a place of its own in the layout.
        let namespace = self.namespace.as_ref().filter(|_| place != Place::Type);
        let each: Vec<_> = [
            kept("element", &self.element).map(|name| quote!(Element(#name))),
            kept("attribute", &self.attribute).map(|name| quote!(Attribute(#name))),
            kept("item", &self.item).map(|name| quote!(Item(#name))),
            namespace.map(|namespace| quote!(Namespace(#namespace))),
            self.prefix.as_ref().map(|prefix| quote!(Prefix(#prefix))),
        ]
        .into_iter()
        .flatten()
        .collect();
        (!each.is_empty()).then(|| quote!(.with_marks(&[#(#root::shape::Mark::#each),*])))
    }

    fn set(&mut self, argument: &Argument, place: Place, errors: &mut Errors) -> syn::Result<()> {
        let key = &argument.key;
        let name = key.to_string();
        let refusal = |message| Err(syn::Error::new_spanned(key, message));
        match PLACES.iter().find(|(known, _)| *known == name) {
            None => {
                let known = PLACES.iter().filter(|(_, places)| places.contains(&place));
                let known = listed(known.map(|(name, _)| format!("`{name}`")), "and");
                let place = place.description();
                return refusal(format!("unknown attribute `{key}`: {place} takes {known}"));
            }
            Some((_, places)) if !places.contains(&place) => {
                let places = listed(places.iter().map(|place| place.description().into()), "or");
                return refusal(format!("`{key}` goes on {places}"));
            }
            Some(_) if self.key(&name).is_some() => {
                return refusal(format!("`{key}` is given twice; remove one"));
            }
            Some(_) => {}
        }
        match name.as_str() {
            "as" => errors.set_once(&mut self.shape_of, Some(argument.parse("String")?), key),
            "crate" => errors.set_once(
                &mut self.crate_path,
                Some(argument.parse("path::to::conneg")?),
                key,
            ),
            "namespace" => self.namespace = Some(namespace(argument)?),
            "prefix" => self.set_prefix(checked(argument.parse(r#""atom""#)?)?)?,
            "item" => self.item = Some(checked(argument.parse(r#""dependency""#)?)?.value()),
            "element" => self.element = Some(self.local_name(argument.parse(r#""pubDate""#)?)?),
            "attribute" if argument.value.is_some() => {
                self.attribute = Some(self.local_name(argument.parse(r#""xml:lang""#)?)?);
            }
            _ if argument.value.is_some() => {
                return refusal(format!("`{key}` takes no value: write `#[representable({key})]`"));
            }
            _ => {}
        }
        if name != "as" && name != "crate" {
            self.keys.push(key.clone());
        }
        Ok(())
    }

    /// Takes the prefix off a name.
    fn local_name(&mut self, name: LitStr) -> syn::Result<String> {
        let text = name.value();
        let Some((prefix, local)) = text.split_once(':') else { return Ok(checked(name)?.value()) };
        self.set_prefix(checked(LitStr::new(prefix, name.span()))?)?;
        Ok(checked(LitStr::new(local, name.span()))?.value())
    }

    fn set_prefix(&mut self, prefix: LitStr) -> syn::Result<()> {
        if self.prefix.as_ref().is_some_and(|known| known.value() != prefix.value()) {
            return Err(syn::Error::new_spanned(prefix, "this is a second prefix; remove one"));
        }
        self.prefix = Some(prefix);
        Ok(())
    }

    fn refuse_conflicts(&mut self, errors: &mut Errors) {
        for (one, others) in CONFLICTS {
            for other in others {
                if self.key(one).and(self.key(other)).is_some() {
                    let message =
                        format!("a field cannot have both `{one}` and `{other}`; remove one");
                    self.refuse(other, &message, errors);
                    self.keys.retain(|key| key != one);
                }
            }
        }
    }

    /// Finds the namespace that the prefix stands for.
    fn bind_prefix(&mut self, outer: &Self, errors: &mut Errors) {
        let Some(prefix) = self.prefix.take() else { return };
        let name = prefix.value();
        let reserved = RESERVED.iter().find(|(known, _)| *known == name).map(|(_, uri)| *uri);
        let is_outer = outer.prefix.as_ref().is_some_and(|outer| outer.value() == name);
        let given = self.namespace.clone().and_then(|tokens| syn::parse2::<LitStr>(tokens).ok());
        let fault = match (reserved, given.map(|given| given.value())) {
            (Some(uri), Some(given)) if given != uri => Some(format!("always stands for {uri}")),
            (Some(uri), _) => self.namespace.replace(quote!(#uri)).and(None),
            (None, Some(given)) if given.is_empty() => Some("cannot stand for no namespace".into()),
            _ if self.namespace.is_some() => None,
            _ if is_outer => {
                self.namespace.clone_from(&outer.namespace);
                None
            }
            _ => Some("needs `namespace = \"…\"` beside it, to say what it stands for".into()),
        };
        match fault {
            Some(fault) => errors.add(prefix, format_args!("the prefix `{name}` {fault}")),
            None => self.prefix = Some(prefix),
        }
    }
}

/// A string, or a constant. A name in lower case is a string whose quotes were forgotten.
fn namespace(argument: &Argument) -> syn::Result<TokenStream> {
    const EXAMPLE: &str = r#""urn:example:shop""#;
    let is_constant = |path: &Path| {
        path.segments
            .last()
            .is_some_and(|last| !last.ident.to_string().contains(char::is_lowercase))
    };
    match argument.parse::<Path>(EXAMPLE).ok().filter(is_constant) {
        Some(constant) => Ok(constant.into_token_stream()),
        None => argument.parse::<LitStr>(EXAMPLE).map(ToTokens::into_token_stream),
    }
}

/// Refuses what XML does not allow as a name or a prefix.
fn checked(name: LitStr) -> syn::Result<LitStr> {
    let text = name.value();
    let starts = |letter: char| letter.is_alphabetic() || letter == '_';
    let continues = |letter: char| {
        letter.is_alphanumeric()
            || matches!(letter, '_' | '-' | '.')
            || !(letter.is_ascii() || letter.is_whitespace())
    };
    let fault = match text.as_str() {
        "xmlns" => "declares a namespace; write `namespace = \"…\"` and `prefix = \"…\"` instead",
        _ if text.starts_with(starts) && text.chars().all(continues) => return Ok(name),
        _ => "is not an XML name, which is a letter or `_`, then letters, digits, `_`, `-` and `.`",
    };
    Err(syn::Error::new_spanned(name, format!("\"{text}\" {fault}")))
}

/// "a, b and c"
fn listed(words: impl Iterator<Item = String>, conjunction: &str) -> String {
    let mut words: Vec<_> = words.collect();
    let last = words.pop().unwrap_or_default();
    if words.is_empty() { last } else { format!("{} {conjunction} {last}", words.join(", ")) }
}
