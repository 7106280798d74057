//! Finds and ends the programs that tests start. The tests of `examples/site` use this too.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Child;

/// A child process that ends with its test.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// An empty folder for one test.
pub fn folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// The first of `names` that is installed. Without one, `test` is left out and says so, unless
/// `CONNEG_REQUIRE_TOOLS` is set.
pub fn find_tool(names: &[&str], test: &str) -> Option<PathBuf> {
    let path = std::env::var_os("PATH").unwrap_or_default();
    let folders: Vec<_> = std::env::split_paths(&path).chain(["/usr/sbin".into()]).collect();
    let mut places = names.iter().flat_map(|name| folders.iter().map(move |at| at.join(name)));
    let found = places.find(|place| place.is_file());
    if found.is_none() {
        let message = format!("left out: {test}, because {} is not installed", names[0]);
        assert!(std::env::var_os("CONNEG_REQUIRE_TOOLS").is_none(), "{message}");
        // `eprintln!` would be captured, and hidden for a test that passes.
        let _ = writeln!(std::io::stderr(), "{message}");
    }
    found
}
