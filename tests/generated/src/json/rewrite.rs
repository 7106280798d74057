//! Writes a JSON tree as another program might.
//!
//! It knows nothing of the type, so some documents say another value or none. serde_json is the
//! judge of that.

use super::tree::{Node, is_number};
use crate::Random;

/// Numbers that are whole without looking it, which now and then take another's place.
pub(super) const WHOLE_NUMBERS: [&str; 3] = ["-0", "1.0", "1.98847e10"];

/// What is changed in a document.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rewrite {
    Nothing,
    /// The keys of every object, which puts every tag last.
    Reversed,
    /// The keys of every object.
    Shuffled,
    /// Some objects become lists of their values, as serde takes a struct.
    Lists,
    /// Some numbers get another spelling, and some strings of digits lose their quotes.
    Numbers,
    /// Each number becomes this one, and the keys are reversed: it is read before the tag that says
    /// what it is.
    NumberFirst(&'static str),
    Everything,
}

impl Rewrite {
    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Nothing => "as it was written",
            Self::Reversed | Self::Shuffled => "with keys in another order",
            Self::Lists => "with lists for objects",
            Self::Numbers => "with numbers in other spellings",
            Self::NumberFirst(_) => "with whole numbers before the tag",
            Self::Everything => "with keys, objects and numbers rewritten",
        }
    }

    pub(super) fn apply(self, node: &Node, random: &mut Random) -> String {
        match node {
            Node::Scalar(text) if let Self::NumberFirst(number) = self => {
                if is_number(text) { number } else { text }.to_owned()
            }
            Node::Scalar(text) => {
                // A decimal is written as a string, and also read from a number.
                let bare = text.trim_matches('"');
                let chance = if bare == text { 50 } else { 25 };
                if self.includes(Self::Numbers) && is_number(bare) && random.percent(chance) {
                    respelled(bare, random)
                } else {
                    text.clone()
                }
            }
            Node::List(items) => self.list(items.iter(), random),
            Node::Object(members) => self.object(members, random),
        }
    }

    fn includes(self, part: Self) -> bool {
        self == part || self == Self::Everything
    }

    fn list<'a>(self, items: impl Iterator<Item = &'a Node>, random: &mut Random) -> String {
        let items: Vec<_> = items.map(|item| self.apply(item, random)).collect();
        format!("[{}]", items.join(","))
    }

    fn object(self, members: &[(String, Node)], random: &mut Random) -> String {
        // One list in the wrong place spoils a document, and would hide the other rewrites.
        let chance = if self == Self::Lists { 50 } else { 15 };
        if self.includes(Self::Lists) && random.percent(chance) {
            return self.list(members.iter().map(|(_, value)| value), random);
        }
        let member = |(key, value): &(String, Node)| format!("{key}:{}", self.apply(value, random));
        let mut members: Vec<_> = members.iter().map(member).collect();
        if matches!(self, Self::Reversed | Self::NumberFirst(_)) {
            members.reverse();
        } else if self.includes(Self::Shuffled) {
            (1..members.len()).for_each(|last| members.swap(last, random.below(last + 1)));
        }
        format!("{{{}}}", members.join(","))
    }
}

fn respelled(number: &str, random: &mut Random) -> String {
    let float: f64 = number.parse().unwrap();
    match random.below(7) {
        0 | 1 => random.pick(&WHOLE_NUMBERS).to_owned(),
        2 => format!("{float:e}"),
        // Without an exponent or a needless fraction: `-0.0` is `-0`, and `1e21` has 22 digits.
        3 => float.to_string(),
        _ if number.contains(['e', 'E']) => number.to_uppercase(),
        4 => format!("{number}E+0"),
        _ if number.contains('.') => format!("{number}0"),
        _ => format!("{number}.0"),
    }
}
