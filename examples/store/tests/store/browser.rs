//! The store's pages and scripts in a real browser.

use conneg::formatters;
use serde_json::json;

use crate::chromium::Chromium;
use crate::program::Store;

const HOSTILE: &str = "<script>window.ran = 1</script><img src=x onerror='window.ran = 1'> &amp;";

#[test]
fn the_front_page_fetches_each_format_and_a_script_tag_gets_jsonp() {
    let Some(mut browser) = Chromium::start("the front page") else { return };
    let store = Store::start(&[]);
    browser.open(&format!("{}/", store.url));
    let formats = [
        ("xml", "application/xml", "<Company>Hammer &amp; Söhne</Company>"),
        ("vcard", "text/vcard", "FN:Jürgen Groß"),
        ("json", "application/json", "\"GivenName\": \"Ann\""),
    ];
    for (button, media_type, piece) in formats {
        browser.evaluate(&format!("document.getElementById({button:?}).click()"));
        let shows =
            |id, text| format!("document.getElementById('{id}').innerText.includes({text:?})");
        browser.wait_for(&shows("headers", format!("content-type: {media_type}")));
        assert_eq!(browser.evaluate(&shows("request", format!("Accept: {media_type}"))), true);
        assert_eq!(browser.evaluate(&shows("body", piece.into())), true, "{piece}");
    }
    let origins = "performance.getEntriesByType('resource').map(it => new URL(it.name).origin)";
    assert_eq!(browser.evaluate(&format!("[...new Set({origins})]")), json!([store.url]));

    browser.evaluate(
        "window.shop = { take: contact => window.taken = contact };
         const script = document.createElement('script');
         script.src = '/api/contacts/2?callback=shop.take';
         document.head.append(script)",
    );
    browser.wait_for("'taken' in window");
    assert_eq!(browser.evaluate("taken.FamilyName"), "Groß");
}

#[formatters(Json(also = ["text/html"]))]
async fn json_as_a_page() -> Vec<&'static str> {
    vec![HOSTILE]
}

#[test]
fn products_open_as_a_table_and_text_stays_text() {
    let Some(mut browser) = Chromium::start("the table") else { return };
    let store = Store::start(&[]);
    let product = json!({ "Name": HOSTILE, "Category": "Toys", "Price": 2.5 });
    assert_eq!(store.upload("POST", "application/json", product.to_string()).status, 201);
    let is_inert = "!('ran' in window) && !document.querySelector('script, img')";

    browser.open(&format!("{}/api/products", store.url));
    let table = browser.evaluate(
        "[...document.querySelector('table').rows].map(row => [...row.cells].map(it => it.textContent))",
    );
    assert_eq!(table[0], json!(["Id", "Name", "Category", "Price"]));
    assert_eq!(table[4], json!(["4", HOSTILE, "Toys", "2.5"]));
    assert_eq!(browser.evaluate(is_inert), true);

    let runtime = tokio::runtime::Runtime::new().unwrap();
    let listener = runtime.block_on(tokio::net::TcpListener::bind("127.0.0.1:0")).unwrap();
    let url = format!("http://{}/", listener.local_addr().unwrap());
    let app = axum::Router::new().route("/", axum::routing::get(json_as_a_page));
    runtime.spawn(axum::serve(listener, app).into_future());
    browser.open(&url);
    assert_eq!(browser.evaluate("document.contentType"), "text/html");
    assert_eq!(browser.evaluate("JSON.parse(document.body.textContent)"), json!([HOSTILE]));
    assert_eq!(browser.evaluate(is_inert), true);
}
