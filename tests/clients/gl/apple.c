/* Apple's extensions. The cases that draw end in a swap, so that replays and exports have a frame to compare. */
#include "stage.h"

static void row_bytes(void) {
    CGLContextObj context = windowed(LEGACY);
    GLubyte rows[2][64] = {{0}, {[4] = 0, 255, 0, 255}}, odd[] = {1, 2, 3, 99, 99, 0, 0, 255}, back[12];
    texture(GL_TEXTURE_2D);
    GIVES(GL_INVALID_VALUE, glPixelStorei(GL_UNPACK_ROW_BYTES_APPLE, -1));
    /* It replaces the row length. */
    glPixelStorei(GL_UNPACK_ROW_LENGTH, 3);
    glPixelStorei(GL_UNPACK_ROW_BYTES_APPLE, 64);
    WORKS(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 2, 2, 0, GL_RGBA, GL_UNSIGNED_BYTE, rows));
    REQUIRE(shown(GL_TEXTURE_2D, .75, .75) == GREEN && integer(GL_UNPACK_ROW_LENGTH) == 3);
    /* No other setting can put pixels of three bytes five apart. */
    glPixelStorei(GL_UNPACK_ROW_BYTES_APPLE, 5);
    WORKS(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 1, 2, GL_RGB, GL_UNSIGNED_BYTE, odd));
    REQUIRE(shown(GL_TEXTURE_2D, .25, .25) == 0x010203 && shown(GL_TEXTURE_2D, .25, .75) == BLUE);
    memset(back, 7, sizeof back);
    glPixelStorei(GL_PACK_ROW_BYTES_APPLE, 7);
    WORKS(glReadPixels(0, 0, 1, 2, GL_RGB, GL_UNSIGNED_BYTE, back));
    REQUIRE(!memcmp(back, (GLubyte[]){0, 0, 255, 7, 7, 7, 7, 0, 0, 255, 7, 7}, sizeof back));
    CGLFlushDrawable(context);
}

static void row_bytes_in_buffers(void) {
    GLubyte odd[] = {9, 1, 2, 3, 99, 99, 4, 5, 6}, back[8];
    windowed(LEGACY);
    texture(GL_TEXTURE_3D);
    buffer(GL_PIXEL_UNPACK_BUFFER, sizeof odd, odd);
    glPixelStorei(GL_UNPACK_IMAGE_BYTES_APPLE, 5);
    GIVES(GL_INVALID_OPERATION, glTexImage3D(GL_TEXTURE_3D, 0, GL_RGB8, 1, 1, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, (void *)2));
    WORKS(glTexImage3D(GL_TEXTURE_3D, 0, GL_RGB8, 1, 1, 2, 0, GL_RGB, GL_UNSIGNED_BYTE, (void *)1));
    buffer(GL_PIXEL_PACK_BUFFER, sizeof back, "xxxxxxxx");
    glPixelStorei(GL_PACK_ROW_BYTES_APPLE, 5);
    WORKS(glGetTexImage(GL_TEXTURE_3D, 0, GL_RGB, GL_UNSIGNED_BYTE, NULL));
    glGetBufferSubData(GL_PIXEL_PACK_BUFFER, 0, sizeof back, back);
    REQUIRE(!memcmp(back, "\1\2\3xx\4\5\6", sizeof back));
}

/* By BT.601, red is Y 81, Cb 90, Cr 240. Without chroma, Y 16 is black and 235 white. */
static void pairs(void) {
    CGLContextObj context = windowed(LEGACY);
    const GLubyte uyvy[] = {90, 81, 240, 81, 128, 16, 128, 235}, yuyv[] = {81, 90, 81, 240};
    GLubyte back[8];
    texture(GL_TEXTURE_2D);
    WORKS(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 2, 2, 0, GL_YCBCR_422_APPLE, GL_UNSIGNED_SHORT_8_8_APPLE, uyvy));
    REQUIRE(is_near(shown(GL_TEXTURE_2D, .75, .25), RED));
    REQUIRE(shown(GL_TEXTURE_2D, .25, .75) == 0 && shown(GL_TEXTURE_2D, .75, .75) == 0xffffff);
    WORKS(glGetTexImage(GL_TEXTURE_2D, 0, GL_YCBCR_422_APPLE, GL_UNSIGNED_SHORT_8_8_APPLE, back));
    REQUIRE(!memcmp(back, uyvy, sizeof back));
    WORKS(glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 1, 2, 1, GL_YCBCR_422_APPLE, GL_UNSIGNED_SHORT_8_8_REV_APPLE, yuyv));
    REQUIRE(is_near(shown(GL_TEXTURE_2D, .25, .75), RED));
    GIVES(GL_INVALID_OPERATION, glTexSubImage2D(GL_TEXTURE_2D, 0, 0, 0, 2, 1, GL_RGB, GL_UNSIGNED_SHORT_8_8_APPLE, uyvy));
    /* Unconverted, Cr is red, Y green and Cb blue. */
    WORKS(glTexImage2D(GL_TEXTURE_2D, 0, GL_RGB_RAW_422_APPLE, 2, 2, 0, GL_RGB_422_APPLE, GL_UNSIGNED_SHORT_8_8_APPLE, uyvy));
    REQUIRE(shown(GL_TEXTURE_2D, .25, .25) == (240 << 16 | 81 << 8 | 90));
    CGLFlushDrawable(context);
}

static void element_array(void) {
    CGLContextObj context = windowed(LEGACY);
    static const GLfloat corners[] = {9, 9, -1, -1, 3, -1, -1, 3};
    GLushort indices[] = {0, 0, 0, 1, 2, 3};
    void *pointer;
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glEnableClientState(GL_VERTEX_ARRAY);
    GIVES(GL_INVALID_ENUM, glElementPointerAPPLE(GL_FLOAT, indices));
    WORKS(glElementPointerAPPLE(GL_UNSIGNED_SHORT, indices); glEnableClientState(GL_ELEMENT_ARRAY_APPLE));
    glGetPointerv(GL_ELEMENT_ARRAY_POINTER_APPLE, &pointer);
    REQUIRE(pointer == indices && glIsEnabled(GL_ELEMENT_ARRAY_APPLE) && integer(GL_ELEMENT_ARRAY_TYPE_APPLE) == GL_UNSIGNED_SHORT);
    color(RED);
    WORKS(glDrawElementArrayAPPLE(GL_TRIANGLES, 3, 3));
    REQUIRE(seen() == RED);
    color(GREEN);
    WORKS(glDrawRangeElementArrayAPPLE(GL_TRIANGLES, 0, 3, 0, 3));
    REQUIRE(seen() == RED);
    indices[0] = 1, indices[1] = 2, indices[2] = 3, indices[3] = 2;
    WORKS(glMultiDrawElementArrayAPPLE(GL_TRIANGLES, (GLint[]){3, 0}, (GLsizei[]){3, 3}, 2));
    REQUIRE(seen() == GREEN);
    /* Other draws do not read it. */
    color(BLUE);
    WORKS(glDrawArrays(GL_TRIANGLES, 1, 3));
    color(0xff00ff);
    WORKS(glMultiDrawRangeElementArrayAPPLE(GL_TRIANGLES, 1, 3, (GLint[]){0}, (GLsizei[]){3}, 1));
    REQUIRE(seen() == 0xff00ff);
    CGLFlushDrawable(context);
}

static void array_state(void) {
    static char memory[64];
    GLuint object;
    windowed(LEGACY);
    glGenVertexArraysAPPLE(1, &object);
    glBindVertexArrayAPPLE(object);
    WORKS(glVertexArrayParameteriAPPLE(GL_VERTEX_ARRAY_STORAGE_HINT_APPLE, GL_STORAGE_SHARED_APPLE));
    WORKS(glVertexArrayRangeAPPLE(sizeof memory, memory); glEnableClientState(GL_VERTEX_ARRAY_RANGE_APPLE));
    WORKS(glFlushVertexArrayRangeAPPLE(sizeof memory, memory));
    glBindVertexArrayAPPLE(0);
    REQUIRE(!glIsEnabled(GL_VERTEX_ARRAY_RANGE_APPLE) && integer(GL_VERTEX_ARRAY_STORAGE_HINT_APPLE) == GL_STORAGE_CLIENT_APPLE);
    glBindVertexArrayAPPLE(object);
    REQUIRE(glIsEnabled(GL_VERTEX_ARRAY_RANGE_APPLE) && integer(GL_VERTEX_ARRAY_RANGE_LENGTH_APPLE) == sizeof memory);
}

static void stacks(void) {
    windowed(LEGACY);
    glPushClientAttrib(GL_CLIENT_PIXEL_STORE_BIT);
    glPixelStorei(GL_UNPACK_CLIENT_STORAGE_APPLE, 1);
    glPixelStoref(GL_PACK_ROW_BYTES_APPLE, 12);
    glEnableClientState(GL_ELEMENT_ARRAY_APPLE);
    REQUIRE(integer(GL_PACK_ROW_BYTES_APPLE) == 12);
    glPopClientAttrib();
    REQUIRE(!integer(GL_UNPACK_CLIENT_STORAGE_APPLE) && !integer(GL_PACK_ROW_BYTES_APPLE) && integer(GL_ELEMENT_ARRAY_APPLE));
    GIVES(GL_STACK_UNDERFLOW, glPopClientAttrib());
    GIVES(GL_INVALID_ENUM, glHint(GL_TRANSFORM_HINT_APPLE, GL_RED));
    WORKS(glNewList(1, GL_COMPILE); glHint(GL_TRANSFORM_HINT_APPLE, GL_FASTEST); glEndList());
    REQUIRE(integer(GL_TRANSFORM_HINT_APPLE) == GL_DONT_CARE);
    glPushAttrib(GL_HINT_BIT);
    glCallList(1);
    REQUIRE(integer(GL_TRANSFORM_HINT_APPLE) == GL_FASTEST);
    glPopAttrib();
    REQUIRE(integer(GL_TRANSFORM_HINT_APPLE) == GL_DONT_CARE);
}

static void labels(void) {
    GLuint names[3];
    const GLenum kinds[] = {GL_TEXTURE, GL_FRAMEBUFFER, GL_VERTEX_ARRAY_OBJECT_EXT};
    windowed(LEGACY);
    names[0] = texture(GL_TEXTURE_2D);
    glGenFramebuffers(1, names + 1), glBindFramebuffer(GL_FRAMEBUFFER, names[1]);
    glGenVertexArraysAPPLE(1, names + 2), glBindVertexArrayAPPLE(names[2]);
    for (int at = 0; at < 3; at++) {
        char label[8];
        GLsizei length;
        WORKS(glLabelObjectEXT(kinds[at], names[at], 3, "skybox"); glGetObjectLabelEXT(kinds[at], names[at], 8, &length, label));
        REQUIRE(length == 3 && !strcmp(label, "sky"));
        WORKS(glLabelObjectEXT(kinds[at], names[at], 0, "a long label"); glGetObjectLabelEXT(kinds[at], names[at], 7, NULL, label));
        REQUIRE(!strcmp(label, "a long"));
        GIVES(GL_INVALID_OPERATION, glLabelObjectEXT(kinds[at], 77, 0, "none"));
    }
}

/* The extension that brings FXT1, ETC or ASTC is never listed. */
static void compressed_formats(void) {
    GLint formats[256];
    bare(LEGACY);
    glGetIntegerv(GL_COMPRESSED_TEXTURE_FORMATS, formats);
    REQUIRE(integer(GL_NUM_COMPRESSED_TEXTURE_FORMATS) >= 3);
    for (int at = 0; at < integer(GL_NUM_COMPRESSED_TEXTURE_FORMATS); at++)
        REQUIRE(formats[at] >= GL_COMPRESSED_RGB_S3TC_DXT1_EXT && formats[at] <= GL_COMPRESSED_RGBA_S3TC_DXT5_EXT);
}

/* The second command draws, the first has no indices. */
static void indirect_draws(void) {
    const char *stages[] = {"#version 150\nvoid main() { gl_Position = vec4(gl_VertexID / 2 * 4 - 1, gl_VertexID % 2 * 4 - 1, 0, 1); }",
                            "#version 150\nout vec4 c; void main() { c = vec4(0, 1, 0, 1); }"};
    windowed(CORE);
    GLuint array, program = glCreateProgram();
    for (int at = 0; at < 2; at++) {
        GLuint shader = glCreateShader(at ? GL_FRAGMENT_SHADER : GL_VERTEX_SHADER);
        glShaderSource(shader, 1, stages + at, NULL), glCompileShader(shader), glAttachShader(program, shader);
    }
    glLinkProgram(program), glUseProgram(program), glGenVertexArrays(1, &array), glBindVertexArray(array);
    buffer(GL_ELEMENT_ARRAY_BUFFER, 3, "\0\1\2");
    buffer(GL_DRAW_INDIRECT_BUFFER, 48, (GLuint[12]){[6] = 3, 1});
    WORKS(glMultiDrawElementsIndirectAPPLE(GL_TRIANGLES, GL_UNSIGNED_BYTE, NULL, 2, 24));
    REQUIRE(seen() == GREEN);
}

/* They are exported so that a capture on a Mac has them. */
static void lacking(void) {
    windowed(LEGACY);
    GIVES(GL_INVALID_OPERATION, glVertexBlendARB(2));
    GIVES(GL_INVALID_OPERATION, glMapVertexAttrib1fAPPLE(1, 1, 0, 1, 1, 2, (GLfloat[]){0, 1}));
    GIVES(GL_INVALID_OPERATION, REQUIRE(!glObjectPurgeableAPPLE(GL_TEXTURE, 1, GL_VOLATILE_APPLE)));
    WORKS(glSamplePassARB(0));
}

MAIN(CASE(row_bytes), CASE(row_bytes_in_buffers), CASE(pairs), CASE(element_array), CASE(array_state), CASE(stacks),
     CASE(labels), CASE(compressed_formats), CASE(indirect_draws), CASE(lacking))
