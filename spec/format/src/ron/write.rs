//! Writes the RON form, one call a line.

use std::fmt::Write as _;
use std::io::Write as _;
use std::path::Path;

use ron::value::RawValue;

use crate::print::write_string;
use crate::{Call, Error, Header, Output, Printer, Problem, Sink, Trace, VERSION, Value};

const END: &str = "    ],\n)\n";

fn quoted(text: &str) -> String {
    let mut out = String::new();
    write_string(&mut out, text);
    out
}

/// A machine stands in the file as RON of its own where that reads back the same, and else as a string.
fn machine(text: &str) -> String {
    let is_plain = !text.contains(|character| character != '\n' && crate::text::is_unprintable(character));
    let is_struct = is_plain && (text.starts_with("Machine(") || text.starts_with('('));
    let is_whole = is_struct && RawValue::from_ron(text).is_ok_and(|raw| raw.trim().get_ron() == text);
    if is_whole { text.to_owned() } else { quoted(text) }
}

fn start(header: &Header) -> String {
    let needs: Vec<String> = header.needs.iter().map(|need| quoted(need)).collect();
    let properties: Vec<String> =
        header.properties.iter().map(|(key, value)| format!("{}: {}", quoted(key), quoted(value))).collect();
    let fields = [
        ("about", header.about.is_empty(), quoted(&header.about)),
        ("needs", needs.is_empty(), format!("[{}]", needs.join(", "))),
        ("machine", header.machine.is_empty(), machine(&header.machine)),
        ("dialect", header.dialect.is_empty(), quoted(&header.dialect)),
        ("properties", properties.is_empty(), format!("{{{}}}", properties.join(", "))),
    ];
    let lines =
        fields.iter().filter(|(_, is_empty, _)| !is_empty).map(|(name, _, text)| format!("    {name}: {text},\n"));
    format!("Trace(\n    version: {VERSION},\n{}    calls: [\n", lines.collect::<String>())
}

struct Lines {
    printer: Printer,
    thread: u32,
}

impl Lines {
    fn new(header: &Header) -> Self {
        Self { printer: Printer::exact(header), thread: 0 }
    }

    fn write(&mut self, out: &mut String, call: &Call) {
        if std::mem::replace(&mut self.thread, call.thread) != call.thread {
            _ = writeln!(out, "        Thread({}),", call.thread);
        }
        _ = write!(out, "        {}(", call.function.name());
        for (param, value) in call.values() {
            if param.name != "return" || *value != Value::Unknown {
                _ = write!(out, "{}: ", if param.name == "return" { "returns" } else { param.name });
                self.printer.write_value(out, param, value);
                out.push_str(", ");
            }
        }
        if call.depth > 0 {
            _ = write!(out, "nested: {}, ", call.depth);
        }
        if call.unfinished {
            out.push_str("unfinished: true, ");
        }
        if let Some(reason) = &call.reason {
            _ = write!(out, "reason: {}, ", quoted(reason));
        }
        out.truncate(out.strip_suffix(", ").map_or(out.len(), str::len));
        out.push_str("),\n");
    }
}

pub fn to_string(trace: &Trace) -> String {
    let (mut out, mut lines) = (start(&trace.header), Lines::new(&trace.header));
    trace.calls.iter().for_each(|call| lines.write(&mut out, call));
    out + END
}

/// For a scenario that a tool has made: [`to_string`], with nothing that a reader would take for a slip of the pen.
pub fn scenario_text(trace: &Trace) -> String {
    to_string(&super::slips::without_slips(trace.clone()))
}

pub struct Writer {
    output: Output,
    lines: Lines,
    buffer: String,
}

impl Writer {
    pub fn create(path: &Path, header: &Header) -> Result<Self, Error> {
        let mut writer = Self { output: Output::create(path)?, lines: Lines::new(header), buffer: start(header) };
        writer.flush().map(|()| writer)
    }

    fn flush(&mut self) -> Result<(), Error> {
        let written = self.output.write_all(self.buffer.as_bytes());
        self.buffer.clear();
        written.map_err(Error::io(self.output.path()))
    }
}

impl Sink for Writer {
    fn write(&mut self, call: &Call) -> Result<(), Error> {
        call.validate().map_err(|cause| Problem::Invalid(cause).at(self.output.path()))?;
        self.lines.write(&mut self.buffer, call);
        self.flush()
    }

    fn finish(mut self: Box<Self>) -> Result<(), Error> {
        self.buffer.push_str(END);
        self.flush()?;
        self.output.commit()
    }
}
