//! A sheet reads as it looks: without its totals, its covered cells, or the loss of its formats.

use chrono::NaiveTime;
use conneg::formats::Xlsx;
use conneg::{Formatter, read_with};

use crate::csv_reading::Sum;
use crate::xlsx_reading::{One, archive, rows, styled};
use crate::{Product, described, product};

const HEADER: &str = "name|amount|count";

/// A workbook in the 1904 date system whose styles from 1 on have `formats`, each a code or `id` and
/// a number. `after` follows the rows, and `table` has the attributes of a table on the sheet.
fn workbook(formats: &[&str], lines: &[&str], after: &str, table: &str) -> Vec<u8> {
    let links = |kinds: &[&str]| {
        let link = |kind| format!("<Relationship Id='{kind}' Type='a/{kind}' Target='{kind}'/>");
        format!("<Relationships>{}</Relationships>", String::from_iter(kinds.iter().map(link)))
    };
    let format = |(id, code): (u32, &&str)| match code.strip_prefix("id ") {
        Some(id) => (String::new(), format!("<xf numFmtId='{id}'/>")),
        None => (
            format!("<numFmt numFmtId='{id}' formatCode='{}'/>", code.replace('<', "&lt;")),
            format!("<xf numFmtId='{id}'/>"),
        ),
    };
    let (codes, styles): (String, String) = (164..).zip(formats).map(format).unzip();
    let sheets = "<workbookPr date1904='1'/><sheets><sheet name='a' r:id='worksheet'/></sheets>";
    let cells = format!("<sheetData>{}</sheetData>{after}<tableParts/>", rows(lines));
    let parts = [
        ("_rels/.rels", links(&["officeDocument"])),
        ("_rels/officeDocument.rels", links(&["worksheet", "styles"])),
        ("_rels/worksheet.rels", links(&["table"])),
        ("officeDocument", format!("<workbook>{sheets}</workbook>")),
        ("worksheet", format!("<worksheet>{cells}</worksheet>")),
        ("styles", format!("<a><numFmts>{codes}</numFmts><cellXfs><xf/>{styles}</cellXfs></a>")),
        ("table", format!("<table {table}/>")),
    ];
    archive(&parts.map(|(name, text)| (name.to_owned(), text)))
}

/// The records, or why there are none.
fn sums(workbook: &[u8]) -> String {
    let line = |sum: &Sum| format!("{} {} {}; ", sum.name, sum.amount, sum.count.unwrap_or(0));
    match read_with::<Vec<Sum>, _>(&Xlsx::DEFAULT, workbook) {
        Ok(sums) => sums.iter().map(line).collect(),
        Err(error) => described(&error),
    }
}

fn formula(text: &str) -> String {
    format!("<c><f>{text}</f><v>9</v></c>")
}

const TWO: &str = "a 1 2; b 3 4; ";

fn two_and(more: &[&str], table: &str) -> String {
    sums(&workbook(&[], &[&[HEADER, "a|1|2", "b|3|4"], more].concat(), "", table))
}

#[test]
fn a_tables_totals_row_is_no_record() {
    assert_eq!(two_and(&["Total|4|6"], "ref='A1:C4' totalsRowCount='1'"), TWO);
    assert_eq!(two_and(&["Total|||a note"], "ref='A1:C4' totalsRowCount='1'"), TWO);
    assert_eq!(two_and(&[], "ref='A1:C3' totalsRowCount='0'"), TWO);
    // Another table, beside this one.
    assert_eq!(
        two_and(&["c|5|6||Total|7"], "ref='E1:F4' totalsRowCount='1'"),
        TWO.to_owned() + "c 5 6; "
    );
}

#[test]
fn a_last_row_of_sums_over_the_rows_above_is_no_record() {
    for sum in [
        "SUM(B2:B3)",
        "+sum($B$2:B3)",
        "SUBTOTAL(109,B2:B3)",
        "SUBTOTAL(101,Stock[amount])",
        "ROUND(SUM(B2,B3),2)",
    ] {
        assert_eq!(two_and(&["", &format!("Total|{}", formula(sum))], ""), TWO, "{sum}");
    }
    for cells in [
        "<c><f t='shared' si='0'>SUM(B2:B3)</f><v>4</v></c>|<c><f t='shared' si='0'/><v>6</v></c>",
        "<c><f>SUM(B2:B3)</f><v/></c>|<c><f>AVERAGE(C2:C3)</f><v>3</v></c>",
    ] {
        assert_eq!(two_and(&[&format!("|{cells}")], ""), TWO, "{cells}");
    }
    for other in ["SUM(C4:D4)", "SUM(C$2:C4)", "SUM(Other!B2:B3)", "B3*3", "SUM(Stock[@count])"] {
        assert_eq!(
            two_and(&[&format!("c|{}", formula(other))], ""),
            TWO.to_owned() + "c 9 0; ",
            "{other}"
        );
    }
    let balance = format!("c|5|{}", formula("SUM(B$2:B3)"));
    assert_eq!(two_and(&[&balance], ""), TWO.to_owned() + "c 5 9; ");
}

#[test]
fn records_that_sum_figures_outside_the_table_are_kept() {
    let [a, b] = ["a", "b"].map(|name| format!("{name}|{}", formula("SUM(B1:B2)")));
    assert_eq!(sums(&workbook(&[], &["|4", "|5", HEADER, &a, &b], "", "")), "a 9 0; b 9 0; ");
    let beside = format!("c|{}", formula("SUM(F2:F3)"));
    assert_eq!(two_and(&[&beside, &beside], ""), TWO.to_owned() + "c 9 0; c 9 0; ");
}

#[test]
fn a_sum_between_records_or_beside_a_typed_number_is_refused() {
    let sum = format!("Subtotal|{}", formula("SUM(B2:B3)"));
    for refusal in [two_and(&[&sum, "c|5|6"], ""), two_and(&[&format!("{sum}|7")], "")] {
        assert!(refusal.contains("cell B4") && refusal.contains("could be a total"), "{refusal}");
    }
}

#[test]
fn a_value_under_a_merged_cell_is_not_read() {
    let merged = |range: &str, lines: &[&str]| {
        let after = format!("<mergeCells><mergeCell ref='{range}'/></mergeCells>");
        sums(&workbook(&[], &[&[HEADER], lines].concat(), &after, ""))
    };
    assert_eq!(merged("A2:A3", &["rope|1.5|1", "old name|2.5|2"]), "rope 1.5 1; rope 2.5 2; ");
    assert_eq!(merged("B2:C3", &["a|1|2", "b|3|4"]), "a 1 0; b 1 0; ");
    assert_eq!(merged("C2:C3", &["a|1", "b|3|4"]), "a 1 0; b 3 0; ");
    assert_eq!(merged("A2:A3", &["a|1|2", "old", "b|3|4"]), TWO);
}

#[test]
fn ranges_that_overlap_count_against_the_cap() {
    let after = format!("<mergeCells>{}</mergeCells>", "<mergeCell ref='D1:D9999'/>".repeat(1000));
    let workbook = workbook(&[], &[&[HEADER][..], &["a|1|2"; 1000]].concat(), &after, "");
    let read = read_with::<Vec<Sum>, _>(&Xlsx::DEFAULT.unpacked_limit(1 << 20), &workbook);
    assert_eq!(read.unwrap_err().kind().status(), 413);
}

fn shown(format: &str, cell: &str) -> String {
    let read =
        read_with::<One<String>, _>(&Xlsx::DEFAULT, &workbook(&[format], &["value", cell], "", ""));
    read.map_or_else(|error| described(&error), |one| one.value)
}

#[test]
fn a_text_field_gets_what_the_number_format_shows() {
    let (zip, phone) = (r"[<=99999]00000;00000\-0000", r"[<=9999999]###\-####;\(###\)\ ###\-####");
    let accounting = r#"_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)"#;
    for (format, number, expected) in [
        (r"00\ 00\ 00\ 00\ 00", "199001234", "01 99 00 12 34"),
        (r###"0#" "##" "##"###, "12345678", "1234 56 78"),
        (r#""INV-"0000"#, "42", "INV-0042"),
        ("ID-0000", "42", "ID-0042"),
        (r"000\.000\.000\-00", "1234567890", "012.345.678-90"),
        (zip, "2134", "02134"),
        (zip, "21340001", "02134-0001"),
        (phone, "5550123", "555-0123"),
        (phone, "2025550123", "(202) 555-0123"),
        (r#"[Red]"No. "General"#, "1.5", "No. 1.5"),
        (r#"0;"minus "0;"nil""#, "-3", "minus 3"),
        (r#"0;"minus "0;"nil""#, "0", "nil"),
        (accounting, "-1234.5", "$(1,234.50)"),
        (accounting, "0", "$-"),
        (r"#,##0.00\ [$€-407]", "-1234567.895", "-1,234,567.90 €"),
        (r#"0.0,,"M""#, "1250000", "1.3M"),
        ("0.0#", "2.5", "2.5"),
        ("#.00", "0.5", ".50"),
        ("0.00", "-0.001", "0.00"),
        ("0.00E+00", "12345", "1.23E+04"),
        ("0.0E-0", "0.00999", "1.0E-2"),
        ("id 11", "0", "0.00E+00"),
        ("id 10", "0.125", "12.50%"),
        ("@", "42", "42"),
        (r#""INV-"@"#, "42", "INV-42"),
        (";;;", "42", "42"),
    ] {
        assert_eq!(shown(format, &styled(1, number)), expected, "{format}");
    }
    let text = "<c s='1' t='inlineStr'><is><t>7a</t></is></c>";
    assert_eq!(
        [r#""INV-"@"#, accounting, "0;0;0;General"].map(|it| shown(it, text)),
        ["INV-7a", "7a", "7a"]
    );
}

#[test]
fn a_format_whose_text_is_in_doubt_is_refused_by_name() {
    let long = "0".repeat(256);
    for format in [
        "# ?/?",
        "id 12",
        "# ?/8",
        "##0.0E+0",
        "[DBNum1]0",
        "[$-2000000]0",
        "[>9]0;[>5]0",
        "00.00.00",
        &long,
    ] {
        let refusal = shown(format, &styled(1, "1.5"));
        assert!(
            refusal.contains("cell A2") && refusal.contains("number format"),
            "{format}: {refusal}"
        );
    }
}

#[test]
fn two_currencies_in_a_column_are_refused_where_only_formats_show_them() {
    let formats = [r"0\ [$€-407]", r#""$"0"#, "[$EUR] 0", "0 NGN", "0.0"];
    let read = |one: &str, other: &str| {
        sums(&workbook(&formats, &[HEADER, &format!("a|{one}"), &format!("b|{other}")], "", ""))
    };
    let [euro, dollar, code, naira, plain] = [1, 2, 3, 4, 5].map(|style| styled(style, "7"));
    for (one, other) in [(&*euro, &*dollar), (&code, &naira), (&euro, "$7"), ("$7", &euro)] {
        let refusal = read(one, other);
        assert!(refusal.contains("cell B3") && refusal.contains("one currency"), "{refusal}");
    }
    for other in [&*euro, &code, &plain, "7 €"] {
        assert!(read(&euro, other).starts_with("a 7 0; b 7"), "{other}");
    }
}

#[test]
fn the_formats_that_are_times_in_china_and_dates_in_japan_go_by_their_value() {
    for id in ["id 34", "id 35", "id 55", "id 56"] {
        let workbook = workbook(&[id], &["value", &styled(1, "0.75")], "", "");
        let time: One<NaiveTime> = read_with(&Xlsx::DEFAULT, &workbook).unwrap();
        assert_eq!(time.value.to_string(), "18:00:00");
        assert_eq!(shown(id, &styled(1, "43903")), "2024-03-14");
    }
}

#[test]
fn text_that_looks_like_the_start_of_an_escape_comes_back() {
    for name in [
        "_x0041\r",
        "é_x0041\r\n _x000D\u{1} ",
        "_x0041_x0042\0_x0043_",
        "_x004é\r",
        "_x0041\u{ffff}",
    ] {
        let products = vec![product(1, name, 2.0)];
        let workbook = conneg::write_with(&Xlsx::DEFAULT, &products).unwrap();
        assert_eq!(read_with::<Vec<Product>, _>(&Xlsx::DEFAULT, &workbook).unwrap(), products);
    }
}

#[test]
fn a_report_that_libreoffice_saved_reads_as_it_looks() {
    assert_eq!(
        sums(include_bytes!("../data/xlsx/libreoffice-report.xlsx")),
        "INV-0042 12.50 1; INV-0042 7.25 4; 01 99 00 12 34 1200.00 2; 02134-0001 3.00 3; "
    );
}
