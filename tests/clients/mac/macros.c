/* GL commands go to the context in a variable, while another is current. */
#ifdef WITH_AGL
#include <AGL/agl.h>
#include <AGL/aglMacro.h>

static AGLContext agl_ctx;

static CGLContextObj set_up(void) {
    const GLint attributes[] = {AGL_RGBA, AGL_NONE};
    AGLPixelFormat format = aglCreatePixelFormat(attributes);
    agl_ctx = aglCreateContext(format, NULL);
    aglSetCurrentContext(aglCreateContext(format, NULL));
    return CGLGetCurrentContext();
}
#else
#include <OpenGL/CGLMacro.h>

static CGLContextObj cgl_ctx;

static CGLContextObj set_up(void) {
    const CGLPixelFormatAttribute attributes[] = {0};
    CGLPixelFormatObj format;
    CGLContextObj current;
    GLint screens;
    CGLChoosePixelFormat(attributes, &format, &screens);
    CGLCreateContext(format, NULL, &cgl_ctx);
    CGLCreateContext(format, NULL, &current);
    CGLSetCurrentContext(current);
    return current;
}
#endif

int main(void) {
    CGLContextObj current = set_up();
    glEnable(GL_BLEND);
    /* In parentheses, a name is the plain function. */
    return !(current && glIsEnabled(GL_BLEND) && !(glIsEnabled)(GL_BLEND) && CGLGetCurrentContext() == current);
}
