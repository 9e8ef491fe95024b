/* AGL's renderer ids. */
#ifndef _AGLRENDERERS_H
#define _AGLRENDERERS_H

@generate constants aglRenderers.h

#endif
