//! Steers a replay from one question to the next.

use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Result, anyhow};
use cgltrace_api::gl::GL_COMPILE;
use cgltrace_api::{Role, id};
use cgltrace_engine::{Flow, Observer, Options, Scene, Skip, replay};
use cgltrace_format::{Call, Error, Header, Printer, Source};
use rustc_hash::FxHashMap;

use crate::answers::Arrival;
use crate::class::{Class, Classes, word};
use crate::draw::Highlight;
use crate::gl::Gl;
use crate::history::History;
use crate::lists::Lists;
use crate::outline::{Kind, Outline};
use crate::plan::Planner;
use crate::state::programs::Sources;
use crate::{Asker, Passed, Question, Subject};

/// A longer primitive is made as it comes, and so only once.
const MOST_HELD_CALLS: usize = 200_000;

pub(crate) struct Inspector<'a> {
    pub subject: &'a Subject<'a>,
    pub asker: &'a mut dyn Asker,
    pub printer: Printer,
    pub planner: Planner,
    pub lists: Lists,
    pub sources: Sources,
    question: Option<Question>,
    is_done: &'a AtomicBool,
    classes: Classes,
    outline: Outline,
    history: Option<History>,
    /// The calls so far of each thread's primitive, if that is to be tried out before it is made.
    held: FxHashMap<u32, Vec<Call>>,
    /// Whether the engine is to make the call at hand.
    is_left_to_engine: bool,
}

/// A trace that ends when the questions do.
struct Until<'a>(Box<dyn Source>, &'a AtomicBool);

impl Source for Until<'_> {
    fn header(&self) -> &Header {
        self.0.header()
    }

    fn read(&mut self, call: &mut Call) -> Result<bool, Error> {
        if self.1.load(Ordering::Relaxed) { Ok(false) } else { self.0.read(call) }
    }
}

/// Replays as far as the questions of `asker` lead.
pub fn inspect(subject: &Subject<'_>, asker: &mut dyn Asker) -> Result<()> {
    let is_done = AtomicBool::new(false);
    let mut source = Until((subject.open)()?, &is_done);
    let mut inspector = Inspector {
        subject,
        asker,
        printer: Printer::new(source.header()),
        planner: Planner::new((subject.open)()?, subject.frames.clone(), subject.draws_all),
        lists: Lists::default(),
        sources: Sources::default(),
        question: None,
        is_done: &is_done,
        classes: Classes::default(),
        outline: Outline::new(subject.frames.clone()),
        history: None,
        held: FxHashMap::default(),
        is_left_to_engine: true,
    };
    inspector.take_question();
    replay(&mut source, subject.backend, &Options::default(), &mut inspector)?;
    inspector.question.map_or(Ok(()), |_| Err(anyhow!("the trace changed while it was read")))
}

/// Puts the program's GL error aside, so that our calls neither take it nor add to it.
pub(crate) fn borrow_gl<'a>(scene: &mut Scene<'_, 'a>) -> Option<Gl<'a>> {
    (scene.has_context() && !scene.is_in_primitive()).then_some(())?;
    scene.take_error();
    Gl::current(scene.table())
}

impl Inspector<'_> {
    /// Waits for a question that this replay can answer, and plans the way there.
    fn take_question(&mut self) {
        self.question = None;
        while let Some(question) = self.asker.ask() {
            match self.plan(question) {
                Ok(()) => return self.question = Some(question),
                Err(error) => {
                    // After any other error the plan is ahead of the replay for good.
                    let is_sound = error.is::<Passed>();
                    self.asker.hear(Err(error));
                    if !is_sound {
                        break;
                    }
                }
            }
        }
        self.is_done.store(true, Ordering::Relaxed);
    }

    fn plan(&mut self, question: Question) -> Result<()> {
        use Question::*;
        match question {
            Pixel { .. } if self.planner.has_started() => Err(Passed.into()),
            Pixel { frame, pixel, .. } => {
                self.history = Some(History::new(frame, pixel));
                self.planner.go_through_frame(frame)
            }
            State { call, .. } | View { call } | Vertices { call, .. } | Thumbnail { call } => {
                if self.planner.has_passed(call) { Err(Passed.into()) } else { self.planner.go_to_call(call) }
            }
        }
    }

    /// Does what is needed of a call whose drawing is not, and says whether that was all.
    fn leave_out(&self, call: &Call, class: Class, scene: &mut Scene<'_, '_>) -> bool {
        match class {
            Class::Vertex | Class::Draws => true,
            Class::CallsLists => {
                self.lists.call_without_drawing(call, scene, 0);
                true
            }
            Class::CopiesOut => call.function == id::glReadPixels,
            Class::Outside => call.info().role == Role::Swap,
            _ => false,
        }
    }

    /// Makes a call of the stop: the frame whose history is wanted, or the call or primitive that is asked about.
    #[inline(never)]
    fn attend(&mut self, number: u64, call: &Call, kind: Kind, scene: &mut Scene<'_, '_>) {
        let (role, is_in_list) = (call.info().role, self.outline.is_in_list());
        let is_opening = self.outline.opened_at() == number && !self.outline.is_at_rest();
        let draws_now = kind == Kind::Draw && !is_in_list;
        let starts_drawing =
            if is_opening { !is_in_list || word(call, 1) != GL_COMPILE } else { draws_now && role != Role::End };
        if let Some(history) = self.history.as_mut().filter(|_| starts_drawing)
            && let Some(gl) = borrow_gl(scene)
        {
            history.open(gl, scene, &self.printer, call.thread);
        }
        if is_opening && role == Role::Begin {
            self.held.insert(call.thread, Vec::new());
        }
        if let Some(held) = self.held.get_mut(&call.thread).filter(|it| !draws_now && it.len() < MOST_HELD_CALLS) {
            return held.push(call.clone());
        }
        let mut calls = self.held.remove(&call.thread).unwrap_or_default();
        let is_whole_draw = draws_now && (role != Role::End || !calls.is_empty());
        calls.push(call.clone());
        if self.history.is_some() {
            self.make_for_history(number, &calls, is_whole_draw, scene);
        } else if number == self.planner.stop.last {
            let arrival = self.arrive(calls, kind, is_whole_draw, scene);
            self.answer_here(&arrival, scene);
        } else {
            self.make(&calls, scene);
        }
    }

    fn make(&mut self, calls: &[Call], scene: &mut Scene<'_, '_>) {
        for call in calls {
            _ = scene.play(call);
            self.follow_programs(call, scene);
        }
    }

    #[inline]
    fn follow_programs(&mut self, call: &Call, scene: &mut Scene<'_, '_>) {
        if Sources::is_changed_by(call)
            && let Some(gl) = borrow_gl(scene)
        {
            self.sources.follow(gl, scene, call);
        }
    }

    fn arrive(&mut self, mut calls: Vec<Call>, kind: Kind, is_whole_draw: bool, scene: &mut Scene<'_, '_>) -> Arrival {
        let is_viewed = self.asker.views();
        let gl = borrow_gl(scene).filter(|_| is_viewed && is_whole_draw);
        let highlight = gl.and_then(|gl| Highlight::start(gl, scene, &calls, &self.lists));
        let frame =
            calls.last().filter(|_| is_viewed && kind == Kind::EndsFrame).and_then(|it| scene.frame_ended_by(it));
        borrow_gl(scene);
        let skip = calls.iter().filter_map(|call| scene.play(call).err()).reduce(|first, _| first);
        let error = if scene.has_context() { scene.take_error() } else { 0 };
        calls.last().inspect(|call| self.follow_programs(call, scene));
        let highlight = highlight.zip(gl).and_then(|(highlight, gl)| highlight.finish(gl));
        Arrival { call: calls.pop().unwrap_or_default(), kind, error, skip, highlight, frame: frame.map(Into::into) }
    }

    fn answer_here(&mut self, arrival: &Arrival, scene: &mut Scene<'_, '_>) {
        let here = self.planner.stop.last;
        while let Some(question) = self.question.filter(|_| self.planner.stop.last == here) {
            let answer = self.answer(question, arrival, scene);
            self.asker.hear(answer);
            self.take_question();
        }
    }

    fn make_for_history(&mut self, number: u64, calls: &[Call], is_whole_draw: bool, scene: &mut Scene<'_, '_>) {
        let (Some(mut history), Some(call)) = (self.history.take(), calls.last()) else { return };
        let is_last = number == self.planner.stop.last;
        if let Some(gl) = is_whole_draw.then(|| borrow_gl(scene)).flatten() {
            history.probe(gl, scene, calls, &self.lists, &self.sources);
        }
        let is_swap = call.info().role == Role::Swap;
        if is_last && is_swap && !history.has_chosen() {
            history.choose_shown(scene, &self.printer, call);
        }
        self.make(calls, scene);
        if Sources::is_changed_by(call) {
            history.variants.forget();
        }
        let is_asked = matches!(self.question, Some(Question::Pixel { call: Some(asked), .. }) if asked <= number);
        if let Some(gl) = self.outline.is_at_rest().then(|| borrow_gl(scene)).flatten() {
            history.close(gl, &self.printer, number, call);
            if is_asked && !is_last && !history.has_chosen() {
                history.choose_current(gl, scene, &self.printer);
            }
        }
        if !is_last {
            return self.history = Some(history);
        }
        if !is_swap && !history.has_chosen() {
            history.choose_shown(scene, &self.printer, call);
        }
        self.asker.hear(history.finish());
        self.question = None;
        self.is_done.store(true, Ordering::Relaxed);
    }
}

impl Observer for Inspector<'_> {
    #[inline]
    fn look_before(&mut self, number: u64, call: &Call, scene: &mut Scene<'_, '_>) {
        let (kind, class) = (self.outline.step(number, call), self.classes.of(call));
        let (is_compiled, stop) = (self.lists.follow(number, call, class, scene.context()), &self.planner.stop);
        self.is_left_to_engine = if number >= stop.first {
            self.attend(number, call, kind, scene);
            false
        } else {
            is_compiled
                || matches!(class, Class::Value | Class::Matrix)
                || stop.needed.contains(number)
                || !self.leave_out(call, class, scene)
        };
    }

    #[inline]
    fn makes(&mut self, _number: u64, _call: &Call) -> bool {
        self.is_left_to_engine
    }

    #[inline]
    fn look_after(&mut self, _number: u64, recorded: &Call, scene: &mut Scene<'_, '_>) {
        self.follow_programs(recorded, scene);
    }

    fn after(&mut self, _number: u64, _recorded: &Call, _actual: &Call) -> Flow {
        Flow::Continue
    }

    fn skipped(&mut self, _number: u64, _call: &Call, _skip: &Skip) {}
}
