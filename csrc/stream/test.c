/* Streams of FIR stages, cut at random, against plain filtering of the whole signal. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "selftest/harness.h"

enum { MAX_TAPS = 12, MAX_LEVELS = 3, MAX_LINES = 70, MAX_ROWS = 300, MODEL = 100 };

typedef struct {
    ptrdiff_t tap_count, items, width;
    int levels;
    double taps[2 * MAX_TAPS];
} setting;

/* Lines by item, then column. */
typedef struct {
    ptrdiff_t rows;
    double lines[MAX_LINES][MAX_ROWS + 8 * MAX_TAPS];
} band;

static wc_stage *zero_stage(const setting *self, wc_flow flow, wc_isa isa) {
    const ptrdiff_t taps = self->tap_count, count = (MODEL + taps - 1) / 2;
    const wc_fir_spec spec = {flow, taps, 2 - taps, self->taps, MODEL, {count, count}, WC_ZERO};
    wc_stage *stage;
    require(wc_fir_new(&spec, WC_F64, isa, &stage) == WC_OK, "building the stage");
    return stage;
}

static void filter(const setting *self, wc_flow flow, band *signal, band *low, band *high) {
    const ptrdiff_t taps = self->tap_count;
    if (flow == WC_SPLIT)
        low->rows = high->rows = (signal->rows + taps - 1) / 2;
    else
        memset(signal->lines, 0, sizeof signal->lines);
    for (ptrdiff_t line = 0; line < self->items * self->width; line++)
        for (ptrdiff_t k = 0; k < high->rows; k++)
            for (ptrdiff_t j = 0; j < taps; j++) {
                const ptrdiff_t n = 2 * k + 2 - taps + j;
                for (int c = 0; c < 2 && n >= 0 && n < signal->rows; c++) {
                    double *x = &signal->lines[line][n], *y = &(c ? high : low)->lines[line][k];
                    *(flow == WC_SPLIT ? y : x) +=
                        self->taps[c * taps + j] * *(flow == WC_SPLIT ? x : y);
                }
            }
}

/* Rows of a band from `first` on, in an allocation of just their size. */
static double *chunk_of(const setting *self, const band *whole, ptrdiff_t first, ptrdiff_t rows) {
    double *chunk = malloc(self->items * rows * self->width * sizeof *chunk + 1), *next = chunk;
    for (ptrdiff_t item = 0; item < self->items; item++)
        for (ptrdiff_t row = first; row < first + rows; row++)
            for (ptrdiff_t column = 0; column < self->width; column++)
                *next++ = whole->lines[item * self->width + column][row];
    return chunk;
}

/* Compares the next `rows` outputs, of which those past the band's end do not count. */
static bool matches(const setting *self, double *chunk, ptrdiff_t rows, const band *whole,
                    ptrdiff_t *done) {
    double *expected = chunk_of(self, whole, *done, rows);
    bool same = true;
    for (ptrdiff_t i = 0; i < self->items * rows * self->width; i++)
        same &=
            *done + i / self->width % rows >= whole->rows || fabs(chunk[i] - expected[i]) < 1e-11;
    *done += rows;
    free(expected);
    free(chunk);
    return same;
}

static bool check_split(const setting *self, wc_stream *stream, const band *signal, band **bands) {
    ptrdiff_t done[MAX_LEVELS + 1] = {0}, counts[MAX_LEVELS];
    bool same = true, ends = false;
    for (ptrdiff_t first = 0, rows; !ends; first += rows) {
        rows = wc_min(random_between(0, random_between(1, 80)), signal->rows - first);
        ends = first + rows == signal->rows && random_between(0, 1);
        wc_stream_count(stream, rows, ends, counts);
        char *outputs[MAX_LEVELS + 1];
        for (int b = 0; b <= self->levels; b++)
            outputs[b] = (char *)chunk_of(self, signal, 0, counts[self->levels - wc_max(b, 1)]);
        double *chunk = chunk_of(self, signal, first, rows);
        require(wc_stream_split(stream, chunk, rows, ends, outputs) == WC_OK, "splitting");
        free(chunk);
        for (int b = 0; b <= self->levels; b++) {
            const ptrdiff_t count = counts[self->levels - wc_max(b, 1)];
            same &= matches(self, (double *)outputs[b], count, bands[b], &done[b]);
            same &= !ends || done[b] == bands[b]->rows;
        }
    }
    return same;
}

static bool check_merge(const setting *self, wc_stream *stream, const band *signal, band **bands) {
    ptrdiff_t given[MAX_LEVELS + 1] = {0}, rows[MAX_LEVELS + 1], done = 0;
    bool same = true;
    for (int round = 0; round < 20; round++) {
        char *inputs[MAX_LEVELS + 1];
        for (int b = 0; b <= self->levels; b++) {
            rows[b] =
                wc_min(round < 19 ? random_between(0, 20) : MAX_ROWS, bands[b]->rows - given[b]);
            inputs[b] = (char *)chunk_of(self, bands[b], given[b], rows[b]);
            given[b] += rows[b];
        }
        const ptrdiff_t count = wc_stream_samples(stream, rows);
        double *output = chunk_of(self, signal, 0, count);
        require(wc_stream_merge(stream, inputs, rows, output) == WC_OK, "merging");
        same &= matches(self, output, count, signal, &done);
        for (int b = 0; b <= self->levels; b++)
            free(inputs[b]);
    }
    return same && done >= signal->rows;
}

bool check_stream(wc_isa isa) {
    setting self = {.tap_count = 2 * random_between(1, MAX_TAPS / 2)};
    self.items = random_between(1, 3);
    self.width = random_between(0, 1) ? 1 : random_between(1, MAX_LINES / self.items);
    self.levels = (int)random_between(1, MAX_LEVELS);
    for (int i = 0; i < 2 * MAX_TAPS; i++)
        self.taps[i] = random_real();
    band *approx = calloc(2 * MAX_LEVELS + 1, sizeof *approx), *details = approx + MAX_LEVELS + 1;
    approx->rows = random_between(1, MAX_ROWS);
    for (ptrdiff_t i = 0; i < self.items * self.width * approx->rows; i++)
        approx->lines[i / approx->rows][i % approx->rows] = random_real();

    band *stored[MAX_LEVELS + 1] = {&approx[self.levels]};
    for (int j = 0; j < self.levels; j++) {
        filter(&self, WC_SPLIT, &approx[j], &approx[j + 1], &details[j]);
        stored[self.levels - j] = &details[j];
    }
    const wc_flow flow = random_between(0, 1) ? WC_SPLIT : WC_MERGE;
    for (int j = self.levels - 1; j >= 0 && flow == WC_MERGE; j--)
        filter(&self, WC_MERGE, &approx[j], &approx[j + 1], &details[j]);

    wc_stage *stage = zero_stage(&self, flow, isa);
    const wc_stream_spec spec = {stage,      self.levels, self.items,
                                 self.width, 0,           self.tap_count / 2 - 1};
    wc_stream *stream;
    require(wc_stream_new(&spec, &stream) == WC_OK, "building the stream");
    const bool same = (flow == WC_SPLIT ? check_split : check_merge)(&self, stream, approx, stored);
    wc_stream_free(stream);
    wc_stage_free(stage);
    free(approx);
    return same;
}
