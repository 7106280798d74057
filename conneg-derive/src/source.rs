//! Where a macro stands in its file, which its tokens do not say. This only improves the errors
//! of code that could not compile anyway, so in doubt the answer is no.

use proc_macro::Span;
use syn::Attribute;

/// Whether the attribute ends on one of the two lines above the macro that is running.
pub fn stands_just_above_macro(attribute: &Attribute) -> bool {
    let (end, here) = (attribute.bracket_token.span.close().unwrap(), Span::call_site());
    (1..=2).contains(&here.line().saturating_sub(end.line())) && end.file() == here.file()
}

/// Whether the macro that is running is on a member of an `impl` block.
pub fn is_in_impl_block() -> bool {
    let here = Span::call_site();
    let indentation = here.column().saturating_sub(1);
    let file = here.local_file().filter(|_| indentation > 0);
    let Some(text) = file.and_then(|file| std::fs::read_to_string(file).ok()) else { return false };
    let mut lines: Vec<_> = text.lines().take(here.line()).collect();
    let starts_line = lines.pop().is_some_and(|line| line.trim_start().starts_with("#["));
    starts_line && end_within_impl(&lines, indentation)
}

/// Whether the last line with less indentation opens an `impl` block, which is still open.
fn end_within_impl(lines: &[&str], indentation: usize) -> bool {
    let is_outer = |line: &&str| {
        !matches!(line.trim(), "" | "{" | "where")
            && line.len() - line.trim_start().len() < indentation
    };
    let Some(start) = lines.iter().rposition(is_outer) else { return false };
    let count =
        |brace| lines[start..].iter().map(|line| line.matches(brace).count()).sum::<usize>();
    ["impl ", "impl<"].iter().any(|word| lines[start].trim_start().starts_with(word))
        && count('{') == count('}') + 1
}

#[cfg(test)]
mod tests {
    use super::end_within_impl;

    #[test]
    fn only_an_open_impl_block_counts() {
        assert!(end_within_impl(&["impl A {", "    fn a() {}", ""], 4));
        assert!(end_within_impl(&["impl<T> A<T>", "where", "    T: Copy,", "{"], 4));
        assert!(!end_within_impl(&["impl A {}"], 4));
        assert!(!end_within_impl(&["impl A {", "    }"], 4));
        assert!(!end_within_impl(&["impl A {", "    fn a() {"], 8));
        assert!(!end_within_impl(&["impl A {", "}", "mod b {"], 4));
    }
}
