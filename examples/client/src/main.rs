//! Gets one of the store's products as XML, or the problem that comes in its place.

#[cfg(test)]
mod tests;

use std::error::Error;

use conneg::{Problem, Readable, Representable};
use reqwest::Client;
use reqwest::header::{ACCEPT, CONTENT_TYPE};

#[derive(Debug, PartialEq, serde::Deserialize, Representable)]
#[serde(rename_all = "PascalCase")]
struct Product {
    name: String,
    price: f64,
}

/// The outer error is the transport's, and the inner one the service's own answer.
async fn get<T: Readable>(
    client: &Client,
    url: &str,
    accept: &str,
) -> Result<Result<T, Problem>, Box<dyn Error>> {
    let response = client.get(url).header(ACCEPT, accept).send().await?;
    let label = response.headers().get(CONTENT_TYPE).ok_or("no Content-Type")?.to_str()?.to_owned();
    let (is_success, body) = (response.status().is_success(), response.bytes().await?);
    Ok(if is_success {
        Ok(conneg::read(&label, &body)?)
    } else {
        Err(conneg::read(&label, &body)?)
    })
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn Error>> {
    let url = std::env::args().nth(1).ok_or("give the URL of a product")?;
    match get::<Product>(&Client::new(), &url, "application/xml").await? {
        Ok(Product { name, price }) => println!("{name} costs {price}"),
        Err(problem) => println!("{} {problem}", problem.status()),
    }
    Ok(())
}
