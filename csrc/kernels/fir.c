/* A two-channel FIR stage: patches at the edges, and the loop that suits the width in between. */
#include "../fir.h"

#include "fir_interior.h"
#include "phases.h"

/* The two sides of a job, for one item. */
typedef struct {
    wc_rows input[2], output[2];
    ptrdiff_t width;
} operands;

static inline sample *row(const wc_rows *rows, ptrdiff_t index, ptrdiff_t width) {
    return (sample *)rows->data + wc_slot(rows, index) * width;
}

static inline ptrdiff_t resolve(const wc_rows *channels, wc_place place) {
    return place.index < 0 ? place.index + channels[place.channel].length : place.index;
}

static inline sample *row_at(const wc_rows *channels, wc_place place, ptrdiff_t width) {
    return row(&channels[place.channel], resolve(channels, place), width);
}

static inline void next_items(operands *io, ptrdiff_t items) {
    for (int c = 0; c < 2; c++) {
        io->input[c].data += items * io->input[c].held * io->width * SAMPLE_BYTES;
        io->output[c].data += items * io->output[c].held * io->width * SAMPLE_BYTES;
    }
}

SPECIALISED void patch_vectors(const wc_patch *patch, const operands *io, sample *output,
                               ptrdiff_t i, int vectors) {
    const sample *weights = patch->weights;
    vec sums[2 * BLOCK] = {0};
    for (int t = 0; t < patch->term_count; t++) {
        const sample *input = row_at(io->input, patch->terms[t], io->width) + i;
        UNROLLED for (int v = 0; v < vectors; v++)
            sums[v] = madd(load(input + v * LANES), splat(weights[t]), sums[v]);
    }
    UNROLLED for (int v = 0; v < vectors; v++)
        store(output + i + v * LANES, sums[v]);
}

static void patch_row(const wc_patch *patch, const operands *io) {
    const ptrdiff_t width = io->width;
    sample *output = row_at(io->output, patch->first, width);
    if (width < LANES) {
        const sample *weights = patch->weights;
        for (ptrdiff_t i = 0; i < width; i++) {
            sample sum = 0;
            for (int t = 0; t < patch->term_count; t++)
                sum = scalar_madd(row_at(io->input, patch->terms[t], width)[i], weights[t], sum);
            output[i] = sum;
        }
    } else if (width < 2 * BLOCK * LANES) {
        for (ptrdiff_t i = 0; i < width; i += LANES)
            patch_vectors(patch, io, output, wc_min(i, width - LANES), 1);
    } else {
        for (ptrdiff_t i = 0; i < width; i += 2 * BLOCK * LANES)
            patch_vectors(patch, io, output, wc_min(i, width - 2 * BLOCK * LANES), 2 * BLOCK);
    }
}

static void patch_rows(const wc_fir *fir, const operands *io, wc_range range) {
    for (ptrdiff_t p = 0; p < fir->by_row.count; p++) {
        const wc_patch *patch = &fir->by_row.patches[p];
        const ptrdiff_t index = resolve(io->output, patch->first);
        if (range.begin <= index && index < range.end)
            patch_row(patch, io);
    }
}

/* The edges of `lines` whole lines, a vector of outputs at a time. */
SPECIALISED void patch_lines(const wc_fir *fir, const operands *io, int lines) {
    for (ptrdiff_t p = 0; p < fir->by_vector.count; p++) {
        const wc_patch *patch = &fir->by_vector.patches[p];
        vec sums[BLOCK] = {0};
        for (int t = 0; t < patch->term_count; t++) {
            const wc_rows *from = &io->input[patch->terms[t].channel];
            const sample *input = (const sample *)from->data + resolve(io->input, patch->terms[t]);
            const vec weights = load((const sample *)patch->weights + t * LANES);
            /* A NaN must not reach the lanes that do not use it. */
            const mask used = weights != splat(0);
            UNROLLED for (int l = 0; l < lines; l++)
                sums[l] = madd((vec)((mask)splat(input[l * from->length]) & used), weights, sums[l]);
        }

        const wc_rows *to = &io->output[patch->first.channel];
        sample *output = (sample *)to->data + resolve(io->output, patch->first);
        UNROLLED for (int l = 0; l < lines; l++)
            store_first(output + l * to->length, sums[l], to->length);
    }
}

static ptrdiff_t chunk_rows(ptrdiff_t width) {
    return WC_FIR_CHUNK / width;
}

static sample *second_buffer(const wc_fir *fir, sample *scratch) {
    return scratch + fir->base.scratch_bytes / SAMPLE_BYTES / 2;
}

static inline void split_interior(const wc_fir *fir, const operands *io, wc_range range,
                                  sample *scratch) {
    const ptrdiff_t width = io->width, steps = wc_size(range), pairs = fir->pairs;
    const sample *signal = row(io->input, 2 * range.begin + fir->offset, width);
    sample *low = row(&io->output[0], range.begin, width);
    sample *high = row(&io->output[1], range.begin, width);

    if (width == 1) {
        run_decimation(&(decimation){signal, {low, high}, fir->tap_pairs}, pairs, steps);
    } else if (width < WC_FIR_NARROW) {
        sample *even = scratch, *odd = second_buffer(fir, scratch);
        for (ptrdiff_t k = 0; k < steps; k += chunk_rows(width)) {
            const ptrdiff_t count = wc_min(chunk_rows(width), steps - k), i = k * width;
            unzip_rows(even, odd, signal + 2 * i, count + pairs - 1, width);
            run_polyphase(&(polyphase){{even, odd}, {low + i, high + i}, fir->polyphase, width},
                          pairs, count * width);
        }
    } else {
        for (ptrdiff_t i = 0; i < steps * width; i += width) {
            const sample *even = signal + 2 * i;
            run_polyphase(
                &(polyphase){{even, even + width}, {low + i, high + i}, fir->polyphase, 2 * width},
                pairs, width);
        }
    }
}

static inline void merge_interior(const wc_fir *fir, const operands *io, wc_range range,
                                  sample *scratch) {
    const ptrdiff_t width = io->width, steps = wc_size(range) / 2, pairs = fir->pairs;
    const ptrdiff_t first = (range.begin - fir->offset) / 2 - (pairs - 1);
    const sample *low = row(&io->input[0], first, width), *high = row(&io->input[1], first, width);
    sample *signal = row(io->output, range.begin, width);

    if (width == 1) {
        run_interpolation(&(polyphase){{low, high}, {signal}, fir->polyphase, 1}, pairs, steps);
    } else if (width < WC_FIR_NARROW) {
        sample *even = scratch, *odd = second_buffer(fir, scratch);
        for (ptrdiff_t k = 0; k < steps; k += chunk_rows(width)) {
            const ptrdiff_t count = wc_min(chunk_rows(width), steps - k), i = k * width;
            run_polyphase(&(polyphase){{low + i, high + i}, {even, odd}, fir->polyphase, width},
                          pairs, count * width);
            zip_rows(signal + 2 * i, even, odd, count, width);
        }
    } else {
        for (ptrdiff_t i = 0; i < steps * width; i += width) {
            sample *even = signal + 2 * i;
            run_polyphase(
                &(polyphase){{low + i, high + i}, {even, even + width}, fir->polyphase, width},
                pairs, width);
        }
    }
}

static void run_interior(const wc_fir *fir, const operands *io, wc_range range, sample *scratch) {
    if (fir->base.flow == WC_SPLIT)
        split_interior(fir, io, range, scratch);
    else
        merge_interior(fir, io, range, scratch);
}

static bool holds_whole_lines(const operands *io) {
    bool whole = io->width == 1;
    for (int c = 0; c < 2; c++)
        whole &= io->input[c].origin == 0 && io->input[c].held == io->input[c].length &&
                 io->output[c].held == io->output[c].length;
    return whole;
}

static void run_lines(const wc_fir *fir, operands *io, ptrdiff_t count, wc_range interior) {
    while (count > 0) {
        const int lines = count >= BLOCK ? BLOCK : 1;
        if (lines == BLOCK)
            patch_lines(fir, io, BLOCK);
        else
            patch_lines(fir, io, 1);

        if (fir->vectors_cover_line)
            next_items(io, lines);
        else
            for (int l = 0; l < lines; l++, next_items(io, 1))
                run_interior(fir, io, interior, NULL);
        count -= lines;
    }
}

void KERNEL_NAME(wc_fir)(const wc_stage *stage, const wc_job *job) {
    const wc_fir *fir = (const wc_fir *)stage;
    const wc_rows signal = job->signal, low = job->bands[0], high = job->bands[1];
    operands io = stage->flow == WC_SPLIT ? (operands){{signal, signal}, {low, high}, job->width}
                                          : (operands){{low, high}, {signal, signal}, job->width};
    const wc_range interior =
        wc_intersect(job->range, (wc_range){fir->head, io.output[0].length - fir->tail});

    if (holds_whole_lines(&io)) {
        run_lines(fir, &io, job->items, interior);
        return;
    }
    for (ptrdiff_t item = 0; item < job->items; item++, next_items(&io, 1)) {
        if (wc_size(interior) < wc_size(job->range))
            patch_rows(fir, &io, job->range);
        if (wc_size(interior) > 0)
            run_interior(fir, &io, interior, (sample *)job->scratch);
    }
}
