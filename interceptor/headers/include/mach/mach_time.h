/* The clock that Mac programs time their frames with. It counts nanoseconds. */
#ifndef _MACH_MACH_TIME_H_
#define _MACH_MACH_TIME_H_

#include <cgltrace/base.h>

typedef int kern_return_t;
typedef struct mach_timebase_info { uint32_t numer, denom; } mach_timebase_info_data_t, *mach_timebase_info_t;
#define KERN_SUCCESS 0

CGLTRACE_BEGIN_C
extern uint64_t mach_absolute_time(void);
extern kern_return_t mach_timebase_info(mach_timebase_info_t info);
CGLTRACE_END_C

#endif
