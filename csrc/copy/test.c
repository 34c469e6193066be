/* The transposing copy, from part of a random matrix. */
#include "selftest/harness.h"

typedef struct {
    wc_plane plane;
    wc_type type;
    wc_isa isa;
} turning;

static void reference(const void *context, double *input, double *output) {
    const wc_plane *p = &((const turning *)context)->plane;
    for (ptrdiff_t r = 0; r < p->rows; r++)
        for (ptrdiff_t c = 0; c < p->columns; c++)
            output[c * p->output_pitch + r] = input[r * p->input_pitch + c];
}

static wc_status run(const void *context, void *input, void *output, int workers) {
    turning self = *(const turning *)context;
    (void)workers;
    self.plane.input = input;
    self.plane.output = output;
    return wc_turn(&self.plane, self.type, self.isa);
}

bool check_turn(wc_isa isa) {
    turning self = {.type = (wc_type)random_between(WC_F32, WC_I64), .isa = isa};
    wc_plane *p = &self.plane;
    p->output_pitch = p->rows = random_between(WC_TURN_LEAST, 80);
    p->columns = random_between(WC_TURN_LEAST, 80);
    p->input_pitch = p->columns + random_between(0, 9);
    const ptrdiff_t inputs = (p->rows - 1) * p->input_pitch + p->columns;
    return check_runs(&(trial){self.type, inputs, p->rows * p->columns, &self, reference, run});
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
