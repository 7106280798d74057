//! Numbers as spreadsheets write them: with a decimal comma, and with thousands marks.

use std::borrow::Cow;

use conneg_core::ReadError;

use super::cell::CellKind;
use super::rows::{LookAhead, ReadOptions};

/// Marks that only ever group thousands.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// Decides the decimal mark of one table's numbers.
pub(super) struct Numbers {
    /// The places of the columns that hold numbers.
    places: Vec<usize>,
    options: ReadOptions,
    shown: std::cell::OnceCell<Shown>,
}

/// What the numbers with only one reading show.
#[derive(Clone, Copy, Default)]
struct Shown {
    decimal_point: bool,
    decimal_comma: bool,
    /// Whether one has a point or comma between its thousands, as `1.234,5` does.
    groups: bool,
}

impl Numbers {
    pub fn new(options: ReadOptions, places: Vec<usize>) -> Self {
        Self { places, options, shown: std::cell::OnceCell::new() }
    }

    fn shown(&self, ahead: &dyn LookAhead) -> Shown {
        *self.shown.get_or_init(|| {
            let mut shown = Shown::default();
            ahead.for_each_row(&mut |cells| {
                let cells = self.places.iter().filter_map(|place| cells.get(*place));
                for cell in cells.filter(|cell| cell.kind == CellKind::Text) {
                    let number = cell.text.trim();
                    let (point, comma) = (read_with(number, '.'), read_with(number, ','));
                    shown.decimal_point |= point.is_some() && comma.is_none();
                    shown.decimal_comma |= comma.is_some() && point.is_none();
                    shown.groups |=
                        point.or(comma).is_some() && number.matches(['.', ',']).count() > 1;
                }
            });
            shown
        })
    }

    /// The decimal mark for a number such as `1,234`, which can be read with either.
    fn decide(&self, number: &str, whole: bool, ahead: &dyn LookAhead) -> Option<char> {
        let mark = if number.contains('.') { '.' } else { ',' };
        let other = if mark == '.' { ',' } else { '.' };
        let ReadOptions { decimal_mark: customary, delimiter, .. } = self.options;
        let is_likely_decimal = customary == Some(mark) || (mark, delimiter) == (',', Some(b';'));
        let shown = self.shown(ahead);
        let has_one_reading = whole && !number.ends_with("000");
        // One stray cell must not multiply the others by a thousand.
        let follow = |decimal: char| {
            (decimal == mark || !is_likely_decimal || shown.groups || has_one_reading)
                .then_some(decimal)
        };
        match (shown.decimal_point, shown.decimal_comma) {
            (true, false) => follow('.'),
            (false, true) => follow(','),
            (true, true) => None,
            _ if whole => has_one_reading.then_some(if is_likely_decimal { mark } else { other }),
            // A comma-delimited `"1,234"` is as likely from a locale that quotes its decimal commas.
            _ => customary.filter(|customary| *customary == mark || *customary == ','),
        }
    }

    #[cold]
    pub fn plain<'t>(
        &self,
        number: &'t str,
        whole: bool,
        ahead: &dyn LookAhead,
    ) -> Result<Cow<'t, str>, ReadError> {
        match (read_with(number, '.'), read_with(number, ',')) {
            (Some(point), Some(comma)) if point != comma => match self.decide(number, whole, ahead)
            {
                Some(mark) => Ok(if mark == '.' { point } else { comma }.into()),
                None => Err(ReadError::mismatch(format!(
                    "\"{number}\" could mean {point} or {comma}; write it without a thousands mark, \
                     or with more or fewer than three decimals"
                ))),
            },
            (point, comma) => Ok(point.or(comma).map_or(number.into(), Cow::Owned)),
        }
    }
}

/// Whether `text` is a number under either decimal mark.
pub(super) fn is_number(text: &str) -> bool {
    let is_decimal =
        |decimal| read_with(text.trim(), decimal).is_some_and(|n| n.parse::<f64>().is_ok());
    ['.', ','].into_iter().any(is_decimal)
}

/// `number` in plain notation, if it is one when `decimal` is the decimal mark.
fn read_with(number: &str, decimal: char) -> Option<String> {
    let number: String = number.chars().map(narrow).collect();
    let number = number.as_str();
    let unsigned = number.strip_prefix(['-', '\u{2212}', '+']).unwrap_or(number);
    let sign = if number.starts_with(['-', '\u{2212}']) { "-" } else { "" };
    let (mantissa, exponent) =
        unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    let (whole, fraction) = mantissa.split_once(decimal).unwrap_or((mantissa, ""));
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    let whole = match whole.chars().find(|letter| !letter.is_ascii_digit()) {
        None => whole.to_owned(),
        Some(mark)
            if exponent.is_empty() && (GROUPING.contains(&mark) || matches!(mark, '.' | ',')) =>
        {
            ungrouped(whole, mark)?
        }
        Some(_) => return None,
    };
    let point = if fraction.is_empty() { "" } else { "." };
    (is_digits(&whole) && is_digits(fraction) && whole.len() + fraction.len() > 0)
        .then(|| format!("{sign}{whole}{point}{fraction}{exponent}"))
}

/// East Asian keyboards type digits and signs in full width.
fn narrow(letter: char) -> char {
    match letter {
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(letter) - 0xfee0) as u8),
        _ => letter,
    }
}

/// Groups are of three, or, with commas, of two and then a last three, as in India.
fn ungrouped(whole: &str, mark: char) -> Option<String> {
    let (first, rest) = whole.split_once(mark)?;
    let mut groups = rest.rsplit(mark);
    let is_grouped = (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups.next()?.len() == 3
        && (groups.clone().all(|group| group.len() == 3)
            || (mark == ',' && groups.all(|group| group.len() == 2)));
    is_grouped.then(|| whole.replace(mark, ""))
}
