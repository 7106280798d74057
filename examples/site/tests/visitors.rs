//! The real program, visited by a browser, an agent and an API client.

#[path = "../../store/tests/store/chromium.rs"]
mod chromium;
#[path = "../../store/tests/store/tools.rs"]
mod tools;

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use serde_json::json;

use crate::chromium::Chromium;
use crate::tools::Running;

const HOSTILE: &str = "<img src=x onerror='window.ran = 1'>";

/// The process, and the URL of its list.
fn start() -> (Running, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_site"));
    command.args(["--listen", "127.0.0.1:0"]).stdout(Stdio::piped());
    let mut site = Running(command.spawn().unwrap());
    let line = BufReader::new(site.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    (site, line.trim_start_matches("Open ").to_owned())
}

fn submit(browser: &mut Chromium, url: &str, title: &str, minutes: &str) {
    browser.open(url);
    browser.evaluate(&format!(
        "const form = document.forms[0];
         form.elements.title.value = {title:?};
         form.elements.minutes.value = {minutes:?};
         form.submit()"
    ));
    browser.wait_for("document.readyState == 'complete' && !document.forms.length");
}

fn texts(browser: &mut Chromium, selector: &str) -> serde_json::Value {
    assert_eq!(browser.evaluate("'ran' in window || document.images.length > 0"), false);
    browser.evaluate(&format!(
        "[...document.querySelectorAll({selector:?})].map(it => it.textContent)"
    ))
}

#[test]
fn a_browser_gets_the_sites_pages_and_readable_problems() {
    let Some(mut browser) = Chromium::start("the site") else { return };
    let (_site, url) = start();

    submit(&mut browser, &url, HOSTILE, "5");
    assert_eq!(texts(&mut browser, "h1, p"), json!([HOSTILE, "Ready in 5 minutes."]));
    browser.open(&url);
    assert_eq!(texts(&mut browser, "li a"), json!(["Pancakes", HOSTILE]));

    browser.open(&format!("{url}/9"));
    assert_eq!(texts(&mut browser, "h1, p"), json!(["404 Not Found", "there is no recipe 9"]));
    submit(&mut browser, &url, "Soup", HOSTILE);
    let page = texts(&mut browser, "h1, p");
    assert_eq!(page[0], "422 Unprocessable Entity");
    assert!(page[1].as_str().unwrap().contains(HOSTILE), "{page}");
}

#[test]
fn agents_and_programs_get_the_same_urls_in_their_formats() {
    let (_site, url) = start();
    let config = ureq::Agent::config_builder().proxy(None).http_status_as_error(false);
    let client = config.build().new_agent();
    let get = |path: &str, accept: &str| {
        let response = client.get(format!("{url}{path}")).header("Accept", accept).call();
        response.unwrap().body_mut().read_to_string().unwrap()
    };
    let agent = "text/markdown, text/html, */*";
    assert_eq!(get("", agent), "# Pancakes\n\nReady in 20 minutes.\n");
    assert_eq!(get("/9", agent), "# 404 Not Found\n\nthere is no recipe 9\n");
    assert_eq!(get("/1", "*/*"), r#"{"id":1,"title":"Pancakes","minutes":20}"#);
    assert!(get("/9", "*/*").starts_with(r#"{"type":"about:blank""#));
}
