//! Finds out whether the function around a list gives a name a meaning of its own.
//!
//! Generated code can prefer a module's names to conneg's with `use self::*`, but no path leads to
//! a function's names. So this reads the source file, and in doubt finds nothing. It is all
//! that keeps a formatter declared in a function, under a name that conneg also has, in use.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

/// Stands in the file's text where the list has the name.
const MARKER: &str = "__conneg_here";

/// Whether a block around `name`, within its module, declares or imports a type of that name.
pub fn is_declared_in_function(name: &Ident) -> bool {
    let tokens = marked_file(name).and_then(|text| text.parse().ok());
    tokens.and_then(|tokens| search(tokens, &name.to_string(), false)) == Some(Found::Declared)
}

fn marked_file(name: &Ident) -> Option<String> {
    let (span, name) = (name.span().unwrap(), name.to_string());
    let file = span.local_file().filter(|file| file.extension().is_some_and(|it| it == "rs"))?;
    let mut text = std::fs::read_to_string(file).ok()?;
    let line: usize =
        text.split_inclusive('\n').take(span.line().checked_sub(1)?).map(str::len).sum();
    let start = line + text[line..].char_indices().nth(span.column().checked_sub(1)?)?.0;
    text[start..]
        .starts_with(&name)
        .then(|| text.replace_range(start..start + name.len(), MARKER))?;
    Some(text)
}

/// What the blocks between the marker and here say.
#[derive(Debug, PartialEq)]
enum Found {
    Nothing,
    Declared,
    /// The marker is in a `mod`, which does not see the names of the blocks around it.
    InModule,
}

/// `None` if the marker is not among `tokens`.
fn search(tokens: TokenStream, name: &str, is_block: bool) -> Option<Found> {
    let tokens: Vec<_> = tokens.into_iter().collect();
    let found = tokens.iter().enumerate().find_map(|(at, token)| match token {
        TokenTree::Group(group) => {
            let is_module = at >= 2 && is_word(&tokens[at - 2], "mod");
            let is_block = group.delimiter() == Delimiter::Brace && !is_module;
            let found = search(group.stream(), name, is_block)?;
            Some(if is_module && found == Found::Nothing { Found::InModule } else { found })
        }
        _ => is_word(token, MARKER).then_some(Found::Nothing),
    })?;
    Some(if found == Found::Nothing && is_block && declares(&tokens, name) {
        Found::Declared
    } else {
        found
    })
}

fn declares(tokens: &[TokenTree], name: &str) -> bool {
    let is_item = |pair: &[TokenTree]| {
        ["struct", "enum", "type"].iter().any(|kind| is_word(&pair[0], kind))
            && is_word(&pair[1], name)
    };
    let is_import = |statement: &[TokenTree]| {
        statement
            .iter()
            .skip_while(|token| !is_word(token, "use"))
            .any(|token| mentions(token, name))
    };
    let mut statements =
        tokens.split(|token| matches!(token, TokenTree::Punct(it) if it.as_char() == ';'));
    tokens.windows(2).any(is_item) || statements.any(is_import)
}

fn mentions(token: &TokenTree, name: &str) -> bool {
    match token {
        TokenTree::Group(group) => group.stream().into_iter().any(|token| mentions(&token, name)),
        _ => is_word(token, name),
    }
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}
