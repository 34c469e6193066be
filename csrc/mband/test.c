/* M-band stages with random factors, against direct filtering. */
#include <math.h>
#include <stdlib.h>

#include "selftest/harness.h"

enum { MAX_VECTORS = 3, MAX_TERMS = 2 };

typedef struct {
    subject base;
    wc_mband_spec spec;
    bool wraps;
    double *filters; /* [channels][(vector_count + 1) * channels] */
} mband;

static ptrdiff_t band_length(const subject *base, ptrdiff_t length, int channel) {
    (void)channel;
    return wc_ceil_div(length - ((const mband *)base)->spec.offset, base->channels);
}

/* An arbitrary rule for term `t` of a position outside the signal. */
static ptrdiff_t halo_term(const mband *self, ptrdiff_t length, ptrdiff_t position, int t,
                           double *weight) {
    const ptrdiff_t distance = position < 0 ? -position : position - length;
    const ptrdiff_t depth = (distance / (t + 1)) % length;
    *weight = (double)((distance + t) % 5 - 2) / 2;
    return (position < 0) != (self->wraps && t == 0) ? depth : length - 1 - depth;
}

static void reference(const subject *base, ptrdiff_t length, const double *input, double *output) {
    const mband *self = (const mband *)base;
    const bool splits = base->flow == WC_SPLIT;
    const int m = base->channels;
    const ptrdiff_t count = band_length(base, length, 0), taps = (self->spec.vector_count + 1) * m;
    /* Sums of up to a thousand terms would be less accurate in doubles than the kernel is. */
    const ptrdiff_t outputs = splits ? m * count : length;
    long double *sums = calloc(outputs, sizeof *sums);
    for (ptrdiff_t k = 0; k < count; k++)
        for (ptrdiff_t j = 0; j < taps; j++) {
            const ptrdiff_t position = self->spec.offset + k * m + j;
            const bool inside = position >= 0 && position < length;
            for (int t = 0; t < (inside ? 1 : self->spec.term_count); t++) {
                double weight = 1;
                const ptrdiff_t i =
                    inside ? position : halo_term(self, length, position, t, &weight);
                for (int c = 0; c < m; c++)
                    sums[splits ? c * count + k : i] +=
                        weight * self->filters[c * taps + j] * input[splits ? i : c * count + k];
            }
        }
    for (ptrdiff_t i = 0; i < outputs; i++)
        output[i] = (double)sums[i];
    free(sums);
}

static wc_stage *make_stage(const subject *base, ptrdiff_t length, wc_isa isa) {
    const mband *self = (const mband *)base;
    wc_mband_spec spec = self->spec;
    const int m = base->channels;
    spec.length = wc_min(length, WC_MBAND_STRETCH_SPANS * (spec.vector_count + 2) * m + length % m);
    spec.band_length = band_length(base, spec.length, 0);

    const ptrdiff_t outside = (spec.band_length + spec.vector_count) * m - spec.length;
    ptrdiff_t *indices = malloc((outside * MAX_TERMS + 1) * sizeof *indices);
    double *weights = malloc((outside * MAX_TERMS + 1) * sizeof *weights);
    for (ptrdiff_t i = 0; i < outside * spec.term_count; i++) {
        const ptrdiff_t beyond = i / spec.term_count + spec.offset;
        indices[i] = halo_term(self, spec.length, beyond < 0 ? beyond : spec.length + beyond,
                               (int)(i % spec.term_count), &weights[i]);
    }
    spec.halo_indices = indices;
    spec.halo_weights = weights;
    wc_stage *stage;
    require(wc_mband_new(&spec, base->type, isa, &stage) == WC_OK, "building an M-band stage");
    free(indices);
    free(weights);
    return stage;
}

static double fast_entry(const wc_mband_spec *spec, int c, int p) {
    const int row = (int)spec->source[c], m = spec->channels;
    return spec->scale[c] * (spec->kind == WC_DCT
                                 ? cos(acos(-1) * ((2 * p + 1) * row % (4 * m)) / (2 * m))
                                 : 1 - 2 * __builtin_parity(row & p));
}

/* Multiplies `filter` by the factor of `v`, which acts on the samples before it does. */
static void lengthen(double *filter, ptrdiff_t blocks, const double *v, int m) {
    for (ptrdiff_t b = blocks - 1; b >= 0; b--) {
        double along = 0;
        for (int p = 0; p < m; p++)
            along += filter[b * m + p] * v[p];
        for (int p = 0; p < m; p++) {
            filter[b * m + p] -= along * v[p];
            filter[(b + 1) * m + p] += along * v[p];
        }
    }
}

bool check_mband(wc_isa isa) {
    const wc_unitary_kind kind = (wc_unitary_kind)random_between(WC_DENSE, WC_HADAMARD);
    const ptrdiff_t bits = random_between(1, random_between(0, 7) ? 4 : 8);
    const int m = (int)(kind == WC_DENSE ? random_between(2, 4 + (1 << bits) * 7 / 8) : 1 << bits);
    const ptrdiff_t vector_count = random_between(0, MAX_VECTORS), taps = (vector_count + 1) * m;
    double vectors[MAX_VECTORS * WC_MAX_CHANNELS], scale[WC_MAX_CHANNELS];
    double *unitary = malloc(m * m * sizeof *unitary);
    ptrdiff_t source[WC_MAX_CHANNELS];

    mband self = {.base = {.channels = m, band_length, make_stage, reference},
                  .spec = {.channels = m,
                           .vector_count = vector_count,
                           .vectors = vectors,
                           .kind = kind,
                           .unitary = unitary,
                           .source = source,
                           .scale = scale},
                  .filters = calloc(m * taps, sizeof(double))};
    self.base.flow = self.spec.flow = random_between(0, 1) ? WC_SPLIT : WC_MERGE;
    self.base.type = random_between(0, 1) ? WC_F32 : WC_F64;
    self.spec.offset = -m * random_between(0, vector_count);
    self.spec.term_count = random_between(0, MAX_TERMS);
    self.wraps = random_between(0, 1);
    for (ptrdiff_t i = 0; i < vector_count * m; i++)
        vectors[i] = random_real() * sqrt(2.0 / m);
    for (int c = 0; c < m; c++) {
        source[c] = (3 * c + 1) % m;
        scale[c] = (random_between(0, 1) ? 1 : -1) / sqrt(m);
        for (int p = 0; p < m; p++)
            self.filters[c * taps + p] = unitary[c * m + p] =
                kind == WC_DENSE ? random_real() * sqrt(3.0 / m) : fast_entry(&self.spec, c, p);
        for (ptrdiff_t v = vector_count - 1; v >= 0; v--)
            lengthen(self.filters + c * taps, vector_count - v, vectors + v * m, m);
    }

    const bool ok = check_random_multilevel(&self.base, isa);
    free(unitary);
    free(self.filters);
    return ok;
}
