/* The ladder along lines: consecutive vectors hand their last lanes on. */
#ifndef WC_LADDER_ALONG_H
#define WC_LADDER_ALONG_H

#include "ladder_line.h"

enum { ALONG_VECTORS = 4 };

/* Where the pairs of a line lie: interleaved from `side[0]`, or as a run of u and a run of v. */
typedef struct {
    sample *side[2];
} pairs_at;

SPECIALISED void store_pairs(const ladder *self, pairs_at to, ptrdiff_t i, vec u, vec v) {
    if (self->shape.merges) {
        store_zipped(to.side[0] + 2 * i, u, v);
    } else {
        store(to.side[0] + i, u);
        store(to.side[1] + i, v);
    }
}

/* Pairs `i` onward of `from` go in, and as many come out at `to`. */
SPECIALISED void climb_line(const ladder *self, vec memory[WC_LADDER_MEMORY], pairs_at from,
                            pairs_at to, ptrdiff_t i, int vectors) {
    vec u[ALONG_VECTORS], v[ALONG_VECTORS];
    UNROLLED_FOR (int n = 0; n < vectors; n++) {
        if (self->shape.merges) {
            u[n] = load(from.side[0] + i + n * LANES);
            v[n] = load(from.side[1] + i + n * LANES);
        } else {
            load_unzipped(from.side[0] + 2 * (i + n * LANES), &u[n], &v[n]);
        }
    }
    climb(self, (flight){u, v, memory, vectors, vectors, .along = true});
    UNROLLED_FOR (int n = 0; n < vectors; n++)
        store_pairs(self, to, i + n * LANES, u[n], v[n]);
}

SPECIALISED void climb_body(const ladder *self, vec memory[WC_LADDER_MEMORY], pairs_at from,
                            pairs_at to, ptrdiff_t count) {
    const pairs_at signal = self->shape.merges ? to : from, bands = self->shape.merges ? from : to;
    ptrdiff_t i = 0;
    for (; i + ALONG_VECTORS * LANES <= count; i += ALONG_VECTORS * LANES) {
        prefetch(signal.side[0] + 2 * i, 2 * ALONG_VECTORS * LANES);
        UNROLLED_FOR (int c = 0; c < 2; c++)
            prefetch(bands.side[c] + i, ALONG_VECTORS * LANES);
        climb_line(self, memory, from, to, i, ALONG_VECTORS);
    }
    for (; i < count; i += LANES)
        climb_line(self, memory, from, to, i, 1);
}

/* A vector of pairs that is gathered sample by sample, as it is near an end. Its pointers are those
 * of the first line. */
typedef struct {
    const sample *inputs[2][LANES];
    pairs_at outputs;
    wc_range kept[2]; /* of the lanes of u and v, or of both interleaved */
} end_vector;

SPECIALISED void locate_end(const ladder *self, const line *l, ptrdiff_t at, end_vector *end) {
    const wc_range reads = needed(self, l);
    for (int c = 0; c < 2; c++) {
        /* Lanes that no output needs repeat a sample of their own channel. */
        const ptrdiff_t first = reads.begin + ((reads.begin ^ (at + c)) & 1);
        const ptrdiff_t last = reads.end - 1 - (((reads.end - 1) ^ (at + c)) & 1);
        for (int lane = 0; lane < LANES; lane++)
            end->inputs[c][lane] = extended_row(self, l, wc_clamp(at + c + 2 * lane, first, last));
    }

    at -= rungs(self->shape);
    const wc_range writes = wc_intersect((wc_range){at, at + 2 * LANES}, l->outputs);
    for (int c = 0; c < 2 - self->shape.merges; c++) {
        const ptrdiff_t begin = writes.begin - at, stop = writes.end - at;
        const wc_range kept = self->shape.merges
                                  ? (wc_range){begin, stop}
                                  : (wc_range){(begin + 1 - c) / 2, (stop + 1 - c) / 2};
        const ptrdiff_t position = at + (self->shape.merges ? begin : 2 * kept.begin + c);
        end->kept[c] = kept;
        end->outputs.side[c] = wc_size(kept) > 0 ? output_row(self, l, position) : NULL;
    }
}

/* How far the line in hand lies from the first, for u and for v. */
typedef struct {
    ptrdiff_t input[2], output[2];
} line_offsets;

SPECIALISED void climb_end(const ladder *self, vec memory[WC_LADDER_MEMORY], const end_vector *end,
                           line_offsets offsets) {
#define U(lane) end->inputs[0][lane][offsets.input[0]]
#define V(lane) end->inputs[1][lane][offsets.input[1]]
    vec u = {EACH_LANE(U)}, v = {EACH_LANE(V)};
#undef U
#undef V
    climb(self, (flight){&u, &v, memory, 1, 1, .along = true});
    sample lifted[2 * LANES];
    store_pairs(self, (pairs_at){{lifted, lifted + LANES}}, 0, u, v);
    UNROLLED_FOR (int c = 0; c < 2 - self->shape.merges; c++)
        if (end->outputs.side[c])
            copy_few(end->outputs.side[c] + offsets.output[c],
                     lifted + c * LANES + end->kept[c].begin, wc_size(end->kept[c]), 2 * LANES);
}

SPECIALISED void ladder_along(const ladder *self, const line *l) {
    /* From `body` on, `count` pairs are read and written where they lie. */
    const wc_range reads = needed(self, l);
    const ptrdiff_t span = 2 * LANES,
                    body = l->outputs.begin + rungs(self->shape) + !self->shape.merges;
    const ptrdiff_t count = wc_max(wc_min(reads.end, l->signal.length) - body, 0) / span * LANES;
    pairs_at from = {0}, to = {0};
    for (int c = 0; c < 2 && count > 0; c++) {
        from.side[c] = input_row(self, l, body + c);
        to.side[c] = output_row(self, l, body - rungs(self->shape) + c);
    }

    end_vector ends[2 * (WC_LADDER_MEMORY / LANES + 2)];
    const ptrdiff_t heads = wc_ceil_div(body - reads.begin, span);
    const ptrdiff_t tails = wc_ceil_div(reads.end - body - 2 * count, span);
    for (ptrdiff_t e = 0; e < heads + tails; e++)
        locate_end(self, l, body + (e - heads) * span + (e < heads ? 0 : 2 * count), &ends[e]);

    for (ptrdiff_t item = 0; item < l->items; item++) {
        line_offsets offsets;
        pairs_at line_from = from, line_to = to;
        UNROLLED_FOR (int c = 0; c < 2; c++) {
            const ptrdiff_t signal = item * l->signal.held;
            const ptrdiff_t band = item * l->bands[self->shape.merges ? c : 1 - c].held;
            offsets.input[c] = self->shape.merges ? band : signal;
            offsets.output[c] = self->shape.merges ? signal : band;
            if (count > 0) {
                line_from.side[c] += offsets.input[c];
                line_to.side[c] += offsets.output[c];
            }
        }
        vec memory[WC_LADDER_MEMORY] = {0};
        for (ptrdiff_t e = 0; e < heads + tails; e++) {
            climb_end(self, memory, &ends[e], offsets);
            if (e == heads - 1)
                climb_body(self, memory, line_from, line_to, count);
        }
    }
}

#endif
