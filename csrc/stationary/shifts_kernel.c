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

SPECIALISED vec load_some(const sample *from, ptrdiff_t count) {
    vec value = {0};
    if (count >= LANES)
        return load(from);
    for (ptrdiff_t i = 0; i < count; i++)
        value[i] = from[i];
    return value;
}

/* One decimated inverse, which takes the last axis first. */
SPECIALISED vec merged(const line *self, int axes, int shift, int tap, ptrdiff_t at,
                       ptrdiff_t count) {
    vec x[MAX_BANDS];
    x[0] = splat(0);
    for (int b = 0; b < 1 << axes; b++) {
        const sample *band = (const sample *)self->spec->bands[b] + self->starts[shift] + at;
        if (tap == 0)
            prefetch(band, LANES);
        x[b] = load_some(band, count);
    }
    for (int a = axes - 1; a >= 0; a--) {
        const sample *taps = a == axes - 1 ? self->last[tap] : self->outer[shift][a];
        for (int b = 0; b < 1 << a; b++)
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

static void average_any(const line *self, ptrdiff_t at, ptrdiff_t back, ptrdiff_t count) {
    average(self, self->spec->axes, at, back, count);
}

/* Some `samples`, whose second tap lies `back` before them. */
static void average_run(const line *self, wc_range samples, ptrdiff_t back) {
    const wc_shifts *spec = self->spec;
    for (ptrdiff_t next = samples.begin; next < samples.end; next += LANES) {
        const ptrdiff_t at = wc_max(wc_min(next, samples.end - LANES), samples.begin);
        if (spec->axes == 2 && wc_size(samples) >= LANES)
            average(self, 2, at, back, LANES);
        else if (spec->axes == 3 && wc_size(samples) >= LANES)
            average(self, 3, at, back, LANES);
        else
            average_any(self, at, back, wc_size(samples));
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
