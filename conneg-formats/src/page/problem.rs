//! Writes a problem as a page, for a client that negotiated one of the application's own.

use crate::page::html::{self, markup};
use crate::page::markdown::{blocks, escape};
use crate::page::tree::Node;

/// What a problem's page shows.
pub struct ProblemPage<'a> {
    /// The status and the title, as in "404 Not Found".
    pub heading: &'a str,
    /// What went wrong. It may be empty.
    pub detail: &'a str,
    /// The problem's other members, as a JSON object.
    pub members: &'a str,
}

impl ProblemPage<'_> {
    /// The headers to send with the page, whatever its media type.
    pub const HEADERS: [(&'static str, &'static str); 2] = html::HEADERS;

    /// The Content-Type and the text of the page: HTML or Markdown if that is the `media_type`,
    /// and else plain text.
    pub fn write(&self, media_type: &str) -> (&'static str, String) {
        let members = Node::parse(self.members, blocks::LEVELS).ok().filter(|all| !all.is_leaf());
        match media_type {
            "text/html" => ("text/html; charset=utf-8", self.html(members)),
            "text/markdown" => ("text/markdown; charset=utf-8", self.markdown(members)),
            _ => ("text/plain; charset=utf-8", self.text()),
        }
    }

    fn html(&self, members: Option<Node<'_>>) -> String {
        let header = format!("<h1>{}</h1>", markup::escaped(self.heading));
        html::document(self.heading, &header, true, |page| {
            if !self.detail.is_empty() {
                page.extend(["<p>", &markup::escaped(self.detail), "</p>"]);
            }
            members.iter().for_each(|members| markup::value(members, page));
        })
    }

    fn markdown(&self, members: Option<Node<'_>>) -> String {
        let mut page = "# ".to_owned();
        escape::line(self.heading, &mut page);
        page.push('\n');
        let detail = (!self.detail.is_empty()).then(|| Node::Text(self.detail.into()));
        for part in detail.iter().chain(&members) {
            page.push('\n');
            blocks::document(part, &mut page);
        }
        page
    }

    fn text(&self) -> String {
        let mut page = format!("{}\n", self.heading);
        if !self.detail.is_empty() {
            page.extend(["\n", self.detail, "\n"]);
        }
        let Ok(Node::Record(members)) = Node::parse(self.members, 1) else {
            return format!("{page}\n{}\n", self.members);
        };
        page.extend((!members.is_empty()).then_some('\n'));
        for (name, member) in &members {
            let text = match member {
                Node::Number(number) => *number,
                Node::Text(text) => text,
                _ => "none",
            };
            page.extend([name, ": ", text, "\n"]);
        }
        page
    }
}
