/* Asks GLX or EGL for contexts, and prints what each request gives. It also names a function that a Mac lacks. */
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <GL/glx.h>
#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

enum { CORE = 1, COMPATIBILITY = 2, ES = 4, FORWARD = 2 };

static const int requests[][4] = {
    {1, 0, CORE, 0}, {2, 1, CORE, 0}, {3, 0, CORE, 0}, {3, 1, CORE, FORWARD}, {3, 2, CORE, 0},
    {3, 3, COMPATIBILITY, 0}, {4, 1, CORE, FORWARD}, {4, 2, CORE, 0}, {2, 0, ES, 0},
};
static int error;

static int on_error(Display *display, XErrorEvent *event) { return error = event->error_code; }

static void through_glx(void) {
    Display *display = XOpenDisplay(NULL);
    int count, first_error, first_event;
    GLXFBConfig config = *glXChooseFBConfig(display, 0, NULL, &count);
    PFNGLXCREATECONTEXTATTRIBSARBPROC create = (void *)glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB");
    glXQueryExtension(display, &first_error, &first_event);
    XSetErrorHandler(on_error);
    for (const int(*it)[4] = requests; it < requests + sizeof requests / sizeof *requests; it++) {
        const int list[] = {GLX_CONTEXT_MAJOR_VERSION_ARB, (*it)[0], GLX_CONTEXT_MINOR_VERSION_ARB, (*it)[1],
                            GLX_CONTEXT_PROFILE_MASK_ARB, (*it)[2], GLX_CONTEXT_FLAGS_ARB, (*it)[3], None};
        GLXContext context = create(display, config, NULL, True, list);
        if (context && glXMakeContextCurrent(display, None, None, context)) printf("%.3s ", glGetString(GL_VERSION));
        else printf("GLX+%d ", error - first_error);
    }
}

static void through_egl(void) {
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    eglInitialize(display, NULL, NULL);
    for (const int(*it)[4] = requests; it < requests + sizeof requests / sizeof *requests; it++) {
        const EGLint list[] = {EGL_CONTEXT_MAJOR_VERSION, (*it)[0], EGL_CONTEXT_MINOR_VERSION, (*it)[1], EGL_CONTEXT_OPENGL_PROFILE_MASK, (*it)[2],
                               EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, !!(*it)[3], EGL_NONE};
        EGLContext context = eglBindAPI((*it)[2] == ES ? EGL_OPENGL_ES_API : EGL_OPENGL_API) ? eglCreateContext(display, NULL, NULL, list) : NULL;
        if (context && eglMakeCurrent(display, NULL, NULL, context)) printf("%.3s ", glGetString(GL_VERSION));
        else printf("%#x ", eglGetError());
    }
}

int main(int argc, char **argv) {
    (strcmp(argv[1], "glx") ? through_egl : through_glx)();
    glDispatchCompute(1, 1, 1);
    glDispatchCompute(1, 1, 1);
    return glXGetProcAddress((const GLubyte *)"glDispatchCompute") || eglGetProcAddress("glDispatchCompute") ||
           dlsym(dlopen("libGL.so.1", RTLD_NOW), "glDispatchCompute") || !eglGetProcAddress("glBindBuffer") || glGetError();
}
