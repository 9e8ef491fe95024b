//! Opens and creates traces of every form.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};
use cgltrace_format::live::ENDED;
use cgltrace_format::text::printable;
use cgltrace_format::{Frames, Header, Output, Sink, Source};
use cgltrace_machine::Machine;
use cgltrace_record::tell;
use cgltrace_rules::Dialect;

/// Opens a trace, whatever form its contents have.
pub fn open(path: &Path) -> Result<Box<dyn Source>> {
    if cgltrace_apitrace::could_start(&cgltrace_format::first_bytes(path)?) {
        return Ok(Box::new(cgltrace_apitrace::Reader::open(path)?));
    }
    Ok(cgltrace_format::open(path)?)
}

/// Where the frames of a trace end. `source` is that trace, and is not read.
pub fn frames(path: &Path, source: &dyn Source) -> Result<Frames> {
    source.has_swaps().map_or_else(|| Ok(Frames::of(&mut *open(path)?)), |has_swaps| Ok(Frames::new(has_swaps)))
}

/// Starts a trace in the form that the extension names, for calls of `source`, which is the trace at `input`.
pub fn create(path: &Path, input: &Path, source: &dyn Source) -> Result<Box<dyn Sink>> {
    let header = source.header();
    match path.extension().map(|extension| extension.to_string_lossy().to_lowercase()).as_deref() {
        Some("cgltrace" | "ron") => Ok(cgltrace_format::create(path, header)?),
        Some("c") => Ok(Box::new(cgltrace_tools::c::Writer::create(path, frames(input, source)?)?)),
        Some("trace") => {
            let machine = machine(input, header)?.unwrap_or_default();
            Ok(Box::new(cgltrace_apitrace::Writer::create(path, header, &machine, frames(input, source)?)?))
        }
        _ => bail!("{}: the extension has to be .cgltrace, .ron, .trace or .c", path.display()),
    }
}

/// Writes a whole file, or leaves the one that is there.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let mut output = Output::create(path)?;
    output.write_all(bytes).with_context(|| format!("cannot write {}", path.display()))?;
    Ok(output.commit()?)
}

pub fn create_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path).with_context(|| format!("cannot create {}", path.display()))
}

/// Says so if the trace's program did not end in order.
pub fn note_abrupt_end(path: &Path, header: &Header) {
    if let Some(place) = header.properties.get(cgltrace_apitrace::TORN) {
        tell(&format!("{}: {}; the calls before that are here", path.display(), printable(place)));
    } else if header.properties.contains_key(ENDED.0) {
        tell(&format!("{}: the program did not end in order; every call that it completed is here", path.display()));
    }
}

/// The machine that a trace was recorded on or asks for, if it says. A path in it counts from the trace's folder.
pub fn machine(path: &Path, header: &Header) -> Result<Option<Machine>> {
    let beside = path.with_file_name("").join(&header.machine);
    let spec = match beside.to_str() {
        _ if header.machine.is_empty() => return Ok(None),
        Some(file) if beside.is_file() && !Machine::BUILT_IN.contains(&header.machine.as_str()) => file,
        // A pipe or a device could keep the reader waiting for ever.
        _ if beside.exists() && !beside.is_dir() && !beside.is_file() => {
            bail!("{}: its machine is no file", path.display())
        }
        _ => &header.machine,
    };
    Machine::resolve(spec).map(Some).with_context(|| format!("{}: its machine", path.display()))
}

/// The dialect that a trace's recorded results are to be judged in.
pub fn dialect(path: &Path, header: &Header) -> Result<Dialect> {
    let name = match header.dialect.as_str() {
        "" => machine(path, header)?.map_or("reference", |machine| machine.dialect.name()),
        name => name,
    };
    name.parse().map_err(|error| anyhow!("{}: {error}", path.display()))
}
