/* Memory for large results. The system clears every page that it hands out, which takes longer than
 * a transform of it, so a loop should get its blocks back. Only a loop, though: a freed block goes
 * to the system and leaves just its size behind, and if that size is soon asked for again, the new
 * block is one to keep. */
#define _DEFAULT_SOURCE
#define _DARWIN_C_SOURCE
#include <string.h>
#include <sys/mman.h>
#include <time.h>

#include "util.h"

enum {
    REMEMBERED = 16,
    KEPT_BYTES = 512 << 20,
    SOON = 5, /* seconds; a slower loop does not notice the clearing */
    HUGE_PAGE = 2 << 20,
    PAGE = 64 << 10, /* a multiple of any system's */
    /* Half a small page, so that a result is out of step with an input at the start of one. */
    LEAD = 2048,
};

/* A block in use starts with this. */
typedef struct {
    char *start; /* NULL once the memory has gone back */
    size_t bytes;
    time_t freed_at;
    unsigned long loop; /* `era` when the block was found to be part of a loop, or 0 */
} block;

static block freed[REMEMBERED]; /* the oldest first */
static int freed_count;
static unsigned long era = 1;

static time_t now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec;
}

static block take(int index) {
    const block taken = freed[index];
    memmove(freed + index, freed + index + 1, (--freed_count - index) * sizeof *freed);
    return taken;
}

static block release(block unused) {
    if (unused.start)
        munmap(unused.start, unused.bytes);
    unused.start = NULL;
    return unused;
}

static size_t kept_bytes(void) {
    size_t total = 0;
    for (int i = 0; i < freed_count; i++)
        total += freed[i].start ? freed[i].bytes : 0;
    return total;
}

static void keep_at_most(size_t bytes) {
    for (int i = 0; i < freed_count && kept_bytes() > bytes; i++)
        freed[i] = release(freed[i]);
}

static void forget_stale(void) {
    for (const time_t time = now(); freed_count > 0 && time - freed->freed_at > SOON;)
        release(take(0));
}

/* The latest freed block that suits, preferring one that still has its memory; or -1. */
static int best_fit(size_t bytes) {
    int best = -1;
    for (int i = 0; i < freed_count; i++)
        if (bytes <= freed[i].bytes && freed[i].bytes <= bytes + bytes / 4 &&
            (best < 0 || freed[i].start || !freed[best].start))
            best = i;
    return best;
}

static char *map(size_t bytes) {
    char *mapped =
        mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapped == MAP_FAILED)
        return NULL;
    const size_t skipped = -(uintptr_t)mapped % HUGE_PAGE;
    if (skipped)
        munmap(mapped, skipped);
    munmap(mapped + skipped + bytes, HUGE_PAGE - skipped);
#ifdef MADV_HUGEPAGE
    madvise(mapped + skipped, bytes, MADV_HUGEPAGE);
#endif
    return mapped + skipped;
}

static char *fresh(size_t bytes) {
    /* As much goes back as is asked for, so that what is kept adds nothing to the peak. */
    keep_at_most(kept_bytes() > bytes ? kept_bytes() - bytes : 0);
    char *start = map(bytes);
    if (!start)
        keep_at_most(0);
    return start ? start : map(bytes);
}

void *wc_block_new(size_t bytes) {
    if (bytes > PTRDIFF_MAX)
        return NULL;
    block found = {.bytes = (bytes + LEAD + PAGE - 1) / PAGE * PAGE};
    forget_stale();
    const int index = best_fit(found.bytes);
    if (index >= 0) {
        found = take(index);
        found.loop = era;
    }
    if (!found.start && !(found.start = fresh(found.bytes)))
        return NULL;
    memcpy(found.start, &found, sizeof found);
    return found.start + LEAD;
}

static block block_of(const void *data) {
    block found;
    memcpy(&found, (const char *)data - LEAD, sizeof found);
    return found;
}

size_t wc_block_bytes(const void *data) {
    return block_of(data).bytes - LEAD;
}

void wc_block_free(void *data) {
    block unused = block_of(data);
    forget_stale();
    /* The system may take the pages of a kept block whenever it is short of memory. */
    if (unused.loop == era && unused.bytes <= KEPT_BYTES &&
        madvise(unused.start, unused.bytes, MADV_FREE) == 0)
        keep_at_most(KEPT_BYTES - unused.bytes);
    else
        unused = release(unused);
    if (freed_count == REMEMBERED)
        release(take(0));
    unused.freed_at = now();
    freed[freed_count++] = unused;
}

void wc_blocks_release(void) {
    while (freed_count > 0)
        release(take(0));
    era++;
}
