//! The programs that the tests start.

use std::io::{BufRead, BufReader, Write};
use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use crate::http::Site;

/// A child process that ends with its test.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Store {
    site: Site,
    _process: Running,
}

impl Store {
    pub fn command(arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_store"));
        command.args(["--listen", "127.0.0.1:0"]).args(arguments);
        command
    }

    pub fn start(arguments: &[&str]) -> Self {
        let mut process = Running(Self::command(arguments).stdout(Stdio::piped()).spawn().unwrap());
        let line =
            BufReader::new(process.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let url = line.split(' ').find(|word| word.starts_with("http://")).unwrap().to_owned();
        Self { site: Site { url }, _process: process }
    }
}

impl Deref for Store {
    type Target = Site;

    fn deref(&self) -> &Site {
        &self.site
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
