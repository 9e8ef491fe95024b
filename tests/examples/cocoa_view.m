/* Draws into a pixel buffer with one NSOpenGLContext, and shows that as a texture in a view with another.
 *
 *     gcc cocoa_view.m $(pkg-config --cflags --libs cgl-appkit) -o cocoa_view
 *     cgltrace capture -o cocoa_view.cgltrace -- ./cocoa_view picture.ppm
 */
#import <Cocoa/Cocoa.h>

#include "picture.h"

/* Asks for too much, and gives up the last attribute until some renderer has the rest. */
static NSOpenGLPixelFormat *best_format(void) {
    NSOpenGLPixelFormatAttribute attributes[] = {
        NSOpenGLPFADoubleBuffer, NSOpenGLPFAPixelBuffer, NSOpenGLPFAAccelerated, NSOpenGLPFAOffScreen, 0};
    NSOpenGLPixelFormat *format = nil;
    int count;
    for (count = 4; !format && count >= 0; count--) {
        attributes[count] = 0;
        format = [[NSOpenGLPixelFormat alloc] initWithAttributes:attributes];
    }
    return [format autorelease];
}

static void paint(NSOpenGLContext *context, NSOpenGLPixelBuffer *buffer) {
    [context setPixelBuffer:buffer cubeMapFace:0 mipMapLevel:0 currentVirtualScreen:[context currentVirtualScreen]];
    [context makeCurrentContext];
    glClearColor(1, 0, 0, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glColor3f(1, 1, 0);
    glRectf(-1, -1, 0, 1);
    glFlush();
}

static void show(NSOpenGLContext *context, NSOpenGLPixelBuffer *buffer) {
    GLuint texture;
    [context makeCurrentContext];
    glGenTextures(1, &texture);
    glBindTexture(GL_TEXTURE_2D, texture);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    [context setTextureImageToPixelBuffer:buffer colorBuffer:GL_BACK];
    glClearColor(0, 0, 1, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    glEnable(GL_TEXTURE_2D);
    glBegin(GL_TRIANGLES);
    glTexCoord2f(0, 0), glVertex2f(-0.9f, -0.9f);
    glTexCoord2f(1, 0), glVertex2f(0.9f, -0.9f);
    glTexCoord2f(0.5f, 1), glVertex2f(0, 0.9f);
    glEnd();
}

int main(int argc, char **argv) {
    NSAutoreleasePool *pool = [NSAutoreleasePool new];
    NSOpenGLPixelFormat *format = best_format();
    NSOpenGLContext *painter = [[[NSOpenGLContext alloc] initWithFormat:format shareContext:nil] autorelease];
    NSOpenGLContext *viewer = [[[NSOpenGLContext alloc] initWithFormat:format shareContext:nil] autorelease];
    NSOpenGLPixelBuffer *buffer = [[[NSOpenGLPixelBuffer alloc] initWithTextureTarget:GL_TEXTURE_2D
        textureInternalFormat:GL_RGBA textureMaxMipMapLevel:0 pixelsWide:16 pixelsHigh:16] autorelease];
    NSWindow *window = [[[NSWindow alloc] initWithContentRect:NSMakeRect(0, 0, 80, 60)
        styleMask:NSTitledWindowMask backing:NSBackingStoreBuffered defer:NO] autorelease];
    if (!painter || !viewer || !buffer || !window) return 1;

    paint(painter, buffer);
    [viewer setView:[window contentView]];
    show(viewer, buffer);
    save_picture(argc > 1 ? argv[1] : NULL, 80, 60);
    [viewer flushBuffer];
    if ([NSOpenGLContext currentContext] != viewer || [viewer view] != [window contentView]) return 1;

    [NSOpenGLContext clearCurrentContext];
    [pool release];
    return 0;
}
