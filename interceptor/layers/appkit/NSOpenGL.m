/* Each method is one call of libcgl, where the behaviour lies. These classes add only object lifetimes. */
#import "private.h"

/* Ends an initialiser: an object without a handle releases itself. */
static id initialised(id object, void *handle) {
    if (handle) return object;
    [object release];
    return nil;
}

@implementation NSOpenGLPixelFormat

- (id)initWithAttributes:(const NSOpenGLPixelFormatAttribute *)attribs {
    if ((self = [super init])) _handle = NSOpenGLPixelFormat_initWithAttributes(attribs);
    return self ? initialised(self, _handle) : nil;
}

- (id)initWithCGLPixelFormatObj:(CGLPixelFormatObj)format {
    if ((self = [super init])) _handle = NSOpenGLPixelFormat_initWithCGLPixelFormatObj(format);
    return self ? initialised(self, _handle) : nil;
}

- (void)dealloc {
    if (_handle) NSOpenGLPixelFormat_dealloc(_handle);
    [super dealloc];
}

- (void)getValues:(GLint *)vals forAttribute:(NSOpenGLPixelFormatAttribute)attrib forVirtualScreen:(GLint)screen {
    NSOpenGLPixelFormat_getValues(_handle, vals, attrib, screen);
}

- (GLint)numberOfVirtualScreens { return NSOpenGLPixelFormat_numberOfVirtualScreens(_handle); }
- (CGLPixelFormatObj)CGLPixelFormatObj { return NSOpenGLPixelFormat_CGLPixelFormatObj(_handle); }

@end

@implementation NSOpenGLPixelBuffer

- (id)initWithTextureTarget:(GLenum)target textureInternalFormat:(GLenum)format textureMaxMipMapLevel:(GLint)maxLevel
                 pixelsWide:(GLsizei)width pixelsHigh:(GLsizei)height {
    if ((self = [super init])) _handle = NSOpenGLPixelBuffer_initWithTextureTarget(target, format, maxLevel, width, height);
    return self ? initialised(self, _handle) : nil;
}

- (id)initWithCGLPBufferObj:(CGLPBufferObj)pbuffer {
    if ((self = [super init])) _handle = NSOpenGLPixelBuffer_initWithCGLPBufferObj(pbuffer);
    return self ? initialised(self, _handle) : nil;
}

- (void)dealloc {
    if (_handle) NSOpenGLPixelBuffer_dealloc(_handle);
    [super dealloc];
}

- (CGLPBufferObj)CGLPBufferObj { return NSOpenGLPixelBuffer_CGLPBufferObj(_handle); }
- (GLsizei)pixelsWide { return NSOpenGLPixelBuffer_pixelsWide(_handle); }
- (GLsizei)pixelsHigh { return NSOpenGLPixelBuffer_pixelsHigh(_handle); }
- (GLenum)textureTarget { return NSOpenGLPixelBuffer_textureTarget(_handle); }
- (GLenum)textureInternalFormat { return NSOpenGLPixelBuffer_textureInternalFormat(_handle); }
- (GLint)textureMaxMipMapLevel { return NSOpenGLPixelBuffer_textureMaxMipMapLevel(_handle); }

@end

/* The object of each context handle. It retains nothing. */
static NSMapTable *contexts;
static NSLock *contextsLock;

static void *handleOfBuffer(NSOpenGLPixelBuffer *buffer) { return buffer ? buffer->_handle : NULL; }

@implementation NSOpenGLContext

+ (void)initialize {
    if (self != [NSOpenGLContext class]) return;
    contexts = NSCreateMapTable(NSNonOwnedPointerMapKeyCallBacks, NSNonOwnedPointerMapValueCallBacks, 0);
    contextsLock = [NSLock new];
}

+ (void)clearCurrentContext { NSOpenGLContext_clearCurrentContext(); }

+ (NSOpenGLContext *)currentContext {
    NSOpenGLContextRef handle = NSOpenGLContext_currentContext();
    NSOpenGLContext *context;
    [contextsLock lock];
    context = NSMapGet(contexts, handle);
    [contextsLock unlock];
    return context;
}

- (id)initWithHandle:(NSOpenGLContextRef)handle format:(NSOpenGLPixelFormat *)format {
    if (!(self = initialised([super init], handle))) return nil;
    _handle = handle;
    _format = [format retain];
    [contextsLock lock];
    NSMapInsert(contexts, handle, self);
    [contextsLock unlock];
    return self;
}

- (id)initWithFormat:(NSOpenGLPixelFormat *)format shareContext:(NSOpenGLContext *)share {
    void *handle = NSOpenGLContext_initWithFormat(format ? format->_handle : NULL, share ? share->_handle : NULL);
    return [self initWithHandle:handle format:format];
}

- (id)initWithCGLContextObj:(CGLContextObj)context {
    return [self initWithHandle:NSOpenGLContext_initWithCGLContextObj(context) format:nil];
}

- (void)dealloc {
    if (_handle) {
        [contextsLock lock];
        NSMapRemove(contexts, _handle);
        [contextsLock unlock];
        NSOpenGLContext_dealloc(_handle);
    }
    [_drawable release];
    [_format release];
    [super dealloc];
}

- (NSOpenGLPixelFormat *)pixelFormat {
    if (!_format) _format = [[NSOpenGLPixelFormat alloc] initWithCGLPixelFormatObj:CGLGetPixelFormat([self CGLContextObj])];
    return _format;
}

/* Keeps `drawable` alive if libcgl has attached it. After a failure, the old one stays. */
- (void)hold:(id)drawable ifAttached:(BOOL)attached {
    if (!attached) return;
    [drawable retain];
    [_drawable release];
    _drawable = drawable;
}

- (void)setView:(NSView *)view {
    HIViewRef handle = [view placedHandle];
    NSOpenGLContext_setView(_handle, handle);
    [self hold:view ifAttached:NSOpenGLContext_view(_handle) == handle];
}

- (void)setPixelBuffer:(NSOpenGLPixelBuffer *)buffer cubeMapFace:(GLenum)face mipMapLevel:(GLint)level
    currentVirtualScreen:(GLint)screen {
    NSOpenGLContext_setPixelBuffer(_handle, handleOfBuffer(buffer), face, level, screen);
    [self hold:buffer ifAttached:buffer && NSOpenGLContext_pixelBuffer(_handle) == buffer->_handle];
}

- (void)clearDrawable {
    NSOpenGLContext_clearDrawable(_handle);
    [self hold:nil ifAttached:YES];
}

- (void)update {
    if ([_drawable isKindOfClass:[NSView class]]) [(NSView *)_drawable placedHandle];
    NSOpenGLContext_update(_handle);
}

- (void)setOffScreen:(void *)baseaddr width:(GLsizei)width height:(GLsizei)height rowbytes:(GLint)rowbytes {
    NSOpenGLContext_setOffScreen(_handle, baseaddr, width, height, rowbytes);
}

- (void)copyAttributesFromContext:(NSOpenGLContext *)context withMask:(GLbitfield)mask {
    NSOpenGLContext_copyAttributesFromContext(_handle, context ? context->_handle : NULL, mask);
}

- (void)setValues:(const GLint *)vals forParameter:(NSOpenGLContextParameter)param {
    NSOpenGLContext_setValues(_handle, vals, param);
}

- (void)getValues:(GLint *)vals forParameter:(NSOpenGLContextParameter)param {
    NSOpenGLContext_getValues(_handle, vals, param);
}

- (void)createTexture:(GLenum)target fromView:(NSView *)view internalFormat:(GLenum)format {
    NSOpenGLContext_createTexture(_handle, target, view ? view->_handle : NULL, format);
}

- (void)setTextureImageToPixelBuffer:(NSOpenGLPixelBuffer *)buffer colorBuffer:(GLenum)source {
    NSOpenGLContext_setTextureImageToPixelBuffer(_handle, handleOfBuffer(buffer), source);
}

- (NSView *)view { return NSOpenGLContext_view(_handle) ? _drawable : nil; }
- (NSOpenGLPixelBuffer *)pixelBuffer { return NSOpenGLContext_pixelBuffer(_handle) ? _drawable : nil; }
- (GLenum)pixelBufferCubeMapFace { return NSOpenGLContext_pixelBufferCubeMapFace(_handle); }
- (GLint)pixelBufferMipMapLevel { return NSOpenGLContext_pixelBufferMipMapLevel(_handle); }
- (CGLContextObj)CGLContextObj { return NSOpenGLContext_CGLContextObj(_handle); }
- (void)makeCurrentContext { NSOpenGLContext_makeCurrentContext(_handle); }
- (void)setFullScreen { NSOpenGLContext_setFullScreen(_handle); }
- (void)flushBuffer { NSOpenGLContext_flushBuffer(_handle); }
- (void)setCurrentVirtualScreen:(GLint)screen { NSOpenGLContext_setCurrentVirtualScreen(_handle, screen); }
- (GLint)currentVirtualScreen { return NSOpenGLContext_currentVirtualScreen(_handle); }

@end
