/* Adaptive shrinkage with random boxes, weights and parents. The guide follows the band. */
#include <math.h>
#include <string.h>

#include "selftest/harness.h"

enum { MOST_ITEMS = 2, LONGEST = 40 };

static ptrdiff_t item_size(const ptrdiff_t *shape) {
    return shape[0] * shape[1] * shape[2];
}

static ptrdiff_t band_samples(const wc_adaptation *spec) {
    return spec->items * item_size(spec->shape) << spec->is_complex;
}

static double power_at(const wc_adaptation *spec, const double *input, bool in_guide,
                       ptrdiff_t item, const ptrdiff_t *at) {
    const ptrdiff_t *shape = in_guide ? spec->guide_shape : spec->shape;
    ptrdiff_t index = item;
    for (int a = 0; a < WC_ADAPT_AXES; a++)
        index = index * shape[a] + wc_clamp(at[a], 0, shape[a] - 1);
    const double *z = input + in_guide * band_samples(spec) + (index << spec->is_complex);
    const double noise = (in_guide ? spec->guide_noise : spec->noise)[item];
    return pow(hypot(z[0], spec->is_complex ? z[1] : 0) / noise, 2);
}

static double box_mean(const wc_adaptation *spec, const double *input, int box, ptrdiff_t item,
                       const ptrdiff_t *at) {
    const int *radii = spec->radii[box];
    double sum = 0, count = 0;
    for (int i = -radii[0]; i <= radii[0]; i++)
        for (int j = -radii[1]; j <= radii[1]; j++)
            for (int k = -radii[2]; k <= radii[2]; k++, count++)
                sum += power_at(spec, input, box && !spec->places[0], item,
                                (ptrdiff_t[]){at[0] + i, at[1] + j, at[2] + k});
    return sum / count;
}

static double evidence(const wc_adaptation *spec, const double *input, ptrdiff_t item) {
    ptrdiff_t at[WC_ADAPT_AXES], parent[WC_ADAPT_AXES];
    for (int a = WC_ADAPT_AXES - 1; a >= 0; item /= spec->shape[a--]) {
        at[a] = item % spec->shape[a];
        parent[a] = spec->places[a] ? spec->places[a][at[a]] : at[a];
    }
    const double clues[] = {1, power_at(spec, input, false, item, at),
                            power_at(spec, input, true, item, parent),
                            box_mean(spec, input, 0, item, at), box_mean(spec, input, 1, item, at)};
    double sums[2] = {0};
    for (int i = 0; i < 2 * WC_CLUES; i++)
        sums[i % 2] += spec->weights[i % 2][i / 2] * clues[i / 2];
    return fmax(sums[0], 0) * fmax(sums[1], 0);
}

static void reference(const void *context, double *input, double *output) {
    const wc_adaptation *spec = context;
    for (ptrdiff_t i = 0, count = band_samples(spec); i < count; i++) {
        const double v = evidence(spec, input, i >> spec->is_complex);
        output[i] = input[i] * v / (v + 1);
        if (!spec->places[0])
            output[i] += spec->share * (input[count + i] * v / (v + spec->floor) - output[i]);
    }
}

static wc_status run(const void *context, void *input, void *output, int workers) {
    const wc_adaptation *spec = context;
    const ptrdiff_t bytes = band_samples(spec) * wc_type_bytes(spec->type);
    (void)workers;
    return wc_adapt(spec, (char *)input + bytes, memcpy(output, input, bytes));
}

bool check_adaptive(wc_isa isa) {
    ptrdiff_t places[WC_ADAPT_AXES][LONGEST];
    double noise[2][MOST_ITEMS];
    wc_adaptation spec = {.noise = noise[0], .guide_noise = noise[1], .isa = isa};
    spec.items = random_between(1, MOST_ITEMS);
    spec.type = random_between(0, 1) ? WC_F32 : WC_F64;
    spec.is_complex = random_between(0, 1);
    spec.share = fabs(random_real());
    spec.floor = 1.5 + random_real();
    const bool has_parents = random_between(0, 1);
    for (int a = 0; a < WC_ADAPT_AXES; a++) {
        spec.shape[a] = random_between(1, a == 2 ? LONGEST : 7);
        spec.guide_shape[a] = has_parents ? random_between(1, LONGEST) : spec.shape[a];
        spec.places[a] = has_parents ? places[a] : NULL;
        for (int i = 0; i < LONGEST; i++)
            places[a][i] = random_between(0, spec.guide_shape[a] - 1);
        for (int box = 0; box < 2; box++)
            spec.radii[box][a] =
                (int)random_between(0, a == 2 && box ? WC_MAX_BOX_RADIUS : 2 - a % 2);
    }
    for (int i = 0; i < 2 * MOST_ITEMS; i++)
        noise[i % 2][i / 2] = 600 + 200 * random_real();
    for (int i = 0; i < 2 * WC_CLUES; i++)
        spec.weights[i % 2][i / 2] = i / 2 == WC_ONE ? random_real() : fabs(random_real());

    const ptrdiff_t guides = spec.items * item_size(spec.guide_shape) << spec.is_complex;
    const ptrdiff_t samples = band_samples(&spec);
    return check_runs(&(trial){spec.type, samples + guides, samples, &spec, reference, run});
}
