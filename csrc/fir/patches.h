/* The edges of a FIR stage that has them as tables of weights. */
#ifndef WC_FIR_PATCHES_H
#define WC_FIR_PATCHES_H

#include "operands.h"

static inline ptrdiff_t resolve(const wc_rows *channels, wc_place place) {
    return place.index < 0 ? place.index + channels[place.channel].length : place.index;
}

static inline sample *first_row(const wc_rows *channels, const wc_run *run, ptrdiff_t width) {
    return row(&channels[run->first.channel], resolve(channels, run->first), width);
}

static inline const sample *first_weight(const wc_patch *patch, const wc_run *run) {
    return (const sample *)patch->weights + run->weight * LANES;
}

#define EACH_RUN(run, patch)                                                                       \
    for (const wc_run *run = patch->runs; run < patch->runs + patch->run_count; run++)

SPECIALISED void patch_vectors(const wc_patch *patch, const operands *io, sample *output,
                               ptrdiff_t i, int vectors, bool is_haar) {
    vec sums[2 * BLOCK] = {0};
    EACH_RUN (run, patch) {
        const sample *input = first_row(io->input, run, io->width) + i;
        const sample *weights = first_weight(patch, run);
        for (int t = 0; t < run->count; t++, weights += LANES, input += io->width)
            UNROLLED_FOR (int v = 0; v < vectors; v++)
                sums[v] = add_tap(load(input + v * LANES), splat(*weights), sums[v], is_haar);
    }
    UNROLLED_FOR (int v = 0; v < vectors; v++)
        store(output + i + v * LANES, sums[v]);
}

SPECIALISED void patch_row(const wc_patch *patch, const operands *io, bool is_haar) {
    const ptrdiff_t width = io->width;
    sample *output = first_row(io->output, &patch->outputs, width);
    if (width < LANES) {
        for (ptrdiff_t i = 0; i < width; i++) {
            sample sum = 0;
            EACH_RUN (run, patch) {
                const sample *input = first_row(io->input, run, width) + i;
                for (int t = 0; t < run->count; t++)
                    sum = add_scalar_tap(input[t * width], first_weight(patch, run)[t * LANES], sum,
                                         is_haar);
            }
            output[i] = sum;
        }
    } else if (width < 2 * BLOCK * LANES) {
        for (ptrdiff_t i = 0; i < width; i += LANES)
            patch_vectors(patch, io, output, wc_min(i, width - LANES), 1, is_haar);
    } else {
        for (ptrdiff_t i = 0; i < width; i += 2 * BLOCK * LANES)
            patch_vectors(patch, io, output, wc_min(i, width - 2 * BLOCK * LANES), 2 * BLOCK,
                          is_haar);
    }
}

static void patch_rows(const wc_fir *fir, const operands *io, wc_range range) {
    for (ptrdiff_t p = 0; p < fir->by_row.count; p++) {
        const wc_patch *patch = &fir->by_row.patches[p];
        const ptrdiff_t index = resolve(io->output, patch->outputs.first);
        if (index < range.begin || index >= range.end)
            continue;
        if (fir->pairs == 1)
            patch_row(patch, io, true);
        else
            patch_row(patch, io, false);
    }
}

static inline sample *in_line(const wc_rows *channels, const wc_run *run, ptrdiff_t line) {
    const wc_rows *rows = &channels[run->first.channel];
    return (sample *)rows->data + line * rows->length + resolve(channels, run->first);
}

/* One vector patch on `lines` whole lines from `line` on. */
SPECIALISED void patch_along(const wc_patch *patch, const operands *io, ptrdiff_t line, int lines,
                             bool is_haar) {
    const sample *weights = patch->weights;
    vec sums[2 * BLOCK] = {0};
    EACH_RUN (run, patch) {
        const ptrdiff_t pitch = io->input[run->first.channel].length;
        const sample *input = in_line(io->input, run, line), *end = input + run->count;
        for (; input < end; input++, weights += LANES)
            UNROLLED_FOR (int l = 0; l < lines; l++)
                sums[l] = is_haar ? sums[l] + sparse_madd(input[l * pitch], load(weights), splat(0))
                                  : sparse_madd(input[l * pitch], load(weights), sums[l]);
    }

    const ptrdiff_t pitch = io->output[patch->outputs.first.channel].length;
    const int count = patch->outputs.count;
    sample *output = in_line(io->output, &patch->outputs, line);
    UNROLLED_FOR (int l = 0; l < lines; l++)
        store_first(output + l * pitch, sums[l], count);
}

SPECIALISED void patch_group(const wc_edges *edges, const operands *io, ptrdiff_t line, int lines,
                             bool is_haar) {
    for (ptrdiff_t p = 0; p < edges->count; p++)
        patch_along(&edges->patches[p], io, line, lines, is_haar);
}

SPECIALISED void patch_groups(const wc_edges *edges, const operands *io, wc_range lines,
                              bool is_haar) {
    ptrdiff_t line = lines.begin;
    for (; line + 2 * BLOCK <= lines.end; line += 2 * BLOCK)
        patch_group(edges, io, line, 2 * BLOCK, is_haar);
    for (; line + 2 <= lines.end; line += 2)
        patch_group(edges, io, line, 2, is_haar);
    if (line < lines.end)
        patch_group(edges, io, line, 1, is_haar);
}

static void patch_lines(const wc_fir *fir, const operands *io, wc_range lines) {
    if (fir->pairs == 1)
        patch_groups(&fir->by_vector, io, lines, true);
    else
        patch_groups(&fir->by_vector, io, lines, false);
}

#endif
