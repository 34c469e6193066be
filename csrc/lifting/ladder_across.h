/* The ladder across lines: a few columns at a time walk down a block of rows. */
#ifndef WC_LADDER_ACROSS_H
#define WC_LADDER_ACROSS_H

#include "ladder_line.h"

enum { ACROSS_VECTORS = VECTOR_BYTES == 64 ? 1 : 2, ACROSS_PAIRS = 4, ACROSS_PREFETCH_BYTES = 256 };

/* Walks down `pairs` pairs of rows after the ladder has filled. An output row may be NULL. */
SPECIALISED void climb_columns(const ladder *self, const sample *const *inputs,
                               sample *const *outputs, ptrdiff_t pairs, ptrdiff_t column,
                               int vectors) {
    vec memory[ACROSS_VECTORS * WC_LADDER_MEMORY] = {0}, pair[2][ACROSS_VECTORS];
    const flight columns = {pair[0], pair[1], memory, vectors, .line = 1};
    UNROLLED_FOR (int p = 0; p < rungs(self->shape); p++, inputs += 2) {
        UNROLLED_FOR (int c = 0; c < 2; c++) {
            prefetch_at(inputs[c] + column, vectors * LANES, ACROSS_PREFETCH_BYTES);
            UNROLLED_FOR (int i = 0; i < vectors; i++)
                pair[c][i] = load(inputs[c] + column + i * LANES);
        }
        climb(self, columns);
    }
    for (ptrdiff_t p = 0; p < pairs; p++, inputs += 2, outputs += 2) {
        UNROLLED_FOR (int c = 0; c < 2; c++) {
            prefetch_at(inputs[c] + column, vectors * LANES, ACROSS_PREFETCH_BYTES);
            UNROLLED_FOR (int i = 0; i < vectors; i++)
                pair[c][i] = load(inputs[c] + column + i * LANES);
        }
        climb(self, columns);
        UNROLLED_FOR (int c = 0; c < 2; c++)
            if (outputs[c]) {
                prefetch_at(outputs[c] + column, vectors * LANES, ACROSS_PREFETCH_BYTES);
                UNROLLED_FOR (int i = 0; i < vectors; i++)
                    store(outputs[c] + column + i * LANES, pair[c][i]);
            }
    }
}

/* The width is at least ACROSS_VECTORS vectors. */
SPECIALISED void ladder_across(const ladder *self, const line *l) {
    const wc_range inputs_needed = needed(self, l);
    const sample *inputs[2 * (ACROSS_PAIRS + 1 + WC_LADDER_MEMORY)];
    sample *outputs[2 * (ACROSS_PAIRS + 1)];
    for (ptrdiff_t begin = l->outputs.begin; begin < l->outputs.end; begin += 2 * ACROSS_PAIRS) {
        const ptrdiff_t end = wc_min(begin + 2 * ACROSS_PAIRS, l->outputs.end);
        const ptrdiff_t first = begin - !self->shape.merges, pairs = (end - first + 1) / 2;
        for (ptrdiff_t i = 0; i < 2 * (pairs + rungs(self->shape)); i++)
            inputs[i] = extended_row(self, l,
                                     wc_clamp(first - rungs(self->shape) + i, inputs_needed.begin,
                                              inputs_needed.end - 1));
        for (ptrdiff_t i = 0; i < 2 * pairs; i++)
            outputs[i] =
                first + i >= begin && first + i < end ? output_row(self, l, first + i) : NULL;

        const ptrdiff_t span = ACROSS_VECTORS * LANES, width = l->width;
        for (ptrdiff_t column = 0; column < width; column += span)
            climb_columns(self, inputs, outputs, pairs, wc_min(column, width - span),
                          ACROSS_VECTORS);
    }
}

#endif
