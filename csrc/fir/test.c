/* FIR stages with random taps, and random weights at the edges. */
#include <stdlib.h>

#include "selftest/harness.h"

enum { MAX_TAPS = 24, MAX_EDGE_INPUTS = 12, EDGE_WEIGHTS = 101 };

typedef struct {
    subject base;
    ptrdiff_t tap_count, offset, surplus, margin, edge_inputs;
    bool uneven, wraps;
    double taps[2 * MAX_TAPS], edge_weights[EDGE_WEIGHTS];
} fir;

static ptrdiff_t band_length(const subject *base, ptrdiff_t length, int channel) {
    const fir *self = (const fir *)base;
    return (length + !(self->uneven && channel == 1)) / 2 + self->surplus;
}

static wc_range interior(const fir *self, ptrdiff_t length) {
    const ptrdiff_t pairs = self->tap_count / 2, high = band_length(&self->base, length, 1);
    const bool splits = self->base.flow == WC_SPLIT;
    const ptrdiff_t begin = wc_max(wc_ceil_div(-self->offset, 2), splits ? 0 : pairs - 1);
    const ptrdiff_t end =
        wc_min(wc_floor_div(length - self->offset, 2) - (splits ? pairs - 1 : 0), high);
    const wc_range steps = {begin + self->margin, end - self->margin};
    if (wc_size(steps) <= 0)
        return (wc_range){0, 0};
    return splits ? steps
                  : (wc_range){2 * steps.begin + self->offset, 2 * steps.end + self->offset};
}

/* Edge output `row` of `rows` from one input channel of `count` values. */
static double edge(const fir *self, ptrdiff_t salt, ptrdiff_t row, ptrdiff_t rows,
                   const double *input, ptrdiff_t count) {
    const bool at_end = 2 * row >= rows;
    const ptrdiff_t depth = at_end ? rows - 1 - row : row;
    double sum = 0;
    for (int far = 0; far <= self->wraps; far++)
        for (ptrdiff_t i = 0; i < wc_min(self->edge_inputs, count); i++)
            sum += self->edge_weights[(salt + 7 * depth + 13 * i + 5 * far + 3 * at_end) %
                                      EDGE_WEIGHTS] *
                   input[at_end != far ? count - 1 - i : i];
    return sum;
}

static void reference(const subject *base, ptrdiff_t length, const double *input, double *output) {
    const fir *self = (const fir *)base;
    const wc_range inside = interior(self, length);
    const bool splits = base->flow == WC_SPLIT;
    for (ptrdiff_t i = 0; i < length && !splits; i++)
        output[i] = 0;
    for (int c = 0; c < 2; c++) {
        const ptrdiff_t start = c * band_length(base, length, 0),
                        count = band_length(base, length, c);
        const double *taps = self->taps + c * self->tap_count;
        for (ptrdiff_t row = 0; row < (splits ? count : length); row++) {
            double sum = 0;
            if (row < inside.begin || row >= inside.end)
                sum = splits ? edge(self, c, row, count, input, length)
                             : edge(self, c, row, length, input + start, count);
            else
                for (ptrdiff_t j = 0; j < self->tap_count; j++) {
                    if (splits)
                        sum += taps[j] * input[2 * row + self->offset + j];
                    else if ((row - self->offset - j) % 2 == 0)
                        sum += taps[j] * input[start + (row - self->offset - j) / 2];
                }
            if (splits)
                output[start + row] = sum;
            else
                output[row] += sum;
        }
    }
}

static wc_stage *make_stage(const subject *base, ptrdiff_t length, wc_isa isa) {
    const fir *self = (const fir *)base;
    length = wc_min(length, 2 * self->tap_count + 60 + length % 2);
    const ptrdiff_t low = band_length(base, length, 0), high = band_length(base, length, 1);
    const bool splits = base->flow == WC_SPLIT;
    const ptrdiff_t inputs = splits ? length : low + high, outputs = splits ? low + high : length;

    double *matrix = malloc(inputs * outputs * sizeof *matrix);
    double *impulse = calloc(inputs, sizeof *impulse),
           *response = malloc(outputs * sizeof *response);
    for (ptrdiff_t i = 0; i < inputs; impulse[i++] = 0) {
        impulse[i] = 1;
        reference(base, length, impulse, response);
        for (ptrdiff_t o = 0; o < outputs; o++)
            matrix[splits ? o * length + i : i * length + o] = response[o];
    }

    const wc_fir_spec spec = {base->flow, self->tap_count, self->offset, self->taps,
                              length,     {low, high},     matrix,       interior(self, length)};
    wc_stage *stage;
    require(wc_fir_new(&spec, base->type, isa, &stage) == WC_OK, "building a FIR stage");
    free(matrix);
    free(impulse);
    free(response);
    return stage;
}

static void choose_weights(fir *self) {
    self->margin = random_between(0, 2);
    self->edge_inputs = random_between(1, MAX_EDGE_INPUTS);
    self->wraps = random_between(0, 1);
    for (int i = 0; i < 2 * MAX_TAPS; i++)
        self->taps[i] = random_real();
    for (int i = 0; i < EDGE_WEIGHTS; i++)
        self->edge_weights[i] = random_between(0, 3) ? random_real() : 0;
}

wc_stage *random_fir_stage(wc_flow flow, wc_type type, wc_isa isa, ptrdiff_t tap_count,
                           ptrdiff_t offset, ptrdiff_t length) {
    fir self = {{flow, type, 2, band_length, make_stage, reference}, tap_count, offset};
    choose_weights(&self);
    return make_stage(&self.base, length, isa);
}

bool check_fir(wc_isa isa) {
    fir self = {.base = {.channels = 2, band_length, make_stage, reference}};
    self.base.flow = random_between(0, 1) ? WC_SPLIT : WC_MERGE;
    self.base.type = random_between(0, 1) ? WC_F32 : WC_F64;
    self.tap_count = 2 * random_between(1, random_between(0, 3) ? 6 : MAX_TAPS / 2);
    self.offset = random_between(2 - self.tap_count, 0);
    self.surplus = random_between(0, 1) * random_between(0, self.tap_count / 2 - 1);
    self.uneven = random_between(0, 1);
    choose_weights(&self);
    return check_random_multilevel(&self.base, isa);
}
