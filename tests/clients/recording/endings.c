/* Makes COUNT numbered calls, every 1000th with fresh memory, and then ends as HOW says: endings HOW COUNT. */
#include <OpenGL/OpenGL.h>
#include <pthread.h>
#include <signal.h>
#include <sys/wait.h>

#include "stage.h"

static CGLContextObj context;

static void numbered(int from, int to) {
    static unsigned noise[2000], state = 1;
    for (int number = from; number < to; number++) {
        glTexCoord2i(number, 7);
        if (number % 1000 == 0) {
            for (size_t at = 0; at < 2000; at++) noise[at] = state = state * 1664525 + 1013904223;
            glBufferData(GL_ARRAY_BUFFER, sizeof noise, noise, GL_STREAM_DRAW);
        }
    }
}

static void last_words(void) {
    CGLDestroyContext(context);
}

/* Crashes inside the driver, which writes the pixels to a page that can only be read. */
static void crash_in_a_call(void) {
    glReadPixels(0, 0, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, mmap(NULL, 4096, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
}

/* A forked child and a started program each make one call of their own, between the parent's. */
static void have_children(const char *self) {
    GLint option;
    for (int starts = 0; starts < 2; starts++) {
        pid_t child = fork();
        if (child == 0 && starts) execl(self, self, "return", "3", NULL);
        if (child == 0) exit(CGLGetOption(kCGLGOFormatCacheSize, &option));
        int status;
        REQUIRE(waitpid(child, &status, 0) == child && status == 0);
    }
}

int main(int argc, char **argv) {
    REQUIRE(argc == 3);
    const char *how = argv[1];
    int count = atoi(argv[2]);
    context = stage(kCGLOGLPVersion_Legacy, NULL);
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    numbered(0, count / 2);
    if (!strcmp(how, "children")) have_children(argv[0]);
    numbered(count / 2, count);
    puts("all made");
    fflush(stdout);
    if (!strcmp(how, "kill")) raise(SIGKILL);
    if (!strcmp(how, "abort")) abort();
    if (!strcmp(how, "_exit")) _exit(7);
    if (!strcmp(how, "crash")) crash_in_a_call();
    if (!strcmp(how, "atexit")) atexit(last_words);
    return 0;
}
