/* All the factors of a bank of few channels at once, on a vector of blocks that stays in registers.
 *
 * Each direction v needs v . x of one neighbouring block: the next for a split, which therefore
 * runs backwards, and the one before for a merge. The arithmetic is that of factors.h, to the bit.
 */
#ifndef WC_MBAND_REGISTERS_H
#define WC_MBAND_REGISTERS_H

#include "mband.h"
#include "orthogonal.h"

/* `count` samples, at least two vectors, of each row of a block, and of each band in the order of
 * the transform's rows. There are no outputs while the sums only `warm` up. */
typedef struct {
    sample *block[WC_MBAND_FEW], *bands[WC_MBAND_FEW];
    ptrdiff_t count, directions; /* the latter are all of the bank's, or none */
    ptrdiff_t ahead;             /* bytes by which to prefetch the bands, if any */
    vec *sums;                   /* [vector][direction] */
    bool warms;
} few_rows;

SPECIALISED void delay_in_registers(vec x[2][WC_MBAND_FEW], int vectors, int m, const sample *v,
                                    vec *kept) {
    vec sums[2] = {0}, changes[2];
    UNROLLED_FOR (int p = 0; p < m; p++)
        UNROLLED_FOR (int n = 0; n < vectors; n++)
            sums[n] = madd(x[n][p], splat(v[p]), sums[n]);
    UNROLLED_FOR (int n = 0; n < vectors; n++) {
        changes[n] = kept[n] - sums[n];
        kept[n] = sums[n];
    }
    UNROLLED_FOR (int p = 0; p < m; p++)
        UNROLLED_FOR (int n = 0; n < vectors; n++)
            x[n][p] = madd(changes[n], splat(v[p]), x[n][p]);
}

SPECIALISED void dense_in_registers(vec *x, int m, const sample *matrix) {
    vec sums[WC_MBAND_FEW] = {0};
    UNROLLED_FOR (int p = 0; p < m; p++)
        UNROLLED_FOR (int r = 0; r < m; r++)
            sums[r] =
                madd(x[p],
                     splat(matrix[(r / WC_MBAND_ROWS * m + p) * WC_MBAND_ROWS + r % WC_MBAND_ROWS]),
                     sums[r]);
    UNROLLED_FOR (int r = 0; r < m; r++)
        x[r] = sums[r];
}

/* `fast` is NULL for a dense matrix. */
SPECIALISED void factor_rows(const wc_mband *mband, const few_rows *given, int m,
                             fast_transform *fast, bool splits) {
    sample *from[WC_MBAND_FEW], *to[WC_MBAND_FEW], scale[WC_MBAND_FEW];
    UNROLLED_FOR (int p = 0; p < m; p++) {
        from[p] = splits ? given->block[p] : given->bands[p];
        to[p] = splits ? given->bands[p] : given->block[p];
        scale[p] = ((const sample *)mband->row_scale)[p];
    }
    const sample *const vectors = mband->vectors, *const twiddles = mband->twiddles;
    const sample *const matrix = mband->matrix;
    const ptrdiff_t directions = given->directions, count = given->count, ahead = given->ahead;
    const bool warms = given->warms;
    const int group = m <= 4 ? 2 : 1;
    vec *sums = given->sums;

    for (ptrdiff_t next = 0; next < count; next += group * LANES) {
        const ptrdiff_t i = wc_min(next, count - group * LANES);
        vec x[2][WC_MBAND_FEW];
        UNROLLED_FOR (int n = 0; n < group; n++) {
            UNROLLED_FOR (int p = 0; p < m; p++)
                x[n][p] = load(from[p] + i + n * LANES) * (splits || !fast ? 1 : scale[p]);
            if (!splits)
                fast ? fast(x[n], twiddles) : dense_in_registers(x[n], m, matrix);
        }
        if (ahead && next * SAMPLE_BYTES % WC_CACHE_LINE == 0)
            UNROLLED_FOR (int p = 0; p < m; p++)
                prefetch_at((splits ? to : from)[p] + i, 1, ahead);
        for (ptrdiff_t d = 0; d < directions; d++, sums += group)
            delay_in_registers(x, group, m, vectors + d * m, sums);
        UNROLLED_FOR (int n = 0; n < group; n++) {
            if (warms)
                break;
            if (splits)
                fast ? fast(x[n], twiddles) : dense_in_registers(x[n], m, matrix);
            UNROLLED_FOR (int p = 0; p < m; p++)
                store(to[p] + i + n * LANES, x[n][p] * (splits && fast ? scale[p] : 1));
        }
    }
}

typedef void few_loop(const wc_mband *mband, const few_rows *rows);

#define DEFINE_LOOP(name, m, fast, splits)                                                         \
    static void name(const wc_mband *mband, const few_rows *rows) {                                \
        factor_rows(mband, rows, m, fast, splits);                                                 \
    }
#define DEFINE_DENSE(m)                                                                            \
    DEFINE_LOOP(dense_split_##m, m, NULL, true) DEFINE_LOOP(dense_merge_##m, m, NULL, false)
#define DEFINE_FAST(m)                                                                             \
    DEFINE_LOOP(dct_split_##m, m, dct2_##m, true)                                                  \
    DEFINE_LOOP(dct_merge_##m, m, dct3_##m, false)                                                 \
    DEFINE_LOOP(hadamard_split_##m, m, hadamard_##m, true)                                         \
    DEFINE_LOOP(hadamard_merge_##m, m, hadamard_##m, false)
#define LIST_DENSE(m) [m][WC_DENSE] = {dense_split_##m, dense_merge_##m},
#define LIST_FAST(m)                                                                               \
    [m][WC_DCT] = {dct_split_##m, dct_merge_##m},                                                  \
    [m][WC_HADAMARD] = {hadamard_split_##m, hadamard_merge_##m},
#define EACH_DENSE(each) each(3) each(4) each(5) each(6) each(7) each(8)
#define EACH_FAST(each) each(4) each(8)

EACH_DENSE(DEFINE_DENSE)
EACH_FAST(DEFINE_FAST)

/* NULL if the bank has none. */
static few_loop *loop_in_registers(const wc_mband *mband) {
    static few_loop *const loops[WC_MBAND_FEW + 1][3][2] = {EACH_DENSE(LIST_DENSE)
                                                                EACH_FAST(LIST_FAST)};
    const int m = mband->base.channels;
    return m > WC_MBAND_FEW ? NULL : loops[m][mband->kind][mband->base.flow];
}

#endif
