//! A web server on loopback whose pages a test sets, and which notes what it is asked.

use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Instant;

type Handler = Arc<dyn Fn(&Asked, &mut TcpStream) -> u16 + Send + Sync>;

#[derive(Clone)]
pub struct Asked {
    pub path: String,
    /// The whole request, in lower case.
    pub head: String,
    pub time: Instant,
    /// 0 until it is answered.
    pub status: u16,
}

#[derive(Clone)]
pub struct Server {
    /// Without a slash at its end.
    pub url: String,
    handlers: Arc<Mutex<HashMap<String, Handler>>>,
    log: Arc<Mutex<Vec<Asked>>>,
}

/// `headers` are whole lines.
pub fn answer(stream: &mut TcpStream, status: u16, headers: &str, body: &[u8]) -> u16 {
    let head = format!("HTTP/1.1 {status} X\r\nConnection: close\r\nContent-Length: {}\r\n{headers}\r\n", body.len());
    let _ = stream.write_all(&[head.as_bytes(), body].concat());
    status
}

/// Says nothing until the client goes away.
pub fn stall(stream: &mut TcpStream) -> u16 {
    let _ = stream.read(&mut [0]);
    0
}

impl Server {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let server = Self { url, handlers: Arc::default(), log: Arc::default() };
        let own = server.clone();
        thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let own = own.clone();
                thread::spawn(move || own.serve(stream));
            }
        });
        server
    }

    fn serve(&self, mut stream: TcpStream) {
        let lines = BufReader::new(&stream).lines().map_while(Result::ok).take_while(|line| !line.is_empty());
        let head = lines.collect::<Vec<_>>().join("\n");
        let path = head.split(' ').nth(1).unwrap_or_default().to_owned();
        let asked = Asked { path, head: head.to_lowercase(), time: Instant::now(), status: 0 };
        let handler = {
            let handlers = self.handlers.lock().unwrap();
            handlers.get(&asked.path).or(handlers.get("*")).cloned()
        };
        self.log.lock().unwrap().push(asked.clone());
        let status = match handler {
            Some(handler) => handler(&asked, &mut stream),
            None => answer(&mut stream, 404, "", b""),
        };
        self.log.lock().unwrap().iter_mut().filter(|it| it.time == asked.time).for_each(|it| it.status = status);
    }

    /// The path `*` stands for all that have no handler of their own.
    pub fn on(&self, path: &str, handler: impl Fn(&Asked, &mut TcpStream) -> u16 + Send + Sync + 'static) -> &Self {
        self.handlers.lock().unwrap().insert(path.into(), Arc::new(handler));
        self
    }

    pub fn reply(&self, path: &str, status: u16, headers: &str, body: impl Into<Vec<u8>>) -> &Self {
        let (headers, body) = (headers.to_owned(), body.into());
        self.on(path, move |_, stream| answer(stream, status, &headers, &body))
    }

    /// A page with an `ETag`.
    pub fn page(&self, path: &str, body: impl Into<Vec<u8>>) -> &Self {
        let body = body.into();
        let tag = format!("\"{}\"", BuildHasherDefault::<DefaultHasher>::default().hash_one(&body));
        self.on(path, move |asked, stream| match asked.head.contains(&format!("if-none-match: {tag}")) {
            true => answer(stream, 304, "", b""),
            false => answer(stream, 200, &format!("Content-Type: text/html\r\nETag: {tag}\r\n"), &body),
        })
    }

    pub fn redirect(&self, path: &str, to: &str) -> &Self {
        self.reply(path, 302, &format!("Location: {to}\r\n"), "")
    }

    /// The requests since the last call.
    pub fn log(&self) -> Vec<Asked> {
        // The status of an answer is noted just after the client has it.
        for _ in (0..200).take_while(|_| self.log.lock().unwrap().iter().any(|asked| asked.status == 0)) {
            thread::sleep(std::time::Duration::from_millis(5));
        }
        std::mem::take(&mut self.log.lock().unwrap())
    }

    /// The paths that have been asked for since the last call, in order, but for robots.txt.
    pub fn paths(&self) -> String {
        self.log()
            .into_iter()
            .map(|asked| asked.path)
            .filter(|path| path != "/robots.txt")
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The paths that have been sent in full since the last call, sorted.
    pub fn sent(&self) -> String {
        let mut paths: Vec<_> = self.log().into_iter().filter(|asked| asked.status == 200).map(|it| it.path).collect();
        paths.sort();
        paths.join(" ")
    }

    pub fn host(&self) -> &str {
        &self.url["http://".len()..]
    }
}
