/* Writes its argument into a mapped buffer, and flushes that one byte. */
#include <OpenGL/OpenGL.h>
#include <OpenGL/gl.h>
#include <OpenGL/glext.h>

int main(int count, char **words) {
    const CGLPixelFormatAttribute attributes[] = {0};
    const char zeros[8] = {0};
    CGLPixelFormatObj format;
    CGLContextObj context;
    GLint screens;
    if (CGLChoosePixelFormat(attributes, &format, &screens) || CGLCreateContext(format, NULL, &context)) return 1;
    CGLSetCurrentContext(context);
    glBindBuffer(GL_ARRAY_BUFFER, 1);
    glBufferData(GL_ARRAY_BUFFER, sizeof zeros, zeros, GL_STREAM_DRAW);
    glBufferParameteriAPPLE(GL_ARRAY_BUFFER, GL_BUFFER_FLUSHING_UNMAP_APPLE, GL_FALSE);
    ((char *)glMapBuffer(GL_ARRAY_BUFFER, GL_WRITE_ONLY))[4] = words[count - 1][0];
    glFlushMappedBufferRangeAPPLE(GL_ARRAY_BUFFER, 4, 1);
    return !glUnmapBuffer(GL_ARRAY_BUFFER);
}
