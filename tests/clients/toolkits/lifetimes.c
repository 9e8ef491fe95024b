/* What GLX and EGL say of objects that are named twice, or gone. It prints the same on Mesa. */
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <GL/glx.h>
#include <stdio.h>

static Display *display;
static int error, first_error, first_event;

static int on_error(Display *display, XErrorEvent *event) { return error = event->error_code; }

static void say(const char *what) {
    char name[80] = "fine";
    XSync(display, False);
    if (error) XGetErrorText(display, error, name, sizeof name);
    printf("%s: %s\n", what, name);
    error = 0;
}

static Window window_of(XVisualInfo *visual) {
    XSetWindowAttributes look = {.colormap = XCreateColormap(display, DefaultRootWindow(display), visual->visual, AllocNone)};
    return XCreateWindow(display, DefaultRootWindow(display), 0, 0, 8, 8, 0, visual->depth, InputOutput, visual->visual, CWColormap | CWBorderPixel, &look);
}

static void draw_and_swap(const char *what, GLXDrawable drawable, GLXContext context, int green) {
    GLubyte pixel[4] = {0};
    glXMakeCurrent(display, drawable, context);
    glClearColor(0, green / 255.f, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    if (green % 2) glXSwapBuffers(display, drawable);
    glReadPixels(1, 1, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    printf("%d in ", pixel[1]);
    say(what);
}

static void through_glx(void) {
    int wanted[] = {GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT | GLX_PIXMAP_BIT, GLX_DOUBLEBUFFER, True, GLX_RED_SIZE, 8, GLX_DEPTH_SIZE, 1, None}, count, id;
    GLXFBConfig config = *glXChooseFBConfig(display, 0, wanted, &count);
    XVisualInfo *visual = glXGetVisualFromFBConfig(display, config), translucent;
    GLXContext context = glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True);
    Window window = window_of(visual);
    unsigned its_id = 0;
    draw_and_swap("a plain window", window, context, 10);
    glXGetFBConfigAttrib(display, config, GLX_FBCONFIG_ID, &id);
    glXQueryDrawable(display, window, GLX_FBCONFIG_ID, &its_id);
    printf("its config is its visual's: %d\n", its_id == id);

    Pixmap pixmap = XCreatePixmap(display, window, 8, 8, visual->depth);
    draw_and_swap("a swapped pixmap", glXCreatePixmap(display, config, pixmap, NULL), context, 21);
    glXDestroyContext(display, context);
    glXDestroyContext(display, context);
    say("a current context, destroyed twice");
    glXMakeCurrent(display, None, NULL);

    GLXWindow named = glXCreateWindow(display, config, window = window_of(visual), NULL);
    XDestroyWindow(display, window);
    glXDestroyWindow(display, named);
    say("a window that X has destroyed");

    XMatchVisualInfo(display, 0, 32, TrueColor, &translucent);
    draw_and_swap("a visual that X chose", window_of(&translucent), glXCreateContext(display, &translucent, NULL, True), 30);
    glXMakeCurrent(display, None, NULL);
}

static void through_egl(void) {
    EGLint wanted[] = {EGL_RENDERABLE_TYPE, EGL_OPENGL_ES2_BIT, EGL_RED_SIZE, 8, EGL_NONE}, count;
    EGLDisplay own = eglGetDisplay(display);
    EGLConfig config;
    EGLDeviceEXT device;
    Window window = XCreateSimpleWindow(display, DefaultRootWindow(display), 0, 0, 8, 8, 0, 0, 0);
    eglInitialize(own, NULL, NULL);
    eglChooseConfig(own, wanted, &config, 1, &count);
    eglBindAPI(EGL_OPENGL_API);
    printf("desktop GL on a config that was chosen for ES: %d\n", count && eglCreateContext(own, config, NULL, NULL));
    for (int at = 0; at < 2; at++) eglCreateWindowSurface(own, config, window, NULL), printf("surface %d: %#x\n", at, eglGetError());
    eglCreatePixmapSurface(own, config, None, NULL);
    printf("no pixmap: %#x\n", eglGetError());
    ((PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT"))(0, &device, &count);
    printf("no room: %#x\n", eglGetError());
}

int main(void) {
    display = XOpenDisplay(NULL);
    glXQueryExtension(display, &first_error, &first_event);
    XSetErrorHandler(on_error);
    through_glx();
    through_egl();
}
