//! What the derive adds to `cargo check`.

use benches::{is_wanted, median};

use super::package::Package;
use super::service::SERDE;

const NAME: &str = "Compile: `cargo check` of 200 types";

const FIELDS: &str = "u64 String String f64 bool u32 Option<String> i64 Option<u32> String";

fn types(attributes: &str) -> String {
    let field = |(at, ty)| format!("    pub field_{at}: {ty},\n");
    let fields: String = FIELDS.split(' ').enumerate().map(field).collect();
    (0..200)
        .map(|number| format!("{attributes}\npub struct Type{number} {{\n{fields}}}\n"))
        .collect()
}

pub fn print() {
    if !is_wanted(NAME) {
        return;
    }
    let package = Package::new("types", "conneg = { path = 'ROOT' }");
    let check = |source: &str| {
        package.save("src/lib.rs", source);
        package.cargo("check --config profile.dev.incremental=false")
    };
    // The dependencies, which are not timed.
    check("");
    let ours = format!("{SERDE}\n#[derive(conneg::Representable)]\n#[formatters(Json, Xml, Csv)]");
    let sources = [types(&ours), types(SERDE)];
    let rounds = [(); 3].map(|()| sources.each_ref().map(|source| check(source)));
    let theirs = median(rounds.map(|[_, theirs]| theirs).into());
    let ratio = median(rounds.map(|[ours, theirs]| ours / theirs).into());
    crate::report::list(&[]);
    let ours = theirs * ratio;
    println!("| {NAME} | serde's derives alone | {ours:.1} s | {theirs:.1} s | {ratio:.2} |\n");
}
