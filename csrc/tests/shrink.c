/* The threshold rules on random runs. */
#include <math.h>

#include "harness.h"

typedef struct {
    wc_shrinkage spec;
    ptrdiff_t rows, count;
    double thresholds[4];
} shrinkage;

static double shrunk(const wc_shrinkage *spec, double size, double low) {
    const double high = low * spec->ratio;
    const double by_rule[] = {[WC_SOFT] = size - low,
                              [WC_HARD] = size,
                              [WC_GARROTE] = size - low * low / size,
                              [WC_FIRM] = size < high ? high * (size - low) / (high - low) : size};
    return size > low ? by_rule[spec->rule] : 0;
}

static void reference(const void *context, double *input, double *output) {
    const shrinkage *self = context;
    for (ptrdiff_t i = 0; i < self->rows * self->count; i++) {
        const double size = hypot(input[i], self->spec.is_complex ? input[i ^ 1] : 0);
        const double kept = shrunk(&self->spec, size, self->thresholds[i / self->count]);
        output[i] = kept ? input[i] * kept / size : 0;
    }
}

static wc_status run(const void *context, void *input, void *output, int workers) {
    const shrinkage *self = context;
    (void)workers;
    return wc_shrink(&self->spec, self->thresholds, self->rows, self->count, input, output);
}

bool check_shrink(wc_isa isa) {
    shrinkage self = {.spec = {.isa = isa, .ratio = 2.5 + random_real()}};
    self.spec.rule = (wc_rule)random_between(WC_SOFT, WC_FIRM);
    self.spec.type = random_between(0, 1) ? WC_F32 : WC_F64;
    self.spec.is_complex = random_between(0, 1);
    self.rows = random_between(1, 4);
    self.count = random_between(1, 70) * (1 + self.spec.is_complex);
    for (int row = 0; row < 4; row++)
        self.thresholds[row] = 100 * (double)random_between(0, 7);
    const ptrdiff_t size = self.rows * self.count;
    return check_runs(&(trial){self.spec.type, size, size, &self, reference, run});
}
