/* One or two quincunx levels. Rows stream through rings, and only kept sites are computed. */
#include "exchange.h"

enum { VECTORS = 8, LAST_VECTORS = WC_QUINCUNX_SLACK / 64 };

/* One stencil on one half-row. */
typedef struct {
    const sample *const *inputs;
    const sample *weights, *upcoming[2];
    sample *output;
    ptrdiff_t fours, singles, count;
    int shift;
    bool lifts, undoes;
} convolution;

SPECIALISED void convolve_vectors(const convolution *c, ptrdiff_t i, int vectors) {
    vec totals[VECTORS] = {0};
    UNROLLED_FOR (int side = 0; side < 2; side++)
        if (c->upcoming[side])
            prefetch_at(c->upcoming[side], vectors * LANES, i * SAMPLE_BYTES);
    if (c->lifts && !INTEGER)
        UNROLLED_FOR (int v = 0; v < vectors; v++)
            totals[v] = load(c->output + i + v * LANES);

    const sample *const *inputs = c->inputs;
    const sample *weight = c->weights;
    for (ptrdiff_t four = 0; four < c->fours; four++, inputs += 4, weight++) {
        const sample *const x[] = {inputs[0] + i, inputs[1] + i, inputs[2] + i, inputs[3] + i};
        UNROLLED_FOR (int v = 0, at = 0; v < vectors; v++, at += LANES) {
            const vec sum =
                (load(x[0] + at) + load(x[1] + at)) + (load(x[2] + at) + load(x[3] + at));
            totals[v] = madd(sum, splat(*weight), totals[v]);
        }
    }
    for (ptrdiff_t single = 0; single < c->singles; single++, inputs++, weight++)
        UNROLLED_FOR (int v = 0; v < vectors; v++)
            totals[v] = madd(load(*inputs + i + v * LANES), splat(*weight), totals[v]);

    UNROLLED_FOR (int v = 0; v < vectors; v++) {
        sample *output = c->output + i + v * LANES;
#if INTEGER
        const vec change = round_shifted(totals[v], c->shift);
        totals[v] = c->undoes ? load(output) - change : load(output) + change;
#endif
        store(output, totals[v]);
    }
}

static void convolve(const convolution *given) {
    const convolution c = *given;
    ptrdiff_t i = 0;
    for (; i + VECTORS * LANES <= c.count; i += VECTORS * LANES)
        convolve_vectors(&c, i, VECTORS);
    for (; i < c.count; i += LAST_VECTORS * LANES)
        convolve_vectors(&c, i, LAST_VECTORS);
}

/* Runs a stencil on its channel's sites in `row`, if that has any. */
static void run_sweep(strip *s, const wc_sweep *sweep, ptrdiff_t row) {
    const int parity = (int)((row + (sweep->diagonal ? 0 : sweep->target)) & 1);
    if (sweep->diagonal && parity != sweep->target)
        return;
    /* Later stencils read its results in the halo too. */
    const ptrdiff_t halo = (s->levels->reach - sweep->warm_up + 1) / 2;
    const ptrdiff_t extra = wc_ceil_div(halo * s->lanes, LANES) * LANES;
    const ptrdiff_t rows = s->levels->ring_rows[sweep->source_ring];
    const ptrdiff_t slot = ring_slot(s, sweep->source_ring, row);
    const sample *ring = s->rings[sweep->source_ring] - extra;
    for (ptrdiff_t t = 0; t < 4 * sweep->fours + sweep->singles; t++) {
        const int column = parity + sweep->taps[t].column;
        ptrdiff_t at = slot + sweep->taps[t].row;
        at += at < 0 ? rows : at >= rows ? -rows : 0;
        s->inputs[t] = ring + (2 * at + (column & 1)) * s->sizes.pitch + (column >> 1) * s->lanes;
    }

    convolution c = {s->inputs,
                     sweep->weights,
                     .output =
                         ring_row(s, sweep->target_ring, row) + parity * s->sizes.pitch - extra,
                     sweep->fours,
                     sweep->singles,
                     extra + (wc_size(s->pairs) + halo) * s->lanes,
                     sweep->shift,
                     s->levels->lifts,
                     !splits(s)};
    for (int side = 0; side < 2 && !sweep->diagonal; side++) {
        c.upcoming[side] = s->upcoming[sweep->target][side];
        s->upcoming[sweep->target][side] = NULL;
    }
    convolve(&c);
}

static inline bool within(wc_range rows, ptrdiff_t row, ptrdiff_t margin) {
    return rows.begin - margin <= row && row < rows.end + margin;
}

static void run_strip(strip *s) {
    const wc_quincunx *q = s->levels;
    find_border(s);
    for (ptrdiff_t newest = first_row(s); newest < s->outputs.end + q->delay; newest++) {
        const ptrdiff_t high = newest - q->high_lag, done = newest - q->delay;
        if (within(s->outputs, newest, q->reach))
            splits(s) ? load_signal(s, newest) : load_band(s, 0, newest, 0);
        if (!splits(s) && within(s->outputs, high, q->reach))
            load_band(s, q->high_ring, high, 1);

        for (const wc_sweep *sweep = q->sweeps; sweep < q->sweeps + q->sweep_count; sweep++)
            if (within(s->outputs, newest - sweep->lag, q->reach - sweep->warm_up))
                run_sweep(s, sweep, newest - sweep->lag);

        if (splits(s) && within(s->outputs, high, 0))
            store_band(s, q->high_ring, high, 1);
        if (within(s->outputs, done, 0))
            splits(s) ? store_band(s, q->last_ring, done, 0) : store_signal(s, done);
    }
}

static strip make_strip(const wc_level *level, const wc_level_job *job) {
    const wc_quincunx *q = ((const wc_quincunx_stage *)level->axes->stage)->levels;
    strip s = {q, wc_quincunx_strip(q, &level->axes[1]), .depth = level->axes[1].width};
    for (int a = 0; a < 2; a++) {
        s.length[a] = level->axes[a].length;
        s.sites[a] = level->axes[a].band_length[0] + level->axes[a].band_length[1];
    }
    const ptrdiff_t step = splits(&s) ? 2 : 1;
    const bool is_last = job->range.end == level->axes->outputs;
    s.outputs = (wc_range){step * job->range.begin, is_last ? s.sites[0] : step * job->range.end};

    sample *ring = (sample *)job->scratch + 2 * s.sizes.margin;
    for (int r = 0; r <= q->last_ring; ring += 2 * q->ring_rows[r++] * s.sizes.pitch)
        s.rings[r] = ring;
    s.border = (wc_border_column *)(job->scratch + s.sizes.ring_bytes);
    s.inputs = (const sample **)(job->scratch + s.sizes.ring_bytes + s.sizes.border_bytes);
    return s;
}

void KERNEL_NAME(wc_quincunx)(const wc_level *level, const wc_level_job *job) {
    strip s = make_strip(level, job);
    const wc_axis *columns = &level->axes[1];
    for (ptrdiff_t image = 0; image < job->items * columns->batch; image++)
        for (ptrdiff_t lane = 0; lane < s.depth; lane += s.sizes.lanes) {
            aim(&s, level, job, image / columns->batch, image % columns->batch, lane);
            s.lanes = wc_min(s.sizes.lanes, s.depth - lane);
            for (ptrdiff_t pair = 0; pair < columns->band_length[0]; pair += s.sizes.pairs) {
                s.pairs = (wc_range){pair, wc_min(pair + s.sizes.pairs, columns->band_length[0])};
                run_strip(&s);
            }
        }
}
