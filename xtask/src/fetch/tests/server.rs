//! A web server on loopback that gives scripted answers.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

pub(super) enum Reply {
    Body(Vec<u8>),
    Status(u16),
    /// Announces the whole body and sends half.
    Cut(Vec<u8>),
    /// A file with a version tag, or the range of it that is asked for. After at most so many bytes
    /// the connection is closed or, with `stalls`, left silent.
    File {
        bytes: Vec<u8>,
        version: &'static str,
        most: usize,
        stalls: bool,
    },
    /// Keeps the connection open and says nothing.
    Silence,
    HangUp,
}

impl Reply {
    /// What is sent in answer to the request with this `head`.
    fn to(self, head: &str) -> Vec<u8> {
        let field = |name: &str| head.lines().find_map(|line| line.strip_prefix(name));
        let mut fields = String::from("Content-Type: text/html\r\n");
        let (status, most, body) = match self {
            Self::Body(body) => (200, body.len(), body),
            Self::Cut(body) => (200, body.len() / 2, body),
            Self::Status(status) => (status, 0, Vec::new()),
            Self::HangUp | Self::Silence => return Vec::new(),
            Self::File { bytes, version, most, .. } => {
                fields += &format!("ETag: {version}\r\n");
                let range = field("range: bytes=").filter(|_| field("if-range: ") == Some(version));
                match range.map(|range| range.trim_end_matches('-').parse::<usize>().unwrap()) {
                    Some(first) => {
                        let (last, size) = (bytes.len() - 1, bytes.len());
                        fields += &format!("Content-Range: bytes {first}-{last}/{size}\r\n");
                        (206, most, bytes[first..].to_vec())
                    }
                    None => (200, most, bytes),
                }
            }
        };
        fields += &format!("Content-Length: {}\r\nConnection: close", body.len());
        let head = format!("HTTP/1.1 {status} X\r\n{fields}\r\n\r\n");
        [head.as_bytes(), &body[..most.min(body.len())]].concat()
    }
}

pub(super) struct Server {
    pub(super) url: String,
    /// The head of each request so far.
    requests: Arc<Mutex<Vec<String>>>,
}

impl Server {
    /// `answer` gets a request's path, and the number of requests before it.
    pub(super) fn start(answer: impl Fn(&str, usize) -> Reply + Send + 'static) -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}/", listener.local_addr().unwrap());
        let requests = Arc::new(Mutex::new(Vec::new()));
        let log = Arc::clone(&requests);
        std::thread::spawn(move || {
            let mut silent = Vec::new();
            for (count, mut stream) in listener.incoming().flatten().enumerate() {
                let lines = BufReader::new(&stream).lines().map_while(Result::ok);
                let head = lines.take_while(|line| !line.is_empty()).collect::<Vec<_>>().join("\n");
                let reply = answer(head.split(' ').nth(1).unwrap_or(""), count);
                log.lock().unwrap().push(head.clone());
                let stalls = matches!(reply, Reply::Silence | Reply::File { stalls: true, .. });
                // A client that has gone away is its test's concern.
                let _ = stream.write_all(&reply.to(&head));
                silent.extend(stalls.then_some(stream));
            }
        });
        Self { url, requests }
    }

    pub(super) fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}
