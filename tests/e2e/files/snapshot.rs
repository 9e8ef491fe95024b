//! What a snapshot holds, and what it overlooks.

use std::fs;

use cgltrace_tests::{Ran, root};

use super::{names, shell, stage};

fn marked(ran: &Ran) -> Vec<&str> {
    ran.stdout.lines().skip(2).filter(|line| line.starts_with(['-', '+'])).collect()
}

#[test]
fn a_reviewer_sees_the_vertex_and_the_line_of_the_shader_that_changed() {
    let scratch = stage();
    shell(&scratch, "cgltrace snapshot kept --accept -- ./scene").success();
    let transcript = scratch.read("kept/transcript.txt");
    let shader = "string = ..., length = NULL)\n    | #version 120\n    | // Gr\\xfcn\n    | void main() {\n";
    for part in [shader, "indices = [0, 1, 2])", "data = [3, -4])"] {
        assert!(transcript.contains(part), "{part} in {transcript}");
    }
    let ran = shell(&scratch, "cgltrace snapshot kept -- ./scene tip=0.5 shade=0.5").exits(1);
    let expected = [
        "-    | -0.5, 0.25, 0, 0, 255, 255",
        "+    | 0.5, 0.25, 0, 0, 255, 255",
        "-    |     gl_FragColor = vec4(1.0);",
        "+    |     gl_FragColor = vec4(0.5);",
    ];
    assert_eq!(marked(&ran), expected);
}

#[test]
fn repeated_calls_and_frames_are_folded_and_still_compared() {
    let (scratch, run) = (stage(), "-- ./scene thread=1 frames=60");
    shell(&scratch, &format!("cgltrace snapshot kept --accept {run} repeats=3000")).success().says("60 frames");
    let transcript = scratch.read("kept/transcript.txt");
    assert!(transcript.lines().count() < 70, "{transcript}");
    assert!(
        transcript.contains("repeat 59 times {\n")
            && transcript.contains("  @1 glTexCoord2i(s = 1, t = 2) // 3000 times\n")
    );
    assert_eq!(names(&scratch, "kept"), ["frame-000000.png", "repeated-frames.txt", "transcript.txt"]);

    shell(&scratch, &format!("cgltrace snapshot kept {run} repeats=3001"))
        .exits(1)
        .says("the calls differ, and 0 of 60");
    let flash = shell(&scratch, &format!("cgltrace snapshot kept --frames-only {run} flash=31"));
    flash.exits(1).says("frame-000031.png: ").says("1 of 60 frames differ");
    let fewer = shell(&scratch, "cgltrace snapshot kept --frames-only -- ./scene frames=50");
    fewer.exits(1).says("frame-000050.png and the next 9: only in the snapshot");
    fs::remove_file(scratch.join("kept/frame-000000.png")).unwrap();
    shell(&scratch, &format!("cgltrace snapshot kept --frames-only {run}")).exits(1).says("60 of 60 frames differ");
}

#[test]
fn every_process_is_compared() {
    let scratch = stage();
    // The second starts later, and makes its first call sooner.
    let snapshot = |flags: &str, second: &str| {
        shell(
            &scratch,
            &format!("cgltrace snapshot kept {flags} -- sh -c '(sleep 0.2; exec ./scene) & ./scene {second}; wait'"),
        )
    };
    snapshot("--accept", "blue=100").success().says("2 frames");
    snapshot("", "blue=100").success();
    snapshot("", "blue=200").exits(1).says("process-2-frame-000000.png: ").says("the calls differ, and 1 of 2");
    shell(&scratch, "cgltrace snapshot kept -- ./scene").exits(1).says("-// process 2");
}

#[test]
fn options_are_kept_in_the_folder() {
    let scratch = stage();
    let snapshot = |words: &str| shell(&scratch, &format!("cgltrace snapshot kept {words}"));
    snapshot("--accept -- ./scene time=1 repeats=9").success();
    snapshot("-- ./scene time=2 repeats=9").exits(1);
    snapshot("--mask glFogf.param --mask 'glTexCoord*' -- ./scene time=2").success();
    snapshot("--mask glFogf.parm -- ./scene").exits(2).says("did you mean `param`?");
    snapshot("--mask glFgof -- ./scene").exits(2).says("did you mean `glFogf`?");

    snapshot("--accept --mask glFogf.param --mask glColor3f --allow-differing 0.1% -- ./scene").success();
    assert!(scratch.read("kept/transcript.txt").contains("glFogf(pname = GL_FOG_START, param = *)"));
    snapshot("-- ./scene time=3 dot=1").success().says("--mask=glFogf.param");
    snapshot("--allow-differing 0.09 -- ./scene dot=1").exits(1).says("1 of 1024 pixels differ");
    snapshot("-- ./scene repeats=1").exits(1);

    snapshot("--accept --reset-options --frames-only -- ./scene").success();
    snapshot("-- ./scene repeats=1 blue=2").success();
    snapshot("-- ./scene blue=3").exits(1);
    snapshot("-- ./scene frames=0").exits(2).says("drew none");
    scratch.write("kept/options.ron", "Options(frames_onyl: true)");
    snapshot("-- ./scene").exits(2).says("options.ron:1:9").says("did you mean `frames_only`?");
}

#[test]
fn a_run_that_differed_is_accepted_without_its_program() {
    let scratch = stage();
    shell(&scratch, "cgltrace snapshot kept --accept -- ./scene frames=2").success();
    shell(&scratch, "cgltrace snapshot kept --accept").exits(2).says("has no run that differs");
    shell(&scratch, "cgltrace snapshot kept --mask glFogf -- ./scene blue=90").exits(1);
    ["kept/logo.png", "kept/frame-1.png"].into_iter().for_each(|name| drop(scratch.write(name, "mine")));
    shell(&scratch, "mv scene away && cgltrace snapshot kept --accept && mv away scene").success();
    assert_eq!(
        names(&scratch, "kept"),
        ["frame-000000.png", "frame-1.png", "logo.png", "options.ron", "transcript.txt"]
    );
    shell(&scratch, "cgltrace snapshot kept -- ./scene blue=90 time=7").success();
}

#[test]
fn a_transcript_survives_an_editor() {
    let scratch = stage();
    shell(&scratch, "cgltrace snapshot kept --accept -- ./scene frames=3").success();
    let edited = format!("\u{feff}\n{}\n\n", scratch.read("kept/transcript.txt"))
        .replace("    |", "\t|")
        .replace('\n', " \t\r\n");
    scratch.write("kept/transcript.txt", edited);
    shell(&scratch, "cgltrace snapshot kept -- ./scene frames=3").success();
}

#[test]
fn a_folder_of_the_first_release_shows_a_change_and_moves_to_the_new_form() {
    let (scratch, golden) = (stage(), root().join("tests/golden/v1"));
    fs::copy(cgltrace_tests::compile(golden.join("programs/core_profile.c")), scratch.join("core")).unwrap();
    shell(&scratch, &format!("cp -r '{}' kept", golden.join("snapshots/core_profile").display())).success();
    let old = scratch.read("kept/transcript.txt");
    scratch.write("kept/transcript.txt", old.replace("v1 = 1.0", "v1 = 0.5").replace('\n', " \n"));
    assert_eq!(marked(&shell(&scratch, "cgltrace snapshot kept -- ./core").exits(1)).len(), 2);
    shell(&scratch, "cgltrace snapshot kept --mask glUniform3f.v1 -- ./core").success();
    shell(&scratch, "cgltrace snapshot kept --accept -- ./core && cgltrace snapshot kept -- ./core").success();
    assert!(scratch.read("kept/transcript.txt").contains("    | #version 150\n"));
}

#[test]
fn what_the_first_release_recorded_of_a_flushed_mapping_is_not_missed() {
    let scratch = stage();
    fs::copy(cgltrace_tests::compile(root().join("tests/golden/v1/programs/flushed_range.c")), scratch.join("flush"))
        .unwrap();
    let golden = root().join("tests/golden/v1/snapshots/flushed_range");
    shell(&scratch, &format!("cp -r '{}' kept && cgltrace snapshot kept -- ./flush 1", golden.display())).success();
    shell(&scratch, "cgltrace snapshot kept -- ./flush 2").exits(1).says("+MappedWrite");
}

#[test]
fn an_interrupted_run_is_not_accepted_though_its_program_ends_well() {
    let scratch = stage();
    let program = "sh -c './scene; trap \"exit 0\" TERM; touch ready; while sleep 0.01; do :; done'";
    let line = format!(
        "mkdir tmp; TMPDIR=$PWD/tmp cgltrace snapshot kept --accept -- {program} &
        until [ -e ready ]; do sleep 0.01; done; kill $!; wait $!"
    );
    shell(&scratch, &line).exits(2).says("interrupted");
    assert!(names(&scratch, "tmp").is_empty() && !scratch.join("kept").exists());
}
