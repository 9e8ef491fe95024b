//! The time of `state` against `glretrace -D`, and that of the viewer in a short and a long trace.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::Value as Json;

use super::Bench;
use super::measure::median;
use crate::cargo::{output, root};

const STEPS: usize = 100;

/// The number of the last draw in the output of a dump command. The two tools number calls differently.
fn last_draw(bench: &Bench, dump: &str) -> Result<String> {
    let text = output(&mut bench.command(dump))?;
    let line = text.lines().rfind(|line| line.contains(" glDrawArrays("));
    Ok(line.and_then(|line| line.split(' ').next()).context("the trace has no draw")?.to_owned())
}

/// Both write the images of textures and attachments.
pub fn state(bench: &Bench) -> Result<()> {
    println!("\n| `state` at the last draw of 500 frames | cgltrace | With `--draw-all` | `glretrace -D` | Ratio |");
    println!("|---|---|---|---|---|");
    for scene in ["shading", "texture", "shadow"] {
        bench.once(
            &format!("apitrace trace -o theirs.trace glmark2 -s 400x300 -b {scene}:nframes=500:duration=1000"),
            0,
        )?;
        bench.once("cgltrace convert theirs.trace ours.cgltrace", 0)?;
        let ours = format!(
            "cgltrace state ours.cgltrace --images images --call {}",
            last_draw(bench, "cgltrace dump ours.cgltrace")?
        );
        let theirs =
            format!("glretrace -D {} theirs.trace", last_draw(bench, "apitrace dump --color=never theirs.trace")?);
        let [ours, all, theirs] = bench.medians([&ours, &format!("{ours} --draw-all"), &theirs], bench.runs)?;
        println!("| glmark2's {scene} | {ours:.3} s | {all:.3} s | {theirs:.3} s | {:.1}x faster |", theirs / ours);
    }
    Ok(())
}

/// Makes the requests that the page makes.
struct Viewer {
    server: Child,
    host: String,
    token: String,
}

impl Viewer {
    fn start(bench: &Bench, trace: &str) -> Result<Self> {
        let mut server = bench.command(&format!("cgltrace view {trace} --no-open")).stdout(Stdio::piped()).spawn()?;
        let mut address = String::new();
        BufReader::new(server.stdout.take().context("it has no pipe")?).read_line(&mut address)?;
        let parts = address.trim().strip_prefix("http://").and_then(|rest| rest.split_once('/'));
        let (host, token) = parts.context("the viewer printed no address")?;
        Ok(Self { server, host: host.to_owned(), token: token.to_owned() })
    }

    fn get(&self, name: &str) -> Result<String> {
        let (mut stream, mut reply, Self { host, token, .. }) = (TcpStream::connect(&self.host)?, String::new(), self);
        stream.write_all(
            format!("GET /{token}{name} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n").as_bytes(),
        )?;
        stream.read_to_string(&mut reply)?;
        ensure!(reply.starts_with("HTTP/1.1 200"), "{name}: {reply}");
        Ok(reply.split_once("\r\n\r\n").context("the reply has no body")?.1.to_owned())
    }

    /// Shows the first draw from this call on, and gives its number.
    fn step(&self, from: u64) -> Result<u64> {
        let call = self.get(&format!("api/draw?from={from}"))?.parse()?;
        self.get(&format!("api/call?call={call}"))?;
        self.get(&format!("api/view?call={call}")).map(|_| call)
    }

    /// Waits until the server has counted them.
    fn calls(&self) -> Result<u64> {
        loop {
            let trace: Json = serde_json::from_str(&self.get("api/trace")?)?;
            if trace["is_whole"] == true {
                return trace["calls"].as_u64().context("the viewer gave no count");
            }
            std::thread::sleep(Duration::from_millis(20));
        }
    }
}

impl Drop for Viewer {
    fn drop(&mut self) {
        // SAFETY: it takes no pointer, and the process is our child.
        unsafe { libc::kill(self.server.id() as i32, libc::SIGTERM) };
        _ = self.server.wait();
    }
}

fn timed<T>(work: impl FnOnce() -> Result<T>) -> Result<(f64, T)> {
    let start = Instant::now();
    work().map(|result| (start.elapsed().as_secs_f64(), result))
}

/// The seconds from the start of the command to the first page with its picture, of a step in the last frame, and of
/// the jump there.
fn visit(bench: &Bench, trace: &str) -> Result<[f64; 3]> {
    let (first_page, viewer) = timed(|| {
        let viewer = Viewer::start(bench, trace)?;
        ["", "api/trace", "api/calls?from=0&count=100", "api/frames?from=0&count=16"]
            .iter()
            .try_for_each(|it| viewer.get(it).map(drop))?;
        viewer.step(0).map(|_| viewer)
    })?;
    let near_end = viewer.calls()? - 900;
    let (jump, mut call) = timed(|| viewer.step(near_end))?;
    let mut steps = Vec::new();
    for _ in 0..STEPS {
        let seconds;
        (seconds, call) = timed(|| viewer.step(call + 1))?;
        steps.push(seconds);
    }
    Ok([first_page, median(steps.into_iter()), jump])
}

pub fn viewer(bench: &Bench) -> Result<()> {
    let mut compiler = bench.command("cc -O2 -o bin/draws -Iinclude");
    output(compiler.arg(root().join("tests/bench/draws.c")).args(["-Llib", "-Wl,-rpath,$ORIGIN/../lib", "-lcgl"]))?;
    let (sizes, mut times) = ([5_000, 5_000_000], [Vec::new(), Vec::new()]);
    for size in sizes {
        bench.once(&format!("cgltrace capture -o {size}.cgltrace -- bin/draws {size}"), 0)?;
    }
    for _ in 0..bench.runs {
        for (size, times) in sizes.iter().zip(&mut times) {
            times.push(visit(bench, &format!("{size}.cgltrace"))?);
        }
    }
    println!("\n| The viewer | 5,000 calls | 5 million calls | Time grows |\n|---|---|---|---|");
    for (at, measure) in ["The first page", "A step to the next draw", "A jump to the last frame"].iter().enumerate() {
        let [short, long] = times.each_ref().map(|times| 1000.0 * median(times.iter().map(|visit| visit[at])));
        println!("| {measure} | {short:.1} ms | {long:.1} ms | {:.2}x |", long / short);
    }
    Ok(())
}
