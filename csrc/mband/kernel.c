/* An M-band stage: tiles of blocks are gathered, run through the bank's factors, and scattered.
 *
 * Block b of the extended signal starts at sample offset + M b. Coefficient k comes from blocks k
 * to k + vector_count, and a merge is the exact transpose.
 */
#include "driver/rows.h"
#include "factors.h"
#include "registers.h"
#include "runtime/transpose.h"

/* Some columns of one item. */
typedef struct {
    const wc_mband *mband;
    const wc_job *job;
    ptrdiff_t item, column, strip, pitch, tile_blocks;
    few_loop *in_registers; /* or NULL */
} view;

static inline sample *row_in(const view *v, const wc_rows *rows, ptrdiff_t index) {
    return row(rows, index, v->job->width) + v->item * rows->held * v->job->width + v->column;
}

static tile make_tile(const view *v, ptrdiff_t blocks) {
    sample *scratch = (sample *)v->job->scratch;
    const ptrdiff_t size = wc_mband_tile_rows(v->mband) * v->pitch;
    return (tile){scratch, scratch + size, scratch + 2 * size + v->pitch, v->pitch,
                  blocks * v->strip};
}

static inline ptrdiff_t block_start(const view *v, ptrdiff_t block) {
    return v->mband->offset + block * v->mband->base.channels;
}

/* The blocks that lie wholly within the samples `range`. */
static inline wc_range blocks_within(const view *v, wc_range range) {
    const int m = v->mband->base.channels;
    return (wc_range){wc_ceil_div(range.begin - v->mband->offset, m),
                      (range.end - v->mband->offset) / m};
}

/* The terms of a position outside the signal. */
static inline const wc_term *terms_at(const view *v, ptrdiff_t position) {
    const ptrdiff_t beyond = position < 0 ? position : position - v->job->signal.length;
    return v->mband->halo + (beyond - v->mband->offset) * v->mband->term_count;
}

static inline ptrdiff_t term_index(const view *v, wc_term term) {
    return term.index < 0 ? term.index + v->job->signal.length : term.index;
}

static inline void add_row(sample *to, const sample *from, ptrdiff_t count, double weight) {
    for (ptrdiff_t i = 0; i < count; i++)
        to[i] = scalar_madd(from[i], (sample)weight, to[i]);
}

/* Moves whole `blocks` between the signal and the tile columns that start at `rows`. */
SPECIALISED void move_blocks(const view *v, wc_range blocks, sample *rows, bool to_tile) {
    const int m = v->mband->base.channels;
    const ptrdiff_t width = v->job->width, count = wc_size(blocks);
    if (count == 0)
        return;
    sample *signal = row_in(v, &v->job->signal, block_start(v, blocks.begin));
    if (width == 1) {
        transpose((transposition){signal, rows, v->pitch, count, m, (int)count * m * SAMPLE_BYTES},
                  to_tile);
        return;
    }
    for (int p = 0; p < m; p++, signal += width, rows += v->pitch)
        if (to_tile)
            copy_rows(rows, v->strip, signal, m * width, count, v->strip, 1);
        else
            copy_rows(signal, m * width, rows, v->strip, count, v->strip, 1);
}

/* Moves `coefficients` between the bands and the tile columns that start at `rows`. */
static void move_coefficients(const view *v, wc_range coefficients, sample *rows, bool to_tile) {
    const wc_mband *mband = v->mband;
    const ptrdiff_t width = v->job->width, count = wc_size(coefficients);
    for (int c = 0; c < mband->base.channels && count > 0; c++) {
        sample *band = row_in(v, &v->job->bands[c], coefficients.begin);
        sample *in_tile = rows + mband->source[c] * v->pitch;
        const sample scale = ((const sample *)mband->scale)[c];
        if (width == v->strip)
            copy_run(to_tile ? in_tile : band, to_tile ? band : in_tile, count * width, scale,
                     band);
        else if (to_tile)
            copy_rows(in_tile, v->strip, band, width, count, v->strip, scale);
        else
            copy_rows(band, width, in_tile, v->strip, count, v->strip, scale);
    }
}

/* Does that and multiplies by the matrix in one pass, if the bank and the strip allow. */
static bool multiply_on_the_way(const view *v, wc_range coefficients, sample *rows) {
    few_rows run;
    run.count = wc_size(coefficients) * v->strip;
    if (!v->in_registers || v->strip < v->job->width || run.count < 2 * LANES)
        return false;
    for (int c = 0; c < v->mband->base.channels; c++) {
        run.block[c] = rows + c * v->pitch;
        run.bands[v->mband->source[c]] = row_in(v, &v->job->bands[c], coefficients.begin);
    }
    run.ahead = run.count * SAMPLE_BYTES;
    run.directions = run.warms = 0;
    v->in_registers(v->mband, &run);
    return true;
}

static void gather_edge_blocks(const view *v, wc_range blocks, sample *rows) {
    const wc_rows *signal = &v->job->signal;
    for (ptrdiff_t b = blocks.begin; b < blocks.end; b++, rows += v->strip)
        for (int p = 0; p < v->mband->base.channels; p++) {
            const ptrdiff_t position = block_start(v, b) + p;
            const bool inside = position >= 0 && position < signal->length;
            const wc_term itself = {position, 1}, *terms = inside ? &itself : terms_at(v, position);
            sample *to = rows + p * v->pitch;
            for (ptrdiff_t i = 0; i < v->strip; i++)
                to[i] = 0;
            for (ptrdiff_t t = 0; t < (inside ? 1 : v->mband->term_count); t++)
                if (terms[t].weight != 0)
                    add_row(to, row_in(v, signal, term_index(v, terms[t])), v->strip,
                            terms[t].weight);
        }
}

static void split_tile(const view *v, wc_range coefficients) {
    const wc_range blocks = {coefficients.begin, coefficients.end + v->mband->vector_count};
    const wc_range inside =
        wc_intersect(blocks, blocks_within(v, (wc_range){0, v->job->signal.length}));
    tile t = make_tile(v, wc_size(blocks));
    gather_edge_blocks(v, (wc_range){blocks.begin, inside.begin}, t.rows);
    move_blocks(v, inside, t.rows + (inside.begin - blocks.begin) * v->strip, true);
    gather_edge_blocks(v, (wc_range){inside.end, blocks.end},
                       t.rows + (inside.end - blocks.begin) * v->strip);
    delay_directions(t, v->mband, v->strip);
    if (!multiply_on_the_way(v, coefficients, t.rows)) {
        t.count = wc_size(coefficients) * v->strip;
        multiply(&t, v->mband);
        move_coefficients(v, coefficients, t.rows, false);
    }
}

/* Computes `blocks` of the extended signal, and returns the tile's first column of them. */
static sample *merge_tile(const view *v, wc_range blocks) {
    const wc_range needed = {blocks.begin - v->mband->vector_count, blocks.end};
    const wc_range stored = wc_intersect(needed, (wc_range){0, v->job->bands->length});
    tile t = make_tile(v, wc_size(needed));
    const ptrdiff_t begin = (stored.begin - needed.begin) * v->strip;
    const ptrdiff_t end = (stored.end - needed.begin) * v->strip;
    for (int c = 0; c < v->mband->base.channels && end - begin < t.count; c++) {
        memset(t.rows + c * t.pitch, 0, begin * sizeof(sample));
        memset(t.rows + c * t.pitch + end, 0, (t.count - end) * sizeof(sample));
    }
    if (!multiply_on_the_way(v, stored, t.rows + begin)) {
        move_coefficients(v, stored, t.rows + begin, true);
        multiply(&t, v->mband);
    }
    delay_directions(t, v->mband, v->strip);
    return t.rows + v->mband->vector_count * v->strip;
}

static inline bool is_output(const view *v, wc_term term) {
    const ptrdiff_t index = term_index(v, term);
    return term.weight != 0 && index >= v->job->range.begin && index < v->job->range.end;
}

/* Adds the extended signal at `positions`, all outside, to the outputs that it was made from. */
static void fold(const view *v, wc_range positions) {
    const wc_mband *mband = v->mband;
    const int m = mband->base.channels;
    wc_range blocks = {0, 0};
    const sample *rows = NULL;
    for (ptrdiff_t position = positions.begin; position < positions.end; position++)
        for (ptrdiff_t t = 0; t < mband->term_count; t++) {
            const wc_term term = terms_at(v, position)[t];
            if (!is_output(v, term))
                continue;
            if (!rows || position >= block_start(v, blocks.end)) {
                blocks.begin = (position - mband->offset) / m;
                blocks.end =
                    wc_min(blocks.begin + v->tile_blocks, (positions.end - mband->offset) / m);
                rows = merge_tile(v, blocks);
            }
            const int within = (int)(position - block_start(v, blocks.begin));
            add_row(row_in(v, &v->job->signal, term_index(v, term)),
                    rows + within % m * v->pitch + within / m * v->strip, v->strip, term.weight);
        }
}

static void merge_blocks(const view *v, wc_range all) {
    const wc_range range = v->job->range, whole = blocks_within(v, range);
    const ptrdiff_t rest = range.end - block_start(v, whole.end);
    for (ptrdiff_t b = all.begin; b < all.end; b += v->tile_blocks) {
        const wc_range blocks = {b, wc_min(b + v->tile_blocks, all.end)};
        sample *rows = merge_tile(v, blocks);
        move_blocks(v, wc_intersect(blocks, whole), rows, false);
        for (ptrdiff_t p = 0; p < rest && blocks.end > whole.end; p++)
            memcpy(row_in(v, &v->job->signal, range.end - rest + p),
                   rows + p * v->pitch + (whole.end - b) * v->strip, v->strip * sizeof(sample));
    }
}

/* The outputs that are not `done`, which count coefficients for a split and blocks for a merge. */
static void run_tiles(const view *v, wc_range all, wc_range done) {
    const wc_mband *mband = v->mband;
    const wc_range range = v->job->range, parts[] = {{all.begin, done.begin}, {done.end, all.end}};
    const ptrdiff_t length = v->job->signal.length;
    for (const wc_range *part = parts; part < parts + 2; part++)
        if (mband->base.flow == WC_MERGE)
            merge_blocks(v, *part);
        else
            for (ptrdiff_t k = part->begin; k < part->end; k += v->tile_blocks)
                split_tile(v, (wc_range){k, wc_min(k + v->tile_blocks, part->end)});

    if (mband->base.flow == WC_MERGE &&
        (range.begin < mband->base.edge_outputs || range.end > length - mband->base.edge_outputs)) {
        fold(v, (wc_range){mband->offset, 0});
        fold(v, (wc_range){length, length + mband->halo_length + mband->offset});
    }
}

/* Rows that fill vectors need no tile, away from the ends. */
static void run_across(view v, wc_range outputs) {
    const wc_mband *mband = v.mband;
    const bool splits = mband->base.flow == WC_SPLIT;
    const ptrdiff_t width = v.job->width, spans = wc_max(width / WC_MBAND_SPAN, 1);
    few_rows rows = {.directions = mband->vector_count, .sums = (vec *)v.job->scratch};
    for (ptrdiff_t span = 0; span < spans; span++) {
        v.column = span * WC_MBAND_SPAN;
        rows.count = span + 1 < spans ? WC_MBAND_SPAN : width - v.column;
        for (ptrdiff_t step = -mband->vector_count; step < wc_size(outputs); step++) {
            const ptrdiff_t k = splits ? outputs.end - 1 - step : outputs.begin + step;
            rows.warms = step < 0;
            for (int c = 0; c < mband->base.channels; c++) {
                if (splits || !rows.warms)
                    rows.block[c] = row_in(&v, &v.job->signal, block_start(&v, k) + c);
                if (!splits || !rows.warms)
                    rows.bands[mband->source[c]] = row_in(&v, &v.job->bands[c], k);
            }
            v.in_registers(mband, &rows);
        }
    }
}

/* The outputs that the job asks for, and those among them that feel no end. */
static wc_range outputs_of(const view *v, wc_range *interior) {
    const wc_job *job = v->job;
    const ptrdiff_t reach = v->mband->vector_count;
    if (v->mband->base.flow == WC_SPLIT) {
        const wc_range inside = blocks_within(v, (wc_range){0, job->signal.length});
        *interior = wc_intersect(job->range, (wc_range){inside.begin, inside.end - reach});
        return job->range;
    }
    const wc_range whole = blocks_within(v, job->range);
    *interior = wc_intersect(whole, (wc_range){reach, job->bands->length});
    return (wc_range){whole.begin, whole.end + (job->range.end > block_start(v, whole.end))};
}

void KERNEL_NAME(wc_mband)(const wc_stage *stage, const wc_job *job) {
    const wc_mband *mband = (const wc_mband *)stage;
    const ptrdiff_t widest = wc_min(job->width, WC_MBAND_STRIP);
    view v = {.mband = mband,
              .job = job,
              .pitch = wc_mband_pitch(mband, widest),
              .tile_blocks = wc_mband_tile_blocks(mband, widest),
              .in_registers = loop_in_registers(mband)};
    wc_range interior;
    const wc_range outputs = outputs_of(&v, &interior);
    if (!v.in_registers || job->width < 2 * LANES)
        interior.end = interior.begin = outputs.begin;

    for (v.item = 0; v.item < job->items; v.item++) {
        if (wc_size(interior) > 0)
            run_across(v, interior);
        for (v.column = 0; v.column < job->width; v.column += widest) {
            v.strip = wc_min(job->width - v.column, widest);
            run_tiles(&v, outputs, interior);
        }
    }
}
