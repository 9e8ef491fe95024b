/* The calls of a trace, as a program.
 *
 *   cc this.c $(pkg-config --cflags --libs cgl)     or, on a Mac:  cc this.c -framework OpenGL
 *   ./a.out [FOLDER]                                 FOLDER gets each frame as frame-000000.ppm, ...
 *
 * It exits with 1 if an error code differs from the recorded one. */
#define _DEFAULT_SOURCE
#define GL_SILENCE_DEPRECATION
#define GL_DO_NOT_WARN_IF_MULTI_GL_VERSION_HEADERS_INCLUDED
#include <OpenGL/OpenGL.h>
#include <OpenGL/gl.h>
#include <OpenGL/gl3.h>
#include <OpenGL/gl3ext.h>
#include <OpenGL/glext.h>
#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#ifndef __APPLE__
#include <cgltrace.h>
#endif

#define HELPER static __attribute__((unused))

static const char *frame_folder;
static int status;

HELPER void expect(unsigned long long call, const char *function, long long result, long long recorded) {
    if (result == recorded) return;
    fprintf(stderr, "call %llu: %s gives %lld, and the trace has %lld\n", call, function, result, recorded);
    status = 1;
}

/* Memory that is large enough for any call, and costs nothing until it is touched. */
HELPER char *room(void **place) {
    if (!*place) *place = mmap(NULL, (size_t)1 << 30, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANON | MAP_NORESERVE, -1, 0);
    if (*place == MAP_FAILED) perror("mmap"), exit(2);
    return *place;
}

/* Room for an output of a call. Only the first can be large. */
HELPER void *out(int position) {
    static void *outputs;
    return room(&outputs) + (position ? position : 64) * 65536;
}

/* The driver's own object names, uniform locations and window ids, by what the trace has for them. */
enum { TEXTURE, BUFFER, FRAMEBUFFER, RENDERBUFFER, PROGRAM, ASSEMBLYPROGRAM, PIPELINE, QUERY, SAMPLER, VERTEXARRAY,
       TRANSFORMFEEDBACK, FENCE, UNIFORM, BLOCK, WINDOW };

struct entry { struct entry *next; void *group; int kind; GLuint program, recorded, live; };

HELPER struct entry *entry(int kind, GLuint program, GLuint recorded, int adds) {
    static struct entry *buckets[4096];
    void *group = kind == WINDOW ? NULL : CGLGetShareGroup(CGLGetCurrentContext());
    struct entry **at = &buckets[(recorded + 61u * program + 257u * (unsigned)kind) % 4096];
    while (*at && !((*at)->group == group && (*at)->kind == kind && (*at)->program == program && (*at)->recorded == recorded))
        at = &(*at)->next;
    if (!*at && adds) {
        if (!(*at = malloc(sizeof **at))) perror("malloc"), exit(2);
        **at = (struct entry){NULL, group, kind, program, recorded, recorded};
    }
    return *at;
}

HELPER void made(int kind, GLuint program, GLuint recorded, size_t live) {
    entry(kind, program, recorded, 1)->live = (GLuint)live;
}

HELPER void made_all(int kind, int count, const GLuint *recorded) {
    for (int at = 0; at < count; at++) made(kind, 0, recorded[at], ((GLuint *)out(0))[at]);
}

HELPER size_t name(int kind, GLuint recorded) {
    struct entry *known = entry(kind, 0, recorded, 0);
    return known ? known->live : recorded;
}

HELPER void *names(int kind, int count, const GLuint *recorded) {
    static void *live;
    for (int at = 0; at < count; at++) ((GLuint *)room(&live))[at] = (GLuint)name(kind, recorded[at]);
    return room(&live);
}

/* Program 0 is the one in use. An element of an array lies some way after a location that was asked for. */
HELPER GLint location(int kind, size_t program, GLint recorded) {
    GLint owner = (GLint)program;
    if (!owner) glGetIntegerv(GL_CURRENT_PROGRAM, &owner);
    for (GLint first = recorded; first >= 0 && recorded - first < 4096; first--) {
        struct entry *known = entry(kind, (GLuint)owner, (GLuint)first, 0);
        if (known) return (GLint)known->live < 0 ? -1 : (GLint)known->live + (recorded - first);
    }
    return recorded;
}

/* The memory of a client vertex array. Unit -1 is the active one. */
HELPER char *client_array(GLenum array, GLint unit) {
    static struct { GLenum array; GLint unit; void *memory; } known[256];
    int at = 0;
    if (unit < 0) glGetIntegerv(GL_CLIENT_ACTIVE_TEXTURE, &unit), unit -= GL_TEXTURE0;
    while (at < 255 && known[at].memory && (known[at].array != array || known[at].unit != unit)) at++;
    known[at].array = array, known[at].unit = unit;
    return room(&known[at].memory);
}

HELPER void write_mapped(GLenum target, size_t offset, const void *data, size_t size) {
    void *mapping = NULL;
    glGetBufferPointerv(target, GL_BUFFER_MAP_POINTER, &mapping);
    if (mapping) memcpy((char *)mapping + offset, data, size);
}

HELPER GLint integer(GLenum pname) {
    GLint values[4] = {0};
    glGetIntegerv(pname, values);
    return values[0];
}

/* Writes the drawable, or else the framebuffer that is being drawn into, and leaves the context as it was. */
HELPER void frame(CGLContextObj swapped, int is_swap) {
    static int count;
    const GLenum packing[] = {GL_PACK_ALIGNMENT, GL_PACK_ROW_LENGTH, GL_PACK_SKIP_ROWS, GL_PACK_SKIP_PIXELS, GL_PACK_ROW_BYTES_APPLE};
    CGLContextObj current = CGLGetCurrentContext(), context = swapped ? swapped : current;
    GLint area[4], saved[5], index = count++;
    if (!frame_folder || !context) return;
    if (context != current) CGLSetCurrentContext(context);
    glGetIntegerv(GL_VIEWPORT, area);
    GLint source = integer(GL_DRAW_FRAMEBUFFER_BINDING), width = area[0] + area[2], height = area[1] + area[3];
#ifndef __APPLE__
    GLsizei size[2];
    if ((is_swap || !source) && cgltraceGetDrawableSize(context, size, size + 1)) source = 0, width = size[0], height = size[1];
#endif
    GLint framebuffer = integer(GL_READ_FRAMEBUFFER_BINDING), buffer = integer(GL_PIXEL_PACK_BUFFER_BINDING);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, source), glBindBuffer(GL_PIXEL_PACK_BUFFER, 0);
    GLint read = integer(GL_READ_BUFFER);
    glReadBuffer(source || !is_swap ? integer(GL_DRAW_BUFFER) : integer(GL_DOUBLEBUFFER) ? GL_BACK : GL_FRONT);
    for (int at = 0; at < 5; at++) saved[at] = integer(packing[at]), glPixelStorei(packing[at], at == 0);
    glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, out(0));
    for (int at = 0; at < 5; at++) glPixelStorei(packing[at], saved[at]);
    glReadBuffer(read), glBindFramebuffer(GL_READ_FRAMEBUFFER, framebuffer), glBindBuffer(GL_PIXEL_PACK_BUFFER, buffer);
    if (context != current) CGLSetCurrentContext(current);

    char path[4096];
    snprintf(path, sizeof path, "%s/frame-%06d.ppm", frame_folder, index);
    mkdir(frame_folder, 0777);
    FILE *file = fopen(path, "wb");
    if (!file) perror(path), exit(2);
    fprintf(file, "P6\n%d %d\n255\n", width, height);
    for (size_t row = height; row-- > 0;) fwrite((char *)out(0) + row * width * 3, 3, width, file);
    if (fclose(file)) perror(path), exit(2);
}

/* Lets another thread use this one's context. */
HELPER void let_go(void) {
    CGLContextObj context = CGLGetCurrentContext();
    CGLSetCurrentContext(NULL), CGLSetCurrentContext(context);
}

/* The trace is cut into parts. Each runs on its thread, in recorded order. */
struct part { unsigned thread; void (*run)(void); };
static const struct part *turn;
static pthread_mutex_t baton = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t passed = PTHREAD_COND_INITIALIZER;

static void *take_turns(void *thread) {
    pthread_mutex_lock(&baton);
    while (turn->run) {
        if (turn->thread == (size_t)thread) turn->run(), turn++, pthread_cond_broadcast(&passed);
        else pthread_cond_wait(&passed, &baton);
    }
    pthread_mutex_unlock(&baton);
    return NULL;
}

static int play(const struct part *parts, size_t threads, const char *folder) {
    pthread_t *others = calloc(threads, sizeof *others);
    turn = parts, frame_folder = folder;
    for (size_t thread = 1; thread < threads; thread++)
        if (!others || pthread_create(&others[thread], NULL, take_turns, (void *)thread)) perror("pthread_create"), exit(2);
    take_turns(NULL);
    for (size_t thread = 1; thread < threads; thread++) pthread_join(others[thread], NULL);
    free(others);
    return status;
}
