//! Advice for the end of an error message, where a list would be read if its field had another mark.

use conneg_core::ReadError;

use crate::xml::syntax::document::Element;

/// For `<tag>a</tag><tag>b</tag>` and the field `tag: Vec<String>`, which expects one wrapper.
pub(super) fn add_repeated(name: &str) -> String {
    format!("; if each <{name}> is an item, the field needs #[representable(repeated)]")
}

/// For `<tags><tag>a</tag></tags>` and a `repeated` field `tags`, which expects no wrapper.
pub(super) fn remove_repeated(wrapper: Element<'_>) -> String {
    let name = ReadError::excerpt(wrapper.name());
    let item =
        wrapper.children().next().map_or("…".to_owned(), |item| ReadError::excerpt(item.name()));
    format!(
        "; if <{name}> is the whole list, the field needs #[representable(item = \"{item}\")] in place of `repeated`"
    )
}
