//! An HTTP/1.1 client that hides nothing: it can stop in mid-body, and tells a broken transfer
//! from a whole one.

use std::io::{BufRead, BufReader, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::time::Duration;

use super::codings::unpack;

/// Only so that a test fails in place of hanging.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// A server on loopback, which stops when this is dropped.
pub struct Server {
    address: SocketAddr,
    _running: tokio::sync::oneshot::Sender<()>,
}

impl Server {
    /// Runs `serve` on a thread of its own. It should return once its second argument resolves.
    pub fn start(
        serve: impl FnOnce(std::net::TcpListener, tokio::sync::oneshot::Receiver<()>) + Send + 'static,
    ) -> Self {
        super::log::capture();
        let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
        listener.set_nonblocking(true).unwrap();
        let (address, (running, stopped)) =
            (listener.local_addr().unwrap(), tokio::sync::oneshot::channel());
        std::thread::spawn(move || serve(listener, stopped));
        Self { address, _running: running }
    }

    pub fn request(&self, method: &str, url: &str) -> Request {
        let head = format!("{method} {url} HTTP/1.1\r\nhost: localhost\r\n").into_bytes();
        Request { address: self.address, head, body: Vec::new() }
    }

    pub fn get(&self, url: &str) -> Request {
        self.request("GET", url)
    }

    pub fn post(&self, url: &str, content_type: &str, body: impl AsRef<[u8]>) -> Request {
        self.request("POST", url).with("content-type", content_type).body(body)
    }
}

#[must_use]
pub struct Request {
    address: SocketAddr,
    head: Vec<u8>,
    body: Vec<u8>,
}

impl Request {
    pub fn with(mut self, name: &str, value: impl AsRef<[u8]>) -> Self {
        self.head.extend([name.as_bytes(), b": ", value.as_ref(), b"\r\n"].concat());
        self
    }

    pub fn accept(self, accept: &str) -> Self {
        self.with("accept", accept)
    }

    pub fn body(mut self, body: impl AsRef<[u8]>) -> Self {
        self.body = body.as_ref().to_vec();
        self.with("content-length", body.as_ref().len().to_string())
    }

    /// A body with no Content-Length. An empty chunk ends it; without one it never ends.
    pub fn chunks<'c>(mut self, chunks: impl IntoIterator<Item = &'c [u8]>) -> Self {
        for chunk in chunks {
            self.body
                .extend([format!("{:x}\r\n", chunk.len()).as_bytes(), chunk, b"\r\n"].concat());
        }
        self.with("transfer-encoding", "chunked")
    }

    /// Sends it, and reads nothing.
    pub fn start(&self) -> TcpStream {
        let mut connection = TcpStream::connect(self.address).unwrap();
        connection.set_read_timeout(Some(PATIENCE)).unwrap();
        connection.set_write_timeout(Some(PATIENCE)).unwrap();
        // A server may answer and hang up before it has read a body that it refuses.
        let _ = connection.write_all(&[&self.head, &b"\r\n"[..], &self.body].concat());
        connection
    }

    /// Reads only the response's head.
    pub fn open(self) -> Response {
        let mut connection = BufReader::new(self.start());
        let status = line(&mut connection).expect("an answer")[9..12].parse().unwrap();
        let lines = std::iter::from_fn(|| line(&mut connection).filter(|line| !line.is_empty()));
        let headers = lines.map(|line| {
            let (name, value) = line.split_once(':').unwrap();
            (name.to_ascii_lowercase(), value.trim().to_owned())
        });
        let headers = headers.collect();
        let has_ended = self.head.starts_with(b"HEAD") || matches!(status, 204 | 304);
        Response { status, headers, body: Vec::new(), has_ended, connection }
    }

    /// Reads the whole answer, which must not be broken.
    #[track_caller]
    pub fn send(self) -> Response {
        let mut response = self.open();
        assert!(response.read_to_end(), "the transfer broke off");
        response
    }
}

fn line(connection: &mut impl BufRead) -> Option<String> {
    let mut line = String::new();
    if let Err(error) = connection.read_line(&mut line) {
        assert_eq!(error.kind(), ErrorKind::ConnectionReset, "the server went silent");
    }
    line.strip_suffix("\r\n").map(str::to_owned)
}

pub struct Response {
    pub status: u16,
    headers: Vec<(String, String)>,
    /// As much as has been read, still in its content coding.
    pub body: Vec<u8>,
    has_ended: bool,
    connection: BufReader<TcpStream>,
}

impl Response {
    /// `None` where the transfer breaks.
    fn read_chunk(&mut self) -> Option<()> {
        let declared = self.header("content-length").parse().ok();
        let size =
            declared.or_else(|| usize::from_str_radix(&line(&mut self.connection)?, 16).ok())?;
        let mut chunk = vec![0; size];
        self.connection.read_exact(&mut chunk).ok()?;
        self.body.extend(chunk);
        self.has_ended = declared.is_some() || size == 0;
        if declared.is_some() { Some(()) } else { line(&mut self.connection).map(drop) }
    }

    /// Says whether the transfer was whole.
    pub fn read_to_end(&mut self) -> bool {
        while !self.has_ended && self.read_chunk().is_some() {}
        self.has_ended
    }

    pub fn read_until(&mut self, text: &str) {
        while !self.text().contains(text) {
            assert!(!self.has_ended && self.read_chunk().is_some(), "{text:?} never came");
        }
    }

    /// Whatever follows on the connection, until the server closes it.
    pub fn rest(mut self) -> Vec<u8> {
        let mut rest = Vec::new();
        self.connection.read_to_end(&mut rest).unwrap();
        rest
    }

    /// Its lines, joined. Empty if it has none.
    pub fn header(&self, name: &str) -> String {
        let lines = self.headers.iter().filter(|(known, _)| known == name);
        lines.map(|(_, value)| value.as_str()).collect::<Vec<_>>().join(", ")
    }

    pub fn media_type(&self) -> String {
        self.header("content-type").split(';').next().unwrap().to_owned()
    }

    /// The names in Vary, sorted and in lower case.
    pub fn vary(&self) -> String {
        let vary = self.header("vary").to_ascii_lowercase();
        let mut names: Vec<_> = vary.split(',').map(str::trim).collect();
        names.sort_unstable();
        names.join(" ")
    }

    /// The body so far, out of its content coding.
    pub fn plain(&self) -> Vec<u8> {
        unpack(&self.header("content-encoding"), &self.body).0
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.plain()).into_owned()
    }

    #[track_caller]
    pub fn is(&self, status: u16, body: &str) -> &Self {
        assert_eq!((self.status, self.text().as_str()), (status, body));
        self
    }

    /// Checks that it is a problem in `syntax`, `json` or `xml`, and returns its detail.
    #[track_caller]
    pub fn problem(&self, status: u16, syntax: &str) -> String {
        let expected = (status, format!("application/problem+{syntax}"));
        assert_eq!((self.status, self.media_type()), expected, "{}", self.text());
        assert_eq!(self.member("status"), status.to_string());
        assert_ne!(self.member("title"), "");
        self.member("detail")
    }

    /// A member of a JSON object or a child of an XML root, as text. Empty if there is none.
    pub fn member(&self, name: &str) -> String {
        let text = self.text();
        if self.media_type().ends_with("xml") {
            let document = roxmltree::Document::parse(&text).unwrap();
            let child =
                document.root_element().children().find(|child| child.tag_name().name() == name);
            return child.and_then(|child| child.text()).unwrap_or_default().to_owned();
        }
        let object: serde_json::Value = serde_json::from_str(&text).unwrap();
        let member = object
            .get(name)
            .map(|member| member.as_str().map_or(member.to_string(), str::to_owned));
        member.unwrap_or_default()
    }
}
