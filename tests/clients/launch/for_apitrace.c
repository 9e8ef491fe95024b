/* Knows nothing of libcgl. It makes a context in the way that its argument names, and draws a slanted edge. */
#define GL_GLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <GL/gl.h>
#include <GL/glx.h>
#include <string.h>

#define IS(name) (!strcmp(way, name))

static int start_egl(const char *way) {
    const EGLint kind[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT,
                           EGL_SAMPLES, IS("egl-samples") ? 4 : 0, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, 32, EGL_HEIGHT, 32, EGL_NONE};
    const EGLint forward[] = {EGL_CONTEXT_MAJOR_VERSION, 3, EGL_CONTEXT_MINOR_VERSION, 1,
                              EGL_CONTEXT_OPENGL_FORWARD_COMPATIBLE, EGL_TRUE, EGL_NONE};
    EGLDisplay display = eglGetDisplay(EGL_DEFAULT_DISPLAY);
    EGLConfig config;
    EGLint count;
    eglInitialize(display, 0, 0), eglBindAPI(EGL_OPENGL_API), eglChooseConfig(display, kind, &config, 1, &count);
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    return eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, 0, IS("egl-forward") ? forward : 0));
}

static int start_glx(const char *way) {
    Display *display = XOpenDisplay(0);
    int count, samples = 0, at = 0;
    int visual_kind[] = {GLX_RGBA, GLX_SAMPLES, 4, None}, size[] = {GLX_PBUFFER_WIDTH, 32, GLX_PBUFFER_HEIGHT, 32, None};
    int forward[] = {GLX_CONTEXT_MAJOR_VERSION_ARB, 3, GLX_CONTEXT_FLAGS_ARB, GLX_CONTEXT_FORWARD_COMPATIBLE_BIT_ARB, None};
    if (IS("glx-visual")) {
        XVisualInfo *visual = glXChooseVisual(display, 0, visual_kind);
        XSetWindowAttributes wanted = {.colormap = XCreateColormap(display, RootWindow(display, 0), visual->visual, 0)};
        Window window = XCreateWindow(display, RootWindow(display, 0), 0, 0, 32, 32, 0, visual->depth, InputOutput,
                                      visual->visual, CWColormap | CWBorderPixel, &wanted);
        return glXMakeCurrent(display, window, glXCreateContext(display, visual, 0, True));
    }
    /* As GLFW does, this looks through all the configs for itself. */
    GLXFBConfig *configs = glXChooseFBConfig(display, 0, (int[]){GLX_DRAWABLE_TYPE, GLX_PBUFFER_BIT, None}, &count);
    while (IS("glx-samples") && !glXGetFBConfigAttrib(display, configs[at], GLX_SAMPLES, &samples) && samples != 4) at++;
    PFNGLXCREATECONTEXTATTRIBSARBPROC create = (void *)glXGetProcAddress((const GLubyte *)"glXCreateContextAttribsARB");
    GLXContext context = create(display, configs[at], 0, True, IS("glx-forward") ? forward : forward + 4);
    return glXMakeCurrent(display, glXCreatePbuffer(display, configs[at], size), context);
}

int main(int argc, char **argv) {
    const char *way = argv[1];
    GLint value = 7;
    if (!(way[0] == 'e' ? start_egl(way) : start_glx(way))) return 2;
    glViewport(0, 0, 32, 32);
    glClear(GL_COLOR_BUFFER_BIT);
    if (strstr(way, "forward")) {
        /* Only a context with the old pipeline links a program with no shader. */
        GLuint program = glCreateProgram();
        glLinkProgram(program);
        glGetProgramiv(program, GL_LINK_STATUS, &value);
        return value;
    }
    glRotatef(20, 0, 0, 1);
    glRectf(-0.5, -0.5, 0.5, 0.5);
    glFinish();
    if (IS("egl-fails")) {
        glGetProgramiv(1234, GL_DELETE_STATUS, &value);
        if (glGetError() != GL_INVALID_VALUE) return 3;
        glGetIntegerv(GL_MODELVIEW_STACK_DEPTH, &value);
        return glGetError();
    }
    return 0;
}
