//! No item of a user's collides with what the macros generate.
//!
//! Every identifier that they generate is a word in their source, perhaps with a number after it.
//! So each such word becomes a unit struct, a module and a macro, with `hygiene/sample.rs` beside it.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

const KEYWORDS: &str = "_ abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro macro_rules match mod move mut \
    override priv pub ref return self Self static struct super trait true try type typeof unsafe \
    unsized use virtual where while yield";

/// The language does not let a macro of the user's stand beside an attribute of the same name.
const ATTRIBUTES: &str = "cfg cfg_attr derive formatters negotiate";

/// Writes the program, and returns its path.
pub fn program() -> PathBuf {
    let here = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut source = text_under(&here.join("../../conneg-derive/src"));
    source += &text_under(&here.join("../../src/list"));
    let taken = words(KEYWORDS);
    let is_ours = |word: &str| word.to_ascii_lowercase().starts_with("__conneg");
    let mut names = words(&source);
    names.retain(|word| !taken.contains(word) && !is_ours(word));
    names.extend(names.clone().into_iter().map(|word| word + "0"));
    assert!(names.contains("visit") && names.contains("diagnostic"));

    let sample = fs::read_to_string(here.join("hygiene/sample.rs")).unwrap();
    let macros = &names - &words(ATTRIBUTES);
    // The sample itself writes this name, where a type must stand.
    let modules = &names - &words("Markdown");
    let declarations = [
        names.iter().map(|name| format!("pub struct {name};\n")).collect::<String>(),
        modules.iter().map(|name| format!("pub mod {name} {{}}\n")).collect(),
        macros.iter().map(|name| format!("macro_rules! {name} {{ (never) => {{}} }}\n")).collect(),
    ];
    let mut program = "#![allow(warnings)]\nfn main() {}\n".to_owned();
    for (number, declared) in declarations.iter().enumerate() {
        program += &format!("mod beside{number} {{\n{declared}\n{sample}}}\n");
    }
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("hygiene.rs");
    fs::write(&path, program).unwrap();
    path
}

fn text_under(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| text_under(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

fn words(text: &str) -> BTreeSet<String> {
    let words =
        text.split(|character: char| !character.is_ascii_alphanumeric() && character != '_');
    words
        .filter(|word| word.starts_with(|first: char| !first.is_ascii_digit()))
        .map(str::to_owned)
        .collect()
}
