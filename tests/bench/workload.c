/* The benchmark's workloads, built against CGL or, with -DUSE_EGL, against EGL: workload NAME COUNT. */
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SIDE = 64, CALLS_A_FRAME = 50000, TEXTURE_SIDE = 512 };

#define REQUIRE(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d: not %s\n", __LINE__, #condition), exit(1)))

#ifdef USE_EGL
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/gl.h>

static void start(void) {
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, SIDE, EGL_HEIGHT, SIDE, EGL_NONE};
    EGLDisplay display = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, EGL_DEFAULT_DISPLAY, NULL);
    EGLConfig config;
    EGLint configs;
    REQUIRE(eglInitialize(display, NULL, NULL) && eglBindAPI(EGL_OPENGL_API));
    REQUIRE(eglChooseConfig(display, wanted, &config, 1, &configs) && configs == 1);
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    REQUIRE(eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, EGL_NO_CONTEXT, NULL)));
}

static void end_frame(void) {
    glFlush();
    eglSwapBuffers(eglGetCurrentDisplay(), eglGetCurrentSurface(EGL_DRAW));
}
#else
#include <OpenGL/OpenGL.h>
#include <cgltrace.h>

static CGLPixelFormatObj choose(void) {
    const CGLPixelFormatAttribute wanted[] = {kCGLPFAColorSize, 32, 0};
    CGLPixelFormatObj format;
    GLint screens;
    REQUIRE(!CGLChoosePixelFormat(wanted, &format, &screens));
    return format;
}

static CGLPBufferObj attach(CGLContextObj context) {
    CGLPBufferObj pbuffer;
    REQUIRE(!CGLCreatePBuffer(SIDE, SIDE, GL_TEXTURE_2D, GL_RGBA, 0, &pbuffer) && !CGLSetPBuffer(context, pbuffer, 0, 0, 0));
    return pbuffer;
}

static CGLContextObj new_context(void) {
    CGLPixelFormatObj format = choose();
    CGLContextObj context;
    REQUIRE(!CGLCreateContext(format, NULL, &context) && !CGLSetCurrentContext(context));
    CGLDestroyPixelFormat(format);
    return context;
}

/* A hidden window, since a Mac of today has no pbuffers. */
static void start(void) {
    static _Atomic int windows;
    int window = ++windows;
    REQUIRE(!cgltraceSetSurfaceBounds(window, 1, 0, 0, SIDE, SIDE) && !CGLSetSurface(new_context(), 1, window, 1));
    REQUIRE(!CGLSetParameter(CGLGetCurrentContext(), kCGLCPSwapInterval, &(GLint){0}));
}

static void end_frame(void) {
    CGLFlushDrawable(CGLGetCurrentContext());
}

/* Makes, draws with and destroys a format and a drawable each time, and with `contexts` a context too. */
static void cycles(long count, int contexts) {
    for (long cycle = 0; cycle < count; cycle++) {
        CGLContextObj context = contexts ? new_context() : CGLGetCurrentContext();
        CGLPixelFormatObj format = choose();
        CGLPBufferObj pbuffer = attach(context);
        glClear(GL_COLOR_BUFFER_BIT);
        end_frame();
        REQUIRE(!CGLClearDrawable(context) && !CGLDestroyPBuffer(pbuffer) && !CGLDestroyPixelFormat(format));
        if (contexts) CGLDestroyContext(context);
    }
}
#endif

static uint32_t random_word(uint32_t *state) {
    *state ^= *state << 13;
    *state ^= *state >> 17;
    return *state ^= *state << 5;
}

/* Five calls that only set state. Their floats drift, go round, or are random; none repeats from call to call. */
static void *cheap(void *calls) {
    uint32_t state = 1;
    float x = 1, y = 0;
    for (long made = 0; made < (long)calls; made += 5) {
        float time = (float)(made / 5) * 1e-6f;
        x -= 0.01f * y;
        y += 0.01f * x;
        glColor4f(time, 1 - time, 0.5f, 1);
        glNormal3f(x, y, 0);
        glTexCoord2f((float)(random_word(&state) >> 16) / 65536, time);
        glMultiTexCoord2f(GL_TEXTURE1, (float)(made % 1000), 0.25f);
        glIndexf((float)(made % 255));
        if (made % CALLS_A_FRAME == 0) end_frame();
    }
    return NULL;
}

static float random_float(uint32_t *state) {
    return (float)(random_word(state) >> 8) / (1 << 23) - 1;
}

/* Five calls for each of 2,000 objects a frame. Every float is random, and new in each frame. */
static void random_floats(long calls) {
    uint32_t state = 1;
    for (long object = 0; object < calls / 5; object++) {
        glLoadIdentity();
        glTranslatef(random_float(&state), random_float(&state), random_float(&state));
        glColor3f(random_float(&state), random_float(&state), random_float(&state));
        glDepthFunc(GL_NEVER + random_word(&state) % 8);
        glNormal3f(random_float(&state), random_float(&state), random_float(&state));
        if (object % 2000 == 1999) end_frame();
    }
}

static void *cheap_on_a_new_context(void *calls) {
    start();
    return cheap(calls);
}

/* Each frame uploads four 1 MiB textures of noise. New each time is a 16 by 16 patch of the first, or else every 509th
 * byte of all four, from a start that moves. */
static void uploads(long frames, int is_scattered) {
    static uint32_t texels[4][TEXTURE_SIDE][TEXTURE_SIDE];
    uint32_t state = 1;
    for (size_t at = 0; at < sizeof texels / 4; at++) ((uint32_t *)texels)[at] = random_word(&state);
    for (long frame = 0; frame < frames; frame++) {
        uint32_t left = random_word(&state) % (TEXTURE_SIDE - 16), top = random_word(&state) % (TEXTURE_SIDE - 16);
        for (size_t at = frame % 509; is_scattered && at < sizeof texels; at += 509) ((uint8_t *)texels)[at] = random_word(&state);
        for (int at = 0; !is_scattered && at < 256; at++) texels[0][top + at / 16][left + at % 16] = random_word(&state);
        for (GLuint texture = 0; texture < 4; texture++) {
            glBindTexture(GL_TEXTURE_2D, texture + 1);
            glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, TEXTURE_SIDE, TEXTURE_SIDE, 0, GL_RGBA, GL_UNSIGNED_BYTE, texels[texture]);
        }
        end_frame();
    }
}

int main(int argc, char **argv) {
    REQUIRE(argc == 3);
    const char *name = argv[1];
    long count = atol(argv[2]);
    start();
    if (!strcmp(name, "cheap")) {
        cheap((void *)count);
    } else if (!strcmp(name, "random")) {
        random_floats(count);
    } else if (!strcmp(name, "uploads") || !strcmp(name, "scattered")) {
        uploads(count, !strcmp(name, "scattered"));
    } else if (!strcmp(name, "threads")) {
        pthread_t other;
        pthread_create(&other, NULL, cheap_on_a_new_context, (void *)(count / 2));
        cheap((void *)(count / 2));
        pthread_join(other, NULL);
#ifndef USE_EGL
    } else if (!strcmp(name, "drawables") || !strcmp(name, "contexts")) {
        cycles(count, !strcmp(name, "contexts"));
#endif
    } else {
        REQUIRE(!"a known workload");
    }
    return 0;
}
