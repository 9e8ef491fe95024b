/* For the viewer: frames of 1,000 calls, in which each of 200 squares is placed at random. draws CALLS */
#include <OpenGL/OpenGL.h>
#include <OpenGL/gl.h>
#include <stdlib.h>

static float any(void) {
    return (float)rand() / (float)RAND_MAX;
}

int main(int argc, char **argv) {
    const CGLPixelFormatAttribute wanted[] = {kCGLPFAPBuffer, kCGLPFADoubleBuffer, kCGLPFADepthSize, 24, 0};
    CGLPixelFormatObj format;
    CGLContextObj context;
    CGLPBufferObj pbuffer;
    GLint screens;
    if (argc != 2 || CGLChoosePixelFormat(wanted, &format, &screens) || CGLCreateContext(format, NULL, &context) ||
        CGLCreatePBuffer(400, 300, GL_TEXTURE_RECTANGLE_ARB, GL_RGBA, 0, &pbuffer) || CGLSetPBuffer(context, pbuffer, 0, 0, 0) ||
        CGLSetCurrentContext(context))
        return 1;
    glEnable(GL_DEPTH_TEST);
    for (long frame = 0; frame < atol(argv[1]) / 1000; frame++) {
        glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
        for (int square = 0; square < 200; square++) {
            glLoadIdentity();
            glTranslatef(2 * any() - 1, 2 * any() - 1, any());
            glRotatef(360 * any(), 0, 0, 1);
            glColor3f(any(), any(), any());
            glRectf(0, 0, 0.1f, 0.1f);
        }
        CGLFlushDrawable(context);
    }
    return 0;
}
