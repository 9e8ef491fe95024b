/* Knows nothing of libcgl: neither a header nor the library. */
#include <dlfcn.h>
#include <stdio.h>

int main(int argc, char **argv) {
    int major = 0, minor = 0;
    void *framework = dlopen(argv[1], RTLD_LAZY | RTLD_LOCAL);
    if (!framework || !dlsym(framework, "glClear")) return 1;
    ((void (*)(int *, int *))dlsym(framework, "CGLGetVersion"))(&major, &minor);
    printf("CGL %d\n", major);
    return 0;
}
