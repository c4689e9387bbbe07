//! A web server on loopback that gives scripted answers.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex};

pub(super) enum Reply {
    Body(Vec<u8>),
    Status(u16),
    /// Announces the whole body and sends half.
    Cut(Vec<u8>),
    /// Keeps the connection open and says nothing.
    Silence,
    HangUp,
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
                log.lock().unwrap().push(head);
                let (status, body, share) = match reply {
                    Reply::Body(body) => (200, body, 1),
                    Reply::Cut(body) => (200, body, 2),
                    Reply::Status(status) => (status, Vec::new(), 1),
                    Reply::HangUp => continue,
                    Reply::Silence => {
                        silent.push(stream);
                        continue;
                    }
                };
                let fields = format!("Content-Length: {}\r\nConnection: close", body.len());
                let head = format!("HTTP/1.1 {status} X\r\n{fields}\r\n\r\n");
                // A client that has gone away is its test's concern.
                let _ = stream.write_all(&[head.as_bytes(), &body[..body.len() / share]].concat());
            }
        });
        Self { url, requests }
    }

    pub(super) fn requests(&self) -> Vec<String> {
        self.requests.lock().unwrap().clone()
    }
}
