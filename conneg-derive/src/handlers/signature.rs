//! What a handler's signature shows: its response, its body, and whether either is generic.

use syn::visit::{self, Visit};
use syn::visit_mut::{self, VisitMut};
use syn::{FnArg, Generics, Ident, ReturnType, Signature, Type, TypeImplTrait, parse_quote};

use crate::syntax::{StaticLifetimes, head, is_named, only_argument, starts_path, type_arguments};

/// Extractors that are known to hold no `Content`.
const NOT_BODIES: [&str; 19] = [
    "Path",
    "Query",
    "State",
    "Extension",
    "Data",
    "ReqData",
    "ThinData",
    "Json",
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
    "Language",
];

/// The `impl` block around a handler.
pub struct Owner<'a> {
    pub ty: &'a Type,
    pub generics: &'a Generics,
}

/// The types of a signature, in a form that can be named outside the function.
pub struct Types {
    pub response: Type,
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
    pub fn of(signature: &Signature, owner: Option<&Owner<'_>>) -> Self {
        let all_generics = || owner.iter().map(|owner| owner.generics).chain([&signature.generics]);
        let outside = |ty: &Type| {
            let mut ty = ty.clone();
            if let Some(owner) = owner {
                SelfType(owner.ty).visit_type_mut(&mut ty);
            }
            all_generics().for_each(|generics| StaticLifetimes(generics).visit_type_mut(&mut ty));
            ty
        };
        let response = match &signature.output {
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
        Self {
            response,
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
        let is_known = |ty: &Type| {
            head(ty).is_some_and(|head| NOT_BODIES.iter().any(|known| head.ident == known))
        };
        let unknown = self.arguments.iter().filter(|ty| !is_known(ty) && !self.is_generic(ty));
        unknown
            .map(|ty| (ty, Body::Unknown(head(ty).and_then(|head| type_arguments(head).last()))))
            .collect()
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

pub fn parameters(generics: &Generics) -> Vec<Ident> {
    let names = generics.params.iter().filter_map(|parameter| match parameter {
        syn::GenericParam::Type(parameter) => Some(parameter.ident.clone()),
        syn::GenericParam::Const(parameter) => Some(parameter.ident.clone()),
        syn::GenericParam::Lifetime(_) => None,
    });
    names.collect()
}

pub fn impl_trait_in(ty: &Type) -> Option<&TypeImplTrait> {
    struct Finder<'a>(Option<&'a TypeImplTrait>);

    impl<'a> Visit<'a> for Finder<'a> {
        fn visit_type_impl_trait(&mut self, found: &'a TypeImplTrait) {
            self.0 = self.0.or(Some(found));
        }
    }

    let mut finder = Finder(None);
    finder.visit_type(ty);
    finder.0
}

fn content_in(ty: &Type) -> Option<&Type> {
    struct Finder<'a>(Option<&'a Type>);

    impl<'a> Visit<'a> for Finder<'a> {
        fn visit_type(&mut self, ty: &'a Type) {
            self.0 = self.0.or(only_argument(ty, "Content"));
            visit::visit_type(self, ty);
        }
    }

    let mut finder = Finder(None);
    finder.visit_type(ty);
    finder.0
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
