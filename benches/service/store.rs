//! The store example, built for release and run on a free port.

use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

pub struct Store {
    process: Child,
    address: String,
}

impl Store {
    /// It has one runtime thread, so that a request that holds that thread delays all others.
    pub fn start() -> Self {
        // `cargo run` becomes the program, so this is the store's own process.
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["run", "--quiet", "--release", "-p", "store", "--", "--listen", "127.0.0.1:0"]);
        cargo.env("TOKIO_WORKER_THREADS", "1");
        let mut process = cargo.stdout(Stdio::piped()).spawn().unwrap();
        let first_line =
            BufReader::new(process.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        Self { process, address: first_line.rsplit("http://").next().unwrap().trim().to_owned() }
    }

    pub fn connect(&self) -> TcpStream {
        let connection = TcpStream::connect(&self.address).unwrap();
        connection.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        connection.set_write_timeout(Some(Duration::from_secs(60))).unwrap();
        connection
    }

    /// The seconds of processor time that it has used.
    pub fn processor_time(&self) -> f64 {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.process.id())).unwrap();
        // The 14th and 15th fields, in hundredths.
        stat.split(' ').skip(13).take(2).map(|it| it.parse::<f64>().unwrap() / 100.0).sum()
    }

    /// The most memory that it has had resident, in MB.
    pub fn peak_memory(&self) -> f64 {
        benches::peak_memory(self.process.id())
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}
