//! Finds the handlers in an item, and the list that is nearest to each.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Ident, ImplItem, Item, ItemFn, ItemImpl, ItemMod, Visibility};

use super::function::{self, Expansion, Function, Owner};
use super::spec::Listing;
use super::{Attribute, Request};
use crate::errors::Errors;
use crate::syntax::{Root, is_named, mentions};

pub fn expand(request: Request, item: Item, errors: &mut Errors) -> TokenStream {
    if let Some(skip) = &request.skip {
        errors.add(skip, "`skip` leaves a function out of a controller, and this is in none; remove the attribute");
        return item.into_token_stream();
    }
    match item {
        Item::Fn(function) => free_function(request, function, errors),
        Item::Impl(block) => impl_block(request, block, errors),
        Item::Mod(module) => inline_module(request, module, errors),
        other => other.into_token_stream(),
    }
}

/// What the controller passes down to its handlers.
struct Controller {
    root: Root,
    listing: Option<Listing>,
    handlers: usize,
}

impl Controller {
    /// Also returns the items that its list needs.
    fn new(
        request: Request,
        attributes: &mut Vec<syn::Attribute>,
        prefix: &str,
        errors: &mut Errors,
    ) -> (Self, TokenStream) {
        let request = request.merge(take_request(attributes, errors).unwrap_or_default(), errors);
        let root = Root::new(request.crate_path.as_ref());
        let (listing, items) =
            request.list.map(|list| Listing::new(&list, &root, prefix, false)).unzip();
        (Self { root, listing, handlers: 0 }, items.unwrap_or_default())
    }

    /// Expands the function if it is a handler. Otherwise it only loses conneg's attributes.
    fn member(
        &mut self,
        function: Function<'_>,
        owner: Option<&Owner<'_>>,
        errors: &mut Errors,
    ) -> Option<Expansion> {
        let request = take_request(function.attributes, errors);
        let looks_like_one = function.signature.asyncness.is_some()
            && !matches!(function.visibility, Visibility::Inherited)
            && function.signature.receiver().is_none();
        if request.as_ref().map_or(!looks_like_one, |request| request.skip.is_some()) {
            return None;
        }
        self.handlers += 1;
        let own_list = request.and_then(|request| request.list);
        let prefix = format!("__conneg_{}_{}_", function.name(), self.handlers);
        let (own, items) =
            own_list.map(|list| Listing::new(&list, &self.root, &prefix, true)).unzip();
        let listing = own.as_ref().or(self.listing.as_ref());
        function::expand(function, owner, listing, items.unwrap_or_default(), &self.root, errors)
    }

    fn expect_handlers(&self, place: impl ToTokens, errors: &mut Errors) {
        if self.handlers == 0 {
            errors.add(place, "this controller has no handler: a handler is an `async fn` with `pub` and no `self`");
        }
    }
}

impl Request {
    fn merge(self, other: Self, errors: &mut Errors) -> Self {
        if let (Some(_), Some(second)) = (&self.list, &other.list) {
            errors.add(
                &second.entries[0].path,
                "there is already a list here; move these formatters into it",
            );
        }
        Self {
            list: self.list.or(other.list),
            crate_path: self.crate_path.or(other.crate_path),
            skip: self.skip.or(other.skip),
        }
    }
}

/// Removes conneg's attributes, and returns what they ask for together.
fn take_request(attributes: &mut Vec<syn::Attribute>, errors: &mut Errors) -> Option<Request> {
    let is_ours = |attribute: &mut syn::Attribute| {
        is_named(attribute, "formatters") || is_named(attribute, "negotiate")
    };
    attributes.extract_if(.., is_ours).fold(None, |so_far: Option<Request>, attribute| {
        let kind = if is_named(&attribute, "formatters") {
            Attribute::Formatters
        } else {
            Attribute::Negotiate
        };
        let tokens =
            attribute.meta.require_list().map(|list| list.tokens.clone()).unwrap_or_default();
        let request = Request::parse(kind, tokens, &attribute, errors);
        Some(so_far.unwrap_or_default().merge(request, errors))
    })
}

fn free_function(request: Request, mut item: ItemFn, errors: &mut Errors) -> TokenStream {
    if item.sig.receiver().is_none()
        && mentions(&item.sig, &[&Ident::new("Self", Span::call_site())])
    {
        errors.add(
            &item.sig.ident,
            "a handler in an `impl` block needs `#[negotiate]` or `#[formatters(…)]` on the block",
        );
        return item.into_token_stream();
    }
    let request = request.merge(take_request(&mut item.attrs, errors).unwrap_or_default(), errors);
    let root = Root::new(request.crate_path.as_ref());
    let function = Function::of_item(&mut item);
    let prefix = format!("__conneg_{}_", function.name());
    let (listing, items) =
        request.list.map(|list| Listing::new(&list, &root, &prefix, true)).unzip();
    match function::expand(
        function,
        None,
        listing.as_ref(),
        items.unwrap_or_default(),
        &root,
        errors,
    ) {
        Some(Expansion { beside, functions }) => quote!(#beside #functions),
        None => item.into_token_stream(),
    }
}

fn impl_block(request: Request, mut block: ItemImpl, errors: &mut Errors) -> TokenStream {
    if let Some((implemented, _)) = &block.trait_ {
        errors.add(
            implemented,
            "a controller is a plain `impl` block; move the handlers out of this trait impl",
        );
        return block.into_token_stream();
    }
    let (mut controller, mut items) = Controller::new(request, &mut block.attrs, "__Entry", errors);
    let owner = Owner { ty: &block.self_ty, generics: &block.generics };
    for member in &mut block.items {
        let ImplItem::Fn(method) = member else { continue };
        let function = Function {
            attributes: &mut method.attrs,
            visibility: &method.vis,
            signature: &method.sig,
            body: &method.block,
        };
        if let Some(Expansion { beside, functions }) =
            controller.member(function, Some(&owner), errors)
        {
            items.extend(beside);
            *member = ImplItem::Verbatim(functions);
        }
    }
    controller.expect_handlers(&block.self_ty, errors);
    quote!(const _: () = { #items #block };)
}

fn inline_module(request: Request, mut module: ItemMod, errors: &mut Errors) -> TokenStream {
    let Some((_, members)) = &mut module.content else {
        errors.add(&module.ident, "a controller is an inline module: write `mod name { … }`");
        return module.into_token_stream();
    };
    let (mut controller, items) = Controller::new(request, &mut module.attrs, "__Entry", errors);
    // The list stands outside the module, so its paths are looked up there as well as inside.
    let scope = format_ident!("__conneg_list");
    controller.listing = controller.listing.map(|listing| listing.within(&scope));
    for member in members.iter_mut() {
        let Item::Fn(item) = member else { continue };
        if let Some(Expansion { beside, functions }) =
            controller.member(Function::of_item(item), None, errors)
        {
            *member = Item::Verbatim(quote!(#beside #functions));
        }
    }
    members.push(Item::Verbatim(quote! {
        #[doc(hidden)]
        #[allow(unused_imports, clippy::wildcard_imports)]
        mod #scope {
            use super::super::*;
            use super::*;
            #items
        }
    }));
    controller.expect_handlers(&module.ident, errors);
    module.into_token_stream()
}
