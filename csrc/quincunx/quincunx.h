/* The tables of a quincunx level: built by quincunx.c, run by kernel.c.
 *
 * The kernel keeps a ring of image rows, each dealt into its even and its odd columns. The sites of
 * one channel in one row are then contiguous, and so is every tap's input.
 */
#ifndef WC_QUINCUNX_H
#define WC_QUINCUNX_H

#include "driver/port.h"
#include "driver/stage.h"

/* A task takes up to WC_QUINCUNX_STRIP pairs of columns. Loops run up to WC_QUINCUNX_SLACK samples
 * past the end of a buffer's row. */
enum { WC_QUINCUNX_STRIP = WC_KIB, WC_QUINCUNX_SLACK = 128 };

typedef struct {
    int target, shift;
    ptrdiff_t tap_count;
    wc_tap *taps;        /* equal weights together; on integers, numerators over 2^shift */
    ptrdiff_t *run_ends; /* for each tap, the next one of another weight */
    ptrdiff_t lag;       /* it works this many rows behind the newest */
    ptrdiff_t warm_up;   /* rows from the first one loaded to the first that it can compute */
} wc_sweep;

typedef struct wc_quincunx_job {
    wc_window signal;
    char *bands[2];
    ptrdiff_t rows, columns;
    wc_range row_range, pairs; /* the outputs to write: rows, and pairs of columns */
    char *scratch;
} wc_quincunx_job;

typedef void wc_quincunx_kernel(const wc_quincunx *level, const wc_quincunx_job *job);

struct wc_quincunx {
    wc_quincunx_kernel *apply;
    wc_flow flow;
    bool diagonal, wraps, lifts, transposes;
    double factor[2]; /* applied to the bands, as a split leaves or a merge enters */
    ptrdiff_t sample_bytes, reach, ring_rows, max_taps;
    ptrdiff_t sweep_count;
    wc_sweep sweeps[];
};

static inline ptrdiff_t wc_quincunx_halo(const wc_quincunx *level) {
    return (level->reach + 1) / 2;
}

/* The halo in whole cache lines. A half-row has two such margins to each side, which keeps the taps
 * in a site's own column aligned. */
static inline ptrdiff_t wc_quincunx_margin(const wc_quincunx *level) {
    return wc_whole_lines(wc_quincunx_halo(level) * level->sample_bytes) / level->sample_bytes;
}

/* Samples from one half-row of the ring to the next: an odd number of cache lines. */
static inline ptrdiff_t wc_quincunx_pitch(const wc_quincunx *level, ptrdiff_t pairs) {
    const ptrdiff_t samples = pairs + 4 * wc_quincunx_margin(level) + WC_QUINCUNX_SLACK;
    return (wc_ceil_div(samples * level->sample_bytes, WC_CACHE_LINE) | 1) * WC_CACHE_LINE /
           level->sample_bytes;
}

/* How many sites of `channel` an odd level has in the rows before `row`. */
static inline ptrdiff_t wc_sites_before(ptrdiff_t row, ptrdiff_t columns, int channel) {
    return (row * columns + 1 - channel) / 2;
}

#endif
