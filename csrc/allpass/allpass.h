/* The tables of the recursive transforms: built by allpass.c, run by kernel.c.
 *
 * A line is cut into segments on a fixed grid, and the recursion warms up afresh before each. The
 * segments are then independent: they fill the lanes of a vector, and threads may share them out.
 */
#ifndef WC_ALLPASS_H
#define WC_ALLPASS_H

#include "driver/port.h"
#include "driver/stage.h"

enum {
    WC_ALLPASS_LANES = 32,     /* the most runs that are turned on their side together */
    WC_ALLPASS_CHUNK = 16,     /* steps of them at a time; no vector has more lanes */
    WC_ALLPASS_STRIP = WC_KIB, /* samples of a wide row that are taken at once */
};

typedef struct {
    wc_stage base;
    wc_recursion recursion;
    ptrdiff_t band_length[2];
    ptrdiff_t segment_steps, run_samples; /* the latter: room for the runs of narrow rows */
    bool repeats, closes;
    double closure[]; /* [order][order], if it closes */
} wc_allpass;

/* Rows `range` of one image, counted in pairs at a diagonal level. */
typedef struct wc_allpass_image {
    const wc_recursion *recursion;
    wc_flow flow;
    bool diagonal;
    ptrdiff_t rows, half; /* of each band */
    wc_window signal[2];  /* a split reads the two channels' sites some rows apart */
    char *bands[2];
    wc_range range;
    char *scratch;
} wc_allpass_image;

typedef void wc_allpass_image_kernel(const wc_allpass_image *job);

/* Samples in a buffer for `count`: whole vectors, and one to spare. */
static inline ptrdiff_t wc_allpass_pitch(ptrdiff_t count) {
    return (wc_ceil_div(count, WC_ALLPASS_CHUNK) + 1) * WC_ALLPASS_CHUNK;
}

/* Samples of state and tile for runs whose rows have `width` samples. */
static inline ptrdiff_t wc_allpass_lane_samples(const wc_recursion *recursion, ptrdiff_t width) {
    return (recursion->order + WC_ALLPASS_CHUNK) * width * WC_ALLPASS_LANES;
}

#endif
