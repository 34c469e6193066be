/* An undecimated stage. Nothing is dealt into phases, so rows of any width run as one flat line. */
#include "stationary.h"

#include "driver/rows.h"

enum { BLOCK = 4, HALO_SAMPLES = 8 * WC_STATIONARY_HALO };

/* A split's channels share their loads unless they are staggered. A single channel smooths. */
typedef enum { SPLIT, STAGGERED, MERGE, SMOOTH } form;

/* A run of outputs over which no tap passes an end. */
typedef struct {
    const sample **sources; /* [tap][channel] */
    sample *output[2];
    const sample *weights;
    ptrdiff_t taps, count;
} run;

SPECIALISED int outputs_of(form f) {
    return f == MERGE || f == SMOOTH ? 1 : 2;
}

SPECIALISED void filter_vectors(run r, form f, ptrdiff_t i, int vectors) {
    vec sums[2][BLOCK] = {0};
    UNROLLED_BY (2, ptrdiff_t t = 0; t < r.taps; t++)
        UNROLLED_FOR (int v = 0; v < vectors; v++) {
            const vec low = in_register(load(r.sources[2 * t] + i + v * LANES));
            sums[0][v] = madd(low, splat(r.weights[2 * t]), sums[0][v]);
            if (f != SMOOTH) {
                const vec high = f == SPLIT ? low : load(r.sources[2 * t + 1] + i + v * LANES);
                sums[1][v] = madd(high, splat(r.weights[2 * t + 1]), sums[1][v]);
            }
        }
    UNROLLED_FOR (int c = 0; c < 2; c++) {
        const bool reads = f == MERGE || c >= outputs_of(f);
        prefetch(reads ? r.sources[2 * r.taps - 2 + c] + i : r.output[c] + i, vectors * LANES);
        UNROLLED_FOR (int v = 0; v < vectors; v++)
            if (c < outputs_of(f))
                store(r.output[c] + i + v * LANES,
                      f == MERGE ? sums[0][v] + sums[1][v] : sums[c][v]);
    }
}

static void filter_scalars(run r, form f) {
    for (ptrdiff_t i = 0; i < r.count; i++) {
        sample sums[2] = {0};
        for (ptrdiff_t t = 0; t < r.taps; t++)
            for (int c = 0; c < (f == SMOOTH ? 1 : 2); c++)
                sums[c] = scalar_madd(r.sources[2 * t + c][i], r.weights[2 * t + c], sums[c]);
        r.output[0][i] = f == MERGE ? sums[0] + sums[1] : sums[0];
        if (outputs_of(f) == 2)
            r.output[1][i] = sums[1];
    }
}

/* Two taps round each product, and a merge adds up each tap's pair first, as PyWavelets does. */
SPECIALISED void haar_line(run r, bool splits) {
    const sample *a = r.sources[0], *b = r.sources[1], *c = r.sources[2], *d = r.sources[3];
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

SPECIALISED void filter_line(run r, form f) {
    ptrdiff_t i = 0;
    for (; i + BLOCK * LANES <= r.count; i += BLOCK * LANES)
        filter_vectors(r, f, i, BLOCK);
    for (; i < r.count; i += LANES)
        filter_vectors(r, f, wc_min(i, r.count - LANES), 1);
}

static void filter(run r, form f) {
    if (r.taps == 2 && f == MERGE)
        haar_line(r, false);
    else if (r.taps == 2 && f != SMOOTH)
        haar_line(r, true);
    else if (r.count < LANES)
        filter_scalars(r, f);
    else if (f == SPLIT)
        filter_line(r, SPLIT);
    else if (f == STAGGERED)
        filter_line(r, STAGGERED);
    else if (f == MERGE)
        filter_line(r, MERGE);
    else
        filter_line(r, SMOOTH);
}

/* The two sides of a job, for one item. */
typedef struct {
    const wc_stationary *stage;
    wc_rows input[2], output[2];
    form form;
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
    filter(r, io->form);
}

/* Some rows of the extended input that follow each other in memory, or do so `backwards`. */
typedef struct {
    const sample *first;
    ptrdiff_t rows;
    bool backwards;
} stretch;

static stretch stretch_at(const operands *io, int channel, ptrdiff_t position) {
    const wc_stationary *stage = io->stage;
    const wc_rows *input = &io->input[channel];
    const ptrdiff_t at = wc_modulo(position, stage->period);
    if (at >= input->length)
        return (stretch){row(input, stage->mirror - at, io->width), stage->period - at, true};
    return (stretch){row(input, at, io->width),
                     wc_min(input->length - at, input->held - wc_slot(input, at))};
}

static const sample *copied(sample *to, stretch from, ptrdiff_t rows, ptrdiff_t width) {
    if (!from.backwards)
        return memcpy(to, from.first, rows * width * sizeof *to);
    for (ptrdiff_t i = 0; i < width; i++)
        for (ptrdiff_t r = 0; r < rows; r++)
            to[r * width + i] = from.first[i - r * width];
    return to;
}

/* Each tap reads the input where it lies, so a run ends wherever one of them meets an end. Narrow
 * rows that go backwards are turned round, in that tap's share of the halo. */
static void run_in_place(const operands *io, wc_range range) {
    const wc_stationary *stage = io->stage;
    const bool shares = io->form == SPLIT || io->form == SMOOTH;
    for (ptrdiff_t begin = range.begin, rows; begin < range.end; begin += rows) {
        rows = range.end - begin;
        for (ptrdiff_t t = 0; t < stage->tap_count; t++)
            for (int c = 0; c < 2 - shares; c++) {
                stretch from = stretch_at(io, c, begin + stage->first[c] + t * stage->spacing);
                rows = wc_min(rows, from.rows);
                if (from.backwards) {
                    const ptrdiff_t share = HALO_SAMPLES / stage->tap_count;
                    rows = io->width < 8 * LANES ? wc_clamp(share / io->width, 1, rows) : 1;
                    if (rows > 1)
                        from.first = copied(io->halo + t * share, from, rows, io->width);
                }
                io->sources[2 * t + c] = from.first;
                io->sources[2 * t + 1] = from.first;
            }
        filter_rows(io, begin, rows);
    }
}

/* Those runs would be too short for vectors, so the input is unwrapped into the halo first. */
static void run_through_halo(const operands *io, wc_range range) {
    const wc_stationary *stage = io->stage;
    const wc_range needed = {range.begin + stage->reach.begin, range.end + stage->reach.end};
    const ptrdiff_t width = io->width;
    if (wc_size(range) == 0)
        return;
    for (int c = 0; c < 2; c++) {
        const int input = io->form == MERGE ? c : 0;
        sample *halo = io->halo + input * HALO_SAMPLES / 2;
        for (ptrdiff_t at = needed.begin, rows; at < needed.end && c == input; at += rows) {
            const stretch from = stretch_at(io, c, at);
            rows = wc_min(from.rows, needed.end - at);
            copied(halo + (at - needed.begin) * width, from, rows, width);
        }
        halo += (stage->first[c] - stage->reach.begin) * width;
        for (ptrdiff_t t = 0; t < stage->tap_count; t++)
            io->sources[2 * t + c] = halo + t * stage->spacing * width;
    }
    filter_rows(io, range.begin, wc_size(range));
}

static void run_item(const operands *io, wc_range range) {
    const wc_stationary *stage = io->stage;
    if (wc_size(stage->reach) > WC_STATIONARY_HALO / io->width) {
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
    const wc_rows signal = job->signal, low = job->bands[0], high = job->bands[stage->channels - 1];
    const form split = stage->channels == 1               ? SMOOTH
                       : self->first[0] == self->first[1] ? SPLIT
                                                          : STAGGERED;
    operands io = stage->flow == WC_SPLIT ? (operands){self, {signal, signal}, {low, high}, split}
                                          : (operands){self, {low, high}, {signal, signal}, MERGE};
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
