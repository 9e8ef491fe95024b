/* Exits 0 if it can open the X display. It opens Xlib for itself, as toolkits do. */
#include <dlfcn.h>
#include <stddef.h>

int main(void) {
    void *(*open_display)(const char *) = dlsym(dlopen("libX11.so.6", RTLD_NOW | RTLD_LOCAL), "XOpenDisplay");
    return !open_display(NULL);
}
