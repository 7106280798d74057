//! `cargo run -p actix-notes [-- --listen ADDR]`: a list of notes under actix-web.

mod notes;
#[cfg(test)]
mod tests;

use std::error::Error;

use actix_web::middleware::Compress;
use actix_web::web::{self, Data, ServiceConfig};
use actix_web::{App, HttpServer};
use conneg::{Mapping, Negotiator, Policy};

use crate::notes::{Notebook, handlers};

fn routes(config: &mut ServiceConfig) {
    let negotiator = Negotiator::new()
        .mapping(Mapping::query_name("format"))
        .mapping(Mapping::extension("csv", "text/csv"));
    let scope = web::scope("").wrap(Policy::new(negotiator));
    config.service(scope.service((handlers::list, handlers::one, handlers::add)));
}

#[actix_web::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let address = match &std::env::args().collect::<Vec<_>>()[1..] {
        [] => "127.0.0.1:3000".to_owned(),
        [flag, address] if flag == "--listen" => address.clone(),
        _ => return Err("usage: actix-notes [--listen ADDR]".into()),
    };
    let notebook = Data::new(Notebook::default());
    let app =
        move || App::new().app_data(notebook.clone()).wrap(Compress::default()).configure(routes);
    let server = HttpServer::new(app).bind(address)?;
    let url = format!("http://{}/notes", server.addrs()[0]);
    println!("curl {url} -d 'text=Buy milk'\ncurl {url} -H 'Accept: text/xml'\ncurl {url}.csv");
    Ok(server.run().await?)
}
