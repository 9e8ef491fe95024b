/* libcgl as a stranger's library would show it: the public names of names.h, and nothing else to be found.
 *   LIBCGL      the path of the library within
 *   ONLY        if set, the CGL functions that it has, with spaces around each; it then has no AGL
 *   NO_MACHINE  if set, it has only the default machine
 * Where layer_faults.c has a function `faulty_NAME`, that stands in for NAME. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *within, *self;

__attribute__((visibility("hidden"))) void *real(const char *name) { return dlsym(within, name); }

__attribute__((constructor)) static void load(void) {
    Dl_info own;
    if (getenv("NO_MACHINE")) unsetenv("CGLTRACE_MACHINE");
    within = dlopen(getenv("LIBCGL"), RTLD_NOW | RTLD_LOCAL);
    if (!within || !dladdr((void *)load, &own)) abort();
    self = dlopen(own.dli_fname, RTLD_NOW | RTLD_NOLOAD);
}

static void *find(const char *name) {
    char word[128];
    snprintf(word, sizeof word, " %s ", name);
    if (getenv("ONLY") && strncmp(name, "gl", 2) && !strstr(getenv("ONLY"), word)) return NULL;
    snprintf(word, sizeof word, "faulty_%s", name);
    void *faulty = dlsym(self, word);
    return faulty ? faulty : real(name);
}

#define FORWARD(name) \
    static void *find_##name(void) { return find(#name); } \
    void name(void) __attribute__((ifunc("find_" #name)));
#include "names.h"
