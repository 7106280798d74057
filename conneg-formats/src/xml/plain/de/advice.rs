//! The ends of messages that name the mark under which a refused list would be read.

use conneg_core::ReadError;

use crate::xml::syntax::document::Element;

/// For elements named `name` that were taken for a list's wrapper, and may be its items.
pub(super) fn add_repeated(name: &str) -> String {
    format!("; if each <{name}> is an item, the field needs #[representable(repeated)]")
}

/// For an element that was taken for an item of a `repeated` field, and may be the whole list.
pub(super) fn remove_repeated(wrapper: Element<'_>) -> String {
    let name = ReadError::excerpt(wrapper.name());
    let item =
        wrapper.children().next().map_or("…".to_owned(), |item| ReadError::excerpt(item.name()));
    format!(
        "; if <{name}> is the whole list, the field needs #[representable(item = \"{item}\")] in place of `repeated`"
    )
}
