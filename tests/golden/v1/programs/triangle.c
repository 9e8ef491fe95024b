/* Draws a checkerboard into a pixel buffer with one context, and a triangle textured with it with another.
 *
 *     cc triangle.c $(pkg-config --cflags --libs cgl) -o triangle
 *     cgltrace capture -o triangle.cgltrace -- ./triangle picture.ppm
 */
#include <OpenGL/OpenGL.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIDE = 64, TEXTURE_SIDE = 16 };

static void must(CGLError error) {
    if (error != kCGLNoError) {
        fprintf(stderr, "triangle: %s\n", CGLErrorString(error));
        exit(1);
    }
}

/* A new context, made current, that draws into a new pixel buffer. */
static CGLContextObj start(CGLPixelFormatObj format, GLsizei side, CGLPBufferObj *pbuffer) {
    CGLContextObj context;
    GLint screen;
    must(CGLCreateContext(format, NULL, &context));
    must(CGLCreatePBuffer(side, side, GL_TEXTURE_2D, GL_RGBA, 0, pbuffer));
    must(CGLGetVirtualScreen(context, &screen));
    must(CGLSetPBuffer(context, *pbuffer, 0, 0, screen));
    must(CGLSetCurrentContext(context));
    glViewport(0, 0, side, side);
    return context;
}

static void draw_checkerboard(void) {
    glClearColor(1, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(1, 1, 0);
    glRectf(-1, -1, 0, 0);
    glRectf(0, 0, 1, 1);
    glFlush();
}

static void draw_triangle(void) {
    static const GLfloat corners[] = {-0.9f, -0.9f, 0.9f, -0.9f, 0, 0.9f};
    static const GLfloat texels[] = {0, 0, 1, 0, 0.5f, 1};
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_TEXTURE_2D);
    glEnableClientState(GL_VERTEX_ARRAY);
    glEnableClientState(GL_TEXTURE_COORD_ARRAY);
    glVertexPointer(2, GL_FLOAT, 0, corners);
    glTexCoordPointer(2, GL_FLOAT, 0, texels);
    glDrawArrays(GL_TRIANGLES, 0, 3);
}

static void save(const char *path) {
    static GLubyte pixels[SIDE][SIDE * 3];
    glReadPixels(0, 0, SIDE, SIDE, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    FILE *file = path ? fopen(path, "wb") : NULL;
    if (file) {
        fprintf(file, "P6\n%d %d\n255\n", SIDE, SIDE);
        for (int row = SIDE - 1; row >= 0; row--) fwrite(pixels[row], 1, sizeof pixels[row], file);
        fclose(file);
    }
}

int main(int argc, char **argv) {
    const CGLPixelFormatAttribute attributes[] = {kCGLPFAPBuffer, kCGLPFAColorSize, 32, 0};
    CGLPixelFormatObj format;
    CGLPBufferObj board, picture;
    GLint screens;
    GLuint texture;
    must(CGLChoosePixelFormat(attributes, &format, &screens));

    CGLContextObj painter = start(format, TEXTURE_SIDE, &board);
    draw_checkerboard();

    CGLContextObj viewer = start(format, SIDE, &picture);
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAG_FILTER, GL_NEAREST);
    must(CGLTexImagePBuffer(viewer, board, GL_FRONT));
    draw_triangle();
    save(argc > 1 ? argv[1] : NULL);
    must(CGLFlushDrawable(viewer));

    glDeleteTextures(1, &texture);
    must(CGLSetCurrentContext(NULL));
    must(CGLDestroyContext(viewer));
    must(CGLDestroyContext(painter));
    must(CGLDestroyPBuffer(picture));
    must(CGLDestroyPBuffer(board));
    must(CGLDestroyPixelFormat(format));
    return 0;
}
