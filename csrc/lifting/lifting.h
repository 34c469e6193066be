/* The tables of a lifting stage: built by lifting.c, run by kernel.c. */
#ifndef WC_LIFTING_H
#define WC_LIFTING_H

#include "ladder/ladder.h"

/* General schemes run in buffers of up to WC_LIFTING_STRIP columns, and about WC_LIFTING_CHUNK
 * samples of each phase. */
enum { WC_LIFTING_STRIP = 128, WC_LIFTING_CHUNK = 2048 };

/* As wc_lifting_step. The taps have the type of the samples; on integers they are numerators over
 * 2^shift, or doubles if the shift is negative. */
typedef struct {
    int target, shift;
    ptrdiff_t offset, tap_count;
    const void *taps, *inside_taps;
} wc_step;

typedef struct {
    wc_stage base;
    ptrdiff_t band_length[2];
    ptrdiff_t halo;         /* pairs of samples that an output depends on, to each side */
    ptrdiff_t buffer_bytes; /* the scratch is three such buffers */
    double factor[2];       /* applied to the bands, as a split leaves or a merge enters */

    /* Two or four steps, predict then update, that each weigh the two neighbours alike. */
    bool is_ladder;
    bool is_lazy; /* it has no steps, no scale, and no sample to repeat */
    wc_ladder ladder;

    ptrdiff_t step_count;
    wc_step steps[]; /* in the order they run; a merge subtracts them */
} wc_lifting;

static inline ptrdiff_t wc_lifting_chunk_pairs(ptrdiff_t halo, ptrdiff_t strip) {
    return wc_max(WC_LIFTING_CHUNK / strip, 4 * halo);
}

#endif
