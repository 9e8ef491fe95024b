/* What the clients that test the implementation share. Each takes the name of one case as its argument. */
#include <OpenGL/OpenGL.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { SIDE = 16, RED = 0xff0000, GREEN = 0x00ff00, BLUE = 0x0000ff };

#define REQUIRE(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: not %s\n", __FILE__, __LINE__, #condition), _exit(1)))

/* A current legacy context that draws into a pixel buffer. */
static inline CGLContextObj stage(CGLContextObj share) {
    const CGLPixelFormatAttribute attributes[] = {kCGLPFAPBuffer, kCGLPFADepthSize, 24, 0};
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

static inline void color(unsigned rgb) {
    glColor3ub(rgb >> 16, rgb >> 8 & 255, rgb & 255);
}

static inline void paint(unsigned rgb) {
    color(rgb);
    glRectf(-1, -1, 1, 1);
}

/* A colour that no drawable has, if nothing was read. */
static inline unsigned seen(void) {
    GLubyte pixel[4] = {1, 2, 3, 4};
    glReadPixels(SIDE / 2, SIDE / 2, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    return pixel[0] << 16 | pixel[1] << 8 | pixel[2];
}

static inline pthread_t start(void *(*work)(void *), void *argument) {
    pthread_t thread;
    REQUIRE(!pthread_create(&thread, NULL, work, argument));
    return thread;
}

static inline void on_another_thread(void *(*work)(void *), void *argument) {
    REQUIRE(!pthread_join(start(work, argument), NULL));
}

struct Case {
    const char *name;
    void (*run)(void);
};
#define CASE(name) {#name, name}

#define MAIN(...) \
    int main(int argc, char **argv) { \
        static const struct Case cases[] = {__VA_ARGS__}; \
        for (size_t at = 0; argc == 2 && at < sizeof cases / sizeof *cases; at++) \
            if (!strcmp(argv[1], cases[at].name)) return cases[at].run(), 0; \
        REQUIRE(!"a known case"); \
    }
