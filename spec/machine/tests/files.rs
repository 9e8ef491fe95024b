//! Reading machines: the built-in ones, users' files, and mistakes.

use cgltrace_machine::{Dialect, Machine};

fn complaint(spec: &str) -> String {
    Machine::resolve(spec).unwrap_err().to_string()
}

#[test]
fn built_in_machines_survive_the_trip_through_a_trace_header() {
    for name in Machine::BUILT_IN {
        let machine = Machine::resolve(name).unwrap();
        assert_eq!(machine.name, *name);
        assert_eq!(Machine::resolve(&machine.to_text()).unwrap(), machine);
    }
    assert_eq!(Machine::resolve("").unwrap().name, "default");
}

#[test]
fn a_file_is_read_as_people_save_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("my mac (old).ron");
    let text = "\u{feff}// mine\r\nMachine(dialect: macos, device: 1, displays: [(width: 0x280, height: 480),],)\r\n";
    std::fs::write(&path, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>()).unwrap();
    let machine = Machine::resolve(path.to_str().unwrap()).unwrap();
    assert_eq!((machine.dialect, machine.device, machine.displays[0].width), (Dialect::Macos, Some(1), 640));
}

#[test]
fn a_mistake_is_named_with_its_place_and_the_nearest_right_word() {
    assert!(complaint("dualgpu").contains("did you mean `dual-gpu`"));
    assert!(complaint("absent/mac.ron").contains("absent/mac.ron"));
    let misspelt = complaint("Machine(\n  renderers: [(features: [Acelerated])])");
    assert!(misspelt.contains("did you mean `Accelerated`") && misspelt.contains("text:2:"), "{misspelt}");
    assert!(
        complaint("Machine(renderers: [(), (depth_bits: [12])])").contains("renderer 1 (Software): depth_bits has 12")
    );
    assert!(complaint("Machine(displays: [])").contains("the number of displays is 0"));
}

#[test]
fn displays_stand_side_by_side() {
    let machine = Machine::resolve("dual-gpu").unwrap();
    assert_eq!(machine.display_mask(), 0b11);
    assert_eq!([-5, 1919, 1920, 9000].map(|x| machine.display_at(x)), [0, 0, 1, 1]);
}
