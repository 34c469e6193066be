/* An undecimated stage. Nothing is dealt into phases, so rows of any width run as one flat line. */
#include "stationary.h"

#include "driver/rows.h"

enum { BLOCK = 4 };

/* A run of outputs over which no tap passes an end. A split has one input, a merge one output. */
typedef struct {
    const sample **sources; /* [tap][input] */
    sample *output[2];
    const sample *weights;
    ptrdiff_t taps, count;
} run;

SPECIALISED void filter_vectors(run r, bool splits, ptrdiff_t i, int vectors) {
    vec sums[2][BLOCK] = {0};
    UNROLLED_BY (2, ptrdiff_t t = 0; t < r.taps; t++)
        UNROLLED_FOR (int v = 0; v < vectors; v++) {
            const vec low = in_register(load(r.sources[2 * t] + i + v * LANES));
            const vec high = splits ? low : load(r.sources[2 * t + 1] + i + v * LANES);
            sums[0][v] = madd(low, splat(r.weights[2 * t]), sums[0][v]);
            sums[1][v] = madd(high, splat(r.weights[2 * t + 1]), sums[1][v]);
        }
    UNROLLED_FOR (int c = 0; c < 2; c++) {
        prefetch(splits ? r.output[c] + i : r.sources[2 * r.taps - 2 + c] + i, vectors * LANES);
        UNROLLED_FOR (int v = 0; v < vectors; v++)
            if (splits || c == 0)
                store(r.output[c] + i + v * LANES, splits ? sums[c][v] : sums[0][v] + sums[1][v]);
    }
}

static void filter_scalars(run r, bool splits) {
    for (ptrdiff_t i = 0; i < r.count; i++) {
        sample sums[2] = {0};
        for (ptrdiff_t t = 0; t < r.taps; t++)
            for (int c = 0; c < 2; c++)
                sums[c] = scalar_madd(r.sources[2 * t + (splits ? 0 : c)][i], r.weights[2 * t + c],
                                      sums[c]);
        r.output[0][i] = splits ? sums[0] : sums[0] + sums[1];
        if (splits)
            r.output[1][i] = sums[1];
    }
}

/* Two taps round each product, and a merge adds up each tap's pair first, as PyWavelets does. */
SPECIALISED void haar_line(run r, bool splits) {
    const sample *a = r.sources[0], *c = r.sources[2];
    const sample *b = splits ? a : r.sources[1], *d = splits ? c : r.sources[3];
    sample *low = r.output[0], *high = splits ? r.output[1] : NULL;
    const sample w[] = {r.weights[0], r.weights[1], r.weights[2], r.weights[3]};
    for (ptrdiff_t next = 0; next < r.count && r.count >= LANES; next += LANES) {
        const ptrdiff_t i = wc_min(next, r.count - LANES);
        const vec p[] = {load(a + i) * w[0], load(b + i) * w[1], load(c + i) * w[2],
                         load(d + i) * w[3]};
        prefetch(splits ? low + i : c + i, LANES);
        prefetch(splits ? high + i : d + i, LANES);
        store(low + i, splits ? p[0] + p[2] : (p[0] + p[1]) + (p[2] + p[3]));
        if (splits)
            store(high + i, p[1] + p[3]);
    }
    for (ptrdiff_t i = 0; i < r.count && r.count < LANES; i++) {
        const sample p[] = {a[i] * w[0], b[i] * w[1], c[i] * w[2], d[i] * w[3]};
        low[i] = splits ? p[0] + p[2] : (p[0] + p[1]) + (p[2] + p[3]);
        if (splits)
            high[i] = p[1] + p[3];
    }
}

SPECIALISED void filter_line(run r, bool splits) {
    ptrdiff_t i = 0;
    for (; i + BLOCK * LANES <= r.count; i += BLOCK * LANES)
        filter_vectors(r, splits, i, BLOCK);
    for (; i < r.count; i += LANES)
        filter_vectors(r, splits, wc_min(i, r.count - LANES), 1);
}

static void filter(run r, bool splits) {
    if (r.taps == 2 && splits)
        haar_line(r, true);
    else if (r.taps == 2)
        haar_line(r, false);
    else if (r.count < LANES)
        filter_scalars(r, splits);
    else if (splits)
        filter_line(r, true);
    else
        filter_line(r, false);
}

/* The two sides of a job, for one item. */
typedef struct {
    const wc_stationary *stage;
    wc_rows input[2], output[2];
    int inputs;
    ptrdiff_t width;
    const sample **sources;
    sample *halo;
} operands;

static void filter_rows(const operands *io, ptrdiff_t begin, ptrdiff_t rows) {
    const run r = {io->sources,
                   {row(&io->output[0], begin, io->width), row(&io->output[1], begin, io->width)},
                   (const sample *)io->stage->weights,
                   io->stage->tap_count,
                   rows * io->width};
    filter(r, io->inputs == 1);
}

/* Each tap reads the input where it lies, so a run ends wherever one of them wraps. */
static void run_in_place(const operands *io, wc_range range) {
    const wc_stationary *stage = io->stage;
    const ptrdiff_t length = io->input[0].length;
    for (ptrdiff_t begin = range.begin, rows; begin < range.end; begin += rows) {
        rows = range.end - begin;
        ptrdiff_t index = begin + stage->first;
        index = index < 0 ? wc_modulo(index, length) : index;
        for (ptrdiff_t t = 0; t < stage->tap_count; t++, index += stage->spacing) {
            index -= index >= length ? length : 0;
            for (int c = 0; c < io->inputs; c++) {
                const wc_rows *input = &io->input[c];
                io->sources[2 * t + c] = row(input, index, io->width);
                rows = wc_min(rows, wc_min(length - index, input->held - wc_slot(input, index)));
            }
        }
        filter_rows(io, begin, rows);
    }
}

/* Those runs would be too short for vectors, so the input is unwrapped into the halo first. */
static void run_through_halo(const operands *io, wc_range range) {
    const wc_stationary *stage = io->stage;
    const ptrdiff_t width = io->width, span = (stage->tap_count - 1) * stage->spacing;
    const wc_range needed = {range.begin + stage->first, range.end + stage->first + span};
    for (int c = 0; c < io->inputs && wc_size(range) > 0; c++) {
        const wc_rows *input = &io->input[c];
        sample *halo = io->halo + c * 4 * WC_STATIONARY_HALO;
        for (ptrdiff_t at = needed.begin, rows; at < needed.end; at += rows) {
            const wc_range part = wc_unwrapped_run(needed, at, input->length);
            rows = wc_min(wc_size(part), input->held - wc_slot(input, part.begin));
            memcpy(halo + (at - needed.begin) * width, row(input, part.begin, width),
                   rows * width * sizeof(sample));
        }
        for (ptrdiff_t t = 0; t < stage->tap_count; t++)
            io->sources[2 * t + c] = halo + t * stage->spacing * width;
    }
    if (wc_size(range) > 0)
        filter_rows(io, range.begin, wc_size(range));
}

static void run_item(const operands *io, wc_range range) {
    const wc_stationary *stage = io->stage;
    if ((stage->tap_count - 1) * stage->spacing > WC_STATIONARY_HALO / io->width) {
        run_in_place(io, range);
    } else if (wc_size(range) <= WC_STATIONARY_HALO / io->width / 2) {
        run_through_halo(io, range);
    } else {
        /* Edges of whole vectors leave the interior as well aligned as the line. */
        const ptrdiff_t vector_rows = wc_ceil_div(LANES, io->width);
        const ptrdiff_t edge = wc_ceil_div(stage->base.edge_outputs, vector_rows) * vector_rows;
        const wc_range interior = wc_intersect(range, (wc_range){edge, stage->base.length - edge});
        run_through_halo(io, (wc_range){range.begin, interior.begin});
        run_in_place(io, interior);
        run_through_halo(io, (wc_range){interior.end, range.end});
    }
}

void KERNEL_NAME(wc_stationary)(const wc_stage *stage, const wc_job *job) {
    const wc_stationary *self = (const wc_stationary *)stage;
    const wc_rows signal = job->signal, low = job->bands[0], high = job->bands[1];
    operands io = stage->flow == WC_SPLIT ? (operands){self, {signal, signal}, {low, high}, 1}
                                          : (operands){self, {low, high}, {signal, signal}, 2};
    io.width = job->width;
    io.sources = (const sample **)job->scratch;
    io.halo = (sample *)(job->scratch + wc_whole_lines(2 * self->tap_count * sizeof *io.sources));
    for (ptrdiff_t item = 0; item < job->items; item++) {
        run_item(&io, job->range);
        for (int c = 0; c < 2; c++) {
            next_item(&io.input[c], io.width);
            next_item(&io.output[c], io.width);
        }
    }
}
