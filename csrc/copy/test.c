/* Views of any format and strides, copied and transformed; and the scan for extremes. */
#include <string.h>

#include "convert.h"
#include "selftest/harness.h"

enum { DIMENSIONS = 3, MAX_SAMPLES = 60000 };

/* Whole numbers from 0 to 127 fit every format but the booleans. */
static void put_number(char *place, wc_format format, int value) {
    if (format == WC_FLOAT16) {
        const int exponent = value ? 31 - __builtin_clz(value) : -15;
        *(uint16_t *)place = (exponent + 15) << 10 | (value << (10 - exponent) & 0x3FF);
    } else if (format == WC_FLOAT32) {
        *(float *)place = (float)value;
    } else if (format == WC_FLOAT64) {
        *(double *)place = value;
    } else {
        memcpy(place, &(int64_t){value}, wc_format_bytes(format)); /* little-endian */
    }
}

static char *number_at(const wc_view *view, ptrdiff_t index) {
    char *place = view->data;
    for (int d = DIMENSIONS - 1; d >= 0; index /= view->shape[d--])
        place += index % view->shape[d] * view->strides[d];
    return place;
}

/* With its axes in any order, and with steps, gaps and reversals. Returns the memory's size. */
static ptrdiff_t lay_out(wc_view *view, ptrdiff_t *origin) {
    do
        for (int d = 0; d < DIMENSIONS; d++)
            view->shape[d] = random_between(1, (ptrdiff_t)1 << random_between(0, 9));
    while (view->shape[0] * view->shape[1] * view->shape[2] > MAX_SAMPLES);
    ptrdiff_t bytes = wc_format_bytes(view->format);
    const ptrdiff_t first = random_between(0, DIMENSIONS - 1), turn = random_between(1, 2);
    *origin = 0;
    for (int i = 0; i < DIMENSIONS; i++) {
        const ptrdiff_t d = (first + i * turn) % DIMENSIONS;
        const ptrdiff_t stride = bytes * (random_between(0, 3) ? 1 : random_between(2, 3));
        const bool is_reversed = random_between(0, 3) == 0;
        view->strides[d] = is_reversed ? -stride : stride;
        *origin += is_reversed * stride * (view->shape[d] - 1);
        bytes = stride * (view->shape[d] + random_between(0, 1));
    }
    return bytes;
}

/* Two levels along the middle axis, through a port, must give the same bits as on a copy. */
static bool splits_alike(const wc_view *view, const void *samples) {
    const ptrdiff_t batch[] = {view->shape[0], view->shape[2]}, length = view->shape[1];
    const ptrdiff_t half = (length + 1) / 2, lines = batch[0] * batch[1];
    const ptrdiff_t fine = lines * half, coarse = lines * ((half + 1) / 2);
    const ptrdiff_t offsets[] = {0, 2 * coarse, 0, coarse};
    const ptrdiff_t bytes = (fine + 2 * coarse) * wc_type_bytes(view->type);
    wc_stage *stages[] = {random_fir_stage(WC_SPLIT, view->type, view->isa, 6, -2, length),
                          random_fir_stage(WC_SPLIT, view->type, view->isa, 6, -2, half)};
    const wc_multilevel_spec spec = {1,      2, batch, &length, (const wc_stage *const *)stages,
                                     offsets};
    wc_multilevel *multilevel;
    require(wc_multilevel_new(&spec, &multilevel) == WC_OK, "building the transform");
    char *plain = malloc(bytes), *ported = malloc(bytes);
    require(wc_multilevel_run(multilevel, samples, plain, 1) == WC_OK, "running on a copy");
    require(wc_view_run(multilevel, view, ported, (int)random_between(1, 3), NULL) == WC_OK,
            "running on a view");
    const bool ok = !memcmp(plain, ported, bytes);
    free(plain);
    free(ported);
    wc_multilevel_free(multilevel);
    wc_stage_free(stages[0]);
    wc_stage_free(stages[1]);
    return ok;
}

bool check_view(wc_isa isa) {
    static const wc_format own[] = {WC_FLOAT32, WC_FLOAT64, WC_INT32, WC_INT64};
    wc_view view = {.dimensions = DIMENSIONS, .isa = isa};
    view.type = (wc_type)random_between(WC_F32, WC_I64);
    view.format = (wc_format)random_between(0, wc_is_integer(view.type) ? WC_INT64 : WC_FLOAT64);
    view.format = random_between(0, 3) ? view.format : own[view.type];
    ptrdiff_t origin;
    const ptrdiff_t bytes = lay_out(&view, &origin), size = wc_type_bytes(view.type);
    const ptrdiff_t count = view.shape[0] * view.shape[1] * view.shape[2];
    char *memory = calloc(bytes, 1), *written = calloc(bytes, 1);
    char *expected = malloc(count * size), *samples = malloc(count * size);
    view.data = memory + origin;
    for (ptrdiff_t i = 0; i < count; i++) {
        const int value = (int)random_between(0, view.format == WC_BOOL ? 1 : 127);
        put_number(number_at(&view, i), view.format, value);
        put_number(expected + i * size, own[view.type], value);
    }

    require(wc_view_copy(&view, WC_SPLIT, samples) == WC_OK, "reading a view");
    bool ok = !memcmp(samples, expected, count * size);
    ok &= wc_is_integer(view.type) || splits_alike(&view, expected);
    view.data = written + origin;
    if (view.format != WC_FLOAT16)
        ok &= wc_view_copy(&view, WC_MERGE, expected) == WC_OK && !memcmp(written, memory, bytes);
    free(memory);
    free(written);
    free(expected);
    free(samples);
    return ok;
}

bool check_extremes(wc_isa isa) {
    const ptrdiff_t count = random_between(1, 300);
    int32_t *narrow = malloc(count * sizeof *narrow);
    int64_t *wide = malloc(count * sizeof *wide), least = INT32_MAX, greatest = INT32_MIN;
    for (ptrdiff_t i = 0; i < count; i++) {
        narrow[i] = (int32_t)(random_real() * INT32_MAX);
        wide[i] = narrow[i] * INT64_C(1000);
        least = narrow[i] < least ? narrow[i] : least;
        greatest = narrow[i] > greatest ? narrow[i] : greatest;
    }
    int64_t a[2], b[2];
    require(wc_extremes(narrow, count, WC_I32, isa, a) == WC_OK, "scanning int32");
    require(wc_extremes(wide, count, WC_I64, isa, b) == WC_OK, "scanning int64");
    free(narrow);
    free(wide);
    return a[0] == least && a[1] == greatest && b[0] == 1000 * least && b[1] == 1000 * greatest;
}
