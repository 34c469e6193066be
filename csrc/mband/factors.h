/* The factors of an M-band bank, applied to a tile.
 *
 * Row p of a tile holds sample p of consecutive blocks, so every operation is the same for all
 * columns. The loops run whole vectors past `count`, into the margin of each row.
 */
#ifndef WC_MBAND_FACTORS_H
#define WC_MBAND_FACTORS_H

#include "mband.h"
#include "orthogonal.h"

enum { SWEEP = 4, DENSE_VECTORS = 2 };

typedef struct {
    sample *rows, *spare_rows;
    sample *sums; /* one row, with room for another to each side */
    ptrdiff_t pitch, count;
} tile;

/* x[i] += v (v . x[i + lag] - v . x[i]): the part of each block along v moves by one block. */
static void delay_direction(tile t, int channels, const sample *v, ptrdiff_t lag) {
    for (ptrdiff_t i = 0; i < t.count; i += SWEEP * LANES) {
        vec sums[SWEEP] = {0};
        for (int p = 0; p < channels; p++)
            UNROLLED_FOR (int n = 0; n < SWEEP; n++)
                sums[n] = madd(load(t.rows + p * t.pitch + i + n * LANES), splat(v[p]), sums[n]);
        UNROLLED_FOR (int n = 0; n < SWEEP; n++)
            store(t.sums + i + n * LANES, sums[n]);
    }
    for (ptrdiff_t i = 0; i < t.count; i += SWEEP * LANES) {
        vec changes[SWEEP];
        UNROLLED_FOR (int n = 0; n < SWEEP; n++)
            changes[n] = load(t.sums + i + n * LANES + lag) - load(t.sums + i + n * LANES);
        for (int p = 0; p < channels; p++) {
            const vec weight = splat(v[p]);
            sample *x = t.rows + p * t.pitch + i;
            UNROLLED_FOR (int n = 0; n < SWEEP; n++)
                store(x + n * LANES, madd(changes[n], weight, load(x + n * LANES)));
        }
    }
}

/* Leaves the product in the spare rows. */
static void multiply_dense(tile t, int channels, const sample *matrix) {
    for (int row = 0; row < channels; row += WC_MBAND_ROWS, matrix += WC_MBAND_ROWS * channels)
        for (ptrdiff_t i = 0; i < t.count; i += DENSE_VECTORS * LANES) {
            vec sums[WC_MBAND_ROWS][DENSE_VECTORS] = {0};
            for (int p = 0; p < channels; p++)
                UNROLLED_FOR (int n = 0; n < DENSE_VECTORS; n++) {
                    const vec x = in_register(load(t.rows + p * t.pitch + i + n * LANES));
                    UNROLLED_FOR (int r = 0; r < WC_MBAND_ROWS; r++)
                        sums[r][n] = madd(x, splat(matrix[p * WC_MBAND_ROWS + r]), sums[r][n]);
                }
            UNROLLED_FOR (int r = 0; r < WC_MBAND_ROWS; r++)
                UNROLLED_FOR (int n = 0; n < DENSE_VECTORS; n++)
                    store(t.spare_rows + (row + r) * t.pitch + i + n * LANES, sums[r][n]);
        }
}

SPECIALISED void transform_columns(tile t, const sample *twiddles, int n, vec *x,
                                   fast_transform *transform) {
    for (ptrdiff_t i = 0; i < t.count; i += LANES) {
        UNROLLED_BY (32, int p = 0; p < n; p++)
            x[p] = load(t.rows + p * t.pitch + i);
        transform(x, twiddles);
        UNROLLED_BY (32, int p = 0; p < n; p++)
            store(t.rows + p * t.pitch + i, x[p]);
    }
}

#define FAST_CASE(n)                                                                               \
    case n: {                                                                                      \
        vec x[n];                                                                                  \
        if (mband->kind == WC_HADAMARD)                                                            \
            transform_columns(t, NULL, n, x, hadamard_##n);                                        \
        else if (mband->base.flow == WC_SPLIT)                                                     \
            transform_columns(t, mband->twiddles, n, x, dct2_##n);                                 \
        else                                                                                       \
            transform_columns(t, mband->twiddles, n, x, dct3_##n);                                 \
        break;                                                                                     \
    }

static void multiply_fast(tile t, const wc_mband *mband) {
    switch (mband->base.channels) {
        FAST_CASE(2)
        FAST_CASE(4)
        FAST_CASE(8)
        FAST_CASE(16)
        FAST_CASE(32)
        FAST_CASE(64)
        FAST_CASE(128)
        FAST_CASE(256)
    }
}

static void multiply(tile *t, const wc_mband *mband) {
    if (mband->kind != WC_DENSE) {
        multiply_fast(*t, mband);
        return;
    }
    multiply_dense(*t, mband->base.channels, mband->matrix);
    sample *product = t->spare_rows;
    t->spare_rows = t->rows;
    t->rows = product;
}

/* Each vector spoils `strip` more columns: the last ones of a split, the first ones of a merge. */
static void delay_directions(tile t, const wc_mband *mband, ptrdiff_t strip) {
    const int channels = mband->base.channels;
    for (ptrdiff_t v = 0; v < mband->vector_count; v++)
        delay_direction(t, channels, (const sample *)mband->vectors + v * channels,
                        mband->base.flow == WC_SPLIT ? strip : -strip);
}

#endif
