//! The site's data, and its pages.

use std::error::Error;

use askama::Template;
use conneg::Representable;
use conneg::formats::{Markdown, ToHtml, ToMarkdown};
use serde::{Deserialize, Serialize};

#[derive(Clone, Serialize, Representable, Template)]
#[template(path = "recipe.html")]
pub struct Recipe {
    pub id: usize,
    pub title: String,
    pub minutes: u32,
}

#[derive(Deserialize, Representable)]
pub struct NewRecipe {
    pub title: String,
    pub minutes: u32,
}

#[derive(Template)]
#[template(path = "index.html")]
struct Index<'a> {
    recipes: &'a [&'a Recipe],
}

impl ToHtml for Recipe {
    fn to_html(&self) -> Result<String, Box<dyn Error>> {
        Ok(self.render()?)
    }

    fn list_to_html(recipes: &[&Self]) -> Result<String, Box<dyn Error>> {
        Ok(Index { recipes }.render()?)
    }
}

impl ToMarkdown for Recipe {
    fn to_markdown(&self) -> Result<String, Box<dyn Error>> {
        Ok(format!("# {}\n\nReady in {} minutes.\n", Markdown::escape(&self.title), self.minutes))
    }
}
