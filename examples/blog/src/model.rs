//! The blog's types. serde's names are those of the JSON, and the marks make the XML Atom.

use chrono::{DateTime, Utc};
use conneg::Representable;
use serde::Serialize;

const ATOM: &str = "http://www.w3.org/2005/Atom";
const SITEMAP: &str = "http://www.sitemaps.org/schemas/sitemap/0.9";

#[derive(Serialize, Representable)]
#[representable(element = "feed", namespace = ATOM)]
pub struct Blog {
    #[representable(attribute = "xml:lang")]
    pub language: &'static str,
    pub id: String,
    pub title: &'static str,
    pub updated: DateTime<Utc>,
    #[representable(element = "link", repeated)]
    pub links: Vec<Link>,
    #[representable(element = "entry", repeated)]
    pub posts: Vec<Post>,
}

#[derive(Clone, Serialize, Representable)]
#[representable(element = "entry", namespace = ATOM, omit_none)]
pub struct Post {
    pub id: String,
    pub title: &'static str,
    pub updated: DateTime<Utc>,
    pub author: Author,
    pub link: Link,
    #[representable(element = "category", repeated)]
    pub tags: Vec<Tag>,
    pub summary: Option<&'static str>,
    #[representable(element = "content")]
    pub body: Body,
}

#[derive(Clone, Serialize, Representable)]
pub struct Author {
    pub name: &'static str,
}

#[derive(Clone, Serialize, Representable)]
pub struct Link {
    #[representable(attribute)]
    pub rel: &'static str,
    #[representable(attribute = "href")]
    pub url: String,
}

#[derive(Clone, Serialize, Representable)]
pub struct Tag {
    #[representable(attribute = "term")]
    pub name: &'static str,
}

#[derive(Clone, Serialize, Representable)]
pub struct Body {
    #[representable(attribute = "type")]
    pub markup: Markup,
    #[representable(text)]
    pub text: &'static str,
}

#[derive(Clone, Serialize, Representable)]
#[serde(rename_all = "lowercase")]
pub enum Markup {
    #[representable(element = "text")]
    Plain,
    Html,
}

/// A post as a sitemap lists it.
#[derive(Serialize, Representable)]
#[representable(element = "url", namespace = SITEMAP)]
pub struct Page {
    #[representable(element = "loc")]
    url: String,
    #[representable(element = "lastmod")]
    updated: DateTime<Utc>,
}

impl From<&Post> for Page {
    fn from(post: &Post) -> Self {
        Self { url: post.link.url.clone(), updated: post.updated }
    }
}
