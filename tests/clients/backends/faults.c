/* libcgl with one documented behaviour broken: the one that the variable FAULT names. */
#define _GNU_SOURCE
#include <OpenGL/OpenGL.h>
#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

#define REAL(name) ((__typeof__(&name))dlsym(dlopen("libcgl.so", RTLD_NOW), #name))
#define IS(fault) (getenv("FAULT") && !strcmp(getenv("FAULT"), #fault))

static CGLContextObj last_current;
static CGLPixelFormatObj last_format;

static int takes_value(int attribute) {
    return (attribute >= 7 && attribute <= 14) || attribute == 55 || attribute == 56 || attribute == 70 || attribute == 84
        || attribute == 99 || attribute == 128;
}

static int is_ignored(int attribute) {
    return (IS(minimum_ignored) && attribute == kCGLPFAMinimumPolicy) || (IS(maximum_ignored) && attribute == kCGLPFAMaximumPolicy)
        || (IS(stereo_ignored) && attribute == kCGLPFAStereo) || (IS(accelerated_ignored) && attribute == kCGLPFAAccelerated)
        || (IS(renderer_id_ignored) && attribute == kCGLPFARendererID) || (IS(aux_ignored) && attribute == kCGLPFAAuxBuffers)
        || (IS(display_mask_ignored) && attribute == kCGLPFADisplayMask) || (IS(float_ignored) && attribute == kCGLPFAColorFloat)
        || (IS(single_renderer_ignored) && attribute == kCGLPFASingleRenderer) || (IS(unknown_ignored) && attribute == 9999)
        || (IS(no_recovery_ignored) && attribute == kCGLPFANoRecovery) || (IS(accum_ignored) && attribute == kCGLPFAAccumSize);
}

CGLError CGLChoosePixelFormat(const CGLPixelFormatAttribute *given, CGLPixelFormatObj *pix, GLint *npix) {
    CGLPixelFormatAttribute list[256], *end = list;
    if (!given || !pix || !npix) return REAL(CGLChoosePixelFormat)(given, pix, npix);
    if (IS(always_double)) *end++ = kCGLPFADoubleBuffer;
    for (; *given; given += 1 + takes_value(*given)) {
        if (is_ignored(*given)) continue;
        *end++ = *given;
        if (takes_value(*given)) *end++ = IS(depth_rounded_up) && *given == kCGLPFADepthSize && (int)given[1] > 16 ? 32 : given[1];
    }
    *end = 0;
    GLint before = *npix;
    CGLError error = REAL(CGLChoosePixelFormat)(list, pix, npix);
    if (IS(no_match_leaves_npix) && !error && !*pix) *npix = before;
    if (!error) last_format = *pix;
    return error;
}

CGLError CGLDescribePixelFormat(CGLPixelFormatObj pix, GLint screen, CGLPixelFormatAttribute attribute, GLint *value) {
    CGLError error = REAL(CGLDescribePixelFormat)(pix, IS(describes_screen_0) && screen == 1 ? 0 : screen, attribute, value);
    if (!error && IS(screen_count_one) && attribute == kCGLPFAVirtualScreenCount) *value = 1;
    return IS(wrong_attribute_code) && error == kCGLBadAttribute ? kCGLBadEnumeration : error;
}

CGLError CGLCreateContext(CGLPixelFormatObj pix, CGLContextObj share, CGLContextObj *ctx) {
    CGLContextObj before = ctx ? *ctx : NULL;
    CGLError error = REAL(CGLCreateContext)(pix, IS(share_ignored) ? NULL : share, ctx);
    if (IS(mismatch_shares_nothing) && error == kCGLBadMatch) error = REAL(CGLCreateContext)(pix, NULL, ctx);
    if (error && ctx && IS(failure_leaves_ctx)) *ctx = before;
    if (error) return error;
    if (IS(create_makes_current)) REAL(CGLSetCurrentContext)(*ctx);
    if (IS(interval_starts_at_1)) REAL(CGLSetParameter)(*ctx, kCGLCPSwapInterval, &(GLint){1});
    if (IS(starts_transparent)) REAL(CGLSetParameter)(*ctx, kCGLCPSurfaceOpacity, &(GLint){0});
    if (IS(starts_validating)) REAL(CGLEnable)(*ctx, kCGLCEStateValidation);
    return error;
}

CGLError CGLDestroyContext(CGLContextObj ctx) {
    if (IS(destroy_clears_any_current)) REAL(CGLSetCurrentContext)(NULL);
    return IS(null_context_accepted) && !ctx ? kCGLNoError : REAL(CGLDestroyContext)(ctx);
}

CGLError CGLDestroyPBuffer(CGLPBufferObj pbuffer) {
    if (IS(pbuffer_leaked)) REAL(CGLRetainPBuffer)(pbuffer);
    return REAL(CGLDestroyPBuffer)(pbuffer);
}

CGLError CGLSetCurrentContext(CGLContextObj ctx) {
    if (IS(null_keeps_current) && !ctx) return kCGLNoError;
    CGLError error = REAL(CGLSetCurrentContext)(ctx);
    if (!error) last_current = ctx;
    return error;
}

CGLContextObj CGLGetCurrentContext(void) {
    CGLContextObj real = REAL(CGLGetCurrentContext)();
    return IS(current_is_global) && REAL(CGLGetContextRetainCount)(last_current) ? last_current : real;
}

CGLError CGLCopyContext(CGLContextObj src, CGLContextObj dst, GLbitfield mask) {
    if (IS(copy_backwards)) return REAL(CGLCopyContext)(dst, src, mask);
    if (IS(copy_selects_target)) REAL(CGLSetCurrentContext)(dst);
    return REAL(CGLCopyContext)(src, dst, IS(copy_everything) ? GL_ALL_ATTRIB_BITS : IS(copy_lacks_fog) ? mask & ~GL_FOG_BIT : mask);
}

/* What an option reads as, where it is stored and not applied. */
static GLint pretended = -1;

static int is_only_stored(CGLContextEnable name) {
    return (IS(rasterization_unused) && name == kCGLCERasterization) || (IS(swap_rectangle_unused) && name == kCGLCESwapRectangle)
        || (IS(validation_unused) && name == kCGLCEStateValidation);
}

CGLError CGLEnable(CGLContextObj ctx, CGLContextEnable name) {
    if (ctx && is_only_stored(name)) return pretended = 1, kCGLNoError;
    return REAL(CGLEnable)(IS(enable_goes_to_current) && ctx && last_current ? last_current : ctx, name);
}

CGLError CGLDisable(CGLContextObj ctx, CGLContextEnable name) {
    if (ctx && is_only_stored(name)) return pretended = 0, kCGLNoError;
    CGLError error = REAL(CGLDisable)(ctx, name);
    return IS(disable_takes_anything) && error == kCGLBadEnumeration ? kCGLNoError : error;
}

CGLError CGLIsEnabled(CGLContextObj ctx, CGLContextEnable name, GLint *enabled) {
    CGLError error = REAL(CGLIsEnabled)(ctx, name, enabled);
    if (!error && is_only_stored(name) && pretended >= 0) *enabled = pretended;
    return error;
}

CGLError CGLSetParameter(CGLContextObj ctx, CGLContextParameter name, const GLint *values) {
    if (values && IS(rectangle_transposed) && name == kCGLCPSwapRectangle)
        return REAL(CGLSetParameter)(ctx, name, (GLint[]){values[0], values[1], values[3], values[2]});
    if (values && IS(storage_cut) && name == kCGLCPClientStorage) return REAL(CGLSetParameter)(ctx, name, (GLint[]){values[0] & 0xFFFF, 0});
    if (IS(rectangle_enables_itself) && name == kCGLCPSwapRectangle) REAL(CGLEnable)(ctx, kCGLCESwapRectangle);
    return REAL(CGLSetParameter)(ctx, name, values);
}

CGLError CGLLockContext(CGLContextObj ctx) { return IS(lock_does_nothing) && ctx ? kCGLNoError : REAL(CGLLockContext)(ctx); }

CGLError CGLUnlockContext(CGLContextObj ctx) {
    CGLError error = REAL(CGLUnlockContext)(ctx);
    if (IS(unlock_frees_all)) while (!REAL(CGLUnlockContext)(ctx)) continue;
    return ctx && (IS(lock_does_nothing) || IS(unlock_frees_all)) ? kCGLNoError : error;
}

CGLError CGLSetOffScreen(CGLContextObj ctx, GLsizei width, GLsizei height, GLint rowbytes, void *base) {
    GLint viewport[4] = {0};
    if (IS(short_rows_accepted) && rowbytes > 0 && rowbytes < width * 4) width = rowbytes / 4;
    if (IS(viewport_kept) && ctx == REAL(CGLGetCurrentContext)()) glGetIntegerv(GL_VIEWPORT, viewport);
    CGLError error = REAL(CGLSetOffScreen)(ctx, width, height, IS(padding_ignored) && rowbytes > width * 4 ? width * 4 : rowbytes, base);
    if (viewport[2]) glViewport(viewport[0], viewport[1], viewport[2], viewport[3]);
    return error;
}

CGLError CGLGetOffScreen(CGLContextObj ctx, GLsizei *width, GLsizei *height, GLint *rowbytes, void **base) {
    void *before = base ? *base : NULL;
    CGLError error = IS(sides_swapped) ? REAL(CGLGetOffScreen)(ctx, height, width, rowbytes, base)
                                       : REAL(CGLGetOffScreen)(ctx, width, height, rowbytes, base);
    if (!error && !*base && IS(no_memory_leaves_base)) *base = before;
    return error;
}

CGLError CGLClearDrawable(CGLContextObj ctx) { return ctx && IS(clear_does_nothing) ? kCGLNoError : REAL(CGLClearDrawable)(ctx); }

CGLError CGLFlushDrawable(CGLContextObj ctx) {
    if (ctx && IS(flush_does_nothing)) return kCGLNoError;
    CGLError error = REAL(CGLFlushDrawable)(IS(flush_takes_current) && ctx && last_current ? last_current : ctx);
    if (!error && IS(backing_store_lost) && ctx == last_current) {
        glPushAttrib(GL_COLOR_BUFFER_BIT), glDrawBuffer(GL_BACK), glClearColor(0, 0, 0, 0);
        if (!glGetError()) glClear(GL_COLOR_BUFFER_BIT);
        glPopAttrib();
    }
    return error;
}

CGLError CGLCreatePBuffer(GLsizei width, GLsizei height, GLenum target, GLenum format, GLint level, CGLPBufferObj *pbuffer) {
    if (IS(uneven_cube_accepted) && target == GL_TEXTURE_CUBE_MAP && height > 0) height = width;
    if ((IS(negative_level_accepted) && level < 0) || (IS(rectangle_levels_accepted) && target == GL_TEXTURE_RECTANGLE_EXT && level > 0)) level = 0;
    if (IS(last_level_refused) && level > 0 && level < 31 && (width | height) >> level == 1) return kCGLBadValue;
    CGLError error = REAL(CGLCreatePBuffer)(width, height, target, IS(rgb_is_rgba) && format == GL_RGB ? GL_RGBA : format, level, pbuffer);
    return error == kCGLBadValue && level > 0 && IS(one_level_too_many) ? REAL(CGLCreatePBuffer)(width, height, target, format, level - 1, pbuffer) : error;
}

static GLenum pretended_face;

CGLError CGLSetPBuffer(CGLContextObj ctx, CGLPBufferObj pbuffer, GLenum face, GLint level, GLint screen) {
    pretended_face = face;
    if (IS(one_cube_face) && face == GL_TEXTURE_CUBE_MAP_NEGATIVE_Y) face = GL_TEXTURE_CUBE_MAP_POSITIVE_Y;
    CGLError error = REAL(CGLSetPBuffer)(ctx, pbuffer, face, level, IS(pbuffer_screen_ignored) && screen == 1 ? 0 : screen);
    return error && level > 0 && IS(any_level_attaches) ? REAL(CGLSetPBuffer)(ctx, pbuffer, face, 0, screen) : error;
}

CGLError CGLGetPBuffer(CGLContextObj ctx, CGLPBufferObj *pbuffer, GLenum *face, GLint *level, GLint *screen) {
    CGLError error = REAL(CGLGetPBuffer)(ctx, pbuffer, face, level, screen);
    if (!error && *pbuffer && IS(one_cube_face)) *face = pretended_face;
    if (!error && IS(level_reads_0)) *level = 0;
    return error;
}

CGLError CGLTexImagePBuffer(CGLContextObj ctx, CGLPBufferObj pbuffer, GLenum source) {
    if (IS(texture_goes_to_current) && ctx && last_current) ctx = last_current;
    return REAL(CGLTexImagePBuffer)(ctx, pbuffer, IS(source_is_front) && source == GL_BACK ? GL_FRONT : source);
}

CGLError CGLSetFullScreen(CGLContextObj ctx) {
    CGLError error = REAL(CGLSetFullScreen)(ctx);
    return ctx && IS(any_format_goes_full_screen) ? kCGLNoError : error;
}

CGLError CGLSetOption(CGLGlobalOption name, GLint value) {
    GLint size;
    REAL(CGLGetOption)(kCGLGOFormatCacheSize, &size);
    if (IS(reset_keeps_contexts) && name == kCGLGOResetLibrary && value) {
        REAL(CGLSetOption)(kCGLGORetainRenderers, 0), REAL(CGLSetOption)(kCGLGOUseErrorHandler, 0);
        return REAL(CGLSetOption)(kCGLGOFormatCacheSize, 5);
    }
    CGLError error = REAL(CGLSetOption)(name, value);
    if (IS(reset_keeps_options) && name == kCGLGOResetLibrary) REAL(CGLSetOption)(kCGLGOFormatCacheSize, size);
    if (IS(reset_destroys_formats) && name == kCGLGOResetLibrary && value) REAL(CGLDestroyPixelFormat)(last_format);
    if (IS(clear_resets_size) && name == kCGLGOClearFormatCache) REAL(CGLSetOption)(kCGLGOFormatCacheSize, 5);
    return IS(empty_cache_accepted) && error == kCGLBadValue ? kCGLNoError : error;
}

CGLError CGLQueryRendererInfo(GLuint mask, CGLRendererInfoObj *rend, GLint *count) {
    return REAL(CGLQueryRendererInfo)(IS(query_mask_ignored) ? ~0u : mask, rend, count);
}

CGLError CGLDescribeRenderer(CGLRendererInfoObj rend, GLint index, CGLRendererProperty property, GLint *value) {
    CGLError error = REAL(CGLDescribeRenderer)(rend, index, property, value);
    if (error == kCGLBadValue && index > 0 && IS(one_renderer_too_many)) return REAL(CGLDescribeRenderer)(rend, index - 1, property, value);
    if (!error && IS(not_compliant) && property == kCGLRPCompliant) *value = 0;
    return IS(wrong_property_code) && error == kCGLBadProperty ? kCGLBadAttribute : error;
}

CGLError CGLSetVirtualScreen(CGLContextObj ctx, GLint screen) {
    CGLError error = REAL(CGLSetVirtualScreen)(ctx, screen);
    if (!error && IS(switch_loses_state) && ctx == last_current) glDisable(GL_BLEND);
    return (IS(any_screen_accepted) && error == kCGLBadValue) || (IS(any_state_switches) && error == kCGLBadState) ? kCGLNoError : error;
}

CGLError CGLGetVirtualScreen(CGLContextObj ctx, GLint *screen) {
    CGLError error = REAL(CGLGetVirtualScreen)(ctx, screen);
    if (screen && (error ? IS(failure_gives_screen_0) : IS(screen_reads_0))) *screen = 0;
    return error;
}

const char *CGLErrorString(CGLError code) {
    if (IS(unknown_code_has_no_string) && (int)code == kCGLBadConnection + 1) return NULL;
    return REAL(CGLErrorString)(IS(strings_shifted) && code == kCGLBadWindow ? kCGLBadAddress : code);
}

void CGLGetVersion(GLint *major, GLint *minor) { REAL(CGLGetVersion)(major, IS(minor_unwritten) ? NULL : minor); }

CGLContextObj CGLRetainContext(CGLContextObj ctx) { return IS(retain_does_nothing) ? ctx : REAL(CGLRetainContext)(ctx); }
