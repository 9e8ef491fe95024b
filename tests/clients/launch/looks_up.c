/* Takes its CGL from a library with dlsym, and exits with CGL's minor version: looks_up LIBRARY. */
#include <dlfcn.h>

int main(int argc, char **argv) {
    void *library = dlopen(argv[1], RTLD_NOW);
    int major = 0, minor = 9;
    if (!library || !dlsym(library, "of_its_own")) return 8;
    ((void (*)(int *, int *))dlsym(library, "CGLGetVersion"))(&major, &minor);
    return dlclose(library) ? 7 : minor;
}
