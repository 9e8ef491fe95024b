/* Saves what the examples draw. */
#include <OpenGL/OpenGL.h>
#include <stdio.h>
#include <stdlib.h>

/* Reads the lower left corner of the read buffer, and writes it as a PPM file if there is a path. */
static void save_picture(const char *path, int width, int height) {
    GLubyte *pixels = (GLubyte *)malloc(3 * width * height);
    FILE *file = path ? fopen(path, "wb") : NULL;
    int row;
    glPixelStorei(GL_PACK_ALIGNMENT, 1);
    glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels);
    if (file) {
        fprintf(file, "P6\n%d %d\n255\n", width, height);
        for (row = height - 1; row >= 0; row--) fwrite(pixels + 3 * width * row, 3, width, file);
        fclose(file);
    }
    free(pixels);
}
