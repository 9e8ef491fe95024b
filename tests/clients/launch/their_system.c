/* With backends/imperfect.c: a system with none of our own functions, whose windows and IOSurfaces are made by calls
 * that no trace has. It draws nothing. Its rows are padded, and a surface of the format 'two ' has two planes. */
#include <stdint.h>
#include <stdlib.h>

static int width, height, viewport[2];

void resize_window(int new_width, int new_height) { width = new_width, height = new_height; }

#ifdef WITH_WINDOW_SERVER
int CGSGetSurfaceBounds(int connection, int window, int surface, double *bounds) {
    bounds[0] = 5, bounds[1] = 7, bounds[2] = width, bounds[3] = height;
    return 0;
}
#endif

int CGLSetSurface(void *context, int connection, int window, int surface) {
    viewport[0] = width, viewport[1] = height;
    return 0;
}

void glGetIntegerv(unsigned name, int *values) {
    enum { VIEWPORT = 0x0BA2 };
    values[0] = 0;
    if (name == VIEWPORT) values[1] = 0, values[2] = viewport[0], values[3] = viewport[1];
}

#define NOTHING(name) int name() { return 0; }
NOTHING(CGLUpdateContext) NOTHING(CGLFlushDrawable) NOTHING(CGLTexImageIOSurface2D) NOTHING(IOSurfaceLock)
NOTHING(IOSurfaceUnlock) NOTHING(glViewport) NOTHING(glBindTexture) NOTHING(glEnable) NOTHING(glTexCoord2f) NOTHING(glRectf)

enum { SIDE = 4, ROW_BYTES = 64, PLANE_BYTES = SIDE * ROW_BYTES };
struct surface { uint32_t format; char memory[2 * PLANE_BYTES]; };

/* Its dictionary of properties is only a pixel format. */
void *IOSurfaceCreate(const uint32_t *format) {
    struct surface *surface = calloc(1, sizeof *surface);
    surface->format = *format;
    return surface;
}

void CFRelease(void *surface) { free(surface); }
size_t IOSurfaceGetWidth(struct surface *it) { return SIDE; }
size_t IOSurfaceGetHeight(struct surface *it) { return SIDE; }
size_t IOSurfaceGetBytesPerElement(struct surface *it) { return 4; }
size_t IOSurfaceGetBytesPerRow(struct surface *it) { return ROW_BYTES; }
size_t IOSurfaceGetAllocSize(struct surface *it) { return sizeof it->memory; }
uint32_t IOSurfaceGetPixelFormat(struct surface *it) { return it->format; }
void *IOSurfaceGetBaseAddress(struct surface *it) { return it->memory; }
size_t IOSurfaceGetPlaneCount(struct surface *it) { return it->format == 0x74776F20 ? 2 : 0; }
size_t IOSurfaceGetWidthOfPlane(struct surface *it, size_t plane) { return SIDE >> plane; }
size_t IOSurfaceGetHeightOfPlane(struct surface *it, size_t plane) { return SIDE >> plane; }
size_t IOSurfaceGetBytesPerElementOfPlane(struct surface *it, size_t plane) { return 4; }
size_t IOSurfaceGetBytesPerRowOfPlane(struct surface *it, size_t plane) { return ROW_BYTES; }
void *IOSurfaceGetBaseAddressOfPlane(struct surface *it, size_t plane) { return it->memory + plane * PLANE_BYTES; }
