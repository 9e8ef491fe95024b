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
fn a_seek_lands_before_its_call_and_finds_memory_from_the_start() {
    let shared = noise(3, 50_000);
    let call = |number: u32| match number % 50_000 {
        0 => upload(noise(number.into(), 20_000)),
        1 => upload(shared.clone()),
        _ => vertex(number),
    };
    let mut reader = from_binary(&to_binary(&trace_of((0..450_000).map(call)))).unwrap();
    assert_eq!(reader.has_swaps(), Some(false));
    let first = reader.seek(400_000).unwrap() as u32;
    assert!((300_000..=400_000).contains(&first), "{first}");
    assert!(Trace::read_all(&mut reader).unwrap().calls.into_iter().eq((first..450_000).map(call)));
}

#[test]
fn the_index_knows_of_swaps() {
    for swap in [Call::new(id::CGLFlushDrawable, vec![Value::Null]), Call::new(id::glSwapAPPLE, vec![])] {
        assert_eq!(from_binary(&to_binary(&trace_of([vertex(1), swap]))).unwrap().has_swaps(), Some(true));
    }
}
