use axum::Router;
use axum::routing::get;
use conneg::{Representable, formatters, negotiate};
use serde::Serialize;

#[derive(Serialize, Representable)]
#[formatters(Html)]
struct Sale {
    cents: u32,
}

#[formatters(Csv, NdJson(media_types = ["application/jsonl"]))]
impl Sale {
    pub async fn last() -> Self {
        Self { cents: Self::private().await + Self::skipped().await.len() as u32 }
    }

    pub(crate) async fn totals() -> Vec<u32> {
        Vec::new()
    }

    #[formatters(Xml(media_types = ["text/xml"]))]
    pub async fn nearest() -> Self {
        Self { cents: Self::last_plain().await.method().await }
    }

    #[negotiate(skip)]
    pub async fn skipped() -> Vec<std::time::Instant> {
        Vec::new()
    }

    pub async fn method(&self) -> u32 {
        self.cents
    }

    async fn private() -> u32 {
        0
    }
}

#[negotiate]
mod reports {
    pub async fn own() -> super::Sale {
        super::Sale { cents: 1 }
    }
}

fn main() {
    let _: Router = Router::new().route("/", get(Sale::last).put(reports::own));
    assert_eq!(Sale::last_endpoint().answers(), ["text/csv", "application/jsonl"]);
    assert_eq!(Sale::totals_endpoint().answers(), ["application/jsonl"]);
    assert_eq!(Sale::nearest_endpoint().answers(), ["text/xml"]);
    assert_eq!(reports::own_endpoint().answers(), ["text/html"]);
}
