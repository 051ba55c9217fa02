/* The part of <string.h> that firmware commonly uses. A header of your own on the include path comes first. */
#ifndef MEPCHECK_STRING_H
#define MEPCHECK_STRING_H

#include <stddef.h>

#define memcpy __builtin_memcpy
#define memmove __builtin_memmove
#define memset __builtin_memset

static inline int memcmp(const void* first, const void* second, size_t size) {
  const unsigned char* a = first;
  const unsigned char* b = second;
  for (size_t i = 0; i < size; ++i) {
    if (a[i] != b[i]) return a[i] - b[i];
  }
  return 0;
}

#endif
