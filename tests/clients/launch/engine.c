/* A library that is its program's only way to libcgl. `draw` gives the red of a pixel that it has cleared to 0.2. */
#include <OpenGL/OpenGL.h>
#include <OpenGL/glu.h>

int draw(void) {
    const CGLPixelFormatAttribute attributes[] = {kCGLPFAPBuffer, 0};
    CGLPixelFormatObj format;
    CGLContextObj context;
    CGLPBufferObj pbuffer;
    GLint screens;
    GLubyte pixel[4] = {0};
    GLfloat matrix[16];
    if (CGLChoosePixelFormat(attributes, &format, &screens) || CGLCreateContext(format, NULL, &context)) return 1;
    if (CGLCreatePBuffer(4, 4, GL_TEXTURE_2D, GL_RGBA, 0, &pbuffer) || CGLSetPBuffer(context, pbuffer, 0, 0, 0)) return 2;
    CGLSetCurrentContext(context);
    gluOrtho2D(0, 4, 0, 4);
    glGetFloatv(GL_MODELVIEW_MATRIX, matrix);
    if (matrix[0] != 0.5) return 3;
    glClearColor(0.2, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    CGLDestroyContext(context), CGLDestroyPBuffer(pbuffer), CGLDestroyPixelFormat(format);
    return pixel[0];
}
