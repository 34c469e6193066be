#include "workspace.h"

#include <stdalign.h>

#include "system.h"

/* The self-test keeps nothing, so that AddressSanitizer sees each transform's true bounds. */
#ifdef WC_SELF_TEST
enum { KEPT_BYTES = 0 };
#else
enum { KEPT_BYTES = 32 << 20 };
#endif

typedef struct {
    ptrdiff_t bytes;
    alignas(WC_CACHE_LINE) char data[];
} workspace;

char *wc_workspace_acquire(ptrdiff_t bytes) {
    workspace *space = wc_thread_memory();
    if (space && space->bytes >= bytes)
        return space->data;

    wc_workspace_free();
    space = wc_aligned_new(sizeof *space + wc_whole_lines(bytes));
    if (!space || !wc_hold_thread_memory(space)) {
        wc_aligned_free(space);
        return NULL;
    }
    space->bytes = bytes;
    return space->data;
}

void wc_workspace_release(void) {
    const workspace *space = wc_thread_memory();
    if (space->bytes > KEPT_BYTES)
        wc_workspace_free();
}

void wc_workspace_free(void) {
    wc_aligned_free(wc_thread_memory());
    wc_hold_thread_memory(NULL);
}
