//! A library with Apple's public names alone: it passes, its faults are caught, and its gaps are told briefly.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::OnceLock;

use cgltrace_api::{FUNCTIONS, Family};
use cgltrace_tests::{Ran, Run, Scratch, cgltrace, compile_with, libcgl, prefix, root};

fn library() -> &'static PathBuf {
    static LIBRARY: OnceLock<PathBuf> = OnceLock::new();
    LIBRARY.get_or_init(|| {
        let public = FUNCTIONS.iter().filter(|it| !matches!(it.family, Family::Record | Family::NsOpenGl));
        let names = public.filter(|it| !it.name.starts_with("cgltrace")).map(|it| format!("FORWARD({})\n", it.name));
        // Tests that run at once each write the same file, so it takes its place in one step.
        let (folder, draft) =
            (prefix().with_file_name("black-box"), tempfile::NamedTempFile::new_in(prefix()).unwrap());
        std::fs::create_dir_all(&folder).unwrap();
        std::fs::write(&draft, names.collect::<String>()).unwrap();
        draft.persist(folder.join("names.h")).unwrap();
        let faults = root().join("tests/clients/backends/layer_faults.c");
        // It must not be linked to libcgl, so `dlopen`, which libcgl exports too, has to be found in libc first.
        let flags = [
            "-shared",
            "-fPIC",
            "-fno-builtin",
            "-Wl,--as-needed",
            "-lc",
            "-I",
            folder.to_str().unwrap(),
            faults.to_str().unwrap(),
        ];
        compile_with("clients/backends/black_box.c", &flags)
    })
}

pub fn run(scratch: &Scratch, variables: &[(&str, &str)], args: &[&str]) -> Ran {
    let mut command = cgltrace();
    command.current_dir(scratch.path()).env("LIBCGL", libcgl()).envs(variables.iter().copied());
    command.args(args).arg("--backend").arg(library()).run_within(900)
}

#[test]
fn it_passes_and_skips_only_for_windows_machines_and_private_functions() {
    let ran = run(&Scratch::new(), &[("NO_MACHINE", "1")], &["conformance"]).success().says(" 0 failed, ");
    assert!(!ran.stdout.contains("warn"), "{}", ran.stdout);
    let fair =
        ["simulated machine", "`surface`", "export cgltrace", "has no NSOpenGL", "macos dialect", "does not list"];
    let skips: Vec<&str> = ran.stdout.lines().filter(|line| line.starts_with("skip ")).collect();
    assert!(skips.iter().any(|line| line.contains("`surface`")), "its windows are hidden");
    assert!(skips.iter().all(|line| fair.iter().any(|reason| line.contains(reason))), "{}", ran.stdout);
}

#[test]
fn each_fault_of_agl_is_caught_with_no_machine_and_no_window() {
    let rows = include_str!("../../clients/backends/layer_faults.txt").lines().skip(1);
    let rows: Vec<Vec<&str>> = rows.map(|line| line.split_whitespace().collect()).collect();
    let source = include_str!("../../clients/backends/layer_faults.c");
    let faults: BTreeSet<&str> = source.split("IS(").skip(2).filter_map(|rest| rest.split(')').next()).collect();
    assert_eq!(faults, rows.iter().map(|row| row[0]).collect());
    let scratch = Scratch::new();
    let escapes = |row: &&Vec<&str>| {
        let ran = run(&scratch, &[("NO_MACHINE", "1"), ("FAULT", row[0])], &["conformance", row[1], "--verbose"]);
        ran.code != 1 || !ran.stdout.contains(&format!("rule:     {} (", row[2]))
    };
    assert_eq!(rows.iter().filter(escapes).collect::<Vec<_>>(), Vec::<&Vec<&str>>::new());
}

#[test]
fn exploration_finds_a_fault_of_agl() {
    let (scratch, fault) = (Scratch::new(), [("FAULT", "swap_makes_current")]);
    run(&scratch, &fault, &["explore", "--api", "agl", "-o", "found.ron"]).exits(1).says("rule: ");
    assert!(scratch.read("found.ron").contains("aglSwapBuffers"));
    run(&scratch, &fault, &["conformance", "found.ron"]).exits(1);
    scratch.cgltrace(&["conformance", "found.ron"]).success();
}

#[test]
fn a_quarter_of_cgl_is_told_on_two_screens() {
    let only = " CGLChoosePixelFormat CGLDestroyPixelFormat CGLDescribePixelFormat CGLCreateContext CGLDestroyContext \
        CGLSetCurrentContext CGLGetCurrentContext CGLFlushDrawable CGLLockContext CGLUnlockContext CGLSetParameter \
        CGLGetParameter CGLErrorString ";
    let ran = run(&Scratch::new(), &[("NO_MACHINE", "1"), ("ONLY", only)], &["conformance"]).exits(1);
    assert!(ran.stdout.starts_with("MISSING: ") && ran.stdout.lines().count() < 80, "{}", ran.stdout);
    assert!(ran.stdout.lines().nth(1).unwrap().contains("PBuffer"), "what blocks most comes first");
    ran.says(" 0 failed, ").says(" blocked").says("the backend has no AGL");
}
