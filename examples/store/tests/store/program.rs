//! Starts the store.

use std::io::{BufRead, BufReader};
use std::ops::Deref;
use std::process::{Command, Stdio};

use crate::http::Site;
pub use crate::tools::{Running, folder};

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
