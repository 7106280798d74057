//! Workbooks as people and other programs save them, and files that only claim to be one.

use std::io::{Cursor, Write};

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};
use conneg::formats::Xlsx;
use conneg::{Formatter, ReadError, Representable, read_with};
use rust_decimal::Decimal;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::{Product, described, product};

const HEADER: &str = "Id|Name|Price";

/// The number formats of the styles 1 to 7.
const FORMATS: [&str; 7] = [
    "dd/mm/yyyy",
    "00000",
    "[$€-407]#,##0.00;[Red]-0",
    "h:mm AM/PM",
    "[h]:mm",
    "0 &quot;days&quot;",
    "#,##0.00 USD",
];

pub fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A workbook of sheets that are each given by the attributes of their tab, and their rows.
fn workbook(properties: &str, strings: &str, sheets: &[(&str, &str)]) -> Vec<u8> {
    let link = |id: &str, kind: &str| {
        format!("<Relationship Id='{id}' Type='http://example.com/{kind}' Target='{id}.xml'/>")
    };
    let (mut tabs, mut links, mut parts) = (String::new(), String::new(), Vec::new());
    for (id, (tab, rows)) in sheets.iter().enumerate() {
        tabs += &format!("<sheet {tab} r:id='{id}'/>");
        links += &link(&id.to_string(), "worksheet");
        parts.push((
            format!("xl/{id}.xml"),
            format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        ));
    }
    links += &(link("strings", "sharedStrings") + &link("styles", "styles"));
    let formats = (164..).zip(FORMATS).map(|(id, code)| {
        (format!("<numFmt numFmtId='{id}' formatCode='{code}'/>"), format!("<xf numFmtId='{id}'/>"))
    });
    let (formats, styles): (String, String) = formats.unzip();
    let shared = [
        (
            "_rels/.rels",
            format!("<Relationships>{}</Relationships>", link("xl/book", "officeDocument")),
        ),
        ("xl/_rels/book.xml.rels", format!("<Relationships>{links}</Relationships>")),
        (
            "xl/book.xml",
            format!("<workbook><workbookPr {properties}/><sheets>{tabs}</sheets></workbook>"),
        ),
        ("xl/strings.xml", format!("<sst>{strings}</sst>")),
        (
            "xl/styles.xml",
            format!(
                "<styleSheet><numFmts>{formats}</numFmts><cellXfs><xf/>{styles}</cellXfs></styleSheet>"
            ),
        ),
    ];
    parts.extend(shared.map(|(name, text)| (name.to_owned(), text)));
    archive(&parts)
}

fn stock(rows: &str) -> Vec<u8> {
    workbook("", "", &[("name='Stock'", rows)])
}

/// Rows, a line each, with `|` between cells. A cell is a number, text, or XML as it stands.
pub fn rows(lines: &[&str]) -> String {
    let cell = |cell: &str| match cell {
        "" => "<c/>".to_owned(),
        _ if cell.starts_with("<c") => cell.to_owned(),
        _ if cell.parse::<f64>().is_ok() => format!("<c><v>{cell}</v></c>"),
        _ => format!("<c t='inlineStr'><is><t>{}</t></is></c>", cell.trim_start_matches('\'')),
    };
    lines
        .iter()
        .map(|line| format!("<row>{}</row>", line.split('|').map(cell).collect::<String>()))
        .collect()
}

fn products(workbook: &[u8]) -> Result<Vec<Product>, ReadError> {
    read_with(&Xlsx::DEFAULT, workbook)
}

#[track_caller]
fn refusal(workbook: &[u8]) -> String {
    described(&products(workbook).unwrap_err())
}

#[derive(Deserialize, Representable)]
pub struct One<T> {
    pub value: T,
}

/// What one cell gives a field of type `T`, or why it is refused.
fn value_in<T: DeserializeOwned + Representable + ToString>(
    properties: &str,
    cell: &str,
) -> String {
    let workbook = workbook(properties, "", &[("name='Stock'", &rows(&["value", cell]))]);
    match read_with::<One<T>, _>(&Xlsx::DEFAULT, &workbook) {
        Ok(one) => one.value.to_string(),
        Err(error) => format!("refused: {}", error.detail()),
    }
}

fn value<T: DeserializeOwned + Representable + ToString>(cell: &str) -> String {
    value_in::<T>("", cell)
}

pub fn styled(style: u8, number: &str) -> String {
    format!("<c s='{style}'><v>{number}</v></c>")
}

#[test]
fn a_table_is_found_wherever_and_however_it_is_laid_out() {
    let lines = [
        "Stock in March",
        "",
        "||price|Note|NAME|id",
        "||'1,5|old|420|'7|||a note beside the table",
        "",
        "||<c><f>1+1</f><v>2</v></c>|<c t='e'><v>#REF!</v></c>|<c t='str'><f>\"\"</f><v></v></c>|8",
    ];
    assert_eq!(
        products(&stock(&rows(&lines))).unwrap(),
        [product(7, "420", 1.5), product(8, "", 2.0)]
    );
}

#[test]
fn headings_over_groups_of_columns_are_passed_over_but_a_record_there_is_not() {
    #[derive(Deserialize, Representable)]
    struct Payment {
        day: NaiveDate,
        amount: Decimal,
    }
    let read = |above| {
        let workbook = stock(&rows(&[above, "day|amount", "14.03.2024|7"]));
        read_with::<Payment, _>(&Xlsx::DEFAULT, &workbook)
            .map(|it| format!("{} {}", it.day, it.amount))
    };
    assert_eq!(read("When|How much").unwrap(), "2024-03-14 7");
    assert!(read("13.03.2024|free").unwrap_err().detail().contains("above the header"));
}

#[test]
fn shared_strings_are_read_with_their_runs_and_escapes_and_without_their_phonetic_guides() {
    let strings = "<si><t/></si><si><r><t>a &amp; </t></r><r><rPr><b/></rPr><t>b_x000D_</t></r><rPh><t>ruby</t></rPh></si>";
    let rows = rows(&[HEADER, "1|<c t='s'><v>1</v></c>|2"]);
    let read = products(&workbook("", strings, &[("name='a'", &rows)]));
    assert_eq!(read.unwrap(), [product(1, "a & b\r", 2.0)]);
    assert_eq!(
        refusal(&stock(&rows)),
        "400 the workbook is damaged: the text of a cell is missing"
    );
}

#[test]
fn the_first_visible_sheet_with_the_header_is_read_or_the_named_one() {
    let with = |name: &str| rows(&[HEADER, &format!("1|{name}|2")]);
    let sheets = [
        ("name='Cover'", &*rows(&["Name", "Ann"])),
        ("name='Old' state='hidden'", &with("old")),
        ("name='Empty'", ""),
        ("name='March'", &with("march")),
        ("name='April'", &with("april")),
    ];
    let workbook = workbook("", "", &sheets);
    assert_eq!(products(&workbook).unwrap()[0].name, "march");
    let named = |name| read_with::<Vec<Product>, _>(&Xlsx::DEFAULT.sheet(name), &workbook);
    assert_eq!(named("APRIL").unwrap()[0].name, "april");
    assert_eq!(named("Old").unwrap()[0].name, "old");
    assert_eq!(
        described(&named("May").unwrap_err()),
        "422 expected a sheet named \"May\", found \"Cover, Old, Empty, March, April\""
    );
    assert!(described(&named("Cover").unwrap_err()).starts_with("422 sheet \"Cover\", row 1"));
}

#[test]
fn numbers_are_read_as_the_spreadsheet_shows_them() {
    assert_eq!(value::<Decimal>("19.989999999999998"), "19.99");
    assert_eq!(value::<Decimal>("1.5E-7"), "0.00000015");
    assert_eq!(value::<Decimal>(&styled(3, "19.9")), "19.90");
    assert_eq!(value::<f64>("0.30000000000000004"), "0.30000000000000004");
    assert_eq!(value::<f64>("1.234"), "1.234");
    assert_eq!(value::<u32>("110.00000000000001"), "110");
    assert_eq!(value::<u64>("1E+18"), "1000000000000000000");
    assert_eq!(value::<u32>(&styled(6, "3")), "3");
    assert_eq!(value::<String>(&styled(2, "420")), "00420");
    assert_eq!(value::<String>("70.0"), "70");
    assert_eq!(value::<bool>("<c t='b'><v>1</v></c>"), "true");
    assert!(value::<u32>("1.5").starts_with("refused"));
    assert_eq!(value::<Decimal>(&styled(7, "3.5")), "3.50");
}

#[test]
fn a_long_number_is_refused_unless_all_its_digits_are_there() {
    for lost in ["1.23456789012345E+17", "4111111111111110", "-12345678901234568"] {
        for refusal in [value::<i64>(lost), value::<String>(lost)] {
            assert!(refusal.contains("has lost its last digits"), "{lost}: {refusal}");
        }
    }
    for whole in ["-999999999999990", "4111111111111111", "9007199254740993", "5000000000000000"] {
        assert_eq!(value::<i64>(whole), whole);
    }
}

#[test]
fn dates_are_read_in_both_systems() {
    assert_eq!(value::<NaiveDate>(&styled(1, "45365")), "2024-03-14");
    assert_eq!(value_in::<NaiveDate>("date1904='1'", &styled(1, "43903")), "2024-03-14");
    assert_eq!(value::<NaiveDate>(&styled(1, "59")), "1900-02-28");
    assert_eq!(value::<NaiveDate>("<c t='d'><v>2024-03-14T00:00:00</v></c>"), "2024-03-14");
    assert_eq!(value::<NaiveDate>("14.03.2024"), "2024-03-14");
    assert_eq!(value::<NaiveDateTime>(&styled(1, "45365.4270833333")), "2024-03-14 10:15:00");
    assert_eq!(value::<NaiveDateTime>(&styled(1, "45365.9999999999")), "2024-03-15 00:00:00");
    assert_eq!(value_in::<NaiveTime>("date1904='1'", &styled(4, "0.75")), "18:00:00");
    assert_eq!(value::<String>(&styled(1, "45365")), "2024-03-14");
    assert_eq!(value::<jiff::SignedDuration>(&styled(5, "1.5")), "PT36H");
    for cell in
        [styled(1, "60"), styled(1, "-1"), styled(1, "1e300"), styled(1, "45365.5"), "45365".into()]
    {
        assert!(value::<NaiveDate>(&cell).starts_with("refused"), "{cell}");
    }
    // A spreadsheet turns a typed 1.5 into the first of May.
    assert!(value::<f64>(&styled(1, "45413")).contains("2024-05-01"));
}

#[test]
fn every_error_names_its_sheet_and_cell() {
    let lines = [
        "|Id|Name|Price",
        "|x|a|<c t='e'><f>1/0</f><v>#DIV/0!</v></c>",
        "|2|<c><f>A1</f><v/></c>|1",
        "|3|c",
    ];
    let error = products(&stock(&rows(&lines))).unwrap_err();
    let places: Vec<_> =
        error.errors().map(|it| (it.sheet().unwrap(), it.cell().unwrap(), it.pointer())).collect();
    let expected = [("B2", "/0/Id"), ("D2", "/0/Price"), ("C3", "/1/Name"), ("D4", "/2/Price")];
    assert_eq!(places, expected.map(|(cell, pointer)| ("Stock", cell, pointer)));
    let details: Vec<_> = error.errors().map(ReadError::detail).collect();
    assert_eq!(details[1], "the cell holds the error #DIV/0!");
    assert!(details[2].contains("formula has no saved result"));

    // Some programs number only the cells, and a sheet's name can be of any length.
    let (name, rows) = ("n".repeat(10_000), rows(&[HEADER, "<c r='A9' t='b'><v>1</v></c>|a|1"]));
    let error = products(&workbook("", "", &[(&format!("name='{name}'"), &rows)])).unwrap_err();
    assert_eq!(error.cell(), Some("A9"));
    assert!(error.sheet().unwrap().len() < 200);
}

#[test]
fn a_merged_cell_fills_its_rows_and_a_placeholder_for_a_result_is_refused()
-> Result<(), rust_xlsxwriter::XlsxError> {
    let mut workbook = rust_xlsxwriter::Workbook::new();
    let (sheet, plain) = (workbook.add_worksheet(), rust_xlsxwriter::Format::new());
    sheet.merge_range(0, 0, 1, 2, "Stock", &plain)?.write_row(2, 0, HEADER.split('|'))?;
    sheet.write_column(3, 0, [1, 2])?.write_column(3, 2, [5, 6])?;
    sheet.merge_range(3, 1, 9, 1, "Kite", &plain)?;
    let expected = [product(1, "Kite", 5.0), product(2, "Kite", 6.0)];
    assert_eq!(products(&workbook.save_to_buffer()?).unwrap(), expected);

    workbook.worksheet_from_index(0)?.write_formula(4, 2, "=C4+1")?;
    let refusal = refusal(&workbook.save_to_buffer()?);
    assert!(refusal.contains("cell C5") && refusal.contains("no saved result"), "{refusal}");
    Ok(())
}

#[test]
fn workbooks_that_other_programs_saved_are_read() {
    #[derive(Debug, Deserialize, Representable)]
    #[expect(dead_code, reason = "the fields are compared as text")]
    struct Payment {
        code: String,
        day: NaiveDate,
        at: NaiveDateTime,
        amount: Decimal,
        paid: bool,
        double: Option<f64>,
    }
    let expected = |double| {
        format!(
            "[Payment {{ code: \"00420\", day: 2024-03-14, at: 2024-03-14T10:15:30, amount: 19.90, paid: true, double: {double} }}]"
        )
    };
    let read =
        |bytes| format!("{:?}", read_with::<Vec<Payment>, _>(&Xlsx::DEFAULT, bytes).unwrap());
    assert_eq!(read(include_bytes!("../data/xlsx/libreoffice.xlsx")), expected("Some(39.8)"));
    assert_eq!(read(include_bytes!("../data/xlsx/openpyxl-1904.xlsx")), expected("None"));
}

#[test]
fn another_kind_of_file_is_told_what_it_is() {
    let compound = |stream: &str| {
        let name = stream.encode_utf16().flat_map(u16::to_le_bytes);
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".iter().copied().chain(name).collect::<Vec<u8>>()
    };
    let with = |names: &[&str]| {
        archive(&names.iter().map(|name| (name.to_string(), String::new())).collect::<Vec<_>>())
    };
    let whole = stock(&rows(&[HEADER]));
    let files = [
        (compound("Workbook"), "an old .xls workbook"),
        (compound("EncryptedPackage"), "is encrypted"),
        (b"Id,Name,Price\r\n1,a,2".to_vec(), "such as CSV"),
        (b"<html><table>".to_vec(), "HTML or XML"),
        (with(&["mimetype", "content.xml"]), ".ods"),
        (with(&["xl/workbook.bin"]), ".xlsb"),
        (with(&["a.csv"]), "a zip archive with no workbook"),
        (whole[..whole.len() / 2].to_vec(), "it is cut off"),
        (stock("<row><c>"), "not well-formed"),
        (stock("<row r='1048577'/>"), "outside the sheet"),
    ];
    for (file, cause) in files {
        let refusal = refusal(&file);
        assert!(refusal.starts_with("400 ") && refusal.contains(cause), "{refusal}");
    }
}

#[test]
fn no_damaged_byte_causes_a_panic_or_another_value() {
    let whole = stock(&rows(&[HEADER, "1|a|2"]));
    for at in 0..whole.len() {
        let mut damaged = whole.clone();
        damaged[at] ^= 0x55;
        assert!(products(&damaged).ok().is_none_or(|read| read == [product(1, "a", 2.0)]), "{at}");
    }
}

#[test]
fn the_cap_counts_what_is_really_unpacked_and_each_use_of_a_shared_string() {
    let capped = |workbook: &[u8]| {
        read_with::<Vec<Product>, _>(&Xlsx::DEFAULT.unpacked_limit(100_000), workbook)
    };
    let too_large = "413 the workbook unpacks to more than the limit of 100000 bytes";
    let padded = |spaces| stock(&(rows(&[HEADER]) + &" ".repeat(spaces)));
    assert!(capped(&padded(70_000)).is_ok());
    let mut bomb = padded(1_000_000);
    assert_eq!(described(&capped(&bomb).unwrap_err()), too_large);

    // The sheet is the first entry. Both of its headers now say that it is small.
    let directory = bomb.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    for size in [22, directory + 24] {
        bomb[size..size + 4].copy_from_slice(&1000_u32.to_le_bytes());
    }
    assert_eq!(described(&capped(&bomb).unwrap_err()), too_large);

    let strings = format!("<si><t>{}</t></si>", "a".repeat(30_000));
    let rows = rows(&[HEADER]) + &rows(&["1|<c t='s'><v>0</v></c>|2"]).repeat(3);
    assert_eq!(
        described(&capped(&workbook("", &strings, &[("name='a'", &rows)])).unwrap_err()),
        too_large
    );
}

#[test]
fn a_cell_in_the_far_corner_costs_no_more_than_one_in_the_first() {
    let cost = |rows: &str| {
        let workbook = stock(rows);
        allocation_counter::measure(|| drop(products(&workbook))).bytes_max
    };
    let corner = "<row r='1048576'><c r='XFD1048576'><v>1</v></c></row>";
    assert!(cost(corner) < cost("<row r='1'><c r='A1'><v>1</v></c></row>") + 1000);
    let stray = refusal(&stock(&(rows(&[HEADER, "1|a|2"]) + corner)));
    assert!(stray.contains("cell XFD1048576") && stray.contains("beside the table"), "{stray}");
}

#[test]
fn a_cell_is_refused_beyond_excels_own_length() {
    for length in [32_767, 32_768, 2_000_000] {
        let text = "é".repeat(length);
        let shared = rows(&[HEADER, "1|<c t='s'><v>0</v></c>|2"]);
        let shared = workbook("", &format!("<si><t>{text}</t></si>"), &[("name='a'", &shared)]);
        for (file, is_inline) in
            [(stock(&rows(&[HEADER, &format!("1|{text}|2")])), true), (shared, false)]
        {
            if length == 32_767 {
                assert_eq!(products(&file).unwrap(), [product(1, &text, 2.0)]);
                continue;
            }
            let error = products(&file).unwrap_err();
            assert!(described(&error).starts_with("413 ") && error.detail().contains("32767"));
            assert!(error.cell() == Some("B2") || (!is_inline && length > 1_000_000), "{error}");
        }
    }
}

#[test]
fn the_work_on_a_workbook_stops_once_its_client_has_gone() {
    use std::sync::Arc;

    use conneg_core::__private::Job;

    let (job, list) = (Arc::<Job>::default(), vec![product(1, "a", 2.0); 500]);
    let write = || conneg::write_with(&Xlsx::DEFAULT, &list);
    let file = job.clone().run(write).unwrap();
    assert_eq!(job.clone().run(|| products(&file)).unwrap(), list);
    job.abandon();
    assert!(job.clone().run(write).is_err() && job.run(|| products(&file)).is_err());
}
