//! Writes a trace as a C program that makes its calls.

mod literals;
mod statements;

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;

use cgltrace_api::{HandleKind, Role};
use cgltrace_format::{Call, Error, Frames, Output, Problem, Sink};
use literals::Literals;
use rustc_hash::{FxHashMap, FxHashSet};

/// Compilers take long over long functions.
const CALLS_IN_A_PART: usize = 200;

/// Whether a file that starts so is one that [`Writer`] wrote, in this release or an earlier one.
pub fn could_start(start: &[u8]) -> bool {
    start.starts_with(b"/* The calls of a trace, as a program.")
}

pub struct Writer {
    output: Output,
    frames: Frames,
    literals: Literals,
    number: u64,
    /// The statements of the part in the making.
    part: Vec<String>,
    /// The thread of each part, that one included.
    parts: Vec<usize>,
    threads: FxHashMap<u32, usize>,
    /// The threads that are between `glBegin` and `glEnd`, where they cannot let go of their contexts.
    in_primitive: FxHashSet<usize>,
}

impl Writer {
    pub fn create(path: &Path, frames: Frames) -> Result<Self, Error> {
        let mut output = Output::create(path)?;
        output.write_all(include_bytes!("runtime.c")).map_err(Error::io(path))?;
        let (literals, part, threads, in_primitive) = Default::default();
        Ok(Self { output, frames, literals, number: 0, part, parts: vec![0], threads, in_primitive })
    }

    fn emit(&mut self, text: &str) -> Result<(), Error> {
        self.output.write_all(text.as_bytes()).map_err(Error::io(self.output.path()))
    }

    fn end_part(&mut self) -> Result<(), Error> {
        let mut text = format!("\n{}", std::mem::take(&mut self.literals.declarations));
        _ = writeln!(text, "static void part{}(void) {{", self.parts.len() - 1);
        self.part.drain(..).for_each(|statement| _ = writeln!(text, "    {statement}"));
        self.emit(&(text + "}\n"))
    }
}

impl Sink for Writer {
    fn write(&mut self, call: &Call) -> Result<(), Error> {
        call.validate().map_err(|cause| Problem::Invalid(cause).at(self.output.path()))?;
        self.number += 1;
        if call.depth > 0 {
            return Ok(());
        }
        let (next, last) = (self.threads.len(), self.parts.last().copied().unwrap_or(0));
        let (thread, role) = (*self.threads.entry(call.thread).or_insert(next), call.info().role);
        if thread != last || self.part.len() >= CALLS_IN_A_PART {
            self.part.extend((thread != last && !self.in_primitive.contains(&last)).then(|| "let_go();".to_owned()));
            self.end_part()?;
            self.parts.push(thread);
        }
        match role {
            Role::Begin => _ = self.in_primitive.insert(thread),
            Role::End => _ = self.in_primitive.remove(&thread),
            _ => {}
        }
        if self.frames.ends_frame(call) {
            let swapped = call.handle("ctx").filter(|context| context.kind == HandleKind::Context);
            let swapped = swapped.map_or("NULL".to_owned(), |context| self.literals.handle(context));
            self.part.push(format!("frame({swapped}, {});", u8::from(role == Role::Swap)));
        }
        self.part.push(self.literals.statement(self.number - 1, call));
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<(), Error> {
        self.end_part()?;
        let mut text = String::from("\nint main(int argc, char **argv) {\n    static const struct part parts[] = {\n");
        self.parts.iter().enumerate().for_each(|(at, thread)| _ = writeln!(text, "        {{{thread}, part{at}}},"));
        let threads = self.threads.len().max(1);
        _ = writeln!(
            text,
            "        {{0, NULL}},\n    }};\n    return play(parts, {threads}, argc > 1 ? argv[1] : NULL);\n}}"
        );
        self.emit(&text)?;
        self.output.commit()
    }
}
