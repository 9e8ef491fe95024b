/* Enough of Core Foundation to look up a GL function and to describe an IOSurface. */
#ifndef __COREFOUNDATION_COREFOUNDATION__
#define __COREFOUNDATION_COREFOUNDATION__

/* Programs count on getting these from here. */
#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>
#include <time.h>
#include <unistd.h>

#include <MacTypes.h>

typedef long CFIndex;
typedef double CFTimeInterval, CFAbsoluteTime;
typedef const void *CFTypeRef;
typedef const struct __CFAllocator *CFAllocatorRef;
typedef const struct __CFString *CFStringRef;
typedef const struct __CFNumber *CFNumberRef;
typedef const struct __CFBoolean *CFBooleanRef;
typedef const struct __CFURL *CFURLRef;
typedef const struct __CFDictionary *CFDictionaryRef;
typedef struct __CFDictionary *CFMutableDictionaryRef;
typedef const struct __CFArray *CFArrayRef;
typedef struct __CFArray *CFMutableArrayRef;
typedef struct __CFBundle *CFBundleRef;
typedef uint32_t CFStringEncoding;
typedef CFIndex CFNumberType, CFURLPathStyle;
/* A dictionary always retains what it holds, and compares keys as strings. */
typedef void CFDictionaryKeyCallBacks, CFDictionaryValueCallBacks, CFArrayCallBacks;

enum { kCFStringEncodingMacRoman = 0, kCFStringEncodingASCII = 0x0600, kCFStringEncodingUTF8 = 0x08000100 };
enum { kCFURLPOSIXPathStyle = 0 };
enum {
    kCFNumberSInt8Type = 1, kCFNumberSInt16Type, kCFNumberSInt32Type, kCFNumberSInt64Type, kCFNumberFloat32Type,
    kCFNumberFloat64Type, kCFNumberCharType, kCFNumberShortType, kCFNumberIntType, kCFNumberLongType,
    kCFNumberLongLongType, kCFNumberFloatType, kCFNumberDoubleType, kCFNumberCFIndexType, kCFNumberNSIntegerType,
    kCFNumberCGFloatType
};

#define kCFAllocatorDefault ((CFAllocatorRef)NULL)
#define kCFAllocatorSystemDefault kCFAllocatorDefault
#define CFSTR(text) __CFStringMakeConstantString("" text "")
#define kCFBooleanTrue ((CFBooleanRef)(CFTypeRef)CFSTR("true"))
#define kCFBooleanFalse ((CFBooleanRef)(CFTypeRef)CFSTR("false"))

CGLTRACE_BEGIN_C
extern const char kCFTypeDictionaryKeyCallBacks, kCFTypeDictionaryValueCallBacks, kCFTypeArrayCallBacks;

extern CFTypeRef CFRetain(CFTypeRef object);
extern void CFRelease(CFTypeRef object);
extern CFAbsoluteTime CFAbsoluteTimeGetCurrent(void);

extern CFStringRef __CFStringMakeConstantString(const char *text);
extern CFStringRef CFStringCreateWithCString(CFAllocatorRef allocator, const char *text, CFStringEncoding encoding);
extern CFNumberRef CFNumberCreate(CFAllocatorRef allocator, CFNumberType type, const void *value);

extern CFDictionaryRef CFDictionaryCreate(CFAllocatorRef allocator, const void **keys, const void **values,
    CFIndex count, const CFDictionaryKeyCallBacks *keyCallBacks, const CFDictionaryValueCallBacks *valueCallBacks);
extern CFMutableDictionaryRef CFDictionaryCreateMutable(CFAllocatorRef allocator, CFIndex capacity,
    const CFDictionaryKeyCallBacks *keyCallBacks, const CFDictionaryValueCallBacks *valueCallBacks);
extern void CFDictionarySetValue(CFMutableDictionaryRef dictionary, const void *key, const void *value);
extern void CFDictionaryAddValue(CFMutableDictionaryRef dictionary, const void *key, const void *value);

/* An array copies dictionaries as they are put in, and so does a dictionary an array: fill them first. */
extern CFArrayRef CFArrayCreate(CFAllocatorRef allocator, const void **values, CFIndex count,
    const CFArrayCallBacks *callBacks);
extern CFMutableArrayRef CFArrayCreateMutable(CFAllocatorRef allocator, CFIndex capacity,
    const CFArrayCallBacks *callBacks);
extern void CFArrayAppendValue(CFMutableArrayRef array, const void *value);

extern CFURLRef CFURLCreateWithFileSystemPath(CFAllocatorRef allocator, CFStringRef path, CFURLPathStyle style,
    Boolean isDirectory);
extern CFBundleRef CFBundleCreate(CFAllocatorRef allocator, CFURLRef url);
extern CFBundleRef CFBundleGetBundleWithIdentifier(CFStringRef identifier);
extern Boolean CFBundleLoadExecutable(CFBundleRef bundle);
extern void *CFBundleGetFunctionPointerForName(CFBundleRef bundle, CFStringRef name);
CGLTRACE_END_C

#endif
