//! A handler's or a controller's list, as types.

use proc_macro2::TokenStream;
use quote::ToTokens;

use crate::list::{Expanded, List, Scope};
use crate::syntax::Root;

pub struct Listing {
    pub types: Vec<TokenStream>,
    pub labels: Vec<String>,
    pub places: Vec<TokenStream>,
    /// Items that the types need beside them.
    pub items: Vec<TokenStream>,
    /// Whether it stands on the handler itself.
    pub is_own: bool,
}

impl Listing {
    pub fn of_handler(list: &List, root: &Root, prefix: &str) -> Self {
        Self { is_own: true, ..Self::new(list, root, prefix, Scope::Same) }
    }

    /// The items' names start with `prefix`.
    pub fn new(list: &List, root: &Root, prefix: &str, scope: Scope) -> Self {
        let Expanded { items, types } = list.expand(root, prefix, scope);
        let places = list.entries.iter().map(|entry| entry.path.to_token_stream()).collect();
        Self { types, labels: list.labels(), places, items, is_own: false }
    }
}
