/* Prints what it learns of GL through the libGL that its argument names, or else through the one that it links. */
#include <GL/glx.h>
#include <dlfcn.h>
#include <stdio.h>

#define FIND(name) ((__typeof__(name) *)dlsym(library, #name))

int main(int argc, char **argv) {
    void *library = dlopen(argv[1], RTLD_NOW);
    Display *display = XOpenDisplay(NULL);
    XVisualInfo *visual = FIND(glXChooseVisual)(display, 0, (int[]){GLX_RGBA, GLX_DOUBLEBUFFER, None});
    XSetWindowAttributes look = {.colormap = XCreateColormap(display, DefaultRootWindow(display), visual->visual, AllocNone)};
    Window window = XCreateWindow(display, DefaultRootWindow(display), 0, 0, 8, 8, 0, visual->depth, InputOutput, visual->visual, CWColormap | CWBorderPixel, &look);
    unsigned interval = 99;
    FIND(glXQueryDrawable)(display, window, GLX_SWAP_INTERVAL_EXT, &interval);
    FIND(glXMakeCurrent)(display, window, FIND(glXCreateContext)(display, visual, NULL, True));
    printf("interval %u, glBindTextureEXT %d, GL %s\n", interval, !!FIND(glXGetProcAddress)((const GLubyte *)"glBindTextureEXT"), FIND(glGetString)(GL_VERSION));
}
