/* One quincunx level of a recursive bank; wavecore.h gives the equations. */
#include "driver/rows.h"
#include "recursion.h"

typedef struct {
    const wc_allpass_image *job;
    bool splits;
    ptrdiff_t half, vectors;
    wc_window signal[2];
    recursion filters[2];
    sample *phases[2], *turned[2], *spare;
    sample *rest; /* of the scratch */
} image;

/* to[i] = from[start + i], on a circle of `period` samples. */
static void copy_wrapped(sample *to, ptrdiff_t count, const sample *from, ptrdiff_t start,
                         ptrdiff_t period) {
    start = wc_modulo(start, period);
    for (ptrdiff_t done = 0, run; done < count; done += run, start = 0) {
        run = wc_min(count - done, period - start);
        memcpy(to + done, from + start, run * SAMPLE_BYTES);
    }
}

static sample *rotated(const image *self, sample *to, const sample *from, ptrdiff_t start) {
    copy_wrapped(to, self->half, from, start, self->half);
    return to;
}

static sample *band_row(const image *self, int channel, ptrdiff_t row) {
    return (sample *)self->job->bands[channel] + wc_modulo(row, self->job->rows) * self->half;
}

/* A row of the image or, at a diagonal level, a row of even sites and then one of odd sites. */
static sample *signal_row(image *self, ptrdiff_t row, int channel) {
    const wc_allpass_image *job = self->job;
    wc_window *window = &self->signal[channel];
    row = wc_modulo(row, job->rows);
    wc_window_slide(window, job->flow, row, self->splits ? (wc_range){0, job->rows} : job->range);
    return (sample *)window->data + (row - window->held.begin) * 2 * self->half;
}

/* Time runs down the image in a split, and up it in a merge. */
static ptrdiff_t row_at(const image *self, ptrdiff_t time) {
    return self->splits ? self->job->range.begin + time : self->job->range.end - 1 - time;
}

/* Filters the odd sites of `row` along both diagonals. Each state stays with its own diagonal, so
 * the row is rotated to meet it. */
static const sample *filter_diagonals(image *self, const sample *sites, ptrdiff_t row) {
    const ptrdiff_t lower = wc_floor_div(row, 2);
    sample *const *turned = self->turned;
    advance(&self->filters[0], rotated(self, turned[0], sites, row - lower), self->vectors, 1, 0);
    advance(&self->filters[1], rotated(self, turned[1], turned[0], -row), self->vectors, 1, 0);
    return rotated(self, turned[0], turned[1], lower);
}

static const sample *sites_of(image *self, ptrdiff_t row, int channel) {
    unzip_samples(self->phases[0], self->phases[1], signal_row(self, row, channel), self->half);
    return self->phases[(row + channel) & 1];
}

/* In odd rows, the detail that goes with low[k] is high[k + 1]. */
static const sample *mixed_bands(const image *self, ptrdiff_t row, sample sign) {
    const sample *high = rotated(self, self->phases[0], band_row(self, 1, row), row & 1);
    mix(self->spare, band_row(self, 0, row), high, sign, self->half);
    return self->spare;
}

static void odd_level(image *self) {
    const ptrdiff_t lead = 2 * self->filters->order - 1, half = self->half;
    for (ptrdiff_t t = -self->job->recursion->warm_up; t < wc_size(self->job->range); t++) {
        const ptrdiff_t row = row_at(self, t);
        const sample *odd = self->splits
                                ? filter_diagonals(self, sites_of(self, row + lead, 1), row + lead)
                                : filter_diagonals(self, mixed_bands(self, row - lead, -1), row);
        if (t < 0)
            continue;
        if (self->splits) {
            const sample *even = sites_of(self, row, 0);
            mix(band_row(self, 0, row), even, odd, 1, half);
            mix(self->spare, even, odd, -1, half);
            rotated(self, band_row(self, 1, row), self->spare, -(row & 1));
        } else {
            const sample *even = mixed_bands(self, row, 1);
            zip_samples(signal_row(self, row, 0), row & 1 ? odd : even, row & 1 ? even : odd, half);
        }
    }
}

static const sample *filter_columns(image *self, ptrdiff_t row) {
    const ptrdiff_t lead = self->filters->order - 1, half = self->half;
    if (self->splits)
        memcpy(self->spare, signal_row(self, row + lead, 1) + half, half * SAMPLE_BYTES);
    else
        mix(self->spare, band_row(self, 0, row - lead), band_row(self, 1, row - lead), -1, half);
    advance(&self->filters[0], self->spare, self->vectors, 1, 0);
    return self->spare;
}

static void write_row(image *self, ptrdiff_t row, const sample *odd) {
    sample *even = signal_row(self, row, 0);
    if (self->splits) {
        mix(band_row(self, 0, row), even, odd, 1, self->half);
        mix(band_row(self, 1, row), even, odd, -1, self->half);
    } else {
        mix(even, band_row(self, 0, row), band_row(self, 1, row), 1, self->half);
        memcpy(even + self->half, odd, self->half * SAMPLE_BYTES);
    }
}

/* The diagonals of this lattice are the columns, and the rows from right to left. */
static void diagonal_level(image *self) {
    const wc_recursion *given = self->job->recursion;
    const ptrdiff_t warm_up = given->warm_up, length = self->half + warm_up;
    const ptrdiff_t before = self->splits ? 0 : warm_up, rows = wc_size(self->job->range);
    const ptrdiff_t start = self->splits ? -given->order : given->order - warm_up;
    recursion along_rows = recursion_of(given, NULL, self->rest);
    sample *buffer = self->rest + wc_allpass_lane_samples(given, 1);
    runs lanes = {
        .width = 1, .backward = self->splits, .tile = self->rest + given->order * WC_ALLPASS_LANES};

    for (ptrdiff_t t = -warm_up; t < 0; t++)
        filter_columns(self, row_at(self, t));
    for (ptrdiff_t t = 0; t < rows; t += lanes.count) {
        lanes.count = (int)wc_min(WC_ALLPASS_LANES, rows - t);
        for (int i = 0; i < lanes.count; i++) {
            sample *run = buffer + i * wc_allpass_pitch(length);
            copy_wrapped(run, length, filter_columns(self, row_at(self, t + i)), start, self->half);
            lanes.start[i] = run + before;
        }
        filter_runs(&along_rows, &lanes, warm_up, self->half);
        for (int i = 0; i < lanes.count; i++)
            write_row(self, row_at(self, t + i), lanes.start[i]);
    }
}

void KERNEL_NAME(wc_allpass_image)(const wc_allpass_image *job) {
    const ptrdiff_t pitch = wc_allpass_pitch(job->half);
    image self = {job,
                  job->flow == WC_SPLIT,
                  job->half,
                  wc_ceil_div(job->half, LANES),
                  {job->signal[0], job->signal[1]}};
    sample *next = (sample *)job->scratch;
    for (int i = 0; i < 2; i++) {
        self.phases[i] = next;
        self.turned[i] = next + pitch;
        self.filters[i] = recursion_of(job->recursion, NULL, next + 2 * pitch);
        clear_state(&self.filters[i], self.vectors);
        next += (2 + job->recursion->order) * pitch;
    }
    self.spare = next;
    self.rest = next + pitch;

    const unsigned control = flush_subnormals();
    (job->diagonal ? diagonal_level : odd_level)(&self);
    restore_subnormals(control);
    if (!self.splits)
        wc_window_move(self.signal);
}
