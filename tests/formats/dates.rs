//! Dates, times and durations as people and other programs write them.

use std::fmt::Debug;

use chrono::{DateTime, FixedOffset, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use conneg::formats::{Csv, DataContract, Form, Xml};
use conneg::{Formatter, Representable};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};

#[derive(Debug, Deserialize, Representable)]
struct Row<T> {
    value: T,
}

/// Reads `cells` as one column of a file.
pub fn column<T>(csv: Csv, cells: &[&str]) -> Result<Vec<T>, String>
where
    T: DeserializeOwned + Representable,
{
    let rows: String = cells.iter().map(|cell| format!("x,\"{cell}\"\n")).collect();
    let read = conneg::read_with::<Vec<Row<T>>, _>(&csv, format!("name,value\n{rows}").as_bytes());
    let rows = read.map_err(|error| error.detail().to_owned())?;
    Ok(rows.into_iter().map(|row| row.value).collect())
}

#[track_caller]
pub fn cell<T: DeserializeOwned + Representable>(text: &str) -> T {
    column(Csv::DEFAULT, &[text]).unwrap().remove(0)
}

/// Reads `text` as a cell, and checks that the other formats of text make the same of it.
#[track_caller]
fn in_each_format<T: DeserializeOwned + Representable + PartialEq + Debug>(text: &str) -> T {
    let xml = format!("<Row><value>{text}</value></Row>");
    let form = format!("value={}", text.replace('+', "%2B"));
    let others: [Result<Row<T>, _>; 3] = [
        conneg::read_with(&Xml::DEFAULT, xml.as_bytes()),
        conneg::read_with(&DataContract::DEFAULT, xml.as_bytes()),
        conneg::read_with(&Form::DEFAULT, form.as_bytes()),
    ];
    let value = cell::<T>(text);
    others.into_iter().for_each(|other| assert_eq!(other.unwrap().value, value, "{text}"));
    value
}

/// Checks that the column is refused with a message that has all these words.
#[track_caller]
pub fn refuses<T: DeserializeOwned + Representable + Debug>(cells: &[&str], words: &[&str]) {
    let detail = column::<T>(Csv::DEFAULT, cells).unwrap_err();
    assert!(words.iter().all(|word| detail.contains(word)), "{detail}");
}

fn days(csv: Csv, cells: &[&str]) -> Result<String, String> {
    let days = column::<NaiveDate>(csv, cells)?;
    Ok(days.iter().map(NaiveDate::to_string).collect::<Vec<_>>().join(" "))
}

#[test]
fn a_date_reads_the_same_in_each_crate() {
    let spellings = "2024-03-04|2024-3-4| 2024/3/4 |2024.03.04|2024. 3. 4.|2024_03_04|20240304|\
        2024年3月4日|２０２４／３／４|04.03.2024|4. 3. 2024|4-Mar-2024|4 march 2024|04MAR2024|\
        March 4, 2024|4th of March 2024|Mar. 4th 2024|Monday, March 4, 2024|2024-Mar-04|2024-03-04 00:00:00|\
        2024-03-04T00:00:00.000Z|4 Mar 2024 12:00 AM|2024-03-04+02:00|2024-03-04-05:00|2024-03-04Z";
    for text in spellings.split('|') {
        assert_eq!(in_each_format::<NaiveDate>(text).to_string(), "2024-03-04", "{text}");
        assert_eq!(cell::<time::Date>(text).to_string(), "2024-03-04", "{text}");
        assert_eq!(cell::<jiff::civil::Date>(text).to_string(), "2024-03-04", "{text}");
    }
    assert_eq!(cell::<NaiveDate>("-0044-03-15").to_string(), "-0044-03-15");
}

#[test]
fn a_local_time_reads_the_same_in_each_crate() {
    let spellings = "2024-08-25T14:31|2024-08-25 14:31:00|2024-08-25T14:31:00.0000000|\
        2024-08-25T14:31:00Z|8/25/2024 2:31 PM|8/25/2024, 2:31:00\u{202f}pm|25/08/2024 14:31|\
        25.08.2024 14:31|Aug 25, 2024 at 2:31 p.m.|20240825T1431|Sun Aug 25 14:31:00 2024|\
        2024年8月25日 14時31分";
    for text in spellings.split('|') {
        assert_eq!(
            in_each_format::<NaiveDateTime>(text).to_string(),
            "2024-08-25 14:31:00",
            "{text}"
        );
        let time = cell::<time::PrimitiveDateTime>(text);
        assert_eq!(time.to_string(), "2024-08-25 14:31:00.0", "{text}");
        assert_eq!(cell::<jiff::civil::DateTime>(text).to_string(), "2024-08-25T14:31:00");
    }
    for (text, hour) in [("12:05 AM", 0), ("12:05 PM", 12), ("9:05", 9), ("21:05:00", 21)] {
        assert_eq!(cell::<NaiveTime>(text), NaiveTime::from_hms_opt(hour, 5, 0).unwrap());
        assert_eq!(cell::<time::Time>(text).as_hms(), (hour as u8, 5, 0));
        assert_eq!(cell::<jiff::civil::Time>(text), jiff::civil::time(hour as i8, 5, 0, 0));
    }
    assert_eq!(cell::<NaiveDateTime>("2024-02-29").to_string(), "2024-02-29 00:00:00");
    assert_eq!(cell::<NaiveDateTime>("2024-12-31T24:00:00").to_string(), "2025-01-01 00:00:00");
}

#[test]
fn a_moment_reads_the_same_in_each_crate() {
    let spellings = "2024-02-29T23:31:00Z|2024-03-01 01:31:00+02|2024-03-01 01:31+0200|\
        2024-03-01 01:31:00 +0200|2024-02-29 23:31:00 UTC|2024-03-01T05:01:00.0000000+05:30|\
        Thu, 29 Feb 2024 23:31:00 GMT|Thu, 29 Feb 2024 18:31:00 EST|29 Feb 2024 16:31 PDT|\
        2/29/2024 6:31:00 PM -05:00|2024-03-01 00:31:00 +0100 CET|2024-03-01 00:24:28+00:53:28|\
        Fri Mar 01 2024 00:31:00 GMT+0100 (Central European Standard Time)|\
        29/Feb/2024:23:31:00 +0000|2024-03-01 01:31:00.0 +02:00:00";
    for text in spellings.split('|') {
        let seconds = [
            in_each_format::<DateTime<Utc>>(text).timestamp(),
            cell::<time::OffsetDateTime>(text).unix_timestamp(),
            cell::<time::UtcDateTime>(text).unix_timestamp(),
            cell::<jiff::Timestamp>(text).as_second(),
            cell::<jiff::ZonedDateTime>(text).timestamp().as_second(),
        ];
        assert_eq!(seconds, [1_709_249_460; 5], "{text}");
    }
    let kept = cell::<DateTime<FixedOffset>>("2024-03-04 14:31:07,25+02");
    assert_eq!(kept.to_rfc3339(), "2024-03-04T14:31:07.250+02:00");
}

#[test]
fn the_column_proves_the_order_from_anywhere_in_the_file() {
    let read = |cells| days(Csv::DEFAULT, cells).unwrap();
    assert_eq!(read(&["3/4/2024", "8/25/2024"]), "2024-03-04 2024-08-25");
    assert_eq!(read(&["25-8-2024", "3-4-2024"]), "2024-08-25 2024-04-03");
    assert_eq!(read(&["4/4/2024"]), "2024-04-04");
    let mut long = vec!["3/4/2024"; 5000];
    long.push("13/4/2024");
    assert!(read(&long).starts_with("2024-04-03 "));

    let both = ["3/4/2024", "4 March 2024 (month first)", "3 April 2024 (day first)", "2024-03-04"];
    refuses::<NaiveDate>(&["3/4/2024", "5/6/2024", "2024-08-25", "25.8.2024"], &both);
    refuses::<NaiveDate>(&["8/25/2024", "3/4/2024", "25/8/2024"], &["3/4/2024", "disagree"]);
    refuses::<NaiveDate>(&["8/25/2024", "25/8/2024"], &["25/8/2024", "another order"]);

    #[derive(Debug, Deserialize, Representable)]
    struct Stay {
        _from: NaiveDate,
        _to: NaiveDate,
    }
    let other_column = b"from,to\n3/4/2024,8/25/2024\n";
    assert!(conneg::read_with::<Stay, _>(&Csv::DEFAULT, other_column).is_err());
}

#[test]
fn what_cannot_be_known_is_refused_by_name() {
    for short in
        ["25-08-21", "8/25/24", "04.03.24", "4-Mar-24", "25 - 08 - 21", "25  -08-21", "24/3/4"]
    {
        refuses::<NaiveDate>(&[short], &[short, "two-digit year"]);
    }
    refuses::<DateTime<Utc>>(&["25-08-21T10:00:00Z"], &["two-digit year"]);
    refuses::<NaiveDate>(&["125-08-21"], &["a date such as 2024-03-14", "125-08-21"]);
    for other in ["0044-03-15 BCE", "2024-03-04 TBD", "2024-03-04-05", "2024-03-04 [or later]"] {
        refuses::<NaiveDate>(&[other], &["a date such as", other]);
    }
    refuses::<NaiveDate>(&["45365"], &["45365", "serial number"]);
    refuses::<NaiveDateTime>(&["45365.6"], &["serial number"]);
    refuses::<NaiveTime>(&["0.6049"], &["serial number"]);
    refuses::<jiff::civil::Date>(&["2024-03-04T14:31:07"], &["midnight"]);
    refuses::<DateTime<Utc>>(&["2024-03-04 14:31:07"], &["no time zone"]);
    refuses::<time::OffsetDateTime>(&["2024-03-04"], &["no time zone"]);
    refuses::<DateTime<Utc>>(&["2024-03-04 14:31:07 CST"], &["CST", "offset"]);
    refuses::<NaiveDateTime>(&["2024-03-04T14:31:07+02:00"], &["has a time zone"]);
    refuses::<NaiveDate>(&["2023-02-29"], &["a date that exists"]);
    refuses::<NaiveDate>(&["8.25.2024"], &["day first"]);
    refuses::<NaiveDate>(&["Tue, 4 Mar 2024"], &["Tuesday", "is a Monday"]);
    refuses::<NaiveDateTime>(&["2024-03-04 25:00"], &["a time of day that exists"]);
    refuses::<uuid::Uuid>(&["12"], &["a UUID such as", "\"12\""]);
    refuses::<chrono::Month>(&["Smarch"], &["a month such as", "Smarch"]);
}

#[test]
fn settings_settle_the_order_the_century_and_the_zone() {
    let british = Csv::DEFAULT.date_order("DMY").century(1950);
    assert_eq!(days(british, &["3/4/49", "3/4/50"]).unwrap(), "2049-04-03 1950-04-03");
    assert!(days(british, &["3/4/2024", "8/25/2024"]).unwrap_err().contains("day first"));
    let century = Csv::DEFAULT.century(2000);
    assert_eq!(days(century, &["03/04/24", "08/25/24"]).unwrap(), "2024-03-04 2024-08-25");
    assert!(days(century, &["25-08-21"]).unwrap_err().contains("year first"));
    assert_eq!(days(century.date_order("YMD"), &["25-08-21"]).unwrap(), "2025-08-21");
    assert_eq!(days(century, &["24/3/4"]).unwrap(), "2024-03-04");
    // Neither a single digit nor an hour is ever taken for the year.
    assert!(days(century.date_order("YMD"), &["3/4/24"]).unwrap_err().contains("could mean"));
    assert!(column::<NaiveDateTime>(british, &["3/4 10:12:15"]).is_err());

    let zoned = Csv::DEFAULT.zone("-03:30");
    let moments = column::<DateTime<Utc>>(zoned, &["2024-03-04 10:00", "2024-03-04 13:30Z"]);
    assert_eq!(moments.unwrap(), [cell::<DateTime<Utc>>("2024-03-04T13:30:00Z"); 2]);
    let local = column::<NaiveDateTime>(zoned, &["2024-03-01T01:00Z"]).unwrap();
    assert_eq!(local[0].to_string(), "2024-02-29 21:30:00");

    let form = Form::DEFAULT.date_order("MDY");
    let sent: Row<NaiveDate> = conneg::read_with(&form, b"value=3%2F4%2F2024").unwrap();
    assert_eq!(sent.value.to_string(), "2024-03-04");
}

#[test]
fn durations_of_dotnet_postgresql_and_python() {
    let cases = [
        ("P1DT2H3M4.5S", 93_784_500),
        ("1.02:03:04.5000000", 93_784_500),
        ("-00:01:30", -90_000),
        ("-PT1M30S", -90_000),
        ("1 day 02:03:04", 93_784_000),
        ("-1 days +23:00:00", -3_600_000),
    ];
    for (text, milliseconds) in cases {
        assert_eq!(cell::<time::Duration>(text).whole_milliseconds(), milliseconds, "{text}");
        assert_eq!(
            in_each_format::<jiff::SignedDuration>(text).as_millis(),
            milliseconds,
            "{text}"
        );
    }
    assert_eq!(cell::<jiff::Span>("1.02:03:04").to_string(), "P1DT2H3M4S");
    assert_eq!(cell::<jiff::Span>("-1 day, 23:00:00").to_string(), "-PT1H");
    assert_eq!(cell::<jiff::Span>("P1M").to_string(), "P1M");
    refuses::<time::Duration>(&["P1M"], &["a duration", "P1M"]);
}

#[test]
fn a_function_of_the_users_gets_the_text_as_it_was_sent() {
    fn day_first<'de, D: Deserializer<'de>>(from: D) -> Result<NaiveDate, D::Error> {
        NaiveDate::parse_from_str(&String::deserialize(from)?, "%d/%m/%y")
            .map_err(serde::de::Error::custom)
    }
    #[derive(Deserialize, Representable)]
    struct Own(#[serde(deserialize_with = "day_first")] NaiveDate);
    #[derive(Deserialize, Representable)]
    struct Visit {
        #[serde(deserialize_with = "day_first")]
        day: NaiveDate,
    }

    assert_eq!(cell::<Option<Own>>("3/4/24").unwrap().0.to_string(), "2024-04-03");
    let row: Visit = conneg::read_with(&Csv::DEFAULT, b"day\n3/4/24").unwrap();
    let sent: Visit = conneg::read_with(&Form::DEFAULT, b"day=3/4/24").unwrap();
    assert_eq!([row.day, sent.day].map(|day| day.to_string()), ["2024-04-03"; 2]);
}

#[test]
fn month_names_in_other_languages_unless_they_have_two_meanings() {
    for (text, day) in [
        ("9 févr. 2024", "2024-02-09"),
        ("21-juil.-2024", "2024-07-21"),
        ("1er AOÛT 2024", "2024-08-01"),
        ("4. März 2024", "2024-03-04"),
        ("04. Mrz 2024", "2024-03-04"),
        ("4 de março de 2024", "2024-03-04"),
        ("24 de diciembre del 2024", "2024-12-24"),
        ("5 ott 2024", "2024-10-05"),
        ("5 października 2024", "2024-10-05"),
        ("5. července 2024", "2024-07-05"),
        ("5. marraskuuta 2024", "2024-11-05"),
        ("2024. szept. 5.", "2024-09-05"),
        ("5 мая 2024 г.", "2024-05-05"),
    ] {
        assert_eq!(cell::<NaiveDate>(text).to_string(), day);
    }
    for shared in ["5 listopada 2024", "5. srp 2024", "5-lip-2024"] {
        refuses::<NaiveDate>(&[shared], &[shared, "another month"]);
    }
    refuses::<NaiveDate>(&["5 jui 2024"], &["a date such as"]);
}
