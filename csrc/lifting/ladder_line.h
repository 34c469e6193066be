/* Schemes such as CDF 5/3 and 9/7 on one axis. A split's pairs start at odd positions and a merge's
 * at even ones. Symmetric steps keep a mirrored line mirrored, so the ends need nothing but an
 * extended input. */
#ifndef WC_LADDER_LINE_H
#define WC_LADDER_LINE_H

#include "ladder/climb.h"
#include "line.h"

SPECIALISED sample *input_row(const ladder *self, const line *l, ptrdiff_t position) {
    return self->shape.merges ? band_row(l, position) : signal_row(l, position);
}

SPECIALISED sample *output_row(const ladder *self, const line *l, ptrdiff_t position) {
    return self->shape.merges ? signal_row(l, position) : band_row(l, position);
}

/* The positions that the outputs depend on. */
SPECIALISED wc_range needed(const ladder *self, const line *l) {
    return (wc_range){l->outputs.begin - rungs(self->shape), l->outputs.end + rungs(self->shape)};
}

SPECIALISED const sample *extended_row(const ladder *self, const line *l, ptrdiff_t position) {
    const ptrdiff_t count = coefficient_count(l);
    if (!l->lifting->base.wraps)
        return input_row(self, l, wc_mirrored(position, count));
    while (position < 0 || position >= count)
        position += position < 0 ? count : -count;
    return input_row(self, l,
                     self->shape.merges ? position : wc_min(position, l->signal.length - 1));
}

#endif
