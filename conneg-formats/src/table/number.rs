//! Rewrites a table's numbers in plain notation. Most have one reading, but `1,234` and `1.234`
//! have two, and the table's other numbers decide between them.

use std::borrow::Cow;
use std::cell::{Cell, OnceCell};

use conneg_core::ReadError;

use super::amount::{Amount, other_currency};
use super::cell::CellKind;
use super::digits::{Points, read_with};
use super::rows::{LookAhead, ReadOptions};
use crate::scalar::number::narrowed;

/// Decides the decimal mark of one table's numbers.
pub(super) struct Numbers {
    /// The places of the columns that hold numbers.
    places: Vec<usize>,
    /// Those among them that hold integers.
    whole_places: Vec<usize>,
    options: ReadOptions,
    shown: Cell<Shown>,
    /// Whether the rows at hand have been searched for what they show.
    has_looked_ahead: Cell<bool>,
    /// The decimal marks by which numbers with two readings were read. No later number may
    /// contradict them.
    relied_on: Cell<Marks>,
}

/// A set of the two marks.
#[derive(Clone, Copy, Default)]
struct Marks {
    point: bool,
    comma: bool,
}

/// What the numbers with only one reading show.
#[derive(Clone, Copy, Default)]
struct Shown {
    decimal_point: bool,
    decimal_comma: bool,
    /// Whether one has a point or comma between its thousands, as `1.234,5` does.
    groups: bool,
    /// The marks that integers have between their thousands, as `1,200` must.
    in_integers: Marks,
}

/// How one cell is to be read as a number.
pub(super) struct Wanted<'t> {
    pub is_whole: bool,
    /// The currency of the column's earlier cells. `None` if the field's own function reads it.
    pub currency: Option<&'t OnceCell<String>>,
}

impl Numbers {
    pub fn new(options: ReadOptions, places: Vec<usize>, whole_places: Vec<usize>) -> Self {
        let (shown, has_looked_ahead, relied_on) = Default::default();
        Self { places, whole_places, options, shown, has_looked_ahead, relied_on }
    }

    /// New rows have arrived.
    pub fn start_part(&self) {
        self.has_looked_ahead.set(false);
    }

    /// Whether `text` needs no rewriting and no check.
    #[inline]
    pub fn is_plain(&self, text: &str, is_whole: bool) -> bool {
        let relied_on = self.relied_on.get();
        match Points::of(text) {
            Some(Points::Absent) => true,
            Some(Points::Decimal) => self.shown.get().decimal_point,
            Some(Points::Ambiguous) => !is_whole && relied_on.point && !relied_on.comma,
            Some(Points::Thousands) | None => false,
        }
    }

    /// Whether a point in `text` is a decimal point, and shows nothing new. It is quicker than
    /// [`is_plain`](Self::is_plain), since it leaves the other characters to the parser.
    #[inline]
    pub fn is_point_decimal(&self, text: &str) -> bool {
        let relied_on = self.relied_on.get();
        self.shown.get().decimal_point
            && !relied_on.comma
            && (relied_on.point || !matches!(text.as_bytes(), [.., b'.', _, _, _]))
    }

    /// Notes what a number shows that `reads` with these decimal marks, unless it contradicts an
    /// earlier choice.
    fn note(&self, digits: &str, reads: Marks, is_whole: bool) {
        let (mut shown, relied_on) = (self.shown.get(), self.relied_on.get());
        shown.decimal_point |= reads.point && !reads.comma && !relied_on.comma;
        shown.decimal_comma |= reads.comma && !reads.point && !relied_on.point;
        shown.groups |= (reads.point || reads.comma) && digits.matches(['.', ',']).count() > 1;
        if is_whole && reads.point && reads.comma && !digits.ends_with("000") {
            shown.in_integers.point |= digits.contains('.');
            shown.in_integers.comma |= digits.contains(',');
        }
        self.shown.set(shown);
    }

    /// Searches the rows at hand for numbers that show the decimal mark.
    pub fn look_ahead(&self, ahead: &dyn LookAhead) {
        if !self.has_looked_ahead.replace(true) {
            ahead.for_each_row(&mut |cells| self.note_row(cells));
        }
    }

    fn note_row(&self, cells: &[super::cell::Cell<'_>]) {
        let cells = self.places.iter().filter_map(|place| Some((place, cells.get(*place)?)));
        for (place, cell) in cells.filter(|(_, cell)| cell.kind == CellKind::Text) {
            let is_whole = || self.whole_places.contains(place);
            match Points::of(&cell.text) {
                Some(Points::Absent) => continue,
                Some(Points::Decimal) if self.shown.get().decimal_point => continue,
                Some(Points::Ambiguous) if !is_whole() => continue,
                _ => {}
            }
            let text = narrowed(cell.text.trim());
            let Some(Amount { digits, .. }) = Amount::parse(&text) else { continue };
            let [point, comma] = ['.', ','].map(|mark| read_with(digits, mark).is_some());
            self.note(digits, Marks { point, comma }, is_whole());
        }
    }

    /// The decimal mark for a number such as `1,234`, which can be read with either.
    ///
    /// The table's other numbers count most. Where they show nothing, the currency, the field's
    /// type and the delimiter are hints.
    fn decide(&self, amount: &Amount<'_>, is_whole: bool) -> Option<char> {
        let (mark, other) = if amount.digits.contains('.') { ('.', ',') } else { (',', '.') };
        let ReadOptions { decimal_mark: expected, delimiter, .. } = self.options;
        let is_money = amount.unit.is_some();
        // Money seldom has three decimals, so for it the delimiter is too weak a hint.
        let expected = expected.filter(|mark| !is_money || *mark == ',');
        let is_likely_decimal =
            expected == Some(mark) || ((mark, delimiter) == (',', Some(b';')) && !is_money);
        // `1,200` is an integer in only one way, and `1,000` in two.
        let has_one_reading = is_whole && !amount.digits.ends_with("000");
        let shown = self.shown.get();
        // One stray cell must not multiply the others by a thousand.
        let follow = |decimal: char| {
            (decimal == mark || !is_likely_decimal || shown.groups || has_one_reading)
                .then_some(decimal)
        };
        let by_integers = || match shown.in_integers {
            Marks { comma: true, point: false } => follow('.'),
            Marks { comma: false, point: true } => follow(','),
            _ => None,
        };
        match (shown.decimal_point, shown.decimal_comma) {
            (true, false) => follow('.'),
            (false, true) => follow(','),
            (true, true) => None,
            _ if mark == ',' && amount.suggests_decimal_point() => Some('.'),
            _ if has_one_reading => Some(if is_likely_decimal { mark } else { other }),
            _ if is_whole => by_integers(),
            // A comma-delimited `"1,234"` is as likely from a locale that quotes its decimal commas.
            _ => expected
                .filter(|expected| *expected == mark || *expected == ',')
                .or_else(by_integers),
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
        // A `deserialize_with` function gets a currency, brackets and a trailing minus as sent.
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
        let reads = Marks { point: point.is_some(), comma: comma.is_some() };
        self.note(amount.digits, reads, wanted.is_whole);
        let relied_on = self.relied_on.get();
        match (point, comma) {
            (Some(point), Some(comma)) if point != comma => {
                // Once a decimal point is shown, rows ahead cannot make `1.234` a thousand. A
                // decimal comma there is refused when it is reached, which saves a pass.
                if !(self.shown.get().decimal_point && amount.digits.contains('.')) {
                    self.look_ahead(ahead);
                }
                let Some(mark) = self.decide(&amount, wanted.is_whole) else {
                    return refuse(format!(
                        "could mean {point} or {comma}; write it without a thousands mark, \
                         or with more or fewer than three decimals"
                    ));
                };
                self.relied_on.set(match mark {
                    '.' => Marks { point: true, ..relied_on },
                    _ => Marks { comma: true, ..relied_on },
                });
                Ok(if mark == '.' { point } else { comma }.into())
            }
            (Some(_), None) if relied_on.comma => refuse(contradiction("comma")),
            (None, Some(_)) if relied_on.point => refuse(contradiction("point")),
            (Some(_), _) if Points::of(text).is_some() => Ok(text.into()),
            (point, comma) => Ok(point.or(comma).map_or(text.into(), Cow::Owned)),
        }
    }
}

/// Why a number with this unit is refused, in a column whose first currency is `column`.
fn unit_fault(unit: &str, column: &OnceCell<String>) -> Option<String> {
    if unit == "%" {
        return Some(
            "has a percent sign, so it could mean that number or a hundredth of it; write the one \
             that is meant without the sign (in a spreadsheet, format the column as a number)"
                .to_owned(),
        );
    }
    other_currency(unit, column.get_or_init(|| unit.to_owned()))
}

fn contradiction(mark: &str) -> String {
    format!(
        "does not have the decimal {mark} by which earlier rows were read; use one decimal mark throughout"
    )
}
