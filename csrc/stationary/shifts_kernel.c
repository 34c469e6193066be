/* One line of wc_average_shifts().
 *
 * At any shift a sample takes one tap on each axis: tap 0 of the coefficient level with it, or tap
 * 1 of the one a spacing before. The two change places every `spacing` samples. */
#include "runtime/simd.h"
#include "runtime/util.h"

enum { MAX_BANDS = 1 << WC_SHIFTS_MAX_AXES };

/* For each shift of the outer axes: where its line of coefficients starts, and its taps. */
typedef struct {
    const wc_shifts *spec;
    ptrdiff_t starts[MAX_BANDS / 2];
    sample outer[MAX_BANDS / 2][WC_SHIFTS_MAX_AXES][2], last[2][2];
    sample *output;
} line;

#define LANE(i) (i)

static vec load_first(const sample *from, ptrdiff_t count) {
#ifdef MASKED_LOAD
    return (vec)MASKED_LOAD((1u << count) - 1, from);
#else
    vec value = {0};
    memcpy(&value, from, count * sizeof *from);
    return value;
#endif
}

/* One decimated inverse, which takes the last axis first. */
SPECIALISED vec merged(const line *self, int axes, int shift, int tap, ptrdiff_t at,
                       ptrdiff_t count) {
    vec x[MAX_BANDS] = {0};
    UNROLLED_FOR (int b = 0; b < 1 << axes; b++) {
        const sample *band = (const sample *)self->spec->bands[b] + self->starts[shift] + at;
        if (tap == 0)
            prefetch(band, LANES);
        x[b] = count < LANES ? load_first(band, count) : load(band);
    }
    UNROLLED_FOR (int a = axes - 1; a >= 0; a--) {
        const sample *taps = a == axes - 1 ? self->last[tap] : self->outer[shift][a];
        UNROLLED_FOR (int b = 0; b < 1 << a; b++)
            x[b] = x[2 * b] * taps[0] + x[2 * b + 1] * taps[1];
    }
    return x[0];
}

SPECIALISED void average(const line *self, int axes, ptrdiff_t at, ptrdiff_t back,
                         ptrdiff_t count) {
    const ptrdiff_t spacing = self->spec->spacing;
    const mask places = (mask){EACH_LANE(LANE)} + (signed_integer)(at & (2 * spacing - 1));
    const mask is_swapped = (places & (signed_integer)spacing) != 0;
    vec sum = {0};
    for (int shift = 0; shift < 1 << (axes - 1); shift++) {
        const vec own = merged(self, axes, shift, 0, at, count);
        const vec other = merged(self, axes, shift, 1, at - back, count);
        sum = sum + choose(is_swapped, other, own) + choose(is_swapped, own, other);
    }
    store_first(self->output + at, sum * (1 / (sample)(1 << axes)), count);
}

SPECIALISED void average_vectors(const line *self, int axes, wc_range samples, ptrdiff_t back) {
    if (wc_size(samples) < LANES)
        average(self, axes, samples.begin, back, wc_size(samples));
    else
        for (ptrdiff_t at = samples.begin; at < samples.end; at += LANES)
            average(self, axes, wc_min(at, samples.end - LANES), back, LANES);
}

/* Some `samples`, whose second tap lies `back` before them. */
static void average_run(const line *self, wc_range samples, ptrdiff_t back) {
    switch (self->spec->axes) {
    case 2: average_vectors(self, 2, samples, back); break;
    case 3: average_vectors(self, 3, samples, back); break;
    default: average_vectors(self, WC_SHIFTS_MAX_AXES, samples, back);
    }
}

void KERNEL_NAME(wc_shifts)(const wc_shifts *spec, ptrdiff_t index) {
    const int last = spec->axes - 1;
    const ptrdiff_t length = spec->lengths[last], spacing = spec->spacing;
    line self;
    self.spec = spec;
    self.output = (sample *)spec->signal + index * length;
    for (int i = 0; i < 4; i++)
        self.last[i / 2][i % 2] = (sample)spec->taps[last][i % 2][i / 2];
    for (int shift = 0; shift < 1 << last; shift++) {
        ptrdiff_t start = index * length, stride = length, rest = index;
        for (int a = last - 1; a >= 0; stride *= spec->lengths[a], rest /= spec->lengths[a--]) {
            const ptrdiff_t place = rest % spec->lengths[a];
            const int tap = ((place & spacing) != 0) ^ (shift >> (last - 1 - a) & 1);
            start += tap * (wc_modulo(place - spacing, spec->lengths[a]) - place) * stride;
            for (int c = 0; c < 2; c++)
                self.outer[shift][a][c] = (sample)spec->taps[a][c][tap];
        }
        self.starts[shift] = start;
    }
    average_run(&self, (wc_range){0, spacing}, spacing - length);
    average_run(&self, (wc_range){spacing, length}, spacing);
}
