/* Preloaded into glretrace, it opens each window at the size in the variable WINDOW_SIZE.
 *
 * glretrace opens a small window and resizes it at the first viewport. Mesa's software driver notices that only at the
 * next swap, so without this the first snapshot is uninitialised memory. */
#define _GNU_SOURCE
#include <X11/Xlib.h>
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

Window XCreateWindow(Display *display, Window parent, int x, int y, unsigned width, unsigned height, unsigned border,
                     int depth, unsigned class, Visual *visual, unsigned long mask, XSetWindowAttributes *attributes) {
    sscanf(getenv("WINDOW_SIZE"), "%ux%u", &width, &height);
    /* glretrace waits for its resize to change something. */
    __typeof__(&XCreateWindow) real = dlsym(RTLD_NEXT, __func__);
    return real(display, parent, x, y, width + 1, height, border, depth, class, visual, mask, attributes);
}
