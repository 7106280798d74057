//! `cargo check` of 200 types of ten fields, with and without conneg's derive.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use benches::work;

use crate::Row;

const FIELDS: [&str; 10] = [
    "u64",
    "String",
    "String",
    "f64",
    "bool",
    "u32",
    "Option<String>",
    "i64",
    "Option<u32>",
    "String",
];

fn source(attributes: &str) -> String {
    let mut source = String::new();
    for number in 0..200 {
        let fields =
            FIELDS.iter().enumerate().map(|(at, ty)| format!("    pub field_{at}: {ty},\n"));
        let _ = writeln!(
            source,
            "{attributes}\npub struct Type{number} {{\n{}}}",
            fields.collect::<String>()
        );
    }
    source
}

/// Saves the source again and checks it. The first run also builds the dependencies.
fn check(folder: &Path, source: &str) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    if !folder.join("Cargo.toml").exists() {
        let manifest = format!(
            "[package]\nname = 'types'\nedition = '2024'\n[workspace]\n[dependencies]\n\
             conneg = {{ path = '{}' }}\nserde = {{ version = '1', features = ['derive'] }}\n",
            root.display()
        );
        fs::create_dir_all(folder.join("src")).unwrap();
        fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    }
    fs::write(folder.join("src/lib.rs"), source).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(["check", "--quiet", "--target-dir", "target"])
        .current_dir(folder)
        .env("CARGO_INCREMENTAL", "0");
    assert!(cargo.status().unwrap().success());
}

pub fn rows() -> Vec<Row> {
    let side = |attributes: &str| {
        let (folder, source) =
            (PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("types"), source(attributes));
        work(move || check(&folder, &source))
    };
    let ours = side(
        "#[derive(serde::Serialize, serde::Deserialize, conneg::Representable)]\n#[formatters(Json, Xml, Csv)]",
    );
    let serde = side("#[derive(serde::Serialize, serde::Deserialize)]");
    vec![Row {
        rounds: 11,
        ..Row::new("`cargo check` of 200 types", ours, vec![("serde's derives alone", serde)])
    }]
}
