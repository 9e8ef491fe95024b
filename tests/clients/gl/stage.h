/* What the clients of a Mac's GL share. Each takes the name of one case as its argument. */
#include "../live/stage.h"

#include <OpenGL/gl.h>
#include <OpenGL/gl3.h>
#include <OpenGL/gl3ext.h>
#include <OpenGL/glext.h>
#include <cgltrace.h>

/* The call raises just that error. */
#define GIVES(error, call) \
    do { \
        REQUIRE(glGetError() == GL_NO_ERROR); \
        call; \
        REQUIRE(glGetError() == (error)); \
    } while (0)
#define WORKS(call) GIVES(GL_NO_ERROR, call)

enum { LEGACY = kCGLOGLPVersion_Legacy, CORE = kCGLOGLPVersion_3_2_Core };

/* A current context with no drawable. */
static inline CGLContextObj bare(int profile) {
    const CGLPixelFormatAttribute attributes[] = {
        kCGLPFAOpenGLProfile, profile, kCGLPFAColorSize, 24, kCGLPFAAlphaSize, 8, kCGLPFADepthSize, 24,
        kCGLPFADoubleBuffer, 0,
    };
    CGLPixelFormatObj format;
    CGLContextObj context;
    GLint screens;
    REQUIRE(!CGLChoosePixelFormat(attributes, &format, &screens));
    REQUIRE(!CGLCreateContext(format, NULL, &context));
    REQUIRE(!CGLSetCurrentContext(context));
    CGLReleasePixelFormat(format);
    return context;
}

/* One that draws into a window, which every machine has. */
static inline CGLContextObj windowed(int profile) {
    CGLContextObj context = bare(profile);
    REQUIRE(!CGLSetSurface(context, 1, cgltraceWindowGetID(cgltraceWindowCreate(0, 0, SIDE, SIDE)), 1));
    WORKS(glClear(GL_COLOR_BUFFER_BIT));
    return context;
}

static inline GLint integer(GLenum name) {
    GLint values[16] = {-12345};
    glGetIntegerv(name, values);
    return values[0];
}

static inline GLuint texture(GLenum target) {
    GLuint name;
    glGenTextures(1, &name);
    glBindTexture(target, name);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return name;
}

static inline GLuint buffer(GLenum target, GLsizeiptr size, const void *data) {
    GLuint name;
    glGenBuffers(1, &name);
    glBindBuffer(target, name);
    glBufferData(target, size, data, GL_STATIC_DRAW);
    return name;
}

/* Paints the window with the one texel of the bound texture at these coordinates. */
static inline unsigned shown(GLenum target, float s, float t) {
    glEnable(target);
    glTexCoord2f(s, t);
    paint(0xffffff);
    glDisable(target);
    return seen();
}

/* Within two steps in each channel. */
static inline int is_near(unsigned one, unsigned other) {
    for (int shift = 0; shift < 24; shift += 8)
        if (abs((int)(one >> shift & 255) - (int)(other >> shift & 255)) > 2) return 0;
    return 1;
}
