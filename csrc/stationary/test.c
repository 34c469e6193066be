/* Undecimated stages with random taps and spacings. */
#include "selftest/harness.h"

enum { MAX_TAPS = 12 };

typedef struct {
    subject base;
    ptrdiff_t tap_count, offset, spacing;
    double taps[2 * MAX_TAPS];
} stationary;

static ptrdiff_t band_length(const subject *base, ptrdiff_t length, int channel) {
    (void)base, (void)channel;
    return length;
}

static void reference(const subject *base, ptrdiff_t length, const double *input, double *output) {
    const stationary *self = (const stationary *)base;
    const bool splits = base->flow == WC_SPLIT;
    for (ptrdiff_t i = 0; i < (splits ? 2 * length : length); i++)
        output[i] = 0;
    for (ptrdiff_t n = 0; n < length; n++)
        for (ptrdiff_t j = 0; j < self->tap_count; j++) {
            const ptrdiff_t at = wc_modulo(n + (self->offset + j) * self->spacing, length);
            for (int c = 0; c < 2; c++)
                output[splits ? c * length + n : at] +=
                    self->taps[c * self->tap_count + j] * input[splits ? at : c * length + n];
        }
}

static wc_stage *make_stage(const subject *base, ptrdiff_t length, wc_isa isa) {
    const stationary *self = (const stationary *)base;
    const wc_stationary_spec spec = {base->flow, self->tap_count,        self->offset,
                                     self->taps, self->spacing % length, length};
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
    for (int i = 0; i < 2 * MAX_TAPS; i++)
        self.taps[i] = random_real();
    return check_random_multilevel(&self.base, isa);
}
