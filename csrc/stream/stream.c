/* Unbounded signals. Each level keeps its pending input in queues, and shows them to the stage as a
 * window far inside a very long axis, where there are no edges. */
#include <stdlib.h>
#include <string.h>

#include "driver/stage.h"
#include "runtime/system.h"

/* The band row at which every window starts: a multiple of any stage's segment. */
#define MIDDLE ((ptrdiff_t)1 << WC_BY_ADDRESS(20, 30))

/* More samples than any chunk has, by which the end is moved out of reach. */
#define FURTHER ((ptrdiff_t)1 << WC_BY_ADDRESS(29, 58))

/* Rows `begin` to `end` of `capacity`, for each item. */
typedef struct {
    char *data;
    ptrdiff_t begin, end, capacity;
} queue;

/* Rows in the caller's memory that follow those of a queue. */
typedef struct {
    char *data;
    ptrdiff_t count;
} arrival;

/* The seam between the two should fill a vector, and be a small part of what is then not copied. */
enum { SEAM_STEPS = 16, IN_PLACE_BYTES = 2 * WC_KIB, FETCHED_BYTES = 1024 };

struct wc_stream {
    wc_stream_spec spec;
    ptrdiff_t row_bytes;
    ptrdiff_t slack; /* zero rows after a queue, for a stage that runs its last segment in full */
    ptrdiff_t taken[WC_MAX_LEVELS]; /* by each level of a split */
    char *scratch;
    int per_level;
    queue queues[]; /* finest first: a split's signal, or each channel of a merge */
};

static ptrdiff_t held(const queue *rows) {
    return rows->end - rows->begin;
}

static char *row_of(const wc_stream *self, const queue *rows, ptrdiff_t item, ptrdiff_t row) {
    return rows->data + (item * rows->capacity + row) * self->row_bytes;
}

/* Makes room for `count` more rows. The rows held move only when that is cheap beside those. */
static bool reserve(const wc_stream *self, queue *rows, ptrdiff_t count) {
    const ptrdiff_t kept = held(rows), needed = 2 * kept + count + self->slack;
    const bool fits = rows->data && rows->end + count + self->slack <= rows->capacity;
    if (fits && (kept > count || rows->begin == 0))
        return true;
    queue moved = {rows->data, 0, kept, rows->capacity};
    if (!fits && needed >= rows->capacity) {
        moved.capacity = needed + needed / 4 + 1;
        moved.data = calloc(self->spec.items * self->row_bytes, moved.capacity);
        if (!moved.data)
            return false;
    }
    for (ptrdiff_t item = 0; item < self->spec.items && kept > 0; item++)
        memmove(row_of(self, &moved, item, 0), row_of(self, rows, item, rows->begin),
                kept * self->row_bytes);
    if (moved.data != rows->data)
        free(rows->data);
    *rows = moved;
    return true;
}

static void clear_after(const wc_stream *self, const queue *rows, ptrdiff_t count) {
    for (ptrdiff_t item = 0; item < self->spec.items && count > 0; item++)
        memset(row_of(self, rows, item, rows->end), 0, count * self->row_bytes);
}

static void append(const wc_stream *self, queue *rows, arrival from, wc_range part) {
    for (ptrdiff_t item = 0; item < self->spec.items && wc_size(part) > 0; item++)
        memcpy(row_of(self, rows, item, rows->end),
               from.data + (item * from.count + part.begin) * self->row_bytes,
               wc_size(part) * self->row_bytes);
    rows->end += wc_size(part);
}

static bool splits(const wc_stream *self) {
    return self->spec.stage->flow == WC_SPLIT;
}

/* `capacity` rows of the signal or of a band, with row `first` at the start of the window. */
static wc_rows window(const wc_stream *self, bool is_signal, char *data, ptrdiff_t capacity,
                      ptrdiff_t first) {
    const wc_stage *stage = self->spec.stage;
    const ptrdiff_t scale = is_signal ? stage->channels : 1;
    const ptrdiff_t length = is_signal ? stage->length : stage->band_length[0];
    const ptrdiff_t further = FURTHER / MIDDLE / stage->channels * MIDDLE;
    return (wc_rows){data, length + further * scale, MIDDLE * scale - first, capacity};
}

static wc_rows to_read(const wc_stream *self, const queue *rows) {
    clear_after(self, rows, self->slack);
    return window(self, splits(self), rows->data, rows->capacity,
                  rows->begin + self->spec.stage->before);
}

static wc_rows to_extend(const wc_stream *self, queue *rows, ptrdiff_t count) {
    rows->end += count;
    return window(self, !splits(self), rows->data, rows->capacity, rows->end - count);
}

static void apply(const wc_stream *self, const wc_rows *inputs, const wc_rows *outputs,
                  wc_range steps) {
    const wc_stage *stage = self->spec.stage;
    const ptrdiff_t scale = splits(self) ? 1 : stage->channels;
    const wc_range range = {(MIDDLE + steps.begin) * scale, (MIDDLE + steps.end) * scale};
    if (wc_size(steps) > 0)
        stage->apply(stage,
                     &(wc_job){splits(self) ? *inputs : *outputs, splits(self) ? outputs : inputs,
                               self->spec.items, self->spec.width, range, self->scratch});
}

/* How many of `steps` to take from the queues. The rest read nothing but the arrivals. */
static ptrdiff_t seam_steps(const wc_stream *self, const queue *queues, const arrival *arrivals,
                            ptrdiff_t steps) {
    ptrdiff_t seam = SEAM_STEPS, arriving = 0;
    for (int c = 0; c < self->per_level; c++) {
        arriving += arrivals[c].count;
        if (arrivals[c].count > 0)
            seam = wc_max(seam, held(&queues[c]));
    }
    const bool pays = arriving * self->row_bytes >= IN_PLACE_BYTES && steps >= 2 * seam;
    return pays && self->slack == 0 ? seam : steps;
}

/* Takes one level on by `steps`, and leaves in its queues what they did not use up. */
static void advance(const wc_stream *self, queue *queues, const arrival *arrivals,
                    const wc_rows *outputs, ptrdiff_t steps) {
    const wc_stage *stage = self->spec.stage;
    const ptrdiff_t span = splits(self) ? stage->channels : 1;
    const ptrdiff_t seam = seam_steps(self, queues, arrivals, steps);
    ptrdiff_t queued[WC_MAX_CHANNELS];
    wc_rows inputs[WC_MAX_CHANNELS];
    const ptrdiff_t read = seam * span + stage->before + stage->after;
    for (int c = 0; c == 0 || c < self->per_level; c++) {
        queued[c] = held(&queues[c]);
        const bool in_place = seam < steps && arrivals[c].count > 0;
        append(self, &queues[c], arrivals[c],
               (wc_range){0, in_place ? read - queued[c] : arrivals[c].count});
        inputs[c] = to_read(self, &queues[c]);
        queues[c].begin += steps * span;
    }
    apply(self, inputs, outputs, (wc_range){0, seam});

    for (int c = 0; c < self->per_level && seam < steps; c++)
        if (arrivals[c].count > 0)
            inputs[c] = window(self, splits(self), arrivals[c].data, arrivals[c].count,
                               stage->before - queued[c]);
    apply(self, inputs, outputs, (wc_range){seam, steps});
    for (int c = 0; c < self->per_level && seam < steps; c++)
        if (arrivals[c].count > 0) {
            queues[c].begin = queues[c].end = 0;
            append(self, &queues[c], arrivals[c],
                   (wc_range){steps * span - queued[c], arrivals[c].count});
        }
}

wc_status wc_stream_new(const wc_stream_spec *spec, wc_stream **result) {
    const wc_stage *stage = spec->stage;
    const bool is_split = stage->flow == WC_SPLIT;
    const ptrdiff_t zeros = stage->before + spec->lead * (is_split ? stage->channels : -1);
    if (!stage->stretches || stage->phase != 0 || spec->levels < 1 ||
        spec->levels > WC_MAX_LEVELS || spec->items < 1 || spec->width < 1 || spec->lead < 0 ||
        spec->trail < 0 || zeros < 0)
        return WC_INVALID;
    const int per_level = is_split ? 1 : stage->channels;
    wc_stream *self = calloc(1, sizeof *self + spec->levels * per_level * sizeof(queue));
    if (!self)
        return WC_NO_MEMORY;
    self->spec = *spec;
    self->row_bytes = spec->width * stage->sample_bytes;
    self->slack = is_split ? stage->segment * stage->channels : stage->segment / stage->channels;
    self->per_level = per_level;
    self->scratch = wc_aligned_new(wc_whole_lines(stage->scratch_bytes + 1));
    bool ok = self->scratch != NULL;
    for (int q = 0; q < spec->levels * per_level && ok; q++) {
        ok = reserve(self, &self->queues[q], zeros);
        self->queues[q].end = zeros;
    }
    if (!ok) {
        wc_stream_free(self);
        return WC_NO_MEMORY;
    }
    *result = self;
    return WC_OK;
}

void wc_stream_free(wc_stream *self) {
    if (!self)
        return;
    for (int q = 0; q < self->spec.levels * self->per_level; q++)
        free(self->queues[q].data);
    wc_aligned_free(self->scratch);
    free(self);
}

ptrdiff_t *wc_stream_taken(wc_stream *self) {
    return self->taken;
}

ptrdiff_t wc_stream_waiting(const wc_stream *self, int index) {
    return held(&self->queues[index]);
}

void wc_stream_get_queue(const wc_stream *self, int index, void *output) {
    const queue *rows = &self->queues[index];
    const ptrdiff_t bytes = held(rows) * self->row_bytes;
    for (ptrdiff_t item = 0; item < self->spec.items; item++)
        memcpy((char *)output + item * bytes, row_of(self, rows, item, rows->begin), bytes);
}

wc_status wc_stream_set_queue(wc_stream *self, int index, const void *input, ptrdiff_t count) {
    queue *rows = &self->queues[index];
    if (!reserve(self, rows, count))
        return WC_NO_MEMORY;
    rows->begin = rows->end;
    append(self, rows, (arrival){(char *)input, count}, (wc_range){0, count});
    return WC_OK;
}

/* The steps that a level can take with `rows` rows in its queues. */
static ptrdiff_t final_steps(const wc_stream *self, ptrdiff_t rows) {
    const wc_stage *stage = self->spec.stage;
    const ptrdiff_t own = wc_max(rows - stage->before - stage->after, 0);
    return splits(self) ? wc_floor_div(own, stage->channels) : own;
}

/* The zeros that bring a level's last coefficients out, once it has taken `rows` more. */
static ptrdiff_t closing_zeros(const wc_stream *self, int level, ptrdiff_t rows) {
    const wc_stage *stage = self->spec.stage;
    const ptrdiff_t total = self->taken[level] + rows, m = stage->channels;
    return total == 0 ? 0 : wc_modulo(-total, m) + self->spec.trail * m + stage->after;
}

void wc_stream_count(const wc_stream *self, ptrdiff_t rows, bool ends, ptrdiff_t *counts) {
    for (int j = 0; j < self->spec.levels; j++) {
        const ptrdiff_t zeros = ends ? closing_zeros(self, j, rows) : 0;
        rows = counts[j] = final_steps(self, held(&self->queues[j]) + rows + zeros);
    }
}

wc_status wc_stream_split(wc_stream *self, const void *input, ptrdiff_t rows, bool ends,
                          char *const *bands) {
    const int levels = self->spec.levels, m = self->spec.stage->channels;
    ptrdiff_t incoming[WC_MAX_LEVELS + 1] = {rows}, zeros[WC_MAX_LEVELS];
    wc_stream_count(self, rows, ends, incoming + 1);
    for (int j = 0; j < levels; j++) {
        zeros[j] = ends ? closing_zeros(self, j, incoming[j]) : 0;
        if (!reserve(self, &self->queues[j], incoming[j] + zeros[j]))
            return WC_NO_MEMORY;
    }

    arrival chunk = {(char *)input, rows};
    if (ends) {
        append(self, self->queues, chunk, (wc_range){0, rows});
        chunk.count = 0;
    }
    for (int j = 0; j < levels; j++) {
        queue *signal = &self->queues[j];
        const ptrdiff_t steps = incoming[j + 1];
        clear_after(self, signal, zeros[j]);
        signal->end += zeros[j];
        wc_rows outputs[WC_MAX_CHANNELS];
        outputs[0] = j + 1 < levels ? to_extend(self, signal + 1, steps)
                                    : window(self, false, bands[0], steps, 0);
        for (int c = 1; c < m; c++)
            outputs[c] = window(self, false, bands[(levels - 1 - j) * (m - 1) + c], steps, 0);
        advance(self, signal, j == 0 ? &chunk : &(arrival){0}, outputs, steps);
        self->taken[j] += incoming[j];
    }
    return WC_OK;
}

/* The steps of each level, once each band has `rows` more. */
static void count_merge(const wc_stream *self, const ptrdiff_t *rows, ptrdiff_t *steps) {
    const int m = self->per_level;
    ptrdiff_t approx = rows[0];
    for (int j = self->spec.levels - 1; j >= 0; j--, rows += m - 1) {
        const queue *channels = &self->queues[j * m];
        ptrdiff_t least = held(channels) + approx;
        for (int c = 1; c < m; c++)
            least = wc_min(least, held(&channels[c]) + rows[c]);
        steps[j] = final_steps(self, least);
        approx = steps[j] * m;
    }
}

ptrdiff_t wc_stream_samples(const wc_stream *self, const ptrdiff_t *rows) {
    ptrdiff_t steps[WC_MAX_LEVELS] = {0};
    count_merge(self, rows, steps);
    return steps[0] * self->per_level;
}

/* The bands are short and far apart, so the kernels' own prefetches come too late for them. */
static void fetch_start(const char *band, ptrdiff_t bytes) {
    for (ptrdiff_t at = 0; at < wc_min(bytes, FETCHED_BYTES); at += WC_CACHE_LINE)
        __builtin_prefetch(band + at);
}

wc_status wc_stream_merge(wc_stream *self, char *const *bands, const ptrdiff_t *rows,
                          void *output) {
    const int levels = self->spec.levels, m = self->per_level;
    ptrdiff_t steps[WC_MAX_LEVELS];
    count_merge(self, rows, steps);
    for (int j = levels - 1, b = 0; j >= 0; j--)
        for (int c = 0; c < m; c++) {
            const bool arrives = c > 0 || b == 0;
            if (arrives)
                fetch_start(bands[b], rows[b] * self->row_bytes);
            const ptrdiff_t count = arrives ? rows[b++] : steps[j + 1] * m;
            if (!reserve(self, &self->queues[j * m + c], count))
                return WC_NO_MEMORY;
        }

    for (int j = levels - 1, b = 0; j >= 0; j--) {
        queue *channels = &self->queues[j * m];
        arrival arrivals[WC_MAX_CHANNELS];
        arrivals[0] = (arrival){0};
        for (int c = b > 0; c < m; c++, b++)
            arrivals[c] = (arrival){bands[b], rows[b]};
        const wc_rows signal = j > 0 ? to_extend(self, channels - m, steps[j] * m)
                                     : window(self, true, output, steps[j] * m, 0);
        advance(self, channels, arrivals, &signal, steps[j]);
    }
    return WC_OK;
}
