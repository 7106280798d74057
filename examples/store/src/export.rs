//! A list of any length, sent in constant memory.

use conneg::{Query, Representable, Streamed, negotiate};
use futures_util::stream;
use serde::Deserialize;
use utoipa::IntoParams;

use crate::catalog::Product;

#[derive(Deserialize, IntoParams, Representable)]
pub struct Size {
    /// How many products to make. The default is 100.
    rows: Option<u32>,
}

/// Streams generated products.
#[negotiate]
#[utoipa::path(get, path = "/api/export", params(Size))]
pub async fn export(Query(size): Query<Size>) -> Streamed<Product> {
    const CATEGORIES: [&str; 3] = ["Widgets", "Toys", "Hardware"];
    Streamed::new(stream::iter((1..=size.rows.unwrap_or(100)).map(|id| Product {
        id,
        name: format!("Product {id}"),
        category: CATEGORIES[id as usize % CATEGORIES.len()].to_owned(),
        price: f64::from(id % 10_000) / 100.0,
    })))
}
