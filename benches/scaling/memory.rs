//! Measures a reader's peak memory in a fresh process, whose heap has no free room yet.

use std::io::{Read, Write};
use std::process::{Command, Stdio};

use benches::peak_memory;

/// Names the reader with which a child process reads its input and prints its memory.
const CHILD: &str = "SCALING_CHILD";

/// More than any body. Room that is never written to is not resident, and growing would copy.
const ROOM: usize = 100_000_000;

/// What taking in `body` and giving it to the named reader adds to a process, in MB.
pub fn of(reader: &str, body: &[u8]) -> f64 {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.env(CHILD, reader).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(body).unwrap();
    String::from_utf8(child.wait_with_output().unwrap().stdout).unwrap().parse().unwrap()
}

/// The name of the reader, if this process was started by [`of`].
pub fn wanted_reader() -> Option<String> {
    std::env::var(CHILD).ok()
}

/// The child's side of [`of`]. It reads `small` first, so that loading the code does not count.
pub fn run_as_child(read: impl Fn(&[u8]), small: &[u8]) {
    read(small);
    let mut body = Vec::with_capacity(ROOM);
    let before = peak_memory(std::process::id());
    std::io::stdin().read_to_end(&mut body).unwrap();
    read(&body);
    print!("{}", peak_memory(std::process::id()) - before);
}
