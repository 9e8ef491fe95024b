//! Whether there is anything to draw to or read from, and why not.

use cgltrace_api::NameKind;
use cgltrace_api::gl::*;

use crate::ask::{Ask, binding, constant, noun};
use crate::findings::{Draft, Id, without_numbers};
use crate::rules;
use crate::visit::{Object, Visit};

/// An image that a framebuffer has attached.
struct Attached {
    point: u32,
    object: Object,
    size: [i32; 2],
    format: u32,
    samples: i32,
}

impl Attached {
    fn name(&self) -> String {
        format!("{} {} at {}", noun(self.object.1), self.object.2, constant(self.point))
    }

    fn describe(&self) -> String {
        let ([width, height], format) = (self.size, constant(self.format));
        format!("{}: {width} by {height}, {format}, {} samples", self.name(), self.samples)
    }

    /// Whether the format is plainly of another sort than the point takes.
    fn is_misplaced(&self) -> bool {
        let format = constant(self.format);
        match self.point {
            GL_DEPTH_ATTACHMENT => !format.contains("DEPTH"),
            GL_STENCIL_ATTACHMENT => !format.contains("STENCIL"),
            _ => ["DEPTH", "STENCIL", "COMPRESSED", "RGB9_E5"].iter().any(|sort| format.contains(sort)),
        }
    }
}

/// The kind and the live name of what is attached at `point`.
pub fn attachment(ask: Ask<'_>, target: u32, point: u32) -> Option<(NameKind, u32)> {
    let kind = match ask.attachment(target, point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE) {
        GL_TEXTURE => NameKind::Texture,
        GL_RENDERBUFFER => NameKind::Renderbuffer,
        _ => return None,
    };
    Some((kind, ask.attachment(target, point, GL_FRAMEBUFFER_ATTACHMENT_OBJECT_NAME)))
}

/// Width, height, format and samples.
fn renderbuffer_image(ask: Ask<'_>, name: u32) -> [i32; 4] {
    let bound = ask.uint(GL_RENDERBUFFER_BINDING);
    // SAFETY: it takes no pointer.
    let bind = |name| unsafe { ask.table.glBindRenderbuffer(GL_RENDERBUFFER, name) };
    bind(name);
    let names =
        [GL_RENDERBUFFER_WIDTH, GL_RENDERBUFFER_HEIGHT, GL_RENDERBUFFER_INTERNAL_FORMAT, GL_RENDERBUFFER_SAMPLES];
    let image = names.map(|name| ask.renderbuffer(name));
    bind(bound);
    image
}

/// GL 4.1 does not tell a texture's target, but refuses to bind it to any other.
fn texture_image(ask: Ask<'_>, name: u32, level: i32, face: u32) -> Option<[i32; 4]> {
    #[rustfmt::skip]
    const TARGETS: [u32; 10] = [
        GL_TEXTURE_2D, GL_TEXTURE_RECTANGLE, GL_TEXTURE_CUBE_MAP, GL_TEXTURE_2D_MULTISAMPLE, GL_TEXTURE_2D_ARRAY,
        GL_TEXTURE_3D, GL_TEXTURE_1D, GL_TEXTURE_1D_ARRAY, GL_TEXTURE_CUBE_MAP_ARRAY, GL_TEXTURE_2D_MULTISAMPLE_ARRAY,
    ];
    TARGETS.into_iter().find_map(|target| {
        let bound = ask.uint(binding(target)?);
        // SAFETY: it takes no pointer.
        let bind = |name| unsafe { ask.table.glBindTexture(target, name) };
        ask.has_failed();
        bind(name);
        (!ask.has_failed()).then(|| {
            let image = if target == GL_TEXTURE_CUBE_MAP { face.max(GL_TEXTURE_CUBE_MAP_POSITIVE_X) } else { target };
            let names = [GL_TEXTURE_WIDTH, GL_TEXTURE_HEIGHT, GL_TEXTURE_INTERNAL_FORMAT, GL_TEXTURE_SAMPLES];
            let image = names.map(|name| ask.level(image, level, name));
            bind(bound);
            image
        })
    })
}

fn attachments(visit: &mut Visit<'_, '_, '_>, target: u32) -> Vec<Attached> {
    let ask = visit.ask();
    let colours = (0..ask.uint(GL_MAX_COLOR_ATTACHMENTS).min(16)).map(|at| GL_COLOR_ATTACHMENT0 + at);
    let one = |point: u32| {
        let (kind, live) = attachment(ask, target, point)?;
        // To bind the name of an object that is deleted and still attached would make a new one.
        let [width, height, format, samples] = match kind {
            _ if !ask.exists(kind, live) => return None,
            NameKind::Renderbuffer => renderbuffer_image(ask, live),
            _ => {
                let level = ask.attachment(target, point, GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL) as i32;
                texture_image(
                    ask,
                    live,
                    level,
                    ask.attachment(target, point, GL_FRAMEBUFFER_ATTACHMENT_TEXTURE_CUBE_MAP_FACE),
                )?
            }
        };
        Some(Attached {
            point,
            object: visit.live_object(kind, live),
            size: [width, height],
            format: format as u32,
            samples,
        })
    };
    colours.chain([GL_DEPTH_ATTACHMENT, GL_STENCIL_ATTACHMENT]).filter_map(one).collect()
}

fn why_and_cure(status: u32, attached: &[Attached]) -> (String, &'static str) {
    let empty = attached.iter().find(|image| image.size.contains(&0));
    let (why, cure) = match (status, empty, attached.iter().find(|image| image.is_misplaced())) {
        (_, Some(image), _) => {
            let cure = "Give the attached level a size with glTexImage2D or glRenderbufferStorage.";
            return (format!("{} has no image", image.name()), cure);
        }
        (_, _, Some(image)) => {
            let why = format!("{} is {}, which cannot be drawn to there", image.name(), constant(image.format));
            return (why, "Attach colour, depth and stencil formats each at their own points.");
        }
        _ if attached.is_empty() => {
            ("nothing is attached to it", "Attach a texture or a renderbuffer, or bind framebuffer 0.")
        }
        (GL_FRAMEBUFFER_INCOMPLETE_DRAW_BUFFER | GL_FRAMEBUFFER_INCOMPLETE_READ_BUFFER, ..) => (
            "its draw or read buffer names a point with nothing attached",
            "With no colour attached, call glDrawBuffer(GL_NONE) and glReadBuffer(GL_NONE).",
        ),
        (GL_FRAMEBUFFER_INCOMPLETE_MULTISAMPLE, ..) => {
            ("its attachments differ in their samples", "Give all of them the same number of samples.")
        }
        (GL_FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS, ..) => {
            ("some of its attachments are layered and some are not", "Attach all with glFramebufferTexture, or none.")
        }
        (GL_FRAMEBUFFER_INCOMPLETE_DIMENSIONS_EXT, ..) => {
            ("its attachments differ in size", "Give all of them one size.")
        }
        (GL_FRAMEBUFFER_INCOMPLETE_ATTACHMENT, ..) => (
            "an attachment has a format, level or layer that cannot be drawn to",
            "Attach a level and layer that exist, in a format such as GL_RGBA8.",
        ),
        _ => (
            "the driver does not support these formats together",
            "Use GL_RGBA8 for colour, and one GL_DEPTH24_STENCIL8 image for both depth and stencil.",
        ),
    };
    (why.to_owned(), cure)
}

/// Looks at the draw or read framebuffer. `failure` is the last of a call on the context.
pub fn check(visit: &mut Visit<'_, '_, '_>, target: u32, failure: Option<&str>) -> Option<Id> {
    let (ask, context) = (visit.ask(), visit.scene.context());
    // SAFETY: it takes no pointer.
    let status = unsafe { ask.table.glCheckFramebufferStatus(target) };
    if matches!(status, GL_FRAMEBUFFER_COMPLETE | 0) {
        return None;
    }
    let unbound = visit.causes.binding(context, NameKind::Framebuffer);
    let object @ (_, _, name) = visit.live_object(NameKind::Framebuffer, ask.bound(NameKind::Framebuffer, target)?);
    if name == 0 {
        let failure = failure.map(|failure| format!("; {failure}")).unwrap_or_default();
        let message =
            format!("{} has no drawable, and no framebuffer object is bound{failure}", visit.context_name(context));
        let cure = "Attach a window or a view to the context, or bind a framebuffer object and set the viewport.";
        let cause = unbound.or(context.and_then(|context| visit.causes.handle(context)));
        return Some(visit.report(Draft { cause, ..Draft::error(&rules::NO_DRAWABLE, message, cure) }));
    }
    let attached = attachments(visit, target);
    let (why, cure) = why_and_cure(status, &attached);
    let cause = attached.iter().map(|image| image.object).chain([object]).find_map(|it| visit.causes.object(it));
    let message = format!("framebuffer {name} is incomplete ({}): {why}", constant(status));
    let (key, excerpt) = (without_numbers(&message), attached.iter().map(Attached::describe).collect());
    Some(visit.report(Draft { key, subject: name, excerpt, cause, ..Draft::error(&rules::FRAMEBUFFER, message, cure) }))
}
