/* Preloaded in front of apitrace, it ends a GLX program that has no end of its own after a few frames. It also makes
 * each swap take a while, so that a program which animates by the clock moves between frames. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdlib.h>
#include <unistd.h>

void glXSwapBuffers(void *display, unsigned long drawable) {
    static int frames;
    ((void (*)(void *, unsigned long))dlsym(RTLD_NEXT, __func__))(display, drawable);
    if (++frames == 12) exit(0);
    usleep(20000);
}
