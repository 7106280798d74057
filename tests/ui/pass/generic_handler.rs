use axum::Router;
use axum::routing::post;
use conneg::{Content, Representable, formatters};
use serde::Serialize;
use serde::de::DeserializeOwned;

#[formatters(Json, Xml)]
async fn repeat<T>(Content(value): Content<T>) -> Vec<T>
where
    T: Clone + Serialize + DeserializeOwned + Representable + Send + Sync + 'static,
{
    vec![value; 2]
}

fn main() {
    let _: Router = Router::new().route("/", post(repeat::<u8>).put(repeat::<String>));
    assert_eq!(repeat_endpoint::<u8>().bodies().len(), 4);
}
