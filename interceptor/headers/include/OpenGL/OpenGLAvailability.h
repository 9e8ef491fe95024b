/* Annotations. Everything is available here, and nothing is deprecated. */
#ifndef _OPENGLAVAILABILITY_H
#define _OPENGLAVAILABILITY_H

#include <AvailabilityMacros.h>

#define OPENGL_AVAILABLE(version)
#define OPENGL_DEPRECATED(from, to)
#define OPENGL_DEPRECATED_MSG(from, to, message)
#define OPENGL_ENUM_AVAILABLE(version)
#define OPENGL_ENUM_DEPRECATED(from, to)
#define OPENGL_NULLABLE
#define OPENGL_NONNULL

#endif
