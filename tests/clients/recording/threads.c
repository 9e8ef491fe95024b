/* Threads that share one context. `contend`: 8 take its lock 200 times each. `turns`: 2 alternate with no lock or flush. */
#include <OpenGL/OpenGL.h>
#include <pthread.h>
#include <semaphore.h>

#include "stage.h"

static CGLContextObj context;
static int count;
static sem_t turn[2];

static void *contend(void *unused) {
    (void)unused;
    REQUIRE(!CGLSetCurrentContext(context));
    for (int round = 0; round < 200; round++) {
        GLint stencil;
        REQUIRE(!CGLLockContext(context));
        glGetIntegerv(GL_STENCIL_CLEAR_VALUE, &stencil);
        REQUIRE(stencil == count % 200);
        glClearStencil(++count % 200);
        REQUIRE(!CGLUnlockContext(context));
    }
    return NULL;
}

static void *take_turns(void *number) {
    size_t me = (size_t)number;
    REQUIRE(!CGLSetCurrentContext(context));
    for (GLubyte round = 1; round <= 5; round++) {
        sem_wait(&turn[me]);
        if (me == 0) {
            glColor3ub(round, 100, 0);
        } else {
            glRectf(-1, -1, 1, 1);
            frame("turn", round, 100, 0);
        }
        sem_post(&turn[1 - me]);
    }
    return NULL;
}

int main(int argc, char **argv) {
    int contends = argc > 1 && !strcmp(argv[1], "contend");
    size_t threads = contends ? 8 : 2;
    pthread_t thread[8];
    context = stage(kCGLOGLPVersion_Legacy, NULL);
    REQUIRE(!CGLSetCurrentContext(NULL));
    sem_init(&turn[0], 0, 1);
    sem_init(&turn[1], 0, 0);
    for (size_t at = 0; at < threads; at++) pthread_create(&thread[at], NULL, contends ? contend : take_turns, (void *)at);
    for (size_t at = 0; at < threads; at++) pthread_join(thread[at], NULL);
    return 0;
}
