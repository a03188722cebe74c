/* Memory for a large array that is filled at once. Taking it from the kernel 4 kB at a time costs more than filling it.
 */
#ifndef ADAPTERS_TEXT_PAGES_H
#define ADAPTERS_TEXT_PAGES_H

#include <stddef.h>

/* As malloc(). A block of 2 MiB or more is in huge pages where the kernel has them, and so is rounded up to those. */
void *pages_allocate(size_t size);

#endif
