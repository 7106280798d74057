//! Languages and charsets.

use conneg::{Content, Language, Policy, formatters, negotiate};

use super::framework::*;
use crate::harness::log;
use crate::harness::samples::*;

#[negotiate]
async fn tag(language: Language) -> Option<String> {
    (language.as_str() != "la").then(|| language.to_string())
}

#[test]
fn the_answer_is_labelled_with_the_chosen_language() {
    #[negotiate]
    async fn wordless() -> u8 {
        1
    }
    let app = App::default().route("/", tag).route("/wordless", wordless);
    let app = app.route("/bare", |language: Language| async move { language.to_string() });
    let server = app.policy(Policy::default().languages(["en-GB", "pt", "zh-Hant", "la"])).serve();
    let get = |url, asked: &str| server.get(url).with("accept-language", asked).send();
    for (asked, given) in
        [("pt-BR, en;q=0.4", "pt"), ("zh-TW", "zh-Hant"), ("en", "en-GB"), ("ja", "en-GB")]
    {
        let response = get("/", asked);
        assert_eq!(response.is(200, &format!("\"{given}\"")).header("content-language"), given);
        assert_eq!(response.vary(), "accept accept-charset accept-language");
        let bare = get("/bare", asked);
        assert_eq!(
            [bare.text(), bare.header("content-language"), bare.vary()],
            [given, given, "accept-language"]
        );
    }
    let missing = get("/", "la");
    missing.problem(404, "json");
    assert_eq!(
        [missing.header("content-language"), missing.vary()],
        ["", "accept accept-charset accept-language"]
    );
    let wordless = get("/wordless", "pt");
    assert_eq!(
        [wordless.header("content-language"), wordless.vary()],
        ["", "accept accept-charset"]
    );
    get("/", &"a".repeat(17_000)).problem(431, "json");
}

#[test]
fn a_language_without_a_list_is_a_logged_500() {
    App::default().route("/", tag).serve().get("/").send().problem(500, "json");
    assert!(log::has("no `Policy` with `languages`"));
}

#[formatters(
    Json(charsets = ["utf-8", "utf-16", "iso-8859-1"]),
    Xml(charsets = ["utf-16", "iso-8859-1"]),
    Csv(charsets = ["utf-8", "iso-8859-1", "windows-1252", "shift_jis"]),
    Cbor
)]
async fn echo(Content(item): Content<Item>) -> Item {
    item
}

#[test]
fn an_answer_is_in_the_charset_asked_for_and_loses_no_text() {
    let server = App::default().route("/", echo).serve();
    let ask = |name: &str, accept, charset: &str| {
        let body = serde_json::to_vec(&item(1, name)).unwrap();
        let response =
            server.post("/", JSON, body).accept(accept).with("accept-charset", charset).send();
        let content_type = response.header("content-type").to_ascii_lowercase();
        (content_type.split_once("; charset=").unwrap_or_default().1.to_owned(), response.body)
    };
    let csv = |charset: &str, name: &[u8]| {
        (charset.to_owned(), [b"id,name\r\n1,", name, b"\r\n"].concat())
    };
    assert_eq!(ask("Kite", JSON, "utf-8;q=0.5, utf-16"), ("utf-16".into(), utf16(KITE_JSON)));
    assert_eq!(ask("Kite", JSON, "klingon"), ("utf-8".into(), KITE_JSON.into()));
    assert_eq!(
        ask("é€", JSON, "iso-8859-1"),
        ("iso-8859-1".into(), b"{\"id\":1,\"name\":\"\xe9\\u20ac\"}".into())
    );
    assert_eq!(ask("é", CSV, "iso-8859-1"), csv("iso-8859-1", b"\xe9"));
    assert_eq!(ask("€", CSV, "iso-8859-1"), csv("utf-8", "€".as_bytes()));
    assert_eq!(ask("€", CSV, "windows-1252"), csv("windows-1252", b"\x80"));
    assert_eq!(ask("凧", CSV, "shift_jis"), csv("shift_jis", b"\x91\xfa"));
    assert_eq!(ask("🪁", CSV, "shift_jis"), csv("utf-8", "🪁".as_bytes()));
    assert_eq!(ask("Kite", "application/cbor", "utf-16").0, "");
    for (asked, given) in [("*", "utf-16"), ("iso-8859-1", "iso-8859-1")] {
        let (charset, body) = ask("é€", XML, asked);
        assert_eq!(charset, given);
        assert_eq!(
            conneg::read::<Item>(&format!("{XML}; charset={given}"), &body).unwrap(),
            item(1, "é€")
        );
    }
}

#[test]
fn a_body_is_read_in_its_charset() {
    let server = App::default().route("/", echo).serve();
    let name = |content_type, body: &[u8]| {
        server.post("/", content_type, body).accept(JSON).send().member("name")
    };
    assert_eq!(name(JSON, &utf16(KITE_JSON)), "Kite");
    assert_eq!(name("text/csv; charset=\"ISO-8859-1\"", b"id,name\n1,\xe9"), "é");
    assert_eq!(name("text/csv; charset=shift_jis", b"id,name\n1,\x91\xfa"), "凧");
}
