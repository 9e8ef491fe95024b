//! Opens and creates traces of every form.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use cgltrace_format::input::Input;
use cgltrace_format::live::ENDED;
use cgltrace_format::text::printable;
use cgltrace_format::{Frames, Header, Output, Sink, Source};
use cgltrace_machine::Machine;
use cgltrace_record::tell;
use cgltrace_rules::Dialect;

use crate::scratch;

/// Opens a trace, whatever form its contents have.
pub fn open(path: &Path) -> Result<Box<dyn Source>> {
    if cgltrace_apitrace::could_start(&cgltrace_format::first_bytes(path)?) {
        return Ok(Box::new(cgltrace_apitrace::Reader::new(Input::open(path)?, path)?));
    }
    Ok(cgltrace_format::open(path)?)
}

/// Where the frames of a trace end. `source` is that trace, and is not read.
pub fn frames(path: &Path, source: &dyn Source) -> Result<Frames> {
    source.has_swaps().map_or_else(|| Ok(Frames::of(&mut *open(path)?)), |has_swaps| Ok(Frames::new(has_swaps)))
}

fn extension(path: &Path) -> Option<String> {
    path.extension().map(|extension| extension.to_string_lossy().to_lowercase())
}

/// Fails for a file that its owner has made read-only. A rename would replace it all the same, and so would root.
pub fn refuse_read_only(path: &Path) -> Result<()> {
    let is_read_only = fs::metadata(path).is_ok_and(|it| it.is_file() && it.permissions().readonly());
    ensure!(!is_read_only, "{} is read-only, and is left as it is", path.display());
    Ok(())
}

/// Fails if to write a trace to `path` would destroy what its owner means to keep.
pub fn protect(path: &Path) -> Result<()> {
    refuse_read_only(path)?;
    if path.is_file() && [path, &path.canonicalize()?].iter().any(|it| extension(it).as_deref() == Some("c")) {
        let mut start = Vec::new();
        let read = File::open(path).and_then(|file| file.take(512).read_to_end(&mut start));
        let is_ours = read.is_ok() && (start.is_empty() || cgltrace_tools::c::could_start(&start));
        ensure!(is_ours, "{} is C source that cgltrace did not write, and is left as it is", path.display());
    }
    Ok(())
}

/// [`replace`], unless [`protect`] objects.
pub fn create(path: &Path, input: &Path, source: &dyn Source) -> Result<Box<dyn Sink>> {
    protect(path)?;
    replace(path, input, source)
}

/// Starts a trace in the form that the extension names, for calls of `source`, which is the trace at `input`.
pub fn replace(path: &Path, input: &Path, source: &dyn Source) -> Result<Box<dyn Sink>> {
    scratch::clean_up_on_signals();
    let header = source.header();
    match extension(path).as_deref() {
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
    refuse_read_only(path)?;
    let mut output = Output::create(path)?;
    output.write_all(bytes).with_context(|| format!("cannot write {}", path.display()))?;
    Ok(output.commit()?)
}

/// Makes the folder of a file, and finds out before a long run whether the file can be written.
pub fn prepare(path: &Path) -> Result<()> {
    path.parent().map_or(Ok(()), create_folder)?;
    refuse_read_only(path)?;
    Ok(Output::create(path).map(drop)?)
}

pub fn create_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).with_context(|| format!("cannot create {}", path.display()))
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
