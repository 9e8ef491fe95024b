//! Fuzz targets for the three readers. Whatever a reader yields is also printed, judged, and read back from RON.

use std::io::Cursor;
use std::path::Path;

use cgltrace_format::{Call, Printer, Source, Trace, binary, ron, text};
use cgltrace_rules::{Checker, Dialect};
use twox_hash::XxHash3_64;

/// A small file may rightly hold millions of calls.
const MOST_CALLS: usize = 400;

/// Under cargo-fuzz, a fuzz target. Otherwise a program that runs the target on the files that it is given.
#[macro_export]
macro_rules! target {
    ($body:path) => {
        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(|bytes: &[u8]| $body(bytes));

        #[cfg(not(fuzzing))]
        fn main() -> std::io::Result<()> {
            std::env::args_os().skip(1).try_for_each(|path| std::fs::read(path).map(|bytes| $body(&bytes)))
        }
    };
}

fn consume(source: &mut dyn Source) {
    let (mut calls, mut call) = (Vec::new(), Call::default());
    while calls.len() < MOST_CALLS && source.read(&mut call).unwrap_or(false) {
        calls.push(call.clone());
    }
    let printer = Printer::new(source.header());
    let mut checker = Checker::new(if calls.len() % 2 == 0 { Dialect::Reference } else { Dialect::Macos });
    for (number, call) in (0..).zip(&calls) {
        assert_eq!(call.validate(), Ok(()));
        assert!(!printer.call(call).contains(text::is_unprintable));
        checker.observe(number, call);
    }
    checker.finish();
    let trace = Trace { calls, ..Trace::default() };
    assert_eq!(ron::parse(&ron::to_string(&trace)).expect("our own RON reads").calls, trace.calls);
}

/// Puts the checksums right, so that a change reaches what lies behind them.
fn repair(bytes: &mut [u8]) {
    let mut rest = bytes.get_mut(12..).unwrap_or_default();
    while let Some((head, after)) = rest.split_first_chunk_mut::<32>() {
        let stored = u32::from_le_bytes([head[4], head[5], head[6], head[7]]) as usize;
        let (payload, after) = after.split_at_mut(stored.min(after.len()));
        let covered = if head.starts_with(b"LIVE") { &[] } else { &*payload };
        let checksum = XxHash3_64::oneshot_with_seed(XxHash3_64::oneshot(&head[..24]), covered);
        head[24..].copy_from_slice(&checksum.to_le_bytes());
        rest = after;
    }
}

pub fn binary(bytes: &[u8]) {
    let mut bytes = bytes.to_vec();
    repair(&mut bytes);
    for start in [0, 20] {
        if let Ok(mut reader) = binary::Reader::from_bytes(Path::new("fuzz"), bytes.clone())
            && reader.seek(start).is_ok()
        {
            consume(&mut reader);
        }
    }
}

pub fn ron(bytes: &[u8]) {
    if let Ok(mut reader) = ron::Reader::new(bytes, Path::new("fuzz")) {
        consume(&mut reader);
    }
    // The words for a mistake in a machine, or in any other file that the `ron` crate reads.
    _ = text::decode(bytes).and_then(|text| text::parse_ron::<Vec<u8>>(&text));
}

/// The input is taken as a container, and as what a container holds.
pub fn apitrace(bytes: &[u8]) {
    let packed = snap::raw::Encoder::new().compress_vec(bytes).expect("the input is small");
    let wrapped = [&b"at"[..], &(packed.len() as u32).to_le_bytes(), &packed].concat();
    for file in [bytes, &wrapped].into_iter().filter(|file| cgltrace_apitrace::could_start(file)) {
        if let Ok(mut reader) = cgltrace_apitrace::Reader::new(Cursor::new(file), Path::new("fuzz")) {
            consume(&mut reader);
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_sound_file_needs_no_repair_and_a_changed_one_gets_past_its_checksum() {
        let sound = include_bytes!("../../golden/v1/triangle.cgltrace");
        let mut bytes = sound.to_vec();
        super::repair(&mut bytes);
        assert_eq!(bytes, sound);
        bytes[36] ^= 1;
        super::repair(&mut bytes);
        assert_eq!(bytes, sound);
        super::binary(&bytes);
    }
}
