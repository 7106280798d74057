//! A controller: one list for all its handlers. Each gets the formatters that fit it.

pub use controller::*;

#[conneg::formatters(Json, Xml, Csv, Markdown, Html, NdJson, MsgPack, Cbor, Form, Xlsx, Multipart)]
mod controller {
    use std::sync::Arc;

    use axum::extract::{Path, State};
    use conneg::{Content, Preconditions, Problem, Query, Reply, Representable, Valid};

    use crate::catalog::{Catalog, NewProduct, Order, Product};

    #[derive(serde::Deserialize, Representable)]
    pub struct Filter {
        category: Vec<String>,
    }

    /// Lists the products, or those of the given categories.
    #[utoipa::path(get, path = "/api/products", responses((status = 200)))]
    pub async fn list(
        State(catalog): State<Catalog>,
        Query(mut filter): Query<Filter>,
    ) -> Reply<Arc<Vec<Product>>> {
        let (mut products, version) = catalog.all();
        filter.category.retain(|category| !category.is_empty());
        if !filter.category.is_empty() {
            let chosen = products.iter().filter(|it| filter.category.contains(&it.category));
            products = Arc::new(chosen.cloned().collect());
        }
        Reply::new(products).version(version)
    }

    /// Gets one product.
    #[utoipa::path(get, path = "/api/products/{id}", responses((status = 200)))]
    pub async fn one(
        Path(id): Path<u32>,
        State(catalog): State<Catalog>,
    ) -> Option<Reply<Product>> {
        catalog.one(id).map(|(product, version)| Reply::new(product).version(version))
    }

    /// Adds a product.
    #[utoipa::path(post, path = "/api/products", responses((status = 201), (status = 409)))]
    pub async fn add(
        State(catalog): State<Catalog>,
        Content(Valid(new)): Content<Valid<NewProduct>>,
    ) -> Result<Reply<Product>, Problem> {
        let (product, version) =
            catalog.add(new).ok_or_else(|| Problem::new(409, "no product id is left"))?;
        Ok(Reply::created(format!("/api/products/{}", product.id), product).version(version))
    }

    /// Replaces one product, unless If-Match shows that it has changed since it was read.
    #[utoipa::path(put, path = "/api/products/{id}", responses((status = 200), (status = 404)))]
    pub async fn update(
        Path(id): Path<u32>,
        State(catalog): State<Catalog>,
        preconditions: Preconditions,
        Content(Valid(new)): Content<Valid<NewProduct>>,
    ) -> Result<Reply<Product>, Problem> {
        let (product, version) = catalog.update(id, new, &preconditions)?;
        Ok(Reply::new(product).version(version))
    }

    /// Replaces all products, also from a file that a form uploads.
    #[utoipa::path(put, path = "/api/products", responses((status = 200)))]
    pub async fn replace(
        State(catalog): State<Catalog>,
        preconditions: Preconditions,
        Content(Valid(products)): Content<Valid<Vec<Product>>>,
    ) -> Result<Reply<Arc<Vec<Product>>>, Problem> {
        let (products, version) = catalog.replace(products, &preconditions)?;
        Ok(Reply::new(products).version(version))
    }

    /// Gets one order. It has nested lines, so CSV is not on offer.
    #[utoipa::path(get, path = "/api/orders/{id}")]
    pub async fn order(Path(id): Path<u32>) -> Option<Order> {
        Order::find(id)
    }
}
