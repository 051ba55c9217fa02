/* The part of <stdlib.h> that firmware commonly uses. A header of your own on the include path comes first. */
#ifndef MEPCHECK_STDLIB_H
#define MEPCHECK_STDLIB_H

#include <stddef.h>

#define abort __builtin_trap

static inline int abs(int value) { return value < 0 ? -value : value; }

#endif
