/* Undecimated stages with random taps and spacings. */
#include "selftest/harness.h"

enum { MAX_TAPS = 12 };

typedef struct {
    subject base;
    ptrdiff_t tap_count, offset, spacing, shifts[2];
    wc_extension extension;
    double taps[2 * MAX_TAPS];
} stationary;

static ptrdiff_t band_length(const subject *base, ptrdiff_t length, int channel) {
    (void)base, (void)channel;
    return length;
}

static void reference(const subject *base, ptrdiff_t length, const double *input, double *output) {
    const stationary *self = (const stationary *)base;
    const bool splits = base->flow == WC_SPLIT;
    for (ptrdiff_t i = 0; i < (splits ? base->channels * length : length); i++)
        output[i] = 0;
    for (int c = 0; c < base->channels; c++)
        for (ptrdiff_t n = 0; n < length; n++)
            for (ptrdiff_t j = 0; j < self->tap_count; j++) {
                const ptrdiff_t shift = self->shifts[c] % length;
                wc_term at[WC_MAX_TERMS];
                wc_extend(self->extension, 1, length,
                          n + shift + (self->offset + j) * self->spacing, at);
                output[splits ? c * length + n : at->index] +=
                    self->taps[c * self->tap_count + j] *
                    input[splits ? at->index : c * length + n];
            }
}

static wc_stage *make_stage(const subject *base, ptrdiff_t length, wc_isa isa) {
    const stationary *self = (const stationary *)base;
    const ptrdiff_t period =
        self->extension == WC_PERIODIC ? length : 2 * length - 2 * (self->extension == WC_REFLECT);
    const wc_stationary_spec spec = {base->flow,
                                     self->tap_count,
                                     self->offset,
                                     self->taps,
                                     self->spacing % period,
                                     length,
                                     base->channels,
                                     {self->shifts[0] % length, self->shifts[1] % length},
                                     self->extension};
    wc_stage *stage;
    require(wc_stationary_new(&spec, base->type, isa, &stage) == WC_OK, "building the stage");
    return stage;
}

bool check_stationary(wc_isa isa) {
    stationary self = {.base = {.channels = 2, band_length, make_stage, reference}};
    self.base.flow = random_between(0, 1) ? WC_SPLIT : WC_MERGE;
    self.base.type = random_between(0, 1) ? WC_F32 : WC_F64;
    self.tap_count = random_between(1, MAX_TAPS);
    self.offset = random_between(1 - self.tap_count, 0);
    self.spacing = (ptrdiff_t)1 << random_between(0, random_between(0, 1) ? 2 : 10);
    self.extension = WC_PERIODIC;
    if (self.base.flow == WC_SPLIT && random_between(0, 1)) {
        self.base.channels = 1;
        self.extension = (wc_extension)random_between(WC_SYMMETRIC, WC_PERIODIC);
    }
    for (int c = 0; c < 2; c++)
        self.shifts[c] =
            random_between(0, 2) ? 0 : random_between(-3 * self.spacing, 3 * self.spacing);
    for (int i = 0; i < 2 * MAX_TAPS; i++)
        self.taps[i] = random_real();
    return check_random_multilevel(&self.base, isa);
}

static ptrdiff_t samples_of(const wc_shifts *spec) {
    ptrdiff_t samples = spec->items;
    for (int a = 0; a < spec->axes; a++)
        samples *= spec->lengths[a];
    return samples;
}

/* In any order, it is the mean over every choice of taps. */
static void reference_shifts(const void *context, double *input, double *output) {
    const wc_shifts *spec = context;
    const ptrdiff_t samples = samples_of(spec), fan = 1 << spec->axes;
    for (ptrdiff_t n = 0; n < samples; n++) {
        output[n] = 0;
        for (ptrdiff_t term = 0; term < fan * fan; term++) {
            const ptrdiff_t band = term / fan;
            ptrdiff_t from = n, stride = 1;
            double weight = 1 / (double)fan;
            for (int a = spec->axes - 1, bit = 0; a >= 0; stride *= spec->lengths[a--], bit++) {
                const ptrdiff_t place = n / stride % spec->lengths[a], tap = term >> bit & 1;
                from += (wc_modulo(place - tap * spec->spacing, spec->lengths[a]) - place) * stride;
                weight *= spec->taps[a][band >> bit & 1][tap];
            }
            output[n] += weight * input[band * samples + from];
        }
    }
}

static wc_status run_shifts(const void *context, void *input, void *output, int workers) {
    wc_shifts spec = *(const wc_shifts *)context;
    for (int b = 0; b < 1 << spec.axes; b++)
        spec.bands[b] = (char *)input + b * samples_of(&spec) * wc_type_bytes(spec.type);
    spec.signal = output;
    return wc_average_shifts(&spec, workers);
}

bool check_shifts(wc_isa isa) {
    wc_shifts spec = {.axes = (int)random_between(2, WC_SHIFTS_MAX_AXES), .isa = isa};
    spec.items = random_between(1, 2);
    spec.type = random_between(0, 1) ? WC_F32 : WC_F64;
    spec.spacing = 1 << random_between(0, spec.axes < 3 ? 4 : 4 - spec.axes);
    for (int a = 0; a < spec.axes; a++) {
        const ptrdiff_t most = a + 1 < spec.axes ? 2 : 1 + 20 / spec.spacing;
        spec.lengths[a] = 2 * spec.spacing * random_between(1, most);
        for (int i = 0; i < 4; i++)
            spec.taps[a][i / 2][i % 2] = (random_between(0, 1) ? 1 : -1) + random_real() / 4;
    }
    const ptrdiff_t samples = samples_of(&spec);
    return check_runs(
        &(trial){spec.type, samples << spec.axes, samples, &spec, reference_shifts, run_shifts});
}
