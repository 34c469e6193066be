/* Synchrosqueezing: set up by squeeze.c, run by squeeze_kernel.c.
 *
 * An angle from 0 to pi is never computed. Its *slant* rises with it from 0 to 2, and takes one
 * division; the leading bits of that, as a float, then index a table of rows. */
#ifndef WC_SQUEEZE_H
#define WC_SQUEEZE_H

#include <string.h>

#include "runtime/util.h"

enum {
    WC_SQUEEZE_TILE = 256,
    WC_SLANT_BITS = 7,
    WC_SLANT_OCTAVES = 32,
    WC_SLANT_CELLS = (WC_SLANT_OCTAVES << WC_SLANT_BITS) + 1,
};

/* The bits of cell 0, shifted: slants of 2 end the table. */
enum { WC_FIRST_CELL = (128 - WC_SLANT_OCTAVES) << WC_SLANT_BITS };

static inline int wc_slant_cell(float slant) {
    int32_t bits;
    memcpy(&bits, &slant, sizeof bits);
    const int cell = (bits >> (23 - WC_SLANT_BITS)) - WC_FIRST_CELL;
    return cell < 0 ? 0 : cell;
}

typedef struct wc_squeeze_tile {
    const wc_squeezing *spec;
    const float *borders; /* as slants, and then one that none reaches */
    const int *lowest;    /* for each cell, the least rank that a slant in it can have */
    const char *input;    /* of the item */
    char *output;
    wc_range times;
} wc_squeeze_tile;

#endif
