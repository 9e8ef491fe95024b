/* Never ends. Each frame prints what the clocks say, does what its argument names, and draws the time: animated WAY. */
#include <OpenGL/OpenGL.h>
#include <cgltrace.h>
#include <errno.h>
#include <mach/mach_time.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/select.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#define REQUIRE(it) ((it) || (printf("line %d\n", __LINE__), exit(3), 0))
#define IS(name) (!strcmp(way, name))

static long long microseconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static struct timespec at(long long time) { return (struct timespec){time / 1000000, time % 1000000 * 1000}; }

static void *mixer(void *unused) {
    for (;;) microseconds(CLOCK_MONOTONIC), usleep(100 + getpid() % 900);
    return NULL;
}

/* Waits, in one of the ways that programs have, until the clock has moved by 50 ms. */
static void wait_out(const char *way) {
    static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
    static pthread_cond_t condition = PTHREAD_COND_INITIALIZER;
    long long end = microseconds(CLOCK_MONOTONIC) + 50000, rest;
    struct timespec uptime = at(end), date = at(microseconds(CLOCK_REALTIME) + 50000);
    sem_t semaphore;
    sem_init(&semaphore, 0, 0);
    while ((rest = end - microseconds(CLOCK_MONOTONIC)) > 0) {
        if (IS("sleep")) usleep(1000);
        if (IS("until")) clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &uptime, NULL);
        if (IS("poll")) poll(NULL, 0, rest / 1000);
        if (IS("select")) select(0, NULL, NULL, NULL, &(struct timeval){0, rest});
        if (IS("semaphore")) REQUIRE(sem_timedwait(&semaphore, &date) == -1 && errno == ETIMEDOUT);
        if (IS("condition")) {
            pthread_mutex_lock(&mutex);
            pthread_cond_timedwait(&condition, &mutex, &date);
            pthread_mutex_unlock(&mutex);
        }
    }
}

static void last_words(void) { _exit(9); }

int main(int argc, char **argv) {
    const char *way = argv[1];
    int swaps = !IS("single") && !IS("never-swaps");
    CGLPixelFormatAttribute attributes[] = {IS("single") ? 0 : kCGLPFADoubleBuffer, 0};
    CGLPixelFormatObj format;
    CGLContextObj context;
    GLint screens;
    pthread_t thread;
    REQUIRE(!CGLChoosePixelFormat(attributes, &format, &screens) && !CGLCreateContext(format, NULL, &context));
    REQUIRE(!CGLSetSurface(context, 1, cgltraceWindowGetID(cgltraceWindowCreate(0, 0, 8, 8)), 1));
    CGLSetCurrentContext(context);
    atexit(last_words);
    if (IS("mixer")) pthread_create(&thread, NULL, mixer, NULL);
    long long start = microseconds(CLOCK_MONOTONIC), first_tick = mach_absolute_time();
    for (;;) {
        if (IS("pause") || IS("mixer")) microseconds(CLOCK_MONOTONIC), usleep(30000 + getpid() % 9000);
        else if (swaps && !IS("plain")) wait_out(way);
        struct timeval date;
        gettimeofday(&date, NULL);
        long long now = microseconds(CLOCK_MONOTONIC) - start, ticks = (mach_absolute_time() - first_tick) / 1000;
        printf("%lld %lld %ld.%06ld %ld\n", now, ticks, date.tv_sec, date.tv_usec, time(NULL));
        glClearColor(now % 255000 / 255000.0, 0, 0, 1);
        glClear(GL_COLOR_BUFFER_BIT);
        glFlush();
        glFinish();
        if (swaps) CGLFlushDrawable(context);
    }
}
