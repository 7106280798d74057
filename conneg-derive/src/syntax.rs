//! Reading and making tokens, for both the derive and the attributes.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::visit_mut::VisitMut;
use syn::{
    Attribute, GenericArgument, Ident, Lifetime, Path, PathArguments, PathSegment, Token, Type,
};

/// The path to conneg.
#[derive(Clone)]
pub struct Root(TokenStream);

impl Root {
    pub fn new(path: Option<&Path>) -> Self {
        Self(path.map_or(quote!(::conneg), ToTokens::to_token_stream))
    }
}

impl ToTokens for Root {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.0.to_tokens(tokens);
    }
}

/// Whether the attribute is `name` or `some::path::name`.
pub fn is_named(attribute: &Attribute, name: &str) -> bool {
    attribute.path().segments.last().is_some_and(|last| last.ident == name)
}

/// Whether any of `names` occurs in the tokens.
pub fn mentions(tokens: impl ToTokens, names: &[&Ident]) -> bool {
    tokens.into_token_stream().into_iter().any(|token| match token {
        TokenTree::Ident(ident) => names.contains(&&ident),
        TokenTree::Group(group) => mentions(group.stream(), names),
        _ => false,
    })
}

/// Whether a path in the tokens starts with any of `names`.
pub fn starts_path(tokens: impl ToTokens, names: &[&Ident]) -> bool {
    let mut colons = 0;
    tokens.into_token_stream().into_iter().any(|token| {
        let is_later_segment = colons == 2;
        let is_colon = matches!(&token, TokenTree::Punct(mark) if mark.as_char() == ':');
        colons = if is_colon { colons + 1 } else { 0 };
        match token {
            TokenTree::Ident(ident) => !is_later_segment && names.contains(&&ident),
            TokenTree::Group(group) => starts_path(group.stream(), names),
            _ => false,
        }
    })
}

/// The tokens as a person would write them, for a message.
pub fn label(tokens: impl ToTokens) -> String {
    let spaced = tokens.into_token_stream().to_string().replace('\n', " ");
    [
        (" ::", "::"),
        (":: ", "::"),
        (" <", "<"),
        ("< ", "<"),
        (" >", ">"),
        (" ,", ","),
        ("& ", "&"),
        (" ;", ";"),
    ]
    .iter()
    .fold(spaced, |text, (wide, tight)| text.replace(wide, tight))
}

/// `<owner>::function(arguments)`, placed so that a failure underlines all of `place` and mentions
/// no macro.
pub fn call_at(
    place: impl ToTokens,
    owner: impl ToTokens,
    function: &str,
    arguments: TokenStream,
) -> TokenStream {
    let (first, last) = ends(place);
    let function = Ident::new(function, first);
    let arguments = quote_spanned!(last=> (#arguments));
    quote_spanned!(first=> <#owner>::#function #arguments)
}

/// The spans of the first and last token. Stable Rust cannot join them, but an expression that
/// starts with one and ends with the other covers both.
pub fn ends(place: impl ToTokens) -> (Span, Span) {
    let mut spans = place.into_token_stream().into_iter().map(|token| token.span());
    let first = spans.next().unwrap_or_else(Span::call_site);
    (first, spans.last().unwrap_or(first))
}

/// `key` or `key = value`, with the value still as tokens.
pub struct Argument {
    pub key: Ident,
    pub value: Option<TokenStream>,
}

/// Splits at commas outside `<…>`, so that one bad argument does not hide the next.
pub fn arguments(input: ParseStream<'_>) -> syn::Result<Vec<Argument>> {
    let mut all = Vec::new();
    while !input.is_empty() {
        let key = input.call(Ident::parse_any)?;
        let has_value = input.parse::<Option<Token![=]>>()?.is_some();
        let (mut value, mut depth) = (TokenStream::new(), 0usize);
        while !input.is_empty() && (depth > 0 || !input.peek(Token![,])) {
            // A `<` in an expression is a comparison or a shift, and is never closed.
            let opens = input.peek(Token![<]) && is_closed(input.cursor());
            depth = (depth + usize::from(opens)).saturating_sub(input.peek(Token![>]).into());
            value.extend([input.parse::<TokenTree>()?]);
        }
        input.parse::<Option<Token![,]>>()?;
        all.push(Argument { key, value: (has_value || !value.is_empty()).then_some(value) });
    }
    Ok(all)
}

fn is_closed(rest: syn::buffer::Cursor<'_>) -> bool {
    let mut tokens = rest.token_stream().into_iter();
    tokens.any(|token| matches!(token, TokenTree::Punct(mark) if mark.as_char() == '>'))
}

impl Argument {
    /// The value as a `T`. `example` shows how to write one.
    pub fn parse<T: syn::parse::Parse>(&self, example: &str) -> syn::Result<T> {
        let Self { key, value } = self;
        let parsed = value.clone().and_then(|value| syn::parse2(value).ok());
        parsed.ok_or_else(|| {
            syn::Error::new_spanned(quote!(#key #value), format!("write it as `{key} = {example}`"))
        })
    }
}

/// Makes a type nameable outside the item that declares its lifetimes.
pub struct StaticLifetimes<'a>(pub &'a syn::Generics);

impl VisitMut for StaticLifetimes<'_> {
    fn visit_type_reference_mut(&mut self, reference: &mut syn::TypeReference) {
        reference.lifetime.get_or_insert_with(|| Lifetime::new("'_", Span::call_site()));
        syn::visit_mut::visit_type_reference_mut(self, reference);
    }

    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident == "_"
            || self.0.lifetimes().any(|declared| declared.lifetime == *lifetime)
        {
            *lifetime = Lifetime::new("'static", lifetime.span());
        }
    }
}

/// The last segment of a type that is a path.
pub fn head(ty: &Type) -> Option<&PathSegment> {
    match ty {
        Type::Path(ty) => ty.path.segments.last(),
        Type::Group(ty) => head(&ty.elem),
        Type::Paren(ty) => head(&ty.elem),
        _ => None,
    }
}

pub fn type_arguments(segment: &PathSegment) -> impl Iterator<Item = &Type> {
    let arguments = match &segment.arguments {
        PathArguments::AngleBracketed(arguments) => Some(&arguments.args),
        _ => None,
    };
    arguments.into_iter().flatten().filter_map(|argument| match argument {
        GenericArgument::Type(ty) => Some(ty),
        _ => None,
    })
}

/// The `T` of `name<T>`.
pub fn only_argument<'a>(ty: &'a Type, name: &str) -> Option<&'a Type> {
    let mut arguments = type_arguments(head(ty).filter(|head| head.ident == name)?);
    arguments.next().filter(|_| arguments.next().is_none())
}
