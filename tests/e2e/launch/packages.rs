//! The tarball and the Debian package, each used outside the checkout by an ordinary user.

use std::fs::{self, Permissions};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::OnceLock;

use cgltrace_tests::{Run, Scratch, clean, prefix, read_frames, root};

const NOBODY: u32 = 65534;

/// The file with this ending that `cargo xtask dist` makes.
pub fn packed(ending: &str) -> PathBuf {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    let folder = FOLDER.get_or_init(|| {
        // Under cargo-nextest each test is a process of its own.
        let test = std::thread::current().name().filter(|_| std::env::var_os("NEXTEST").is_some()).map(str::to_owned);
        let (folder, mut dist) =
            (prefix().with_file_name("dist").join(test.unwrap_or_default()), Command::new(env!("CARGO")));
        _ = fs::remove_dir_all(&folder);
        dist.current_dir(root())
            .args(["xtask", "dist", "--profile", "dev", "--out"])
            .arg(&folder)
            .run_within(1800)
            .success();
        folder
    });
    let mut files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    files.find(|path| path.to_string_lossy().ends_with(ending)).expect(ending)
}

/// The command as someone who is not root, owns none of its files, and has nothing in the environment.
fn as_user(scratch: &Scratch, program: &Path) -> Command {
    let (mut command, home) = (Command::new(program), scratch.join("home"));
    command.env_clear().env("PATH", "/usr/bin:/bin").env("HOME", &home).current_dir(home);
    // SAFETY: it takes no argument.
    if unsafe { libc::geteuid() } == 0 {
        command.uid(NOBODY).gid(NOBODY);
    }
    command
}

fn get(address: &str, page: &str) -> Option<String> {
    let (host, path) = address.strip_prefix("http://")?.split_once('/')?;
    let (mut server, mut answer) = (TcpStream::connect(host).ok()?, String::new());
    write!(server, "GET /{path}{page} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n").ok()?;
    server.read_to_string(&mut answer).ok().map(|_| answer)
}

fn assert_works(scratch: &Scratch, command: &str) {
    fs::create_dir(scratch.join("home")).unwrap();
    for (folder, mode) in [("", 0o755), ("home", 0o777)] {
        fs::set_permissions(scratch.join(folder), Permissions::from_mode(mode)).unwrap();
    }
    let cgltrace = |args: &str| as_user(scratch, &scratch.join(command)).args(args.split(' ')).run_within(600);
    cgltrace("conformance pbuffer/ programs/").success().says(" 0 failed");
    cgltrace("capture -o gears.cgltrace --headless --frames 10 --clock 60 -- glxgears").success();
    cgltrace("replay gears.cgltrace --snapshots frames").success();
    let frames = read_frames(&scratch.join("home/frames"));
    assert!(frames.len() == 10 && frames[0].rgba != frames[9].rgba);
    cgltrace("diagnose --headless --frames 3 -- glxgears").success().says("0 errors");

    let mut view = as_user(scratch, &scratch.join(command));
    let mut view = view.args(["view", "gears.cgltrace", "--no-open"]).stdout(Stdio::piped()).spawn().unwrap();
    let mut address = String::new();
    BufReader::new(view.stdout.as_mut().unwrap()).read_line(&mut address).unwrap();
    let answers = ["", "api/images?call=1400"].map(|page| get(address.trim(), page));
    // SAFETY: it takes no pointer. This signal lets the viewer end its replays.
    unsafe { libc::kill(view.id() as i32, libc::SIGTERM) };
    view.wait().unwrap();
    let [page, images] = answers.map(Option::unwrap_or_default);
    // Those are a PNG file's first bytes, in Base64.
    assert!(page.contains("<title") && images.contains("iVBORw0KGgo"), "{address}\n{page}\n{images:.500}");
}

#[test]
fn the_tarball_works_for_an_ordinary_user() {
    let scratch = Scratch::new();
    clean("tar")
        .arg("--strip-components=1")
        .arg("-xzf")
        .arg(packed(".tar.gz"))
        .current_dir(scratch.path())
        .run()
        .success();
    assert_works(&scratch, "bin/cgltrace");
}

#[test]
fn the_debian_package_declares_what_it_needs_and_works_for_an_ordinary_user() {
    let (scratch, package) = (Scratch::new(), packed(".deb"));
    let depends = clean("dpkg-deb").arg("--field").arg(&package).arg("Depends").run().success().stdout;
    for needed in ["libc6 (>= ", "libgcc-s1", "libegl1", "libgl1-mesa-dri", "libglu1-mesa", "xvfb"] {
        assert!(depends.contains(needed), "{depends}");
    }
    // Each is a package that is installed here, so none is misspelt.
    clean("dpkg-checkbuilddeps").args(["-I", "-d", depends.trim(), "/dev/null"]).run().success();

    clean("dpkg-deb").arg("--extract").arg(&package).arg(scratch.path()).run().success();
    assert!(!scratch.join("usr/include").exists() && scratch.join("usr/share/man/man1/cgltrace.1").exists());
    assert!(scratch.read("usr/lib/pkgconfig/cgl.pc").starts_with("prefix=/usr/lib/cgltrace\n"));
    assert_works(&scratch, "usr/bin/cgltrace");

    fs::copy(root().join("tests/clients/launch/glut.c"), scratch.join("glut.c")).unwrap();
    let project = "cmake_minimum_required(VERSION 3.16)\nproject(t C)\nfind_package(cgl 0.1 REQUIRED)\n\
        add_executable(program glut.c)\ntarget_link_libraries(program cgl::glut)\n";
    scratch.write("CMakeLists.txt", project);
    let script = "cmake -S . -B build -DCMAKE_PREFIX_PATH=\"$PWD/usr\" && cmake --build build
        usr/bin/cgltrace run --headless -- env -u LD_PRELOAD -u LD_LIBRARY_PATH build/program core";
    clean("sh").current_dir(scratch.path()).args(["-ec", script]).run().success().says("GL 4");
}
