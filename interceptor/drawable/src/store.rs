//! The pixels of a drawable. They are renderbuffers in the share group that drew last, and move through memory
//! when a context of another group draws.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use cgltrace_driver::{Member, ShareGroup, unique_id};
use parking_lot::Mutex;

use crate::budget::Charge;
use crate::layout::MAX_SIDE;
use crate::{
    BACK_LEFT, BACK_RIGHT, Budget, Buffer, FRONT_LEFT, FRONT_RIGHT, Packing, Plane, Rect, Result, Service, Shape, Size,
    ensure, error,
};

pub struct Store {
    state: Mutex<State>,
    /// Changes whenever the pixels may have. Zero until anything is drawn.
    version: AtomicU64,
}

struct State {
    shape: Shape,
    charge: Charge,
    home: Option<Home>,
    /// Red, green, blue and alpha; empty until it is used.
    accum: Vec<[f32; 4]>,
}

struct Home {
    group: Arc<ShareGroup>,
    view: View,
}

/// The renderbuffers of a store at one moment.
#[derive(Clone)]
pub struct View {
    /// Another stamp means other renderbuffers, or the same in other places.
    pub stamp: u64,
    pub shape: Shape,
    pub buffers: Vec<(Plane, Buffer)>,
}

/// The contents of one plane, on their way to new buffers.
struct Saved {
    plane: Plane,
    area: Rect,
    packing: Packing,
    pixels: Vec<u8>,
}

impl Store {
    pub(crate) fn new(shape: Shape, budget: &Arc<Budget>) -> Result<Arc<Self>> {
        let state = State { shape, charge: Charge::default(), home: None, accum: Vec::new() };
        let store = Self { state: Mutex::new(state), version: AtomicU64::new(0) };
        store.reshape(shape, budget)?;
        Ok(Arc::new(store))
    }

    /// The buffers follow when a context next asks for a [`View`], and keep what still fits.
    pub fn reshape(&self, shape: Shape, budget: &Arc<Budget>) -> Result<()> {
        let Size { width, height } = shape.size;
        ensure!(
            width.max(height) <= MAX_SIDE,
            kCGLBadAlloc,
            "no renderer has buffers of {width} by {height}: a side may be {MAX_SIDE}"
        );
        let mut state = self.state.lock();
        state.charge.change(budget, shape.bytes())?;
        if std::mem::replace(&mut state.shape, shape) != shape {
            state.accum = Vec::new();
        }
        Ok(())
    }

    pub fn shape(&self) -> Shape {
        self.state.lock().shape
    }

    pub fn version(&self) -> u64 {
        self.version.load(Ordering::Acquire)
    }

    pub fn touch(&self) {
        self.version.store(unique_id(), Ordering::Release);
    }

    /// Brings the pixels to the share group of `context`. Answers `None` if they still have the stamp `known`.
    pub fn view(&self, context: &Member, known: u64) -> Result<Option<View>> {
        let mut state = self.state.lock();
        let settled = |home: &&Home| Arc::ptr_eq(&home.group, &context.group) && home.view.shape == state.shape;
        if let Some(home) = state.home.as_ref().filter(settled) {
            return Ok((home.view.stamp != known).then(|| home.view.clone()));
        }
        let drawn = state.home.as_ref().filter(|home| self.version() != 0 && !home.group.driver.is_inherited());
        let saved = drawn.map_or(Ok(Vec::new()), |home| home.save(state.shape))?;
        context.group.open_hidden(&context.native)?;
        let view = Service::run(&context.group, |service| View::allocate(service, state.shape, &saved))??;
        state.home = Some(Home { group: context.group.clone(), view: view.clone() });
        Ok(Some(view))
    }

    /// Runs `work` on the buffers, wherever they are.
    pub(crate) fn serve<R>(&self, work: impl FnOnce(&Service, &View, &mut Vec<[f32; 4]>) -> Result<R>) -> Result<R> {
        let State { home, accum, .. } = &mut *self.state.lock();
        let home = home.as_ref().ok_or_else(|| error!(kCGLBadDrawable, "the drawable has no buffers yet"))?;
        Service::run(&home.group, |service| work(service, &home.view, accum))?
    }

    pub fn read(&self, slot: u32, packing: Packing) -> Result<(Size, Vec<u8>)> {
        self.serve(|service, view, _| {
            let size = view.shape.size;
            Ok((size, service.read(view.color(slot)?, size.into(), packing)?))
        })
    }

    /// The front buffer as a screen takes it, unless another thread has just given it another size than this.
    pub(crate) fn read_front(&self, size: Size, pixels: &mut [u8]) -> Result<()> {
        self.serve(|service, view, _| {
            if view.shape.size == size {
                view.copy(service, Plane::Color(FRONT_LEFT), Plane::ResolvedColor, size.into());
                service.read_top_first(view.buffer(Plane::ResolvedColor).map_or(view.color(FRONT_LEFT), Ok)?, pixels);
            }
            Ok(())
        })
    }

    pub(crate) fn write(&self, slot: u32, packing: Packing, pixels: &[u8]) -> Result<()> {
        self.touch();
        self.serve(|service, view, _| {
            service.write(view.color(slot)?, view.shape.size.into(), packing, pixels, [true; 4]);
            Ok(())
        })
    }

    /// Copies `area` of the back buffers to the front buffers.
    pub fn copy_to_front(&self, area: Rect) -> Result<()> {
        self.touch();
        self.serve(|service, view, _| {
            let Some(area) = area.intersect(view.shape.size.into()) else { return Ok(()) };
            for (back, front) in [(BACK_LEFT, FRONT_LEFT), (BACK_RIGHT, FRONT_RIGHT)] {
                view.copy(service, Plane::Color(back), Plane::Color(front), area);
            }
            Ok(())
        })
    }

    /// Lets the back buffers and the front buffers change places, which moves no pixel.
    pub fn exchange(&self) {
        self.touch();
        let Some(Home { view, .. }) = &mut self.state.lock().home else { return };
        view.stamp = unique_id();
        for (plane, _) in &mut view.buffers {
            if let Plane::Color(slot @ FRONT_LEFT..=BACK_RIGHT) = plane {
                *slot ^= FRONT_LEFT ^ BACK_LEFT;
            }
        }
    }

    /// Fills the resolved planes from a colour buffer and its depth and stencil.
    pub fn resolve(&self, slot: u32) -> Result<()> {
        self.serve(|service, view, _| {
            let all = view.shape.size.into();
            view.copy(service, Plane::Color(slot), Plane::ResolvedColor, all);
            view.copy(service, view.shape.layout.depth_plane(slot), Plane::ResolvedDepthStencil, all);
            Ok(())
        })
    }
}

impl View {
    fn allocate(service: &Service, shape: Shape, saved: &[Saved]) -> Result<Self> {
        let mut view = Self { stamp: unique_id(), shape, buffers: Vec::new() };
        for plane in shape.layout.planes() {
            let (format, samples) = shape.layout.storage(plane);
            let buffer = service.allocate(format, samples, shape.size).inspect_err(|_| view.free(service))?;
            view.buffers.push((plane, buffer));
            for saved in saved.iter().filter(|saved| saved.plane == plane) {
                service.write(buffer, saved.area, saved.packing, &saved.pixels, [true; 4]);
            }
        }
        Ok(view)
    }

    fn free(&self, service: &Service) {
        self.buffers.iter().for_each(|(_, buffer)| service.free(*buffer));
    }

    pub fn buffer(&self, plane: Plane) -> Option<Buffer> {
        self.buffers.iter().find(|(other, _)| *other == plane).map(|(_, buffer)| *buffer)
    }

    pub(crate) fn color(&self, slot: u32) -> Result<Buffer> {
        self.buffer(Plane::Color(slot)).ok_or_else(|| error!(kCGLBadValue, "the drawable has no such colour buffer"))
    }

    fn copy(&self, service: &Service, from: Plane, to: Plane, area: Rect) {
        if let Some((from, to)) = self.buffer(from).zip(self.buffer(to)) {
            service.copy(from, to, area);
        }
    }
}

impl Home {
    /// What buffers of shape `next` can keep. Contents that new buffers have anyway are left out.
    fn save(&self, next: Shape) -> Result<Vec<Saved>> {
        let Shape { size, layout } = self.view.shape;
        let area = Rect::from(size).intersect(next.size.into()).unwrap_or_default();
        Service::run(&self.group, |service| {
            let mut saved = Vec::new();
            for &(plane, buffer) in &self.view.buffers {
                let fits = |packing: &Packing| {
                    matches!(plane, Plane::Color(_)) || next.layout.contents(plane).contains(packing)
                };
                for packing in layout.contents(plane).into_iter().filter(fits) {
                    let pixels = service.read(buffer, area, packing)?;
                    let initial = if packing == Packing::DEPTH { 1f32.to_ne_bytes() } else { [0; 4] };
                    if pixels.chunks(4).any(|bytes| !initial.starts_with(bytes)) {
                        saved.push(Saved { plane, area, packing, pixels });
                    }
                }
            }
            Ok(saved)
        })?
    }
}

impl Drop for Home {
    fn drop(&mut self) {
        // If the hidden context cannot be bound, the buffers go with their share group.
        let _ = Service::run(&self.group, |service| self.view.free(service));
    }
}
