/* A desktop GL program on EGL, for apitrace to trace. */
#include <EGL/egl.h>
#include <GL/gl.h>

int main(void) {
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_RED_SIZE, 8, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, 72, EGL_HEIGHT, 40, EGL_NONE};
    const GLfloat corners[] = {1, 0, 0, -1, -1, 0, 0, 1, 0, 1, -1, 0, 0, 0, 1, 0, 1, 0};
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    EGLConfig config;
    EGLint count;
    if (!eglInitialize(display, 0, 0) || !eglBindAPI(EGL_OPENGL_API)) return 1;
    if (!eglChooseConfig(display, wanted, &config, 1, &count) || !count) return 1;
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    if (!eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, EGL_NO_CONTEXT, 0))) return 1;
    glViewport(0, 0, 72, 40);
    glInterleavedArrays(GL_C3F_V3F, 0, corners);
    for (int frame = 0; frame < 3; frame++) {
        glClear(GL_COLOR_BUFFER_BIT);
        glRotatef(25, 0, 0, 1);
        glDrawArrays(GL_TRIANGLES, 0, 3);
        eglSwapBuffers(display, surface);
    }
    return 0;
}
