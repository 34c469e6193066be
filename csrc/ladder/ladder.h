/* Short banks as ladders, which run in registers: one load and one store for each sample.
 *
 * Pairs of neighbours (u, v) stream through a ladder, which remembers a few earlier values. On the
 * side of the bands, positions count along the interleaved line: coefficient k of channel c sits at
 * 2k + c. A ladder knows no ends, so it serves the modes that only extend its input.
 *
 * A *rung* is a symmetric lifting step. It lifts u by v and the v before it, and passes on that
 * earlier v and the lifted u. The pair thus moves back by one position, and the next rung's target
 * is in front again. Haar's ladder is one *butterfly*, and that of four taps is two *turns*: each
 * adds a multiple of u to v and of v to u, and v waits for the next pair in between.
 */
#ifndef WC_LADDER_H
#define WC_LADDER_H

#include "driver/stage.h"

typedef enum {
    WC_NO_LADDER,
    WC_NO_RUNGS,
    WC_TWO_RUNGS,
    WC_FOUR_RUNGS,
    WC_BUTTERFLY,
    WC_TWO_TURNS,
} wc_ladder_form;

enum {
    WC_LADDER_MEMORY = 4, /* values that a ladder remembers, at most */
    WC_LADDER_WEIGHTS = 4,
    WC_LADDER_SLACK = 16, /* bounds the lead, and the surplus of coefficients over samples */
    WC_LADDER_LEG = 128,  /* pairs at an end of a row that go through a buffer, at most */
};

/* It has no padding, so that equal ladders have equal bytes. */
struct wc_ladder {
    ptrdiff_t lead;         /* of a pair's position in the signal over that in the bands */
    int band_parity;        /* the channel of u */
    wc_extension extension; /* of the input; each image is one sample or zero */

    /* In the type of the samples: one for each rung, which a merge subtracts; a butterfly's, as
     * [input][output]; or those of v and of u in each turn. On integers, numerators over 2^shift.
     */
    double weights[WC_LADDER_WEIGHTS];
    int shifts[WC_LADDER_WEIGHTS];
    double factors[2]; /* of u and of v, as a split leaves or a merge enters */
};

/* Lets a stage, which keeps the `ladder`, run fused with another that has the same. */
void wc_ladder_attach(wc_stage *stage, const wc_ladder *ladder, wc_ladder_form form, wc_type type,
                      wc_isa isa);

#endif
