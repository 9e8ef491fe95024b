use cgltrace_api::id;
use cgltrace_format::{Call, Source, Trace, Value, ron};
use proptest::prelude::*;

use crate::{arbitrary, from_binary, noise, to_binary, trace_of, upload, vertex};

fn read(bytes: &[u8]) -> Trace {
    Trace::read_all(&mut from_binary(bytes).unwrap()).unwrap()
}

proptest! {
    #![proptest_config(arbitrary::seeded(300))]

    #[test]
    fn binary_to_ron_to_binary_loses_nothing(trace in arbitrary::trace()) {
        let first = to_binary(&trace);
        let from_file = read(&first);
        prop_assert_eq!(&from_file, &trace);
        let text = ron::to_string(&from_file);
        let from_text = ron::parse(&text).map_err(|problem| TestCaseError::fail(format!("{problem:?} in {text}")))?;
        prop_assert_eq!(&from_text, &trace);
        prop_assert_eq!(to_binary(&from_text), first);
    }
}

#[test]
fn a_call_too_long_for_a_record_survives() {
    let strings = Value::List((0..500).map(|line| Value::text(&format!("line {line}\n"))).collect());
    let trace = trace_of([Call::new(id::glShaderSource, vec![Value::Int(1), Value::Int(500), strings, Value::Null])]);
    assert_eq!(read(&to_binary(&trace)), trace);
}

#[test]
fn equal_memory_is_stored_once_and_similar_memory_by_its_difference() {
    let mut texture = noise(1, 1 << 20);
    let trace = trace_of((0..20).flat_map(|frame| {
        texture[frame * 50_000] ^= 0xFF;
        [upload(noise(2, 100_000)), upload(texture.clone())]
    }));
    let bytes = to_binary(&trace);
    assert!(bytes.len() < 1_400_000, "{} bytes", bytes.len());
    assert_eq!(read(&bytes), trace);
}

#[test]
fn a_seek_lands_at_its_call_and_finds_memory_from_the_start() {
    let shared = noise(3, 50_000);
    let call = |number: u32| match number % 50_000 {
        0 => upload(noise(number.into(), 20_000)),
        1 => upload(shared.clone()),
        _ => vertex(number),
    };
    let mut reader = from_binary(&to_binary(&trace_of((0..450_000).map(call)))).unwrap();
    assert_eq!(reader.has_swaps(), Some(false));
    assert_eq!(reader.seek(400_000).unwrap(), 400_000);
    assert!(Trace::read_all(&mut reader).unwrap().calls.into_iter().eq((400_000..450_000).map(call)));
}

#[test]
fn the_index_knows_of_swaps() {
    for swap in [Call::new(id::CGLFlushDrawable, vec![Value::Null]), Call::new(id::glSwapAPPLE, vec![])] {
        assert_eq!(from_binary(&to_binary(&trace_of([vertex(1), swap]))).unwrap().has_swaps(), Some(true));
    }
}

#[test]
fn scattered_changes_cost_about_their_own_bytes_and_any_version_can_be_read_first() {
    let mut texture = noise(1, 1 << 18);
    let trace = trace_of((0..60).map(|frame| {
        let fresh = noise(frame as u64 + 2, 520);
        texture.iter_mut().skip(frame).step_by(509).zip(fresh).for_each(|(byte, new)| *byte = new);
        upload(texture.clone())
    }));
    let bytes = to_binary(&trace);
    assert!(bytes.len() < (1 << 18) + 60 * 2 * 520, "{} bytes", bytes.len());
    assert_eq!(read(&bytes), trace);
    let mut reader = from_binary(&bytes).unwrap();
    assert_eq!(reader.seek(57).unwrap(), 57);
    assert_eq!(Trace::read_all(&mut reader).unwrap().calls, trace.calls[57..]);
}

#[test]
fn memory_that_changes_for_ever_or_by_turns_comes_back_whole() {
    let (mut one, mut other) = (noise(1, 4096), noise(1, 4096));
    other[2000..3500].fill(7);
    let trace = trace_of((0..1500).flat_map(|frame: usize| {
        one[frame * 37 % 4096] ^= 1;
        other[frame % 40 * 100..][..frame % 190].iter_mut().for_each(|byte| *byte = byte.wrapping_add(3));
        [upload(one.clone()), upload(other.clone())]
    }));
    assert_eq!(read(&to_binary(&trace)), trace);
}

#[test]
fn a_frame_that_follows_from_those_before_costs_little() {
    let places = noise(4, 12 * 5000);
    let frame = |number: u32| {
        let moved = move |word: &[u8; 4]| (u32::from_le_bytes(*word) >> 2) + number * u32::from(word[0]);
        let corner = move |bytes: &[u8]| bytes.as_chunks().0.iter().flat_map(|it| moved(it).to_le_bytes()).collect();
        let corners = places.chunks(12).map(move |bytes| Call::new(id::glVertex3fv, vec![Value::Bytes(corner(bytes))]));
        corners.chain([Call::new(id::CGLFlushDrawable, vec![Value::Null])])
    };
    let trace = trace_of((0..40).flat_map(frame));
    let bytes = to_binary(&trace);
    assert!(bytes.len() < 4 * places.len(), "{} bytes", bytes.len());
    assert_eq!(read(&bytes), trace);
    let mut reader = from_binary(&bytes).unwrap();
    assert_eq!(reader.seek(190_000).unwrap(), 190_000);
    assert_eq!(Trace::read_all(&mut reader).unwrap().calls, trace.calls[190_000..]);
}

#[test]
fn plain_calls_can_be_taken_in_runs_between_reads() {
    let other = Call { thread: 1, ..vertex(9) };
    let calls = || (0..500).flat_map(|at| [vertex(at), vertex(at + 1), upload(vec![1, 2]), vertex(7), other.clone()]);
    let (mut reader, mut call) = (from_binary(&to_binary(&trace_of(calls()))).unwrap(), Call::default());
    let (mut found, mut taken) = (Vec::new(), 0);
    while reader.read(&mut call).unwrap() {
        found.push(call.clone());
        taken += reader.offer_plain(0, &mut |function, words| {
            let args = words.iter().map(|bits| Value::Float(f32::from_bits(*bits))).collect();
            found.push(Call::new(function, args));
            true
        });
    }
    assert!(found.into_iter().eq(calls()) && taken > 900, "{taken}");
}
