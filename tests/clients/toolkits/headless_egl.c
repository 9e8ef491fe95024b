/* Draws with no display, on the platform that the argument names, and writes the picture to a PPM file. */
#define EGL_EGLEXT_PROTOTYPES
#include <EGL/egl.h>
#include <EGL/eglext.h>
#include <stdio.h>
#include <string.h>

#include "scene.h"

int main(int argc, char **argv) {
    const EGLint wanted[] = {EGL_SURFACE_TYPE, EGL_PBUFFER_BIT, EGL_RENDERABLE_TYPE, EGL_OPENGL_BIT, EGL_ALPHA_SIZE, 8, EGL_DEPTH_SIZE, 24, EGL_NONE};
    const EGLint size[] = {EGL_WIDTH, WIDTH, EGL_HEIGHT, HEIGHT, EGL_NONE};
    static GLubyte pixels[HEIGHT][WIDTH][3];
    EGLDeviceEXT device;
    EGLConfig config;
    EGLint count;
    if (!((PFNEGLQUERYDEVICESEXTPROC)eglGetProcAddress("eglQueryDevicesEXT"))(1, &device, &count)) return 1;
    EGLDisplay display = strcmp(argv[1], "device") ? eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, NULL, NULL)
                                                   : eglGetPlatformDisplay(EGL_PLATFORM_DEVICE_EXT, device, NULL);
    if (!eglInitialize(display, NULL, NULL) || !eglBindAPI(EGL_OPENGL_API)) return 2;
    if (!eglChooseConfig(display, wanted, &config, 1, &count) || !count) return 3;
    EGLSurface surface = eglCreatePbufferSurface(display, config, size);
    if (!eglMakeCurrent(display, surface, surface, eglCreateContext(display, config, NULL, NULL))) return 4;
    draw_scene(WIDTH, HEIGHT);
    /* This leaves a pbuffer as it is. */
    eglSwapBuffers(display, surface);
    glReadPixels(0, 0, WIDTH, HEIGHT, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    FILE *out = fopen(argv[2], "w");
    fprintf(out, "P6\n%d %d\n255\n", WIDTH, HEIGHT);
    for (int row = HEIGHT; row--;) fwrite(pixels[row], 3, WIDTH, out);
    return fclose(out) || !eglMakeCurrent(display, NULL, NULL, NULL) || !eglTerminate(display);
}
