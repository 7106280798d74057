//! Numbers, money and empty values in tables.

use conneg::formats::Csv;
use conneg::{Formatter, Representable};
use rust_decimal::Decimal;
use serde::Deserialize;

use crate::dates::{cell, column, refuses};

fn amounts(cells: &[&str]) -> String {
    let amounts = column::<Decimal>(Csv::DEFAULT, cells).unwrap();
    amounts.iter().map(Decimal::to_string).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_whole_number_in_exponent_form_unless_digits_were_lost() {
    for (text, number) in [
        ("5e5", 500_000),
        ("1e+05", 100_000),
        ("-1.5E3", -1500),
        ("1.23457E+5", 123_457),
        ("1.00E+06", 1_000_000),
        ("2.5e12", 2_500_000_000_000),
        ("1200e-2", 12),
        ("0e999", 0),
        ("9.007199254740993e15", 9_007_199_254_740_993),
    ] {
        assert_eq!(cell::<i64>(text), number);
    }
    for lost in ["1.23457E+17", "9.78E+12", "1.23457e+06", "1.23456789012346E+017"] {
        refuses::<u64>(&[lost], &[lost, "lost"]);
    }
    assert_eq!(
        column::<i64>(Csv::DEFAULT, &["1.25e1"]).unwrap_err(),
        r#"expected a whole number, found "1.25e1""#
    );
    for outside in ["3e2", "-1", "1e999999999"] {
        refuses::<u8>(&[outside], &["from 0 to 255"]);
    }
}

#[test]
fn money_and_the_ways_to_say_minus() {
    assert_eq!(amounts(&["$1,204.50", "($3.25)", "$ (1.00)", "7"]), "1204.50 -3.25 -1.00 7");
    assert_eq!(amounts(&["-£3", "£-3", "£.50", " £ -  "]), "-3 -3 0.50 0");
    assert_eq!(amounts(&["1\u{202f}204,50\u{a0}€", "3,25- €", "12,- €"]), "1204.50 -3.25 12");
    assert_eq!(amounts(&["1\u{a0}204,50 kr", "\u{2212}3,25 kr"]), "1204.50 -3.25");
    assert_eq!(amounts(&["￥1,204", "-¥3"]), "1204 -3");
    assert_eq!(amounts(&["CHF 1'204.50", "3.25-"]), "1204.50 -3.25");
    assert_eq!(amounts(&["R$ 1.204", "R$ 0,50"]), "1204 0.50");
    assert_eq!((cell::<i32>("(1,200)"), cell::<f64>("$2.50")), (-1200, 2.5));
}

#[test]
fn what_could_change_a_numbers_meaning_is_refused() {
    refuses::<Decimal>(&["$1", "2", "€3"], &["€3", "currency", "$"]);
    refuses::<f64>(&["12%"], &["12%", "percent"]);
    refuses::<u8>(&["12,0 %"], &["percent"]);
    refuses::<Decimal>(&["1.204 €"], &["could mean 1.204 or 1204"]);
    for other in ["(-3)", "-3-", "(3", "5 MIO", "5 M€", "$5k", "$5 €", "1-2", "-"] {
        refuses::<Decimal>(&[other], &["expected a number", other]);
    }
}

#[test]
fn a_number_with_two_readings_is_never_read_in_a_column_with_both_decimal_marks() {
    let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
    for cells in [["0.5", "1.234", "0,5"], ["0.5", "1,234", "0,5"], ["0.5", "1.234", "1.234.567"]] {
        for order in orders {
            refuses::<f64>(&order.map(|at| cells[at]), &["decimal"]);
            refuses::<Decimal>(&order.map(|at| cells[at]), &["decimal"]);
        }
    }
}

#[test]
fn an_integer_with_one_reading_shows_the_thousands_mark() {
    assert_eq!(column::<u32>(Csv::DEFAULT, &["1,000", "1,200"]).unwrap(), [1000, 1200]);
    refuses::<u32>(&["1,000", "2,000"], &["could mean 1000 or 1.000"]);
    refuses::<u32>(&["1.000", "1.200"], &["could mean 1.000 or 1000"]);
    refuses::<f64>(&["1,000", "1,200"], &["could mean"]);
}

#[test]
fn a_decimal_keeps_every_digit_or_is_refused() {
    let widest = "79228162514264337593543950335 0.0000000000000000000000000001";
    assert_eq!(amounts(&widest.split(' ').collect::<Vec<_>>()), widest);
    assert_eq!(cell::<Decimal>("1.50000000000000000000000000000000"), Decimal::new(15, 1));
    for long in ["0.12345678901234567890123456789", "8.0000000000000000000000000001", "1e-30"] {
        refuses::<Decimal>(&[long], &["at most 28 digits"]);
    }
}

#[test]
fn null_markers_are_none_where_they_cannot_be_a_value() {
    #[derive(Debug, PartialEq, Deserialize, Representable)]
    enum Region {
        #[serde(rename = "NA")]
        NorthAmerica,
    }

    for marker in ["NA", "N/A", "NULL", "\\N", " null "] {
        assert_eq!(cell::<Option<i64>>(marker), None);
        assert_eq!(cell::<Option<bool>>(marker), None);
        assert_eq!(cell::<Option<chrono::NaiveDate>>(marker), None);
        assert_eq!(cell::<Option<String>>(marker).unwrap(), marker);
        refuses::<Decimal>(&[marker], &["expected a number"]);
    }
    let regions = column::<Option<Region>>(Csv::DEFAULT, &["NA", "NULL"]);
    assert_eq!(regions.unwrap(), [Some(Region::NorthAmerica), None]);
    assert!(cell::<Option<f64>>("NaN").unwrap().is_nan());
}

#[test]
fn truth_values_as_spreadsheets_translate_them() {
    for words in [["WAHR", "FALSCH"], ["VRAI", "FAUX"], ["SANT", "FALSKT"], ["VERO", "FALSO"]] {
        assert_eq!(column::<bool>(Csv::DEFAULT, &words).unwrap(), [true, false]);
    }
}

#[test]
fn yes_and_no_in_other_languages() {
    for words in ["Ja Nein", "oui NON", "SÍ no", "Sim NÃO", "tak nie", "Kyllä ei", "ДА нет", "J N"]
    {
        let words: Vec<_> = words.split(' ').collect();
        assert_eq!(column::<bool>(Csv::DEFAULT, &words).unwrap(), [true, false]);
    }
    // Yes in Turkish and no in Finnish, and yes in French or a zero.
    for unclear in ["e", "O", "ja nein", ""] {
        refuses::<bool>(&[unclear], &["true or false"]);
    }
}

#[test]
fn any_iso_code_is_a_currency() {
    for code in ["AED", "NGN", "KES", "VND", "XOF", "ZWG", "ZWL"] {
        assert_eq!(amounts(&[&format!("{code} 4,200.75"), &format!("-3 {code}")]), "4200.75 -3");
    }
    assert_eq!(amounts(&["1 €", "EUR 2"]), "1 2");
    refuses::<Decimal>(&["NGN 1", "KES 2"], &["currency KES", "NGN"]);
    refuses::<Decimal>(&["5 LBS"], &["expected a number"]);
}
