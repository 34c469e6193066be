/* One level of a quincunx transform. Rows stream through a ring; only kept sites are computed. */
#include "quincunx.h"

#include "driver/rows.h"

enum { VECTORS = 6 };

typedef struct {
    const wc_quincunx *level;
    const wc_quincunx_job *job;
    wc_window signal;
    sample *ring, *results; /* both point at the job's first pair of columns */
    const sample **inputs;
    ptrdiff_t pitch, halo, first_row;
    /* Runs of the input and the output to prefetch while the next stencil does its arithmetic. */
    const sample *upcoming[2];
} strip;

static inline bool splits(const strip *s) {
    return s->level->flow == WC_SPLIT;
}

/* An even level has sites only where the row and the column have the same parity. */
static inline bool has_sites(const strip *s, ptrdiff_t row, int parity) {
    return !s->level->diagonal || (row & 1) == parity;
}

static inline int channel_of(const strip *s, ptrdiff_t row, int parity) {
    return s->level->diagonal ? parity : (int)((row + parity) & 1);
}

static inline sample *ring_row(const strip *s, ptrdiff_t row, int parity) {
    return s->ring + (2 * ((row - s->first_row) % s->level->ring_rows) + parity) * s->pitch;
}

/* The first site of that parity in a row of the signal or of the bands. */
static sample *stored_row(const strip *s, bool of_signal, ptrdiff_t row, int parity) {
    const ptrdiff_t columns = s->job->columns;
    const int channel = channel_of(s, row, parity);
    if (of_signal)
        return (sample *)s->signal.data + (s->level->diagonal
                                               ? wc_sites_before(row, columns, 0)
                                               : (row - s->signal.held.begin) * columns + parity);
    return (sample *)s->job->bands[channel] + (s->level->diagonal
                                                   ? row / 2 * ((columns + 1 - parity) / 2)
                                                   : wc_sites_before(row, columns, channel));
}

static inline ptrdiff_t extended(const strip *s, ptrdiff_t index, ptrdiff_t length) {
    return s->level->wraps ? wc_modulo(index, length) : wc_mirrored(index, length);
}

/* A site on a mirror is its own image. To transpose a mirrored filter, count it twice going in and
 * half coming out. */
static inline sample multiplicity(const strip *s, ptrdiff_t index, ptrdiff_t length) {
    return s->level->transposes && (index == 0 || index == length - 1) ? 2 : 1;
}

/* Moves a row between an array and two half-rows. The outermost columns go one at a time. */
SPECIALISED void exchange(strip *s, ptrdiff_t row, sample *halves[2], wc_range pairs,
                          bool loading) {
    const ptrdiff_t columns = s->job->columns, origin = s->job->pairs.begin;
    const bool of_signal = splits(s) == loading, zipped = of_signal && !s->level->diagonal;
    const wc_range inner = wc_intersect(pairs, (wc_range){1, (columns - 1) / 2});
    const sample row_weight = multiplicity(s, row, s->job->rows);
    if (of_signal)
        wc_window_slide(&s->signal, s->level->flow, row,
                        loading ? (wc_range){0, s->job->rows} : s->job->row_range);

    for (int parity = 0; parity < 2; parity++) {
        if (!has_sites(s, row, parity))
            continue;
        sample *stored = stored_row(s, of_signal, row, parity);
        const sample scale = of_signal ? 1 : (sample)s->level->factor[channel_of(s, row, parity)];
        const sample factor = loading ? scale * row_weight : scale / row_weight;
        const bool one_by_one = zipped && factor != 1;
        const ptrdiff_t skipped = one_by_one ? 0 : wc_size(inner);
        for (ptrdiff_t n = pairs.begin; n < pairs.end - skipped; n++) {
            const ptrdiff_t k = n < inner.begin ? n : n + skipped;
            const ptrdiff_t column =
                loading ? extended(s, 2 * k + parity, columns) : 2 * k + parity;
            sample *outside = &stored[column / 2 << zipped], *inside = &halves[parity][k - origin];
            if (loading)
                *inside = SCALED(*outside, factor * multiplicity(s, column, columns));
            else if (column < columns)
                *outside = SCALED(*inside, factor / multiplicity(s, column, columns));
        }
        if (!zipped && wc_size(inner) > 0) {
            sample *outside = stored + inner.begin, *inside = halves[parity] + inner.begin - origin;
            copy_run(loading ? inside : outside, loading ? outside : inside, wc_size(inner), factor,
                     outside);
        }
    }
    if (zipped && row_weight == 1 && wc_size(inner) > 0) {
        sample *line = stored_row(s, true, row, 0) + 2 * inner.begin;
        sample *even = halves[0] + inner.begin - origin, *odd = halves[1] + inner.begin - origin;
        if (loading)
            unzip_rows(even, odd, line, wc_size(inner), 1);
        else
            zip_rows(line, even, odd, wc_size(inner), 1);
    }
}

/* Taps of equal weight are summed first, so symmetry saves their multiplications. */
SPECIALISED void convolve(const strip *s, const wc_sweep *sweep, sample *output, ptrdiff_t count,
                          int lift) {
    const wc_tap *taps = sweep->taps;
    const sample *const *inputs = s->inputs;
    const ptrdiff_t tap_count = sweep->tap_count;
    for (ptrdiff_t i = 0; i < count; i += VECTORS * LANES) {
        UNROLLED_FOR (int side = 0; side < 2; side++)
            prefetch_at(s->upcoming[side], VECTORS * LANES, (int)i * SAMPLE_BYTES);
        vec totals[VECTORS] = {0};
        for (ptrdiff_t t = 0; t < tap_count;) {
            const double weight = taps[t].weight;
            vec sums[VECTORS];
            UNROLLED_FOR (int v = 0; v < VECTORS; v++)
                sums[v] = load(inputs[t] + i + v * LANES);
            for (const ptrdiff_t end = sweep->run_ends[t++]; t < end; t++)
                UNROLLED_FOR (int v = 0; v < VECTORS; v++)
                    sums[v] += load(inputs[t] + i + v * LANES);
            const vec weights = splat(INTEGER ? (sample)(int64_t)weight : (sample)weight);
            UNROLLED_FOR (int v = 0; v < VECTORS; v++)
                totals[v] = madd(sums[v], weights, totals[v]);
        }
        UNROLLED_FOR (int v = 0; v < VECTORS; v++) {
#if INTEGER
            totals[v] = round_shifted(totals[v], sweep->shift);
#endif
            sample *at = output + i + v * LANES;
            store(at, lift == 0  ? totals[v]
                      : lift > 0 ? load(at) + totals[v]
                                 : load(at) - totals[v]);
        }
    }
}

/* One half of what the strip moves of a row: that of the sites of `parity`, or as much. */
static const sample *half_of_row(const strip *s, bool of_signal, ptrdiff_t row, int parity) {
    const wc_range pairs = s->job->pairs;
    if (of_signal && s->signal.port)
        return s->ring;
    row = wc_clamp(row, 0, s->job->rows - 1);
    if (s->level->diagonal)
        return stored_row(s, of_signal, row, (int)(row & 1)) + pairs.begin;
    return of_signal ? stored_row(s, true, row, 0) + 2 * pairs.begin + parity * wc_size(pairs)
                     : stored_row(s, false, row, parity) + pairs.begin;
}

/* Runs a stencil on its channel's sites in `row`, if that has any. */
static void run_sweep(const strip *s, const wc_sweep *sweep, ptrdiff_t row) {
    const int parity = s->level->diagonal ? sweep->target : (int)((row + sweep->target) & 1);
    if (!has_sites(s, row, parity))
        return;
    /* Later steps read a step's results in the halo too. */
    const ptrdiff_t extra = s->level->lifts ? wc_quincunx_margin(s->level) : 0,
                    count = wc_size(s->job->pairs) + 2 * extra;
    const ptrdiff_t ring_rows = s->level->ring_rows, slot = (row - s->first_row) % ring_rows;
    for (ptrdiff_t t = 0; t < sweep->tap_count; t++) {
        const int column = parity + sweep->taps[t].column;
        ptrdiff_t at = slot + sweep->taps[t].row;
        at += at < 0 ? ring_rows : at >= ring_rows ? -ring_rows : 0;
        s->inputs[t] = s->ring + (2 * at + (column & 1)) * s->pitch + (column >> 1) - extra;
    }
    if (!s->level->lifts)
        convolve(s, sweep, s->results + parity * s->pitch, count, 0);
    else if (splits(s))
        convolve(s, sweep, ring_row(s, row, parity) - extra, count, 1);
    else
        convolve(s, sweep, ring_row(s, row, parity) - extra, count, -1);
}

void KERNEL_NAME(wc_quincunx)(const wc_quincunx *level, const wc_quincunx_job *job) {
    strip s = {level,
               job,
               job->signal,
               .pitch = wc_quincunx_pitch(level, wc_size(job->pairs)),
               .halo = wc_quincunx_halo(level),
               .first_row = job->row_range.begin - level->reach};
    s.ring = (sample *)job->scratch + 2 * wc_quincunx_margin(level);
    s.results = s.ring + 2 * level->ring_rows * s.pitch;
    s.inputs = (const sample **)((sample *)job->scratch + 2 * (level->ring_rows + 1) * s.pitch);

    const ptrdiff_t delay = level->sweep_count ? level->sweeps[level->sweep_count - 1].lag : 0;
    const wc_range loaded = {job->pairs.begin - s.halo, job->pairs.end + s.halo};
    for (ptrdiff_t newest = s.first_row; newest < job->row_range.end + delay; newest++) {
        sample *halves[] = {ring_row(&s, newest, 0), ring_row(&s, newest, 1)};
        exchange(&s, extended(&s, newest, job->rows), halves, loaded, true);

        const ptrdiff_t done = newest - delay;
        for (const wc_sweep *sweep = level->sweeps; sweep < level->sweeps + level->sweep_count;
             sweep++) {
            const ptrdiff_t row = level->lifts ? newest - sweep->lag : done;
            s.upcoming[0] = half_of_row(&s, splits(&s), newest + 1, sweep->target);
            s.upcoming[1] = half_of_row(&s, !splits(&s), done + 1, sweep->target);
            if (row >= (level->lifts ? s.first_row + sweep->warm_up : job->row_range.begin))
                run_sweep(&s, sweep, row);
        }
        if (done < job->row_range.begin)
            continue;
        for (int parity = 0; parity < 2; parity++)
            halves[parity] =
                level->lifts ? ring_row(&s, done, parity) : s.results + parity * s.pitch;
        exchange(&s, done, halves, job->pairs, false);
    }
    if (!splits(&s))
        wc_window_move(&s.signal);
}
