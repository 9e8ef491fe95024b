/* A small CGL that owes nothing to libcgl, not even a header. It has no GL, lacks most functions, and has four faults:
 * the current context is not per thread, the swap interval is not kept, a bad virtual screen crashes, and the lock is
 * not recursive. */
#include <pthread.h>
#include <stdlib.h>

enum { OK = 0, BAD_FORMAT = 10002, BAD_CONTEXT = 10004, BAD_ENUMERATION = 10010, BAD_ADDRESS = 10014 };
enum { SWAP_INTERVAL = 222 };

struct context { pthread_mutex_t lock; };

static struct context *current;

void CGLGetVersion(int *major, int *minor) {
    if (major) *major = 1;
    if (minor) *minor = 0;
}

int CGLChoosePixelFormat(const int *attributes, void **format, int *screens) {
    if (!attributes || !format || !screens) return BAD_ADDRESS;
    *format = malloc(1), *screens = 1;
    return OK;
}

int CGLDestroyPixelFormat(void *format) {
    free(format);
    return format ? OK : BAD_FORMAT;
}

int CGLCreateContext(void *format, struct context *share, struct context **context) {
    if (!context) return BAD_ADDRESS;
    *context = format ? calloc(1, sizeof **context) : NULL;
    return format ? pthread_mutex_init(&(*context)->lock, NULL) : BAD_FORMAT;
}

int CGLDestroyContext(struct context *context) {
    if (context == current) current = NULL;
    free(context);
    return context ? OK : BAD_CONTEXT;
}

int CGLSetCurrentContext(struct context *context) {
    current = context;
    return OK;
}

struct context *CGLGetCurrentContext(void) { return current; }

int CGLLockContext(struct context *context) { return context ? pthread_mutex_lock(&context->lock) : BAD_CONTEXT; }

int CGLUnlockContext(struct context *context) { return context ? pthread_mutex_unlock(&context->lock) : BAD_CONTEXT; }

int CGLSetParameter(struct context *context, int name, const int *values) {
    return !context ? BAD_CONTEXT : !values ? BAD_ADDRESS : name == SWAP_INTERVAL ? OK : BAD_ENUMERATION;
}

int CGLGetParameter(struct context *context, int name, int *values) {
    int error = CGLSetParameter(context, name, values);
    if (!error) *values = 0;
    return error;
}

int CGLSetVirtualScreen(struct context *context, int screen) {
    if (screen != 0) abort();
    return context ? OK : BAD_CONTEXT;
}
