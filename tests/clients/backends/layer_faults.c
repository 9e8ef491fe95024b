/* AGL with one documented behaviour broken: the one that the variable FAULT names. It goes into black_box.c. */
#include <AGL/agl.h>
#include <stdlib.h>
#include <string.h>

void *real(const char *name);
#define REAL(name) ((__typeof__(&name))real(#name))
#define IS(fault) (getenv("FAULT") && !strcmp(getenv("FAULT"), #fault))

static int takes_value(int it) {
    return it == 2 || it == 3 || (it >= 7 && it <= 17) || it == 50 || it == 55 || it == 56 || it == 70 || it == 82 || it == 84;
}

static int is_ignored(int it) {
    return (IS(maximum_ignored) && it == AGL_MAXIMUM_POLICY) || (IS(blue_ignored) && it == AGL_BLUE_SIZE)
        || (IS(accum_alpha_ignored) && it == AGL_ACCUM_ALPHA_SIZE) || (IS(stencil_ignored) && it == AGL_STENCIL_SIZE)
        || (IS(no_recovery_ignored) && it == AGL_NO_RECOVERY) || (IS(backing_store_ignored) && it == AGL_BACKING_STORE)
        || (IS(level_ignored) && it == AGL_LEVEL) || (IS(samples_ignored) && (it == 55 || it == 56));
}

AGLPixelFormat faulty_aglChoosePixelFormat(const void *devices, GLint count, const GLint *given) {
    GLint list[256], *end = list;
    if (!given) return REAL(aglChoosePixelFormat)(devices, count, given);
    for (; *given; given += 1 + takes_value(*given)) {
        if (IS(stereo_finds_nothing) && *given == AGL_STEREO) return NULL;
        if (is_ignored(*given)) continue;
        *end++ = IS(buffer_size_counts) && *given == AGL_BUFFER_SIZE ? AGL_PIXEL_SIZE : *given;
        if (takes_value(*given)) *end++ = given[1];
    }
    *end = 0;
    return REAL(aglChoosePixelFormat)(devices, count, list);
}

AGLPixelFormat faulty_aglNextPixelFormat(AGLPixelFormat pix) {
    AGLPixelFormat next = REAL(aglNextPixelFormat)(pix);
    return IS(one_format_only) ? NULL : next;
}

GLboolean faulty_aglDescribeRenderer(AGLRendererInfo rend, GLint property, GLint *value) {
    if (IS(stencil_modes_are_depth) && property == AGL_STENCIL_MODES) property = AGL_DEPTH_MODES;
    return REAL(aglDescribeRenderer)(rend, property, value);
}

GLboolean faulty_aglCopyContext(AGLContext from, AGLContext to, GLuint mask) {
    return REAL(aglCopyContext)(from, to, IS(copy_lacks_hints) ? mask & ~GL_HINT_BIT : mask);
}

GLboolean faulty_aglEnable(AGLContext ctx, GLenum name) {
    if (IS(enable_clears_flag)) REAL(aglGetError)();
    if (IS(buffer_rect_enables_swap_rect) && name == AGL_BUFFER_RECT) REAL(aglEnable)(ctx, AGL_SWAP_RECT);
    return REAL(aglEnable)(ctx, name);
}

GLboolean faulty_aglConfigure(GLenum name, GLuint value) {
    return (IS(retain_unused) && name == AGL_RETAIN_RENDERERS) || REAL(aglConfigure)(name, value);
}

void faulty_aglSwapBuffers(AGLContext ctx) {
    GLint interval = 0, none = 0;
    GLboolean lifts = IS(swap_rect_unused) && ctx && REAL(aglIsEnabled)(ctx, AGL_SWAP_RECT);
    if (IS(swap_makes_current) && ctx) REAL(aglSetCurrentContext)(ctx);
    if (IS(swap_takes_current) && ctx && REAL(aglGetCurrentContext)()) ctx = REAL(aglGetCurrentContext)();
    if (IS(interval_unused) && ctx) REAL(aglGetInteger)(ctx, AGL_SWAP_INTERVAL, &interval);
    if (IS(always_waits) && ctx) REAL(aglSetInteger)(ctx, AGL_SWAP_INTERVAL, &(GLint){1});
    if (interval) REAL(aglSetInteger)(ctx, AGL_SWAP_INTERVAL, &none);
    if (lifts) REAL(aglDisable)(ctx, AGL_SWAP_RECT);
    REAL(aglSwapBuffers)(ctx);
    if (lifts) REAL(aglEnable)(ctx, AGL_SWAP_RECT);
    if (interval) REAL(aglSetInteger)(ctx, AGL_SWAP_INTERVAL, &interval);
}

GLboolean faulty_aglUpdateContext(AGLContext ctx) {
    if (IS(update_fails) && ctx) return REAL(aglEnable)(ctx, 0);
    return (IS(update_never_validates) && ctx) || REAL(aglUpdateContext)(ctx);
}

GLboolean faulty_aglSetVirtualScreen(AGLContext ctx, GLint screen) {
    return REAL(aglSetVirtualScreen)(ctx, IS(second_screen_refused) && screen == 1 ? -1 : screen);
}

GLboolean faulty_aglSetFullScreen(AGLContext ctx, GLsizei width, GLsizei height, GLsizei rate, GLint device) {
    if (IS(device_counts) && device) width = 1;
    GLboolean is_set = REAL(aglSetFullScreen)(ctx, IS(any_size_fills) ? 0 : width, height, rate, device);
    if (IS(viewport_always_fitted) && is_set) REAL(glViewport)(0, 0, 1920, 1080);
    return is_set;
}

GLboolean faulty_aglCreatePBuffer(GLint width, GLint height, GLenum target, GLenum format, GLint level, AGLPbuffer *it) {
    if (IS(uneven_rectangle_refused) && width & (width - 1)) width = 0;
    return REAL(aglCreatePBuffer)(width, height, target, format, level, it);
}

GLboolean faulty_aglTexImagePBuffer(AGLContext ctx, AGLPbuffer pbuffer, GLint source) {
    if (IS(texture_goes_to_current) && ctx) ctx = REAL(aglGetCurrentContext)();
    return REAL(aglTexImagePBuffer)(ctx, pbuffer, IS(source_is_front) && source == GL_BACK ? GL_FRONT : source);
}

const GLubyte *faulty_aglErrorString(GLenum code) {
    return REAL(aglErrorString)(IS(two_codes_one_string) && code == AGL_BAD_MATCH ? AGL_BAD_CONTEXT : code);
}
