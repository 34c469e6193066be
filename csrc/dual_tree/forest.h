/* One level of a dual-tree transform: a plain level for each tree, run a block of rows at a time.
 *
 * The details of the trees live only in scratch, where they are turned into complex bands or back.
 */
#ifndef WC_FOREST_H
#define WC_FOREST_H

#include "driver/level.h"

enum { WC_MAX_TREES = 1 << WC_DUAL_TREE_MAX_AXES };

/* Ties `count` samples of one band in each tree to the complex bands, as wc_dual_tree describes. */
typedef struct wc_butterflies {
    wc_flow flow;
    int trees;
    bool complex_signal;
    char *planes, *bands[WC_MAX_TREES];
    ptrdiff_t plane_pitch; /* in bytes */
    ptrdiff_t count;
} wc_butterflies;

typedef void wc_butterflies_kernel(const wc_butterflies *job);
typedef void wc_accumulate_kernel(void *sums, const void *terms, ptrdiff_t count);

#endif
