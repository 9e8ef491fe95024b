/* Symbol lookup in the manner of dyld: a name starts with an underscore. */
#ifndef _MACH_O_DYLD_H_
#define _MACH_O_DYLD_H_

#include <AvailabilityMacros.h>
#include <cgltrace/base.h>
#include <stdbool.h>

struct mach_header;
typedef struct __NSSymbol *NSSymbol;

#define NSADDIMAGE_OPTION_NONE 0x0
#define NSADDIMAGE_OPTION_RETURN_ON_ERROR 0x1
#define NSADDIMAGE_OPTION_WITH_SEARCHING 0x2
#define NSLOOKUPSYMBOLINIMAGE_OPTION_BIND 0x0
#define NSLOOKUPSYMBOLINIMAGE_OPTION_BIND_NOW 0x1
#define NSLOOKUPSYMBOLINIMAGE_OPTION_BIND_FULLY 0x2
#define NSLOOKUPSYMBOLINIMAGE_OPTION_RETURN_ON_ERROR 0x4

CGLTRACE_BEGIN_C
extern bool NSIsSymbolNameDefined(const char *name);
extern bool NSIsSymbolNameDefinedWithHint(const char *name, const char *hint);
extern bool NSIsSymbolNameDefinedInImage(const struct mach_header *image, const char *name);
extern NSSymbol NSLookupAndBindSymbol(const char *name);
extern NSSymbol NSLookupAndBindSymbolWithHint(const char *name, const char *hint);
extern NSSymbol NSLookupSymbolInImage(const struct mach_header *image, const char *name, uint32_t options);
extern void *NSAddressOfSymbol(NSSymbol symbol);
extern const struct mach_header *NSAddImage(const char *path, uint32_t options);
extern int _NSGetExecutablePath(char *buffer, uint32_t *size);
CGLTRACE_END_C

#endif
