//! A controller: one list for all its handlers. Each gets the formatters that fit it.

pub use controller::*;

#[conneg::formatters(Json, Xml, Csv, Markdown, Html, NdJson, MsgPack, Cbor, Form)]
mod controller {
    use std::sync::Arc;

    use axum::extract::{Path, State};
    use conneg::{Content, Problem, Reply};

    use crate::catalog::{Catalog, NewProduct, Order, Product};

    /// Lists the products.
    #[utoipa::path(get, path = "/api/products")]
    pub async fn list(State(catalog): State<Catalog>) -> Arc<Vec<Product>> {
        catalog.all()
    }

    /// Gets one product.
    #[utoipa::path(get, path = "/api/products/{id}")]
    pub async fn one(Path(id): Path<u32>, State(catalog): State<Catalog>) -> Option<Product> {
        catalog.all().iter().find(|product| product.id == id).cloned()
    }

    /// Adds a product.
    #[utoipa::path(post, path = "/api/products", responses((status = 201), (status = 409)))]
    pub async fn add(
        State(catalog): State<Catalog>,
        Content(new): Content<NewProduct>,
    ) -> Result<Reply<Product>, Problem> {
        let product = catalog.add(new).ok_or_else(|| Problem::new(409, "no product id is left"))?;
        Ok(Reply::created(format!("/api/products/{}", product.id), product))
    }

    /// Replaces all products.
    #[utoipa::path(put, path = "/api/products")]
    pub async fn replace(
        State(catalog): State<Catalog>,
        Content(products): Content<Vec<Product>>,
    ) -> Arc<Vec<Product>> {
        catalog.replace(products)
    }

    /// Gets one order. It has nested lines, so CSV is not on offer.
    #[utoipa::path(get, path = "/api/orders/{id}")]
    pub async fn order(Path(id): Path<u32>) -> Option<Order> {
        Order::find(id)
    }
}
