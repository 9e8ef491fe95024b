//! The answers at a stop.

use anyhow::{Context, Result};
use cgltrace_api::{Role, constant_name};
use cgltrace_engine::{Scene, Skip};
use cgltrace_format::Call;
use serde_json::{Value as Json, json};

use crate::draw::vertices;
use crate::inspector::{Inspector, borrow_gl};
use crate::json::Object;
use crate::outline::Kind;
use crate::picture::Picture;
use crate::state::Describer;
use crate::surface::Framebuffer;
use crate::{Passed, Question, history};

const THUMBNAIL_HEIGHT: usize = 96;

/// What could only be learnt while the last call of a stop was made.
pub struct Arrival {
    pub call: Call,
    pub kind: Kind,
    pub error: u32,
    pub skip: Option<Skip>,
    pub highlight: Option<Picture>,
    /// The frame that the call ended.
    pub frame: Option<Picture>,
}

impl Inspector<'_> {
    pub(crate) fn answer(&mut self, question: Question, arrival: &Arrival, scene: &mut Scene<'_, '_>) -> Result<Json> {
        match question {
            Question::State { has_images, .. } => self.state(arrival, scene, has_images),
            Question::View { .. } => self.view(arrival, scene),
            Question::Vertices { from, .. } => Ok(serde_json::to_value(self.vertices(arrival, scene, from)?)?),
            Question::Thumbnail { .. } => {
                let frame = arrival.frame.as_ref().context("the frame has no pixels")?;
                self.image("frame", &frame.reduced(THUMBNAIL_HEIGHT))
            }
            Question::Pixel { .. } => Err(Passed.into()),
        }
    }

    fn image(&mut self, name: &str, picture: &Picture) -> Result<Json> {
        let file = self.asker.keep(name, picture.to_png()?)?;
        Ok(json!({ "name": name, "file": file, "width": picture.width, "height": picture.height }))
    }

    fn state(&mut self, arrival: &Arrival, scene: &mut Scene<'_, '_>, has_images: bool) -> Result<Json> {
        let (asker, printer, sources) = (&mut *self.asker, &self.printer, &self.sources);
        let mut keep = |name: &str, png| asker.keep(name, png);
        let mut state = match borrow_gl(scene) {
            Some(gl) => {
                Describer { gl, scene, printer, sources, gallery: if has_images { Some(&mut keep) } else { None } }
                    .state()?
            }
            None => Object::from_iter([("cgl".to_owned(), json!({ "context": null }))]),
        };
        let ((number, frame, call), last) = (&self.planner.stop.asked, self.planner.stop.last);
        let call = json!({
            "number": number, "frame": frame, "thread": call.thread, "name": call.function.name(), "text": printer.call(call),
            "state_after": last,
            "error": (arrival.error != 0).then(|| constant_name("ErrorCode", arrival.error.into())),
            "not_made": arrival.skip.as_ref().map(Skip::to_string),
        });
        state.insert("call".to_owned(), call);
        Ok(state.into())
    }

    fn view(&mut self, arrival: &Arrival, scene: &mut Scene<'_, '_>) -> Result<Json> {
        let drawn = borrow_gl(scene).filter(|_| arrival.frame.is_none()).and_then(|gl| {
            let surface = Framebuffer::drawn(gl, scene.drawable_size()).main()?;
            Some((history::place(gl, scene, &self.printer, &surface).1, surface.picture(gl)?))
        });
        let drawn = drawn.as_ref().map(|(name, picture)| (name.as_str(), picture));
        let shown = arrival.frame.as_ref().map(|frame| ("the finished frame", frame)).or(drawn);
        let picture = shown.map(|(name, picture)| self.image(name, picture)).transpose()?;
        let highlight = arrival.highlight.as_ref().map(|picture| self.image("highlight", picture)).transpose()?;
        Ok(json!({ "picture": picture, "highlight": highlight }))
    }

    fn vertices(&self, arrival: &Arrival, scene: &mut Scene<'_, '_>, from: usize) -> Result<Option<vertices::Table>> {
        let (call, stop) = (&arrival.call, &self.planner.stop);
        let calls = match call.info().role {
            Role::Draw if arrival.kind == Kind::Draw => {
                return Ok(borrow_gl(scene).map(|gl| vertices::of_arrays(gl, scene, call, from)));
            }
            _ if stop.first < stop.last => Some(stop.first..stop.last),
            _ => self.lists.called_by(call, scene.context()).map(|list| list.calls.clone()),
        };
        calls.map(|calls| vertices::of_calls(&mut *(self.subject.open)()?, calls, from)).transpose()
    }
}
