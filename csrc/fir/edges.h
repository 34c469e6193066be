/* The weights of a FIR stage's outputs, straight from its extension and its corners. */
#ifndef WC_FIR_EDGES_H
#define WC_FIR_EDGES_H

#include "runtime/arena.h"

typedef struct {
    ptrdiff_t position;
    wc_term term;
} wc_halo_term;

/* A model, with the terms of every position outside its signal that a step reads. */
typedef struct {
    const wc_fir_spec *spec;
    wc_halo_term *halo; /* by rising position */
    ptrdiff_t halo_count;
} wc_fir_model;

/* A weight for each input of each input channel. Only those in `spans` may not be zero. */
typedef struct {
    double *weights[2];
    wc_range (*spans)[2]; /* [input channel][nearer the start, nearer the end] */
} wc_fir_line;

bool wc_fir_model_init(wc_fir_model *model, const wc_fir_spec *spec, wc_arena *arena);

/* The outputs that are plain filtering and read nothing out of bounds. A merge's are whole pairs.
 */
wc_range wc_fir_interior(const wc_fir_model *model);

/* Adds the weights of one output to `line`, and widens its spans. */
void wc_fir_weigh(const wc_fir_model *model, int channel, ptrdiff_t output, wc_fir_line line);

#endif
