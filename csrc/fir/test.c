/* FIR stages with random taps, any extension, and random weights in the corners. */
#include "selftest/harness.h"

enum { MAX_TAPS = 24, MAX_ROWS = 4, MAX_COLUMNS = 12 };

typedef struct {
    subject base;
    ptrdiff_t tap_count, offset, surplus, rows, columns;
    wc_extension extension;
    bool uneven, reverses;
    double taps[2 * MAX_TAPS], corners[2][2][MAX_ROWS * MAX_COLUMNS];
} fir;

static ptrdiff_t band_length(const subject *base, ptrdiff_t length, int channel) {
    const fir *self = (const fir *)base;
    return (length + !(self->uneven && channel == 1)) / 2 + self->surplus;
}

/* A signal too short for corners has none. */
static wc_corner corner_of(const fir *self, ptrdiff_t length, int end, int channel) {
    if (length < self->columns || band_length(&self->base, length, 1) < 2 * self->rows)
        return (wc_corner){0};
    return (wc_corner){self->rows, self->columns, self->corners[end][channel]};
}

static void tie(const fir *self, double *sample, double *coefficient, double weight) {
    if (self->base.flow == WC_SPLIT)
        *coefficient += weight * *sample;
    else
        *sample += weight * *coefficient;
}

static void tie_step(const fir *self, ptrdiff_t length, int channel, ptrdiff_t step, double *signal,
                     double *coefficient) {
    for (int end = 0; end < 2; end++) {
        const wc_corner corner = corner_of(self, length, end, channel);
        const ptrdiff_t row = end ? band_length(&self->base, length, channel) - 1 - step : step;
        if (row >= corner.rows)
            continue;
        for (ptrdiff_t i = 0; i < corner.columns; i++)
            tie(self, &signal[end ? length - 1 - i : i], coefficient,
                corner.weights[row * corner.columns + i]);
        return;
    }
    for (ptrdiff_t j = 0; j < self->tap_count; j++) {
        wc_term terms[WC_MAX_TERMS];
        const int count = wc_extend(self->extension, 2, length, 2 * step + self->offset + j, terms);
        for (int t = 0; t < count; t++)
            tie(self, &signal[terms[t].index], coefficient,
                self->taps[channel * self->tap_count + j] * terms[t].weight);
    }
}

static void reference(const subject *base, ptrdiff_t length, const double *input, double *output) {
    const bool splits = base->flow == WC_SPLIT;
    const ptrdiff_t low = band_length(base, length, 0), both = low + band_length(base, length, 1);
    double *signal = splits ? (double *)input : output, *bands = splits ? output : (double *)input;
    for (ptrdiff_t i = 0; i < (splits ? both : length); i++)
        output[i] = 0;
    for (ptrdiff_t i = 0; i < both; i++)
        tie_step((const fir *)base, length, i >= low, i >= low ? i - low : i, signal, &bands[i]);
}

static wc_stage *make_stage(const subject *base, ptrdiff_t length, wc_isa isa) {
    const fir *self = (const fir *)base;
    length = wc_min(length, 3 * self->tap_count + 4 * WC_FIR_STRETCH_STEPS + length % 2);
    wc_fir_spec spec = {
        base->flow,      self->tap_count,
        self->offset,    self->taps,
        length,          {band_length(base, length, 0), band_length(base, length, 1)},
        self->extension,
    };
    spec.reverses = self->reverses;
    for (int i = 0; i < 4; i++)
        spec.corners[i / 2][i % 2] = corner_of(self, length, i / 2, i % 2);
    wc_stage *stage;
    require(wc_fir_new(&spec, base->type, isa, &stage) == WC_OK, "building a FIR stage");
    return stage;
}

static void choose_weights(fir *self) {
    self->extension = (wc_extension)random_between(WC_ZERO, WC_PADDED);
    self->rows = random_between(0, 1) * random_between(1, MAX_ROWS);
    self->columns = self->rows ? random_between(1, MAX_COLUMNS) : 0;
    /* With more gain, rounding errors would outgrow the result where a mode extrapolates. */
    for (int i = 0; i < 2 * MAX_TAPS; i++)
        self->taps[i] = 2 * random_real() / (double)self->tap_count;
    for (int corner = 0; corner < 4; corner++)
        for (int i = 0; i < MAX_ROWS * MAX_COLUMNS; i++)
            self->corners[corner / 2][corner % 2][i] = random_between(0, 3) ? random_real() : 0;
}

wc_stage *random_fir_stage(wc_flow flow, wc_type type, wc_isa isa, ptrdiff_t tap_count,
                           ptrdiff_t offset, ptrdiff_t length) {
    fir self = {{flow, type, 2, band_length, make_stage, reference}, tap_count, offset};
    choose_weights(&self);
    return make_stage(&self.base, length, isa);
}

static void pad_one_filter(fir *self) {
    double *taps = self->taps + random_between(0, 1) * self->tap_count;
    const ptrdiff_t first = random_between(0, self->tap_count / 2);
    const ptrdiff_t last = random_between(first, self->tap_count - 1);
    for (ptrdiff_t j = 0; j < self->tap_count; j++)
        taps[j] *= first <= j && j <= last;
}

bool check_fir(wc_isa isa) {
    fir self = {.base = {.channels = 2, band_length, make_stage, reference}};
    self.base.flow = random_between(0, 1) ? WC_SPLIT : WC_MERGE;
    self.base.type = random_between(0, 1) ? WC_F32 : WC_F64;
    self.tap_count = 2 * random_between(1, random_between(0, 3) ? 6 : MAX_TAPS / 2);
    self.offset = random_between(2 - self.tap_count, 0);
    self.surplus = random_between(0, 1) * random_between(0, self.tap_count / 2 - 1);
    self.reverses = self.tap_count == 2 && random_between(0, 1);
    self.uneven = random_between(0, 1);
    choose_weights(&self);
    if (self.extension != WC_SMOOTH && self.extension != WC_ANTIREFLECT && random_between(0, 1))
        pad_one_filter(&self);
    return check_random_multilevel(&self.base, isa);
}

/* The filters of two or four symmetric steps, centred on neighbouring samples. */
static void multiply_rungs(fir *self, int rungs) {
    const int longer = (int)random_between(0, 1);
    double *taps[] = {self->taps, self->taps + self->tap_count};
    for (int c = 0; c < 2; c++)
        taps[c][rungs + c] = 1;
    for (int r = rungs - 1; r >= 0; r--) {
        const int target = longer ^ r % 2;
        const double weight = (double)random_between(1, 5) / (random_between(0, 1) ? 8 : -16);
        for (ptrdiff_t j = 0; j < self->tap_count; j++) {
            const ptrdiff_t far = target ? j - 2 : j + 2;
            const bool has_far = 0 <= far && far < self->tap_count;
            taps[target][j] += weight * (taps[!target][j] + (has_far ? taps[!target][far] : 0));
        }
    }
}

static void multiply_turns(fir *self) {
    const double a = random_real(), b = random_real(), c = random_real(), d = random_real();
    const double taps[] = {c * b, c, 1, a, b, 1, d, d * a};
    for (int j = 0; j < 8; j++)
        self->taps[self->base.flow == WC_SPLIT ? j : j ^ 2] = taps[j] / 2;
}

/* Stages that fuse, in the modes that let them. */
bool check_ladder(wc_isa isa) {
    static const wc_extension of_splits[] = {WC_ZERO,    WC_PADDED,   WC_CONSTANT,     WC_SYMMETRIC,
                                             WC_REFLECT, WC_PERIODIC, WC_PERIODIZATION};
    fir self = {.base = {.channels = 2, band_length, make_stage, reference}};
    self.base.flow = random_between(0, 1) ? WC_SPLIT : WC_MERGE;
    self.base.type = random_between(0, 1) ? WC_F32 : WC_F64;
    self.tap_count = (ptrdiff_t[]){2, 4, 6, 10}[random_between(0, 3)];
    self.offset = random_between(2 - self.tap_count, 0);
    self.extension = of_splits[random_between(0, self.base.flow == WC_SPLIT ? 6 : 1)];
    if (self.extension != WC_PADDED) {
        self.surplus = random_between(0, self.tap_count / 2 - 1);
        self.uneven = random_between(0, 1);
    }
    if (self.tap_count > 4)
        multiply_rungs(&self, (int)self.tap_count / 2 - 1);
    else
        multiply_turns(&self);

    wc_stage *stage = make_stage(&self.base, 100, isa);
    const bool fuses = stage->fusion.form;
    wc_stage_free(stage);
    require(fuses, "finding a ladder");
    return check_random_multilevel(&self.base, isa);
}
