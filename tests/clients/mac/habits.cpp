// What public Mac programs do, in C++ and with their spellings.
#include <ApplicationServices/ApplicationServices.h>
#include <AvailabilityMacros.h>
#include <Carbon/Carbon.h>
#include <OpenGL/OpenGL.h>
#include <OpenGL/gl3.h>
#include <OpenGL/glu.h>
#include <mach-o/dyld.h>

#include <cstdio>
#include <cstdlib>
#include <vector>

#define REQUIRE(condition) ((condition) ? (void)0 : (std::fprintf(stderr, "line %d: not %s\n", __LINE__, #condition), std::exit(1)))

#if MAC_OS_X_VERSION_MAX_ALLOWED < MAC_OS_X_VERSION_10_7
#error the core profile needs 10.7
#endif

int main() {
    glClear(GL_COLOR_BUFFER_BIT);
    REQUIRE(!glGetString(GL_VERSION));

    const int mask = CGDisplayIDToOpenGLDisplayMask(CGMainDisplayID());
    std::vector<_CGLPixelFormatAttribute> attributes;
    for (int it : {(int)kCGLPFAAccelerated, (int)kCGLPFADisplayMask, mask, (int)kCGLPFASampleBuffers, 1, (int)kCGLPFASamples, 4, 0})
        attributes.push_back(static_cast<_CGLPixelFormatAttribute>(it));
    CGLPixelFormatObj format;
    CGLContextObj context;
    CGLPBufferObj pbuffer;
    GLint screens, samples;
    enum _CGLError error = CGLChoosePixelFormat(attributes.data(), &format, &screens);
    REQUIRE(!error && format && !CGLCreateContext(format, nullptr, &context));
    CGLReleasePixelFormat(format);

    // The drawable comes after the context is current, and the format never asked for one.
    REQUIRE(!CGLSetCurrentContext(context) && !CGLLockContext(context));
    REQUIRE(!CGLCreatePBuffer(30, 20, GL_TEXTURE_RECTANGLE_EXT, GL_RGBA, 0, &pbuffer) && !CGLSetPBuffer(context, pbuffer, 0, 0, 0));
    glGetIntegerv(GL_SAMPLES, &samples);
    REQUIRE(samples == 4 && gluCheckExtension((const GLubyte *)"GL_APPLE_vertex_array_object", glGetString(GL_EXTENSIONS)));

    REQUIRE(NSIsSymbolNameDefined("_glGenVertexArraysAPPLE") && !NSIsSymbolNameDefined("_glNoSuchThing"));
    GLuint array;
    reinterpret_cast<void (*)(GLsizei, GLuint *)>(NSAddressOfSymbol(NSLookupAndBindSymbol("_glGenVertexArraysAPPLE")))(1, &array);
    glBindVertexArrayAPPLE(array);
    REQUIRE(glIsVertexArrayAPPLE(array));

    GLubyte pixel[4];
    glClear(GL_COLOR_BUFFER_BIT);
    gluPerspective(60, 1.5, 1, 10);
    gluLookAt(0, 0, 4, 0, 0, 0, 0, 1, 0);
    gluSphere(gluNewQuadric(), 1, 12, 8);
    glReadPixels(15, 10, 1, 1, GL_RGBA, GL_UNSIGNED_BYTE, pixel);
    REQUIRE(pixel[0] == 255 && !glGetError());

    // It is still current, and still locked.
    REQUIRE(!CGLDestroyContext(context) && !CGLGetCurrentContext());
    return CGLDestroyPBuffer(pbuffer);
}
