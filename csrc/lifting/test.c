/* Lifting stages with random steps. */
#include <math.h>
#include <stdlib.h>

#include "selftest/harness.h"

enum { MAX_STEPS = 4, MAX_TAPS = 4 };

typedef struct {
    subject base;
    wc_lifting_spec spec;
    wc_lifting_step steps[MAX_STEPS];
    double taps[MAX_STEPS][(2 * MAX_TAPS + 2) * MAX_TAPS];
    ptrdiff_t min_length;
} scheme;

static ptrdiff_t band_length(const subject *base, ptrdiff_t length, int channel) {
    const scheme *self = (const scheme *)base;
    return length < self->min_length ? 0 : (length + (self->spec.wraps || channel == 0)) / 2;
}

static void apply(const scheme *self, const wc_lifting_step *step, double *x, ptrdiff_t length) {
    const int source = 1 - step->target;
    for (ptrdiff_t p = step->target; p < length; p += 2) {
        ptrdiff_t start = p / 2 + step->offset;
        const double *taps = step->taps;
        const ptrdiff_t moved = wc_clamp(start, 0, (length + 1 - source) / 2 - step->tap_count);
        if (step->inside_taps && moved != start) {
            taps = step->inside_taps + (step->tap_count + start - moved) * step->tap_count;
            start = moved;
        }
        double sum = 0;
        for (ptrdiff_t j = 0; j < step->tap_count; j++) {
            const ptrdiff_t period = self->spec.wraps ? length : 2 * length - 2;
            const ptrdiff_t at = wc_modulo(2 * (start + j) + source, period);
            sum += taps[j] * x[at < length ? at : period - at];
        }
        if (wc_is_integer(self->base.type))
            sum = step->shift < 0 ? rint(sum) : floor(sum + 0.5);
        x[p] += self->base.flow == WC_SPLIT ? sum : -sum;
    }
}

static void reference(const subject *base, ptrdiff_t length, const double *input, double *output) {
    const scheme *self = (const scheme *)base;
    const bool splits = base->flow == WC_SPLIT;
    const ptrdiff_t low = band_length(base, length, 0), count = low + band_length(base, length, 1);
    const double *scale = self->spec.scale;
    double *x = malloc(count * sizeof *x);
    for (ptrdiff_t p = 0; p < count; p++)
        x[p] = splits ? input[wc_min(p, length - 1)] : input[p % 2 * low + p / 2] / scale[p % 2];
    for (ptrdiff_t s = 0; s < self->spec.step_count; s++)
        apply(self, &self->steps[splits ? s : self->spec.step_count - 1 - s], x, count);
    for (ptrdiff_t p = 0; p < (splits ? count : length); p++)
        output[splits ? p % 2 * low + p / 2 : p] = splits ? x[p] * scale[p % 2] : x[p];
    free(x);
}

static wc_stage *make_stage(const subject *base, ptrdiff_t length, wc_isa isa) {
    const scheme *self = (const scheme *)base;
    wc_lifting_spec spec = self->spec;
    spec.length = self->min_length + (length - self->min_length) % 2;
    wc_stage *stage;
    require(wc_lifting_new(&spec, base->type, isa, &stage) == WC_OK, "building a lifting stage");
    return stage;
}

/* Small, so that integers stay far from overflow over many levels and axes. */
static void random_taps(double *taps, ptrdiff_t count, int shift) {
    for (ptrdiff_t j = 0; j < count; j++)
        taps[j] = shift < 0 ? random_real() / 7 : (double)random_between(-2, 2) / (1 << shift);
}

static void random_step(scheme *self, ptrdiff_t s, bool ladder) {
    wc_lifting_step *step = &self->steps[s];
    double *taps = self->taps[s], *inside_taps = taps + MAX_TAPS;
    step->target = ladder ? s % 2 == 0 : (int)random_between(0, 1);
    step->shift = random_between(0, 4) ? (int)random_between(3, 5) : -1;
    step->tap_count = ladder ? 2 : random_between(1, MAX_TAPS);
    step->offset = ladder ? step->target - 1 : random_between(-3, 2);
    step->taps = taps;
    random_taps(taps, step->tap_count, step->shift);
    if (ladder) {
        taps[1] = taps[0];
    } else if (!self->spec.wraps && random_between(0, 3) == 0) {
        step->offset = random_between(1 - step->tap_count, 0);
        step->inside_taps = inside_taps;
        random_taps(inside_taps, (2 * step->tap_count + 1) * step->tap_count, step->shift);
        self->min_length = 2 * MAX_TAPS;
    }
}

static void choose_scheme(scheme *self) {
    *self = (scheme){.base = {.channels = 2, band_length, make_stage, reference}};
    self->base.flow = self->spec.flow = random_between(0, 1) ? WC_SPLIT : WC_MERGE;
    self->base.type = (wc_type)random_between(0, WC_TYPE_COUNT - 1);
    self->spec.wraps = random_between(0, 1);
    self->min_length = self->spec.wraps ? 1 : 2;
    for (int c = 0; c < 2; c++)
        self->spec.scale[c] = wc_is_integer(self->base.type) ? 1 : 1 + random_real() / 4;

    const bool ladder = random_between(0, 1);
    self->spec.steps = self->steps;
    self->spec.step_count = ladder ? 2 * random_between(1, 2) : random_between(0, MAX_STEPS);
    for (ptrdiff_t s = 0; s < self->spec.step_count; s++)
        random_step(self, s, ladder);
}

bool check_lifting(wc_isa isa) {
    scheme self;
    choose_scheme(&self);
    return check_random_multilevel(&self.base, isa);
}

bool check_in_place(wc_isa isa) {
    scheme self;
    choose_scheme(&self);
    scheme lazy = self;
    lazy.base.flow = lazy.spec.flow = self.base.flow == WC_SPLIT ? WC_MERGE : WC_SPLIT;
    lazy.spec.step_count = 0;
    lazy.spec.scale[0] = lazy.spec.scale[1] = 1;
    return self.base.flow == WC_SPLIT ? check_random_in_place(&self.base, &lazy.base, isa)
                                      : check_random_in_place(&lazy.base, &self.base, isa);
}
