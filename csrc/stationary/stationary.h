/* An undecimated stage: built by stationary.c, run by kernel.c. */
#ifndef WC_STATIONARY_H
#define WC_STATIONARY_H

#include "driver/stage.h"

/* Filters that span no more samples than this cross the ends through a copy. */
enum { WC_STATIONARY_HALO = 1024 };

typedef struct {
    wc_stage base;
    ptrdiff_t band_length[2];

    /* Output row n takes input row n + first + j * spacing, round the circle, with weights[j]. */
    ptrdiff_t tap_count, first, spacing;
    double weights[]; /* [tap_count][channel], in the type of the samples */
} wc_stationary;

#endif
