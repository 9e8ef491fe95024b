/* The basic types of Mac programs. */
#ifndef __MACTYPES__
#define __MACTYPES__

#include <AvailabilityMacros.h>
#include <TargetConditionals.h>
#include <cgltrace/base.h>
#include <stdbool.h>

typedef uint8_t UInt8, Byte, Boolean;
typedef int8_t SInt8;
typedef uint16_t UInt16;
typedef int16_t SInt16, OSErr;
typedef uint32_t UInt32, OSType, FourCharCode, OptionBits;
typedef int32_t SInt32, OSStatus;
typedef uint64_t UInt64;
typedef int64_t SInt64;
typedef float Float32;
typedef double Float64;
typedef char *Ptr;
typedef unsigned char Str255[256];
typedef struct Point { short v, h; } Point;
typedef struct Rect { short top, left, bottom, right; } Rect;

enum { noErr = 0, paramErr = -50 };

#ifndef TRUE
#define TRUE 1
#endif
#ifndef FALSE
#define FALSE 0
#endif
#if !defined(nil) && !defined(__OBJC__)
#define nil NULL
#endif

#endif
