/* Schemes such as CDF 5/3 and 9/7, in registers: one load and one store for each sample.
 *
 * Pairs of neighbours (u, v) stream through a ladder with a rung for each step. A rung lifts u by v
 * and the v before it, and passes on that earlier v and the lifted u. The pair thus moves back by
 * one position, and the next rung's target is in front again. A split's pairs start at odd
 * positions and a merge's at even ones. Symmetric steps keep a mirrored line mirrored, so the ends
 * need nothing but an extended input.
 */
#ifndef WC_LADDER_H
#define WC_LADDER_H

#include "line.h"

enum { MAX_RUNGS = 4 };

typedef struct {
    int rungs;
    bool merges;
    vec weight[MAX_RUNGS], factor[2]; /* the factors of u and of v */
    int shift[MAX_RUNGS];
} ladder;

SPECIALISED ladder make_ladder(const wc_lifting *lifting, int rungs, bool merges) {
    ladder self = {rungs, merges};
    UNROLLED_FOR (int r = 0; r < rungs; r++) {
        self.weight[r] = splat(*(const sample *)lifting->steps[r].taps);
        self.shift[r] = lifting->steps[r].shift;
    }
    self.factor[0] = splat((sample)lifting->factor[!merges]);
    self.factor[1] = splat((sample)lifting->factor[merges]);
    return self;
}

/* Passes `vectors` vectors of pairs through. Along a line they are consecutive and share one
 * memory per rung; across lines each has its own. */
SPECIALISED void climb(const ladder *self, vec memory[][MAX_RUNGS], vec *u, vec *v, int vectors,
                       bool along) {
    UNROLLED_FOR (int i = 0; i < vectors * self->merges; i++) {
        u[i] = SCALED(u[i], self->factor[0]);
        v[i] = SCALED(v[i], self->factor[1]);
    }
    UNROLLED_FOR (int r = 0; r < self->rungs; r++)
        UNROLLED_FOR (int i = 0; i < vectors; i++) {
            vec *last = &memory[along ? 0 : i][r];
            const vec before = along ? delayed(*last, v[i]) : *last;
            *last = v[i];
            v[i] = add_weighted(u[i], before + v[i], self->weight[r], self->shift[r], self->merges);
            u[i] = before;
        }
    UNROLLED_FOR (int i = 0; i < vectors * !self->merges; i++) {
        u[i] = SCALED(u[i], self->factor[0]);
        v[i] = SCALED(v[i], self->factor[1]);
    }
}

SPECIALISED sample *input_row(const ladder *self, const line *l, ptrdiff_t position) {
    return self->merges ? band_row(l, position) : signal_row(l, position);
}

SPECIALISED sample *output_row(const ladder *self, const line *l, ptrdiff_t position) {
    return self->merges ? signal_row(l, position) : band_row(l, position);
}

/* The positions that the outputs depend on. */
SPECIALISED wc_range needed(const ladder *self, const line *l) {
    return (wc_range){l->outputs.begin - self->rungs, l->outputs.end + self->rungs};
}

SPECIALISED const sample *extended_row(const ladder *self, const line *l, ptrdiff_t position) {
    const ptrdiff_t count = coefficient_count(l);
    if (!l->lifting->base.wraps)
        return input_row(self, l, wc_mirrored(position, count));
    while (position < 0 || position >= count)
        position += position < 0 ? count : -count;
    return input_row(self, l, self->merges ? position : wc_min(position, l->signal.length - 1));
}

#endif
