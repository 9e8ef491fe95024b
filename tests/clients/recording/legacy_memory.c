/* One frame for each way in which legacy GL reads the program's memory. */
#include <IOSurface/IOSurface.h>
#include <OpenGL/CGLIOSurface.h>
#include <OpenGL/OpenGL.h>
#include <OpenGL/glext.h>
#include <cgltrace.h>

#include "stage.h"

static const GLfloat cover[] = {-1, -1, 3, -1, -1, 3};

static GLuint new_texture(GLenum target) {
    GLuint texture;
    glGenTextures(1, &texture);
    glBindTexture(target, texture);
    glTexParameteri(target, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(target, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    return texture;
}

/* Fills the drawable with the last texel. */
static void show_texture(GLenum target) {
    glEnable(target);
    glTexCoord3f(0.99f, 0.99f, 0.99f);
    glRectf(-1, -1, 1, 1);
    glDisable(target);
}

static GLuint new_buffer(GLenum target, const void *data, size_t size) {
    GLuint buffer;
    glGenBuffers(1, &buffer);
    glBindBuffer(target, buffer);
    glBufferData(target, (GLsizeiptr)size, data, GL_STREAM_DRAW);
    return buffer;
}

static void pixel_store(void) {
    /* Rows of 5 RGB pixels padded to 16 bytes; one row and one pixel skipped; the last row ends with its pixel. */
    GLubyte flat[16 * 2 + 3 * 3] = {[38] = 10, 20, 30};
    glPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT);
    glPixelStorei(GL_UNPACK_ALIGNMENT, 8);
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 5);
    glPixelStorei(GL_UNPACK_SKIP_ROWS, 1);
    glPixelStorei(GL_UNPACK_SKIP_PIXELS, 1);
    new_texture(GL_TEXTURE_2D);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB8, 2, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, GUARDED(flat));
    show_texture(GL_TEXTURE_2D);
    frame("pixel-store", 10, 20, 30);

    /* The same rows in images of 4, of which one is skipped. */
    GLubyte deep[64 * 2 + sizeof flat] = {[128 + 38] = 11, 21, 31};
    glPixelStorei(GL_UNPACK_IMAGE_HEIGHT, 4);
    glPixelStorei(GL_UNPACK_SKIP_IMAGES, 1);
    new_texture(GL_TEXTURE_3D);
    glTexImage3D(GL_TEXTURE_3D, 0, GL_RGB8, 2, 2, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, GUARDED(deep));
    glPopClientAttrib();
    show_texture(GL_TEXTURE_3D);
    frame("three-dimensions", 11, 21, 31);

    GLubyte level[4 * 8] = {0};
    GLubyte *read = GUARDED(level);
    glGetTexImage(GL_TEXTURE_3D, 0, GL_RGBA, GL_UNSIGNED_BYTE, read);
    REQUIRE(read[28] == 11);
}

static void other_pixels(void) {
    const GLubyte green_block[8] = {0xE0, 0x07, 0xE0, 0x07};
    glCompressedTexImage2D(GL_TEXTURE_2D, 0, GL_COMPRESSED_RGB_S3TC_DXT1_EXT, 4, 4, 0, 8, GUARDED(green_block));
    show_texture(GL_TEXTURE_2D);
    frame("compressed", 0, 255, 0);

    const GLubyte texels[] = {0, 0, 0, 0, 12, 22, 32, 255};
    new_buffer(GL_PIXEL_UNPACK_BUFFER, GUARDED(texels), sizeof texels);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, (void *)4);
    glBindBuffer(GL_PIXEL_UNPACK_BUFFER, 0);
    show_texture(GL_TEXTURE_2D);
    GLubyte packed[8];
    new_buffer(GL_PIXEL_PACK_BUFFER, texels, sizeof texels);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, NULL);
    glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, sizeof packed, packed);
    glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    REQUIRE(packed[0] == 12);
    frame("pixel-buffers", 12, 22, 32);

    const GLushort magenta[] = {0xF81F};
    glWindowPos2i(SIDE / 2, SIDE / 2);
    glDrawPixels(1, 1, GL_RGB, GL_UNSIGNED_SHORT_5_6_5, GUARDED(magenta));
    frame("packed-pixels", 255, 0, 255);

    /* 9 bits a row, padded to 4 bytes. The last bit of the second row lands on the middle. */
    const GLubyte bits[6] = {[5] = 0x80};
    glColor3ub(13, 23, 33);
    glWindowPos2i(SIDE / 2 - 8, SIDE / 2 - 1);
    glBitmap(9, 2, 0, 0, 0, 0, GUARDED(bits));
    frame("bitmap", 13, 23, 33);

    /* GL refuses this before it reads a byte, and the recorder must not read one either. */
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, 1, 1, 0, GL_LINE_LOOP, GL_UNSIGNED_BYTE, GUARDED(magenta));
    REQUIRE(glGetError() == GL_INVALID_ENUM);
}

static void client_arrays(void) {
    GLubyte colors[] = {14, 24, 34, 14, 24, 34, 14, 24, 34};
    GLubyte *color = GUARDED(colors);
    GLfloat *vertex = GUARDED(cover);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_COLOR_ARRAY);

    /* Only vertices 50000 to 50002 exist. */
    const GLushort far[] = {50002, 50000, 50001};
    glVertexPointer(2, GL_FLOAT, 0, (void *)((size_t)vertex - 50000 * 8));
    glColorPointer(3, GL_UNSIGNED_BYTE, 0, (void *)((size_t)color - 50000 * 3));
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, GUARDED(far));
    frame("index-range", 14, 24, 34);

    color[0] = color[3] = color[6] = 15;
    new_buffer(GL_ELEMENT_ARRAY_BUFFER, far, sizeof far);
    glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, NULL);
    glBindBuffer(GL_ELEMENT_ARRAY_BUFFER, 0);
    frame("changed-after-the-pointer", 15, 24, 34);

    /* The empty list is last, since Mesa draws nothing when the first is empty. */
    const GLsizei counts[] = {3, 0};
    const char *list = GUARDED(far);
    const void *lists[] = {list, list + sizeof far};
    color[0] = color[3] = color[6] = 16;
    glMultiDrawElements(GL_TRIANGLES, GUARDED(counts), GL_UNSIGNED_SHORT, GUARDED(lists), 2);
    frame("multi-draw", 16, 24, 34);

    new_buffer(GL_ARRAY_BUFFER, cover, sizeof cover);
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    glColorPointer(3, GL_UNSIGNED_BYTE, 0, color);
    color[0] = color[3] = color[6] = 17;
    glBegin(GL_TRIANGLES);
    for (int element = 2; element >= 0; element--) glArrayElement(element);
    glEnd();
    frame("array-element", 17, 24, 34);

    const struct { GLubyte color[4]; GLfloat x, y; } mixed[] = {{{18, 28, 38}, -1, -1}, {{18, 28, 38}, 3, -1}, {{18, 28, 38}, -1, 3}};
    glInterleavedArrays(GL_C4UB_V2F, 0, GUARDED(mixed));
    glDrawArrays(GL_TRIANGLES, 0, 3);
    frame("interleaved", 18, 28, 38);
    glDisableClientState(GL_COLOR_ARRAY);
}

static void mapped_buffers(void) {
    new_buffer(GL_ARRAY_BUFFER, NULL, sizeof cover);
    memcpy(glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY), cover, sizeof cover);
    REQUIRE(glUnmapBuffer(GL_ARRAY_BUFFER));
    glVertexPointer(2, GL_FLOAT, 0, NULL);
    glColor3ub(19, 29, 39);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    frame("mapped", 19, 29, 39);

    new_buffer(GL_ARRAY_BUFFER, NULL, 64);
    glBufferParameteriAPPLE(GL_ARRAY_BUFFER, GL_BUFFER_FLUSHING_UNMAP_APPLE, GL_FALSE);
    memcpy((char *)glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY) + 32, cover, sizeof cover);
    glFlushMappedBufferRangeAPPLE(GL_ARRAY_BUFFER, 32, sizeof cover);
    REQUIRE(glUnmapBuffer(GL_ARRAY_BUFFER));
    glVertexPointer(2, GL_FLOAT, 0, (void *)32);
    glDrawArrays(GL_TRIANGLES, 0, 3);
    frame("flushed-range", 19, 29, 39);
    glBindBuffer(GL_ARRAY_BUFFER, 0);
    glDisableClientState(GL_VERTEX_ARRAY);
}

static void shaders(void) {
    static const char start[] = "attribute vec2 corner; void main() ";
    const char *vertex[] = {guarded(start, sizeof start - 1), "{ gl_Position = vec4(corner, 0, 1); }"};
    const char *fragment = "uniform vec3 parts[2]; void main() { gl_FragColor = vec4(parts[0] + parts[1], 1); }";
    const GLint lengths[] = {sizeof start - 1, -1};
    const GLfloat parts[] = {1, 0, 0, 0, 1, 0};
    GLhandleARB program = glCreateProgramObjectARB();
    for (int stage = 0; stage < 2; stage++) {
        GLhandleARB shader = glCreateShaderObjectARB(stage ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSourceARB(shader, stage ? 1 : 2, stage ? &fragment : vertex, stage ? NULL : lengths);
        glCompileShaderARB(shader);
        glAttachObjectARB(program, shader);
    }
    glLinkProgramARB(program);
    glUseProgramObjectARB(program);
    glUniform3fvARB(glGetUniformLocationARB(program, "parts"), 2, GUARDED(parts));
    GLuint corner = (GLuint)glGetAttribLocationARB(program, "corner");
    glEnableVertexAttribArray(corner);
    glVertexAttribPointer(corner, 2, GL_FLOAT, GL_FALSE, 0, GUARDED(cover));
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisableVertexAttribArray(corner);
    glUseProgram(0);
    frame("shader-strings", 255, 255, 0);
}

static void lists_and_evaluators(void) {
    const GLubyte names[] = {1, 2, 1, 3};
    GLuint base = glGenLists(300);
    glNewList(base + 258, GL_COMPILE);
    glColor3ub(40, 50, 60);
    glEndList();
    glNewList(base + 259, GL_COMPILE);
    glEnableClientState(GL_VERTEX_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, GUARDED(cover));
    glDrawArrays(GL_TRIANGLES, 0, 3);
    glDisableClientState(GL_VERTEX_ARRAY);
    glEndList();
    glListBase(base);
    glCallLists(2, GL_2_BYTES, GUARDED(names));
    frame("display-lists", 40, 50, 60);

    /* Two by two points, 4 and 9 values apart. */
    const GLfloat points[4 + 9 + 3] = {[0] = -1, -1, 0, [4] = 1, -1, 0, [9] = -1, 1, 0, [13] = 1, 1, 0};
    glMap2f(GL_MAP2_VERTEX_3, 0, 1, 4, 2, 0, 1, 9, 2, GUARDED(points));
    glEnable(GL_MAP2_VERTEX_3);
    glMapGrid2f(2, 0, 1, 2, 0, 1);
    glColor3ub(41, 51, 61);
    glEvalMesh2(GL_FILL, 0, 2, 0, 2);
    frame("evaluators", 41, 51, 61);
}

static void selection_and_feedback(void) {
    GLuint hits[8];
    GLfloat tokens[8];
    glSelectBuffer(8, hits);
    glRenderMode(GL_SELECT);
    glInitNames();
    glPushName(77);
    glRectf(-1, -1, 1, 1);
    REQUIRE(glRenderMode(GL_RENDER) == 1 && hits[3] == 77);
    glFeedbackBuffer(8, GL_2D, tokens);
    glRenderMode(GL_FEEDBACK);
    glPassThrough(5);
    REQUIRE(glRenderMode(GL_RENDER) == 2 && tokens[1] == 5);
}

static void surfaces(void) {
    const GLubyte bgra[] = {62, 52, 42, 255};
    IOSurfaceRef surface = cgltraceIOSurfaceCreate(1, 1, 4, 0x42475241);
    REQUIRE(!IOSurfaceLock(surface, 0, NULL));
    memcpy(IOSurfaceGetBaseAddress(surface), bgra, sizeof bgra);
    REQUIRE(!IOSurfaceUnlock(surface, 0, NULL));
    new_texture(GL_TEXTURE_RECTANGLE_EXT);
    REQUIRE(!CGLTexImageIOSurface2D(CGLGetCurrentContext(), GL_TEXTURE_RECTANGLE_EXT, GL_RGBA, 1, 1, GL_BGRA,
                                    GL_UNSIGNED_INT_8_8_8_8_REV, surface, 0));
    glColor3f(1, 1, 1);
    show_texture(GL_TEXTURE_RECTANGLE_EXT);
    frame("io-surface", 42, 52, 62);

    static GLuint picture[SIDE * SIDE];
    const CGLPixelFormatAttribute attributes[] = {kCGLPFAOffScreen, kCGLPFAColorSize, 32, 0};
    CGLPixelFormatObj format;
    CGLContextObj context;
    GLint screens;
    for (int at = 0; at < SIDE * SIDE; at++) picture[at] = 0xFF2B353F;
    REQUIRE(!CGLChoosePixelFormat(attributes, &format, &screens) && !CGLCreateContext(format, NULL, &context));
    REQUIRE(!CGLSetOffScreen(context, SIDE, SIDE, SIDE * 4, picture) && !CGLSetCurrentContext(context));
    frame("off-screen-picture", 43, 53, 63);
}

int main(void) {
    stage(kCGLOGLPVersion_Legacy, NULL);
    glClear(GL_COLOR_BUFFER_BIT);
    pixel_store();
    other_pixels();
    client_arrays();
    mapped_buffers();
    shaders();
    lists_and_evaluators();
    selection_and_feedback();
    surfaces();
    return 0;
}
