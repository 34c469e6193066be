/* The tables of one or two quincunx levels: built by quincunx.c, run by kernel.c.
 *
 * To the driver a pair of levels is one level of a separable transform: it halves both sides of an
 * image. The kernel keeps rings of image rows, each dealt into its even and its odd columns. The
 * sites of one channel in one row are then contiguous, and so is every tap's input. Lifting steps
 * all work on one ring, and each level of filters fills the next.
 */
#ifndef WC_QUINCUNX_H
#define WC_QUINCUNX_H

#include "driver/level.h"

/* A strip has about WC_QUINCUNX_STRIP bytes of each half of a row, and takes up to
 * WC_QUINCUNX_LANES of the samples that share a site. Loops run up to WC_QUINCUNX_SLACK bytes past
 * its end. */
enum {
    WC_QUINCUNX_STRIP = 8 * WC_KIB,
    WC_QUINCUNX_LANES = WC_KIB < 64 ? 3 : 64,
    WC_QUINCUNX_SLACK = 128,
    WC_QUINCUNX_RINGS = 3,
};

/* The places of a pair's bands among those of a separable level. */
enum { WC_QUINCUNX_LOW, WC_QUINCUNX_FIRST_HIGH, WC_QUINCUNX_SECOND_HIGH = 3 };

/* One stencil of one level. Symmetry makes most taps come in fours of equal weight, which are
 * summed first. */
typedef struct {
    bool diagonal;
    int target, shift, source_ring, target_ring;
    ptrdiff_t fours, singles;
    const wc_tap *taps;  /* the fours first */
    const void *weights; /* one for each four and single; on integers, numerators over 2^shift */
    ptrdiff_t lag;       /* it works this many rows behind the newest */
    ptrdiff_t warm_up;   /* rows from the first one loaded to the first that it can compute */
} wc_sweep;

/* What the driver knows of either axis. */
typedef struct {
    wc_stage base;
    ptrdiff_t band_length[2];
    const wc_quincunx *levels;
} wc_quincunx_stage;

struct wc_quincunx {
    void (*run)(const wc_level *level, const wc_level_job *job);
    wc_quincunx_stage stages[2]; /* by the parity of the length */
    wc_flow flow;
    bool is_pair, wraps, repeats, lifts, transposes;
    double factors[4]; /* of each band, as a split leaves or a merge enters */
    ptrdiff_t sample_bytes, reach, delay, max_taps;

    ptrdiff_t ring_rows[WC_QUINCUNX_RINGS];
    int last_ring;
    int high_ring; /* where the first level's high band goes out or comes in, and when */
    ptrdiff_t high_lag;

    wc_arena tables;
    ptrdiff_t sweep_count;
    wc_sweep sweeps[];
};

/* A column that a strip loads by itself. Its place is counted in pairs from the strip's start. */
typedef struct {
    ptrdiff_t pair, source;
    int parity, weight;
} wc_border_column;

typedef struct {
    ptrdiff_t lanes, pairs; /* of a strip, at most */
    ptrdiff_t halo;         /* in pairs */
    ptrdiff_t margin;       /* the halo in whole cache lines; a half-row has two to each side */
    ptrdiff_t pitch;        /* from one half-row to the next: an odd number of cache lines */
    ptrdiff_t ring_bytes, border_bytes;
} wc_strip_sizes;

static inline wc_strip_sizes wc_quincunx_strip(const wc_quincunx *levels, const wc_axis *columns) {
    const ptrdiff_t bytes = levels->sample_bytes, all = columns->band_length[0];
    wc_strip_sizes s = {wc_min(columns->width, WC_QUINCUNX_LANES), .halo = (levels->reach + 1) / 2};
    const ptrdiff_t most = wc_max(WC_QUINCUNX_STRIP / bytes / s.lanes, 8 * s.halo + 1);
    s.pairs = wc_ceil_div(all, wc_ceil_div(all, most));
    s.margin = wc_whole_lines(s.halo * s.lanes * bytes) / bytes;
    const ptrdiff_t used = (s.pairs * s.lanes + 4 * s.margin) * bytes + WC_QUINCUNX_SLACK;
    s.pitch = (wc_ceil_div(used, WC_CACHE_LINE) | 1) * WC_CACHE_LINE / bytes;
    for (int ring = 0; ring <= levels->last_ring; ring++)
        s.ring_bytes += 2 * levels->ring_rows[ring] * s.pitch * bytes;
    s.border_bytes = (4 * s.halo + 8) * (ptrdiff_t)sizeof(wc_border_column);
    return s;
}

#endif
