//! The recorded exports of libcgl that this crate calls. They check their handles, which travel here as numbers.

unsafe extern "C" {
    pub safe fn CGLGetCurrentContext() -> usize;
    pub safe fn CGLSetCurrentContext(ctx: usize) -> i32;

    pub safe fn CGMainDisplayID() -> u32;
    pub fn CGGetActiveDisplayList(max: u32, displays: *mut u32, count: *mut u32) -> i32;
    pub safe fn CGDisplayIDToOpenGLDisplayMask(display: u32) -> u32;
    pub safe fn CGDisplayPixelsWide(display: u32) -> usize;
    pub safe fn CGDisplayPixelsHigh(display: u32) -> usize;
    pub safe fn cgltraceGetDisplayMode(display: u32, x: &mut i32, y: &mut i32, refresh: &mut i32) -> i32;

    pub safe fn cgltraceWindowCreate(x: i32, y: i32, width: i32, height: i32) -> usize;
    pub safe fn cgltraceWindowSetBounds(window: usize, x: i32, y: i32, width: i32, height: i32) -> i32;
    pub safe fn cgltraceWindowGetBounds(window: usize, x: &mut i32, y: &mut i32, w: &mut i32, h: &mut i32) -> i32;
    pub safe fn cgltraceWindowDestroy(window: usize);
    pub safe fn cgltraceViewCreate(window: usize, x: i32, y: i32, width: i32, height: i32) -> usize;
    pub safe fn cgltraceViewDestroy(view: usize);

    pub safe fn cgltraceIOSurfaceCreate(width: usize, height: usize, element: usize, format: u32) -> usize;
    pub fn cgltraceIOSurfaceCreateWithLayout(format: u32, bytes: usize, count: i32, parts: *const i32) -> usize;
    pub safe fn cgltraceIOSurfaceRelease(surface: usize);
}
