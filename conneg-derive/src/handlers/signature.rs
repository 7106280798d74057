//! What a handler's signature shows: its response, its body, and whether either is generic.

use quote::quote;
use syn::visit::{self, Visit};
use syn::visit_mut::{self, VisitMut};
use syn::{
    FnArg, GenericArgument, Generics, Ident, PathArguments, ReturnType, Signature, Type,
    parse_quote,
};

use crate::syntax::{
    Root, StaticLifetimes, head, is_named, mentions, only_argument, starts_path, type_arguments,
};

/// Extractors that are known to hold no `Content`, `Language` or `Preconditions`.
const OTHER_EXTRACTORS: [&str; 17] = [
    "Path",
    "Query",
    "State",
    "Extension",
    "Data",
    "ReqData",
    "ThinData",
    "Form",
    "TypedHeader",
    "Header",
    "ConnectInfo",
    "HeaderMap",
    "Request",
    "HttpRequest",
    "Uri",
    "Method",
    "Negotiation",
];

/// The frameworks' responses whose type argument is often `impl Trait`.
const PASSED_THROUGH: [&str; 6] =
    ["Sse", "Html", "Json", "AppendHeaders", "Response", "HttpResponse"];

/// The `impl` block around a handler.
pub struct Owner<'a> {
    pub ty: &'a Type,
    pub generics: &'a Generics,
}

/// The types of a signature, in a form that can be named outside the function.
pub struct Types {
    /// The return type, with stand-ins for any `impl Trait` that does not hide the value.
    pub response: Type,
    /// The return type with its `impl Trait`, which only a function's own return type can name.
    pub opaque_response: Type,
    /// Whether the value is `impl IntoResponse` or the like, so that the whole is sent as it is.
    pub hides_value: bool,
    /// One for each argument.
    pub arguments: Vec<Type>,
    /// The type and const parameters of the function and of its `impl` block.
    parameters: Vec<Ident>,
}

/// How an argument bears on the body.
pub enum Body<'a> {
    /// `Content<T>` is spelled out in it, perhaps within a wrapper. Holds the `T`.
    Spelled(&'a Type),
    /// It may be an alias of `Content`, or a wrapper around one of its last generic argument.
    Unknown(Option<&'a Type>),
}

impl Types {
    pub fn of(signature: &Signature, owner: Option<&Owner<'_>>, root: &Root) -> Self {
        let all_generics = || owner.iter().map(|owner| owner.generics).chain([&signature.generics]);
        let outside = |ty: &Type| {
            let mut ty = ty.clone();
            if let Some(owner) = owner {
                SelfType(owner.ty).visit_type_mut(&mut ty);
            }
            all_generics().for_each(|generics| StaticLifetimes(generics).visit_type_mut(&mut ty));
            ty
        };
        let opaque_response: Type = match &signature.output {
            ReturnType::Default => parse_quote!(()),
            ReturnType::Type(_, ty) => outside(ty),
        };
        let arguments = signature.inputs.iter().filter_map(|input| match input {
            // Its type may not exist.
            FnArg::Typed(argument) if argument.attrs.iter().any(|it| is_named(it, "cfg")) => {
                Some(parse_quote!(()))
            }
            FnArg::Typed(argument) => Some(outside(&argument.ty)),
            FnArg::Receiver(_) => None,
        });
        let mut response = opaque_response.clone();
        replace_opaque(&mut response, root);
        let hides_value = impl_trait_in(&response).is_some_and(is_response_trait);
        if hides_value {
            response = parse_quote!(#root::Problem);
        }
        Self {
            hides_value,
            response,
            opaque_response,
            arguments: arguments.collect(),
            parameters: all_generics().flat_map(parameters).collect(),
        }
    }

    /// Whether what is written or read has a type parameter in it.
    pub fn negotiates_generic(&self) -> bool {
        let others = self.spelled_body().into_iter().chain(self.by_hand()).map(|(_, ty)| ty);
        others.chain([&self.response]).any(|ty| self.is_generic(ty))
    }

    pub fn is_generic(&self, ty: impl quote::ToTokens) -> bool {
        !self.parameters.is_empty() && starts_path(ty, &self.parameters.iter().collect::<Vec<_>>())
    }

    /// The arguments that may be the body, the likeliest last.
    pub fn bodies(&self) -> Vec<(&Type, Body<'_>)> {
        if let Some((position, value)) = self.spelled_body() {
            return vec![(&self.arguments[position], Body::Spelled(value))];
        }
        let unknown = self.arguments.iter().filter(|ty| !is_known(ty) && !self.is_generic(ty));
        // `Json` is `Content` under that name, or else the framework's own, which holds none.
        let wrapper = |ty| head(ty).filter(|head| head.ident != "Json");
        let wrapped = |ty| wrapper(ty).and_then(|head| type_arguments(head).last());
        unknown.map(|ty| (ty, Body::Unknown(wrapped(ty)))).collect()
    }

    /// The first argument without its `Option` or `Result`, if it could be one of axum-extra's
    /// typed paths.
    pub fn possible_typed_path(&self) -> Option<&Type> {
        let first = self.arguments.first().filter(|ty| !self.is_generic(ty))?;
        let wrapper = head(first).filter(|head| head.ident == "Option" || head.ident == "Result");
        let path = wrapper.and_then(|head| type_arguments(head).next()).unwrap_or(first);
        // A typed path takes no type arguments. That also rules out `Content<T>`.
        head(path).filter(|head| head.arguments.is_none() && !is_known(path)).map(|_| path)
    }

    /// The arguments that could be a `Language` or `Preconditions`, under any name.
    pub fn unrecognized(&self) -> impl Iterator<Item = &Type> {
        let is_other =
            |ty: &Type| is_named_any(ty, &OTHER_EXTRACTORS) || is_named_any(ty, &["Content"]);
        self.arguments.iter().filter(move |ty| !self.is_generic(ty) && !is_other(ty))
    }

    /// The position and the `T` of an argument in which `Content<T>` is spelled out.
    pub fn spelled_body(&self) -> Option<(usize, &Type)> {
        self.arguments
            .iter()
            .enumerate()
            .find_map(|(position, ty)| Some((position, content_in(ty)?)))
    }

    /// The position and the `T` of an argument `Negotiation<T>`.
    pub fn by_hand(&self) -> Option<(usize, &Type)> {
        self.arguments
            .iter()
            .enumerate()
            .find_map(|(position, ty)| Some((position, only_argument(ty, "Negotiation")?)))
    }
}

/// Whether the argument is known to hold no `Content`.
fn is_known(argument: &Type) -> bool {
    is_named_any(argument, &OTHER_EXTRACTORS)
        || is_named_any(argument, &["Language", "Preconditions"])
}

fn is_named_any(ty: &Type, names: &[&str]) -> bool {
    head(ty).is_some_and(|head| names.iter().any(|name| head.ident == name))
}

fn is_response_trait(opaque: &Type) -> bool {
    let traits = ["IntoResponse", "IntoApiResponse", "Responder"];
    let names = traits.map(|name| Ident::new(name, proc_macro2::Span::call_site()));
    mentions(opaque, &names.each_ref())
}

/// The types within `ty` that make up its value, innermost first. An error, the headers in a tuple
/// and a map's hasher are none.
pub fn value_parts(ty: &Type) -> Vec<&Type> {
    let inner: Vec<&Type> = match ty {
        Type::Group(inner) => vec![&inner.elem],
        Type::Paren(inner) => vec![&inner.elem],
        Type::Reference(inner) => vec![&inner.elem],
        Type::Slice(inner) => vec![&inner.elem],
        Type::Array(inner) => vec![&inner.elem],
        Type::Tuple(tuple) => tuple.elems.last().into_iter().collect(),
        _ => head(ty).map_or_else(Vec::new, |head| {
            let name = head.ident.to_string();
            let counts = [("Result", 1), ("Set", 1), ("Map", 2)];
            let count = counts.iter().find(|(end, _)| name.ends_with(end));
            type_arguments(head).take(count.map_or(usize::MAX, |(_, count)| *count)).collect()
        }),
    };
    let is_named = |ty: &&Type| head(ty).is_some_and(|head| head.ident != "str");
    inner
        .into_iter()
        .flat_map(|it| value_parts(it).into_iter().chain(Some(it).filter(is_named)))
        .collect()
}

/// Replaces each part of a return type that has `impl Trait` in it and is not the value: an error,
/// the headers in a tuple, or a framework's own response.
fn replace_opaque(ty: &mut Type, root: &Root) {
    let replace = |part: &mut Type, stand_in: Type| {
        if impl_trait_in(part).is_some() {
            *part = stand_in;
        }
    };
    if is_named_any(ty, &PASSED_THROUGH) {
        return replace(ty, parse_quote!(#root::Problem));
    }
    match ty {
        Type::Group(inner) => replace_opaque(&mut inner.elem, root),
        Type::Paren(inner) => replace_opaque(&mut inner.elem, root),
        Type::Tuple(tuple) => {
            let mut parts = tuple.elems.iter_mut();
            parts.next_back().into_iter().for_each(|value| replace_opaque(value, root));
            let text = quote!(&'static ::core::primitive::str);
            parts.for_each(|part| replace(part, parse_quote!([(#text, #text); 0])));
        }
        Type::Path(path) => {
            let Some(last) = path.path.segments.last_mut() else { return };
            let is_result = last.ident.to_string().ends_with("Result");
            let PathArguments::AngleBracketed(arguments) = &mut last.arguments else { return };
            for (position, argument) in arguments.args.iter_mut().enumerate() {
                match (position, argument) {
                    (0, GenericArgument::Type(value)) => replace_opaque(value, root),
                    (1, GenericArgument::Type(error)) if is_result => {
                        replace(error, parse_quote!(#root::Problem));
                    }
                    _ => {}
                }
            }
        }
        _ => {}
    }
}

pub fn parameters(generics: &Generics) -> Vec<Ident> {
    let names = generics.params.iter().filter_map(|parameter| match parameter {
        syn::GenericParam::Type(parameter) => Some(parameter.ident.clone()),
        syn::GenericParam::Const(parameter) => Some(parameter.ident.clone()),
        syn::GenericParam::Lifetime(_) => None,
    });
    names.collect()
}

/// `ty` and every type within it, outermost first.
pub fn types_in(ty: &Type) -> Vec<&Type> {
    struct Collector<'a>(Vec<&'a Type>);

    impl<'a> Visit<'a> for Collector<'a> {
        fn visit_type(&mut self, ty: &'a Type) {
            self.0.push(ty);
            visit::visit_type(self, ty);
        }
    }

    let mut collector = Collector(Vec::new());
    collector.visit_type(ty);
    collector.0
}

pub fn impl_trait_in(ty: &Type) -> Option<&Type> {
    types_in(ty).into_iter().find(|ty| matches!(ty, Type::ImplTrait(_)))
}

fn content_in(ty: &Type) -> Option<&Type> {
    types_in(ty).into_iter().find_map(|ty| only_argument(ty, "Content"))
}

struct SelfType<'a>(&'a Type);

impl VisitMut for SelfType<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match ty {
            Type::Path(path) if path.qself.is_none() && path.path.is_ident("Self") => {
                *ty = self.0.clone()
            }
            _ => visit_mut::visit_type_mut(self, ty),
        }
    }
}
