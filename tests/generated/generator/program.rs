//! Turns types into a program, builds it with rustc, and runs it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use generated::Report;
use serde_json::Value;

use crate::model::Declaration;

const DERIVES: &str = "#[derive(Debug, Serialize, Deserialize, Representable)]\n#[serde(crate = \"generated::prelude::serde\")]\n";

/// The crates that a program names.
const CRATES: [&str; 2] = ["conneg", "generated"];

/// Which types of a case are checked, and how.
#[derive(Clone, Copy, PartialEq)]
pub enum Mode {
    /// Each declaration, behind `Erased`.
    Search,
    /// The outermost one, behind `Erased`.
    Shrink,
    /// The outermost one, as an application would use it.
    Confirm,
}

/// The compiler's first error, or a report for each type that was checked.
pub type Outcome = Result<Vec<Report>, String>;

/// A folder with the libraries that programs link to. It is removed with this value.
pub struct Workshop {
    folder: PathBuf,
    externs: Vec<String>,
}

impl Workshop {
    /// Asks cargo for the libraries of this test. They are linked into the folder, so that other
    /// builds can go on during a long run.
    pub fn new() -> Self {
        let name = format!("generated-{}", std::process::id());
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&folder).unwrap();
        let arguments = "test --workspace --test generated --no-run --message-format=json";
        let mut cargo = Command::new(env!("CARGO"));
        // Build scripts would take what cargo sets for a test as a reason to run again.
        for (name, _) in env::vars().filter(|(name, _)| {
            name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_")
        }) {
            cargo.env_remove(name);
        }
        let built = cargo.args(arguments.split(' ')).output().unwrap();
        assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));

        let mut externs = BTreeMap::new();
        for message in serde_json::Deserializer::from_slice(&built.stdout).into_iter::<Value>() {
            let message = message.unwrap();
            let files =
                message["filenames"].as_array().into_iter().flatten().filter_map(Value::as_str);
            for file in files
                .filter(|file| file.ends_with(".rlib") || file.ends_with(env::consts::DLL_SUFFIX))
            {
                let linked = folder.join(Path::new(file).file_name().unwrap());
                fs::hard_link(file, &linked)
                    .or_else(|_| fs::copy(file, &linked).map(drop))
                    .unwrap();
                externs.insert(message["target"]["name"].as_str().unwrap().to_owned(), linked);
            }
        }
        let externs = CRATES.map(|name| format!("--extern={name}={}", externs[name].display()));
        Self { folder, externs: externs.into() }
    }

    /// The outcome of each case. `name` tells programs apart that are built at the same time.
    pub fn run(&self, name: &str, cases: &[Declaration], mode: Mode) -> Vec<Outcome> {
        let folder = self.folder.join(name);
        fs::create_dir_all(&folder).unwrap();
        for (position, case) in cases.iter().enumerate() {
            fs::write(folder.join(format!("case{position}.rs")), module(position, case, mode))
                .unwrap();
        }
        let mut outcomes: Vec<Outcome> = cases.iter().map(|_| Ok(Vec::new())).collect();
        while !self.build(&folder, &mut outcomes) {}

        let ran = Command::new(folder.join("main")).output().unwrap();
        let reports = serde_json::Deserializer::from_slice(&ran.stdout).into_iter::<Report>();
        let mut last = 0;
        for report in reports.map(Result::unwrap) {
            last = report.name.parse().unwrap();
            outcomes[last].as_mut().unwrap().push(report);
        }
        let suspects = cases.iter().skip(last).take(2).map(|case| case.source(""));
        let (suspects, errors) =
            (suspects.collect::<String>(), String::from_utf8_lossy(&ran.stderr));
        assert!(ran.status.success(), "the program crashed near these types:\n{suspects}{errors}");
        fs::remove_dir_all(folder).unwrap();
        outcomes
    }

    /// Builds the cases that have no error yet. If that fails, some of them have one afterwards.
    fn build(&self, folder: &Path, outcomes: &mut [Outcome]) -> bool {
        let left = || (0..outcomes.len()).filter(|at| outcomes[*at].is_ok());
        let modules: String = left().map(|at| format!("mod case{at};\n")).collect();
        let calls: String = left().map(|at| format!("case{at}::run();\n")).collect();
        fs::write(folder.join("main.rs"), format!("{modules}fn main() {{\n{calls}}}")).unwrap();
        let built = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
            .args("main.rs --edition=2024 --cap-lints=allow --error-format=short -L..".split(' '))
            .args([
                "-Ccodegen-units=1",
                "-Cdebug-assertions=off",
                "-Coverflow-checks=on",
                "-Cstrip=debuginfo",
            ])
            .args(&self.externs)
            .current_dir(folder)
            .output()
            .unwrap();
        let errors = String::from_utf8_lossy(&built.stderr);
        let mut is_explained = built.status.success();
        for line in errors.lines() {
            let Some((position, rest)) =
                line.strip_prefix("case").and_then(|it| it.split_once(".rs:"))
            else {
                continue;
            };
            if let outcome @ Ok(_) = &mut outcomes[position.parse::<usize>().unwrap()] {
                (*outcome, is_explained) = (Err(rest.split_once(' ').unwrap().1.to_owned()), true);
            }
        }
        assert!(is_explained, "{errors}");
        built.status.success()
    }
}

impl Drop for Workshop {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.folder);
    }
}

fn module(position: usize, case: &Declaration, mode: Mode) -> String {
    let all = case.all();
    let samplers: String = all.iter().map(|declaration| declaration.sampler()).collect();
    let checked = if mode == Mode::Search { &all[..] } else { &all[..1] };
    let checks = checked.iter().map(|declaration| {
        let ty = declaration.spelling();
        let ty = if mode == Mode::Confirm { ty } else { format!("generated::Erased<{ty}>") };
        format!(
            "generated::check::<{ty}>(\"{position}\", generated::{:?}).print();\n",
            declaration.traits()
        )
    });
    let (source, checks) = (case.source(DERIVES), checks.collect::<String>());
    format!("use generated::prelude::*;\n{source}{samplers}pub fn run() {{\n{checks}}}\n")
}
