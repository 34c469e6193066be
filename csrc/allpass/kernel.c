/* One level of a recursive bank along one axis; wavecore.h gives the equations. */
#include "driver/rows.h"
#include "recursion.h"

/* One item of a job. */
typedef struct {
    const wc_allpass *stage;
    wc_rows signal, low, high;
    ptrdiff_t width, pairs;
} line;

static line line_of(const wc_allpass *stage, const wc_job *job, ptrdiff_t item) {
    line self = {stage, job->signal, job->bands[0], job->bands[1], job->width};
    self.pairs = self.low.length;
    wc_rows *all[] = {&self.signal, &self.low, &self.high};
    for (int i = 0; i < 3; i++)
        all[i]->data += item * all[i]->held * job->width * SAMPLE_BYTES;
    return self;
}

static bool splits(const wc_allpass *stage) {
    return stage->base.flow == WC_SPLIT;
}

static wc_range pairs_of(const wc_allpass *stage, wc_range outputs) {
    return splits(stage) ? outputs : (wc_range){outputs.begin / 2, (outputs.end + 1) / 2};
}

/* The pair whose input the recursion takes as it computes the output of `pair`. */
static ptrdiff_t source_pair(const line *self, ptrdiff_t pair) {
    const ptrdiff_t lead = self->stage->recursion.order - 1;
    return wc_modulo(splits(self->stage) ? pair + lead : pair - lead, self->pairs);
}

/* The recursion's input from `count` samples of pair `k`, starting at `column`. */
static void read_pair(const line *self, sample *to, ptrdiff_t k, ptrdiff_t column,
                      ptrdiff_t count) {
    const ptrdiff_t width = self->width, odd = wc_min(2 * k + 1, self->signal.length - 1);
    if (!splits(self->stage))
        mix(to, row(&self->low, k, width) + column, row(&self->high, k, width) + column, -1, count);
    else if (odd > 2 * k || self->stage->repeats)
        memcpy(to, row(&self->signal, odd, width) + column, count * SAMPLE_BYTES);
    else
        memset(to, 0, count * SAMPLE_BYTES);
}

/* The outputs of pair `k`, from the recursion's. */
static void write_pair(const line *self, const sample *filtered, ptrdiff_t k, ptrdiff_t column,
                       ptrdiff_t count) {
    const ptrdiff_t width = self->width;
    sample *even = row(&self->signal, 2 * k, width) + column;
    sample *low = row(&self->low, k, width) + column, *high = row(&self->high, k, width) + column;
    if (splits(self->stage)) {
        mix(low, even, filtered, 1, count);
        mix(high, even, filtered, -1, count);
        return;
    }
    mix(even, low, high, 1, count);
    if (2 * k + 1 < self->signal.length)
        memcpy(even + width, filtered, count * SAMPLE_BYTES);
    else
        for (ptrdiff_t i = 0; i < count && self->stage->repeats; i++)
            even[i] += filtered[i];
}

/* The rows that pair `k` reads and, unless it only warms up, writes. */
static void aim_at_pair(recursion *filter, const line *self, ptrdiff_t k, ptrdiff_t column,
                        bool writes) {
    const ptrdiff_t source = source_pair(self, k);
    const wc_rows *rows[2][4] = {{&self->low, &self->high, &self->signal, &self->signal},
                                 {&self->signal, &self->signal, &self->low, &self->high}};
    const ptrdiff_t indices[2][4] = {{source, source, 2 * k, 2 * k + 1},
                                     {2 * source + 1, 2 * k, k, k}};
    const int flow = splits(self->stage);
    for (int s = 0; s < 4; s++) {
        const int i = writes ? s : flow ? 0 : s % 2;
        filter->ahead[s] =
            (uintptr_t)rows[flow][i]->data +
            (wc_slot(rows[flow][i], indices[flow][i]) * self->width + column) * SAMPLE_BYTES;
    }
}

/* One segment of rows that fill vectors as they are. */
static void across(const line *self, recursion *filter, wc_range pairs, sample *buffer) {
    const ptrdiff_t warm_up = self->stage->recursion.warm_up;
    for (ptrdiff_t column = 0; column < self->width; column += WC_ALLPASS_STRIP) {
        const ptrdiff_t count = wc_min(WC_ALLPASS_STRIP, self->width - column);
        const ptrdiff_t vectors = wc_ceil_div(count, LANES);
        clear_state(filter, vectors);
        for (ptrdiff_t t = -warm_up; t < wc_size(pairs); t++) {
            const ptrdiff_t k = splits(self->stage) ? pairs.begin + t : pairs.end - 1 - t;
            if (t == 0)
                close_loop(filter, vectors);
            read_pair(self, buffer, source_pair(self, k), column, count);
            aim_at_pair(filter, self, wc_modulo(k + (splits(self->stage) ? 1 : -1), self->pairs),
                        column, t >= -1);
            advance(filter, buffer, vectors, 1, 0);
            if (t >= 0)
                write_pair(self, buffer, k, column, count);
        }
    }
}

/* How many of `most` whole pairs, from `k` on, lie one after another in memory. */
static ptrdiff_t unbroken(const line *self, ptrdiff_t k, ptrdiff_t most) {
    const wc_rows *signal = &self->signal, *low = &self->low;
    const ptrdiff_t held = splits(self->stage) ? (signal->held - wc_slot(signal, 2 * k)) / 2
                                               : low->held - wc_slot(low, k);
    return wc_min(wc_min(most, held), signal->length / 2 - k);
}

/* The common case, of rows of one sample, in one pass over at least a vector of pairs. */
static void read_odd_samples(sample *to, const sample *signal, ptrdiff_t count) {
    for (ptrdiff_t next = 0; next < count; next += LANES) {
        const ptrdiff_t i = wc_min(next, count - LANES);
        vec even, odd;
        load_unzipped(signal + 2 * i, &even, &odd);
        store(to + i, odd);
    }
}

SPECIALISED void write_samples(bool splitting, sample *signal, sample *low, sample *high,
                               const sample *filtered, ptrdiff_t count) {
    for (ptrdiff_t next = 0; next < count; next += LANES) {
        const ptrdiff_t i = wc_min(next, count - LANES);
        vec even, odd;
        if (splitting) {
            load_unzipped(signal + 2 * i, &even, &odd);
            store(low + i, mixed(even, load(filtered + i), 1));
            store(high + i, mixed(even, load(filtered + i), -1));
        } else {
            store_zipped(signal + 2 * i, mixed(load(low + i), load(high + i), 1),
                         load(filtered + i));
        }
    }
}

/* The recursion's input for the outputs of `pairs`, which may pass the ends. */
static void read_pairs(const line *self, sample *to, wc_range pairs, sample *spare) {
    const ptrdiff_t width = self->width;
    for (ptrdiff_t pair = pairs.begin, count; pair < pairs.end; pair += count) {
        const ptrdiff_t k = source_pair(self, pair);
        count = wc_max(unbroken(self, k, pairs.end - pair), 1);
        if (splits(self->stage) && width == 1 && count >= LANES)
            read_odd_samples(to, row(&self->signal, 2 * k, 1), count);
        else if (splits(self->stage) && count > 1)
            unzip_rows(spare, to, row(&self->signal, 2 * k, width), count, width);
        else
            read_pair(self, to, k, 0, count * width);
        to += count * width;
    }
}

static void write_pairs(const line *self, const sample *filtered, wc_range pairs, sample *spare) {
    const ptrdiff_t width = self->width;
    for (ptrdiff_t k = pairs.begin, count; k < pairs.end; k += count) {
        count = wc_max(unbroken(self, k, pairs.end - k), 1);
        sample *signal = row(&self->signal, 2 * k, width);
        sample *low = row(&self->low, k, width), *high = row(&self->high, k, width);
        if (count == 1) {
            write_pair(self, filtered, k, 0, width);
        } else if (width == 1 && count >= LANES) {
            write_samples(splits(self->stage), signal, low, high, filtered, count);
        } else if (splits(self->stage)) {
            unzip_rows(spare, high, signal, count, width); /* `high` only takes the unwanted half */
            mix(low, spare, filtered, 1, count * width);
            mix(high, spare, filtered, -1, count * width);
        } else {
            mix(spare, low, high, 1, count * width);
            zip_rows(signal, spare, filtered, count, width);
        }
        filtered += count * width;
    }
}

/* Neighbouring segments of one item, which share a buffer. */
typedef struct {
    ptrdiff_t item;
    wc_range pairs;
    sample *data;
} piece;

/* After `samples` of each phase are filtered come their outputs, and as many inputs again. */
static void aim_ahead(recursion *filter, const wc_allpass *stage, const wc_job *job,
                      const piece *first, ptrdiff_t samples) {
    const line self = line_of(stage, job, first->item);
    const ptrdiff_t k = first->pairs.begin, bytes = samples * SAMPLE_BYTES;
    const uintptr_t signal =
        (uintptr_t)row(&self.signal, 2 * k, job->width) + (splits(stage) ? 2 * bytes : 0);
    const ptrdiff_t skipped = splits(stage) ? 0 : bytes;
    filter->ahead[0] = signal;
    filter->ahead[1] = signal + bytes;
    filter->ahead[2] = (uintptr_t)row(&self.low, k, job->width) + skipped;
    filter->ahead[3] = (uintptr_t)row(&self.high, k, job->width) + skipped;
}

/* Narrow rows: segments of one item or of several are gathered, and run side by side. */
static void along(const wc_allpass *stage, const wc_job *job, recursion *filter, sample *tile) {
    const wc_range pairs = pairs_of(stage, job->range);
    const ptrdiff_t width = job->width, warm_up = stage->recursion.warm_up;
    const ptrdiff_t steps = wc_min(stage->segment_steps, job->bands->length);
    const ptrdiff_t before = splits(stage) ? warm_up : 0, after = warm_up - before;
    sample *buffer = tile + WC_ALLPASS_CHUNK * WC_ALLPASS_LANES * width;
    sample *spare = buffer + stage->run_samples;

    for (ptrdiff_t item = 0, k = pairs.begin; item < job->items;) {
        runs lanes = {.width = width, .backward = !splits(stage), .tile = tile};
        piece pieces[WC_ALLPASS_LANES], *last = pieces;
        for (sample *next = buffer; item < job->items; last++) {
            next += (buffer - next - before * width) & (LANES - 1); /* aligns the runs */
            const ptrdiff_t room = ((spare - next - LANES) / width - warm_up) / steps;
            const ptrdiff_t segments = wc_min(wc_min(room, WC_ALLPASS_LANES - lanes.count),
                                              wc_ceil_div(pairs.end - k, steps));
            if (segments < 1)
                break;
            const line self = line_of(stage, job, item);
            const ptrdiff_t end = k + segments * steps;
            read_pairs(&self, next, (wc_range){k - before, end + after}, spare);
            *last = (piece){item, {k, wc_min(end, pairs.end)}, next + before * width};
            for (ptrdiff_t s = 0; s < segments; s++)
                lanes.start[lanes.count++] = last->data + s * steps * width;
            next += (warm_up + end - k) * width + LANES;
            item += end >= pairs.end;
            k = end >= pairs.end ? pairs.begin : end;
        }
        aim_ahead(filter, stage, job, pieces, lanes.count * steps * width);
        filter_runs(filter, &lanes, warm_up, steps);
        for (const piece *p = pieces; p < last; p++) {
            const line self = line_of(stage, job, p->item);
            write_pairs(&self, p->data, p->pairs, spare);
        }
    }
}

void KERNEL_NAME(wc_allpass)(const wc_stage *base, const wc_job *job) {
    const wc_allpass *stage = (const wc_allpass *)base;
    const wc_range pairs = pairs_of(stage, job->range);
    const bool narrow = job->width < LANES;
    recursion filter = recursion_of(&stage->recursion, stage->closes ? stage->closure : NULL,
                                    (sample *)job->scratch);
    const ptrdiff_t columns =
        narrow ? job->width * WC_ALLPASS_LANES : wc_allpass_pitch(WC_ALLPASS_STRIP);
    sample *buffer = filter.state + filter.order * columns;

    const unsigned control = flush_subnormals();
    if (narrow)
        along(stage, job, &filter, buffer);
    for (ptrdiff_t item = 0; item < job->items && !narrow; item++) {
        const line self = line_of(stage, job, item);
        for (ptrdiff_t k = pairs.begin; k < pairs.end; k += stage->segment_steps)
            across(&self, &filter, (wc_range){k, wc_min(k + stage->segment_steps, pairs.end)},
                   buffer);
    }
    restore_subnormals(control);
}
