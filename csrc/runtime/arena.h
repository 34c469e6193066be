/* Many small tables that are freed together, and as a rule take a call or two of malloc(). */
#ifndef WC_ARENA_H
#define WC_ARENA_H

#include <stdlib.h>

#include "util.h"

enum { WC_ARENA_BYTES = 2 * WC_KIB };
enum { WC_ARENA_ALIGNMENT = WC_BY_ADDRESS(8, 16) }; /* no more than every malloc() gives */

/* Zero is an empty one. Each chunk starts with a pointer to the one before. */
typedef struct {
    char *chunk;
    ptrdiff_t used, capacity;
} wc_arena;

/* Memory that is not cleared, or NULL. */
static inline void *wc_arena_take(wc_arena *arena, ptrdiff_t count, ptrdiff_t item_bytes) {
    const ptrdiff_t bytes = (count * item_bytes + WC_ARENA_ALIGNMENT - 1) & -WC_ARENA_ALIGNMENT;
    if (arena->used + bytes > arena->capacity) {
        const ptrdiff_t capacity =
            wc_max(wc_clamp(2 * arena->capacity, WC_ARENA_BYTES, 8 * WC_ARENA_BYTES),
                   WC_ARENA_ALIGNMENT + bytes);
        char **chunk = malloc(capacity);
        if (!chunk)
            return NULL;
        *chunk = arena->chunk;
        *arena = (wc_arena){(char *)chunk, WC_ARENA_ALIGNMENT, capacity};
    }
    arena->used += bytes;
    return arena->chunk + arena->used - bytes;
}

static inline void wc_arena_free(wc_arena arena) {
    while (arena.chunk) {
        char *chunk = arena.chunk;
        arena.chunk = *(char **)chunk;
        free(chunk);
    }
}

#endif
