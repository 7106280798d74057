//! Rewrites a date or time as its field's type reads it, or refuses it with advice.

use conneg_core::ReadError;
use conneg_core::shape::{Spelling, Syntax};

use super::calendar::{Date, Offset, Order, Orders, Time, WEEKDAYS};
use super::native::{has_offset, needs_fraction};
use super::options::DateOptions;
use super::order::{DateColumn, allowed_orders, possible_orders, reading};
use super::parse::{self, Parsed, Pattern, Zone};
use crate::scalar::number::narrowed;
use crate::scalar::words;

/// Reads one date or time for a field with this `spelling`.
pub(crate) struct DateReader<'a> {
    pub text: &'a str,
    pub spelling: &'static Spelling,
    pub options: DateOptions,
    pub column: Option<&'a dyn DateColumn>,
}

impl DateReader<'_> {
    /// The text as the field's type reads it, or `None` if it is left as it is.
    pub fn respell(&self) -> Result<Option<String>, ReadError> {
        let (text, syntax) = (narrowed(self.text), self.spelling.syntax());
        if syntax == Syntax::Time {
            return match parse::time(&text) {
                Some((time, zone)) => self.time(time, zone).map(Some),
                None => self.unparsed(),
            };
        }
        let Some(parsed) = parse::date(&text) else { return self.unparsed() };
        let date = self.date(&parsed)?;
        let time = parsed.time.unwrap_or_default();
        Ok(Some(match syntax {
            _ if !time.exists() => return Err(self.expected("a time of day that exists")),
            Syntax::Date if time != Time::default() => {
                return Err(self.refusal(format_args!(
                    "has a time other than midnight, which would be lost; write only the date, as in {date}"
                )));
            }
            Syntax::Date => date.to_string(),
            Syntax::DateTime => {
                let (date, time) = time.shifted(date, self.shift_to_local(parsed.zone)?);
                self.joined(date, time)
            }
            _ => self.timestamp(date, time, &parsed)?,
        }))
    }

    /// Leaves the type to read its own rarer forms, such as a year with a sign. It must not see
    /// others, since chrono takes `125-08-21` for the year 125.
    #[cold]
    fn unparsed(&self) -> Result<Option<String>, ReadError> {
        let (whole, fraction) = self.text.split_once(['.', ',']).unwrap_or((self.text, ""));
        let is_number = [whole, fraction].concat().bytes().all(|byte| byte.is_ascii_digit());
        // A spreadsheet counts days since 1900, so today's dates have five digits.
        let is_day_count = is_number && whole.len() == 5;
        match (self.spelling.syntax(), self.text.as_bytes()) {
            (Syntax::Time, _) if is_number && whole == "0" => Err(self.serial_number("HH:MM:SS")),
            (Syntax::Date, _) if is_day_count => Err(self.serial_number("YYYY-MM-DD")),
            _ if is_day_count => Err(self.serial_number("YYYY-MM-DD HH:MM:SS")),
            (Syntax::Time, [b'0'..=b'9' | b'T' | b't', ..])
            | (_, [b'+' | b'-', b'0'..=b'9', ..]) => Ok(None),
            _ if self.text.split(|it: char| !it.is_alphabetic()).take(8).any(|it| words::months(it).count() > 1) => {
                Err(self.refusal(format_args!(
                    "has a name that is another month in Croatian than in Polish or Czech; write the date as in 2024-03-14"
                )))
            }
            (syntax, bytes) => {
                let fault = unreadable(self.text, self.spelling);
                let may_be_a_date = syntax != Syntax::Time && bytes.iter().any(u8::is_ascii_digit);
                let advice = if may_be_a_date { self.cell_format() } else { "" };
                Err(ReadError::mismatch(format!("{}{advice}", fault.detail())))
            }
        }
    }

    /// The one day that the text can mean, by its look, the settings and its column.
    fn date(&self, parsed: &Parsed<'_>) -> Result<Date, ReadError> {
        if parsed.has_short_year && self.options.century.is_none() {
            return Err(self.refusal(format_args!(
                "has a two-digit year, which could be in any century; write the year in full and first, as in 2024-03-14{}",
                self.cell_format()
            )));
        }
        let possible = possible_orders(parsed, self.options);
        let readings = |orders: Orders| {
            orders.iter().filter_map(|order| Some((order, reading(parsed, order, self.options)?)))
        };
        let only = |orders: Orders| {
            let mut dates = readings(orders).map(|(_, date)| date);
            dates.next().filter(|first| dates.all(|other| other == *first))
        };
        if possible.is_empty() {
            return Err(self.no_such_day(parsed));
        }
        let is_ambiguous = only(possible).is_none();
        let column = self.column.filter(|_| parsed.pattern == Pattern::Open);
        let left = column.map_or(possible, |column| column.orders(possible, is_ambiguous));
        let Some(date) = only(left) else {
            return Err(self.unsettled(readings(possible).collect(), is_ambiguous, left));
        };
        match parsed.weekday {
            Some(weekday) if weekday != date.weekday() => Err(self.refusal(format_args!(
                "names a {}, but {} is a {}; correct the one or the other",
                WEEKDAYS[weekday],
                date.in_words(),
                WEEKDAYS[date.weekday()]
            ))),
            _ => Ok(date),
        }
    }

    fn time(&self, time: Time, zone: Option<Zone<'_>>) -> Result<String, ReadError> {
        let any_day = Date::new(2000, 1, 1).filter(|_| time.exists() && time.hour < 24);
        let any_day = any_day.ok_or_else(|| self.expected("a time of day that exists"))?;
        let (_, time) = time.shifted(any_day, self.shift_to_local(zone)?);
        Ok(if needs_fraction(self.spelling) { format!("{time:#}") } else { time.to_string() })
    }

    fn timestamp(&self, date: Date, time: Time, parsed: &Parsed<'_>) -> Result<String, ReadError> {
        let is_zoned = self.spelling.syntax() == Syntax::Zoned;
        if is_zoned && !parsed.annotation.is_empty() {
            return Ok(self.text.to_owned());
        }
        let offset = match (parsed.zone, self.local_zone()) {
            (Some(zone), _) => self.offset(zone)?,
            (None, Some(local)) if parsed.annotation.is_empty() => local,
            (None, _) => {
                return Err(self.refusal(format_args!(
                    "has no time zone, so it could be any of several moments; add the offset from UTC, as in {date}T{time}+02:00, or Z for UTC"
                )));
            }
        };
        let is_spaced = needs_fraction(self.spelling);
        // Only the time crate's spelling has room for an offset's seconds.
        let keeps_offset = has_offset(self.spelling) && (is_spaced || offset.0 % 60 == 0);
        let kept = if keeps_offset { offset } else { Offset(0) };
        let (date, time) = time.shifted(date, kept.0 - offset.0);
        let local = self.joined(date, time);
        Ok(match is_spaced {
            true if keeps_offset => format!("{local} {kept:#}"),
            true => local,
            false if is_zoned => format!("{local}{kept}[{kept}]"),
            false => format!("{local}{kept}"),
        })
    }

    /// A date and a time, as the field's type joins them.
    fn joined(&self, date: Date, time: Time) -> String {
        if needs_fraction(self.spelling) {
            format!("{date} {time:#}")
        } else {
            format!("{date}T{time}")
        }
    }

    fn local_zone(&self) -> Option<Offset> {
        self.options.zone.map(|minutes| Offset(i32::from(minutes) * 60))
    }

    fn offset(&self, zone: Zone<'_>) -> Result<Offset, ReadError> {
        match zone {
            Zone::Offset(offset) => Ok(offset),
            Zone::Unknown(name) => Err(self.refusal(format_args!(
                "gives its time zone as {name}, which may mean different zones in different countries; write the offset from UTC, such as +02:00"
            ))),
        }
    }

    /// The seconds to add to a time in `zone`, for a field that has no zone.
    fn shift_to_local(&self, zone: Option<Zone<'_>>) -> Result<i32, ReadError> {
        match (zone.map(|zone| self.offset(zone)).transpose()?, self.local_zone()) {
            (Some(offset), Some(local)) => Ok(local.0 - offset.0),
            (None | Some(Offset(0)), _) => Ok(0),
            (Some(_), None) => Err(self.refusal(format_args!(
                "has a time zone, but none is kept here, so it could mean the time as written or that time in UTC; write the one that is meant, without the zone"
            ))),
        }
    }

    fn no_such_day(&self, parsed: &Parsed<'_>) -> ReadError {
        let orders = allowed_orders(parsed, self.options);
        match orders.iter().collect::<Vec<_>>()[..] {
            [order] if parsed.pattern != Pattern::YearFirst => self.expected(format_args!(
                "a date that exists, with the {} or as in 2024-03-14",
                order.description()
            )),
            _ => self.expected("a date that exists"),
        }
    }

    /// The error for a date whose order is not settled. Its column has `left` these orders open.
    fn unsettled(
        &self,
        readings: Vec<(Order, Date)>,
        is_ambiguous: bool,
        left: Orders,
    ) -> ReadError {
        let meaning = |(order, date): &(Order, Date)| {
            format!("{} ({})", date.in_words(), order.description())
        };
        let meanings = readings.iter().map(meaning).collect::<Vec<_>>().join(" or ");
        let rewritten: Vec<_> = readings.iter().map(|(_, date)| date.to_string()).collect();
        let (verb, cause) = match (is_ambiguous, self.column.is_some(), left.is_empty()) {
            (false, ..) => ("can only mean", ", but earlier dates in the column had another order"),
            (_, true, true) => ("could mean", ", and the column's other dates disagree"),
            (_, true, false) => ("could mean", ", and no other date in the column shows which"),
            (_, false, _) => ("could mean", ""),
        };
        self.refusal(format_args!(
            "{verb} {meanings}{cause}; write the year first, as in {}{}",
            rewritten.join(" or "),
            self.cell_format()
        ))
    }

    fn serial_number(&self, format: &str) -> ReadError {
        self.refusal(format_args!(
            "looks like a spreadsheet's serial number, not {}; give the cells the format {format} and save again",
            self.spelling.syntax().description()
        ))
    }

    /// How someone with a spreadsheet mends a whole column at once.
    fn cell_format(&self) -> &'static str {
        match (self.column, self.spelling.syntax()) {
            (None, _) => "",
            (_, Syntax::Date) => " (in a spreadsheet, give the column the format YYYY-MM-DD)",
            _ => " (in a spreadsheet, give the column the format YYYY-MM-DD HH:MM:SS)",
        }
    }

    fn refusal(&self, fault: std::fmt::Arguments<'_>) -> ReadError {
        ReadError::mismatch(format!("\"{}\" {fault}", ReadError::excerpt(self.text)))
    }

    fn expected(&self, expected: impl std::fmt::Display) -> ReadError {
        ReadError::expected(expected, self.text)
    }
}

/// The error for text that is not a date, a UUID or whatever else `spelling` stands for.
#[cold]
pub(crate) fn unreadable(text: &str, spelling: &Spelling) -> ReadError {
    let (what, sample) = (spelling.syntax().description(), spelling.sample());
    // Every date type reads ISO 8601 here, which is plainer than the time crate's own spelling.
    let sample = match spelling.syntax() {
        Syntax::Time => "09:30:00",
        Syntax::DateTime => "2024-03-14T09:30:00",
        Syntax::Timestamp | Syntax::Zoned => "2024-03-14T09:30:00Z",
        _ => sample,
    };
    ReadError::expected(format_args!("{what} such as {sample}"), text)
}

/// The moment `utc`, as the clock shows it `minutes` east of UTC. .NET sends the two apart.
pub(crate) fn with_offset(utc: &str, minutes: i16) -> Option<String> {
    let parsed = parse::date(utc.trim()).filter(|parsed| parsed.pattern == Pattern::YearFirst)?;
    let Zone::Offset(stated) = parsed.zone.unwrap_or(Zone::Offset(Offset(0))) else { return None };
    let offset =
        Offset(Some(i32::from(minutes)).filter(|minutes| minutes.unsigned_abs() < 24 * 60)? * 60);
    let date = reading(&parsed, Order::YearFirst, DateOptions::DEFAULT)?;
    let (date, time) = parsed.time.filter(|time| time.exists())?.shifted(date, offset.0 - stated.0);
    Some(format!("{date}T{time}{offset}"))
}
