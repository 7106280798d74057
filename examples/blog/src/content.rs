//! What the blog says.

use chrono::{TimeZone, Utc};

use crate::model::{Author, Blog, Body, Link, Markup, Post, Tag};

/// The blog, with links that start with `origin`.
pub fn blog(origin: &str) -> Blog {
    let post = |slug, day, title, tag, body| Post {
        id: format!("tag:example.org,2026:{slug}"),
        title,
        updated: Utc.with_ymd_and_hms(2026, 3, day, 9, 30, 0).unwrap(),
        author: Author { name: "The harbour office" },
        link: Link { rel: "alternate", url: format!("{origin}/posts/{slug}") },
        tags: vec![Tag { name: tag }],
        summary: None,
        body,
    };
    let html = Body { markup: Markup::Html, text: "<p>High water is at <em>11:40</em>.</p>" };
    let plain = Body { markup: Markup::Plain, text: "Boats < 8 m moor at the café's pier." };
    let posts = vec![
        Post {
            summary: Some("The highest tide of the year"),
            ..post("spring-tide", 20, "Spring tide", "tides", html)
        },
        post("moorings", 4, "Moorings & fees", "harbour", plain),
    ];
    Blog {
        language: "en",
        id: "tag:example.org,2026:harbour".to_owned(),
        title: "Harbour notes",
        updated: posts[0].updated,
        links: vec![Link { rel: "self", url: format!("{origin}/") }],
        posts,
    }
}
