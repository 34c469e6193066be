/* The sums and differences between the trees of a dual-tree transform. */
#include "forest.h"

#include <math.h>

#include "runtime/simd.h"

typedef struct {
    vec real, imag;
} complex_vec;

/* Each of these moves `count` numbers, which is LANES unless the whole job has fewer. */
SPECIALISED vec load_reals(const sample *from, ptrdiff_t count) {
    sample few[LANES] = {0};
    if (count < LANES)
        copy_few(few, from, count, LANES / 2);
    return load(count < LANES ? few : from);
}

SPECIALISED complex_vec load_complex(const sample *from, ptrdiff_t count) {
    sample few[2 * LANES] = {0};
    if (count < LANES)
        copy_few(few, from, 2 * count, LANES);
    complex_vec z;
    load_unzipped(count < LANES ? few : from, &z.real, &z.imag);
    return z;
}

SPECIALISED void store_complex(sample *to, complex_vec z, ptrdiff_t count) {
    sample few[2 * LANES];
    store_zipped(count < LANES ? few : to, z.real, z.imag);
    if (count < LANES)
        copy_few(to, few, 2 * count, LANES);
}

/* On each bit of the index, p and q become p + jq and p - jq. A merge is the transpose. */
SPECIALISED void butterflies(complex_vec *z, int bands, bool merges) {
    for (int bit = 1; bit < bands; bit *= 2)
        for (int k = 0; k < bands; k++) {
            if (k & bit)
                continue;
            const complex_vec p = z[k], q = z[k + bit];
            z[k] = merges ? (complex_vec){p.real + q.real, p.imag + q.imag}
                          : (complex_vec){p.real - q.imag, p.imag + q.real};
            z[k + bit] = merges ? (complex_vec){p.imag - q.imag, q.real - p.real}
                                : (complex_vec){p.real + q.imag, p.imag - q.real};
        }
    const vec scale = splat((sample)sqrt(1.0 / bands));
    for (int k = 0; k < bands && bands > 1; k++)
        z[k] = (complex_vec){z[k].real * scale, z[k].imag * scale};
}

/* Ties `count` complex numbers of each band, from number `i` on. */
SPECIALISED void tie(wc_butterflies job, int bands, ptrdiff_t i, ptrdiff_t count) {
    const bool merges = job.flow == WC_MERGE;
    const ptrdiff_t to_imag = bands * job.plane_pitch / SAMPLE_BYTES;
    complex_vec z[WC_MAX_TREES];
    sample *band[WC_MAX_TREES], *plane[WC_MAX_TREES];
    UNROLLED_BY (4, int k = 0; k < bands; k++) {
        band[k] = (sample *)job.bands[k] + 2 * i;
        plane[k] = (sample *)(job.planes + k * job.plane_pitch) + (job.complex_signal ? 2 * i : i);
        prefetch(band[k], 2 * LANES);
        if (merges || job.complex_signal)
            z[k] = load_complex(merges ? band[k] : plane[k], count);
        else
            z[k] =
                (complex_vec){load_reals(plane[k], count), load_reals(plane[k] + to_imag, count)};
    }
    butterflies(z, bands, merges);
    UNROLLED_BY (4, int k = 0; k < bands; k++) {
        if (!merges || job.complex_signal) {
            store_complex(merges ? plane[k] : band[k], z[k], count);
        } else {
            store_first(plane[k], z[k].real, count);
            store_first(plane[k] + to_imag, z[k].imag, count);
        }
    }
}

SPECIALISED void tie_vectors(wc_butterflies job, wc_flow flow, int bands, ptrdiff_t count) {
    job.flow = flow;
    for (ptrdiff_t i = 0; i < count; i += LANES)
        tie(job, bands, wc_min(i, count - LANES), LANES);
}

SPECIALISED void tie_all(wc_butterflies job, int bands, ptrdiff_t count) {
    if (job.flow == WC_SPLIT)
        tie_vectors(job, WC_SPLIT, bands, count);
    else
        tie_vectors(job, WC_MERGE, bands, count);
}

void KERNEL_NAME(wc_butterflies)(const wc_butterflies *job) {
    const int bands = job->complex_signal ? job->trees : job->trees / 2;
    const ptrdiff_t count = job->complex_signal ? job->count / 2 : job->count;
    switch (count < LANES ? 0 : bands) {
    case 1: tie_all(*job, 1, count); break;
    case 2: tie_all(*job, 2, count); break;
    case 4: tie_all(*job, 4, count); break;
    default:
        for (ptrdiff_t i = 0; i < count; i += LANES)
            tie(*job, bands, i, wc_min(count - i, LANES));
    }
}

void KERNEL_NAME(wc_accumulate)(void *sums, const void *terms, ptrdiff_t count) {
    sample *restrict to = sums;
    const sample *restrict from = terms;
    ptrdiff_t i = 0;
    for (; i + LANES <= count; i += LANES)
        store(to + i, load(to + i) + load(from + i));
    for (; i < count; i++)
        to[i] += from[i];
}
