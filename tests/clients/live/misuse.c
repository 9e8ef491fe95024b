/* What a scenario cannot say: made-up addresses, and a program that tries every name. */
#include <stdint.h>

#include "stage.h"

static void wild_handles(void) {
    CGLContextObj context = stage(NULL);
    void *freed = malloc(64), *wild[] = {(void *)1, (void *)0xdeadbeef, (void *)UINTPTR_MAX, &context, freed,
                                         (char *)context + 1};
    free(freed);
    for (size_t at = 0; at < sizeof wild / sizeof *wild; at++) {
        CGLContextObj made = context;
        GLint value;
        REQUIRE(CGLSetCurrentContext(wild[at]) == kCGLBadContext && CGLGetCurrentContext() == context);
        REQUIRE(CGLLockContext(wild[at]) == kCGLBadContext && CGLDestroyContext(wild[at]) == kCGLBadContext);
        REQUIRE(CGLCreateContext(wild[at], NULL, &made) == kCGLBadPixelFormat && !made);
        REQUIRE(CGLDescribeRenderer(wild[at], 0, kCGLRPRendererID, &value) == kCGLBadRendererInfo);
        REQUIRE(CGLSetPBuffer(context, wild[at], 0, 0, 0) == kCGLBadDrawable);
        REQUIRE(!CGLRetainContext(wild[at]) && !CGLGetPixelFormat(wild[at]));
        CGLReleasePBuffer(wild[at]);
    }
    paint(RED);
    REQUIRE(seen() == RED);
}

static void no_context(void) {
    for (int round = 0; round < 2; round++) {
        GLint untouched = 7;
        GLuint name = 7;
        glGetIntegerv(GL_VIEWPORT, &untouched);
        glGenFramebuffers(1, &name);
        glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_INT, (void *)8);
        glFinish();
        REQUIRE(untouched == 7 && name == 7 && !glGetString(GL_VERSION) && !glCreateProgram() && !glGetError());
        CGLContextObj context = stage(NULL);
        paint(RED);
        REQUIRE(!CGLDestroyContext(context));
    }
}

/* None of the names is taken, and to use and delete them all leaves the drawable as it was. */
static void every_name(void) {
    GLuint first;
    GLint bound;
    stage(NULL);
    paint(RED);
    glGenFramebuffers(1, &first);
    REQUIRE(first == 1);
    for (GLuint name = 1; name <= 64; name++) {
        REQUIRE(!glIsFramebuffer(name) && !glIsRenderbuffer(name) && !glIsTexture(name));
        glBindTexture(GL_TEXTURE_2D, name);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glBindRenderbufferEXT(GL_RENDERBUFFER, name);
        glRenderbufferStorageEXT(GL_RENDERBUFFER, GL_RGBA8, SIDE, SIDE);
        glBindFramebufferEXT(GL_FRAMEBUFFER, name);
        glFramebufferRenderbufferEXT(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_RENDERBUFFER, name);
        glGetIntegerv(GL_FRAMEBUFFER_BINDING, &bound);
        paint(name);
        REQUIRE(bound == (GLint)name && seen() == name);
        glDeleteFramebuffersEXT(1, &name);
        glDeleteRenderbuffersEXT(1, &name);
        glDeleteTextures(1, &name);
        glGetIntegerv(GL_FRAMEBUFFER_BINDING, &bound);
        REQUIRE(bound == 0 && seen() == RED && !glGetError());
    }
}

MAIN(CASE(wild_handles), CASE(no_context), CASE(every_name))
