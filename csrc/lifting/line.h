/* What the two lifting kernels share: their view of a job.
 *
 * Positions count along the interleaved line, where coefficient k of channel c sits at 2k + c.
 */
#ifndef WC_LIFTING_LINE_H
#define WC_LIFTING_LINE_H

#include "driver/rows.h"
#include "lifting.h"

typedef struct {
    const wc_lifting *lifting;
    wc_rows signal, bands[2];
    ptrdiff_t items, width;
    wc_range outputs; /* positions */
    char *scratch;
} line;

static inline void next_line(line *l) {
    next_item(&l->signal, l->width);
    for (int c = 0; c < 2; c++)
        next_item(&l->bands[c], l->width);
    l->items--;
}

static inline bool splits(const line *l) {
    return l->lifting->base.flow == WC_SPLIT;
}

static inline ptrdiff_t coefficient_count(const line *l) {
    return l->bands[0].length + l->bands[1].length;
}

static inline sample *signal_row(const line *l, ptrdiff_t position) {
    return row(&l->signal, position, l->width);
}

static inline sample *band_row(const line *l, ptrdiff_t position) {
    return row(&l->bands[position & 1], position >> 1, l->width);
}

#endif
