/* CGL's renderer ids. */
#ifndef _CGLRENDERERS_H
#define _CGLRENDERERS_H

@generate constants CGLRenderers.h

#endif
