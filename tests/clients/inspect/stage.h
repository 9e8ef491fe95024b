/* What the clients that are inspected share. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The two profiles have different names for GL_TEXTURE_RECTANGLE. */
enum { WIDTH = 32, HEIGHT = 24, RECTANGLE = 0x84F5 };

#define REQUIRE(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition), exit(1)))

/* A current context that draws into a pixel buffer with two colour buffers, depth and stencil. */
static inline CGLPBufferObj stage(CGLOpenGLProfile profile, int accum_bits) {
    const int attributes[] = {kCGLPFAOpenGLProfile, profile, kCGLPFADoubleBuffer, kCGLPFAColorSize, 32, kCGLPFAAlphaSize, 8,
                              kCGLPFADepthSize, 24, kCGLPFAStencilSize, 8, kCGLPFAAccumSize, accum_bits, kCGLPFABackingStore, 0};
    CGLPixelFormatObj format;
    CGLContextObj context;
    CGLPBufferObj pbuffer;
    GLint screens;
    REQUIRE(!CGLChoosePixelFormat((const CGLPixelFormatAttribute *)attributes, &format, &screens) && format);
    REQUIRE(!CGLCreateContext(format, NULL, &context));
    REQUIRE(!CGLCreatePBuffer(WIDTH, HEIGHT, RECTANGLE, GL_RGBA, 0, &pbuffer));
    REQUIRE(!CGLSetPBuffer(context, pbuffer, 0, 0, 0) && !CGLSetCurrentContext(context));
    return pbuffer;
}

static inline void swap(void) {
    REQUIRE(glGetError() == GL_NO_ERROR && !CGLFlushDrawable(CGLGetCurrentContext()));
}

/* Its shaders are gone by the time it is used, as in most programs. */
static inline GLuint program(const char *vertex, const char *fragment) {
    GLuint linked = glCreateProgram(), shaders[] = {glCreateShader(GL_VERTEX_SHADER), glCreateShader(GL_FRAGMENT_SHADER)};
    GLint status;
    for (int at = 0; at < 2; at++) {
        glShaderSource(shaders[at], 1, at ? &fragment : &vertex, NULL);
        glCompileShader(shaders[at]);
        glAttachShader(linked, shaders[at]);
    }
    glLinkProgram(linked);
    for (int at = 0; at < 2; at++) {
        glDetachShader(linked, shaders[at]);
        glDeleteShader(shaders[at]);
    }
    glGetProgramiv(linked, GL_LINK_STATUS, &status);
    REQUIRE(status);
    return linked;
}
