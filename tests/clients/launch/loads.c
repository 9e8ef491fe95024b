/* Exits with what `draw` gives. It is linked to the engine, or opens it twice over: loads [LIBRARY HOW]. */
#include <dlfcn.h>
#include <string.h>

#ifdef LINKED
int draw(void);
int main(void) { return draw(); }
#else
int main(int argc, char **argv) {
    int flags = !strcmp(argv[2], "global") ? RTLD_GLOBAL : !strcmp(argv[2], "deep") ? RTLD_DEEPBIND : RTLD_LOCAL, red = 0;
    for (int round = 0; round < 2; round++) {
        void *engine = dlopen(argv[1], RTLD_NOW | flags);
        red += ((int (*)(void))dlsym(engine, "draw"))();
        dlclose(engine);
    }
    return red / 2;
}
#endif
