/* Compiles on a Mac, as C and as C++, with no header of GL's own. */
#include <OpenGL/OpenGL.h>
#include <dlfcn.h>

#if !GL_VERSION_2_1 || !GL_APPLE_vertex_array_range
#error The features are missing
#endif

void pass_constant_memory(GLhandleARB shader, const GLcharARB *const *sources, const float *vertices) {
    glShaderSourceARB(shader, 1, sources, NULL);
    glVertexArrayRangeAPPLE(4, vertices);
    glFlushVertexArrayRangeAPPLE(4, vertices);
}

#include <OpenGL/glu.h>

GLhandleARB (*create)(void) = glCreateProgramObjectARB;

int main(void) {
    Dl_info where;
    return !dladdr((void *)CGLGetVersion, &where) || !gluGetString(GLU_EXTENSIONS);
}
