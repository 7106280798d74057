//! `--data`, checked with readers and writers that are not conneg's.

use crate::program::{Store, folder};

type Row = (u32, String, String, f64);

const NAMES: [&str; 5] =
    ["plain", "the \"best\", by far", "two\r\nlines\nand a third", " 日本語 & <Ünï> 😀 ", "00420"];

#[test]
fn a_large_csv_file_is_served_whole_in_each_format() {
    let row = |id: u32| (id, NAMES[id as usize % 5].into(), format!("c{id}"), f64::from(id) / 7.0);
    let rows: Vec<Row> = (1..=50_000).map(row).collect();
    let file = folder("large").join("products.csv");
    let mut writer = csv::Writer::from_path(&file).unwrap();
    writer.write_record(["Id", "Name", "Category", "Price"]).unwrap();
    rows.iter().for_each(|row| writer.serialize(row).unwrap());
    writer.flush().unwrap();
    let store = Store::start(&["--data", file.to_str().unwrap()]);

    let csv = store.get("/api/products", "text/csv");
    let read = csv::Reader::from_reader(&*csv.body).into_deserialize::<Row>();
    assert!(read.map(Result::unwrap).eq(rows.iter().cloned()));

    let json = store.get("/api/products", "application/json").json();
    let read = json.as_array().unwrap().iter().map(|product| {
        let fields = ["Id", "Name", "Category", "Price"].map(|name| product[name].clone());
        serde_json::from_value::<Row>(fields.to_vec().into()).unwrap()
    });
    assert!(read.eq(rows.iter().cloned()));

    let xml = store.get("/api/products", "application/xml");
    let document = roxmltree::Document::parse(xml.text()).unwrap();
    let read = document.root_element().children().map(|product| -> Row {
        let texts: Vec<_> = product.children().map(|field| field.text().unwrap()).collect();
        (texts[0].parse().unwrap(), texts[1].into(), texts[2].into(), texts[3].parse().unwrap())
    });
    assert!(read.eq(rows));
}

#[test]
fn a_bad_file_ends_the_program_with_its_cause() {
    let folder = folder("bad");
    let files = [
        ("a.csv", "Id,Name,Category,Price\n1,A,B,much\n", "\"much\""),
        ("b.json", "[{", "line 1"),
        ("c.txt", "", ".csv, .json or .xml"),
    ];
    for (name, text, cause) in files {
        std::fs::write(folder.join(name), text).unwrap();
        let output = Store::command(&["--data", name]).current_dir(&folder).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(!output.status.success());
        assert!(message.contains(name) && message.contains(cause), "{message}");
    }
}
