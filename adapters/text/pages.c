#include "adapters/text/pages.h"

#include <stdint.h>
#include <stdlib.h>
#include <sys/mman.h>

enum {
    HUGE_PAGE = 2 << 20
};

void *pages_allocate(size_t size)
{
    if (size < HUGE_PAGE || size > PTRDIFF_MAX)
        return malloc(size);
    const size_t rounded = size + -size % HUGE_PAGE;
    void *block = aligned_alloc(HUGE_PAGE, rounded);
    if (block)
        (void)madvise(block, rounded, MADV_HUGEPAGE);
    return block;
}
