//! Numbers as spreadsheets write them: with a decimal comma, thousands marks or a currency.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use conneg_core::ReadError;

use super::amount::Amount;
use super::cell::CellKind;
use super::rows::{LookAhead, ReadOptions};
use crate::scalar::number::narrowed;

/// Marks that only ever group thousands.
const GROUPING: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '\u{2019}'];

/// Decides the decimal mark of one table's numbers.
pub(super) struct Numbers {
    /// The places of the columns that hold numbers.
    places: Vec<usize>,
    options: ReadOptions,
    shown: Cell<Shown>,
    /// Whether the rows at hand have been searched for what they show.
    has_looked_ahead: Cell<bool>,
    /// The decimal mark by which a number with two readings was read. No later one may contradict it.
    relied_on: Cell<Option<char>>,
}

/// What the numbers with only one reading show.
#[derive(Clone, Copy, Default)]
struct Shown {
    decimal_point: bool,
    decimal_comma: bool,
    /// Whether one has a point or comma between its thousands, as `1.234,5` does.
    groups: bool,
}

/// How one cell is to be read as a number.
pub(super) struct Wanted<'t> {
    pub is_whole: bool,
    /// The currency of the column's earlier cells. `None` if the field's own function reads it.
    pub currency: Option<&'t OnceCell<String>>,
}

impl Numbers {
    pub fn new(options: ReadOptions, places: Vec<usize>) -> Self {
        let (shown, has_looked_ahead, relied_on) = Default::default();
        Self { places, options, shown, has_looked_ahead, relied_on }
    }

    /// New rows have arrived.
    pub fn start_part(&self) {
        self.has_looked_ahead.set(false);
    }

    /// Whether `text` needs no rewriting and no check.
    #[inline]
    pub fn is_plain(&self, text: &str) -> bool {
        is_plain(text) && self.relied_on.get() != Some(',')
    }

    /// Searches the rows at hand for numbers that show the decimal mark.
    pub fn look_ahead(&self, ahead: &dyn LookAhead) {
        if self.relied_on.get().is_some() || self.has_looked_ahead.replace(true) {
            return;
        }
        let mut shown = self.shown.get();
        ahead.for_each_row(&mut |cells| {
            let cells = self.places.iter().filter_map(|place| cells.get(*place));
            for cell in cells.filter(|cell| cell.kind == CellKind::Text) {
                if is_plain(&cell.text) && (shown.decimal_point || !cell.text.contains('.')) {
                    continue;
                }
                let text = narrowed(cell.text.trim());
                let Some(Amount { digits, .. }) = Amount::parse(&text) else { continue };
                let (point, comma) = (read_with(digits, '.'), read_with(digits, ','));
                shown.decimal_point |= point.is_some() && comma.is_none();
                shown.decimal_comma |= comma.is_some() && point.is_none();
                shown.groups |= point.or(comma).is_some() && digits.matches(['.', ',']).count() > 1;
            }
        });
        self.shown.set(shown);
    }

    /// The decimal mark for a number such as `1,234`, which can be read with either.
    fn decide(&self, amount: &Amount<'_>, is_whole: bool) -> Option<char> {
        let mark = if amount.digits.contains('.') { '.' } else { ',' };
        let other = if mark == '.' { ',' } else { '.' };
        let ReadOptions { decimal_mark: customary, delimiter, .. } = self.options;
        let is_money = amount.unit.is_some();
        // Money seldom has three decimals, so for it the delimiter is too weak a hint.
        let customary = customary.filter(|mark| !is_money || *mark == ',');
        let is_likely_decimal =
            customary == Some(mark) || ((mark, delimiter) == (',', Some(b';')) && !is_money);
        let shown = self.shown.get();
        let has_one_reading = is_whole && !amount.digits.ends_with("000");
        // One stray cell must not multiply the others by a thousand.
        let follow = |decimal: char| {
            (decimal == mark || !is_likely_decimal || shown.groups || has_one_reading)
                .then_some(decimal)
        };
        match (shown.decimal_point, shown.decimal_comma) {
            (true, false) => follow('.'),
            (false, true) => follow(','),
            (true, true) => None,
            _ if mark == ',' && amount.suggests_decimal_point() => Some('.'),
            _ if is_whole => {
                has_one_reading.then_some(if is_likely_decimal { mark } else { other })
            }
            // A comma-delimited `"1,234"` is as likely from a locale that quotes its decimal commas.
            _ => customary.filter(|customary| *customary == mark || *customary == ','),
        }
    }

    /// `text` with a decimal point, a leading minus and no other marks, if it is a number.
    #[cold]
    pub fn plain<'t>(
        &self,
        text: &'t str,
        wanted: Wanted<'_>,
        ahead: &dyn LookAhead,
    ) -> Result<Cow<'t, str>, ReadError> {
        let narrow = narrowed(text);
        let is_for_user = |amount: &Amount<'_>| {
            wanted.currency.is_none() && (amount.unit.is_some() || !narrow.ends_with(amount.digits))
        };
        let Some(amount) = Amount::parse(&narrow).filter(|amount| !is_for_user(amount)) else {
            return Ok(text.into());
        };
        let sign = if amount.is_negative { "-" } else { "" };
        let [point, comma] =
            ['.', ','].map(|mark| Some(format!("{sign}{}", read_with(amount.digits, mark)?)));
        let refuse = |fault: String| {
            Err(ReadError::mismatch(format!("\"{}\" {fault}", ReadError::excerpt(text))))
        };
        if point.is_none() && comma.is_none() {
            return Ok(text.into());
        }
        if let Some(fault) = amount.unit.and_then(|unit| unit_fault(unit, wanted.currency?)) {
            return refuse(fault);
        }
        match (point, comma, self.relied_on.get()) {
            (Some(point), Some(comma), _) if point != comma => {
                self.look_ahead(ahead);
                let Some(mark) = self.decide(&amount, wanted.is_whole) else {
                    return refuse(format!(
                        "could mean {point} or {comma}; write it without a thousands mark, \
                         or with more or fewer than three decimals"
                    ));
                };
                self.rely_on(mark, wanted.is_whole);
                Ok(if mark == '.' { point } else { comma }.into())
            }
            (Some(_), None, Some(',')) => refuse(contradiction("comma")),
            (None, Some(_), Some('.')) => refuse(contradiction("point")),
            (point, comma, _) => Ok(point.or(comma).map_or(text.into(), Cow::Owned)),
        }
    }

    /// A whole number such as `1,234` has one reading whatever the decimal mark is.
    fn rely_on(&self, mark: char, is_whole: bool) {
        let shown = self.shown.get();
        if !is_whole || shown.decimal_point || shown.decimal_comma {
            self.relied_on.set(self.relied_on.get().or(Some(mark)));
        }
    }
}

fn unit_fault(unit: &str, column: &OnceCell<String>) -> Option<String> {
    if unit == "%" {
        return Some(
            "has a percent sign, so it could mean that number or a hundredth of it; write the one \
             that is meant without the sign (in a spreadsheet, format the column as a number)"
                .to_owned(),
        );
    }
    let first = column.get_or_init(|| unit.to_owned());
    (first != unit).then(|| {
        format!(
            "is in the currency {unit}, but an earlier amount in the column is in {first}; \
             convert them all to one currency"
        )
    })
}

fn contradiction(mark: &str) -> String {
    format!(
        "does not have the decimal {mark} by which earlier rows were read; use one decimal mark throughout"
    )
}

/// Whether `text` has only a minus, digits and a point, which cannot be a thousands mark.
#[inline]
fn is_plain(text: &str) -> bool {
    let bytes = text.as_bytes();
    let digits = bytes.strip_prefix(b"-").unwrap_or(bytes);
    digits.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'.'))
        && !match digits {
            [b'1'..=b'9', whole @ .., b'.', _, _, _] => whole.len() < 3 || whole.contains(&b'.'),
            _ => false,
        }
}

/// Whether `text` is a number under either decimal mark, perhaps with a currency.
pub(super) fn is_amount(text: &str) -> bool {
    Amount::parse(&narrowed(text.trim())).is_some_and(|amount| is_number(amount.digits))
}

/// Whether `text` is a number under either decimal mark.
pub(super) fn is_number(text: &str) -> bool {
    let text = narrowed(text.trim());
    let digits = text.strip_prefix(['-', '\u{2212}', '+']).unwrap_or(&text);
    let is_decimal = |mark| read_with(digits, mark).is_some_and(|n| n.parse::<f64>().is_ok());
    ['.', ','].into_iter().any(is_decimal)
}

/// `unsigned` in plain notation, if it is a number when `decimal` is the decimal mark.
fn read_with(unsigned: &str, decimal: char) -> Option<String> {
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
        .then(|| format!("{whole}{point}{fraction}{exponent}"))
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
