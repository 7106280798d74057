//! The program as a user runs it.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

struct Server {
    process: Child,
    url: String,
}

impl Server {
    fn start(database: &Path) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_export"));
        command.args(["--listen", "127.0.0.1:0", "--database"]).arg(database);
        let process = command.stdout(Stdio::piped()).spawn().unwrap();
        let mut server = Self { process, url: String::new() };
        let mut line = String::new();
        BufReader::new(server.process.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        server.url = line.split(' ').find(|word| word.starts_with("http://")).unwrap().to_owned();
        server
    }

    /// The body, once the answer is known to be a streamed download of this name.
    fn download(&self, query: &str, accept: &str, name: &str) -> String {
        let request = ureq::get(format!("{}{query}", self.url)).header("accept", accept);
        let mut answer = request.config().proxy(None).build().call().unwrap();
        let headers = answer.headers();
        assert_eq!(headers["content-disposition"], format!("attachment; filename=\"{name}\""));
        assert_eq!(headers["transfer-encoding"], "chunked");
        answer.body_mut().read_to_string().unwrap()
    }
}

impl Server {
    /// Posts CSV under a Content-Length that promises `missing` more bytes, and returns the response.
    fn import(&self, csv: &str, missing: usize) -> String {
        let address = self.url.trim_start_matches("http://").trim_end_matches("/sales");
        let (mut connection, mut response) = (TcpStream::connect(address).unwrap(), String::new());
        let head = "POST /sales HTTP/1.1\r\nHost: a\r\nConnection: close\r\nContent-Type: text/csv";
        write!(connection, "{head}\r\nContent-Length: {}\r\n\r\n{csv}", csv.len() + missing)
            .unwrap();
        if missing > 0 {
            connection.shutdown(Shutdown::Write).unwrap();
        }
        let _ = connection.read_to_string(&mut response);
        response
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[test]
fn fills_the_database_once_and_streams_it_in_each_format() {
    let name = format!("sales-{}.db", std::process::id());
    let database = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let server = Server::start(&database);

    let csv = server.download("", "*/*", "sales.csv");
    assert_eq!(csv.lines().count(), 20_001);
    assert_eq!(csv.lines().nth(2), Some("2,2025-01-01,Yo-yo,3,\"gift, wrapped\""));

    let json = server.download("", "application/json", "sales.json");
    let rows: Vec<Value> = serde_json::from_str(&json).unwrap();
    assert_eq!(rows.len(), 20_000);
    let first =
        json!({"Id": 1, "Day": "2025-01-01", "Product": "Gizmo", "Quantity": 2, "Note": null});
    assert_eq!(rows[0], first);

    let xml = server.download("?format=xml", "*/*", "sales.xml");
    assert_eq!(xml.matches("<Sale>").count(), 20_000);
    assert!(xml.ends_with("</Sale></ArrayOfSale>"));

    let lines = server.download("", "application/x-ndjson", "sales.ndjson");
    assert!(lines.lines().map(|line| line.parse::<Value>().unwrap()).eq(rows));

    drop(server);
    assert_eq!(Server::start(&database).download("", "text/csv", "sales.csv"), csv);
    std::fs::remove_file(database).unwrap();
}

#[test]
fn an_import_adds_all_of_its_rows_or_none() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("import");
    let _ = std::fs::remove_dir_all(&folder);
    std::fs::create_dir(&folder).unwrap();
    let server = Server::start(&folder.join("sales.db"));
    let before = server.download("", "text/csv", "sales.csv");
    // More than one part of CSV, so that rows are written before the fault is found.
    let rows = format!("1,2025-06-01,Kite,2,{}\r\n", "n".repeat(100)).repeat(2000);
    let csv = format!("Id,Day,Product,Quantity,Note\r\n{rows}");

    let refused = server.import(&format!("{csv}2,2025-06-02,Kite,many,"), 0);
    assert!(refused.starts_with("HTTP/1.1 422") && refused.contains("row 2002"), "{refused}");
    assert!(!server.import(&csv, 1).starts_with("HTTP/1.1 200"));
    assert!(server.import(&csv, 0).ends_with("\r\n\r\n2000"));
    assert!(server.download("", "text/csv", "sales.csv") == before + &rows);
}
