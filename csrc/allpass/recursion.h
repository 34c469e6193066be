/* An allpass recursion in Gray and Markel's form, by reflection coefficients. Rounding its
 * coefficients leaves it stable and allpass. Every lane of a vector is a separate line. */
#ifndef WC_RECURSION_H
#define WC_RECURSION_H

#include "allpass.h"
#include "runtime/transpose.h"

#ifdef __SSE2__
#include <xmmintrin.h>

/* A decaying state passes through the subnormal numbers, which x86 handles in slow microcode. */
static inline unsigned flush_subnormals(void) {
    const unsigned control = _mm_getcsr();
    _mm_setcsr(control | 0x8040);
    return control;
}

static inline void restore_subnormals(unsigned control) {
    _mm_setcsr(control);
}
#else
static inline unsigned flush_subnormals(void) {
    return 0;
}

static inline void restore_subnormals(unsigned control) {
    (void)control;
}
#endif

typedef struct {
    int order;
    sample reflections[WC_ALLPASS_MAX_ORDER];
    const double *closure; /* or NULL */
    sample *state;         /* [vector][order][lane] */

    /* Memory that the caller needs next. The recursion causes no traffic of its own, so it fetches
     * a vector of each stream at every step. */
    uintptr_t ahead[4];
} recursion;

static inline recursion recursion_of(const wc_recursion *given, const double *closure,
                                     sample *state) {
    recursion self = {.order = given->order, .closure = closure, .state = state};
    for (int m = 0; m < self.order; m++)
        self.reflections[m] = (sample)given->reflections[m];
    return self;
}

static inline void clear_state(const recursion *self, ptrdiff_t vectors) {
    memset(self->state, 0, vectors * self->order * VECTOR_BYTES);
}

/* Turns the state after one lap from rest into the state after endlessly many. */
static inline void close_loop(const recursion *self, ptrdiff_t vectors) {
    for (ptrdiff_t v = 0; v < vectors && self->closure; v++) {
        sample *state = self->state + v * self->order * LANES;
        vec closed[WC_ALLPASS_MAX_ORDER];
        for (int m = 0; m < self->order; m++) {
            closed[m] = splat(0);
            for (int n = 0; n < self->order; n++)
                closed[m] = madd(splat((sample)self->closure[m * self->order + n]),
                                 load(state + n * LANES), closed[m]);
        }
        memcpy(state, closed, self->order * sizeof(vec));
    }
}

SPECIALISED vec step(const vec *k, int order, vec *state, vec inward) {
    vec output = inward;
    UNROLLED_BY (4, int m = order - 1; m >= 0; m--) {
        inward = madd(-k[m], state[m], inward);
        *(m == order - 1 ? &output : &state[m + 1]) = madd(k[m], inward, state[m]);
    }
    state[0] = inward;
    return output;
}

SPECIALISED void fetch_ahead(const uintptr_t ahead[4], ptrdiff_t vectors) {
    if (ahead[0])
        UNROLLED_FOR (int s = 0; s < 4; s++)
            __builtin_prefetch((const void *)(ahead[s] + vectors * VECTOR_BYTES), 0, 2);
}

/* `vectors` short recursions, one or two, with their states in registers. */
SPECIALISED void advance_held(const vec *k, int order, vec *states, int vectors, sample *rows,
                              ptrdiff_t steps, ptrdiff_t stride, const uintptr_t ahead[4],
                              ptrdiff_t fetched) {
    vec held[8];
    UNROLLED_FOR (int m = 0; m < vectors * order; m++)
        held[m] = states[m];
    for (ptrdiff_t t = 0; t < steps; t++)
        UNROLLED_FOR (int v = 0; v < vectors; v++) {
            sample *x = rows + t * stride + v * LANES;
            if (v * VECTOR_BYTES % WC_CACHE_LINE == 0)
                fetch_ahead(ahead, fetched + vectors * t + v);
            store(x, step(k, order, held + v * order, load(x)));
        }
    UNROLLED_FOR (int m = 0; m < vectors * order; m++)
        states[m] = held[m];
}

SPECIALISED void advance_order(recursion *self, int order, sample *rows, ptrdiff_t vectors,
                               ptrdiff_t steps, ptrdiff_t stride) {
    vec k[WC_ALLPASS_MAX_ORDER], *const states = (vec *)self->state;
    UNROLLED_BY (4, int m = 0; m < order; m++)
        k[m] = splat(self->reflections[m]);
    uintptr_t ahead[4];
    memcpy(ahead, self->ahead, sizeof ahead);
    for (int s = 0; s < 4 && ahead[0]; s++)
        self->ahead[s] += vectors * steps * VECTOR_BYTES;

    if (order <= 4 && steps > 1) {
        /* Of two recursions, each fills the other's waits. */
        ptrdiff_t v = 0;
        for (; v + 2 <= vectors; v += 2)
            advance_held(k, order, states + v * order, 2, rows + v * LANES, steps, stride, ahead,
                         v * steps);
        if (v < vectors)
            advance_held(k, order, states + v * order, 1, rows + v * LANES, steps, stride, ahead,
                         v * steps);
        return;
    }
    for (ptrdiff_t t = 0; t < steps; t++)
        for (ptrdiff_t v = 0; v < vectors; v++) {
            sample *x = rows + t * stride + v * LANES;
            fetch_ahead(ahead, t * vectors + v);
            store(x, step(k, order, states + v * order, load(x)));
        }
}

/* Filters `steps` rows of `vectors`, `stride` samples apart, in place. */
static void advance(recursion *self, sample *rows, ptrdiff_t vectors, ptrdiff_t steps,
                    ptrdiff_t stride) {
    switch (self->order) {
    case 1: advance_order(self, 1, rows, vectors, steps, stride); break;
    case 2: advance_order(self, 2, rows, vectors, steps, stride); break;
    case 3: advance_order(self, 3, rows, vectors, steps, stride); break;
    case 4: advance_order(self, 4, rows, vectors, steps, stride); break;
    default: advance_order(self, self->order, rows, vectors, steps, stride);
    }
}

/* Runs of rows too narrow to fill a vector. Turned on their side, they take a lane each. */
typedef struct {
    sample *start[WC_ALLPASS_LANES];
    int count;
    ptrdiff_t width;
    bool backward;
    sample *tile;
} runs;

SPECIALISED void turn(const runs *self, ptrdiff_t first, ptrdiff_t samples, bool to_tile) {
    const ptrdiff_t groups = wc_ceil_div(self->count, LANES);
    for (ptrdiff_t p = 0; p < samples; p += LANES)
        for (ptrdiff_t g = 0; g < groups; g++) {
            sample *const *start = self->start + g * LANES;
            sample *square = self->tile + (p * groups + g) * LANES;
            const sample *rows[LANES];
            vec x[LANES];
            UNROLLED_FOR (int i = 0; i < LANES; i++)
                rows[i] = to_tile ? start[i] + first + p : square + i * groups * LANES;
            load_turned(x, rows, false);
            UNROLLED_FOR (int i = 0; i < LANES; i++)
                store(to_tile ? square + i * groups * LANES : start[i] + first + p, x[i]);
        }
}

static void sweep_runs(recursion *filter, const runs *self, wc_range rows, bool keeps) {
    const ptrdiff_t vectors = wc_ceil_div(self->count, LANES) * self->width;
    const ptrdiff_t chunks = wc_ceil_div(wc_size(rows), WC_ALLPASS_CHUNK), pitch = vectors * LANES;
    for (ptrdiff_t i = 0; i < chunks; i++) {
        const ptrdiff_t row = rows.begin + (self->backward ? chunks - 1 - i : i) * WC_ALLPASS_CHUNK;
        const ptrdiff_t steps = wc_min(WC_ALLPASS_CHUNK, rows.end - row);
        turn(self, row * self->width, steps * self->width, true);
        advance(filter, self->tile + self->backward * (steps - 1) * pitch, vectors, steps,
                self->backward ? -pitch : pitch);
        if (keeps)
            turn(self, row * self->width, steps * self->width, false);
    }
}

/* Filters `steps` rows of each run in place, after `warm_up` rows before them or, backward, after
 * them. Those may belong to another run. A run that ends within a vector needs room for the rest.
 */
static void filter_runs(recursion *filter, runs *self, ptrdiff_t warm_up, ptrdiff_t steps) {
    const ptrdiff_t groups = wc_ceil_div(self->count, LANES);
    for (int spare = self->count; spare < groups * LANES; spare++)
        self->start[spare] = self->start[0];
    const ptrdiff_t first = self->backward ? steps : -warm_up;
    clear_state(filter, groups * self->width);
    recursion warming = *filter;
    warming.ahead[0] = 0;
    sweep_runs(&warming, self, (wc_range){first, first + warm_up}, false);
    close_loop(filter, groups * self->width);
    sweep_runs(filter, self, (wc_range){0, steps}, true);
}

#define ROOT_HALF ((sample)0.70710678118654752440)

SPECIALISED vec mixed(vec a, vec b, sample sign) {
    return madd(splat(sign), b, a) * splat(ROOT_HALF);
}

/* (a + sign * b) over the square root of two. */
static inline void mix(sample *restrict to, const sample *a, const sample *b, sample sign,
                       ptrdiff_t count) {
    for (ptrdiff_t next = 0; next < count && count >= LANES; next += LANES) {
        const ptrdiff_t i = wc_min(next, count - LANES);
        store(to + i, mixed(load(a + i), load(b + i), sign));
    }
    for (ptrdiff_t i = 0; i < count && count < LANES; i++)
        to[i] = (a[i] + sign * b[i]) * ROOT_HALF;
}

#endif
