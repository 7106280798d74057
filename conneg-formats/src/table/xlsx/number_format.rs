//! Number formats: the codes, such as `yyyy-mm-dd`, that say what a cell's number stands for.

use super::serial::{self, Moment};

/// Follows milliseconds, the most that Excel shows, in a time that has microseconds.
const MORE_DIGITS: &str = "…";

/// The code of [`NumberFormat::Intended`]. It shows values as `General` does.
const INTENDED: &str = "General;\\-General;General;@";

/// What a number format says, as far as it bears on the value.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) enum NumberFormat {
    #[default]
    General,
    Text,
    /// At least `whole` digits before the point, and `decimals` after it.
    Digits {
        whole: u8,
        decimals: u8,
    },
    Date,
    /// A time of day, perhaps with a date.
    Time {
        has_date: bool,
        precision: Precision,
        /// Minutes east of UTC. A workbook has no zones, so the format spells this one out.
        offset: Option<i16>,
        /// Whether the code is one that conneg writes.
        is_own: bool,
    },
    /// A time of day in a Chinese spreadsheet, and a date in a Japanese or Korean one.
    TimeOrDate,
    /// A length of time, which can be more than a day.
    Elapsed,
    /// Marks a cell that looks empty but is a record's value, as quotes do in CSV.
    Intended,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Precision {
    Seconds,
    Millis,
    Micros,
}

impl NumberFormat {
    /// The format that shows all of `moment`.
    pub fn showing(moment: Moment) -> Self {
        let precision = match moment.time {
            None => return Self::Date,
            Some(time) if time % 1_000_000 == 0 => Precision::Seconds,
            Some(time) if time % 1000 == 0 => Precision::Millis,
            Some(_) => Precision::Micros,
        };
        Self::Time {
            has_date: moment.day.is_some(),
            precision,
            offset: moment.offset,
            is_own: true,
        }
    }

    pub fn code(self) -> String {
        match self {
            Self::General => "General".to_owned(),
            Self::Text => "@".to_owned(),
            Self::Digits { whole, decimals } => {
                let point = if decimals > 0 { "." } else { "" };
                format!("{}{point}{}", "0".repeat(whole.into()), "0".repeat(decimals.into()))
            }
            Self::Date | Self::TimeOrDate => "yyyy\\-mm\\-dd".to_owned(),
            Self::Time { has_date, precision, offset, .. } => {
                let date = if has_date { "yyyy\\-mm\\-dd\\ " } else { "" };
                let fraction = if precision == Precision::Seconds { "" } else { ".000" };
                let mut label = String::new();
                label.extend((precision == Precision::Micros).then_some(MORE_DIGITS));
                label.extend(offset.map(|_| " UTC"));
                if let Some(minutes) = offset.filter(|minutes| *minutes != 0) {
                    serial::push_offset(&mut label, minutes);
                }
                let quote = if label.is_empty() { "" } else { "\"" };
                format!("{date}hh:mm:ss{fraction}{quote}{label}{quote}")
            }
            Self::Elapsed => "[h]:mm:ss".to_owned(),
            Self::Intended => INTENDED.to_owned(),
        }
    }

    /// A format that workbooks name by its number alone (ECMA-376, part 1, 18.8.30).
    pub fn built_in(id: u32) -> Self {
        let time = |has_date| Self::Time {
            has_date,
            precision: Precision::Seconds,
            offset: None,
            is_own: false,
        };
        match id {
            2 | 4 | 7 | 8 | 39 | 40 | 43 | 44 => Self::Digits { whole: 1, decimals: 2 },
            34 | 35 | 55 | 56 => Self::TimeOrDate,
            14..=17 | 27..=31 | 36 | 50..=58 | 71..=74 | 81 => Self::Date,
            18..=21 | 32 | 33 | 45 | 47 | 75 | 76 | 78 | 80 => time(false),
            22 | 77 => time(true),
            46 | 79 => Self::Elapsed,
            _ => Self::General,
        }
    }

    pub fn parse(code: &str) -> Self {
        if code == INTENDED {
            return Self::Intended;
        }
        let Section { symbols, literal, is_elapsed } = Section::first(code);
        let symbols = symbols.replace("general", "").replace("e+", "").replace("e-", "");
        // Programs leave units unquoted, as in `USD 0.00`, whose letters are then no date.
        let is_number = symbols.contains('#')
            || symbols.starts_with('0')
            || (symbols.contains('0') && !symbols.contains(['y', ':']) && !symbols.contains("ss"));
        let has_time = !is_number && symbols.contains(['h', 's']);
        // Beside hours or seconds, one `m` or two are minutes.
        let has_date = symbols.contains(['y', 'd', 'e'])
            || symbols.contains(if has_time { "mmm" } else { "m" });
        if is_elapsed {
            Self::Elapsed
        } else if has_time {
            let has_micros = literal.contains(MORE_DIGITS);
            let precision = if has_micros { Precision::Micros } else { Precision::Millis };
            let offset = literal.split_once("UTC").and_then(|(_, after)| match after.trim() {
                "" => Some(0),
                offset => serial::offset(offset.as_bytes()),
            });
            let own = |precision| Self::Time { has_date, precision, offset, is_own: true }.code();
            let is_own = [Precision::Seconds, precision].into_iter().any(|it| own(it) == code);
            Self::Time { has_date, precision, offset, is_own }
        } else if has_date && !is_number {
            Self::Date
        } else if symbols.contains(['%', '/']) {
            Self::General
        } else {
            let (whole, decimals) = symbols.split_once('.').unwrap_or((&symbols, ""));
            let zeros = |part: &str| part.matches('0').take(30).count() as u8;
            Self::Digits { whole: zeros(whole), decimals: zeros(decimals) }
        }
    }
}

/// The part of a code that is for positive numbers.
#[derive(Default)]
struct Section {
    /// The characters that stand for parts of the value, in lower case.
    symbols: String,
    /// The text that is shown as it is.
    literal: String,
    is_elapsed: bool,
}

impl Section {
    fn first(code: &str) -> Self {
        let (mut section, mut rest) = (Self::default(), code.chars());
        while let Some(character) = rest.next() {
            match character {
                ';' => break,
                '"' => section.literal.extend(rest.by_ref().take_while(|next| *next != '"')),
                '\\' => section.literal.extend(rest.next()),
                // The next character only sets a width, or fills the cell.
                '_' | '*' => drop(rest.next()),
                '[' => {
                    let inside: String = rest.by_ref().take_while(|next| *next != ']').collect();
                    section.is_elapsed |=
                        matches!(&*inside.to_lowercase(), "h" | "hh" | "m" | "mm" | "s" | "ss");
                }
                _ => section.symbols.push(character.to_ascii_lowercase()),
            }
        }
        section
    }
}

/// How many digits a spreadsheet shows, and keeps when a cell is edited.
pub(super) const KEPT_DIGITS: usize = 15;

/// How many digits a number has from its first to its last that is not zero.
pub(super) fn significant_digits(number: &str) -> usize {
    let mantissa = number.split(['e', 'E']).next().unwrap_or_default();
    mantissa.trim_matches(['-', '+', '0', '.']).bytes().filter(u8::is_ascii_digit).count()
}
