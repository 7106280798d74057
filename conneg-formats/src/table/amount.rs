//! What a spreadsheet shows around a number: a currency, a percent sign, and the ways to say minus.

const MINUS: [char; 3] = ['-', '\u{2212}', '\u{2013}'];

/// Currencies that are written in letters. Any other word, such as `MIO` or `KGS`, may change
/// what the number means.
const CURRENCY_WORDS: [&str; 58] = [
    "kr", "kr.", "Kr", "Kr.", "zł", "Kč", "Ft", "lei", "лв.", "руб.", "грн", "Fr.", "R", "Rs",
    "Rs.", "Rp", "RM", "TL", "円", "元", "원", "AED", "ARS", "AUD", "BRL", "CAD", "CHF", "CLP",
    "CNY", "COP", "CZK", "DKK", "EUR", "GBP", "HKD", "HUF", "IDR", "ILS", "INR", "ISK", "JPY",
    "KRW", "MXN", "MYR", "NOK", "NZD", "PHP", "PLN", "RON", "RUB", "SAR", "SEK", "SGD", "THB",
    "TRY", "UAH", "USD", "ZAR",
];

/// A number apart from its signs.
pub(super) struct Amount<'a> {
    /// The digits and their marks, not yet checked.
    pub digits: &'a str,
    pub is_negative: bool,
    /// A currency, or `%`.
    pub unit: Option<&'a str>,
}

impl<'a> Amount<'a> {
    /// `None` if anything but one sign and one unit stands around the digits.
    pub fn parse(text: &'a str) -> Option<Self> {
        let Some(first) = text.find(|letter: char| letter.is_ascii_digit()) else {
            return Self::dash_for_zero(text);
        };
        let end = text.rfind(|letter: char| letter.is_ascii_digit())? + 1;
        // The point of `.5` belongs to the number, and that of `Fr.5` does not.
        let start = match text[..first].strip_suffix(['.', ',']) {
            Some(before) if !before.ends_with(char::is_alphabetic) => first - 1,
            _ => first,
        };
        // In `12,-` the dash stands for no cents, and is no minus.
        let (end, after) = match text[end..].strip_prefix(['.', ',']) {
            Some(after) => (end + 1, after.trim_start_matches(MINUS)),
            None => (end, &text[end..]),
        };
        let (mut before, mut after) = (text[..start].trim(), after.trim());
        let (opens, closes) = (take(&mut before, &['(']), take(&mut after, &[')']));
        let signs = [opens, take(&mut before, &MINUS), take(&mut after, &MINUS)];
        let is_negative = signs.contains(&true);
        let count = signs.into_iter().chain([take(&mut before, &['+'])]).filter(|is| *is).count();
        let unit = match (before, after) {
            ("", "") => None,
            (unit, "") | ("", unit) if unit == "%" || is_currency(unit) => Some(unit),
            _ => return None,
        };
        (opens == closes && count <= 1).then(|| Self {
            digits: &text[start..end],
            is_negative,
            unit,
        })
    }

    /// Excel's accounting format shows zero as `$ -`.
    fn dash_for_zero(mut text: &'a str) -> Option<Self> {
        let is_zero = take(&mut text, &MINUS) && is_currency(text);
        is_zero.then_some(Self { digits: "0", is_negative: false, unit: Some(text) })
    }

    /// Whether its currency is that of a country with a decimal point, as in `$1,204`.
    pub fn suggests_decimal_point(&self) -> bool {
        matches!(self.unit, Some("$" | "US$" | "£" | "¥" | "円" | "₩" | "₹"))
    }
}

/// Takes one of `marks` off either end of `text`.
fn take(text: &mut &str, marks: &[char]) -> bool {
    let rest = text.strip_prefix(marks).or_else(|| text.strip_suffix(marks));
    rest.map(|rest| *text = rest.trim()).is_some()
}

/// A currency's word or sign. A sign may have its country's letters beside it, as `US$` has.
fn is_currency(unit: &str) -> bool {
    let is_sign =
        |sign| matches!(sign, '$' | '£' | '¥' | '֏' | '৳' | '฿' | '៛' | '\u{20a0}'..='\u{20c0}');
    let sign = unit.trim_start_matches(|letter: char| letter.is_ascii_uppercase());
    let country = &unit[..unit.len() - sign.len()];
    // `K$` and `M€` are thousands and millions.
    let is_country = matches!((country, sign), ("", _) | ("A" | "C" | "R" | "S", "$"))
        || (country.len() == 2 && country != "MM" && matches!(sign, "$" | "¥"));
    (is_country && sign.parse().is_ok_and(is_sign)) || CURRENCY_WORDS.contains(&unit)
}
