//! The three forms of the blog, as their readers see them.

use axum::body::{Body, to_bytes};
use axum::http::Request;
use roxmltree::Document;
use tower::ServiceExt;

const ATOM: &str = "http://www.w3.org/2005/Atom";

/// The response's media type and body.
async fn get(path: &str, accept: &str) -> (String, String) {
    let request = Request::get(path).header("accept", accept).body(Body::empty()).unwrap();
    let response = crate::app("https://example.org").oneshot(request).await.unwrap();
    let content_type = response.headers()["content-type"].to_str().unwrap();
    let media_type = content_type.split(';').next().unwrap().to_owned();
    let body = to_bytes(response.into_body(), usize::MAX).await.unwrap();
    (media_type, String::from_utf8(body.into()).unwrap())
}

fn texts(document: &Document<'_>, name: (&str, &str)) -> Vec<String> {
    let elements = document.descendants().filter(|node| node.has_tag_name(name));
    elements.map(|node| node.text().unwrap().to_owned()).collect()
}

#[tokio::test]
async fn json_has_the_names_of_the_fields() {
    let (media_type, body) = get("/", "*/*").await;
    let blog: serde_json::Value = serde_json::from_str(&body).unwrap();
    assert_eq!(media_type, "application/json");
    assert_eq!(blog["posts"][1]["body"]["markup"], "plain");
}

#[tokio::test]
async fn a_feed_reader_gets_atom() {
    let (media_type, body) = get("/", "application/atom+xml, */*;q=0.1").await;
    let feed = Document::parse(&body).unwrap();
    assert_eq!(media_type, "application/atom+xml");
    assert!(feed.root_element().has_tag_name((ATOM, "feed")));
    assert_eq!(texts(&feed, (ATOM, "title")), ["Harbour notes", "Spring tide", "Moorings & fees"]);
    assert_eq!(texts(&feed, (ATOM, "summary")).len(), 1);
    assert!(body.contains(r#"<content type="text">Boats &lt; 8 m"#));

    let (_, body) = get("/posts/moorings", "application/atom+xml").await;
    assert!(Document::parse(&body).unwrap().root_element().has_tag_name((ATOM, "entry")));
}

#[tokio::test]
async fn a_crawler_gets_a_sitemap() {
    const SITEMAP: &str = "http://www.sitemaps.org/schemas/sitemap/0.9";
    let (media_type, body) = get("/sitemap.xml", "*/*").await;
    let sitemap = Document::parse(&body).unwrap();
    assert_eq!(media_type, "application/xml");
    assert!(sitemap.root_element().has_tag_name((SITEMAP, "urlset")));
    assert_eq!(texts(&sitemap, (SITEMAP, "loc"))[1], "https://example.org/posts/moorings");
}
