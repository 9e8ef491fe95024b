//! The build for a Mac, read as dyld would read it. Nothing here runs it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::process::Command;

use cgltrace_api::{FUNCTIONS, Family};
use cgltrace_tests::{Run, Scratch, root};
use goblin::mach::MachO;

const FRAMEWORK: &str = "/System/Library/Frameworks/OpenGL.framework/Versions/A/OpenGL";

/// Each pair of the interposing table: the symbols at its first address, and what dyld binds its second to.
fn interposed(library: &MachO) -> Vec<(Vec<String>, String)> {
    let sections = || library.segments.sections().flatten().map(Result::unwrap);
    let (section, bytes) = sections().find(|(section, _)| section.name().unwrap() == "__interpose").unwrap();
    assert!(section.segname().unwrap().starts_with("__DATA") && section.addr % 8 == 0 && bytes.len() % 16 == 0);
    let mut symbols: BTreeMap<u64, Vec<String>> = BTreeMap::new();
    for (name, symbol) in library.symbols().map(Result::unwrap) {
        symbols.entry(symbol.n_value).or_default().push(name.to_owned());
    }
    let imports: BTreeMap<u64, _> = library.imports().unwrap().into_iter().map(|it| (it.address, it)).collect();
    let pair = |(at, [ours, _]): (usize, &[[u8; 8]; 2])| {
        let address = section.addr + 16 * at as u64;
        let theirs = &imports[&(address + 8)];
        assert!(!imports.contains_key(&address) && theirs.is_weak && theirs.dylib == FRAMEWORK, "{theirs:?}");
        (symbols[&u64::from_le_bytes(*ours)].clone(), theirs.name.to_owned())
    };
    bytes.as_chunks().0.as_chunks().0.iter().enumerate().map(pair).collect()
}

#[test]
#[ignore = "it builds the project a second time; .ci/run runs it"]
fn each_interposing_pair_is_our_wrapper_and_then_the_framework_s_function() {
    let (scratch, mut dist) = (Scratch::new(), Command::new(env!("CARGO")));
    dist.current_dir(root()).args(["xtask", "dist", "--profile", "dev", "--target", "aarch64-apple-darwin", "--out"]);
    let tarball = dist.arg(scratch.path()).run_within(3600).success().stdout;
    assert!(tarball.trim().ends_with("-aarch64-apple-darwin.tar.gz"), "{tarball}");
    Command::new("tar")
        .args(["--strip-components=1", "-xzf", tarball.trim(), "-C"])
        .arg(scratch.path())
        .run()
        .success();
    let files = ["lib/libcgl.dylib", "bin/cgltrace"].map(|name| fs::read(scratch.join(name)).unwrap());
    let [library, command] = files.each_ref().map(|bytes| MachO::parse(bytes, 0).unwrap());

    let pairs = interposed(&library);
    for (ours, theirs) in &pairs {
        let name = &theirs[1..];
        assert!(ours.iter().any(|it| it.contains(&format!("exports{}{name}", name.len()))), "{ours:?} for {theirs}");
    }
    let wanted = FUNCTIONS.iter().filter(|it| matches!(it.family, Family::Cgl | Family::Gl));
    assert_eq!(Vec::from_iter(pairs.iter().map(|(_, it)| &it[1..])), Vec::from_iter(wanted.map(|it| it.name)));

    // An export would hide the system's function of that name.
    assert_eq!(Vec::from_iter(library.exports().unwrap().into_iter().map(|it| it.name)), [""; 0]);
    let sections: BTreeSet<String> =
        library.segments.sections().flatten().map(|it| it.unwrap().0.name().unwrap().to_owned()).collect();
    assert!(sections.contains("__mod_init_func") || sections.contains("__init_offsets"), "{sections:?}");
    for binary in [&library, &command] {
        assert_eq!(binary.header.cputype, goblin::mach::cputype::CPU_TYPE_ARM64);
        // The linker leaves a name that no library has to be looked for at run time.
        let is_anywhere = |symbol: &goblin::mach::symbols::Nlist| symbol.is_undefined() && symbol.n_desc >> 8 == 0xFE;
        let unbound = binary.symbols().map(Result::unwrap).filter(|(_, symbol)| is_anywhere(symbol));
        assert_eq!(Vec::from_iter(unbound.map(|(name, _)| name)), [""; 0]);
    }
    assert!(!scratch.read("lib/cmake/cgl/cgl-config.cmake").contains(".so") && !scratch.join("lib/cgltrace").exists());
    assert!(scratch.read("share/man/man1/cgltrace.1").contains("capture"));
}
