/* Makes a context with CGL, and clears it through the loader that LOADER names. Exits with the red that it reads. */
#include <OpenGL/OpenGL.h>
#include LOADER
#include <dlfcn.h>

#ifdef GLAD_GL_H_
static GLADapiproc find(const char *name) { return (GLADapiproc)dlsym(RTLD_DEFAULT, name); }
#endif

int main(void) {
    CGLPixelFormatAttribute attributes[] = {kCGLPFAPBuffer, (CGLPixelFormatAttribute)0};
    CGLPixelFormatObj format;
    CGLContextObj context;
    CGLPBufferObj pbuffer;
    GLint screens;
    GLubyte pixel[4] = {0};
    if (CGLChoosePixelFormat(attributes, &format, &screens) || CGLCreateContext(format, NULL, &context)) return 1;
    if (CGLCreatePBuffer(4, 4, GL_TEXTURE_2D, GL_RGBA, 0, &pbuffer) || CGLSetPBuffer(context, pbuffer, 0, 0, 0)) return 2;
    CGLSetCurrentContext(context);
#ifdef GLAD_GL_H_
    if (!gladLoadGL(find) || !GLAD_GL_VERSION_2_1) return 3;
#endif
    GLhandleARB program = glCreateProgramObjectARB();
    glDeleteObjectARB(program);
    glClearColor(0.2f, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    return program ? pixel[0] : 4;
}
