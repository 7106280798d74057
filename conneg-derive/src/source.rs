//! Where a macro stands in its file, which its tokens do not say. This only improves the errors
//! of code that could not compile anyway, so in doubt the answer is no.

use proc_macro::Span;
use syn::Attribute;

/// Whether the attribute ends on one of the two lines above the macro that is running.
pub fn stands_just_above_macro(attribute: &Attribute) -> bool {
    let (end, here) = (attribute.bracket_token.span.close().unwrap(), Span::call_site());
    (1..=2).contains(&here.line().saturating_sub(end.line())) && end.file() == here.file()
}
