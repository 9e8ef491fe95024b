//! An X server of the test's own.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

pub struct Xvfb {
    server: Child,
    /// The value for `DISPLAY`.
    pub display: String,
}

impl Xvfb {
    /// A server on a free display number, ready for clients.
    pub fn start(width: u32, height: u32) -> Self {
        let mut command = Command::new("Xvfb");
        command.args([
            "-displayfd",
            "1",
            "-nolisten",
            "tcp",
            "-noreset",
            "-screen",
            "0",
            &format!("{width}x{height}x24"),
        ]);
        let mut server = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb is installed");
        let mut number = String::new();
        _ = BufReader::new(server.stdout.as_mut().expect("it is piped")).read_line(&mut number);
        let started = Self { server, display: format!(":{}", number.trim()) };
        assert!(!number.trim().is_empty(), "Xvfb did not start");
        started
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        // SAFETY: it takes no pointer. This signal lets the server remove its socket.
        unsafe { libc::kill(self.server.id() as i32, libc::SIGTERM) };
        _ = self.server.wait();
    }
}
