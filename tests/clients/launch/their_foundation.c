/* Built twice. With BACKEND, a library whose IOSurfaceCreate takes a dictionary of its own Core Foundation. Without, a
 * program that describes a surface with ours, and exits with its width. */
#ifdef BACKEND
#include <stdlib.h>
#include <string.h>

void CGLGetVersion(int *major, int *minor) {}
void *CFStringCreateWithCString(void *allocator, const char *text, unsigned encoding) { return strdup(text); }
void *CFNumberCreate(void *allocator, long kind, const long *number) { return memcpy(malloc(8), number, 8); }
void *CFDictionaryCreateMutable(void *allocator, long room, void *keys, void *values) { return calloc(1, 8); }
void CFDictionarySetValue(long *width, char *key, long *value) { *width = strcmp(key, "IOSurfaceWidth") ? *width : *value; }
void CFRelease(void *object) { free(object); }
void *IOSurfaceCreate(long *width) { return CFNumberCreate(NULL, 4, width); }
long IOSurfaceGetWidth(long *surface) { return *surface; }
#else
#include <IOSurface/IOSurface.h>

int main(void) {
    int width = 23;
    CFMutableDictionaryRef properties = CFDictionaryCreateMutable(NULL, 0, NULL, NULL);
    CFDictionarySetValue(properties, kIOSurfaceWidth, CFNumberCreate(NULL, kCFNumberIntType, &width));
    return IOSurfaceGetWidth(IOSurfaceCreate(properties));
}
#endif
