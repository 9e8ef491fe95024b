//! The calls of a trace as text, thread by thread, since the order between threads changes from run to run.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Write};
use std::ops::Range;
use std::os::unix::fs::FileExt;

use anyhow::{Context, Result};
use cgltrace_api::{Family, id};
use cgltrace_format::{Call, Printer, Source};
use cgltrace_tools::readable::{Arrays, Layout, ROWS_BYTES, Readable};

use super::Form;

/// With more text than this in memory, that of the later threads goes to a file.
const HELD_BYTES: usize = 4 << 20;
/// Ends each call's text, which has no control character but tabs and line feeds.
const END: char = '\0';

struct Thread {
    arrays: Arrays,
    text: String,
    /// Where its earlier text is in the file.
    stored: Vec<Range<u64>>,
}

fn is_shown(call: &Call, form: Form) -> bool {
    let info = call.info();
    call.depth == 0
        && match form {
            Form::Plain => info.family != Family::Record || info.wire <= id::TryLock.info().wire,
            Form::Folded => info.id != id::CallSite && !call.unfinished,
        }
}

/// Gives `each` the text of each of the program's own calls, without what belongs to the driver.
pub fn entries(source: &mut dyn Source, form: Form, mut each: impl FnMut(&str) -> Result<()>) -> Result<()> {
    let (printer, readable) = (Printer::new(source.header()), Readable::new(source.header()));
    let write = |text: &mut String, call: &Call, layout: Option<&Layout>| {
        match form {
            Form::Plain => printer.write_call(text, call),
            Form::Folded => readable.write_lines(text, call, layout),
        }
        text.push(END);
    };
    let (mut threads, mut call, mut held) = (BTreeMap::new(), Call::default(), 0);
    let mut file = tempfile::tempfile().context("cannot create a temporary file")?;
    while source.read(&mut call)? {
        if !is_shown(&call, form) {
            continue;
        }
        if call.info().plain_words.is_none() {
            call = call.without_the_driver();
        }
        let (number, new) =
            (call.thread, || Thread { arrays: Arrays::new(ROWS_BYTES), text: String::new(), stored: Vec::new() });
        let Thread { arrays, text, .. } = threads.entry(number).or_insert_with(new);
        let before = text.len();
        call.reason = None;
        arrays.push(0, &mut call, |_, call, layout| write(text, call, layout));
        if number == 0 {
            text.split_terminator(END).try_for_each(&mut each)?;
            text.clear();
        }
        held += text.len() - before;
        if held > HELD_BYTES {
            store(&mut file, &mut threads).context("cannot write a temporary file")?;
            held = 0;
        }
    }
    for Thread { mut arrays, mut text, stored } in threads.into_values() {
        for range in stored {
            let mut bytes = vec![0; (range.end - range.start) as usize];
            file.read_exact_at(&mut bytes, range.start).context("cannot read a temporary file")?;
            String::from_utf8(bytes)?.split_terminator(END).try_for_each(&mut each)?;
        }
        arrays.finish(|_, call, layout| write(&mut text, call, layout));
        text.split_terminator(END).try_for_each(&mut each)?;
    }
    Ok(())
}

fn store(file: &mut File, threads: &mut BTreeMap<u32, Thread>) -> io::Result<()> {
    let mut end = file.metadata()?.len();
    for thread in threads.values_mut().filter(|thread| !thread.text.is_empty()) {
        let (start, text) = (end, std::mem::take(&mut thread.text));
        file.write_all(text.as_bytes())?;
        end += text.len() as u64;
        thread.stored.push(start..end);
    }
    Ok(())
}
