/* Schemes such as CDF 5/3 and 9/7, in registers: one load and one store for each sample.
 *
 * Pairs of neighbours (u, v) stream through a ladder with a rung for each step. A rung lifts u by v
 * and the v before it, and passes on that earlier v and the lifted u. The pair thus moves back by
 * one position, and the next rung's target is in front again. A split's pairs start at odd
 * positions and a merge's at even ones. Symmetric steps keep a mirrored line mirrored, so the ends
 * need nothing but an extended input.
 */
#ifndef WC_LIFTING_LADDER_H
#define WC_LIFTING_LADDER_H

#include "lifting_line.h"

enum {
    MAX_RUNGS = 4,
    ALONG_VECTORS = 2,
    ACROSS_VECTORS = VECTOR_BYTES == 64 ? 1 : 2,
    ACROSS_PAIRS = 8,
    ACROSS_PREFETCH_BYTES = 256,
};

typedef struct {
    int rungs;
    bool merges;
    vec weight[MAX_RUNGS], factor[2]; /* the factors of u and of v */
    int shift[MAX_RUNGS];
} ladder;

SPECIALISED ladder make_ladder(const wc_lifting *lifting, int rungs, bool merges) {
    ladder self = {rungs, merges};
    UNROLLED for (int r = 0; r < rungs; r++) {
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
    UNROLLED for (int i = 0; i < vectors * self->merges; i++) {
        u[i] = SCALED(u[i], self->factor[0]);
        v[i] = SCALED(v[i], self->factor[1]);
    }
    UNROLLED for (int r = 0; r < self->rungs; r++)
        UNROLLED for (int i = 0; i < vectors; i++) {
            vec *last = &memory[along ? 0 : i][r];
            const vec before = along ? delayed(*last, v[i]) : *last;
            *last = v[i];
            v[i] = add_weighted(u[i], before + v[i], self->weight[r], self->shift[r], self->merges);
            u[i] = before;
        }
    UNROLLED for (int i = 0; i < vectors * !self->merges; i++) {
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
        return input_row(self, l, mirrored(position, count));
    while (position < 0 || position >= count)
        position += position < 0 ? count : -count;
    return input_row(self, l, self->merges ? position : wc_min(position, l->signal.length - 1));
}

/* Walks down `pairs` pairs of rows after the ladder has filled. An output row may be NULL. */
SPECIALISED void climb_columns(const ladder *self, const sample *const *inputs,
                               sample *const *outputs, ptrdiff_t pairs, ptrdiff_t column,
                               int vectors) {
    vec memory[ACROSS_VECTORS][MAX_RUNGS] = {0}, pair[2][ACROSS_VECTORS];
    UNROLLED for (int p = 0; p < self->rungs; p++, inputs += 2) {
        UNROLLED for (int c = 0; c < 2; c++) {
            prefetch_at(inputs[c] + column, vectors * LANES, ACROSS_PREFETCH_BYTES);
            UNROLLED for (int i = 0; i < vectors; i++)
                pair[c][i] = load(inputs[c] + column + i * LANES);
        }
        climb(self, memory, pair[0], pair[1], vectors, false);
    }
    for (ptrdiff_t p = 0; p < pairs; p++, inputs += 2, outputs += 2) {
        UNROLLED for (int c = 0; c < 2; c++) {
            prefetch_at(inputs[c] + column, vectors * LANES, ACROSS_PREFETCH_BYTES);
            UNROLLED for (int i = 0; i < vectors; i++)
                pair[c][i] = load(inputs[c] + column + i * LANES);
        }
        climb(self, memory, pair[0], pair[1], vectors, false);
        UNROLLED for (int c = 0; c < 2; c++)
            if (outputs[c]) {
                prefetch_at(outputs[c] + column, vectors * LANES, ACROSS_PREFETCH_BYTES);
                UNROLLED for (int i = 0; i < vectors; i++)
                    store(outputs[c] + column + i * LANES, pair[c][i]);
            }
    }
}

/* The width is at least ACROSS_VECTORS vectors. */
SPECIALISED void ladder_across(const ladder *self, const line *l) {
    const wc_range inputs_needed = needed(self, l);
    const sample *inputs[2 * (ACROSS_PAIRS + 1 + MAX_RUNGS)];
    sample *outputs[2 * (ACROSS_PAIRS + 1)];
    for (ptrdiff_t begin = l->outputs.begin; begin < l->outputs.end; begin += 2 * ACROSS_PAIRS) {
        const ptrdiff_t end = wc_min(begin + 2 * ACROSS_PAIRS, l->outputs.end);
        const ptrdiff_t first = begin - !self->merges, pairs = (end - first + 1) / 2;
        for (ptrdiff_t i = 0; i < 2 * (pairs + self->rungs); i++)
            inputs[i] = extended_row(
                self, l, wc_clamp(first - self->rungs + i, inputs_needed.begin, inputs_needed.end - 1));
        for (ptrdiff_t i = 0; i < 2 * pairs; i++)
            outputs[i] = first + i >= begin && first + i < end ? output_row(self, l, first + i) : NULL;

        const ptrdiff_t span = ACROSS_VECTORS * LANES, width = l->width;
        for (ptrdiff_t column = 0; column < width; column += span)
            climb_columns(self, inputs, outputs, pairs, wc_min(column, width - span), ACROSS_VECTORS);
    }
}

/* Where the pairs of one line lie: `pair[0]` interleaved, or a row of u and a row of v. */
typedef struct {
    sample *pair[2];
} pairs_at;

/* Pairs `i` onward of `from` go in, and as many come out at `to`. */
SPECIALISED void climb_line(const ladder *self, vec memory[1][MAX_RUNGS], pairs_at from, pairs_at to,
                            ptrdiff_t i, int vectors) {
    vec u[ALONG_VECTORS], v[ALONG_VECTORS];
    UNROLLED for (int n = 0; n < vectors; n++) {
        if (self->merges) {
            u[n] = load(from.pair[0] + i + n * LANES);
            v[n] = load(from.pair[1] + i + n * LANES);
        } else {
            load_unzipped(from.pair[0] + 2 * (i + n * LANES), &u[n], &v[n]);
        }
    }
    climb(self, memory, u, v, vectors, true);
    UNROLLED for (int n = 0; n < vectors; n++) {
        if (self->merges) {
            store_zipped(to.pair[0] + 2 * (i + n * LANES), u[n], v[n]);
        } else {
            store(to.pair[0] + i + n * LANES, u[n]);
            store(to.pair[1] + i + n * LANES, v[n]);
        }
    }
}

/* Where position `p` of a vector of pairs lies in a bounce buffer. */
SPECIALISED ptrdiff_t bounce_slot(ptrdiff_t p, bool interleaved) {
    return interleaved ? p : (p & 1) * LANES + (p >> 1);
}

/* One vector of pairs from position `at`, near an end, sample by sample. */
SPECIALISED void climb_end(const ladder *self, vec memory[1][MAX_RUNGS], const line *l, ptrdiff_t at) {
    sample in[2 * LANES] = {0}, out[2 * LANES];
    const wc_range reads = wc_intersect((wc_range){at, at + 2 * LANES}, needed(self, l));
    for (ptrdiff_t p = reads.begin; p < reads.end; p++)
        in[bounce_slot(p - at, !self->merges)] = *extended_row(self, l, p);
    climb_line(self, memory, (pairs_at){{in, in + LANES}}, (pairs_at){{out, out + LANES}}, 0, 1);
    at -= self->rungs;
    const wc_range writes = wc_intersect((wc_range){at, at + 2 * LANES}, l->outputs);
    for (ptrdiff_t p = writes.begin; p < writes.end; p++)
        *output_row(self, l, p) = out[bounce_slot(p - at, self->merges)];
}

SPECIALISED void ladder_along(const ladder *self, const line *l) {
    vec memory[1][MAX_RUNGS] = {0};
    const wc_range inputs = needed(self, l);
    const ptrdiff_t last_input = wc_min(inputs.end, l->signal.length);

    /* From `body` on, whole vectors read and write in place. */
    const ptrdiff_t body = l->outputs.begin + self->rungs + !self->merges;
    const ptrdiff_t count = wc_max(last_input - body, 0) / (2 * LANES) * LANES;
    ptrdiff_t at = body - wc_ceil_div(body - inputs.begin, 2 * LANES) * 2 * LANES;
    for (; at < body; at += 2 * LANES)
        climb_end(self, memory, l, at);

    if (count > 0) {
        const pairs_at from = {{input_row(self, l, at), input_row(self, l, at + 1)}};
        const pairs_at to = {
            {output_row(self, l, at - self->rungs), output_row(self, l, at - self->rungs + 1)}};
        const pairs_at *signal = self->merges ? &to : &from, *bands = self->merges ? &from : &to;
        ptrdiff_t i = 0;
        for (; i + ALONG_VECTORS * LANES <= count; i += ALONG_VECTORS * LANES) {
            prefetch(signal->pair[0] + 2 * i, 2 * ALONG_VECTORS * LANES);
            UNROLLED for (int c = 0; c < 2; c++)
                prefetch(bands->pair[c] + i, ALONG_VECTORS * LANES);
            climb_line(self, memory, from, to, i, ALONG_VECTORS);
        }
        for (; i < count; i += LANES)
            climb_line(self, memory, from, to, i, 1);
    }

    for (at += 2 * count; at < inputs.end; at += 2 * LANES)
        climb_end(self, memory, l, at);
}

static inline bool ladder_takes(ptrdiff_t width) {
    return width == 1 || width >= ACROSS_VECTORS * LANES;
}

SPECIALISED void run_ladder_as(const line *l, int rungs, bool merges) {
    const ladder self = make_ladder(l->lifting, rungs, merges);
    if (l->width == 1)
        ladder_along(&self, l);
    else
        ladder_across(&self, l);
}

static void run_ladder(const line *l) {
    if (l->lifting->step_count == 2)
        splits(l) ? run_ladder_as(l, 2, false) : run_ladder_as(l, 2, true);
    else
        splits(l) ? run_ladder_as(l, 4, false) : run_ladder_as(l, 4, true);
}

#endif
