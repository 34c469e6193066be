/* Any scheme: a tile's two phases are copied to buffers, and each step runs on them in turn.
 *
 * A buffer is one flat line whatever the width. The rows in the halo go wrong one after another as
 * the steps run out of neighbours, and are dropped.
 */
#ifndef WC_LIFTING_STEPS_H
#define WC_LIFTING_STEPS_H

#include "line.h"

enum { STEP_VECTORS = 4 };

/* target[i] += sum over j of taps[j] * source[i + j * lag]. Reads whole vectors. */
typedef struct {
    const wc_step *step;
    const void *taps;
    sample *target;
    const sample *source;
    ptrdiff_t lag, count;
    bool undo;
} lift;

#if INTEGER
typedef double reals __attribute__((vector_size(8 * LANES)));
typedef int64_t real_mask __attribute__((vector_size(8 * LANES)));

SPECIALISED vec rounded_real_sum(const lift *op, ptrdiff_t i) {
    reals sum = {0};
    for (ptrdiff_t j = 0; j < op->step->tap_count; j++)
        sum += ((const double *)op->taps)[j] *
               __builtin_convertvector((mask)load(op->source + i + j * op->lag), reals);
    /* Adding this rounds to an integer, and leaves it in the low bits. */
    const double rounder = 0x1.8p52;
#if SAMPLE_BYTES == 4
    return __builtin_convertvector((real_mask)(sum + rounder), vec);
#else
    sum = sum + rounder - rounder;
    const real_mask convertible = (sum > -0x1p63) & (sum < 0x1p63);
    return (vec) __builtin_convertvector((reals)((real_mask)sum & convertible), mask);
#endif
}
#endif

SPECIALISED void lift_vectors(const lift *op, ptrdiff_t i, int vectors, ptrdiff_t room) {
    vec changes[STEP_VECTORS] = {0};
    const bool in_doubles = INTEGER && op->step->shift < 0;
    for (ptrdiff_t j = 0; !in_doubles && j < op->step->tap_count; j++) {
        const vec weight = splat(((const sample *)op->taps)[j]);
        UNROLLED_FOR (int v = 0; v < vectors; v++)
            changes[v] = madd(load(op->source + i + j * op->lag + v * LANES), weight, changes[v]);
    }
    UNROLLED_FOR (int v = 0; v < vectors; v++, i += LANES) {
#if INTEGER
        changes[v] =
            in_doubles ? rounded_real_sum(op, i) : round_shifted(changes[v], op->step->shift);
#endif
        const vec target = load(op->target + i);
        store_first(op->target + i, op->undo ? target - changes[v] : target + changes[v], room);
    }
}

static void run_lift(const lift *given) {
    const wc_step step = *given->step;
    lift op = *given;
    op.step = &step;
    ptrdiff_t i = 0;
    for (; i + STEP_VECTORS * LANES <= op.count; i += STEP_VECTORS * LANES)
        lift_vectors(&op, i, STEP_VECTORS, LANES);
    for (; i < op.count; i += LANES)
        lift_vectors(&op, i, 1, op.count - i);
}

/* Pairs `pairs` of the columns from `column` on. If the line wraps they may pass its ends. */
typedef struct {
    const line *line;
    sample *phase[2], *spare;
    wc_range pairs;
    ptrdiff_t column, strip;
} tile;

static inline sample *tile_row(const tile *t, int channel, ptrdiff_t pair) {
    return t->phase[channel] + (pair - t->pairs.begin) * t->strip;
}

static inline wc_range held_rows(const tile *t, int channel) {
    const wc_range all = {0, t->line->bands[channel].length};
    return t->line->lifting->base.wraps ? t->pairs : wc_intersect(all, t->pairs);
}

/* Lifts row `k`, whose window leaves the tile: at an end of the line, or else in the halo. */
static void lift_edge(const tile *t, lift op, ptrdiff_t k) {
    const wc_step *step = op.step;
    const int source = 1 - step->target;
    const wc_range held = held_rows(t, source);
    const ptrdiff_t start = k + step->offset, count = step->tap_count;
    op.target = tile_row(t, step->target, k);
    op.count = t->strip;

    if (step->inside_taps) {
        const ptrdiff_t moved = wc_clamp(start, 0, t->line->bands[source].length - count);
        if (moved < held.begin || moved + count > held.end)
            return;
        const ptrdiff_t tap_bytes = INTEGER && step->shift < 0 ? sizeof(double) : sizeof(sample);
        op.taps = (const char *)step->inside_taps + (count + start - moved) * count * tap_bytes;
        op.source = tile_row(t, source, moved);
    } else {
        for (ptrdiff_t j = 0; j < count; j++) {
            const ptrdiff_t index =
                wc_mirrored(2 * (start + j) + source, t->line->signal.length) / 2;
            if (index < held.begin || index >= held.end)
                return;
            memcpy(t->spare + j * t->strip, tile_row(t, source, index), t->strip * sizeof(sample));
        }
        op.source = t->spare;
    }
    run_lift(&op);
}

static void lift_tile(const tile *t, const wc_step *step) {
    const wc_range targets = held_rows(t, step->target), sources = held_rows(t, 1 - step->target);
    const wc_range plain =
        wc_intersect(targets, (wc_range){sources.begin - step->offset,
                                         sources.end - step->offset - (step->tap_count - 1)});
    lift op = {.step = step, .taps = step->taps, .lag = t->strip, .undo = !splits(t->line)};
    if (wc_size(plain) > 0) {
        op.target = tile_row(t, step->target, plain.begin);
        op.source = tile_row(t, 1 - step->target, plain.begin + step->offset);
        op.count = wc_size(plain) * t->strip;
        run_lift(&op);
    }
    if (t->line->lifting->base.wraps)
        return;
    for (ptrdiff_t k = targets.begin; k < plain.begin; k++)
        lift_edge(t, op, k);
    for (ptrdiff_t k = plain.end; k < targets.end; k++)
        lift_edge(t, op, k);
}

/* Copies pairs `pairs` of the line to or from the tile, where they start at pair `slot`. */
static void exchange(const tile *t, wc_range pairs, ptrdiff_t slot, bool loading) {
    const line *l = t->line;
    const bool with_signal = splits(l) == loading;
    const ptrdiff_t length = with_signal ? l->signal.length : coefficient_count(l);
    const ptrdiff_t full_pairs = wc_min(pairs.end, length / 2) - pairs.begin;

    ptrdiff_t done = 0;
    if (with_signal && t->strip == l->width && full_pairs > 0) {
        sample *signal = signal_row(l, 2 * pairs.begin);
        if (loading)
            unzip_rows(tile_row(t, 0, slot), tile_row(t, 1, slot), signal, full_pairs, l->width);
        else
            zip_rows(signal, tile_row(t, 0, slot), tile_row(t, 1, slot), full_pairs, l->width);
        done = full_pairs;
    }
    for (int c = 0; c < 2; c++) {
        const ptrdiff_t rows = (c == 0 ? wc_size(pairs) : full_pairs) - done;
        if (rows == 0)
            continue;
        const ptrdiff_t position = 2 * (pairs.begin + done) + c;
        const ptrdiff_t stride = with_signal ? 2 * l->width : l->width;
        const sample factor = with_signal ? 1 : (sample)l->lifting->factor[c];
        sample *outside =
            (with_signal ? signal_row(l, position) : band_row(l, position)) + t->column;
        sample *inside = tile_row(t, c, slot + done);
        if (loading)
            copy_rows(inside, t->strip, outside, stride, rows, t->strip, factor);
        else
            copy_rows(outside, stride, inside, t->strip, rows, t->strip, factor);
    }
    /* The last sample of an odd length is repeated, for a line that wraps. */
    if (loading && full_pairs < wc_size(pairs))
        memcpy(tile_row(t, 1, slot + full_pairs), tile_row(t, 0, slot + full_pairs),
               t->strip * sizeof(sample));
}

static void run_tile(tile *t, wc_range outputs) {
    const wc_lifting *lifting = t->line->lifting;
    const ptrdiff_t length = t->line->bands[0].length;
    t->pairs = (wc_range){outputs.begin - lifting->halo, outputs.end + lifting->halo};
    t->pairs = held_rows(t, 0);
    for (ptrdiff_t pair = t->pairs.begin; pair < t->pairs.end;) {
        const wc_range run = wc_unwrapped_run(t->pairs, pair, length);
        exchange(t, run, pair, true);
        pair += wc_size(run);
    }
    for (ptrdiff_t s = 0; s < lifting->step_count; s++)
        lift_tile(t, &lifting->steps[s]);
    exchange(t, outputs, outputs.begin, false);
}

static void run_steps(const line *l) {
    const ptrdiff_t buffer = l->lifting->buffer_bytes / SAMPLE_BYTES;
    sample *scratch = (sample *)l->scratch;
    const ptrdiff_t chunk =
        wc_lifting_chunk_pairs(l->lifting->halo, wc_min(l->width, WC_LIFTING_STRIP));
    const ptrdiff_t end = (l->outputs.end + 1) / 2;
    tile t = {.line = l, .phase = {scratch, scratch + buffer}, .spare = scratch + 2 * buffer};
    for (ptrdiff_t pair = l->outputs.begin / 2; pair < end; pair += chunk)
        for (t.column = 0; t.column < l->width; t.column += WC_LIFTING_STRIP) {
            t.strip = wc_min(l->width - t.column, WC_LIFTING_STRIP);
            run_tile(&t, (wc_range){pair, wc_min(pair + chunk, end)});
        }
}

#endif
