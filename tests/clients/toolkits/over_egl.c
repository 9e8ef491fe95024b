/* With -DBACKEND, a CGL that gives as its version whether the EGL beneath it is the system's. Without, its client. */
#include <EGL/egl.h>
#include <string.h>

#ifdef BACKEND
void CGLGetVersion(int *major, int *minor) {
    *major = 1, *minor = !strstr(eglQueryString(EGL_NO_DISPLAY, EGL_VERSION), "cgltrace");
}
#else
void CGLGetVersion(int *major, int *minor);

int main(void) {
    int major, minor;
    CGLGetVersion(&major, &minor);
    return minor != 1;
}
#endif
