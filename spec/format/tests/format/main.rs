//! Tests of both forms of a trace that need no driver.

mod arbitrary;
mod damage;
mod live;
mod round_trip;
mod slips;
mod text;

use std::path::Path;

use cgltrace_format::{Call, Error, Source, Trace, binary, copy};

fn to_binary(trace: &Trace) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a trace.cgltrace");
    copy(&mut trace.clone().into_source(), cgltrace_format::create(&path, &trace.header).unwrap()).unwrap();
    std::fs::read(path).unwrap()
}

fn from_binary(bytes: &[u8]) -> Result<binary::Reader, Error> {
    binary::Reader::from_bytes(Path::new("memory"), bytes.to_vec())
}

/// The calls that a file gives, and how it ends.
fn salvage(bytes: &[u8]) -> (Vec<Call>, Result<(), Error>) {
    let mut calls = Vec::new();
    let end = from_binary(bytes).and_then(|mut reader| {
        let mut call = Call::default();
        while reader.read(&mut call)? {
            calls.push(call.clone());
        }
        Ok(())
    });
    (calls, end)
}

fn noise(seed: u64, len: usize) -> Vec<u8> {
    (0..len.div_ceil(8) as u64)
        .flat_map(|at| twox_hash::XxHash3_64::oneshot_with_seed(seed, &at.to_le_bytes()).to_le_bytes())
        .take(len)
        .collect()
}

fn upload(bytes: Vec<u8>) -> Call {
    use cgltrace_format::Value::{Bytes, Int};
    Call::new(cgltrace_api::id::glBufferData, vec![Int(0x8892), Int(bytes.len() as i64), Bytes(bytes), Int(0x88E4)])
}

fn vertex(number: u32) -> Call {
    use cgltrace_format::Value::Float;
    Call::new(cgltrace_api::id::glVertex2f, vec![Float(number as f32), Float(0.5)])
}

fn trace_of(calls: impl IntoIterator<Item = Call>) -> Trace {
    Trace { calls: calls.into_iter().collect(), ..Trace::default() }
}
