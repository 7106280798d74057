//! What conneg logs as a warning or an error, from every thread.

use std::io;
use std::sync::{Mutex, Once};

static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());

struct Appender;

impl io::Write for Appender {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        LOG.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn capture() {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| {
        tracing_subscriber::fmt()
            .with_max_level(tracing::Level::WARN)
            .with_writer(|| Appender)
            .init();
    });
}

/// Tests share the log, so `text` should hold the test's `module_path!()`.
pub fn has(text: &str) -> bool {
    String::from_utf8_lossy(&LOG.lock().unwrap())
        .lines()
        .any(|line| line.contains("conneg") && line.contains(text))
}
