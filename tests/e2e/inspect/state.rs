//! `state --call`. The expected values are those that the clients set.

use cgltrace_tests::{Scratch, pixel, read_image};
use serde_json::json;

use super::{assert_has, calls_with, captured, json, state_at};

#[test]
fn a_legacy_context() {
    let scratch = captured("layers", &[]);
    let state = state_at(&scratch, "glDrawElements", &["--images", "out"]);
    assert_has(
        &state,
        json!({
            "/call/name": "glDrawElements", "/call/frame": 2, "/call/error": null,
            "/cgl/context/handle": "ctx1", "/cgl/context/kCGLCERasterization": true,
            "/cgl/pixel_format/kCGLPFADoubleBuffer": true, "/cgl/pixel_format/kCGLPFAStencilSize": 8,
            "/cgl/pixel_format/kCGLPFAOpenGLProfile": "kCGLOGLPVersion_Legacy",
            "/cgl/drawable/handle": "pbuffer1", "/cgl/drawable/width": 32, "/cgl/drawable/height": 24,
            "/parameters/GL_DEPTH_TEST": true, "/parameters/GL_BLEND": false, "/parameters/GL_BLEND_DST_RGB": "GL_ONE",
            "/parameters/GL_CURRENT_COLOR": [0, 1, 0, 1], "/parameters/GL_VIEWPORT": [0, 0, 32, 24],
            "/parameters/GL_STENCIL_FUNC": "GL_EQUAL", "/parameters/GL_STENCIL_REF": 7,
            "/parameters/GL_PACK_ROW_LENGTH": 100, "/parameters/GL_RED_SCALE": 0.5,
            "/lighting/GL_FRONT/GL_DIFFUSE": [0.8, 0.8, 0.8, 1],
            "/textures/GL_TEXTURE0/GL_TEXTURE_2D/name": 1,
            "/textures/GL_TEXTURE0/GL_TEXTURE_2D/GL_TEXTURE_MIN_FILTER": "GL_NEAREST",
            "/textures/GL_TEXTURE0/GL_TEXTURE_2D/GL_TEXTURE_INTERNAL_FORMAT": "GL_RGB8",
            "/textures/GL_TEXTURE0/GL_TEXTURE_ENV/GL_TEXTURE_ENV_MODE": "GL_MODULATE",
            "/framebuffers/GL_DRAW_FRAMEBUFFER/GL_BACK/images/0/file": "GL_BACK.png",
            "/vertex_arrays/GL_VERTEX_ARRAY/GL_VERTEX_ARRAY_SIZE": 3,
            "/vertex_arrays/GL_VERTEX_ARRAY/GL_VERTEX_ARRAY_POINTER": "Client",
        }),
    );
    let [texture, back, depth] = ["GL_TEXTURE0-GL_TEXTURE_2D", "GL_BACK", "GL_DEPTH"]
        .map(|name| read_image(&scratch.join(&format!("out/{name}.png"))));
    assert_eq!(
        (texture.width, texture.height, pixel(&texture, 0, 0), pixel(&texture, 0, 1)),
        (4, 2, [0, 255, 0], [255, 0, 0])
    );
    assert_eq!((back.width, back.height, pixel(&back, 5, 5), pixel(&back, 5, 20)), (32, 24, [255, 0, 0], [0, 0, 255]));
    assert!(pixel(&depth, 5, 5)[0] < 200 && pixel(&depth, 5, 20) == [255; 3]);
}

#[test]
fn a_core_context_with_and_without_samples() {
    for samples in [0, 4] {
        let scratch = captured("core", &[&samples.to_string()]);
        let state = state_at(&scratch, "glDrawArrays", &["--images", "out"]);
        let program = &state["programs"]["GL_CURRENT_PROGRAM"];
        let uniforms = json!({ "skew": [[1, 2, 3], [4, 5, 0.1]], "steps": [[7, -8], [0, 9]], "is_on": true, "glow": [4, 2, 0, 1] });
        assert_has(program, json!({ "/uniforms": uniforms, "/uniform_blocks/Light/GL_UNIFORM_BLOCK_BINDING": 2 }));
        assert!(program["shaders"][1]["source"].as_str().unwrap().contains("uniform Light { vec4 glow; }"));
        let attribute = format!("GL_VERTEX_ATTRIB_ARRAY{}", program["attributes"]["corner"]["index"]);
        assert_has(
            &state["vertex_arrays"][attribute],
            json!({ "/GL_VERTEX_ATTRIB_ARRAY_STRIDE": 12, "/buffer/GL_BUFFER_SIZE": 48 }),
        );
        assert_has(
            &state,
            json!({
                "/buffers/GL_UNIFORM_BUFFER[2]/GL_BUFFER_USAGE": "GL_STATIC_DRAW",
                "/textures/GL_TEXTURE3/sampler/GL_TEXTURE_WRAP_S": "GL_MIRRORED_REPEAT",
                "/textures/GL_TEXTURE3/GL_TEXTURE_2D/images/0/range": [0, 1000],
                "/framebuffers/GL_DRAW_FRAMEBUFFER/status": "GL_FRAMEBUFFER_COMPLETE",
                "/framebuffers/GL_DRAW_FRAMEBUFFER/GL_COLOR_ATTACHMENT0/format": "GL_RGBA16F",
                "/framebuffers/GL_DRAW_FRAMEBUFFER/GL_COLOR_ATTACHMENT0/images/0/range": [0, 4],
                "/framebuffers/GL_DRAW_FRAMEBUFFER/GL_DEPTH_ATTACHMENT/samples": samples,
            }),
        );
        assert_eq!(state["lighting"], json!({}));

        let image = |name: &str| read_image(&scratch.join(&format!("out/{name}.png")));
        let (color, depth) = (image("GL_COLOR_ATTACHMENT0"), image("GL_DEPTH_ATTACHMENT"));
        assert_eq!(
            (color.width, color.height, pixel(&color, 2, 2), pixel(&color, 15, 2)),
            (20, 10, [255, 128, 0], [0; 3])
        );
        // Depths from 0.45 to 0.55 are spread over most of the greys.
        assert!(
            pixel(&depth, 2, 9)[0] < 10
                && (200..255).contains(&pixel(&depth, 2, 0)[0])
                && pixel(&depth, 15, 2) == [255; 3]
        );
        assert_eq!(pixel(&image("GL_TEXTURE1-GL_TEXTURE_2D_ARRAY-layer1"), 0, 0), [0, 0, 255]);
        assert_eq!(pixel(&image("GL_TEXTURE2-GL_TEXTURE_CUBE_MAP_NEGATIVE_Z"), 0, 0), [10, 20, 30]);
        assert_eq!(pixel(&image("GL_TEXTURE3-GL_TEXTURE_2D"), 1, 0), [255, 0, 0]);
    }
}

#[test]
fn where_gl_tells_nothing_the_state_is_that_after_the_end() {
    let scratch = captured("layers", &[]);
    let last = |text| calls_with(&scratch, "t.cgltrace", text).pop().unwrap();
    assert_has(
        &state_at(&scratch, "glVertex3f", &[]),
        json!({ "/call/state_after": last("glEnd("), "/parameters/GL_COLOR_WRITEMASK/0": false }),
    );
    assert_has(
        &state_at(&scratch, "glTranslatef", &[]),
        json!({ "/call/state_after": last("glEndList"), "/parameters/GL_MODELVIEW_MATRIX/13": 0 }),
    );
    assert_has(&state_at(&scratch, "glEnable(cap = GL_RED)", &[]), json!({ "/call/error": "GL_INVALID_ENUM" }));
    assert_has(&state_at(&scratch, "CGLChoosePixelFormat", &[]), json!({ "/cgl/context": null }));
}

#[test]
fn a_second_driver_gives_the_same_state() {
    let scratch = captured("layers", &[]);
    let call = calls_with(&scratch, "t.cgltrace", "glCallList").pop().unwrap().to_string();
    let args = ["state", "t.cgltrace", "--call", &call];
    let other: serde_json::Value =
        serde_json::from_str(&scratch.cgltrace_with(("GALLIUM_DRIVER", "softpipe"), &args).success().stdout).unwrap();
    assert!(other["parameters"]["GL_RENDERER"].as_str().unwrap().contains("softpipe"));
    assert_has(
        &other,
        json!({ "/parameters/GL_MODELVIEW_MATRIX/14": -0.75, "/lighting": json(&scratch, &args)["lighting"] }),
    );
}

#[test]
fn mistakes_are_named() {
    let scratch = captured("layers", &[]);
    let refused = |args: &[&str], text: &str| {
        drop(scratch.cgltrace(&[&["state", "t.cgltrace"], args].concat()).exits(2).says(text))
    };
    let calls = calls_with(&scratch, "t.cgltrace", "").len();
    refused(&["--call", &calls.to_string()], &format!("t.cgltrace: it has {calls} calls"));
    refused(&["--frame", "3", "--pixel", "0,0"], "it has 3 frames");
    refused(&["--frame", "0", "--pixel", "32,0"], "frame 0 is 32 by 24 pixels");
    refused(&["--frame", "0", "--pixel", "3"], "two whole numbers");
    refused(&["--frame", "0"], "--pixel");
    refused(&["--call", "40", "--images", "t.cgltrace"], "cannot create t.cgltrace");
    Scratch::new().cgltrace(&["state", "none.cgltrace", "--call", "0"]).exits(2).says("none.cgltrace");
}
