/* GLX's own corners, with nothing of ours in them: it prints the same on Mesa. */
#include <GL/glx.h>
#include <X11/Xutil.h>
#include <stdio.h>

static unsigned seen(int x, int y) {
    GLubyte rgb[4];
    glReadPixels(x, y, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, rgb);
    return rgb[0] << 16 | rgb[1] << 8 | rgb[2];
}

static void fill(int red, int green, int blue) {
    glClearColor(red / 255.f, green / 255.f, blue / 255.f, 1);
    glClear(GL_COLOR_BUFFER_BIT);
}

static unsigned long on_server(Display *display, Drawable drawable) {
    glXWaitGL();
    return XGetPixel(XGetImage(display, drawable, 1, 1, 1, 1, 0xffffff, ZPixmap), 0, 0);
}

int main(void) {
    enum { PBUFFERS = 12 };
    Display *display = XOpenDisplay(NULL);
    int wanted[] = {GLX_DRAWABLE_TYPE, GLX_WINDOW_BIT | GLX_PBUFFER_BIT, GLX_DOUBLEBUFFER, True, GLX_ALPHA_SIZE, 8, None}, count;
    int size[] = {GLX_PBUFFER_WIDTH, 32, GLX_PBUFFER_HEIGHT, 16, None};
    GLXFBConfig config = *glXChooseFBConfig(display, 0, wanted, &count);
    GLXContext context = glXCreateNewContext(display, config, GLX_RGBA_TYPE, NULL, True);
    GLXPbuffer pbuffers[PBUFFERS];
    for (int at = 0; at < PBUFFERS; at++) {
        glXMakeCurrent(display, pbuffers[at] = glXCreatePbuffer(display, config, size), context);
        fill(at, 2 * at, 255);
    }
    for (int at = 0; at < PBUFFERS; at++) glXMakeCurrent(display, pbuffers[at], context), printf("pbuffer %06x\n", seen(31, 15));

    glXUseXFont(XLoadFont(display, "fixed"), 0, 128, 1000);
    fill(0, 0, 0);
    glRasterPos2f(-.9f, -.5f);
    glListBase(1000);
    glCallLists(4, GL_UNSIGNED_BYTE, "Mg j");
    for (int y = 16; y--; puts(""))
        for (int x = 0; x < 32; x++) putchar(seen(x, y) ? '#' : '.');

    XVisualInfo *visual = glXGetVisualFromFBConfig(display, config);
    XSetWindowAttributes look = {.colormap = XCreateColormap(display, DefaultRootWindow(display), visual->visual, AllocNone)};
    Window windows[2];
    for (int at = 0; at < 2; at++) {
        windows[at] = XCreateWindow(display, DefaultRootWindow(display), 20 * at, 0, 16, 16, 0, visual->depth, InputOutput, visual->visual, CWColormap | CWBorderPixel, &look);
        XMapWindow(display, windows[at]);
        glXMakeCurrent(display, windows[at], context);
        fill(255 * at, 99, 0);
        glXSwapBuffers(display, windows[at]);
    }
    printf("windows %06lx %06lx\n", on_server(display, windows[0]), on_server(display, windows[1]));
    glDrawBuffer(GL_FRONT);
    fill(1, 2, 3);
    glFlush();
    printf("front %06lx\n", on_server(display, windows[1]));
    glXMakeCurrent(display, None, NULL);
    for (int at = 0; at < PBUFFERS; at++) glXDestroyPbuffer(display, pbuffers[at]);
    glXDestroyContext(display, context);
    return XCloseDisplay(display);
}
