//! The X display of a program: the user's, none, or a private server that no kind of exit leaves behind.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Seek, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result, bail};

/// As large as the default machine's display.
const SCREEN: &str = "1920x1080x24";
/// What libcgl is to say if the program looks for a display.
const ADVICE_VARIABLE: &str = "CGLTRACE_NO_DISPLAY";
const ADVICE: &str = "there is no X display; --headless gives the program a private one";

pub struct Xvfb {
    server: Child,
    number: String,
    /// The key that keeps other users out. It has no name, so it cannot be left behind.
    authority: File,
}

/// A path by which other processes of this user reach an open file.
fn path_of(file: &File) -> String {
    format!("/proc/{}/fd/{}", std::process::id(), file.as_raw_fd())
}

/// An Xauthority file with one random key, for any address and any display number.
fn authority() -> io::Result<File> {
    const ANY_ADDRESS: [u8; 2] = [0xFF; 2];
    let mut key = [0; 16];
    File::open("/dev/urandom")?.read_exact(&mut key)?;
    let mut entry = ANY_ADDRESS.to_vec();
    for field in [&b""[..], b"", b"MIT-MAGIC-COOKIE-1", &key] {
        entry.extend((field.len() as u16).to_be_bytes());
        entry.extend(field);
    }
    let mut file = tempfile::tempfile()?;
    file.write_all(&entry).map(|()| file)
}

/// Has the kernel end the command's process when this thread ends, even by SIGKILL.
fn end_with_this_thread(command: &mut Command) {
    let parent = std::process::id() as libc::pid_t;
    let tie = move || {
        // SAFETY: neither call takes a pointer.
        let is_orphan = unsafe {
            #[cfg(target_os = "linux")]
            libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGTERM as libc::c_ulong);
            libc::getppid() != parent
        };
        if is_orphan { Err(io::ErrorKind::Interrupted.into()) } else { Ok(()) }
    };
    // SAFETY: the closure only makes system calls.
    unsafe { command.pre_exec(tie) };
}

impl Xvfb {
    /// A server on a free display number, ready for clients.
    pub fn start() -> Result<Self> {
        let files = authority().and_then(|authority| Ok((authority, tempfile::tempfile()?)));
        let (authority, mut log) = files.context("--headless cannot create a temporary file")?;
        let mut command = Command::new("Xvfb");
        command.args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", SCREEN]);
        command.args(["-auth", &path_of(&authority)]).env_remove("LD_PRELOAD");
        // In a group of its own it outlasts a Ctrl-C, so the program can still end in order.
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(log.try_clone()?).process_group(0);
        end_with_this_thread(&mut command);
        let server = command.spawn().context("--headless cannot start Xvfb (Debian has it in the package xvfb)")?;
        let mut xvfb = Self { server, number: String::new(), authority };
        BufReader::new(xvfb.server.stdout.as_mut().expect("it is piped")).read_line(&mut xvfb.number)?;
        if xvfb.number.trim().parse::<u32>().is_err() {
            let mut said = Vec::new();
            _ = log.rewind().and_then(|()| log.take(2000).read_to_end(&mut said));
            bail!("--headless: Xvfb did not start: {}", String::from_utf8_lossy(&said).trim());
        }
        Ok(xvfb)
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        // SAFETY: it takes no pointer. This signal lets the server remove its socket.
        unsafe { libc::kill(self.server.id() as libc::pid_t, libc::SIGTERM) };
        _ = self.server.wait();
    }
}

/// Points the program at `private`, or else at the user's display.
pub fn choose(command: &mut Command, private: Option<&Xvfb>) {
    let is_set = |variable: &str| std::env::var_os(variable).is_some_and(|value| !value.is_empty());
    match private {
        Some(xvfb) => {
            command.env("DISPLAY", format!(":{}", xvfb.number.trim())).env("XAUTHORITY", path_of(&xvfb.authority));
            command.env_remove(ADVICE_VARIABLE);
        }
        None if is_set("DISPLAY") => {}
        None => {
            command.env(ADVICE_VARIABLE, ADVICE);
            return;
        }
    }
    // The layers draw into X11 windows, so toolkits must not pick Wayland.
    if is_set("WAYLAND_DISPLAY") {
        command.env_remove("WAYLAND_DISPLAY").env("XDG_SESSION_TYPE", "x11");
    }
}

/// Whether [`choose`] found no display for the command.
pub fn is_missing(command: &Command) -> bool {
    cfg!(target_os = "linux") && command.get_envs().any(|(name, value)| name == ADVICE_VARIABLE && value.is_some())
}
