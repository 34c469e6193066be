/* An undecimated stage: built by stationary.c, run by kernel.c. */
#ifndef WC_STATIONARY_H
#define WC_STATIONARY_H

#include "driver/stage.h"

/* Filters that span no more samples than this cross the ends through a copy. */
enum { WC_STATIONARY_HALO = 1024 };

typedef struct {
    wc_stage base;
    ptrdiff_t band_length[2];

    /* In channel c, output row n takes row n + first[c] + j * spacing of the extended input, with
     * weights[j]. The `reach` holds all those offsets, and zero. */
    ptrdiff_t tap_count, first[2], spacing;
    wc_range reach;

    /* The extension repeats with this period. Past the length, a position p in it is the image of
     * row mirror - p. */
    ptrdiff_t period, mirror;
    double weights[]; /* [tap_count][2], in the type of the samples */
} wc_stationary;

#endif
