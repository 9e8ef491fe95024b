//! The calls of a frame that changed one pixel, or covered it and were rejected.
//!
//! Which image the frame shows is known only at its end, so the pixel is followed in every image that is drawn into.

use anyhow::{Context, Result, ensure};
use cgltrace_api::gl::*;
use cgltrace_api::{Role, id};
use cgltrace_engine::Scene;
use cgltrace_format::{Call, Handle, Printer};
use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use crate::class::word;
use crate::draw::{Draw, Fate, Variants};
use crate::gl::Gl;
use crate::json::{gl_name, number, one_or_many};
use crate::lists::Lists;
use crate::state::cgl;
use crate::state::programs::Sources;
use crate::surface::{Content, Framebuffer, Surface};

/// The later ones are only counted.
const MOST_LISTED: usize = 10_000;

/// An image: the share group of a texture or renderbuffer, and what people call it.
type Place = (Option<Handle>, String);

/// The colour, depth and stencil of the pixel, each null if there is no such buffer.
type Sample = [Json; 3];

/// A draw that is under way.
struct Watch {
    place: Place,
    surfaces: [Option<Surface>; 3],
    pixel: [i32; 2],
    before: Sample,
    fate: Option<Fate>,
}

#[derive(Default)]
struct Record {
    size: [i32; 2],
    /// Its colours are floats or integers, and not bytes.
    is_wide: bool,
    calls: Vec<Json>,
    unlisted: u64,
}

pub struct History {
    frame: u64,
    /// From the top left.
    pixel: [u32; 2],
    records: FxHashMap<Place, Record>,
    /// By thread.
    watches: FxHashMap<u32, Watch>,
    pub variants: Variants,
    last_drawn: Option<Place>,
    chosen: Option<(Place, [i32; 2])>,
}

fn drawable_place(gl: Gl<'_>, scene: &Scene<'_, '_>, printer: &Printer, context: Option<Handle>) -> Place {
    let address = context.and_then(|context| scene.context_address(context));
    let drawable = address.map(|address| cgl::drawable(gl.table, scene, printer, address)).unwrap_or_default();
    let parts = ["kind", "handle", "window", "surface", "face", "level"].into_iter().filter_map(|key| {
        match drawable.get(key)? {
            Json::String(text) => (text != "GL_NONE").then(|| text.clone()),
            Json::Number(id) if key == "window" => Some(id.to_string()),
            Json::Number(other) => (other.as_i64() != Some(0)).then(|| format!("{key} {other}")),
            _ => None,
        }
    });
    (None, parts.collect::<Vec<_>>().join(" "))
}

pub fn place(gl: Gl<'_>, scene: &mut Scene<'_, '_>, printer: &Printer, surface: &Surface) -> Place {
    let Some(attached) = surface.attached else {
        let (group, label) = drawable_place(gl, scene, printer, scene.context());
        let is_shown = matches!(surface.point, GL_BACK | GL_BACK_LEFT) || gl.int(GL_DOUBLEBUFFER) == 0;
        return (group, if is_shown { label } else { format!("{label}, {}", gl_name(surface.point)) });
    };
    let kind = if attached.kind == GL_TEXTURE { "texture" } else { "renderbuffer" };
    let mut label = format!("{kind} {}", scene.recorded_name(attached.name_kind(), attached.name));
    label.extend((attached.face != 0).then(|| format!(", {}", gl_name(attached.face))));
    label.extend((attached.level != 0).then(|| format!(", level {}", attached.level)));
    label.extend((attached.layer != 0).then(|| format!(", layer {}", attached.layer)));
    (scene.share_group(), label)
}

impl Watch {
    fn sample(&self, gl: Gl<'_>) -> Sample {
        let read = |surface: Surface| surface.read(gl, self.pixel, [1, 1]);
        let show = |values: Vec<f32>| one_or_many(values.into_iter().map(|value| number(value.into())));
        self.surfaces.map(|surface| surface.and_then(read).map(|pixels| show(pixels.at(0))).into())
    }
}

impl History {
    pub fn new(frame: u64, pixel: [u32; 2]) -> Self {
        let (records, watches, variants) = Default::default();
        Self { frame, pixel, records, watches, variants, last_drawn: None, chosen: None }
    }

    /// Before a draw, a primitive, or a list that is carried out while it is made.
    pub fn open(&mut self, gl: Gl<'_>, scene: &mut Scene<'_, '_>, printer: &Printer, thread: u32) {
        let framebuffer = Framebuffer::drawn(gl, scene.drawable_size());
        let Some(main) = framebuffer.main() else { return };
        let (place, [x, y]) = (place(gl, scene, printer, &main), self.pixel.map(i64::from));
        self.last_drawn = Some(place.clone());
        let record = self.records.entry(place.clone()).or_default();
        (record.size, record.is_wide) = (main.size, main.content != Content::Bytes);
        if x < main.size[0].into() && y < main.size[1].into() {
            let surfaces = [framebuffer.colors().first().copied(), framebuffer.depth(), framebuffer.stencil()];
            let pixel = [x as i32, main.size[1] - 1 - y as i32];
            let mut watch = Watch { place, surfaces, pixel, before: Sample::default(), fate: None };
            watch.before = watch.sample(gl);
            self.watches.insert(thread, watch);
        }
    }

    /// Tries the calls of the draw out, before they are made.
    pub fn probe(&mut self, gl: Gl<'_>, scene: &mut Scene<'_, '_>, calls: &[Call], lists: &Lists, sources: &Sources) {
        let Some(watch) = calls.first().and_then(|call| self.watches.get_mut(&call.thread)) else { return };
        watch.fate = match calls {
            [call] if call.function == id::glClear && word(call, 0) & GL_COLOR_BUFFER_BIT != 0 => {
                Some(Fate::of_filling(gl, watch.pixel))
            }
            _ => Draw::repeatable(gl, scene, calls, lists)
                .and_then(|draw| draw.fate_at(scene, watch.pixel, &mut self.variants, sources)),
        };
    }

    /// After `call`, which ends what was opened.
    pub fn close(&mut self, gl: Gl<'_>, printer: &Printer, number: u64, call: &Call) {
        let Some(watch) = self.watches.remove(&call.thread) else { return };
        let (after, before) = (watch.sample(gl), &watch.before);
        let (outcome, test) = match watch.fate {
            _ if after[0] != before[0] => ("changed", None),
            Some(Fate::Rejected(test)) => ("rejected", Some(test)),
            _ if after != *before => ("changed", None),
            Some(Fate::Passes) => ("same", None),
            Some(Fate::Misses) | None => return,
        };
        let record = self.records.entry(watch.place).or_default();
        if record.calls.len() == MOST_LISTED {
            return record.unlisted += 1;
        }
        record.calls.push(json!({
            "call": number, "name": call.function.name(), "text": printer.call(call),
            "outcome": outcome, "rejected_by": test, "before": before[0], "after": after[0],
            "depth_before": before[1], "depth_after": after[1], "stencil_before": before[2], "stencil_after": after[2],
        }));
    }

    pub fn has_chosen(&self) -> bool {
        self.chosen.is_some()
    }

    /// The history is to be that of the image that is being drawn into now.
    pub fn choose_current(&mut self, gl: Gl<'_>, scene: &mut Scene<'_, '_>, printer: &Printer) {
        let main = Framebuffer::drawn(gl, scene.drawable_size()).main();
        self.chosen = main.map(|main| (place(gl, scene, printer, &main), main.size));
    }

    /// The history is to be that of the image that the frame shows. `call` is about to end the frame.
    pub fn choose_shown(&mut self, scene: &mut Scene<'_, '_>, printer: &Printer, call: &Call) {
        self.chosen = if call.info().role == Role::Swap {
            let context = call.args.first().and_then(|first| first.as_handle()).or(scene.context());
            let place = drawable_place(Gl { table: scene.table(), is_legacy: false }, scene, printer, context);
            scene.frame_ended_by(call).map(|frame| (place, [frame.width as i32, frame.height as i32]))
        } else {
            self.last_drawn.take().map(|place| (place.clone(), self.records[&place].size))
        };
    }

    pub fn finish(mut self) -> Result<Json> {
        let (frame, [x, y]) = (self.frame, self.pixel);
        let (place, [width, height]) = self.chosen.with_context(|| format!("frame {frame} has no pixels"))?;
        ensure!(
            i64::from(x) < width.into() && i64::from(y) < height.into(),
            "frame {frame} is {width} by {height} pixels, and they count from 0,0 at the top left"
        );
        let Record { calls, unlisted, is_wide, .. } = self.records.remove(&place).unwrap_or_default();
        Ok(json!({
            "frame": frame, "x": x, "y": y, "image": place.1, "width": width, "height": height,
            "is_8_bit": !is_wide, "calls": calls, "unlisted": unlisted,
        }))
    }
}
