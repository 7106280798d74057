//! Which generic parameters must be `Representable`: those that reach serde, as serde bounds them.

use quote::ToTokens;
use syn::visit::{self, Visit};
use syn::{GenericArgument, Generics, Ident, PathArguments, Type, TypePath, parse_quote};

use super::model::Container;
use super::serde_attributes::Side;
use crate::syntax::Root;

pub fn generics(container: &Container<'_>, root: &Root) -> Generics {
    let mut generics = container.input.generics.clone();
    for parameter in shaped_parameters(container) {
        generics
            .make_where_clause()
            .predicates
            .push(parse_quote!(#parameter: #root::Representable));
    }
    generics
}

/// The type parameters, and their associated types, whose shapes are part of this type's.
pub fn shaped_parameters<'a>(container: &'a Container<'_>) -> Vec<&'a TypePath> {
    let parameters: Vec<&Ident> =
        container.input.generics.type_params().map(|parameter| &parameter.ident).collect();
    if parameters.is_empty() {
        return Vec::new();
    }
    let mut paths = Paths::default();
    for side in [Side::Written, Side::Read] {
        let of_fields = container.fields(side).into_iter().filter_map(|field| field.shape_of(side));
        of_fields.chain(container.stands_for(side)).for_each(|ty| paths.visit_type(ty));
    }
    let is_parameter = |path: &TypePath| {
        let start = match path.qself.as_ref().map(|qself| &*qself.ty) {
            Some(Type::Path(owner)) => &owner.path,
            _ => &path.path,
        };
        start.leading_colon.is_none() && parameters.contains(&&start.segments[0].ident)
    };
    let mut found: Vec<&TypePath> = Vec::new();
    for path in paths.0.into_iter().filter(|path| is_parameter(path)) {
        if found
            .iter()
            .all(|known| known.to_token_stream().to_string() != path.to_token_stream().to_string())
        {
            found.push(path);
        }
    }
    let position =
        |path: &TypePath| parameters.iter().position(|parameter| path.path.is_ident(*parameter));
    found.sort_by_key(|path| position(path).unwrap_or(usize::MAX));
    found
}

/// The bare names within a type. `other::Name` is left out, as it is not the `Name` of this scope.
pub fn heads(ty: &Type) -> Vec<&Ident> {
    let mut paths = Paths::default();
    paths.visit_type(ty);
    let bare =
        paths.0.into_iter().filter(|path| path.qself.is_none() && path.path.segments.len() == 1);
    bare.map(|path| &path.path.segments[0].ident).collect()
}

/// The paths in a type that count towards its shape.
#[derive(Default)]
struct Paths<'a>(Vec<&'a TypePath>);

impl<'a> Visit<'a> for Paths<'a> {
    fn visit_type_path(&mut self, path: &'a TypePath) {
        self.0.push(path);
        let Some(last) = path.path.segments.last().filter(|_| path.qself.is_none()) else { return };
        // The arguments after these are hashers.
        let shaped = match last.ident.to_string().as_str() {
            "PhantomData" => 0,
            "HashSet" | "IndexSet" => 1,
            "HashMap" | "IndexMap" => 2,
            _ => return visit::visit_type_path(self, path),
        };
        if let PathArguments::AngleBracketed(arguments) = &last.arguments {
            let types = arguments
                .args
                .iter()
                .filter(|argument| matches!(argument, GenericArgument::Type(_)));
            types.take(shaped).for_each(|argument| self.visit_generic_argument(argument));
        }
    }
}
