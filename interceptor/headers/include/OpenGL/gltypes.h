/* GL's types, as wide as on a Mac. */
#ifndef __gltypes_h_
#define __gltypes_h_

#include <cgltrace/base.h>

typedef uint32_t GLbitfield;
typedef uint8_t GLboolean;
typedef int8_t GLbyte;
typedef char GLchar;
typedef char GLcharARB;
typedef double GLclampd;
typedef float GLclampf;
typedef double GLdouble;
typedef uint32_t GLenum;
typedef int32_t GLfixed;
typedef float GLfloat;
typedef uint16_t GLhalf;
typedef uint16_t GLhalfARB;
typedef int32_t GLint;
typedef int64_t GLint64;
typedef int64_t GLint64EXT;
typedef intptr_t GLintptr;
typedef intptr_t GLintptrARB;
typedef int16_t GLshort;
typedef int32_t GLsizei;
typedef intptr_t GLsizeiptr;
typedef intptr_t GLsizeiptrARB;
typedef struct __GLsync *GLsync;
typedef uint8_t GLubyte;
typedef uint32_t GLuint;
typedef uint64_t GLuint64;
typedef uint64_t GLuint64EXT;
typedef uint16_t GLushort;
typedef void GLvoid;

#endif
