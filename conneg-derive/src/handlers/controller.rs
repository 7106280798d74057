//! Finds the handlers in an item, and the list that is nearest to each.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Ident, ImplItem, Item, ItemFn, ItemImpl, ItemMod, Visibility};

use super::function::{self, Expansion, Function};
use super::listing::Listing;
use super::options::{Attribute, Options};
use super::signature::Owner;
use crate::errors::Errors;
use crate::list::Scope;
use crate::syntax::{Root, is_named, mentions};

pub fn expand(options: Options, item: Item, errors: &mut Errors) -> TokenStream {
    if let Some(skip) = &options.skip {
        errors.add(skip, "`skip` leaves a function out of a controller, and this is in none; remove the attribute");
        return item.into_token_stream();
    }
    match item {
        Item::Fn(function) => free_function(options, function, errors),
        Item::Impl(block) => impl_block(options, block, errors),
        Item::Mod(module) => inline_module(options, module, errors),
        other => other.into_token_stream(),
    }
}

/// What the controller passes down to its handlers.
struct Controller {
    root: Root,
    listing: Option<Listing>,
    handlers: usize,
    /// The bare names of the attributes that it has taken off its members.
    taken: Vec<Ident>,
}

impl Controller {
    fn new(
        options: Options,
        attributes: &mut Vec<syn::Attribute>,
        scope: Scope,
        errors: &mut Errors,
    ) -> Self {
        let options = options.merge(take_options(attributes, errors).unwrap_or_default(), errors);
        let root = Root::new(options.crate_path.as_ref());
        let listing = options.list.map(|list| Listing::new(&list, &root, "__ConnegEntry", scope));
        Self { root, listing, handlers: 0, taken: Vec::new() }
    }

    /// What its handlers need beside them.
    fn items(&self) -> TokenStream {
        let items = self.listing.iter().flat_map(|listing| &listing.items);
        let imports = keep_imports_used(&self.taken, &self.root);
        quote!(#(#items)* #imports)
    }

    /// Expands the function if it is a handler. Otherwise it only loses conneg's attributes.
    fn member(
        &mut self,
        function: Function<'_>,
        owner: Option<&Owner<'_>>,
        errors: &mut Errors,
    ) -> Option<Expansion> {
        self.taken.extend(bare_names(function.attributes));
        let options = take_options(function.attributes, errors);
        let looks_like_one = function.signature.asyncness.is_some()
            && !matches!(function.visibility, Visibility::Inherited)
            && function.signature.receiver().is_none();
        if options.as_ref().map_or(!looks_like_one, |options| options.skip.is_some()) {
            return None;
        }
        self.handlers += 1;
        let own_list = options.and_then(|options| options.list);
        let prefix = format!("__conneg_{}_{}_", function.name(), self.handlers);
        let own = own_list.map(|list| Listing::of_handler(&list, &self.root, &prefix));
        let listing = own.as_ref().or(self.listing.as_ref());
        Some(function::expand(function, owner, listing, &self.root, errors))
    }

    fn expect_handlers(&self, place: impl ToTokens, errors: &mut Errors) {
        if self.handlers == 0 {
            errors.add(place, "this controller has no handler: a handler is an `async fn` with `pub` and no `self`");
        }
    }
}

fn is_ours(attribute: &syn::Attribute) -> bool {
    is_named(attribute, "formatters") || is_named(attribute, "negotiate")
}

fn bare_names(attributes: &[syn::Attribute]) -> Vec<Ident> {
    let ours = attributes.iter().filter(|attribute| is_ours(attribute));
    ours.filter_map(|attribute| attribute.path().get_ident().cloned()).collect()
}

/// The compiler never sees an attribute that was taken off, and would call its import unused.
/// This uses the module's import where it has one, and conneg's own where it has none.
fn keep_imports_used(names: &[Ident], root: &Root) -> Option<TokenStream> {
    (!names.is_empty()).then(|| {
        quote! {
            #[allow(unused_imports, clippy::wildcard_imports)]
            const _: () = {
                use #root::{formatters, negotiate};
                const _: () = {
                    use self::*;
                    #(use #names as _;)*
                };
            };
        }
    })
}

/// Removes conneg's attributes, and returns what they ask for together.
fn take_options(attributes: &mut Vec<syn::Attribute>, errors: &mut Errors) -> Option<Options> {
    attributes.extract_if(.., |attribute| is_ours(attribute)).fold(
        None,
        |so_far: Option<Options>, attribute| {
            let kind = if is_named(&attribute, "formatters") {
                Attribute::Formatters
            } else {
                Attribute::Negotiate
            };
            let tokens =
                attribute.meta.require_list().map(|list| list.tokens.clone()).unwrap_or_default();
            let options = Options::parse(kind, tokens, &attribute, errors);
            Some(so_far.unwrap_or_default().merge(options, errors))
        },
    )
}

fn free_function(options: Options, mut item: ItemFn, errors: &mut Errors) -> TokenStream {
    let taken = bare_names(&item.attrs);
    let options = options.merge(take_options(&mut item.attrs, errors).unwrap_or_default(), errors);
    let root = Root::new(options.crate_path.as_ref());
    let function = Function::of_item(&mut item);
    // A handler needs types beside it, which an `impl` block cannot hold.
    let this = [&Ident::new("Self", Span::call_site())];
    if mentions(function.signature, &this) {
        errors.add(
            &function.signature.ident,
            "a handler in an `impl` block needs an attribute on the block too: put `#[negotiate]` above `impl`",
        );
        return function.stand_in(&root);
    }
    let prefix = format!("__conneg_{}_", function.name());
    let listing = options.list.map(|list| Listing::of_handler(&list, &root, &prefix));
    let Expansion { beside, functions } =
        function::expand(function, None, listing.as_ref(), &root, errors);
    let imports = keep_imports_used(&taken, &root);
    quote!(#imports #beside #functions)
}

fn impl_block(options: Options, mut block: ItemImpl, errors: &mut Errors) -> TokenStream {
    if let Some((implemented, _)) = &block.trait_ {
        errors.add(
            implemented,
            "a controller is a plain `impl` block; move the handlers out of this trait impl",
        );
        return block.into_token_stream();
    }
    let mut controller = Controller::new(options, &mut block.attrs, Scope::Same, errors);
    let mut items = TokenStream::new();
    let described = super::openapi::types_beside(&block);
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
    items.extend(controller.items());
    quote!(#described const _: () = { #items #block };)
}

fn inline_module(options: Options, mut module: ItemMod, errors: &mut Errors) -> TokenStream {
    let Some((_, members)) = &mut module.content else {
        errors.add(&module.ident, "a controller is an inline module: write `mod name { … }`");
        return module.into_token_stream();
    };
    let mut controller = Controller::new(options, &mut module.attrs, Scope::Module, errors);
    for member in members.iter_mut() {
        let Item::Fn(item) = member else { continue };
        if let Some(Expansion { beside, functions }) =
            controller.member(Function::of_item(item), None, errors)
        {
            *member = Item::Verbatim(quote!(#beside #functions));
        }
    }
    members.push(Item::Verbatim(controller.items()));
    controller.expect_handlers(&module.ident, errors);
    module.into_token_stream()
}
