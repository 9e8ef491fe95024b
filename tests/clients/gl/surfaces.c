/* IOSurfaces: planes, alignment, 4:2:2, fences, and other processes. */
#include "stage.h"

#include <IOSurface/IOSurface.h>
#include <OpenGL/CGLIOSurface.h>

enum { RECTANGLE = GL_TEXTURE_RECTANGLE };

static void set(CFMutableDictionaryRef properties, CFStringRef key, long value) {
    CFNumberRef number = CFNumberCreate(NULL, kCFNumberLongType, &value);
    CFDictionarySetValue(properties, key, number);
    CFRelease(number);
}

static CFMutableDictionaryRef sized(int is_plane, long width, long height, long element) {
    CFMutableDictionaryRef properties = CFDictionaryCreateMutable(NULL, 0, NULL, NULL);
    set(properties, is_plane ? kIOSurfacePlaneWidth : kIOSurfaceWidth, width);
    set(properties, is_plane ? kIOSurfacePlaneHeight : kIOSurfaceHeight, height);
    set(properties, is_plane ? kIOSurfacePlaneBytesPerElement : kIOSurfaceBytesPerElement, element);
    return properties;
}

static void put(IOSurfaceRef surface, size_t plane, size_t row, const void *bytes, size_t count) {
    REQUIRE(!IOSurfaceLock(surface, 0, NULL));
    char *base = IOSurfaceGetBaseAddressOfPlane(surface, plane);
    memcpy(base + row * IOSurfaceGetBytesPerRowOfPlane(surface, plane), bytes, count);
    REQUIRE(!IOSurfaceUnlock(surface, 0, NULL));
}

static CGLError show(IOSurfaceRef surface, GLuint plane, GLenum format, GLenum type) {
    GLsizei width = IOSurfaceGetWidthOfPlane(surface, plane), height = IOSurfaceGetHeightOfPlane(surface, plane);
    texture(RECTANGLE);
    return CGLTexImageIOSurface2D(CGLGetCurrentContext(), RECTANGLE, GL_RGB, width, height, format, type, surface, plane);
}

static void planes(void) {
    CFMutableDictionaryRef properties = sized(0, 6, 4, 1);
    const void *infos[] = {sized(1, 6, 4, 1), sized(1, 3, 2, 2)};
    CFDictionarySetValue(properties, kIOSurfacePlaneInfo, CFArrayCreate(NULL, infos, 2, &kCFTypeArrayCallBacks));
    IOSurfaceRef surface = IOSurfaceCreate(properties);
    windowed(LEGACY);
    REQUIRE(IOSurfaceGetPlaneCount(surface) == 2 && IOSurfaceGetAllocSize(surface) == 6 * 16);
    REQUIRE(IOSurfaceGetBytesPerElementOfPlane(surface, 1) == 2 && !IOSurfaceGetBaseAddressOfPlane(surface, 2));
    put(surface, 0, 3, "\x40", 1);
    put(surface, 1, 1, "\0\0\x20\x80", 4);
    REQUIRE(!show(surface, 0, GL_RED, GL_UNSIGNED_BYTE) && shown(RECTANGLE, 0.5, 3.5) == 0x400000);
    REQUIRE(!show(surface, 1, GL_RG, GL_UNSIGNED_BYTE) && shown(RECTANGLE, 1.5, 1.5) == 0x208000);
    REQUIRE(show(surface, 0, GL_RG, GL_UNSIGNED_BYTE) == kCGLBadValue);
    REQUIRE(show(surface, 2, GL_RED, GL_UNSIGNED_BYTE) == kCGLBadValue);
    CFRelease(surface);
}

static void alignment(void) {
    CFMutableDictionaryRef properties = sized(0, 5, 2, 4);
    IOSurfaceRef surface = IOSurfaceCreate(properties);
    REQUIRE(IOSurfaceGetBytesPerRow(surface) == 32 && IOSurfaceAlignProperty(kIOSurfaceBytesPerRow, 20) == 32);
    REQUIRE(IOSurfaceAlignProperty(kIOSurfaceWidth, 5) == 5 && IOSurfaceGetPlaneCount(surface) == 0);
    set(properties, kIOSurfaceBytesPerRow, 64);
    set(properties, kIOSurfaceAllocSize, 4096);
    surface = IOSurfaceCreate(properties);
    REQUIRE(IOSurfaceGetBytesPerRow(surface) == 64 && IOSurfaceGetAllocSize(surface) == 4096);
    windowed(LEGACY);
    put(surface, 0, 1, "\0\xff\0\xff", 4);
    REQUIRE(!show(surface, 0, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV) && shown(RECTANGLE, 0.5, 1.5) == GREEN);
    set(properties, kIOSurfaceBytesPerRow, 16);
    REQUIRE(!IOSurfaceCreate(properties) && !IOSurfaceCreate(sized(0, -1, 2, 4)));
    REQUIRE(!cgltraceIOSurfaceCreateWithLayout(0, 0, 1, (GLint[]){4, 4, 4, 16, -16}));
}

static void pairs(void) {
    IOSurfaceRef surface = IOSurfaceCreate(sized(0, 2, 2, 2));
    windowed(LEGACY);
    /* Cb, Y, Cr, Y: red. */
    put(surface, 0, 1, "\x5a\x51\xf0\x51", 4);
    REQUIRE(!show(surface, 0, GL_YCBCR_422_APPLE, GL_UNSIGNED_SHORT_8_8_APPLE));
    REQUIRE(is_near(shown(RECTANGLE, 1.5, 1.5), RED));
    REQUIRE(!show(surface, 0, GL_RGB_422_APPLE, GL_UNSIGNED_SHORT_8_8_APPLE) && shown(RECTANGLE, 1.5, 1.5) == 0xf0515a);
    WORKS(glTexSubImage2D(RECTANGLE, 0, 0, 0, 2, 1, GL_RGB, GL_UNSIGNED_BYTE, "\1\2\3\1\4\3"); glFinish());
    REQUIRE(!memcmp(IOSurfaceGetBaseAddress(surface), "\3\2\1\4", 4));
}

static void fences(void) {
    IOSurfaceRef surface = IOSurfaceCreate(sized(0, 1, 1, 4));
    const unsigned *pixel = IOSurfaceGetBaseAddress(surface);
    GLuint fence;
    bare(LEGACY);
    REQUIRE(!show(surface, 0, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV));
    glTexSubImage2D(RECTANGLE, 0, 0, 0, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, "\0\xff\0");
    glGenFencesAPPLE(1, &fence);
    glSetFenceAPPLE(fence);
    glFinishFenceAPPLE(fence);
    REQUIRE((*pixel & 0xffffff) == GREEN);
    glTexSubImage2D(RECTANGLE, 0, 0, 0, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, "\xff\0\0");
    glClientWaitSync(glFenceSync(GL_SYNC_GPU_COMMANDS_COMPLETE, 0), GL_SYNC_FLUSH_COMMANDS_BIT, 60000000000);
    REQUIRE((*pixel & 0xffffff) == RED);
}

/* The other process of `lookup`. It sees green, and draws red. */
static void guest(void) {
    IOSurfaceRef surface = IOSurfaceLookup(strtoul(getenv("SURFACE"), NULL, 10));
    REQUIRE(surface && IOSurfaceGetWidth(surface) == 3);
    windowed(LEGACY);
    REQUIRE(!show(surface, 0, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV) && shown(RECTANGLE, 0.5, 1.5) == GREEN);
    WORKS(glTexSubImage2D(RECTANGLE, 0, 0, 1, 1, 1, GL_RGB, GL_UNSIGNED_BYTE, "\xff\0\0"); glFlush());
    CFRelease(surface);
}

static void lookup(void) {
    IOSurfaceRef surface = IOSurfaceCreate(sized(0, 3, 2, 4));
    IOSurfaceID id = IOSurfaceGetID(surface);
    char command[99];
    REQUIRE(id && IOSurfaceLookup(id) == surface && !IOSurfaceLookup(0));
    CFRelease(surface);
    windowed(LEGACY);
    put(surface, 0, 1, "\0\xff\0\xff", 4);
    REQUIRE(!show(surface, 0, GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV));
    uint32_t seed = IOSurfaceGetSeed(surface);
    snprintf(command, sizeof command, "SURFACE=%u /proc/%d/exe guest", id, getpid());
    REQUIRE(!system(command) && IOSurfaceGetSeed(surface) != seed);
    GLuint name = integer(GL_TEXTURE_BINDING_RECTANGLE);
    glBindTexture(RECTANGLE, name);
    REQUIRE(shown(RECTANGLE, 0.5, 1.5) == RED);
    glDeleteTextures(1, &name);
    CFRelease(surface);
    REQUIRE(!IOSurfaceLookup(id));
}

MAIN(CASE(planes), CASE(alignment), CASE(pairs), CASE(fences), CASE(guest), CASE(lookup))
