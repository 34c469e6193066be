#include "harness.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_AXES = 3, MAX_LEVELS = 6, MAX_SAMPLES = 40000, GUARD_BYTES = 200, GUARD = 0xFF };

static uint64_t random_state;

void random_seed(unsigned seed) {
    random_state = (seed + 1) * UINT64_C(0x9E3779B97F4A7C15);
}

ptrdiff_t random_between(ptrdiff_t low, ptrdiff_t high) {
    random_state = random_state * UINT64_C(6364136223846793005) + 1;
    return low + (ptrdiff_t)(random_state >> 33) % (high - low + 1);
}

double random_real(void) {
    return (double)random_between(-(1 << 20), 1 << 20) / (1 << 20);
}

void require(bool condition, const char *what) {
    if (!condition) {
        printf("fatal: %s\n", what);
        exit(2);
    }
}

/* Batch and transformed extents in turn, as in wc_multilevel_spec. */
typedef struct {
    int axes;
    ptrdiff_t extent[2 * MAX_AXES + 1];
} shape;

static ptrdiff_t product(const shape *s, int begin, int end) {
    ptrdiff_t size = 1;
    for (int i = begin; i < end; i++)
        size *= s->extent[i];
    return size;
}

static ptrdiff_t size_of(const shape *s) {
    return product(s, 0, 2 * s->axes + 1);
}

static shape random_shape(void) {
    shape s = {(int)random_between(1, MAX_AXES)};
    double samples;
    do {
        samples = 1;
        for (int i = 0; i <= 2 * s.axes; samples *= (double)s.extent[i++]) {
            const ptrdiff_t longest = (ptrdiff_t)1 << random_between(2, i % 2 ? 14 : 8);
            s.extent[i] = i % 2 ? random_between(2, longest)
                                : (random_between(0, 2) ? 1 : random_between(1, longest));
        }
    } while (samples > MAX_SAMPLES);
    return s;
}

/* A transform's shapes at every level, and where its bands lie. */
typedef struct {
    const subject *subject;
    int levels;
    ptrdiff_t bands, size;
    shape signal[MAX_LEVELS + 1];
    ptrdiff_t *offsets;
    wc_multilevel *multilevel;
    wc_stage *stages[MAX_LEVELS * MAX_AXES];
} layout;

/* The shape of `band` once the first `axes` axes of `s` are split. */
static shape band_shape(const subject *self, shape s, int axes, ptrdiff_t band) {
    for (int a = axes - 1; a >= 0; a--, band /= self->channels)
        s.extent[2 * a + 1] = self->band_length(self, s.extent[2 * a + 1], band % self->channels);
    return s;
}

static bool has_room(const subject *self, const shape *s, ptrdiff_t bands) {
    const shape first = band_shape(self, *s, s->axes, 0);
    const shape last = band_shape(self, *s, s->axes, bands - 1);
    return size_of(&last) > 0 && size_of(&first) * bands <= 8 * MAX_SAMPLES;
}

static layout random_layout(const subject *self) {
    layout l = {.subject = self};
    do {
        l.signal[0] = random_shape();
        l.bands = (ptrdiff_t)pow(self->channels, l.signal->axes);
    } while (!has_room(self, l.signal, l.bands));

    l.offsets = calloc(MAX_LEVELS * l.bands, sizeof *l.offsets);
    const ptrdiff_t wanted = random_between(1, MAX_LEVELS);
    for (; l.levels < wanted && has_room(self, &l.signal[l.levels], l.bands); l.levels++) {
        const shape *s = &l.signal[l.levels];
        l.signal[l.levels + 1] = band_shape(self, *s, s->axes, 0);
        for (ptrdiff_t b = 1; b < l.bands; b++) {
            const shape band = band_shape(self, *s, s->axes, b);
            l.offsets[l.levels * l.bands + b] = l.size;
            l.size += size_of(&band);
        }
    }
    l.offsets[(l.levels - 1) * l.bands] = l.size;
    l.size += size_of(&l.signal[l.levels]);
    return l;
}

/* Runs the reference on every line of one axis. */
static void reference_axis(const subject *self, const shape *s, int axis, double *signal,
                           double **bands) {
    const ptrdiff_t length = s->extent[2 * axis + 1], outer = product(s, 0, 2 * axis + 1);
    const ptrdiff_t inner = product(s, 2 * axis + 2, 2 * s->axes + 1);
    double *line = malloc(length * sizeof *line);
    double *parts = malloc(self->channels * self->band_length(self, length, 0) * sizeof *parts);
    const bool splits = self->flow == WC_SPLIT;
    for (ptrdiff_t o = 0; o < outer; o++)
        for (ptrdiff_t i = 0; i < inner; i++) {
            if (splits) {
                for (ptrdiff_t k = 0; k < length; k++)
                    line[k] = signal[(o * length + k) * inner + i];
                self->reference(self, length, line, parts);
            }
            double *part = parts;
            for (int c = 0; c < self->channels; c++)
                for (ptrdiff_t k = 0, n = self->band_length(self, length, c); k < n; k++, part++) {
                    double *stored = &bands[c][(o * n + k) * inner + i];
                    *(splits ? stored : part) = *(splits ? part : stored);
                }
            if (!splits) {
                self->reference(self, length, parts, line);
                for (ptrdiff_t k = 0; k < length; k++)
                    signal[(o * length + k) * inner + i] = line[k];
            }
        }
    free(line);
    free(parts);
}

/* Ties `signal`, which is `band` of the axes before `axis` at `level`, to the coefficients. */
static void reference(const layout *l, int level, int axis, ptrdiff_t band, double *signal,
                      double *coefficients) {
    const subject *self = l->subject;
    const shape s = band_shape(self, l->signal[level], axis, band);
    if (axis == s.axes) {
        double *stored = coefficients + l->offsets[level * l->bands + band];
        if (band == 0 && level + 1 < l->levels)
            reference(l, level + 1, 0, 0, signal, coefficients);
        else if (self->flow == WC_SPLIT)
            memcpy(stored, signal, size_of(&s) * sizeof *signal);
        else
            memcpy(signal, stored, size_of(&s) * sizeof *signal);
        return;
    }

    double *bands[WC_MAX_CHANNELS];
    const shape longest = band_shape(self, l->signal[level], axis + 1, band * self->channels);
    for (int c = 0; c < self->channels; c++)
        bands[c] = malloc(size_of(&longest) * sizeof(double));
    if (self->flow == WC_SPLIT)
        reference_axis(self, &s, axis, signal, bands);
    for (int c = 0; c < self->channels; c++)
        reference(l, level, axis + 1, band * self->channels + c, bands[c], coefficients);
    if (self->flow == WC_MERGE)
        reference_axis(self, &s, axis, signal, bands);
    for (int c = 0; c < self->channels; c++)
        free(bands[c]);
}

/* An array between guard bytes, which read as NaN, at a random alignment. */
typedef struct {
    unsigned char *memory, *data;
    ptrdiff_t bytes;
} guarded;

static guarded make_guarded(ptrdiff_t count, wc_type type) {
    const ptrdiff_t bytes = count * wc_type_bytes(type);
    const ptrdiff_t lead = GUARD_BYTES + wc_type_bytes(type) * random_between(0, 15);
    unsigned char *memory =
        memset(malloc(lead + bytes + GUARD_BYTES), GUARD, lead + bytes + GUARD_BYTES);
    return (guarded){memory, memory + lead, bytes};
}

static bool guards_intact(const guarded *array) {
    for (ptrdiff_t i = 0; i < GUARD_BYTES; i++)
        if (array->data[-1 - i] != GUARD || array->data[array->bytes + i] != GUARD)
            return false;
    return true;
}

static void set(void *array, wc_type type, ptrdiff_t i, double value) {
    if (type == WC_F32)
        ((float *)array)[i] = (float)value;
    else if (type == WC_F64)
        ((double *)array)[i] = value;
    else if (type == WC_I32)
        ((int32_t *)array)[i] = (int32_t)value;
    else
        ((int64_t *)array)[i] = (int64_t)value;
}

static double get(const void *array, wc_type type, ptrdiff_t i) {
    switch (type) {
    case WC_F32: return ((const float *)array)[i];
    case WC_F64: return ((const double *)array)[i];
    case WC_I32: return ((const int32_t *)array)[i];
    default: return (double)((const int64_t *)array)[i];
    }
}

static bool agrees(const void *actual, const double *expected, ptrdiff_t count, wc_type type) {
    double scale = 1;
    for (ptrdiff_t i = 0; i < count; i++)
        scale = fmax(scale, fabs(expected[i]));
    const double tolerance = 32 * scale * (type == WC_F32 ? FLT_EPSILON : DBL_EPSILON);
    for (ptrdiff_t i = 0; i < count; i++)
        if (!(fabs(get(actual, type, i) - expected[i]) <= tolerance)) {
            printf("  output %td is %.17g, not %.17g\n", i, get(actual, type, i), expected[i]);
            return false;
        }
    return true;
}

static bool expect(bool condition, const char *complaint) {
    if (!condition)
        printf("  %s\n", complaint);
    return condition;
}

bool check_runs(const trial *self) {
    const wc_type type = self->type;
    const ptrdiff_t inputs = self->inputs, outputs = self->outputs;
    double *given = malloc(inputs * sizeof *given), *expected = malloc(outputs * sizeof *expected);
    guarded input = make_guarded(inputs, type);
    guarded serial = make_guarded(outputs, type), threaded = make_guarded(outputs, type);
    for (ptrdiff_t i = 0; i < inputs; i++) {
        set(input.data, type, i, 1000 * random_real());
        given[i] = get(input.data, type, i);
    }

    self->reference(self->context, given, expected);
    require(self->run(self->context, input.data, serial.data, 1) == WC_OK, "serial run");
    require(self->run(self->context, input.data, threaded.data, (int)random_between(2, 5)) == WC_OK,
            "threaded run");
    const bool ok =
        agrees(serial.data, expected, outputs, type) &&
        expect(agrees(input.data, given, inputs, type), "the input was changed") &&
        expect(!memcmp(serial.data, threaded.data, serial.bytes), "threads changed the result") &&
        expect(guards_intact(&input) && guards_intact(&serial) && guards_intact(&threaded),
               "guard bytes were overwritten");

    void *allocations[] = {given, expected, input.memory, serial.memory, threaded.memory};
    for (size_t i = 0; i < sizeof allocations / sizeof *allocations; i++)
        free(allocations[i]);
    return ok;
}

static void reference_multilevel(const void *context, double *input, double *output) {
    const layout *l = context;
    const bool splits = l->subject->flow == WC_SPLIT;
    reference(l, 0, 0, 0, splits ? input : output, splits ? output : input);
}

static wc_status run_multilevel(const void *context, void *input, void *output, int workers) {
    return wc_multilevel_run(((const layout *)context)->multilevel, input, output, workers);
}

static void build(layout *l, wc_isa isa) {
    const int axes = l->signal->axes;
    ptrdiff_t batch[MAX_AXES + 1], length[MAX_AXES];
    for (int i = 0; i <= 2 * axes; i++)
        (i % 2 ? length : batch)[i / 2] = l->signal->extent[i];
    for (int i = 0; i < l->levels * axes; i++)
        l->stages[i] =
            l->subject->stage(l->subject, l->signal[i / axes].extent[2 * (i % axes) + 1], isa);
    const wc_multilevel_spec spec = {
        axes, l->levels, batch, length, (const wc_stage *const *)l->stages, l->offsets};
    require(wc_multilevel_new(&spec, &l->multilevel) == WC_OK, "building the transform");
}

static void dismantle(layout *l) {
    wc_multilevel_free(l->multilevel);
    for (int i = 0; i < l->levels * l->signal->axes; i++)
        wc_stage_free(l->stages[i]);
}

bool check_random_multilevel(const subject *self, wc_isa isa) {
    layout l = random_layout(self);
    build(&l, isa);
    const bool splits = self->flow == WC_SPLIT;
    const ptrdiff_t samples = size_of(l.signal);
    const bool ok =
        check_runs(&(trial){self->type, splits ? samples : l.size, splits ? l.size : samples, &l,
                            reference_multilevel, run_multilevel});
    dismantle(&l);
    free(l.offsets);
    return ok;
}

static wc_view plain_view(void *data, ptrdiff_t count, wc_type type, wc_isa isa) {
    static const wc_format own[WC_TYPE_COUNT] = {WC_FLOAT32, WC_FLOAT64, WC_INT32, WC_INT64};
    return (wc_view){data, own[type], 1, {count}, {wc_type_bytes(type)}, type, isa};
}

typedef struct {
    layout split, merge;
    wc_isa isa;
    bool ported;
} round_trip;

static void reference_round_trip(const void *context, double *input, double *output) {
    const round_trip *self = context;
    double *coefficients = malloc(self->split.size * sizeof *coefficients);
    reference_multilevel(&self->split, input, coefficients);
    reference_multilevel(&self->merge, coefficients, output);
    free(coefficients);
}

static wc_status run_in_place(const void *context, void *input, void *output, int workers) {
    const round_trip *self = context;
    const wc_type type = self->split.subject->type;
    const wc_view view = plain_view(output, self->split.size, type, self->isa);
    memcpy(output, input, self->split.size * wc_type_bytes(type));
    return wc_in_place_run(self->split.multilevel, self->merge.multilevel,
                           self->ported ? NULL : output, &view, workers);
}

bool check_random_in_place(const subject *split, const subject *merge, wc_isa isa) {
    round_trip self = {random_layout(split), .isa = isa, random_between(0, 1)};
    while (self.split.size != size_of(self.split.signal)) {
        free(self.split.offsets);
        self.split = random_layout(split);
    }
    self.merge = self.split;
    self.merge.subject = merge;
    build(&self.split, isa);
    build(&self.merge, isa);
    const bool ok = check_runs(&(trial){split->type, self.split.size, self.split.size, &self,
                                        reference_round_trip, run_in_place});
    dismantle(&self.split);
    dismantle(&self.merge);
    free(self.split.offsets);
    return ok;
}

wc_status run_on_images(const image_trial *self, void *input, void *output, int workers) {
    const ptrdiff_t bytes = wc_type_bytes(self->type);
    char *signal = self->flow == WC_SPLIT ? input : output;
    char *bands = self->flow == WC_SPLIT ? output : input;
    wc_images images = {self->items,
                        self->rows,
                        self->columns,
                        self->ported ? NULL : signal,
                        {bands, bands + self->low_size * bytes}};
    const wc_view view =
        plain_view(signal, self->items * self->rows * self->columns, self->type, self->isa);
    require(!self->ported || wc_port_new(&view, self->flow, &images.port) == WC_OK,
            "making a port");
    const wc_status status = self->run(self->level, &images, workers);
    wc_port_free(images.port);
    return status;
}
