//! A list of any length, read in constant memory.

use conneg::{Content, Problem, Representable, Streamed, Valid, negotiate};
use futures_util::TryStreamExt;
use serde::Serialize;
use utoipa::ToSchema;

use crate::catalog::Product;

#[derive(Default, Serialize, Representable, ToSchema)]
#[serde(rename_all = "PascalCase")]
pub struct Imported {
    rows: u64,
    /// The sum of the prices.
    total: f64,
}

/// Counts products and adds up their prices, and keeps none of them.
#[negotiate]
#[utoipa::path(post, path = "/api/import")]
pub async fn import(mut products: Content<Streamed<Valid<Product>>>) -> Result<Imported, Problem> {
    let mut imported = Imported::default();
    while let Some(product) = products.try_next().await? {
        imported.rows += 1;
        imported.total += product.price;
    }
    Ok(imported)
}
