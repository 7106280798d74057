//! What a spreadsheet shows around a number: a currency, a percent sign, and the ways to say minus.

const MINUS: [char; 3] = ['-', '\u{2212}', '\u{2013}'];

/// Currencies that are written in letters. Any other word but an ISO code, such as `MIO`, may
/// change what the number means.
const CURRENCY_WORDS: [&str; 21] = [
    "kr", "kr.", "Kr", "Kr.", "zł", "Kč", "Ft", "lei", "лв.", "руб.", "грн", "Fr.", "R", "Rs",
    "Rs.", "Rp", "RM", "TL", "円", "元", "원",
];

/// The codes of ISO 4217, each with a space after it, from the iso-codes project: those of its
/// version 4.15, and the later ones in pycountry 26.2.
const ISO_CODES: &[u8] = b"\
    AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BOV BRL BSD \
    BTN BWP BYN BZD CAD CDF CHE CHF CHW CLF CLP CNY COP COU CRC CUC CUP CVE CZK DJF DKK DOP \
    DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS \
    INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD \
    MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MXV MYR MZN NAD NGN NIO NOK NPR NZD OMR \
    PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SLL SOS \
    SRD SSP STN SVC SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS UAH UGX USD USN UYI UYU UYW \
    UZS VED VES VND VUV WST XAD XAF XAG XAU XBA XBB XBC XBD XCD XCG XDR XOF XPD XPF XPT XSU \
    XTS XUA XXX YER ZAR ZMW ZWG ZWL ";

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
pub(crate) fn is_currency(unit: &str) -> bool {
    let is_sign =
        |sign| matches!(sign, '$' | '£' | '¥' | '֏' | '৳' | '฿' | '៛' | '\u{20a0}'..='\u{20c0}');
    let sign = unit.trim_start_matches(|letter: char| letter.is_ascii_uppercase());
    let country = &unit[..unit.len() - sign.len()];
    // `K$` and `M€` are thousands and millions.
    let is_country = matches!((country, sign), ("", _) | ("A" | "C" | "R" | "S", "$"))
        || (country.len() == 2 && country != "MM" && matches!(sign, "$" | "¥"));
    let codes = ISO_CODES.as_chunks::<4>().0;
    (is_country && sign.parse().is_ok_and(is_sign))
        || codes.binary_search_by(|code| code[..3].cmp(unit.as_bytes())).is_ok()
        || CURRENCY_WORDS.contains(&unit)
}

/// The currency beside the amount in `text`.
#[cfg(feature = "xlsx")]
pub(crate) fn currency_of(text: &str) -> Option<String> {
    let text = crate::scalar::number::narrowed(text.trim());
    Amount::parse(&text)?.unit.filter(|unit| *unit != "%").map(str::to_owned)
}

/// Why an amount in `currency` is refused, in a column whose first is in `first`.
pub(crate) fn other_currency(currency: &str, first: &str) -> Option<String> {
    // Every other sign belongs to several currencies.
    let is_euro = |unit| matches!(unit, "€" | "EUR");
    (currency != first && !(is_euro(currency) && is_euro(first))).then(|| {
        format!(
            "is in the currency {currency}, but an earlier amount in the column is in {first}; \
             convert them all to one currency"
        )
    })
}
