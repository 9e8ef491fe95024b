//! Tests of the installed `cgltrace view`: by requests to its server, and in Chromium.

mod browser;
mod page;
mod server;

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};

use cgltrace_tests::{Scratch, cgltrace, compile, compile_with};
use serde_json::Value as Json;

/// Ends with the test.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // SAFETY: it takes no pointer, and the process is our child. This signal lets it tidy up.
        unsafe { libc::kill(self.0.id() as i32, libc::SIGTERM) };
        _ = self.0.wait();
    }
}

struct Viewer {
    _server: Running,
    scratch: Scratch,
    address: String,
}

fn captured(client: &str, args: &[&str]) -> Scratch {
    let scratch = Scratch::new();
    scratch.capture("t.cgltrace", &compile(format!("clients/inspect/{client}.c")), args).success();
    scratch
}

impl Viewer {
    fn start(scratch: Scratch, args: &[&str]) -> Self {
        let mut command = cgltrace();
        command.current_dir(scratch.path()).args(["view", "--no-open"]).args(args).stdout(Stdio::piped());
        let (mut server, mut line) = (Running(command.spawn().unwrap()), String::new());
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert!(line.starts_with("http://127.0.0.1:"), "{line:?}");
        Self { _server: server, scratch, address: line.trim().to_owned() }
    }

    fn of(client: &str, args: &[&str]) -> Self {
        Self::start(captured(client, args), &["t.cgltrace"])
    }

    /// Its backend crashes at `glRecti`, which only frame 2 of 8 calls.
    fn fragile() -> Self {
        let backend = compile_with("clients/inspect/fragile.c", &["-shared", "-fPIC", "-Wl,--no-as-needed"]);
        Self::start(captured("memories", &["forgets"]), &["t.cgltrace", "--backend", backend.to_str().unwrap()])
    }

    /// `127.0.0.1:PORT`, and `/TOKEN/`.
    fn parts(&self) -> (&str, &str) {
        let rest = &self.address["http://".len()..];
        rest.split_at(rest.find('/').unwrap())
    }

    /// The status, the headers and the body, for a request of these very words.
    fn send(&self, method: &str, path: &str, host: &str) -> (u16, String, String) {
        let (mut stream, mut reply) = (TcpStream::connect(self.parts().0).unwrap(), String::new());
        write!(stream, "{method} {path} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n").unwrap();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        (head[9..12].parse().unwrap(), head.to_owned(), body.to_owned())
    }

    fn get(&self, name: &str) -> (u16, String) {
        let (host, token) = self.parts();
        let (status, _, body) = self.send("GET", &format!("{token}{name}"), host);
        (status, body)
    }

    #[track_caller]
    fn ask(&self, topic: &str) -> Json {
        let (status, body) = self.get(&format!("api/{topic}"));
        assert_eq!(status, 200, "{topic}: {body}");
        serde_json::from_str(&body).unwrap()
    }

    /// The numbers of the calls whose line in a dump has this text.
    fn calls_with(&self, text: &str) -> Vec<u64> {
        let dump = self.scratch.cgltrace(&["dump", "t.cgltrace"]).success().stdout;
        dump.lines()
            .filter(|line| line.contains(text))
            .filter_map(|line| line.split(' ').next()?.parse().ok())
            .collect()
    }
}
