/* Fills a window of their_system.c with texel (1, 1) of an IOSurface: red, then green in a larger window, then blue. */
#include <IOSurface/IOSurface.h>
#include <OpenGL/OpenGL.h>
#include <cgltrace.h>

void resize_window(int width, int height);

static CGLContextObj context;

static void paint(IOSurfaceRef surface, size_t offset, uint32_t colour) {
    IOSurfaceLock(surface, 0, NULL);
    char *row = (char *)IOSurfaceGetBaseAddress(surface) + offset + IOSurfaceGetBytesPerRow(surface);
    ((uint32_t *)row)[1] = colour;
    IOSurfaceUnlock(surface, 0, NULL);
}

static void texture(IOSurfaceRef surface, int side, int plane) {
    GLenum type = GL_UNSIGNED_INT_8_8_8_8_REV;
    CGLTexImageIOSurface2D(context, GL_TEXTURE_RECTANGLE, GL_RGBA, side, side, GL_BGRA, type, surface, plane);
}

static void frame(void) {
    glBindTexture(GL_TEXTURE_RECTANGLE, 1);
    glRectf(-1, -1, 1, 1);
    CGLFlushDrawable(context);
}

int main(void) {
    const CGLPixelFormatAttribute attributes[] = {kCGLPFADoubleBuffer, 0};
    const uint32_t packed = 0x42475241, planar = 0x74776F20;
    CGLPixelFormatObj format;
    GLint screens;
    CGLChoosePixelFormat(attributes, &format, &screens), CGLCreateContext(format, NULL, &context);
    resize_window(40, 30);
    CGLSetSurface(context, 2, 40, 3), CGLSetCurrentContext(context);
    glEnable(GL_TEXTURE_RECTANGLE), glBindTexture(GL_TEXTURE_RECTANGLE, 1), glTexCoord2f(1.5, 1.5);

    IOSurfaceRef one = IOSurfaceCreate((CFDictionaryRef)&packed), two = IOSurfaceCreate((CFDictionaryRef)&planar);
    if (!one || !two) return 1;
    paint(one, 0, 0xFFFF0000), texture(one, 4, 0), frame();
    /* A viewport beyond a window that has not changed says nothing of its size. */
    glViewport(0, 0, 99, 99), frame();
    resize_window(64, 48), CGLUpdateContext(context), glViewport(0, 0, 64, 48);
    paint(one, 0, 0xFF00FF00), frame();
    paint(two, 4 * 64, 0xFF0000FF), texture(two, 2, 1), frame();
    CFRelease(one), CFRelease(two);
    return 0;
}
