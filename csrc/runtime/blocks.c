/* Memory for large results. The system clears every page that it hands out, which takes longer than
 * a transform of it, so a loop should get its blocks back. Only a loop, though: a freed block goes
 * to the system and leaves just its size behind, and if that size is soon asked for again, the new
 * block is one to keep. */
#include <string.h>

#include "system.h"

enum {
    REMEMBERED = 16,
    KEPT_BYTES = 512 << 20,
    SOON = 5, /* seconds; a slower loop does not notice the clearing */
    /* Half a small page, so that a result is out of step with an input at the start of one. */
    LEAD = 2048,
};

/* A block in use starts with this. */
typedef struct {
    char *start; /* NULL once the memory has gone back */
    size_t bytes;
    int64_t freed_at;
    unsigned long loop; /* `era` when the block was found to be part of a loop, or 0 */
} block;

/* These are read and written under the lock. */
static block freed[REMEMBERED]; /* the oldest first */
static int freed_count;
static unsigned long era = 1;

static block take(int index) {
    const block taken = freed[index];
    memmove(freed + index, freed + index + 1, (--freed_count - index) * sizeof *freed);
    return taken;
}

static block release(block unused) {
    if (unused.start)
        wc_pages_free(unused.start, unused.bytes);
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
    for (const int64_t time = wc_seconds(); freed_count > 0 && time - freed->freed_at > SOON;)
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

static char *fresh(size_t bytes) {
    /* As much goes back as is asked for, so that what is kept adds nothing to the peak. */
    keep_at_most(kept_bytes() > bytes ? kept_bytes() - bytes : 0);
    char *start = wc_pages_new(bytes);
    if (!start)
        keep_at_most(0);
    return start ? start : wc_pages_new(bytes);
}

void *wc_block_new(size_t bytes) {
    if (bytes > PTRDIFF_MAX)
        return NULL;
    block found = {.bytes = (bytes + LEAD + WC_PAGE - 1) / WC_PAGE * WC_PAGE};
    wc_lock();
    forget_stale();
    const int index = best_fit(found.bytes);
    if (index >= 0) {
        found = take(index);
        found.loop = era;
    }
    if (!found.start)
        found.start = fresh(found.bytes);
    wc_unlock();
    if (!found.start)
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
    wc_lock();
    forget_stale();
    if (unused.loop == era && unused.bytes <= KEPT_BYTES &&
        wc_pages_offer(unused.start, unused.bytes))
        keep_at_most(KEPT_BYTES - unused.bytes);
    else
        unused = release(unused);
    if (freed_count == REMEMBERED)
        release(take(0));
    unused.freed_at = wc_seconds();
    freed[freed_count++] = unused;
    wc_unlock();
}

void wc_blocks_release(void) {
    wc_lock();
    while (freed_count > 0)
        release(take(0));
    era++;
    wc_unlock();
}
