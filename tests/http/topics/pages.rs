//! The application's own pages, and the problems that go with them.

use std::error::Error;

use conneg::formats::{ToHtml, ToMarkdown, ToText};
use conneg::{Content, Policy, Problem, Representable, formatters};
use serde::Serialize;

use super::framework::*;
use crate::harness::log;
use crate::harness::samples::*;

const CAUSE: &str = concat!("no template in ", module_path!());

#[derive(Serialize, Representable)]
struct Count(u16);

impl ToHtml for Count {
    fn to_html(&self) -> Result<String, Box<dyn Error>> {
        if self.0 == 500 { Err(CAUSE.into()) } else { Ok(format!("<b>{}</b>", self.0)) }
    }
}

impl ToMarkdown for Count {
    fn to_markdown(&self) -> Result<String, Box<dyn Error>> {
        Ok(format!("**{}**", self.0))
    }
}

impl ToText for Count {
    fn to_text(&self) -> Result<String, Box<dyn Error>> {
        Ok(self.0.to_string())
    }
}

#[formatters(Json, MarkdownPage, HtmlPage, TextPage)]
async fn count(Content(count): Content<u16>) -> Result<Option<Count>, AppError> {
    match count {
        404 => Ok(None),
        409 => Err(AppError::Delegated(Problem::new(409, "<i>*taken*").with_field("by", "<Ann>"))),
        _ => Ok(Some(Count(count))),
    }
}

#[test]
fn a_problem_is_a_page_of_the_negotiated_kind() {
    let server = App::default().route("/", count).serve();
    let post = |body: &str, accept| server.post("/", JSON, body).accept(accept).send();
    let pages = [
        (
            "text/html",
            "<b>7</b>",
            r#"<p>&lt;i&gt;*taken*</p><table class="record"><tbody><tr><th scope="row">by</th><td>&lt;Ann&gt;"#,
        ),
        ("text/markdown", "**7**", "# 409 Conflict\n\n\\<i\\>\\*taken\\*\n\n- **by:** \\<Ann\\>\n"),
        ("text/plain", "7", "409 Conflict\n\n<i>*taken*\n\nby: <Ann>\n"),
    ];
    for (media_type, page, conflict) in pages {
        post("7", media_type).is(200, page);
        assert!(post("409", media_type).text().contains(conflict), "{media_type}");
        for (status, body) in [(400, "?"), (404, "404"), (409, "409"), (422, "true")] {
            let response = post(body, media_type);
            assert_eq!(response.status, status);
            assert_eq!(response.header("content-type"), format!("{media_type}; charset=utf-8"));
            assert_eq!(response.header("x-content-type-options"), "nosniff");
            assert_eq!(response.vary(), post("7", media_type).vary());
        }
    }
    post("409", "*/*").problem(409, "json");
}

#[test]
fn a_failing_template_is_a_logged_500() {
    log::capture();
    let server = App::default().route("/", count).serve();
    let response = server.post("/", JSON, "500").accept("text/html").send();
    assert_eq!(response.status, 500);
    assert!(response.text().contains("<h1>500 Internal Server Error</h1></header><main></main>"));
    assert!(log::has(CAUSE));
}

#[test]
fn a_page_shows_nothing_that_a_restyled_body_hides() {
    let policy = Policy::default().restyle(|problem| problem.with_body(&["sorry"]));
    let server = App::default().route("/", count).policy(policy).serve();
    let response = server.post("/", JSON, "409").accept("text/markdown").send();
    response.is(409, "# 409 Conflict\n\n- sorry\n");
}
