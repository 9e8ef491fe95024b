/* Eight frames whose last shows what earlier ones drew, each case in another way: memories CASE.
   With the cases that start with "forgets", it shows nothing of them. Only frame 2 calls glRecti. */
#include <OpenGL/OpenGL.h>
#include <OpenGL/gl.h>
#include <OpenGL/glext.h>

#include "stage.h"

static const char *name;
static GLuint textures[2], framebuffers[2];
static int frame;

static int is(const char *some) {
    return !strcmp(name, some);
}

/* A bar of its own for each frame. */
static void bar(void) {
    glColor3f(1, frame / 8.0f, 1 - frame / 8.0f);
    if (frame == 2) glRecti(8, 0, 12, 16);
    else glRectf(4 * frame, 0, 4 * frame + 4, 16);
}

static void show(GLuint texture) {
    glBindTexture(GL_TEXTURE_2D, texture);
    glEnable(GL_TEXTURE_2D);
    glColor3f(1, 1, 1);
    glBegin(GL_QUADS);
    for (int at = 0; at < 4; at++) {
        int x = at == 1 || at == 2, y = at / 2;
        glTexCoord2i(x, y);
        glVertex2i(x * WIDTH, y * HEIGHT);
    }
    glEnd();
    glDisable(GL_TEXTURE_2D);
    glBindTexture(GL_TEXTURE_2D, 0);
}

static void clear(void) {
    glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT | GL_STENCIL_BUFFER_BIT);
}

static void into(GLuint framebuffer) {
    glBindFramebuffer(GL_FRAMEBUFFER, framebuffer);
    clear();
}

static void set_up(void) {
    glOrtho(0, WIDTH, 0, HEIGHT, -1, 1);
    glScissor(0, 0, WIDTH, 4);
    glGenTextures(2, textures);
    glGenFramebuffers(2, framebuffers);
    for (int at = 0; at < 2; at++) {
        glBindTexture(GL_TEXTURE_2D, textures[at]);
        glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, WIDTH, HEIGHT, 0, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
        glBindFramebuffer(GL_FRAMEBUFFER, framebuffers[at]);
        glFramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D, textures[at], 0);
        clear();
    }
    glBindTexture(GL_TEXTURE_2D, 0);
    into(0);
    glNewList(1, GL_COMPILE);
    glEnable(GL_SCISSOR_TEST);
    glEndList();
    glNewList(2, GL_COMPILE);
    glTranslatef(1, 0, 0);
    glBegin(GL_POINTS);
    glNormal3f(0, 1, 0);
    glVertex2f(0, 20);
    glNormal3f(1, 0, 0);
    glVertex2f(0, 22);
    glEnd();
    glEndList();
}

static void draw(void) {
    if (is("scissor") || is("list-scissor") || is("popped-scissor")) {
        if (is("list-scissor")) glCallList(1);
        else glEnable(GL_SCISSOR_TEST);
        if (is("popped-scissor")) glPushAttrib(GL_ENABLE_BIT), glDisable(GL_SCISSOR_TEST), glPopAttrib();
        clear();
        glDisable(GL_SCISSOR_TEST);
    } else if (is("mask")) {
        glColorMask(0, 1, 1, 1), clear(), glColorMask(1, 1, 1, 1);
    } else if (is("depth")) {
        glEnable(GL_DEPTH_TEST), glClear(GL_COLOR_BUFFER_BIT);
        if (frame == 7) glRectf(0, 0, WIDTH, HEIGHT);
    } else if (is("refused-clear")) {
        glClear(GL_COLOR_BUFFER_BIT | 1), glGetError();
    } else if (is("texture-once") || is("forgets-texture")) {
        if (frame == 2 || is("forgets-texture")) into(framebuffers[0]), bar();
        into(0), show(textures[0]);
    } else if (is("ping-pong")) {
        into(framebuffers[frame % 2]), show(textures[1 - frame % 2]), bar();
        into(0), show(textures[frame % 2]);
    } else if (is("blit")) {
        if (frame == 3) {
            glBindFramebuffer(GL_DRAW_FRAMEBUFFER, framebuffers[0]);
            glBlitFramebuffer(0, 0, WIDTH, HEIGHT, 0, 0, WIDTH, HEIGHT, GL_COLOR_BUFFER_BIT, GL_NEAREST);
        }
        into(0), show(textures[0]);
    } else if (is("copy") || is("pixel-buffer")) {
        glBindTexture(GL_TEXTURE_2D, textures[0]);
        if (frame == 3 && is("copy")) glCopyTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 0, 0, WIDTH, HEIGHT);
        if (frame == 3 && is("pixel-buffer")) {
            glBindBuffer(GL_PIXEL_PACK_BUFFER, 1), glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 1);
            glBufferData(GL_PIXEL_PACK_BUFFER, 4 * WIDTH * HEIGHT, NULL, GL_STREAM_COPY);
            glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
            glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, WIDTH, HEIGHT, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
        }
        clear(), show(textures[0]);
    } else if (is("front")) {
        clear(), glReadBuffer(GL_FRONT), glRasterPos2i(0, 0);
        if (frame > 0) glCopyPixels(0, 0, WIDTH, HEIGHT, GL_COLOR);
    } else if (is("accum")) {
        glAccum(frame ? GL_ACCUM : GL_LOAD, 1), clear(), glAccum(GL_RETURN, 1);
    } else if (is("query")) {
        clear();
        if (frame == 2) glBeginQuery(GL_SAMPLES_PASSED, 1), bar(), glEndQuery(GL_SAMPLES_PASSED);
        if (frame == 7) glBeginConditionalRenderNV(1, GL_QUERY_WAIT_NV), glRectf(8, 0, 12, 16), glEndConditionalRenderNV();
    } else if (is("forgets") || is("forgets-lists")) {
        clear();
        if (is("forgets-lists")) glCallList(2);
    } else {
        REQUIRE(is("no-clear"));
    }
    bar();
}

int main(int argc, char **argv) {
    REQUIRE(argc == 2);
    name = argv[1];
    stage(kCGLOGLPVersion_Legacy, is("accum") ? 64 : 0);
    set_up();
    for (frame = 0; frame < 8; frame++) {
        draw();
        glFlush();
        swap();
    }
    return 0;
}
