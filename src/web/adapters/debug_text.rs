//! Reads `Debug` text, which is the only place where either framework lists its routes.

use std::fmt::Debug;
use std::iter::{Peekable, from_fn};
use std::str::Chars;

/// A piece of `Debug` text. Punctuation is dropped.
#[cfg_attr(not(feature = "actix"), expect(dead_code))]
pub(super) enum Item {
    /// The name of a type, a variant or a field, or a value such as `true`.
    Word(String),
    /// A string, with its escapes resolved.
    Text(String),
    /// What stands between brackets of any kind.
    Group(Vec<Item>),
}

pub(super) fn parse(value: &dyn Debug) -> Vec<Item> {
    group(&mut format!("{value:?}").chars().peekable())
}

/// Every string in `items`, at any depth.
pub(super) fn texts(items: &[Item]) -> Vec<&str> {
    let of_item = |item| match item {
        &Item::Word(_) => Vec::new(),
        Item::Text(text) => vec![text.as_str()],
        Item::Group(inner) => texts(inner),
    };
    items.iter().flat_map(of_item).collect()
}

fn group(rest: &mut Peekable<Chars<'_>>) -> Vec<Item> {
    let is_in_word = |character: &char| character.is_alphanumeric() || *character == '_';
    let mut items = Vec::new();
    while let Some(next) = rest.next() {
        items.push(match next {
            '(' | '[' | '{' => Item::Group(group(rest)),
            ')' | ']' | '}' => break,
            '"' => Item::Text(from_fn(|| character(rest)).collect()),
            _ if is_in_word(&next) => {
                Item::Word([next].into_iter().chain(from_fn(|| rest.next_if(is_in_word))).collect())
            }
            _ => continue,
        });
    }
    items
}

/// The next character of a string, or `None` at its closing quote.
fn character(rest: &mut Peekable<Chars<'_>>) -> Option<char> {
    let next = rest.next().filter(|next| *next != '"')?;
    if next != '\\' {
        return Some(next);
    }
    Some(match rest.next()? {
        '0' => '\0',
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'u' => {
            let digits: String = rest.skip(1).take_while(|digit| *digit != '}').collect();
            char::from_u32(u32::from_str_radix(&digits, 16).ok()?)?
        }
        itself => itself,
    })
}
