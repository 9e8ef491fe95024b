//! A machine that describes its GL, held against the tables that were measured on a Mac.

use cgltrace_api::constant_name;
use cgltrace_machine::Gl;
use cgltrace_tests::{Run, cgltrace, clean, compile, compile_with, root};

use super::{pass, replay};

const REFUSALS: [&str; 5] = ["functions", "enums", "legacy_limits", "core_limits", "vertex_arrays"];
const SHADERS: [&str; 6] = ["versions", "words", "extensions", "link_limits", "sampler_units", "validation"];

fn survey(machine: &str, is_core: bool, names: &[String]) -> String {
    let mut program = clean(compile("clients/gl/survey.c"));
    program.env("CGLTRACE_MACHINE", machine).arg(if is_core { "core" } else { "legacy" }).args(names);
    program.run().success().stdout
}

fn manual() -> String {
    std::fs::read_to_string(root().join("docs/mac-gl.md")).unwrap()
}

#[test]
fn a_mac_refuses_functions_enums_and_numbers_that_the_driver_takes() {
    let program = compile("clients/gl/refusals.c");
    pass(&program, "apple-silicon", &REFUSALS);
    pass(&program, "apple-silicon", &["screens"]);
    pass(&program, "headless-vm", &["functions", "vertex_arrays"]);
}

#[test]
fn a_mac_refuses_shaders_that_the_driver_takes() {
    let program = compile("clients/gl/shaders.c");
    pass(&program, "apple-silicon", &SHADERS);
    pass(&program, "headless-vm", &["versions", "words", "extensions", "validation"]);
}

#[test]
fn a_machine_with_no_description_takes_all_of_that() {
    for machine in ["default", "Machine(dialect: macos, renderers: [()])"] {
        pass(&compile_with("clients/gl/refusals.c", &["-DLENIENT"]), machine, &REFUSALS);
        pass(&compile_with("clients/gl/shaders.c", &["-DLENIENT"]), machine, &SHADERS);
    }
}

#[test]
fn refusals_are_recorded_and_replayed() {
    replay(&compile("clients/gl/refusals.c"), "apple-silicon", &REFUSALS);
    replay(&compile("clients/gl/shaders.c"), "apple-silicon", &SHADERS);
}

#[test]
fn a_users_own_limit_is_reported_and_enforced() {
    let machine = r#"Machine(renderers: [(gl: (legacy: (limits: {"GL_MAX_TEXTURE_SIZE": 64})))])"#;
    pass(&compile("clients/gl/refusals.c"), machine, &["small_textures"]);
}

#[test]
fn the_extensions_are_the_macs_and_the_manual_lists_the_rest() {
    for (is_core, least) in [(false, 119), (true, 42)] {
        let macs = Gl::built_in("apple-silicon").unwrap().profile(is_core).extensions.unwrap();
        let listing = survey("apple-silicon", is_core, &[]);
        let ours: Vec<&str> = listing.split_whitespace().collect();
        assert_eq!(ours.iter().find(|name| !macs.iter().any(|macs| macs == *name)), None);
        let rest: Vec<&String> = macs.iter().filter(|name| !ours.contains(&name.as_str())).collect();
        assert!(ours.len() >= least, "only {} extensions; the rest are {rest:?}", ours.len());
        assert_eq!(rest.iter().find(|name| !manual().contains(&name["GL_".len()..])), None);
    }
}

/// `--nocapture` shows the figure of docs/mac-gl.md, and the rows that differ.
#[test]
fn a_new_context_answers_as_the_measured_one_did() {
    let (mut rows, mut differences) = (0, Vec::new());
    for is_core in [false, true] {
        let offer = Gl::built_in("apple-silicon").unwrap().offer(is_core);
        let queries =
            offer.limits.iter().chain(offer.state.iter().flatten()).map(|(name, values)| (*name, "", values.clone()));
        let switches = offer.capabilities.iter().flatten().map(|name| (*name, "+", vec![1.0]));
        let measured: Vec<(u32, &str, Vec<f64>)> = queries.chain(switches).collect();
        let names: Vec<String> = measured.iter().map(|(name, sign, _)| format!("{sign}{name}")).collect();
        let answers = survey("apple-silicon", is_core, &names);
        assert_eq!(answers.lines().count(), measured.len());
        rows += measured.len();
        for ((name, sign, values), ours) in measured.iter().zip(answers.lines()) {
            let macs: String = values.iter().map(|value| format!("{} ", value.round())).collect();
            let name = constant_name("GLenum", (*name).into()).unwrap();
            differences.extend((macs != ours).then(|| format!("core {is_core}: {sign}{name} is {ours}and not {macs}")));
        }
    }
    println!("{} of {rows} rows agree\n{}", rows - differences.len(), differences.join("\n"));
    assert!(rows > 850 && differences.len() * 20 <= rows, "{differences:#?}");
}

#[test]
fn a_machine_offers_no_more_than_its_driver_can() {
    let on = |driver| {
        cgltrace().env("GALLIUM_DRIVER", driver).args(["renderers", "--machine", "apple-silicon"]).run().success()
    };
    let small = on("softpipe").says("machine \"apple-silicon\" has no GL 4 and no multisampling");
    let whole = on("llvmpipe");
    assert_eq!(whole.stderr, "");
    let values = |listing: &str, property: &str| -> Vec<String> {
        let line = listing.lines().filter(|line| line.contains(property));
        line.flat_map(|line| line.split_whitespace().filter(|word| word.parse::<i32>().is_ok()))
            .map(str::to_owned)
            .collect()
    };
    assert_eq!([&small, &whole].map(|ran| values(&ran.stdout, "MajorGLVersion")), [["3", "3"], ["4", "4"]]);
    assert_eq!([&small, &whole].map(|ran| values(&ran.stdout, "MaxSamples")), [["0", "0"], ["8", "16"]]);
}

#[test]
fn a_foreign_backend_in_the_macos_dialect_is_held_to_each_fact() {
    let judged = |machine: &str, own: &str| {
        let own = format!("-DMACHINE={own:?}");
        let backend = compile_with("clients/gl/one_machine.c", &["-shared", "-fPIC", "-Wl,--no-as-needed", &own]);
        cgltrace().args(["conformance", "mac-gl/", "--verbose", "--machine", machine, "--backend"]).arg(backend).run()
    };
    let lenient = "Machine(dialect: macos, renderers: [(id: 0x01027F00, features: [Accelerated, Window])])";
    let rules = manual()
        .lines()
        .filter_map(|line| Some(line.strip_prefix("| `mac-gl.")?.split_once('`')?.0.to_owned()))
        .collect::<Vec<_>>();
    assert_eq!(rules.len(), 11);
    rules.iter().fold(judged("apple-silicon", lenient).exits(1), |ran, rule| ran.says(&format!("mac-gl.{rule} (")));
    let count = root().join("traces/mac-gl").read_dir().unwrap().count();
    judged("apple-silicon", "apple-silicon").success().says(&format!(" {count} passed"));
    judged("default", "default").says(&format!(" {count} skipped"));
}
