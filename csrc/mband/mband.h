/* The tables of an M-band stage: built by mband.c, run by kernel.c. */
#ifndef WC_MBAND_H
#define WC_MBAND_H

#include "driver/stage.h"

/* A tile has up to WC_MBAND_STRIP columns, and about WC_MBAND_TILE_BYTES in all: few enough that
 * memory and arithmetic overlap. The dense product takes WC_MBAND_ROWS rows of the matrix at a
 * time. */
enum { WC_MBAND_STRIP = 128, WC_MBAND_TILE_BYTES = 4 * WC_KIB, WC_MBAND_ROWS = 4 };

/* Banks of up to WC_MBAND_FEW channels can run in registers, on WC_MBAND_SPAN columns at a time. */
enum { WC_MBAND_FEW = 8, WC_MBAND_SPAN = 4 * WC_KIB };

typedef struct {
    wc_stage base;
    ptrdiff_t band_length[WC_MAX_CHANNELS];
    ptrdiff_t offset, vector_count;
    wc_unitary_kind kind;

    /* In the type of the samples. */
    const void *vectors; /* [vector_count][channels], in the order they run */
    const void *matrix;  /* dense: U, transposed for a merge, as [row / ROWS][column][row % ROWS] */
    const void *twiddles;  /* DCT: from index n on, the cosines and sines of a DCT-IV of size n */
    const void *row_scale; /* the scales in the order of the transform's rows */
    const void *scale;     /* [channels] */
    int source[WC_MAX_CHANNELS]; /* channel c is scale[c] times row source[c] of the transform */

    ptrdiff_t term_count;
    const wc_term *halo; /* [position][term_count]: the positions before the signal, then after */
    ptrdiff_t halo_length;
} wc_mband;

/* How many blocks of output a tile of `strip` columns takes. */
static inline ptrdiff_t wc_mband_tile_blocks(const wc_mband *self, ptrdiff_t strip) {
    const ptrdiff_t columns =
        wc_max(WC_MBAND_TILE_BYTES / (self->base.channels * self->base.sample_bytes), 64);
    return wc_max(columns / 32 * 32 / strip, wc_max(4 * self->vector_count, 1));
}

/* The distance between a tile's rows: its columns, a margin for whole vectors, and an odd number of
 * cache lines so that the rows do not evict each other. */
static inline ptrdiff_t wc_mband_pitch(const wc_mband *self, ptrdiff_t strip) {
    const ptrdiff_t columns = (wc_mband_tile_blocks(self, strip) + self->vector_count) * strip;
    const ptrdiff_t lines = wc_ceil_div(columns * self->base.sample_bytes, WC_CACHE_LINE) + 4;
    return (lines | 1) * WC_CACHE_LINE / self->base.sample_bytes;
}

/* Enough for whole groups of the dense product, and for a transposed square of the widest vectors.
 */
static inline ptrdiff_t wc_mband_tile_rows(const wc_mband *self) {
    return wc_max(wc_ceil_div(self->base.channels, WC_MBAND_ROWS) * WC_MBAND_ROWS, 16);
}

#endif
