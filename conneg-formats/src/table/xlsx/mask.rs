//! What a number format shows around and between the digits: `"INV-"0000` makes `INV-0042` of 42.
//!
//! A code has sections for positive numbers, negative numbers, zero and text, in that order,
//! unless conditions such as `[<100]` choose among them (ECMA-376, part 1, 18.8.31).

use std::cmp::Ordering;

use crate::table::is_currency;

/// Excel's own limit on a code. Nothing is shown by a longer one.
const MAX_CODE_LENGTH: usize = 255;

#[derive(Default)]
pub(super) struct Mask {
    numbers: Vec<Section>,
    text: Option<Section>,
    /// About the most bytes that it adds to a value.
    pub width: usize,
}

#[derive(Default)]
struct Section {
    /// A limit, and whether a number below it, equal to it and above it gets this section.
    condition: Option<(f64, [bool; 3])>,
    tokens: Vec<Token>,
    currency: Option<String>,
    /// Whether it has other numerals than 0 to 9, or a condition that cannot be read.
    is_obscure: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    /// In quotes, or after a backslash.
    Literal(char),
    /// Any other character. `.`, `,`, `%`, `/` and `@` have a meaning, and most stand for themselves.
    Bare(char),
    /// The place of a digit, and what stands there if the number has none.
    Digit(&'static str),
    General,
}

use Token::{Bare, Digit, General, Literal};

impl Mask {
    pub fn parse(code: &str) -> Self {
        if code.chars().count() > MAX_CODE_LENGTH {
            let obscure = Section { is_obscure: true, ..Section::default() };
            return Self { numbers: vec![obscure], ..Self::default() };
        }
        let (mut rest, mut numbers) = (code, Vec::new());
        loop {
            numbers.push(Section::parse(&mut rest));
            match rest.strip_prefix(';') {
                Some(later) if numbers.len() < 4 => rest = later,
                _ => break,
            }
        }
        let width = numbers.iter().map(|section| 2 * section.tokens.len()).max().unwrap_or(0);
        let has_four = numbers.len() == 4;
        let mut text = numbers.pop_if(|last| has_four || last.tokens.contains(&Bare('@')));
        for token in text.iter_mut().flat_map(|text| &mut text.tokens).filter(|it| **it == General)
        {
            *token = Bare('@');
        }
        Self { numbers, text: text.filter(|text| text.tokens != [Bare('@')]), width }
    }

    /// The section for `number`, and whether it leaves the minus sign to the spreadsheet.
    fn section(&self, number: f64) -> Option<(&Section, bool)> {
        let applies = |(at, section): &(usize, &Section)| match section.condition {
            Some((limit, sides)) => match number.partial_cmp(&limit) {
                Some(Ordering::Less) => sides[0],
                Some(Ordering::Equal) => sides[1],
                _ => sides[2],
            },
            None if at + 1 == self.numbers.len() => true,
            None if *at == 0 => number > 0.0 || (number == 0.0 && self.numbers.len() == 2),
            None => number < 0.0,
        };
        let (at, section) = self.numbers.iter().enumerate().find(applies)?;
        Some((section, number < 0.0 && at == 0))
    }

    /// The currency that is shown beside the number in `stored`.
    pub fn currency(&self, stored: &str) -> Option<&str> {
        self.numbers.iter().find(|section| section.currency.is_some())?;
        self.section(stored.trim_ascii().parse().ok()?)?.0.currency.as_deref()
    }

    /// Whether it lays out a code or a telephone number, and not a quantity.
    pub fn is_for_codes(&self) -> bool {
        let is_for_quantities = |section: &Section| {
            section.currency.is_some()
                || section
                    .tokens
                    .iter()
                    .any(|token| matches!(token, Bare('.' | ',' | '%' | 'E' | 'e')))
        };
        !self.numbers.iter().any(is_for_quantities)
    }

    /// Whether it shows text otherwise than it is stored.
    pub fn changes_text(&self) -> bool {
        self.text.as_ref().is_some_and(|section| !section.tokens.is_empty())
    }

    /// `text` as the sheet shows it. `None` if that is in doubt.
    pub fn show_text(&self, text: &str) -> Option<String> {
        let tokens = &self.text.as_ref()?.tokens;
        let at = tokens.iter().position(|token| *token == Bare('@'))?;
        let (before, after) = (&tokens[..at], &tokens[at + 1..]);
        let shown = [literals(before).trim_start(), text, literals(after).trim_end()].concat();
        (!after.contains(&Bare('@'))).then_some(shown)
    }

    /// A number in plain notation as the sheet shows it, with a decimal point and with commas
    /// between thousands. `None` if that is in doubt.
    pub fn show_number(&self, plain: &str) -> Option<String> {
        if self.numbers.is_empty() {
            return if self.changes_text() {
                self.show_text(plain)
            } else {
                Some(plain.to_owned())
            };
        }
        let number: f64 = plain.parse().ok()?;
        let (section, needs_minus) = self.section(number)?;
        // Spreadsheets disagree on when a section with a condition gets a minus sign.
        let has_conditions = self.numbers.iter().any(|section| section.condition.is_some());
        if section.is_obscure || (has_conditions && number < 0.0) {
            return None;
        }
        let shown = section.show(plain.trim_start_matches('-'))?;
        Some(match shown.trim() {
            // A hidden value is read, as a hidden row is.
            "" => plain.to_owned(),
            shown if needs_minus && shown.contains(|it| matches!(it, '1'..='9')) => {
                format!("-{shown}")
            }
            shown => shown.to_owned(),
        })
    }
}

impl Section {
    /// Takes one section off the front of `rest`, up to its semicolon.
    fn parse(rest: &mut &str) -> Self {
        let mut section = Self::default();
        while let Some(next) = rest.chars().next().filter(|next| *next != ';') {
            if rest.get(..7).is_some_and(|word| word.eq_ignore_ascii_case("general")) {
                section.tokens.push(General);
                *rest = &rest[7..];
                continue;
            }
            let mut after = rest[next.len_utf8()..].chars();
            let mut until = |end| String::from_iter(after.by_ref().take_while(|it| *it != end));
            match next {
                '"' => section.tokens.extend(until('"').chars().map(Literal)),
                '[' => section.read_brackets(&until(']')),
                '\\' => section.tokens.extend(after.next().map(Literal)),
                // The next character only sets a width, or fills the cell.
                '_' | '*' => drop(after.next()),
                '0' => section.tokens.push(Digit("0")),
                '#' => section.tokens.push(Digit("")),
                '?' => section.tokens.push(Digit(" ")),
                _ => section.tokens.push(Bare(next)),
            }
            *rest = after.as_str();
        }
        let words = section.tokens.split(|token| matches!(token, Digit(_) | General)).map(literals);
        let is_around = |it: char| it.is_whitespace() || "()+-".contains(it);
        let mut words = words.map(|word| word.trim_matches(is_around).to_owned());
        section.currency = section.currency.take().or_else(|| words.find(|it| is_currency(it)));
        section
    }

    /// Reads a currency and locale such as `$€-407`, a condition, or a colour, which says nothing.
    fn read_brackets(&mut self, inside: &str) {
        let limit = inside.trim_start_matches(['<', '=', '>']);
        if let Some(inside) = inside.strip_prefix('$') {
            let (currency, locale) = inside.split_once('-').unwrap_or((inside, ""));
            self.tokens.extend(currency.chars().map(Literal));
            self.currency = self.currency.take().or(Some(currency.trim().to_owned()));
            self.currency.take_if(|currency| currency.is_empty());
            // The highest byte of a locale chooses the numerals.
            self.is_obscure |= u32::from_str_radix(locale, 16).is_ok_and(|id| id >> 24 > 1);
        } else if limit.len() < inside.len() {
            let sides = ['<', '=', '>'].map(|side| inside.contains(side));
            self.condition = limit.trim().parse().ok().map(|limit| (limit, sides));
            self.is_obscure |= self.condition.is_none();
        } else {
            self.is_obscure |= inside.to_ascii_lowercase().contains("num");
        }
    }

    fn show(&self, unsigned: &str) -> Option<String> {
        let tokens = self.tokens.as_slice();
        if let Some(at) = tokens.iter().position(|token| *token == General) {
            return Some(literals(&tokens[..at]) + unsigned + &literals(&tokens[at + 1..]));
        }
        let Some(first) = tokens.iter().position(is_digit) else {
            // With no digits among them, bare letters are the parts of a date.
            let is_date = tokens.iter().any(|it| matches!(it, Bare('a'..='z' | 'A'..='Z')));
            return (!is_date).then(|| literals(tokens));
        };
        let is_exponent = |it: &[Token]| matches!(it, [Bare('E' | 'e'), Bare('+' | '-'), Digit(_)]);
        let end = tokens[first..].windows(3).position(is_exponent).map(|at| first + at);
        let (mantissa, exponent) = tokens.split_at(end.unwrap_or(tokens.len()));
        let point = mantissa.iter().position(|token| *token == Bare('.'));
        let (whole, fraction) = mantissa.split_at(point.unwrap_or(mantissa.len()));
        let last = mantissa.iter().rposition(is_digit)?;
        // A fraction such as `# ?/?`, or several points.
        let is_odd = |(at, token): (usize, &Token)| match token {
            Bare('/') => {
                at > first && (at < last || matches!(tokens.get(at + 1), Some(Bare('1'..='9'))))
            }
            Bare('.') => Some(at) != point && at < last,
            _ => false,
        };
        if mantissa.iter().enumerate().any(is_odd) {
            return None;
        }

        let (before, after) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits: u128 = [before, after].concat().parse().ok()?;
        let decimals = fraction.iter().filter(|token| is_digit(token)).count();
        // Each comma after the last digit divides by a thousand.
        let commas = |tokens: &[Token]| {
            let after_digits =
                tokens.iter().rposition(is_digit).map_or(&[][..], |at| &tokens[at + 1..]);
            after_digits.iter().take_while(|token| **token == Bare(',')).count() as i32
        };
        let percents = tokens.iter().filter(|token| **token == Bare('%')).count() as i32;
        let scale = 2 * percents - 3 * (commas(whole) + commas(fraction)) - after.len() as i32;
        let mut power = 0;
        if !exponent.is_empty() && digits > 0 {
            // With more places before the point, the exponent goes in steps.
            (whole.iter().filter(|token| is_digit(token)).count() == 1).then_some(())?;
            power = digits.ilog10() as i32 + scale;
            // 9.99 can round to 10.0.
            power +=
                i32::from(rounded(digits, scale - power + decimals as i32).len() > decimals + 1);
        }
        let digits = format!("{:0>decimals$}", rounded(digits, scale - power + decimals as i32));
        let (before, after) = digits.split_at(digits.len() - decimals);
        let mut shown = fill_whole(whole, before) + &fill_fraction(fraction, after);
        if let [Bare(letter), Bare(sign), places @ ..] = exponent {
            shown.push(*letter);
            shown.extend(if power < 0 { Some('-') } else { (*sign == '+').then_some('+') });
            shown += &fill_whole(places, &power.abs().to_string());
        }
        Some(shown)
    }
}

fn is_digit(token: &Token) -> bool {
    matches!(token, Digit(_))
}

fn literals(tokens: &[Token]) -> String {
    let character = |token: &Token| match token {
        Literal(character) | Bare(character) => Some(*character),
        _ => None,
    };
    tokens.iter().filter_map(character).collect()
}

/// The digits of `number` times ten to the `power`, rounded half up as spreadsheets do.
fn rounded(number: u128, power: i32) -> String {
    match usize::try_from(power) {
        Ok(zeros) => number.to_string() + &"0".repeat(zeros),
        Err(_) => {
            let unit = 10_u128.checked_pow(power.unsigned_abs());
            unit.map_or(0, |unit| number / unit + u128::from(number % unit >= unit / 2)).to_string()
        }
    }
}

/// Fills the places from the right. The first takes all the digits that are left over.
fn fill_whole(tokens: &[Token], digits: &str) -> String {
    let digits = digits.trim_start_matches('0');
    let places = tokens.iter().filter(|token| is_digit(token)).count();
    let is_grouped = tokens.windows(3).any(|it| matches!(it, [Digit(_), Bare(','), Digit(_)]));
    let (mut shown, mut left) = (String::new(), places);
    for (at, token) in tokens.iter().enumerate() {
        match token {
            Digit(filler) => {
                let highest = if left == places { places.max(digits.len()) } else { left };
                left -= 1;
                for place in (left..highest).rev() {
                    let digit = digits.len().checked_sub(place + 1).map(|at| &digits[at..=at]);
                    shown += digit.unwrap_or(filler);
                    let ends_group = is_grouped && place > 0 && place % 3 == 0;
                    shown
                        .extend((ends_group && (digit.is_some() || *filler == "0")).then_some(','));
                }
            }
            Bare(',') if at > 0 && matches!(tokens[at - 1], Digit(_) | Bare(',')) => {}
            Literal(character) | Bare(character) => shown.push(*character),
            General => {}
        }
    }
    if places == 0 { shown + digits } else { shown }
}

/// Fills the places after the point, which is the first token.
fn fill_fraction(tokens: &[Token], digits: &str) -> String {
    let mut significant = digits.trim_end_matches('0').split_inclusive(|_| true);
    let shows_none =
        significant.clone().next().is_none() && !digits.is_empty() && !tokens.contains(&Digit("0"));
    let mut shown = String::new();
    for token in tokens.iter().skip(shows_none.into()) {
        match token {
            Digit(filler) => shown += significant.next().unwrap_or(filler),
            Bare(',') | General => {}
            Literal(character) | Bare(character) => shown.push(*character),
        }
    }
    shown
}

/// The code of a format for numbers that workbooks name by its id alone (ECMA-376, part 1, 18.8.30).
pub(super) fn built_in(id: u32) -> Option<&'static str> {
    Some(match id {
        1 => "0",
        2 => "0.00",
        3 => "#,##0",
        4 => "#,##0.00",
        5 | 6 => "$#,##0;($#,##0)",
        7 | 8 => "$#,##0.00;($#,##0.00)",
        9 => "0%",
        10 => "0.00%",
        11 => "0.00E+00",
        12 | 13 => "# ?/?",
        37 | 38 => "#,##0;(#,##0)",
        39 | 40 => "#,##0.00;(#,##0.00)",
        41 => "#,##0;(#,##0);-",
        42 => "$#,##0;$(#,##0);$-",
        43 => "#,##0.00;(#,##0.00);-",
        44 => "$#,##0.00;$(#,##0.00);$-",
        48 => "##0.0E+0",
        _ => return None,
    })
}
