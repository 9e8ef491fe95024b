//! A replay gives objects its own names, and keeps the trace's meaning. Each trace checks its own pixels.

use cgltrace_tests::Scratch;

pub const START: &str = "
    CGLChoosePixelFormat([0], pix, _),
    CGLCreateContext(pix, NULL, ctx),
    CGLCreatePBuffer(4, 4, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer),
    CGLSetPBuffer(ctx, pbuffer, 0, 0, 0),
    CGLSetCurrentContext(ctx),";

fn assert_replays(calls: &str) {
    let scratch = Scratch::new();
    scratch.write("t.ron", format!("Trace(calls: [{START} {calls} glGetError(GL_NO_ERROR)])"));
    scratch.cgltrace(&["replay", "t.ron"]).success().says("0 results differ");
}

fn fill(texture: u32, red: u8) -> String {
    format!(
        "glBindTexture(GL_TEXTURE_2D, {texture}),
         glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, [{red}, 0, 0, 255]),"
    )
}

fn expect(texture: u32, red: u8) -> String {
    format!(
        "glBindTexture(GL_TEXTURE_2D, {texture}),
         glGetTexImage(GL_TEXTURE_2D, 0, GL_RGBA, GL_UNSIGNED_BYTE, [{red}, 0, 0, 255]),"
    )
}

#[test]
fn names_are_mapped_for_each_share_group() {
    // The driver gives out 1 for the trace's 40, and then the program picks 1 for itself.
    let calls = [
        "glGenTextures(1, [40]),".to_owned(),
        fill(40, 10),
        fill(1, 20),
        "CGLCreateContext(pix, NULL, apart), CGLSetCurrentContext(apart), glGenTextures(2, [7, 40]),".to_owned(),
        fill(7, 30),
        fill(40, 50),
        expect(7, 30),
        "CGLCreateContext(pix, ctx, sharing), CGLSetCurrentContext(sharing),".to_owned(),
        expect(40, 10),
        expect(1, 20),
        "glDeleteTextures(1, [40]), glIsTexture(40, GL_FALSE), glIsTexture(1, GL_TRUE),".to_owned(),
    ];
    assert_replays(&calls.concat());
}

#[test]
fn programs_and_their_locations_are_mapped() {
    assert_replays(
        r#"glCreateProgram(90), glCreateShader(GL_VERTEX_SHADER, 91), glCreateShader(GL_FRAGMENT_SHADER, 1),
        glShaderSource(91, 1, ["attribute float blue; varying float b; void main() { b = blue; gl_Position = gl_Vertex; }"], NULL),
        glShaderSource(1, 1, ["uniform float u[2]; varying float b; void main() { gl_FragColor = vec4(u[0], u[1], b, 1); }"], NULL),
        glCompileShader(91), glCompileShader(1), glAttachShader(90, 91), glAttachShader(90, 1), glLinkProgram(90),
        glGetAttribLocation(90, "blue", 9),
        glGetUniformLocation(90, "u", 500),
        glUseProgram(90), glUniform1f(500, 0.2), glUniform1f(501, 0.4), glVertexAttrib1f(9, 0.6),
        glRectf(-1, -1, 1, 1),
        glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, [51, 102, 153, 255]),"#,
    );
}

#[test]
fn more_threads_than_a_replay_keeps_still_have_their_contexts() {
    let first = (1..100).map(|it| format!("Thread({it}), CGLSetCurrentContext(ctx), glClearStencil({it}),"));
    let again = (1..100)
        .map(|it| format!("Thread({it}), CGLGetCurrentContext(ctx), glGetIntegerv(GL_STENCIL_CLEAR_VALUE, 99),"));
    assert_replays(&first.chain(again).collect::<String>());
}

#[test]
fn frames_end_at_flushes_where_there_is_no_swap_and_leave_the_error_alone() {
    let scratch = Scratch::new();
    let frame = |red| {
        format!("glClearColor({red}, 0, 0, 1), glClear(GL_COLOR_BUFFER_BIT), glEnable(1), glFlush(), glFinish(),")
    };
    let state = "glPixelStorei(GL_PACK_SKIP_ROWS, 9), glPixelTransferf(GL_RED_SCALE, 0),";
    let end = "glGetError(GL_INVALID_ENUM), glGetError(GL_NO_ERROR)";
    scratch.write("t.ron", format!("Trace(calls: [{START} {state} {} {} {end}])", frame(1.0), frame(0.2)));
    let reds: Vec<u8> = scratch.replay_frames("t.ron").iter().map(|frame| frame.rgba[0]).collect();
    assert_eq!(reds, [255, 51]);
}

#[test]
fn pixels_that_gl_does_not_write_are_not_compared_and_the_others_are() {
    let read = |inside: u8| {
        format!(
            "glClearColor(1.0, 0.0, 0.0, 1.0), glClear(GL_COLOR_BUFFER_BIT),
             glReadPixels(3, 0, 2, 1, GL_RGB, GL_UNSIGNED_BYTE, [{inside}, 0, 0, 7, 8, 9]),"
        )
    };
    let refused =
        "glReadPixels(0, 0, 1, 1, GL_DEPTH_COMPONENT, GL_FLOAT, [1, 2, 3, 4]), glGetError(GL_INVALID_OPERATION),";
    let scratch = Scratch::new();
    scratch.write("t.ron", format!("Trace(machine: \"default\", calls: [{START} {} {refused}])", read(255)));
    scratch.cgltrace(&["replay", "t.ron"]).success();
    // A scenario means each pixel that it states.
    scratch.cgltrace(&["conformance", "t.ron", "--verbose"]).exits(1).says("pixels = Unwritten").says("165, 165, 165");
    scratch.write("t.ron", format!("Trace(calls: [{START} {}])", read(100)));
    scratch.cgltrace(&["replay", "t.ron"]).exits(1).says("1 results differ");
}

#[test]
fn a_core_context_gets_a_null_attribute_pointer_as_null() {
    assert_replays(
        "CGLChoosePixelFormat([kCGLPFAOpenGLProfile, kCGLOGLPVersion_3_2_Core, 0], core, _),
         CGLCreateContext(core, NULL, new), CGLSetCurrentContext(new), glGenVertexArrays(1, [1]), glBindVertexArray(1),
         glVertexAttribPointer(0, 4, GL_FLOAT, GL_FALSE, 0, NULL),",
    );
}

#[test]
fn an_extension_that_only_the_recorded_machine_had_raises_no_error_and_hides_none() {
    let beyond = r#"glGetStringi(GL_EXTENSIONS, 900, "GL_EXT_of_another_machine"),"#;
    assert_replays(&format!("{beyond} glGetError(GL_NO_ERROR), glEnable(0), {beyond} glGetError(GL_INVALID_ENUM),"));
}
