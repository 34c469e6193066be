/* Moving the numbers of a few columns to the rows of their own frequencies. */
#include <float.h>
#include <math.h>

#include "runtime/simd.h"
#include "squeeze.h"

/* Of the turn from `before` through `at` to `after`, or -1 if that is backwards or undefined. */
SPECIALISED float slant_at(const sample *before, const sample *at, const sample *after) {
    /* Scaled, so that the products can neither overflow nor vanish. */
    const sample size = BY_WIDTH(fabsf, fabs)(at[0]) + BY_WIDTH(fabsf, fabs)(at[1]);
    const sample scale = 1 / (size + BY_WIDTH(FLT_MIN, DBL_MIN));
    const sample a = at[0] * scale, b = at[1] * scale;
    const float re = (float)(((after[0] + before[0]) * a + (after[1] + before[1]) * b) * scale);
    const float im = (float)(((after[1] - before[1]) * a - (after[0] - before[0]) * b) * scale);
    const float share = im / (fabsf(re) + fabsf(im));
    const float slant = (float)(re <= 0) * 2 + copysignf(share, re <= 0 ? -1 : 1);
    return share > 0 ? slant : -1;
}

static void find_slants(const sample *restrict row, wc_range times, ptrdiff_t length,
                        float *restrict slants) {
    static const sample none[2];
    const wc_range inner = wc_intersect(times, (wc_range){1, length - 1});
    for (ptrdiff_t t = inner.begin; t < inner.end; t++)
        slants[t - times.begin] = slant_at(row + 2 * t - 2, row + 2 * t, row + 2 * t + 2);
    if (times.begin == 0)
        slants[0] = slant_at(none, row, length > 1 ? row + 2 : none);
    if (times.end == length && length > 1)
        slants[wc_size(times) - 1] = slant_at(row + 2 * length - 4, row + 2 * length - 2, none);
}

void KERNEL_NAME(wc_squeeze)(const wc_squeeze_tile *tile) {
    const wc_squeezing *spec = tile->spec;
    const ptrdiff_t pitch = 2 * spec->length, count = wc_size(tile->times);
    sample *output = (sample *)tile->output + 2 * tile->times.begin;
    for (ptrdiff_t r = 0; r < spec->rows; r++)
        memset(output + r * pitch, 0, 2 * count * SAMPLE_BYTES);

    float slants[WC_SQUEEZE_TILE];
    for (ptrdiff_t r = 0; r < spec->rows; r++) {
        const sample *row = (const sample *)tile->input + r * pitch;
        const sample weight = (sample)spec->weights[r];
        find_slants(row, tile->times, spec->length, slants);
        row += 2 * tile->times.begin;
        for (ptrdiff_t i = 0; i < count; i++) {
            int rank = tile->lowest[wc_slant_cell(slants[i])];
            while (slants[i] > tile->borders[rank])
                rank++;
            sample *to = output + (slants[i] > 0 ? spec->order[rank] : r) * pitch + 2 * i;
            const sample re = to[0] + weight * row[2 * i], im = to[1] + weight * row[2 * i + 1];
            to[0] = re;
            to[1] = im;
            prefetch_at(row + 2 * i, 1, pitch * SAMPLE_BYTES);
        }
    }
}
