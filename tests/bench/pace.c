/* Preloaded with the library of --clock, it gives a program on plain Mesa what --clock and --frames give it on libcgl.
 * However the program reaches GLX, Mesa's software driver ends each frame in this function of Xlib. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

uint64_t cgltraceClockNow(void);
void cgltraceClockEndFrame(uint64_t before);

int XShmPutImage(void *display, unsigned long drawable, void *gc, void *image, int from_x, int from_y, int x, int y,
                 unsigned width, unsigned height, int sends_event) {
    static __typeof__(&XShmPutImage) real;
    static long frames;
    if (!real) real = dlsym(dlopen("libXext.so.6", RTLD_LAZY), __func__);
    uint64_t now = cgltraceClockNow();
    int result = real(display, drawable, gc, image, from_x, from_y, x, y, width, height, sends_event);
    cgltraceClockEndFrame(now);
    /* apitrace writes the end of its file in a destructor. */
    if (++frames == atol(getenv("BENCH_FRAMES"))) exit(0);
    return result;
}
