//! An X server of the test's own.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::{Image, pixel};

pub struct Xvfb {
    server: Child,
    /// Where the server keeps its screen as a file.
    folder: tempfile::TempDir,
    /// The value for `DISPLAY`.
    pub display: String,
}

impl Xvfb {
    /// A server on a free display number, ready for clients.
    pub fn start(width: u32, height: u32) -> Self {
        Self::start_with(width, height, &[])
    }

    pub fn start_with(width: u32, height: u32, flags: &[&str]) -> Self {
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
        let folder = tempfile::tempdir().expect("there is a temporary folder");
        command.args(flags).arg("-nocursor").arg("-fbdir").arg(folder.path());
        let mut server = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().expect("Xvfb is installed");
        let mut number = String::new();
        _ = BufReader::new(server.stdout.as_mut().expect("it is piped")).read_line(&mut number);
        let started = Self { server, folder, display: format!(":{}", number.trim()) };
        assert!(!number.trim().is_empty(), "Xvfb did not start");
        started
    }

    /// The screen as it is now. The file is an XWD image: a header of big-endian words, a palette, and BGRx pixels.
    pub fn screen(&self) -> Image {
        let bytes = std::fs::read(self.folder.path().join("Xvfb_screen0")).expect("the server keeps its screen");
        let word = |at: usize| u32::from_be_bytes(bytes.as_chunks().0[at]);
        let (width, height, start) = (word(4), word(5), word(0) + 12 * word(19));
        let pixels = bytes[start as usize..].as_chunks().0.iter().take((width * height) as usize);
        Image { width, height, rgba: pixels.flat_map(|&[blue, green, red, _]| [red, green, blue, 255]).collect() }
    }

    /// Waits until the pixels at these places have these colours. Only a wrong picture reaches the limit.
    #[track_caller]
    pub fn await_pixels(&self, wanted: &[(u32, u32, [u8; 3])]) {
        let look = || {
            let screen = self.screen();
            wanted.iter().map(|&(x, y, _)| (x, y, pixel(&screen, x, y))).collect::<Vec<_>>()
        };
        let is_shown = (0..1200).any(|_| look() == wanted || (std::thread::sleep(Duration::from_millis(50)), false).1);
        assert!(is_shown, "the screen has {:?}, and not {wanted:?}", look());
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        // SAFETY: it takes no pointer. This signal lets the server remove its socket.
        unsafe { libc::kill(self.server.id() as i32, libc::SIGTERM) };
        _ = self.server.wait();
    }
}
