//! Window ids, display lists and subroutines get the backend's own numbers.

use cgltrace_tests::{Scratch, compile, pixel};

use super::{CORE, scenario};

fn red_is(red: u8) -> String {
    format!("glReadPixels(0, 0, 1, 1, GL_RED, GL_UNSIGNED_BYTE, [{red}]),")
}

#[test]
fn the_window_of_a_forked_child_keeps_its_size_whoever_made_it() {
    for arguments in [&["child"][..], &["child", "inherited"]] {
        let scratch = Scratch::new();
        scratch.capture("t.cgltrace", &compile("clients/replay/stored.c"), arguments).success();
        let names = std::fs::read_dir(scratch.path()).unwrap().map(|it| it.unwrap().file_name().into_string().unwrap());
        let child: Vec<String> = names.filter(|name| name != "t.cgltrace").collect();
        let frames = scratch.replay_frames(&child[0]);
        assert_eq!(
            (frames.len(), frames[0].width, frames[0].height, pixel(&frames[0], 1, 1)),
            (1, 24, 20, [0, 255, 0])
        );
    }
}

#[test]
fn display_lists_are_mapped_by_range_and_through_offsets_from_any_base() {
    let list = |name: u32, red: f32| {
        format!(
            "glNewList({name}, GL_COMPILE), glClearColor({red}, 0, 0, 1), glClear(GL_COLOR_BUFFER_BIT), glEndList(),"
        )
    };
    // The driver gives out 1 to 3 for the trace's 100 to 102, and then the program picks 2 for itself.
    let calls = [
        "glGenLists(3, 100), glIsList(102, GL_TRUE), glIsList(2, GL_FALSE),".to_owned(),
        list(100, 0.2) + &list(101, 0.4) + &list(102, 0.6) + &list(2, 0.8),
        "glCallList(101),".to_owned() + &red_is(102),
        "glCallList(2),".to_owned() + &red_is(204),
        "glCallLists(1, GL_2_BYTES, [0, 100]),".to_owned() + &red_is(51),
        "glListBase(68), glCallLists(1, GL_UNSIGNED_BYTE, [34]),".to_owned() + &red_is(153),
        "glPushAttrib(GL_LIST_BIT), glListBase(101), glCallLists(1, GL_BYTE, [255]),".to_owned() + &red_is(51),
        "glPopAttrib(), glCallLists(1, GL_UNSIGNED_BYTE, [33]),".to_owned() + &red_is(102),
        "glDeleteLists(1, 100), glIsList(2, GL_FALSE), glIsList(100, GL_FALSE), glIsList(101, GL_TRUE),".to_owned(),
        "glGetError(GL_NO_ERROR)".to_owned(),
    ];
    scenario(&calls.concat()).cgltrace(&["replay", "t.ron"]).success();
}

#[test]
fn subroutines_and_their_uniforms_are_mapped_whichever_way_the_recorded_driver_numbered_them() {
    let source = "#version 400\\nsubroutine float level(); subroutine uniform level red, green; out vec4 colour;\
        subroutine(level) float dim() { return 0.2; } subroutine(level) float bright() { return 0.8; }\
        void main() { colour = vec4(red(), green(), 0, 1); }";
    let vertex = "#version 400\\nvoid main() { gl_Position = vec4(gl_VertexID == 1 ? 3 : -1, gl_VertexID == 2 ? 3 : -1, 0, 1); }";
    for (dim, red) in [(0, 0), (1, 0), (0, 1), (1, 1)] {
        let (bright, green) = (1 - dim, 1 - red);
        let selection = if red == 0 { [dim, bright] } else { [bright, dim] };
        let calls = format!(
            r#"{CORE} glCreateProgram(1), glCreateShader(GL_VERTEX_SHADER, 2), glCreateShader(GL_FRAGMENT_SHADER, 3),
            glShaderSource(2, 1, ["{vertex}"], NULL), glShaderSource(3, 1, ["{source}"], NULL),
            glCompileShader(2), glCompileShader(3), glAttachShader(1, 2), glAttachShader(1, 3), glLinkProgram(1),
            glUseProgram(1), glGenVertexArrays(1, [1]), glBindVertexArray(1),
            glGetSubroutineIndex(1, GL_FRAGMENT_SHADER, "dim", {dim}),
            glGetActiveSubroutineName(1, GL_FRAGMENT_SHADER, {bright}, 20, NULL, "bright"),
            glGetSubroutineUniformLocation(1, GL_FRAGMENT_SHADER, "red", {red}),
            glGetSubroutineUniformLocation(1, GL_FRAGMENT_SHADER, "green", {green}),
            glUniformSubroutinesuiv(GL_FRAGMENT_SHADER, 2, {selection:?}), glDrawArrays(GL_TRIANGLES, 0, 3),
            glReadPixels(0, 0, 1, 1, GL_RG, GL_UNSIGNED_BYTE, [51, 204]), glGetError(GL_NO_ERROR)"#
        );
        scenario(&calls).cgltrace(&["replay", "t.ron"]).success();
    }
}
