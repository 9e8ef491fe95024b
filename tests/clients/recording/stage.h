/* What the clients that test the recorder share. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { SIDE = 16 };

#define REQUIRE(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition), exit(1)))

/* A current context that draws into a pixel buffer. */
static inline CGLContextObj stage(CGLOpenGLProfile profile, CGLContextObj share) {
    const CGLPixelFormatAttribute attributes[] = {kCGLPFAOpenGLProfile, (CGLPixelFormatAttribute)profile, 0};
    CGLPixelFormatObj format;
    CGLContextObj context;
    CGLPBufferObj pbuffer;
    GLint screens;
    REQUIRE(!CGLChoosePixelFormat(attributes, &format, &screens));
    REQUIRE(!CGLCreateContext(format, share, &context));
    REQUIRE(!CGLCreatePBuffer(SIDE, SIDE, GL_TEXTURE_2D, GL_RGBA, 0, &pbuffer));
    REQUIRE(!CGLSetPBuffer(context, pbuffer, 0, 0, 0));
    REQUIRE(!CGLSetCurrentContext(context));
    CGLReleasePixelFormat(format);
    return context;
}

/* A copy that ends at an unreadable page, so that a recorder which reads one byte too many crashes. */
static inline void *guarded(const void *data, size_t size) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE), room = (size + page - 1) / page * page;
    char *memory = mmap(NULL, room + page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(memory != MAP_FAILED && !mprotect(memory + room, page, PROT_NONE));
    return memcpy(memory + room - size, data, size);
}
#define GUARDED(array) guarded(array, sizeof(array))

/* Ends a frame whose middle has to have this colour, prints it for the test, and clears for the next. */
static inline void frame(const char *name, GLubyte red, GLubyte green, GLubyte blue) {
    GLubyte pixel[4] = {0};
    GLenum error = glGetError();
    glReadPixels(SIDE / 2, SIDE / 2, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    if (error || pixel[0] != red || pixel[1] != green || pixel[2] != blue) {
        fprintf(stderr, "%s: error %#x, colour %d %d %d\n", name, error, pixel[0], pixel[1], pixel[2]);
        exit(1);
    }
    printf("%s %d %d %d\n", name, red, green, blue);
    CGLFlushDrawable(CGLGetCurrentContext());
    glClear(GL_COLOR_BUFFER_BIT);
}
