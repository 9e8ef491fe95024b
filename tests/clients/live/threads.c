/* Contexts that pass between threads, and threads that meet a context's end or the program's. */
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdint.h>
#include <time.h>

#include "stage.h"

static CGLContextObj context;

static void *red_to_green(void *unused) {
    REQUIRE(!CGLSetCurrentContext(context));
    REQUIRE(seen() == RED);
    paint(GREEN);
    return NULL;
}

/* The main thread draws, and makes no call but `point` until the other thread has seen that and drawn. */
static void hand_over(void (*point)(void)) {
    paint(RED);
    point();
    on_another_thread(red_to_green, NULL);
    REQUIRE(!CGLSetCurrentContext(context));
    REQUIRE(seen() == GREEN && !glGetError());
}

static void nothing(void) {}
static void unlock(void) { REQUIRE(!CGLUnlockContext(context)); }
static void swap(void) { REQUIRE(!CGLFlushDrawable(context)); }
static void clear_current(void) { REQUIRE(!CGLSetCurrentContext(NULL)); }

static void after_flush(void) { context = stage(NULL), hand_over(glFlush); }
static void after_finish(void) { context = stage(NULL), hand_over(glFinish); }
static void after_flush_render(void) { context = stage(NULL), hand_over(glFlushRenderAPPLE); }
static void after_swap(void) { context = stage(NULL), hand_over(swap); }
static void after_clear_current(void) { context = stage(NULL), hand_over(clear_current); }
static void after_unlock(void) { CGLLockContext(context = stage(NULL)), hand_over(unlock); }
static void after_nothing(void) { context = stage(NULL), hand_over(nothing); }
static void with_mp_engine(void) { CGLEnable(context = stage(NULL), kCGLCEMPEngine), hand_over(nothing); }
static void once_seen_on_two(void) { after_flush(), hand_over(nothing); }

static void *last_corners(void *unused) {
    static const GLfloat corners[][2] = {{1, 1}, {-1, 1}};
    REQUIRE(!CGLSetCurrentContext(context));
    glVertex2fv(corners[0]);
    glVertex2fv(corners[1]);
    return NULL;
}

static void inside_a_primitive(void) {
    static const GLfloat corner[] = {1, -1};
    context = stage(NULL);
    color(BLUE);
    glBegin(GL_QUADS);
    glVertex2f(-1, -1);
    glVertex2fv(corner);
    on_another_thread(last_corners, NULL);
    glEnd();
    REQUIRE(seen() == BLUE && !glGetError());
}

static void inside_a_display_list(void) {
    context = stage(NULL);
    glNewList(1, GL_COMPILE);
    color(BLUE);
    glBegin(GL_QUADS);
    glVertex2f(-1, -1);
    glVertex2f(1, -1);
    on_another_thread(last_corners, NULL);
    glEnd();
    glEndList();
    REQUIRE(seen() == 0);
    glCallList(1);
    REQUIRE(seen() == BLUE && !glGetError());
}

static atomic_int is_done;

static void *draw_and_say_so(void *unused) {
    red_to_green(NULL);
    is_done = 1;
    return NULL;
}

/* The first thread waits in some way of its own, and must notice nothing. */
static void wait_by(void (*pause)(void)) {
    context = stage(NULL);
    paint(RED);
    pthread_t other = start(draw_and_say_so, NULL);
    while (!is_done) pause();
    REQUIRE(seen() == GREEN && !glGetError());
    pthread_join(other, NULL);
}

static void nap(void) { REQUIRE(!nanosleep(&(struct timespec){0, 20000000}, NULL)); }
static void while_spinning(void) { wait_by(nothing); }

static void while_asleep_and_deaf(void) {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, NULL);
    wait_by(nap);
}

static CGLContextObj sharer;

static void *fill_a_texture_and_swap(void *unused) {
    REQUIRE(!CGLSetCurrentContext(context));
    paint(GREEN);
    glBindTexture(GL_TEXTURE_2D, 7);
    glCopyTexImage2D(GL_TEXTURE_2D, 0, GL_RGB, 0, 0, 1, 1, 0);
    /* These two do their work in the hidden context. */
    REQUIRE(!CGLFlushDrawable(context) && !CGLUpdateContext(context));
    REQUIRE(seen() == GREEN && !glGetError());
    REQUIRE(!CGLSetCurrentContext(sharer = stage(context)));
    glBindTexture(GL_TEXTURE_2D, 7);
    glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_NEAREST);
    glEnable(GL_TEXTURE_2D);
    paint(0xffffff);
    REQUIRE(seen() == GREEN);
    return NULL;
}

static void for_a_whole_frame(void) {
    context = stage(NULL);
    paint(RED);
    on_another_thread(fill_a_texture_and_swap, NULL);
    REQUIRE(seen() == GREEN && !glGetError());
}

static void *set_interval(void *unused) {
    REQUIRE(!CGLSetParameter(context, kCGLCPSwapInterval, &(GLint){2}));
    is_done = 1;
    return NULL;
}

static void lock_keeps_calls_out(void) {
    GLint interval;
    REQUIRE(!CGLLockContext(context = stage(NULL)));
    REQUIRE(!CGLSetParameter(context, kCGLCPSwapInterval, &(GLint){1}));
    pthread_t other = start(set_interval, NULL);
    usleep(200000);
    REQUIRE(!CGLGetParameter(context, kCGLCPSwapInterval, &interval) && interval == 1 && !is_done);
    REQUIRE(!CGLUnlockContext(context) && !pthread_join(other, NULL));
    REQUIRE(!CGLGetParameter(context, kCGLCPSwapInterval, &interval) && interval == 2);
}

enum { CONTENDERS = 8, TURNS = 30 };

/* Each turn adds 1 to the blue channel, so a lost call shows in the sum. */
static void *add_blue(void *unused) {
    REQUIRE(!CGLSetCurrentContext(context));
    for (int turn = 0; turn < TURNS; turn++) {
        REQUIRE(!CGLLockContext(context));
        paint(1);
        REQUIRE(!CGLUnlockContext(context));
    }
    return NULL;
}

static void contended(void) {
    pthread_t threads[CONTENDERS];
    REQUIRE(!CGLLockContext(context = stage(NULL)));
    glDisable(GL_DITHER);
    glEnable(GL_BLEND);
    glBlendFunc(GL_ONE, GL_ONE);
    for (int at = 0; at < CONTENDERS; at++) threads[at] = start(add_blue, NULL);
    REQUIRE(!CGLUnlockContext(context));
    for (int at = 0; at < CONTENDERS; at++) pthread_join(threads[at], NULL);
    REQUIRE(seen() == CONTENDERS * TURNS);
}

static void *draw_alone(void *rgb) {
    CGLContextObj own = stage(context);
    for (unsigned turn = 0; turn < TURNS; turn++) {
        paint((uintptr_t)rgb + turn);
        REQUIRE(!CGLFlushDrawable(own) && seen() == (uintptr_t)rgb + turn);
    }
    REQUIRE(!CGLDestroyContext(own));
    return NULL;
}

static void side_by_side(void) {
    pthread_t threads[4];
    context = stage(NULL);
    for (uintptr_t at = 0; at < 4; at++) threads[at] = start(draw_alone, (void *)(at << 20));
    for (int at = 0; at < 4; at++) pthread_join(threads[at], NULL);
}

static void *load_texture(void *shared) {
    static const GLubyte green[] = {0, 255, 0, 255};
    REQUIRE(!CGLSetCurrentContext(shared));
    glBindTexture(GL_TEXTURE_2D, 7);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA, 1, 1, 0, GL_RGBA, GL_UNSIGNED_BYTE, green);
    glFlush();
    return NULL;
}

static void loader_thread(void) {
    CGLContextObj loader;
    context = stage(NULL);
    REQUIRE(!CGLCreateContext(CGLGetPixelFormat(context), context, &loader));
    paint(RED);
    on_another_thread(load_texture, loader);
    glBindTexture(GL_TEXTURE_2D, 7);
    glEnable(GL_TEXTURE_2D);
    paint(0xffffff);
    REQUIRE(seen() == GREEN);
}

static void *destroy(void *unused) {
    REQUIRE(!CGLDestroyContext(context));
    return NULL;
}

static void destroyed_by_another(void) {
    context = stage(NULL);
    paint(RED);
    on_another_thread(destroy, NULL);
    paint(GREEN);
    REQUIRE(!CGLGetCurrentContext() && !glGetString(GL_VERSION));
    stage(NULL);
    paint(BLUE);
    REQUIRE(seen() == BLUE);
}

static sem_t running;

static void *draw_for_ever(void *unused) {
    CGLContextObj own = stage(NULL);
    for (int frame = 0;; frame++) {
        paint(frame);
        CGLFlushDrawable(own);
        if (frame == 3) sem_post(&running);
    }
    return NULL;
}

static void exit_while_drawing(void) {
    sem_init(&running, 0, 0);
    for (int at = 0; at < 2; at++) start(draw_for_ever, NULL);
    for (int at = 0; at < 2; at++) sem_wait(&running);
}

MAIN(CASE(after_flush), CASE(after_finish), CASE(after_flush_render), CASE(after_swap), CASE(after_clear_current),
     CASE(after_unlock), CASE(after_nothing), CASE(with_mp_engine), CASE(once_seen_on_two), CASE(inside_a_primitive),
     CASE(inside_a_display_list), CASE(contended), CASE(side_by_side), CASE(loader_thread),
     CASE(destroyed_by_another), CASE(exit_while_drawing), CASE(while_spinning), CASE(while_asleep_and_deaf),
     CASE(for_a_whole_frame), CASE(lock_keeps_calls_out))
