//! The manual's links lead somewhere, in the repository and in rustdoc.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use pulldown_cmark::{BrokenLink, Event, Options, Parser, Tag, TagEnd};

const GUIDE: &str = include_str!("../src/guide/mod.rs");
const RUSTDOC_LINKS: &str = include_str!("../src/guide/links.md");

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn pages() -> BTreeMap<PathBuf, String> {
    let files = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    files
        .filter(|file| file.extension().is_some_and(|extension| extension == "md"))
        .map(|file| (file.clone(), fs::read_to_string(file).unwrap()))
        .collect()
}

/// Where a page's links lead. One that is not defined leads to `undefined:` and its label.
fn destinations(markdown: &str) -> Vec<String> {
    let undefined = |link: BrokenLink<'_>| {
        let label = &link.reference;
        label.contains('.').then(|| (format!("undefined:{label}").into(), "".into()))
    };
    Parser::new_with_broken_link_callback(markdown, Options::ENABLE_TABLES, Some(undefined))
        .filter_map(|event| match event {
            Event::Start(Tag::Link { dest_url, .. }) => Some(dest_url.to_string()),
            _ => None,
        })
        .filter(|url| !url.starts_with("https://"))
        .collect()
}

/// The anchors that GitHub and rustdoc give a page's headings.
fn anchors(markdown: &str) -> Vec<String> {
    let (mut anchors, mut heading) = (Vec::new(), None);
    for event in Parser::new(markdown) {
        match (event, &mut heading) {
            (Event::Start(Tag::Heading { .. }), _) => heading = Some(String::new()),
            (Event::Text(text) | Event::Code(text), Some(anchor)) => {
                let text = text.to_lowercase().replace(' ', "-");
                anchor.extend(text.chars().filter(|it| it.is_alphanumeric() || "-_".contains(*it)));
            }
            (Event::End(TagEnd::Heading(_)), _) => anchors.extend(heading.take()),
            _ => {}
        }
    }
    anchors
}

#[test]
fn every_page_is_in_the_guide_and_in_the_readme() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for file in pages().keys() {
        let name = file.file_name().unwrap().to_str().unwrap();
        assert!(GUIDE.contains(&format!("\"{name}\"")), "src/guide/mod.rs lacks {name}");
        assert!(readme.contains(&format!("(docs/{name})")), "README.md lacks {name}");
    }
}

#[test]
fn links_lead_to_files_and_headings_that_exist() {
    let mut pages = pages();
    let readme = root().join("README.md");
    pages.insert(readme.clone(), fs::read_to_string(readme).unwrap());
    for (file, markdown) in &pages {
        for url in destinations(markdown) {
            let (path, anchor) = url.split_once('#').unwrap_or((&url, ""));
            let target = if path.is_empty() { file.clone() } else { file.with_file_name(path) };
            let text = fs::read_to_string(target);
            let exists = text.is_ok_and(|text| {
                anchor.is_empty() || anchors(&text).iter().any(|heading| heading == anchor)
            });
            assert!(exists, "{} links to {url}", file.display());
        }
    }
}

#[test]
fn in_rustdoc_each_link_leads_to_the_same_page_and_heading() {
    for (file, markdown) in pages() {
        let in_rustdoc = destinations(&format!("{RUSTDOC_LINKS}{markdown}"));
        for (url, found) in destinations(&markdown).iter().zip(in_rustdoc) {
            let is_right = match url.split_once(".md") {
                _ if url.starts_with('#') => true,
                Some((page, anchor)) if !page.contains('/') => {
                    found == format!("crate::guide::{}{anchor}", page.replace('-', "_"))
                }
                // rustdoc has only the manual, so another file's link leads to a page about it.
                _ => found.starts_with("crate"),
            };
            assert!(is_right, "{}: define [{url}] in src/guide/links.md", file.display());
        }
    }
}
