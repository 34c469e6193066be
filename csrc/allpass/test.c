/* Random recursions, against circular convolution with their impulse responses. */
#include <math.h>
#include <stdlib.h>

#include "selftest/harness.h"

enum { MAX_ORDER = 6, MAX_TAPS = 512 };

typedef struct {
    subject base;
    wc_recursion recursion;
    bool repeats;
    double taps[MAX_TAPS];
} bank;

static double step(const wc_recursion *recursion, double *state, double input) {
    for (int m = recursion->order - 1; m >= 0; m--) {
        input -= recursion->reflections[m] * state[m];
        state[m + 1] = recursion->reflections[m] * input + state[m];
    }
    state[0] = input;
    return state[recursion->order];
}

/* The warm-up covers every tap that matters, with a margin for two recursions in a row. */
static bank random_bank(void) {
    bank self = {.base = {.flow = random_between(0, 1) ? WC_SPLIT : WC_MERGE,
                          .type = random_between(0, 1) ? WC_F32 : WC_F64,
                          .channels = 2},
                 .recursion.order = (int)random_between(1, MAX_ORDER),
                 .repeats = random_between(0, 1)};
    for (int m = 0; m < self.recursion.order; m++)
        self.recursion.reflections[m] = random_real() * pow(0.25, m + 1);
    double state[MAX_ORDER + 1] = {0};
    for (int j = 0; j < MAX_TAPS; j++) {
        self.taps[j] = step(&self.recursion, state, j == 0);
        if (fabs(self.taps[j]) > (self.base.type == WC_F32 ? 1e-10 : 1e-19))
            self.recursion.warm_up = j + self.recursion.order;
    }
    return self;
}

static ptrdiff_t band_length(const subject *self, ptrdiff_t length, int channel) {
    (void)self, (void)channel;
    return (length + 1) / 2;
}

static wc_stage *build(const subject *base, ptrdiff_t length, wc_isa isa) {
    const bank *self = (const bank *)base;
    const int order = self->recursion.order;
    double closure[MAX_ORDER * MAX_ORDER] = {0};
    for (int n = 0; n < order; n++) {
        double state[MAX_ORDER + 1] = {0};
        state[n] = 1;
        for (int t = 0; t < MAX_TAPS; t++, step(&self->recursion, state, 0))
            for (int m = 0; m < order && t % ((length + 1) / 2) == 0; m++)
                closure[m * order + n] += state[m];
    }
    const wc_allpass_spec spec = {base->flow, self->recursion, length, self->repeats, closure};
    wc_stage *stage;
    require(wc_allpass_new(&spec, base->type, isa, &stage) == WC_OK, "building an allpass stage");
    return stage;
}

/* Adds one entry of the matrix, between a sample and a pair of coefficients, in either flow. */
static void tie(wc_flow flow, double *x, double *low, double *high, double weight, int sign) {
    weight *= sqrt(0.5);
    if (flow == WC_SPLIT) {
        *low += weight * *x;
        *high += sign * weight * *x;
    } else {
        *x += weight * (*low + sign * *high);
    }
}

static void reference_line(const subject *base, ptrdiff_t length, const double *input,
                           double *output) {
    const bank *self = (const bank *)base;
    const bool splits = base->flow == WC_SPLIT;
    const ptrdiff_t pairs = (length + 1) / 2;
    double *x = splits ? (double *)input : output, *low = splits ? output : (double *)input;
    for (ptrdiff_t i = 0; i < (splits ? 2 * pairs : length); i++)
        output[i] = 0;
    for (ptrdiff_t k = 0; k < pairs; k++) {
        for (ptrdiff_t j = self->recursion.warm_up; j >= 0; j--) {
            const ptrdiff_t odd = 2 * wc_modulo(k + self->recursion.order - 1 - j, pairs) + 1;
            if (odd < length || self->repeats)
                tie(base->flow, &x[wc_min(odd, length - 1)], &low[k], &low[pairs + k],
                    self->taps[j], -1);
        }
        tie(base->flow, &x[2 * k], &low[k], &low[pairs + k], 1, 1);
    }
}

bool check_allpass(wc_isa isa) {
    bank self = random_bank();
    self.base.band_length = band_length;
    self.base.stage = build;
    self.base.reference = reference_line;
    return check_random_multilevel(&self.base, isa);
}

typedef struct {
    bank bank;
    wc_allpass_quincunx level;
    ptrdiff_t items, rows, columns, band_size;
} problem;

/* Where a site lies in a set of one site in 2, or at a diagonal level in 4. */
static ptrdiff_t in_band(const problem *p, ptrdiff_t i, ptrdiff_t j) {
    return (wc_modulo(i, p->rows) >> p->level.diagonal) * (p->columns / 2) +
           wc_modulo(j, p->columns) / 2;
}

static ptrdiff_t in_signal(const problem *p, ptrdiff_t i, ptrdiff_t j) {
    return (wc_modulo(i, p->rows) * p->columns + wc_modulo(j, p->columns)) >> p->level.diagonal;
}

static void reference_site(const problem *p, double *x, double *low, double *high, ptrdiff_t i,
                           ptrdiff_t j) {
    const bank *self = &p->bank;
    const bool turned = p->level.diagonal;
    low += in_band(p, i, j);
    high += in_band(p, i + turned, j + 1);
    for (ptrdiff_t m = self->recursion.warm_up; m >= 0; m--)
        for (ptrdiff_t n = self->recursion.warm_up - m / 2; n >= 0; n--) {
            const ptrdiff_t a = 2 * self->recursion.order - 1 - m - n, b = n - m;
            tie(p->level.flow, &x[in_signal(p, i + a + turned * b, j + b - turned * a)], low, high,
                self->taps[m] * self->taps[n], -1);
        }
    tie(p->level.flow, &x[in_signal(p, i, j)], low, high, 1, 1);
}

static void reference_images(const void *context, double *input, double *output) {
    const problem *p = context;
    const bool splits = p->level.flow == WC_SPLIT;
    double *x = splits ? input : output, *bands = splits ? output : input;
    for (ptrdiff_t i = 0; i < 2 * p->items * p->band_size; i++)
        output[i] = 0;
    for (ptrdiff_t item = 0; item < p->items; item++)
        for (ptrdiff_t i = 0; i < p->rows; i += 1 + p->level.diagonal)
            for (ptrdiff_t j = i % 2; j < p->columns; j += 2)
                reference_site(p, x + 2 * item * p->band_size, bands + item * p->band_size,
                               bands + (p->items + item) * p->band_size, i, j);
}

static wc_status run_level(const void *level, const wc_images *images, int workers) {
    return wc_allpass_quincunx_run(level, images, workers);
}

static wc_status run_images(const void *context, void *input, void *output, int workers) {
    const problem *p = context;
    const bool ported = !p->level.diagonal && random_between(0, 1);
    const image_trial images = {p->level.flow, p->level.type, p->level.isa, ported,
                                p->items,      p->rows,       p->columns,   p->items * p->band_size,
                                &p->level,     run_level};
    return run_on_images(&images, input, output, workers);
}

bool check_allpass_quincunx(wc_isa isa) {
    problem p = {random_bank(), .items = random_between(1, 2)};
    p.level = (wc_allpass_quincunx){p.bank.base.flow, random_between(0, 1), p.bank.recursion,
                                    p.bank.base.type, isa};
    const int tallness = (int)random_between(1, 8);
    p.rows = 2 * random_between(1, 1 << tallness);
    p.columns = 2 * random_between(1, 1 << (8 - tallness));
    p.band_size = p.rows * p.columns / 2 >> p.level.diagonal;
    const ptrdiff_t count = 2 * p.items * p.band_size;
    return check_runs(&(trial){p.level.type, count, count, &p, reference_images, run_images});
}
