//! Reading machines: the built-in ones, users' files, and mistakes.

use cgltrace_api::{gl, id};
use cgltrace_machine::{Dialect, Gl, Machine};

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

#[test]
fn the_built_in_descriptions_of_gl_are_sound_and_as_measured() {
    for name in ["any-mac", "apple-silicon"] {
        Gl::built_in(name).unwrap().check().unwrap();
    }
    let gl = Gl::built_in("apple-silicon").unwrap();
    for (is_core, count) in [(false, 133), (true, 43)] {
        let offer = gl.offer(is_core);
        let extensions = offer.profile.extensions.as_ref().unwrap();
        assert_eq!(extensions.len(), count);
        assert_eq!(extensions.iter().find(|name| !offer.may_list(name)), None);
    }
}

#[test]
fn a_description_takes_over_what_it_leaves_out() {
    let text = r#"Machine(renderers: [(gl: (like: "apple-silicon", legacy: (
        limits: {"GL_MAX_TEXTURE_SIZE": 2048, "GL_ALIASED_LINE_WIDTH_RANGE": [1, 2.5]},
        kept_functions: ["glMapBufferRange"], refused_functions: ["glAccum"])))])"#;
    let machine = Machine::resolve(text).unwrap();
    assert_eq!(Machine::resolve(&machine.to_text()).unwrap(), machine);
    let offer = machine.renderers[0].gl.as_ref().unwrap().offer(false);
    assert_eq!(
        [gl::GL_MAX_TEXTURE_SIZE, gl::GL_MAX_TEXTURE_IMAGE_UNITS].map(|it| offer.limit(it)),
        [Some(2048.0), Some(16.0)]
    );
    assert_eq!([id::glMapBufferRange, id::glAccum, id::glBindSampler].map(|it| offer.refuses(it)), [false, true, true]);
}

#[test]
fn a_list_of_extensions_decides_the_functions_and_enums() {
    let machine = Machine::resolve(r#"Machine(renderers: [(gl: (legacy: (extensions: ["GL_ARB_sync"])))])"#).unwrap();
    let gl = machine.renderers[0].gl.as_ref().unwrap();
    let asked = [id::glFenceSync, id::glGenBuffersARB, id::glGenFramebuffers];
    assert_eq!(asked.map(|it| gl.offer(false).refuses(it)), [false, false, true]);
    let enums = gl.offer(false).enums.as_ref().unwrap();
    assert!(enums.contains(&gl::GL_SYNC_STATUS) && !enums.contains(&gl::GL_RGBA32F));
    assert!(gl.offer(true).enums.is_none() && !gl.offer(true).refuses(id::glBegin));
}

#[test]
fn only_a_described_machine_lacks_exports() {
    let [mac, plain] = ["apple-silicon", "default"].map(|name| Machine::resolve(name).unwrap());
    let names = ["glBindVertexArray", "glBindTextureEXT", "glDispatchCompute", "CGLEnable"];
    assert_eq!(names.map(|name| mac.has_gl_function(name)), [true, false, false, false]);
    assert_eq!(names.map(|name| plain.has_gl_function(name)), [true, true, false, false]);
    assert!(!plain.to_text().contains("gl:"));
}

#[test]
fn a_mistake_in_a_description_of_gl_is_named() {
    let about = |gl: &str| complaint(&format!("Machine(renderers: [(gl: ({gl}))])"));
    assert!(about(r#"like: "apple-silicone""#).contains("did you mean `apple-silicon`"));
    assert!(about(r#"core: (limits: {"GL_MAX_SAMPLE": 4})"#).contains("core: limits: unknown constant"));
    assert!(about(r#"core: (limits: {"GL_MAX_SAMPLES": [4, 4]})"#).contains("takes 1 values, not 2"));
    assert!(about(r#"core: (limits: {"GL_MAX_SAMPLES": "4"})"#).contains("a number, or a list of numbers"));
    assert!(about(r#"legacy: (refused_functions: ["glBegn"])"#).contains("did you mean `glBegin`"));
    assert!(about("legacy: (glsl_versions: [125])").contains("glsl_versions has 125"));
}
