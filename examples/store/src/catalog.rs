//! The shop's data.

use std::error::Error;
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use conneg::{Preconditions, Problem, Representable};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;
use validator::Validate;

use crate::versions::{Version, Versions};

pub const XLSX: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

#[derive(Clone, Serialize, Deserialize, Representable, ToSchema, Validate)]
#[serde(rename_all = "PascalCase")]
#[formatters(Json, Xml, Csv, NdJson, Xlsx, Multipart)]
pub struct Product {
    pub id: u32,
    pub name: String,
    pub category: String,
    #[validate(range(min = 0.0, message = "a price cannot be negative"))]
    #[schema(minimum = 0)]
    pub price: f64,
}

#[derive(Deserialize, Representable, ToSchema, Validate)]
#[serde(rename_all = "PascalCase")]
pub struct NewProduct {
    name: String,
    category: String,
    #[validate(range(min = 0.0, message = "a price cannot be negative"))]
    #[schema(minimum = 0)]
    price: f64,
}

impl NewProduct {
    fn with_id(self, id: u32) -> Product {
        Product { id, name: self.name, category: self.category, price: self.price }
    }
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
pub struct Catalog(Arc<Mutex<Shelf>>);

#[derive(Default)]
struct Shelf {
    products: Arc<Vec<Product>>,
    versions: Versions,
}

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
            Some("xlsx") => XLSX,
            _ => return Err("the file's name must end in .xlsx, .csv, .json or .xml".into()),
        };
        let conneg::Valid(products) = conneg::read(media_type, &std::fs::read(file)?)?;
        let catalog = Self::default();
        catalog.replace(products, &Preconditions::default())?;
        Ok(catalog)
    }

    pub fn all(&self) -> (Arc<Vec<Product>>, Version) {
        let shelf = self.lock();
        (Arc::clone(&shelf.products), shelf.versions.of_list())
    }

    pub fn one(&self, id: u32) -> Option<(Product, Version)> {
        let shelf = self.lock();
        let product = shelf.products.iter().find(|product| product.id == id)?;
        Some((product.clone(), shelf.versions.of_product(id)))
    }

    /// `None` if no id is left.
    pub fn add(&self, new: NewProduct) -> Option<(Product, Version)> {
        let mut shelf = self.lock();
        let id =
            shelf.products.iter().map(|product| product.id).max().unwrap_or(0).checked_add(1)?;
        let product = new.with_id(id);
        Arc::make_mut(&mut shelf.products).push(product.clone());
        Some((product, shelf.versions.change_product(id)))
    }

    /// The check and the write share one lock, so of two writers with the same tag only one wins.
    pub fn update(
        &self,
        id: u32,
        new: NewProduct,
        preconditions: &Preconditions,
    ) -> Result<(Product, Version), Problem> {
        let mut shelf = self.lock();
        let Some(position) = shelf.products.iter().position(|product| product.id == id) else {
            return Err(Problem::new(404, format!("there is no product {id}")));
        };
        preconditions.check(shelf.versions.of_product(id))?;
        let product = new.with_id(id);
        Arc::make_mut(&mut shelf.products)[position] = product.clone();
        Ok((product, shelf.versions.change_product(id)))
    }

    pub fn replace(
        &self,
        products: Vec<Product>,
        preconditions: &Preconditions,
    ) -> Result<(Arc<Vec<Product>>, Version), Problem> {
        let mut shelf = self.lock();
        preconditions.check(shelf.versions.of_list())?;
        shelf.products = Arc::new(products);
        Ok((Arc::clone(&shelf.products), shelf.versions.change_all()))
    }

    fn lock(&self) -> MutexGuard<'_, Shelf> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
