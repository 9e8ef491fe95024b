/* Does to objects what its arguments say. Each is a verb, a kind (format, context, pbuffer) and an object's number:
 * `nf0` makes a format, `nc3` a context of format 3, `+p1` retains pbuffer 1, `-p1` releases it, and `?p1` uses it. */
#include <OpenGL/OpenGL.h>

#include "stage.h"

enum { MOST = 1000 };

static CGLPixelFormatObj formats[MOST];
static CGLContextObj contexts[MOST];
static CGLPBufferObj pbuffers[MOST];

static void on_format(char verb, int at) {
    static int made;
    const CGLPixelFormatAttribute none[] = {0};
    GLint value;
    if (verb == 'n') REQUIRE(!CGLChoosePixelFormat(none, &formats[made++], &value));
    if (verb == '+') CGLRetainPixelFormat(formats[at]);
    if (verb == '-') CGLReleasePixelFormat(formats[at]);
    if (verb == '?') CGLDescribePixelFormat(formats[at], 0, kCGLPFAColorSize, &value);
}

static void on_context(char verb, int at) {
    static int made;
    GLint value;
    if (verb == 'n') REQUIRE(!CGLCreateContext(formats[at], NULL, &contexts[made++]));
    if (verb == '+') CGLRetainContext(contexts[at]);
    if (verb == '-') CGLReleaseContext(contexts[at]);
    if (verb == '?') CGLGetVirtualScreen(contexts[at], &value);
}

static void on_pbuffer(char verb, int at) {
    static int made;
    GLint side, level;
    GLenum target, format;
    if (verb == 'n') REQUIRE(!CGLCreatePBuffer(4, 4, GL_TEXTURE_2D, GL_RGB, 0, &pbuffers[made++]));
    if (verb == '+') CGLRetainPBuffer(pbuffers[at]);
    if (verb == '-') CGLReleasePBuffer(pbuffers[at]);
    if (verb == '?') CGLDescribePBuffer(pbuffers[at], &side, &side, &target, &format, &level);
}

int main(int argc, char **argv) {
    REQUIRE(argc <= MOST);
    for (char **step = argv + 1; *step; step++) {
        char verb = (*step)[0], kind = (*step)[1];
        (kind == 'f' ? on_format : kind == 'c' ? on_context : on_pbuffer)(verb, atoi(*step + 2));
    }
    return 0;
}
