//! Any valid trace: every function, and every kind of value that its parameters allow.

use cgltrace_api::{FUNCTIONS, Family, HandleKind, Param};
use cgltrace_format::{Call, Header, Trace, Value};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;

type Material = (usize, u64, Vec<u8>);

fn material() -> impl Strategy<Value = Material> {
    let word = prop_oneof![any::<u64>(), 0..20u64, 0x8000..0x9000u64, Just(0x7FC0_0001), Just(0xFF80_0000)];
    let bytes =
        prop_oneof![vec(any::<u8>(), 0..40), vec(any::<u8>(), 120..300), ".{0,30}".prop_map(String::into_bytes)];
    (any::<usize>(), word, bytes)
}

fn value(param: &Param, (choice, word, mut bytes): Material) -> Value {
    let list = vec![Value::Bytes(bytes.clone()), Value::Null, Value::Offset(word)];
    bytes.truncate(bytes.len() / param.scalar.size() * param.scalar.size());
    let kind = HandleKind::ALL[word as usize % HandleKind::ALL.len()].0;
    let candidates = [
        Value::from_word(param.scalar, word),
        Value::Bytes(bytes.clone()),
        Value::Bytes(bytes),
        Value::List(list),
        Value::handle(kind, (word >> 3) as u32),
        Value::Offset(word),
        Value::Unknown,
        Value::Null,
        Value::NoHandle,
        Value::Client,
        Value::Uncaptured,
        Value::Unwritten,
    ];
    let fitting: Vec<&Value> = candidates.iter().filter(|candidate| candidate.fits(param)).collect();
    fitting[choice % fitting.len()].clone()
}

fn call() -> impl Strategy<Value = Call> {
    let not_gl = FUNCTIONS.iter().filter(|function| function.family != Family::Gl).count();
    let marks = (0..3u32, prop_oneof![9 => Just(0u8), 1 => 1..3u8], prop::bool::weighted(0.1));
    let reason = prop::option::weighted(0.1, ".{0,20}");
    (prop_oneof![0..not_gl, 0..FUNCTIONS.len()], vec(material(), 13), marks, reason).prop_map(
        |(index, mut material, (thread, depth, unfinished), reason)| {
            let function = &FUNCTIONS[index];
            let mut next = |param| value(param, material.pop().unwrap());
            let args = function.params.iter().map(&mut next).collect();
            let result = if function.returns() { next(&function.result) } else { Value::Unknown };
            Call { function: function.id, args, result, thread, depth, unfinished, reason: reason.map(Into::into) }
        },
    )
}

pub fn trace() -> impl Strategy<Value = Trace> {
    let machine = prop_oneof![".{0,10}", Just("Machine(\n  // a comment\n  name: \"x\",\n)".to_owned())];
    let header = (machine, ".{0,20}", vec(".{0,5}", 0..3), btree_map(".{0,5}", ".{0,5}", 0..3));
    (header, vec(call(), 0..25)).prop_map(|((machine, about, needs, properties), calls)| Trace {
        header: Header { machine, about, needs, properties, ..Header::default() },
        calls,
    })
}

pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2007);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}
