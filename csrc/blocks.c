/* Memory for large results. The system clears every page that it hands out, which takes longer than
 * a transform of it, so the last few blocks are kept for the next results. */
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#include <string.h>
#include <sys/mman.h>

#include "util.h"

enum {
    KEPT_BLOCKS = 8,
    KEPT_BYTES = 512 << 20,
    HUGE_PAGE = 2 << 20,
    PAGE = 64 << 10, /* a multiple of any system's */
    /* Half a small page, so that a result is out of step with an input at the start of one. */
    LEAD = 2048,
};

typedef struct {
    char *start;
    size_t bytes;
} block;

static block kept[KEPT_BLOCKS]; /* the oldest first */
static int kept_count;

static block take(int index) {
    const block taken = kept[index];
    memmove(kept + index, kept + index + 1, (--kept_count - index) * sizeof *kept);
    return taken;
}

static void release(block unused) {
    munmap(unused.start, unused.bytes);
}

static block fresh(size_t bytes) {
    char *mapped =
        mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return (block){0};
    const size_t skipped = -(uintptr_t)mapped % HUGE_PAGE;
    if (skipped)
        release((block){mapped, skipped});
    release((block){mapped + skipped + bytes, HUGE_PAGE - skipped});
#ifdef MADV_HUGEPAGE
    madvise(mapped + skipped, bytes, MADV_HUGEPAGE);
#endif
    return (block){mapped + skipped, bytes};
}

void *wc_block_new(size_t bytes) {
    if (bytes > PTRDIFF_MAX)
        return NULL;
    const size_t needed = (bytes + LEAD + PAGE - 1) / PAGE * PAGE;
    block found = {0};
    for (int i = kept_count - 1; i >= 0 && !found.start; i--)
        if (needed <= kept[i].bytes && kept[i].bytes <= needed + needed / 4)
            found = take(i);
    /* As much goes back as is asked for, so that what is kept adds nothing to the peak. */
    for (size_t freed = 0; !found.start && kept_count > 0 && freed < needed;) {
        freed += kept->bytes;
        release(take(0));
    }
    if (!found.start && !(found = fresh(needed)).start)
        return NULL;
    memcpy(found.start, &found.bytes, sizeof found.bytes);
    return found.start + LEAD;
}

size_t wc_block_bytes(const void *data) {
    size_t bytes;
    memcpy(&bytes, (const char *)data - LEAD, sizeof bytes);
    return bytes - LEAD;
}

void wc_block_free(void *data) {
    const block freed = {(char *)data - LEAD, wc_block_bytes(data) + LEAD};
    size_t total = freed.bytes;
    for (int i = 0; i < kept_count; i++)
        total += kept[i].bytes;
    /* The system may take the pages of a kept block whenever it is short of memory. */
    if (freed.bytes > KEPT_BYTES || madvise(freed.start, freed.bytes, MADV_FREE) != 0) {
        release(freed);
        return;
    }
    while (kept_count == KEPT_BLOCKS || total > KEPT_BYTES) {
        total -= kept->bytes;
        release(take(0));
    }
    kept[kept_count++] = freed;
}
