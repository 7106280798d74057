//! What conneg adds to a build, in processor time and size, over the same service on `axum::Json`.
//!
//! A cell's name is `Build: ROW, COLUMN`. So the filter `"six formats"` picks a row, `", debug"` a
//! column, and `"six formats, debug"` one cell.

mod check;
mod package;
mod service;

use benches::{is_wanted, median};

use self::package::Package;
use self::service::Library;

const DEPENDENCIES: &str = "conneg = { path = 'ROOT', features = ['axum', 'msgpack', 'cbor'] }
axum = '0.8'
csv = '1'
quick-xml = { version = '0.43', features = ['serialize'] }
serde_json = '1'
tokio = { version = '1', features = ['macros', 'rt'] }";

const SERVICES: [(&str, Library); 4] = [
    ("three by hand", Library::ByHand),
    ("one format", Library::Conneg("Json")),
    ("three formats", Library::Conneg("Json, Xml, Csv")),
    ("six formats", Library::Conneg("Json, Xml, Csv, MsgPack, Cbor, NdJson")),
];

/// Each round builds every service once, since a machine's speed drifts. A cell is their median.
const ROUNDS: usize = 3;

const OWN_CRATES: &str = "conneg's own crates";

/// Two columns that one build fills: the build's own time, and what is measured after it.
#[derive(Clone, Copy)]
enum Profile {
    Release,
    Debug,
}

impl Profile {
    fn columns(self) -> [&'static str; 2] {
        match self {
            Self::Release => ["release", "size"],
            Self::Debug => ["debug", "edit"],
        }
    }

    fn flag(self) -> &'static str {
        match self {
            Self::Release => "--release",
            Self::Debug => "",
        }
    }

    fn is_wanted_for(self, row: &str) -> bool {
        self.columns().iter().any(|column| is_wanted(&format!("Build: {row}, {column}")))
    }

    /// Builds a service as the program `name`, and returns the figures of both columns.
    fn measure(self, package: &Package, name: &str, library: Library) -> [f64; 2] {
        let name = name.replace(' ', "_");
        let build = |source: String| {
            package.save(&format!("src/bin/{name}.rs"), &source);
            package.cargo(&format!("build --bin {name} {}", self.flag()))
        };
        match self {
            Self::Release => {
                let seconds = build(library.source());
                let program = package.path("target/release").join(&name);
                [seconds, program.metadata().unwrap().len() as f64 / 1e6]
            }
            Self::Debug => {
                package.forget_earlier_builds();
                let seconds = build(library.source());
                [seconds, build(library.edited_source())]
            }
        }
    }

    /// The cells of both columns, for `axum::Json`, each of `SERVICES` and `OWN_CRATES`.
    fn cells(self, package: &Package) -> Vec<[String; 2]> {
        let mut cells = vec![<[String; 2]>::default(); SERVICES.len() + 2];
        let wanted = SERVICES.map(|(name, _)| self.is_wanted_for(name));
        let wants_own = is_wanted(&format!("Build: {OWN_CRATES}, {}", self.columns()[0]));
        let build_dependencies = || package.cargo(&format!("build --lib {}", self.flag()));
        if wants_own {
            build_dependencies();
            let own = "-p conneg -p conneg-core -p conneg-derive -p conneg-formats";
            package.cargo(&format!("clean {own} {}", self.flag()));
            cells[SERVICES.len() + 1][0] = format!("{:.1} s", build_dependencies());
        }
        if !wanted.contains(&true) {
            return cells;
        }
        build_dependencies();
        let round = |()| {
            let base = self.measure(package, "axum json", Library::AxumJson);
            let ratios = SERVICES.into_iter().zip(wanted).map(|((name, library), is_wanted)| {
                let figures = is_wanted.then(|| self.measure(package, name, library))?;
                Some([0, 1].map(|at| figures[at] / base[at]))
            });
            [Some(base)].into_iter().chain(ratios).collect::<Vec<_>>()
        };
        let rounds = [(); ROUNDS].map(round);
        let units = [" s", if matches!(self, Self::Release) { " MB" } else { " s" }];
        for (row, cells) in cells.iter_mut().enumerate().take(SERVICES.len() + 1) {
            for (at, cell) in cells.iter_mut().enumerate() {
                let figures = rounds.iter().map(|round| Some(round[row]?[at]));
                if let Some(figures) = figures.collect() {
                    let unit = if row == 0 { units[at] } else { "" };
                    *cell = format!("{:.2}{unit}", median(figures));
                }
            }
        }
        cells
    }
}

fn print_builds() {
    let rows = SERVICES.map(|(name, _)| name).into_iter().chain([OWN_CRATES]);
    let profiles = [Profile::Release, Profile::Debug];
    if !rows.clone().any(|row| profiles.iter().any(|profile| profile.is_wanted_for(row))) {
        return;
    }
    let package = Package::new("service", DEPENDENCIES);
    package.save("src/lib.rs", "");
    let [release, debug] = profiles.map(|profile| profile.cells(&package));
    println!("| Build | Release | Debug | After an edit | Size |\n|---|--:|--:|--:|--:|");
    let cells = release.iter().zip(&debug);
    for (row, ([release, size], [debug, edit])) in
        ["`axum::Json`"].into_iter().chain(rows).zip(cells)
    {
        if !(release.is_empty() && debug.is_empty()) {
            println!("| {row} | {release} | {debug} | {edit} | {size} |");
        }
    }
    println!();
}

pub fn print() {
    check::print();
    print_builds();
}
