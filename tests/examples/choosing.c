/* Three ways to choose a renderer, from Apple's programming guide. Try it with CGLTRACE_MACHINE=dual-gpu or headless-vm.
 *
 *     cc choosing.c $(pkg-config --cflags --libs cgl) -o choosing
 */
#include <ApplicationServices/ApplicationServices.h>
#include <OpenGL/OpenGL.h>
#include <stdio.h>

/* Prints the renderer of each virtual screen, and says whether there is a format at all. */
static int show(const char *title, const CGLPixelFormatAttribute *attributes) {
    CGLPixelFormatObj format = NULL;
    GLint screens = 0, renderer;
    if (CGLChoosePixelFormat(attributes, &format, &screens) != kCGLNoError || !format) return 0;
    printf("%s:", title);
    for (GLint screen = 0; screen < screens; screen++) {
        CGLDescribePixelFormat(format, screen, kCGLPFARendererID, &renderer);
        printf(" %#x", renderer & kCGLRendererIDMatchingMask);
    }
    printf("\n");
    CGLReleasePixelFormat(format);
    return 1;
}

int main(void) {
    /* The attribute that the program can best do without stands last, and goes first. */
    CGLPixelFormatAttribute wanted[] = {kCGLPFADoubleBuffer, kCGLPFAAccelerated, kCGLPFAStereo, 0};
    for (int count = 3; count > 0 && !show("falling back", wanted); count--) wanted[count - 1] = 0;

    CGDirectDisplayID displays[8];
    uint32_t count = 0;
    CGGetActiveDisplayList(8, displays, &count);
    for (uint32_t at = 0; at < count; at++) {
        const CGLPixelFormatAttribute one[] = {
            kCGLPFADisplayMask, CGDisplayIDToOpenGLDisplayMask(displays[at]), kCGLPFANoRecovery, 0};
        show("one display", one);
    }

    const CGLPixelFormatAttribute offline[] = {kCGLPFAAllowOfflineRenderers, 0};
    return !show("offline too", offline);
}
