//! A copy of the file while it is being recorded is what a kill at that moment leaves.

use std::fs::File;
use std::path::Path;
use std::sync::Arc;

use cgltrace_api::id;
use cgltrace_format::live::{Lane, Record, Recording, Stored, seal};
use cgltrace_format::{Call, Header, Source, Trace};

use crate::{from_binary, noise, salvage, upload, vertex};

fn start(path: &Path) -> Arc<Recording> {
    let file = File::options().read(true).write(true).create_new(true).open(path).unwrap();
    Recording::start(file, path, &Header::default(), |_, error| panic!("{error}")).unwrap()
}

fn plain(number: u32) -> [u32; 3] {
    [id::glVertex2f.info().wire.into(), (number as f32).to_bits(), 0.5f32.to_bits()]
}

fn record(mut recording: &Recording, lane: Lane, call: &Call) {
    let mut words = Vec::new();
    let args = call.args.iter().map(|value| Stored::new(value, &mut recording)).collect();
    Record::new(call.function, args).write(&mut words, &mut Vec::new(), &mut recording);
    recording.begin(lane, &words);
    recording.order().commit(lane, &words);
}

/// The file that the recorder makes of these calls.
pub fn recorded(trace: &Trace) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("recorded.cgltrace");
    let recording = start(&path);
    let lane = recording.join();
    trace.calls.iter().for_each(|call| record(&recording, lane, call));
    recording.finish();
    std::fs::read(path).unwrap()
}

#[test]
fn the_live_block_holds_every_call_and_marks_the_one_in_flight() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("live.cgltrace");
    let recording = start(&path);
    let (main, other) = (recording.join(), recording.join());
    let mut expected = vec![upload(noise(1, 1001)), vertex(2).on_thread(1)];
    record(&recording, main, &expected[0]);
    recording.order().commit(other, &plain(2));
    recording.begin(main, &plain(3));
    expected.push(Call { unfinished: true, ..vertex(3) });

    let mut bytes = std::fs::read(&path).unwrap();
    let (calls, end) = salvage(&bytes);
    end.unwrap();
    assert_eq!(calls, expected);
    assert_eq!(from_binary(&bytes).unwrap().header().properties["ended"], "abruptly");

    let copy = folder.path().join("copy.cgltrace");
    std::fs::write(&copy, &bytes).unwrap();
    seal(&copy).unwrap();
    let sealed = std::fs::read(&copy).unwrap();
    assert!(sealed.len() < 2000);
    assert_eq!(salvage(&sealed).0, expected);

    let memory = bytes.windows(8).position(|window| window == &noise(1, 8)[..]).unwrap();
    bytes[memory] ^= 1;
    assert!(salvage(&bytes).1.unwrap_err().to_string().contains("checksum"));
}

#[test]
fn more_than_the_rings_hold_goes_through_them() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("long.cgltrace");
    let recording = start(&path);
    let lane = recording.join();
    let large = upload(noise(1, 9_000_001));
    for number in 0..400_000 {
        recording.order().commit(lane, &plain(number));
    }
    record(&recording, lane, &large);
    recording.finish();
    let bytes = std::fs::read(&path).unwrap();
    assert!(!from_binary(&bytes).unwrap().is_live());
    let (calls, end) = salvage(&bytes);
    end.unwrap();
    assert!(calls.into_iter().eq((0..400_000).map(vertex).chain([large])));
}
