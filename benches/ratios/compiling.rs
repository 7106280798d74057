//! What conneg adds to a build: `cargo check` of 200 types, and a release build of 50 handlers.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use benches::{is_wanted, median};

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

/// `count` types of ten fields.
fn types(count: usize, attributes: &str) -> String {
    let mut source = String::new();
    for number in 0..count {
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

/// A server with a POST route for each of 50 types. `handler` has `{}` for the type's number.
fn service(attributes: &str, handler: &str) -> String {
    let for_each = |pattern: &str| -> String {
        (0..50).map(|number| pattern.replace("{}", &number.to_string()) + "\n").collect()
    };
    format!(
        "{}{}#[tokio::main(flavor = \"current_thread\")]\nasync fn main() {{\n\
         let app = axum::Router::new(){};\n\
         let listener = tokio::net::TcpListener::bind(\"127.0.0.1:0\").await.unwrap();\n\
         axum::serve(listener, app).await.unwrap();\n}}",
        types(50, attributes),
        for_each(handler),
        for_each(".route(\"/{}\", axum::routing::post(handler_{}))"),
    )
}

fn folder(package: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(package)
}

/// Saves the source again and returns the seconds that cargo takes for it.
fn cargo(package: &str, dependencies: &str, file: &str, source: &str, arguments: &[&str]) -> f64 {
    let (root, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")).join(".."), folder(package));
    if !folder.join("Cargo.toml").exists() {
        let manifest = format!(
            "[package]\nname = '{package}'\nedition = '2024'\n[workspace]\n\
             [profile.release]\nstrip = true\n[dependencies]\n\
             serde = {{ version = '1', features = ['derive'] }}\n{}\n",
            dependencies.replace("ROOT", &root.display().to_string())
        );
        fs::create_dir_all(folder.join("src/bin")).unwrap();
        fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        fs::copy(root.join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
    }
    fs::write(folder.join("src").join(file), source).unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(arguments).args(["--quiet", "--target-dir", "target"]).current_dir(folder);
    let start = Instant::now();
    assert!(cargo.env("CARGO_INCREMENTAL", "0").status().unwrap().success());
    start.elapsed().as_secs_f64()
}

const SERDE: &str = "#[derive(serde::Serialize, serde::Deserialize)]";
const CHECK: &str = "Compile: `cargo check` of 200 types";
const BUILD: &str = "Compile: release build of 50 handlers, five formats";

fn with_conneg(list: &str) -> String {
    format!("{SERDE}\n#[derive(conneg::Representable)]\n#[formatters({list})]")
}

fn print_row(name: &str, peer: &str, [ours, theirs]: [f64; 2], unit: &str) {
    println!("| {name} | {peer} | {ours:.1} {unit} | {theirs:.1} {unit} | {:.2} |", ours / theirs);
}

fn print_check() {
    let check = |source| cargo("types", "conneg = { path = 'ROOT' }", "lib.rs", source, &["check"]);
    // The dependencies, which are not timed.
    check("");
    let sources = [types(200, &with_conneg("Json, Xml, Csv")), types(200, SERDE)];
    let rounds = [(); 9].map(|()| sources.each_ref().map(|source| check(source)));
    let theirs = median(rounds.map(|[_, theirs]| theirs).into());
    let ratio = median(rounds.map(|[ours, theirs]| ours / theirs).into());
    print_row(CHECK, "serde's derives alone", [theirs * ratio, theirs], "s");
}

fn print_build() {
    let build = |name: &str, source: &str| {
        let dependencies = "conneg = { path = 'ROOT', features = ['axum', 'msgpack', 'cbor'] }\n\
                            axum = '0.8'\ntokio = { version = '1', features = ['macros', 'rt'] }";
        let (file, arguments) = (format!("bin/{name}.rs"), ["build", "--release", "--bin", name]);
        cargo("handlers", dependencies, &file, source, &arguments)
    };
    // The dependencies, which are not timed.
    build("empty", "fn main() {}");
    let negotiated = service(
        &with_conneg("Json, Xml, Csv, MsgPack, Cbor"),
        "#[conneg::negotiate]\nasync fn handler_{}(body: conneg::Content<Type{}>) -> Type{} { body.0 }",
    );
    let plain = service(
        SERDE,
        "async fn handler_{}(body: axum::Json<Type{}>) -> axum::Json<Type{}> { body }",
    );
    let seconds = [build("negotiated", &negotiated), build("plain", &plain)];
    print_row(BUILD, "`axum::Json`", seconds, "s");
    let size = |name| fs::metadata(folder("handlers/target/release").join(name)).unwrap().len();
    let sizes = ["negotiated", "plain"].map(|name| size(name) as f64 / 1e6);
    print_row("Its stripped binary", "`axum::Json`", sizes, "MB");
}

pub fn print() {
    if is_wanted(CHECK) || is_wanted(BUILD) {
        crate::report::list(&[]);
    }
    if is_wanted(CHECK) {
        print_check();
    }
    if is_wanted(BUILD) {
        print_build();
    }
}
