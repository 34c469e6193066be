/* One block of a signal through some filters: there by FFT, back for each, and up to full rate. */
#include <math.h>

#include "fft.h"
#include "rate.h"

typedef struct {
    const wc_bandpass *filters;
    const wc_bandpass_job *job;
    sample *line;    /* one row of the block, at the signal's rate */
    ptrdiff_t start; /* the index of its first sample */
    sample *buffers[WC_MAX_DEPTH];
} block;

/* The conjugate, so that the inverse transform serves as the forward one. */
static void load_block(const block *self, ptrdiff_t item, complex_vec *to) {
    const wc_bandpass_job *job = self->job;
    const ptrdiff_t size = self->filters->size, parts = 1 + job->is_complex;
    const wc_range held = wc_intersect(job->held, (wc_range){self->start, self->start + size});
    const sample *from = (const sample *)job->signal +
                         (item * wc_size(job->held) + held.begin - job->held.begin) * parts;
    if (wc_size(held) < size) {
        memset(self->line, 0, size * parts * SAMPLE_BYTES);
        if (wc_size(held) > 0)
            memcpy(self->line + (held.begin - self->start) * parts, from,
                   wc_size(held) * parts * SAMPLE_BYTES);
        from = self->line;
    }
    for (ptrdiff_t a = 0; a < size / LANES; a++) {
        complex_vec x = {load(from + a * LANES)};
        if (job->is_complex)
            load_unzipped(from + 2 * a * LANES, &x.re, &x.im);
        to[a] = (complex_vec){x.re, -x.im};
    }
}

static void weigh(const wc_bandpass *filters, wc_gains row, const complex_vec *restrict spectrum,
                  complex_vec *restrict to) {
    const vec *gains = row.gains;
    for (ptrdiff_t a = 0; a < row.vectors; a++)
        to[a] = filters->is_complex
                    ? times(spectrum[a], (complex_vec){gains[2 * a], gains[2 * a + 1]})
                    : (complex_vec){spectrum[a].re * gains[a], spectrum[a].im * gains[a]};
    memset(to + row.vectors, 0, (filters->fourier.vectors - row.vectors) * sizeof *to);
}

SPECIALISED void write_numbers(const wc_bandpass_job *job, const sample *restrict from,
                               ptrdiff_t stride, sample *restrict to, ptrdiff_t count) {
    const sample unit = (sample)job->unit, inverse = (sample)(1 / job->unit);
    switch (job->form) {
    case WC_COMPLEX:
        for (ptrdiff_t i = 0; i < count; i++)
            memcpy(to + 2 * i, from + i * stride, 2 * sizeof *to);
        break;
    case WC_REAL_PART:
        for (ptrdiff_t i = 0; i < count; i++)
            to[i] = from[i * stride];
        break;
    case WC_POWER:
        for (ptrdiff_t i = 0; i < count; i++)
            to[i] =
                from[i * stride] * from[i * stride] + from[i * stride + 1] * from[i * stride + 1];
        break;
    case WC_MAGNITUDE:
        for (ptrdiff_t i = 0; i < count; i++) {
            const sample re = from[i * stride] * inverse, im = from[i * stride + 1] * inverse;
            to[i] = BY_WIDTH(sqrtf, sqrt)(re * re + im * im) * unit;
        }
    }
}

/* Every `step`th complex number, in the job's form. */
static void write_run(const wc_bandpass_job *job, const sample *from, ptrdiff_t step, sample *to,
                      ptrdiff_t count) {
    if (step == 1 && job->form == WC_COMPLEX && count >= LANES) {
        for (ptrdiff_t next = 0; next < 2 * count; next += LANES) {
            const ptrdiff_t i = wc_min(next, 2 * count - LANES);
            prefetch(to + i, LANES);
            store(to + i, load(from + i));
        }
    } else if (step == 1) {
        write_numbers(job, from, 2, to, count);
    } else {
        write_numbers(job, from, 2 * step, to, count);
    }
}

static wc_range groups_of(wc_range times) {
    return (wc_range){wc_floor_div(times.begin, WC_RATE_STEP),
                      wc_ceil_div(times.end, WC_RATE_STEP)};
}

/* What it takes to make some `groups` of the rate that is `level` steps below the output's. */
static const sample *coarser(const block *self, int level, wc_range groups) {
    const ptrdiff_t half = self->filters->tap_count / 2;
    const wc_range times = {groups.begin + 1 - half, groups.end + half};
    if (++level == self->filters->depth)
        return self->line + 2 * (times.begin - self->start);
    groups = groups_of(times);
    raise_rate(self->filters, coarser(self, level, groups), self->buffers[level], wc_size(groups));
    return self->buffers[level] + 2 * (times.begin - groups.begin * WC_RATE_STEP);
}

static void write_raised(const block *self, wc_range outputs, sample *to) {
    const wc_bandpass_job *job = self->job;
    const ptrdiff_t step = job->step, chunk = wc_max(WC_BANDPASS_CHUNK / step, 1);
    const bool is_plain = step == 1 && job->form == WC_COMPLEX;
    for (ptrdiff_t i = outputs.begin, count; i < outputs.end; i += count) {
        count = wc_min(chunk, outputs.end - i);
        const ptrdiff_t phase = wc_modulo(i * step, WC_RATE_STEP);
        if (is_plain && (phase > 0 || count > WC_RATE_STEP)) /* whole groups need no buffer */
            count = phase ? wc_min(count, WC_RATE_STEP - phase) : count - count % WC_RATE_STEP;
        const wc_range groups = groups_of((wc_range){i * step, (i + count - 1) * step + 1});
        const sample *from = coarser(self, 0, groups);
        if (is_plain && count % WC_RATE_STEP == 0) {
            raise_rate(self->filters, from, to, wc_size(groups));
        } else if (step > WC_RATE_STEP) {
            raise_sparsely(self->filters, from, self->buffers[0], phase, step, count);
            write_run(job, self->buffers[0], 1, to, count);
        } else {
            raise_rate(self->filters, from, self->buffers[0], wc_size(groups));
            write_run(job, self->buffers[0] + 2 * phase, step, to, count);
        }
        to += count << (job->form == WC_COMPLEX);
    }
}

void KERNEL_NAME(wc_bandpass)(const wc_bandpass *filters, const wc_block *task) {
    const wc_bandpass_job *job = task->job;
    const ptrdiff_t rate = (ptrdiff_t)1 << 3 * filters->depth;
    const wc_range outputs = wc_intersect(
        job->outputs, (wc_range){wc_ceil_div(task->first * rate, job->step),
                                 wc_ceil_div((task->first + filters->hop) * rate, job->step)});
    if (wc_size(outputs) == 0)
        return;

    complex_vec *spectrum = (complex_vec *)task->scratch, *work = spectrum + filters->size / LANES;
    block self = {filters, job, (sample *)work + 2 * filters->size, task->first - filters->margin};
    for (int level = 0; level < filters->depth; level++)
        self.buffers[level] = level ? self.buffers[level - 1] + 2 * wc_rate_room(level - 1)
                                    : self.line + 2 * filters->size;
    load_block(&self, task->item, work);
    fft(&filters->fourier, work, (sample *)spectrum, false);

    const ptrdiff_t skipped = (outputs.begin - job->outputs.begin) << (job->form == WC_COMPLEX);
    for (ptrdiff_t r = task->rows.begin; r < task->rows.end; r++) {
        char *row = job->output + task->item * job->item_bytes + job->places[r] * job->row_bytes;
        weigh(filters, filters->gains[r], spectrum, work);
        fft(&filters->fourier, work, self.line, true);
        if (filters->depth)
            write_raised(&self, outputs, (sample *)row + skipped);
        else
            write_run(job, self.line + 2 * (outputs.begin * job->step - self.start), job->step,
                      (sample *)row + skipped, wc_size(outputs));
    }
}
