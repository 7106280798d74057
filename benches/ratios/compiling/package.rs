//! A package that is made up for a measurement, and the processor time that cargo takes for it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A package in the target folder. It stays there, so its dependencies are built only once.
pub struct Package {
    folder: PathBuf,
}

impl Package {
    /// In `dependencies`, `ROOT` stands for conneg's folder.
    pub fn new(name: &str, dependencies: &str) -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
        let package = Self { folder: Path::new(env!("CARGO_TARGET_TMPDIR")).join(name) };
        let manifest = format!(
            "[package]\nname = '{name}'\nedition = '2024'\n[workspace]\n\
             [profile.release]\nstrip = true\n[dependencies]\n\
             serde = {{ version = '1', features = ['derive'] }}\n{}\n",
            dependencies.replace("ROOT", &root.display().to_string())
        );
        package.save("Cargo.toml", &manifest);
        fs::copy(root.join("Cargo.lock"), package.path("Cargo.lock")).unwrap();
        package
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.folder.join(file)
    }

    pub fn save(&self, file: &str, text: &str) {
        let path = self.path(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Makes the next debug build start from nothing, but for the dependencies.
    pub fn forget_earlier_builds(&self) {
        let folder = self.path("target/debug/incremental");
        if folder.exists() {
            fs::remove_dir_all(folder).unwrap();
        }
    }

    /// Runs cargo with its default profiles, and returns the seconds of processor time.
    pub fn cargo(&self, arguments: &str) -> f64 {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments.split_whitespace()).args(["--quiet", "--target-dir", "target"]);
        for (name, _) in std::env::vars_os() {
            let text = name.to_string_lossy();
            if text.starts_with("CARGO_PROFILE_") || text.ends_with("_INCREMENTAL") {
                cargo.env_remove(&name);
            }
        }
        let before = seconds_of_children();
        assert!(cargo.current_dir(&self.folder).status().unwrap().success());
        seconds_of_children() - before
    }
}

/// The user and system time of all finished child processes. It reads `/proc`, so it needs Linux.
fn seconds_of_children() -> f64 {
    const TICKS_PER_SECOND: f64 = 100.0;
    let stat = fs::read_to_string("/proc/self/stat").unwrap();
    // The program's name is field 2, and may hold spaces. `cutime` and `cstime` are 16 and 17.
    let (_, after_name) = stat.rsplit_once(") ").unwrap();
    let ticks = after_name.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<f64>().unwrap());
    ticks.sum::<f64>() / TICKS_PER_SECOND
}
