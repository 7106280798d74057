//! The shop's data.

use std::error::Error;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use conneg::Representable;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

#[derive(Clone, Serialize, Deserialize, Representable, ToSchema)]
#[serde(rename_all = "PascalCase")]
#[formatters(Json, Xml, Csv, NdJson)]
pub struct Product {
    pub id: u32,
    pub name: String,
    pub category: String,
    pub price: f64,
}

#[derive(Deserialize, Representable, ToSchema)]
#[serde(rename_all = "PascalCase")]
pub struct NewProduct {
    name: String,
    category: String,
    price: f64,
}

#[derive(Serialize, Representable, ToSchema)]
#[serde(rename_all = "PascalCase")]
pub struct Order {
    id: u32,
    customer: &'static str,
    lines: Vec<OrderLine>,
}

#[derive(Serialize, Representable, ToSchema)]
#[serde(rename_all = "PascalCase")]
struct OrderLine {
    product_id: u32,
    quantity: u32,
    price: f64,
}

impl Order {
    pub fn find(id: u32) -> Option<Self> {
        let line = |product_id, quantity, price| OrderLine { product_id, quantity, price };
        (id == 1).then(|| Self {
            id,
            customer: "Ann Lee",
            lines: vec![line(1, 2, 1.99), line(3, 1, 16.99)],
        })
    }
}

/// The products. A reader gets the list of that moment, and holds no lock while it is sent.
#[derive(Clone, Default)]
pub struct Catalog(Arc<Mutex<Arc<Vec<Product>>>>);

impl Catalog {
    pub fn sample() -> Self {
        let samples =
            [("Gizmo", "Widgets", 1.99), ("Yo-yo", "Toys", 3.75), ("Hammer", "Hardware", 16.99)];
        let catalog = Self::default();
        for (name, category, price) in samples {
            catalog.add(NewProduct { name: name.into(), category: category.into(), price });
        }
        catalog
    }

    pub fn load(file: &Path) -> Result<Self, Box<dyn Error>> {
        let media_type = match file.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("csv") => "text/csv",
            Some("json") => "application/json",
            Some("xml") => "application/xml",
            _ => return Err("the file's name must end in .csv, .json or .xml".into()),
        };
        let catalog = Self::default();
        catalog.replace(conneg::read(media_type, &std::fs::read(file)?)?);
        Ok(catalog)
    }

    pub fn all(&self) -> Arc<Vec<Product>> {
        Arc::clone(&self.lock())
    }

    /// `None` if no id is left.
    pub fn add(&self, NewProduct { name, category, price }: NewProduct) -> Option<Product> {
        let mut products = self.lock();
        let id = products.iter().map(|product| product.id).max().unwrap_or(0).checked_add(1)?;
        let product = Product { id, name, category, price };
        Arc::make_mut(&mut products).push(product.clone());
        Some(product)
    }

    pub fn replace(&self, products: Vec<Product>) -> Arc<Vec<Product>> {
        let products = Arc::new(products);
        *self.lock() = Arc::clone(&products);
        products
    }

    fn lock(&self) -> MutexGuard<'_, Arc<Vec<Product>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
