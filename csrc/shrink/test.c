/* The threshold rules on random runs. */
#include <math.h>
#include <stdlib.h>

#include "selftest/harness.h"

enum { MOST_ROWS = 4, MOST_NUMBERS = 70 };

typedef struct {
    wc_shrinkage spec;
    ptrdiff_t rows, count;
    bool varies; /* whether each number has a threshold, or each row */
    double thresholds[MOST_ROWS * MOST_NUMBERS];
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
        const ptrdiff_t run = self->varies ? 1 + self->spec.is_complex : self->count;
        const double kept = shrunk(&self->spec, size, self->thresholds[i / run]);
        output[i] = kept ? input[i] * kept / size : 0;
    }
}

/* The thresholds fill their allocation, so that the sanitizer sees a read past them. */
static wc_status run_each(const shrinkage *self, void *input, void *output) {
    const ptrdiff_t count = self->rows * self->count, numbers = count >> self->spec.is_complex;
    const bool is_narrow = self->spec.type == WC_F32;
    void *each = malloc(numbers * (is_narrow ? sizeof(float) : sizeof(double)));
    for (ptrdiff_t i = 0; i < numbers; i++)
        if (is_narrow)
            ((float *)each)[i] = (float)self->thresholds[i];
        else
            ((double *)each)[i] = self->thresholds[i];
    const wc_status status = wc_shrink_each(&self->spec, each, count, input, output);
    free(each);
    return status;
}

static wc_status run(const void *context, void *input, void *output, int workers) {
    const shrinkage *self = context;
    (void)workers;
    if (self->varies)
        return run_each(self, input, output);
    return wc_shrink(&self->spec, self->thresholds, self->rows, self->count, input, output);
}

bool check_shrink(wc_isa isa) {
    shrinkage self = {.spec = {.isa = isa, .ratio = 2.5 + random_real()}};
    self.spec.rule = (wc_rule)random_between(WC_SOFT, WC_FIRM);
    self.spec.type = random_between(0, 1) ? WC_F32 : WC_F64;
    self.spec.is_complex = random_between(0, 1);
    self.rows = random_between(1, MOST_ROWS);
    self.varies = random_between(0, 1);
    self.count = random_between(1, MOST_NUMBERS) * (1 + self.spec.is_complex);
    for (int i = 0; i < MOST_ROWS * MOST_NUMBERS; i++)
        self.thresholds[i] = 100 * (double)random_between(0, 7);
    const ptrdiff_t size = self.rows * self.count;
    return check_runs(&(trial){self.spec.type, size, size, &self, reference, run});
}
