/* A small scene, which its arguments change: NAME=NUMBER each. */
#include <OpenGL/OpenGL.h>
#include <OpenGL/gl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char **arguments;
static CGLContextObj context;

static float setting(const char *name, float otherwise) {
    for (char **word = arguments + 1; *word; word++)
        if (!strncmp(*word, name, strlen(name)) && (*word)[strlen(name)] == '=') return atof(*word + strlen(name) + 1);
    return otherwise;
}

static void compile_shader(void) {
    char text[200];
    /* The comment is in Latin-1. */
    snprintf(text, sizeof text, "// Gr\xfcn\r\nvoid main() {\r\n\tgl_FragColor = vec4(%.1f);\r\n}\r\n", setting("shade", 1));
    const char *strings[] = {"#version 120\n", text};
    glShaderSource(glCreateShader(GL_FRAGMENT_SHADER), 2, strings, NULL);
}

static void *draw(void *unused) {
    struct { GLfloat x, y; GLubyte colour[4]; } corners[3] = {
        {-1, -1, {255, 0, 0, 255}}, {0, -1, {0, 255, 0, 255}}, {setting("tip", -0.5), 0.25, {0, 0, 255, 255}},
    };
    const GLushort indices[] = {0, 1, 2};
    const GLshort point[] = {3, -4};
    CGLSetCurrentContext(context);
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, sizeof corners, corners, GL_STATIC_DRAW);
    compile_shader();
    glEnableClientState(GL_VERTEX_ARRAY);
    for (int frame = 0; frame < setting("frames", 1); frame++) {
        glClearColor(frame == setting("flash", -1), 0, setting("blue", 0) / 255, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        glFogf(GL_FOG_START, setting("time", 0));
        for (int count = 0; count < setting("repeats", 0); count++) glTexCoord2i(1, 2);
        glBindBuffer(GL_ARRAY_BUFFER, 1);
        glVertexPointer(2, GL_FLOAT, sizeof *corners, NULL);
        glColorPointer(4, GL_UNSIGNED_BYTE, sizeof *corners, (void *)8);
        glEnableClientState(GL_COLOR_ARRAY);
        glDrawElements(GL_TRIANGLES, 3, GL_UNSIGNED_SHORT, indices);
        glDisableClientState(GL_COLOR_ARRAY);
        glBindBuffer(GL_ARRAY_BUFFER, 0);
        glVertexPointer(2, GL_SHORT, 0, point);
        glDrawArrays(GL_POINTS, 0, 1);
        /* One pixel of the 1,024. */
        glColor3f(setting("dot", 0), 0, 0);
        glRectf(0.9375, 0.9375, 1, 1);
        if (setting("mistake", 0)) glEnable(0x1234);
        CGLFlushDrawable(context);
    }
    CGLSetCurrentContext(NULL);
    return unused;
}

int main(int count, char **words) {
    const CGLPixelFormatAttribute attributes[] = {0};
    CGLPixelFormatObj format;
    CGLPBufferObj buffer;
    GLint screens;
    pthread_t thread;
    arguments = words;
    if (CGLChoosePixelFormat(attributes, &format, &screens) || CGLCreateContext(format, NULL, &context)) return 1;
    if (CGLCreatePBuffer(32, 32, GL_TEXTURE_2D, GL_RGBA, 0, &buffer) || CGLSetPBuffer(context, buffer, 0, 0, 0)) return 1;
    if (!setting("thread", 0)) draw(NULL);
    else if (pthread_create(&thread, NULL, draw, NULL) || pthread_join(thread, NULL)) return 1;
    CGLReleaseContext(context);
    CGLReleasePBuffer(buffer);
    CGLReleasePixelFormat(format);
    if (setting("status", 0)) fputs("out of <paint> & \033[31mpatience\n", stderr);
    return setting("status", 0);
}
