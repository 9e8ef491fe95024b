/* The NSOpenGL classes. Build with `pkg-config --cflags --libs cgl-appkit`. */
#import <Foundation/Foundation.h>

#include <AppKit/NSOpenGLTypes.h>
#include <OpenGL/OpenGL.h>

@class NSView;

@interface NSOpenGLPixelFormat : NSObject {
@public
    void *_handle;
}
- (id)initWithAttributes:(const NSOpenGLPixelFormatAttribute *)attribs;
- (id)initWithCGLPixelFormatObj:(CGLPixelFormatObj)format;
- (void)getValues:(GLint *)vals forAttribute:(NSOpenGLPixelFormatAttribute)attrib forVirtualScreen:(GLint)screen;
- (GLint)numberOfVirtualScreens;
- (CGLPixelFormatObj)CGLPixelFormatObj;
@end

@interface NSOpenGLPixelBuffer : NSObject {
@public
    void *_handle;
}
- (id)initWithTextureTarget:(GLenum)target textureInternalFormat:(GLenum)format textureMaxMipMapLevel:(GLint)maxLevel
                 pixelsWide:(GLsizei)pixelsWide pixelsHigh:(GLsizei)pixelsHigh;
- (id)initWithCGLPBufferObj:(CGLPBufferObj)pbuffer;
- (CGLPBufferObj)CGLPBufferObj;
- (GLsizei)pixelsWide;
- (GLsizei)pixelsHigh;
- (GLenum)textureTarget;
- (GLenum)textureInternalFormat;
- (GLint)textureMaxMipMapLevel;
@end

@interface NSOpenGLContext : NSObject {
    void *_handle;
    NSOpenGLPixelFormat *_format;
    /* The view or pixel buffer that it draws in. */
    id _drawable;
}
+ (void)clearCurrentContext;
+ (NSOpenGLContext *)currentContext;
- (id)initWithFormat:(NSOpenGLPixelFormat *)format shareContext:(NSOpenGLContext *)share;
- (id)initWithCGLContextObj:(CGLContextObj)context;
- (CGLContextObj)CGLContextObj;
- (NSOpenGLPixelFormat *)pixelFormat;
- (void)makeCurrentContext;
- (void)setView:(NSView *)view;
- (NSView *)view;
- (void)setFullScreen;
- (void)setOffScreen:(void *)baseaddr width:(GLsizei)width height:(GLsizei)height rowbytes:(GLint)rowbytes;
- (void)clearDrawable;
- (void)update;
- (void)flushBuffer;
- (void)copyAttributesFromContext:(NSOpenGLContext *)context withMask:(GLbitfield)mask;
- (void)setValues:(const GLint *)vals forParameter:(NSOpenGLContextParameter)param;
- (void)getValues:(GLint *)vals forParameter:(NSOpenGLContextParameter)param;
- (void)setCurrentVirtualScreen:(GLint)screen;
- (GLint)currentVirtualScreen;
- (void)createTexture:(GLenum)target fromView:(NSView *)view internalFormat:(GLenum)format;
- (void)setPixelBuffer:(NSOpenGLPixelBuffer *)pixelBuffer cubeMapFace:(GLenum)face mipMapLevel:(GLint)level
    currentVirtualScreen:(GLint)screen;
- (NSOpenGLPixelBuffer *)pixelBuffer;
- (GLenum)pixelBufferCubeMapFace;
- (GLint)pixelBufferMipMapLevel;
- (void)setTextureImageToPixelBuffer:(NSOpenGLPixelBuffer *)pixelBuffer colorBuffer:(GLenum)source;
@end
