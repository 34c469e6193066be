/* The arithmetic of a ladder. */
#ifndef WC_CLIMB_H
#define WC_CLIMB_H

#include "driver/rows.h"
#include "ladder.h"

/* A constant wherever it is used. */
typedef struct {
    wc_ladder_form form;
    bool merges;
} ladder_shape;

typedef struct {
    ladder_shape shape;
    vec weights[WC_LADDER_WEIGHTS], factors[2]; /* the factors of u and of v */
    int shifts[WC_LADDER_WEIGHTS];
} ladder;

SPECIALISED int rungs(ladder_shape shape) {
    return shape.form == WC_FOUR_RUNGS ? 4 : shape.form == WC_TWO_RUNGS ? 2 : 0;
}

/* The values that it remembers, and the pairs that must go in before one comes out right. */
SPECIALISED int depth(ladder_shape shape) {
    return shape.form == WC_TWO_TURNS ? 1 : rungs(shape);
}

SPECIALISED ladder make_ladder(const wc_ladder *given, ladder_shape shape) {
    ladder self = {shape};
    sample weights[WC_LADDER_WEIGHTS];
    memcpy(weights, given->weights, sizeof weights);
    UNROLLED_FOR (int i = 0; i < WC_LADDER_WEIGHTS; i++) {
        self.weights[i] = splat(weights[i]);
        self.shifts[i] = given->shifts[i];
    }
    UNROLLED_FOR (int c = 0; c < 2; c++)
        self.factors[c] = splat((sample)given->factors[c]);
    return self;
}

/* Adds `weight` times `sources` to `target`, or subtracts it to undo that. */
#if INTEGER
SPECIALISED vec add_weighted(vec target, vec sources, vec weight, int shift, bool undo) {
    const vec change = round_shifted(sources * weight, shift);
    return undo ? target - change : target + change;
}
#else
SPECIALISED vec add_weighted(vec target, vec sources, vec weight, int shift, bool undo) {
    (void)shift;
    return madd(sources, undo ? -weight : weight, target);
}
#endif

/* Some vectors of pairs on their way through. Each run of `line` vectors shares a memory: their
 * lanes follow each other `along` a line, or else each lane is a line of its own. */
typedef struct {
    vec *u, *v, *memory;
    int vectors, line;
    bool along;
} flight;

/* What stood in place of `value` one pair earlier. */
SPECIALISED vec earlier(flight f, ladder_shape shape, int vector, int slot, vec value) {
    vec *kept = &f.memory[vector / f.line * depth(shape) + slot];
    const vec before = f.along ? delayed(*kept, value) : *kept;
    *kept = value;
    return before;
}

SPECIALISED void scale(const ladder *self, flight f) {
    UNROLLED_FOR (int i = 0; i < f.vectors; i++) {
        f.u[i] = SCALED(f.u[i], self->factors[0]);
        f.v[i] = SCALED(f.v[i], self->factors[1]);
    }
}

SPECIALISED void climb_rungs(const ladder *self, flight f) {
    UNROLLED_FOR (int r = 0; r < rungs(self->shape); r++)
        UNROLLED_FOR (int i = 0; i < f.vectors; i++) {
            const vec before = earlier(f, self->shape, i, r, f.v[i]);
            f.v[i] = add_weighted(f.u[i], before + f.v[i], self->weights[r], self->shifts[r],
                                  self->shape.merges);
            f.u[i] = before;
        }
}

/* Both products are rounded, as in the FIR kernel. */
SPECIALISED void butterfly(const vec weights[4], flight f) {
    UNROLLED_FOR (int i = 0; i < f.vectors; i++) {
        const vec u = f.u[i], v = f.v[i];
        f.u[i] = madd(u, weights[0], splat(0)) + v * weights[2];
        f.v[i] = madd(u, weights[1], splat(0)) + v * weights[3];
    }
}

SPECIALISED void turn(const vec weights[2], flight f) {
    UNROLLED_FOR (int i = 0; i < f.vectors; i++) {
        const vec u = f.u[i], v = f.v[i];
        f.u[i] = madd(v, weights[0], u);
        f.v[i] = madd(u, weights[1], v);
    }
}

SPECIALISED void climb_unscaled(const ladder *self, flight f) {
    if (self->shape.form == WC_BUTTERFLY) {
        butterfly(self->weights, f);
    } else if (self->shape.form == WC_TWO_TURNS) {
        turn(self->weights, f);
        UNROLLED_FOR (int i = 0; i < f.vectors; i++)
            f.v[i] = earlier(f, self->shape, i, 0, f.v[i]);
        turn(self->weights + 2, f);
    } else {
        climb_rungs(self, f);
    }
}

/* Rungs, with their scale. */
SPECIALISED void climb(const ladder *self, flight f) {
    if (self->shape.merges)
        scale(self, f);
    climb_rungs(self, f);
    if (!self->shape.merges)
        scale(self, f);
}

#endif
