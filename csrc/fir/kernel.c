/* A two-channel FIR stage: patches at the edges, and the loop that suits the width in between. */
#include "fir.h"

#include "driver/rows.h"
#include "interior.h"

/* The two sides of a job, for one item. */
typedef struct {
    wc_rows input[2], output[2];
    ptrdiff_t width;
} operands;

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
                               ptrdiff_t i, int vectors) {
    vec sums[2 * BLOCK] = {0};
    EACH_RUN (run, patch) {
        const sample *input = first_row(io->input, run, io->width) + i;
        const sample *weights = first_weight(patch, run);
        for (int t = 0; t < run->count; t++, weights += LANES, input += io->width)
            UNROLLED_FOR (int v = 0; v < vectors; v++)
                sums[v] = madd(load(input + v * LANES), splat(*weights), sums[v]);
    }
    UNROLLED_FOR (int v = 0; v < vectors; v++)
        store(output + i + v * LANES, sums[v]);
}

static void patch_row(const wc_patch *patch, const operands *io) {
    const ptrdiff_t width = io->width;
    sample *output = first_row(io->output, &patch->outputs, width);
    if (width < LANES) {
        for (ptrdiff_t i = 0; i < width; i++) {
            sample sum = 0;
            EACH_RUN (run, patch) {
                const sample *input = first_row(io->input, run, width) + i;
                for (int t = 0; t < run->count; t++)
                    sum = scalar_madd(input[t * width], first_weight(patch, run)[t * LANES], sum);
            }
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
        const ptrdiff_t index = resolve(io->output, patch->outputs.first);
        if (range.begin <= index && index < range.end)
            patch_row(patch, io);
    }
}

static inline sample *in_line(const wc_rows *channels, const wc_run *run, ptrdiff_t line) {
    const wc_rows *rows = &channels[run->first.channel];
    return (sample *)rows->data + line * rows->length + resolve(channels, run->first);
}

/* One vector patch on `lines` whole lines from `line` on. */
SPECIALISED void patch_along(const wc_patch *patch, const operands *io, ptrdiff_t line, int lines) {
    const sample *weights = patch->weights;
    vec sums[2 * BLOCK] = {0};
    EACH_RUN (run, patch) {
        const ptrdiff_t pitch = io->input[run->first.channel].length;
        const sample *input = in_line(io->input, run, line), *end = input + run->count;
        for (; input < end; input++, weights += LANES)
            UNROLLED_FOR (int l = 0; l < lines; l++)
                sums[l] = sparse_madd(input[l * pitch], load(weights), sums[l]);
    }

    const ptrdiff_t pitch = io->output[patch->outputs.first.channel].length;
    const int count = patch->outputs.count;
    sample *output = in_line(io->output, &patch->outputs, line);
    UNROLLED_FOR (int l = 0; l < lines; l++)
        store_first(output + l * pitch, sums[l], count);
}

SPECIALISED void patch_group(const wc_edges *edges, const operands *io, ptrdiff_t line, int lines) {
    for (ptrdiff_t p = 0; p < edges->count; p++)
        patch_along(&edges->patches[p], io, line, lines);
}

static void patch_lines(const wc_edges *edges, const operands *io, wc_range lines) {
    ptrdiff_t line = lines.begin;
    for (; line + 2 * BLOCK <= lines.end; line += 2 * BLOCK)
        patch_group(edges, io, line, 2 * BLOCK);
    for (; line + 2 <= lines.end; line += 2)
        patch_group(edges, io, line, 2);
    if (line < lines.end)
        patch_group(edges, io, line, 1);
}

/* The streams of the interior outputs `range`, with a row for each step. */
static inline streams interior_streams(const wc_fir *fir, const operands *io, wc_range range) {
    const ptrdiff_t width = io->width;
    streams s = {.count = width, .weights = fir->polyphase, .pairs = fir->pairs};
    const bool splits = fir->base.flow == WC_SPLIT;
    const ptrdiff_t first_input =
        splits ? 2 * range.begin + fir->offset : (range.begin - fir->offset) / 2 - (fir->pairs - 1);
    s.rows = splits ? wc_size(range) : wc_size(range) / 2;
    s.lag = splits ? 2 * width : width;
    for (int c = 0; c < 2; c++) {
        s.input[c] = row(&io->input[c], first_input, width) + (splits ? c * width : 0);
        s.output[c] = row(&io->output[c], range.begin, width) + (splits ? 0 : c * width);
        s.input_stride[c] = s.lag;
        s.output_stride[c] = splits ? width : 2 * width;
    }
    return s;
}

static void run_along(const wc_fir *fir, const operands *io, wc_range range, wc_range lines) {
    streams s = interior_streams(fir, io, range);
    s.count = s.rows;
    s.rows = wc_size(lines);
    for (int c = 0; c < 2; c++) {
        s.input_stride[c] = io->input[c].held;
        s.output_stride[c] = io->output[c].held;
        s.input[c] += lines.begin * s.input_stride[c];
        s.output[c] += lines.begin * s.output_stride[c];
    }
    if (fir->base.flow == WC_SPLIT) {
        s.weights = fir->tap_pairs;
        run_decimation(&s);
    } else {
        run_interpolation(&s);
    }
}

/* Rows too narrow for vectors run as one flat line, with the signal's phases in `scratch`. */
static void run_narrow(const wc_fir *fir, const streams *rows, sample *scratch) {
    const ptrdiff_t width = rows->count, chunk = WC_FIR_CHUNK / width;
    sample *even = scratch, *odd = scratch + fir->base.scratch_bytes / SAMPLE_BYTES / 2;
    streams flat = {.rows = 1, .weights = fir->polyphase, .pairs = fir->pairs, .lag = width};
    for (ptrdiff_t step = 0; step < rows->rows; step += chunk) {
        const ptrdiff_t steps = wc_min(chunk, rows->rows - step), i = step * width;
        flat.count = steps * width;
        for (int c = 0; c < 2; c++) {
            const bool splits = fir->base.flow == WC_SPLIT;
            flat.input[c] = splits ? (c ? odd : even) : rows->input[c] + i;
            flat.output[c] = splits ? rows->output[c] + i : (c ? odd : even);
        }
        if (fir->base.flow == WC_SPLIT)
            unzip_rows(even, odd, rows->input[0] + 2 * i, steps + fir->pairs - 1, width);
        run_polyphase(&flat);
        if (fir->base.flow == WC_MERGE)
            zip_rows(rows->output[0] + 2 * i, even, odd, steps, width);
    }
}

static void run_interior(const wc_fir *fir, const operands *io, wc_range range, sample *scratch) {
    if (io->width == 1) {
        run_along(fir, io, range, (wc_range){0, 1});
        return;
    }
    const streams rows = interior_streams(fir, io, range);
    if (io->width < WC_FIR_NARROW)
        run_narrow(fir, &rows, scratch);
    else
        run_polyphase(&rows);
}

static bool holds_whole_lines(const operands *io) {
    bool whole = io->width == 1;
    for (int c = 0; c < 2; c++)
        whole &= io->input[c].origin == 0 && io->input[c].held == io->input[c].length &&
                 io->output[c].held == io->output[c].length;
    return whole;
}

/* The interior streams a few lines into the cache, where the patches then find them. */
static void run_whole_lines(const wc_fir *fir, const operands *io, wc_range interior,
                            ptrdiff_t count) {
    const ptrdiff_t group = fir->by_vector.count ? 2 * BLOCK : count;
    for (ptrdiff_t line = 0; line < count; line += group) {
        const wc_range lines = {line, wc_min(line + group, count)};
        if (!fir->vectors_cover_line)
            run_along(fir, io, interior, lines);
        patch_lines(&fir->by_vector, io, lines);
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
        run_whole_lines(fir, &io, interior, job->items);
        return;
    }
    for (ptrdiff_t item = 0; item < job->items; item++) {
        if (wc_size(interior) < wc_size(job->range))
            patch_rows(fir, &io, job->range);
        if (wc_size(interior) > 0)
            run_interior(fir, &io, interior, (sample *)job->scratch);
        for (int c = 0; c < 2; c++) {
            next_item(&io.input[c], io.width);
            next_item(&io.output[c], io.width);
        }
    }
}
