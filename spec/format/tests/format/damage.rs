use cgltrace_format::{Problem, Trace};
use proptest::prelude::*;

use crate::{arbitrary, noise, salvage, to_binary, trace_of, upload, vertex};

fn assert_damaged(bytes: &[u8], whole: &Trace) -> usize {
    let (calls, end) = salvage(bytes);
    assert!(whole.calls.starts_with(&calls));
    match end.expect_err("a damaged file passed as whole").problem {
        Problem::Damaged { offset, calls: sound, .. } => {
            assert_eq!(sound, calls.len() as u64);
            assert!(offset <= bytes.len() as u64);
        }
        Problem::Empty => assert!(bytes.is_empty()),
        Problem::Newer { .. } => assert_ne!(bytes[8..12], [1, 0, 0, 0]),
        other => panic!("{other}"),
    }
    calls.len()
}

proptest! {
    #![proptest_config(arbitrary::seeded(4))]

    #[test]
    fn a_cut_or_a_wrong_bit_at_any_byte_is_reported(trace in arbitrary::trace(), bit in 0..8u8) {
        let mut bytes = to_binary(&trace);
        for at in 0..bytes.len() {
            assert_damaged(&bytes[..at], &trace);
            bytes[at] ^= 1u8 << bit;
            assert_damaged(&bytes, &trace);
            bytes[at] ^= 1u8 << bit;
        }
    }
}

#[test]
fn the_calls_before_the_damage_are_kept() {
    let trace = trace_of((0..300_000).map(|n| if n % 1000 == 0 { upload(noise(n.into(), 1000)) } else { vertex(n) }));
    let bytes = to_binary(&trace);
    assert!(assert_damaged(&bytes[..bytes.len() * 2 / 3], &trace) >= 150_000);
    assert_eq!(assert_damaged(&bytes[..bytes.len() - 1], &trace), 300_000);
    assert_eq!(assert_damaged(&[&bytes[..], b"more"].concat(), &trace), 300_000);
}

#[test]
fn a_short_trace_cut_in_half_keeps_a_good_part() {
    let trace = trace_of((0..200).map(|n| if n % 4 == 0 { upload(noise(n.into(), 5000)) } else { vertex(n) }));
    for bytes in [to_binary(&trace), crate::live::recorded(&trace)] {
        assert!(assert_damaged(&bytes[..bytes.len() / 2], &trace) >= 70);
    }
}

#[test]
fn each_kind_of_wrong_file_has_its_own_message() {
    let folder = tempfile::tempdir().unwrap();
    let mut newer = to_binary(&trace_of([vertex(0)]));
    newer[8] = 3;
    let cases: [(&[u8], &str); 6] = [
        (b"", "the file is empty"),
        (&newer, "format version 3"),
        (b"Trace(version: 7, calls: [], novelty: 1)", "format version 7"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "a PNG image"),
        (b"Dear reader,\n", "some other text"),
        (&[0; 100], "some other binary file"),
    ];
    for (bytes, expected) in cases {
        let path = folder.path().join("wrong.cgltrace");
        std::fs::write(&path, bytes).unwrap();
        let message = cgltrace_format::open(&path).err().expect(expected).to_string();
        assert!(message.contains(expected) && message.contains("wrong.cgltrace"), "{message}");
    }
}
