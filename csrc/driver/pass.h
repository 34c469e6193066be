/* Several levels in one sweep over memory.
 *
 * The last level of a pass writes its output a tile of rows at a time. Each level pulls the rows it
 * needs from the one before through a small sliding window, so the approximations in between never
 * exist in full. Items that fit in cache are taken whole, several at a time.
 */
#ifndef WC_PASS_H
#define WC_PASS_H

#include "level.h"
#include "port.h"

typedef struct {
    /* In the order they run: finest first for a split, coarsest first for a merge. */
    const wc_level *levels[WC_MAX_LEVELS];
    int depth;
    ptrdiff_t items, task_items;
    ptrdiff_t tile_rows;                   /* 0 if items are taken whole */
    ptrdiff_t max_segments;                /* into which threads may cut the outer axis */
    ptrdiff_t window_bytes[WC_MAX_LEVELS]; /* for each tree of each level but the last */
    ptrdiff_t discard_bytes;
    ptrdiff_t scratch_bytes; /* per worker */
    ptrdiff_t signal_bytes;
} wc_pass;

/* Takes as many of the `available` levels, finest first, as pays; or all, if it may not
 * stream. */
void wc_pass_init(wc_pass *pass, const wc_level *levels, int available, bool may_stream);

/* How many of `workers` the pass can keep busy. */
int wc_pass_workers(const wc_pass *pass, int workers);

/* The samples that the pass moves through a port at once, and the scratch that this adds. */
ptrdiff_t wc_pass_port_samples(const wc_pass *pass, const wc_port *port);
ptrdiff_t wc_pass_port_bytes(const wc_pass *pass, const wc_port *port);

/* `scratch` has that and scratch_bytes for each worker. A `port` takes the place of the signal. */
void wc_pass_run(const wc_pass *pass, const char *input, char *output, wc_coefficients coefficients,
                 wc_port *port, char *scratch, int workers);

#endif
