//! Pages for people: the application's own, the cost of the generic ones, and whose formatter a
//! bare name means.

use std::collections::BTreeMap;
use std::error::Error;

use conneg::formats::{Html, HtmlPage, Markdown, TextPage, ToHtml, ToText};
use conneg::{Formatter, Negotiation, Negotiator, Representable, RequestHead, Writable, can_write};
use serde::Serialize;

use crate::text;

#[derive(Serialize, Representable)]
#[formatters(Json, HtmlPage, TextPage)]
struct Post<'a> {
    title: &'a str,
}

impl ToHtml for Post<'_> {
    fn to_html(&self) -> Result<String, Box<dyn Error>> {
        Ok(format!("<h1>{}</h1>", self.title))
    }

    fn list_to_html(posts: &[&Self]) -> Result<String, Box<dyn Error>> {
        Ok(posts.iter().map(|post| format!("<li>{}", post.title)).collect())
    }
}

impl ToText for Post<'_> {
    fn to_text(&self) -> Result<String, Box<dyn Error>> {
        Ok(format!("{}\n", self.title.parse::<u8>()?))
    }
}

/// A newtype around a list has a page of its own.
#[derive(Serialize, Representable)]
struct Archive(Vec<Post<'static>>);

impl ToHtml for Archive {
    fn to_html(&self) -> Result<String, Box<dyn Error>> {
        Ok(format!("{} posts", self.0.len()))
    }
}

#[test]
fn one_value_and_a_list_each_get_their_page() {
    let [one, two] = ["1", "2"].map(|title| Post { title });
    assert_eq!(text(&HtmlPage::DEFAULT, &Box::new(&one)), "<h1>1</h1>");
    assert_eq!(text(&HtmlPage::DEFAULT, &[&one]), "<li>1");
    assert_eq!(text(&HtmlPage::DEFAULT, &vec![Box::new(&one), Box::new(&two)]), "<li>1<li>2");
    assert_eq!(text(&TextPage::DEFAULT, &[&one, &two]), "1\n2\n");
    assert_eq!(text(&HtmlPage::DEFAULT, &Archive(vec![one, two])), "2 posts");
}

#[test]
fn a_page_needs_its_trait_and_a_plain_list() {
    let table = [
        can_write!(HtmlPage, Vec<Archive>),
        can_write!(TextPage, Archive),
        can_write!(HtmlPage, Vec<Vec<Archive>>),
        can_write!(HtmlPage, Vec<Option<Archive>>),
    ];
    assert_eq!(table, [true, false, false, false]);
}

#[test]
fn a_failing_template_is_an_error_with_its_cause() {
    let error = conneg::write_with(&TextPage::DEFAULT, &[Post { title: "x" }]).unwrap_err();
    assert_eq!(error.to_string(), "the page failed: invalid digit found in string");
}

#[test]
fn one_wide_map_does_not_make_the_others_wide() {
    for keys in [0, 1] {
        let map = |keys| (0..keys).map(|key| (key, key)).collect::<BTreeMap<u8, u8>>();
        let maps = [[vec![map(64)], vec![map(keys); 2000]].concat()];
        let size = serde_json::to_vec(&maps).unwrap().len();
        assert!(text(&Html::DEFAULT, &maps).len() < 15 * size);
        assert!(text(&Markdown::DEFAULT, &maps).len() < 5 * size);
    }
}

#[test]
fn a_field_stays_under_its_heading() {
    let rows =
        serde_json::json!([{ "a": 1, "b": 2, "c": 3, "d": 4, "e": 5, "f": 6, "g": 7 }, { "f": 8 }]);
    let last = r#"<tr><td colspan="5"></td><td class="number">8</td><td class="number"><span class="none">"#;
    assert!(text(&Html::DEFAULT, &rows).contains(last));
}

fn first_name<T: Writable>() -> &'static str {
    Negotiation::<T>::new(&Negotiator::new(), &RequestHead::get("/")).unwrap().choice().name()
}

/// Declares an application's own formatter.
macro_rules! own_formatter {
    ($formatter:ident) => {
        impl conneg::Formatter for $formatter {
            type Sides = conneg::WriteOnly;
            const DEFAULT: Self = Self;
            const NAME: &'static str = "own";
            const MEDIA_TYPES: &'static [conneg::MediaType<'static>] =
                &[conneg::MediaType::new("text/x-own")];
        }

        impl<T: ?Sized> conneg::Writes<T> for $formatter {
            fn write(&self, _: &T, _: &mut conneg::Output<'_>) -> Result<(), conneg::WriteError> {
                Ok(())
            }
        }
    };
}

mod own {
    pub struct Markdown;
    own_formatter!(Markdown);
    pub struct Xlsx;
    own_formatter!(Xlsx);

    #[derive(conneg::Representable)]
    #[formatters(Markdown)]
    pub struct Declared;

    #[conneg::formatters(Markdown, Xlsx(name = "sheet", also = ["text/x-sheet"]))]
    pub mod controller {
        pub async fn count() -> u8 {
            1
        }
    }

    pub mod inner {
        use super::*;

        #[derive(conneg::Representable)]
        #[formatters(Xlsx)]
        pub struct Globbed;
    }
}

mod other {
    struct Markdown;

    #[derive(serde::Serialize, conneg::Representable)]
    #[formatters(Markdown)]
    pub struct BesideAnotherType;

    pub mod bare {
        #[derive(serde::Serialize, conneg::Representable)]
        #[formatters(Markdown)]
        pub struct Unimported;
    }
}

#[test]
fn an_applications_own_formatter_keeps_its_name() {
    struct Markdown;
    own_formatter!(Markdown);

    #[derive(Representable)]
    #[formatters(Markdown)]
    struct Local;

    let own = [first_name::<own::Declared>, first_name::<own::inner::Globbed>, first_name::<Local>];
    assert_eq!(own.map(|name| name()), ["own"; 3]);
    let _: axum::Router =
        axum::Router::new().route("/", axum::routing::get(own::controller::count));
    assert_eq!(own::controller::count_endpoint().answers(), ["text/x-own", "text/x-sheet"]);
    assert_eq!(first_name::<other::BesideAnotherType>(), "markdown");
    assert_eq!(first_name::<other::bare::Unimported>(), "markdown");
}
