//! Reading and making tokens, for both the derive and the attributes.

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::visit_mut::VisitMut;
use syn::{Attribute, Ident, Lifetime, Path, Token};

/// The path to conneg.
#[derive(Clone)]
pub struct Root(TokenStream);

impl Root {
    pub fn new(path: Option<&Path>) -> Self {
        Self(path.map_or(quote!(::conneg), ToTokens::to_token_stream))
    }

    /// The path, placed at `span` so that an error in a call through it points at the user's code.
    pub fn at(&self, span: Span) -> TokenStream {
        let place = |mut token: TokenTree| {
            token.set_span(token.span().located_at(span));
            token
        };
        self.0.clone().into_iter().map(place).collect()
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

/// `receiver.method(arguments)`, placed so that a failure underlines all of `place`.
pub fn call_at(
    place: impl ToTokens,
    receiver: &Ident,
    method: &str,
    arguments: TokenStream,
) -> TokenStream {
    let (first, last) = ends(place);
    let receiver = Ident::new(&receiver.to_string(), first);
    let method = Ident::new(method, first);
    let arguments = quote_spanned!(last=> (#arguments));
    quote_spanned!(first=> #receiver.#method #arguments)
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
            depth = (depth + usize::from(input.peek(Token![<])))
                .saturating_sub(input.peek(Token![>]).into());
            value.extend([input.parse::<TokenTree>()?]);
        }
        input.parse::<Option<Token![,]>>()?;
        all.push(Argument { key, value: (has_value || !value.is_empty()).then_some(value) });
    }
    Ok(all)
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
    fn visit_lifetime_mut(&mut self, lifetime: &mut Lifetime) {
        if lifetime.ident == "_"
            || self.0.lifetimes().any(|declared| declared.lifetime == *lifetime)
        {
            *lifetime = Lifetime::new("'static", lifetime.span());
        }
    }
}
