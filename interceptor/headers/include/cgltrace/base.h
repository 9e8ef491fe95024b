/* What every header may need. */
#ifndef CGLTRACE_BASE_H
#define CGLTRACE_BASE_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
#define CGLTRACE_BEGIN_C extern "C" {
#define CGLTRACE_END_C }
#else
#define CGLTRACE_BEGIN_C
#define CGLTRACE_END_C
#endif
#define CGLTRACE_INLINE static __inline__ __attribute__((__unused__))

#endif
