/* GLUT as a Mac has it, over the system's freeglut. Build with `pkg-config cgl-glut`. */
#ifndef __glut_h__
#define __glut_h__

/* With these in place, freeglut's own includes of GL and GLU do nothing. */
#include <OpenGL/gl.h>
#include <OpenGL/glu.h>

#include <GL/freeglut_std.h>
#include <string.h>

#ifndef APIENTRY
#define APIENTRY
#endif

#define GLUT_MACOSX_IMPLEMENTATION 4
#define GLUT_NO_RECOVERY 1024
#define GLUT_3_2_CORE_PROFILE 2048

/* freeglut has more, under names that a Mac's programs are free to use. */
CGLTRACE_BEGIN_C
#ifndef __FREEGLUT_EXT_H__
extern void glutWMCloseFunc(void (*callback)(void));
extern void *cgltraceGlutGetProcAddress(const char *name) __asm__("glutGetProcAddress");
#define glutGetProcAddress cgltraceGlutGetProcAddress
#endif
extern void cgltraceGlutContextVersion(int major, int minor) __asm__("glutInitContextVersion");
extern void cgltraceGlutContextFlags(int flags) __asm__("glutInitContextFlags");
extern void cgltraceGlutContextProfile(int profile) __asm__("glutInitContextProfile");
extern void glutCheckLoop(void) __asm__("glutMainLoopEvent");
CGLTRACE_END_C

/* On a Mac, glutInit may be left out or come twice. */
CGLTRACE_INLINE void cgltraceGlutInit(int *count, char **arguments) {
    enum { IS_INITIALISED = 0x7C };
    static char name[] = "GLUT", *only_name[] = {name, NULL};
    int one = 1, has_arguments = count && arguments && *count > 0;
    if (!glutGet(IS_INITIALISED)) glutInit(has_arguments ? count : &one, has_arguments ? arguments : only_name);
}

CGLTRACE_INLINE void cgltraceGlutUseProfile(int is_core) {
    enum { FORWARD_COMPATIBLE = 2, CORE = 1 };
    cgltraceGlutContextVersion(is_core ? 3 : 1, is_core ? 2 : 0);
    cgltraceGlutContextFlags(is_core ? FORWARD_COMPATIBLE : 0);
    cgltraceGlutContextProfile(is_core ? CORE : 0);
}

/* To freeglut, the two bits of a Mac would take the window's frame away. */
CGLTRACE_INLINE void cgltraceGlutInitDisplayMode(unsigned int mode) {
    cgltraceGlutUseProfile((mode & GLUT_3_2_CORE_PROFILE) != 0);
    glutInitDisplayMode(mode & ~(unsigned int)(GLUT_3_2_CORE_PROFILE | GLUT_NO_RECOVERY));
}

/* Takes out the words that only a Mac knows: `profile=32` and `hidpi`. */
CGLTRACE_INLINE void cgltraceGlutInitDisplayString(const char *words) {
    char known[1024] = "";
    size_t length;
    int is_core = 0;
    for (; *words; words += length + strspn(words + length, " \t")) {
        length = strcspn(words, " \t");
        if (!strncmp(words, "profile", 7)) {
            is_core = strcspn(words, "34") < length;
        } else if (strncmp(words, "hidpi", 5) && strlen(known) + length + 2 <= sizeof known) {
            memcpy(known + strlen(known), words, length);
            known[strlen(known)] = ' ';
        }
    }
    cgltraceGlutUseProfile(is_core);
    glutInitDisplayString(known);
}

CGLTRACE_INLINE int cgltraceGlutCreateWindow(const char *title) {
    cgltraceGlutInit(NULL, NULL);
    return glutCreateWindow(title);
}

#define glutInit cgltraceGlutInit
#define glutInitDisplayMode cgltraceGlutInitDisplayMode
#define glutInitDisplayString cgltraceGlutInitDisplayString
#define glutCreateWindow cgltraceGlutCreateWindow

#endif
