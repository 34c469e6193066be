/* Filters by FFT against sums in time; and squeezing and paths against plain searches. */
#include <math.h>
#include <stdlib.h>

#include "selftest/harness.h"

enum { ROWS = 2, MAX_REACH = 5, TAPS = 2 * MAX_REACH + 1 };

typedef struct {
    wc_bandpass_spec spec;
    wc_bandpass_job job;
    const wc_bandpass *filters;
    ptrdiff_t sample_bytes;
    double taps[ROWS][TAPS][2], rate_taps[WC_MAX_RATE_TAPS][WC_RATE_STEP];
} problem;

static const ptrdiff_t places[ROWS] = {1, 0};

/* Adds `weight` times one row's value at a `time` of the rate that is `depth` steps up. */
static void add_value(const problem *p, const double *x, int row, int depth, ptrdiff_t time,
                      double weight, double sum[2]) {
    for (int j = 0; depth > 0 && j < p->spec.tap_count; j++)
        add_value(p, x, row, depth - 1,
                  wc_floor_div(time, WC_RATE_STEP) + 1 - p->spec.tap_count / 2 + j,
                  weight * p->rate_taps[j][wc_modulo(time, WC_RATE_STEP)], sum);
    for (int j = 0; depth == 0 && j < TAPS; j++) {
        const ptrdiff_t at = time - (j - MAX_REACH) - p->job.held.begin;
        if (at < 0 || at >= wc_size(p->job.held))
            continue;
        const double re = x[at << p->job.is_complex], im = p->job.is_complex ? x[2 * at + 1] : 0;
        sum[0] += weight * (p->taps[row][j][0] * re - p->taps[row][j][1] * im);
        sum[1] += weight * (p->taps[row][j][0] * im + p->taps[row][j][1] * re);
    }
}

static void reference(const void *context, double *input, double *output) {
    const problem *p = context;
    for (ptrdiff_t line = 0; line < p->job.items * ROWS; line++)
        for (ptrdiff_t i = p->job.outputs.begin; i < p->job.outputs.end; i++) {
            double z[2] = {0};
            add_value(p, input + (line / ROWS * wc_size(p->job.held) << p->job.is_complex),
                      (int)places[line % ROWS], p->spec.depth, i * p->job.step, 1, z);
            const double size = hypot(z[0], z[1]);
            *output++ = p->job.form == WC_POWER       ? size * size
                        : p->job.form == WC_MAGNITUDE ? size
                                                      : z[0];
            if (p->job.form == WC_COMPLEX)
                *output++ = z[1];
        }
}

static wc_status run(const void *context, void *input, void *output, int workers) {
    const problem *p = context;
    wc_bandpass_job job = p->job;
    job.signal = input;
    job.output = output;
    job.row_bytes = wc_size(job.outputs) * p->sample_bytes << (job.form == WC_COMPLEX);
    job.item_bytes = ROWS * job.row_bytes;
    return wc_bandpass_run(p->filters, &job, workers);
}

/* Real gains are those of taps with Hermitian symmetry. The central taps are large, so that no
 * output is small by chance. */
static double *random_gains(problem *p) {
    const ptrdiff_t size = p->spec.size, parts = 1 + p->spec.is_complex;
    double *gains = calloc(ROWS * size * parts, sizeof *gains);
    for (int r = 0; r < ROWS; r++)
        for (int j = 0; j < TAPS; j++) {
            double *tap = p->taps[r][j];
            const double *mirror = p->taps[r][TAPS - 1 - j];
            const bool is_free = p->spec.is_complex || j < MAX_REACH;
            tap[0] = j == MAX_REACH ? 4 : is_free ? random_real() : mirror[0];
            tap[1] = j == MAX_REACH ? 0 : is_free ? random_real() : -mirror[1];
            for (ptrdiff_t k = 0; k < size; k++) {
                const double angle =
                    -2 * acos(-1) * (double)(k * (j - MAX_REACH) % size) / (double)size;
                gains[(r * size + k) * parts] += tap[0] * cos(angle) - tap[1] * sin(angle);
                if (p->spec.is_complex)
                    gains[(r * size + k) * 2 + 1] += tap[0] * sin(angle) + tap[1] * cos(angle);
            }
        }
    return gains;
}

bool check_bandpass(wc_isa isa) {
    const wc_type type = random_between(0, 1) ? WC_F32 : WC_F64;
    const ptrdiff_t size = WC_LEAST_BLOCK << random_between(0, 3), used[ROWS] = {size, size};
    problem p = {
        {size, ROWS, size, random_between(MAX_REACH, 100), random_between(0, 1), NULL, used},
        .sample_bytes = wc_type_bytes(type)};
    p.spec.depth = (int)random_between(0, 3);
    p.spec.tap_count = 2 * (int)random_between(1, p.spec.depth > 1 ? 2 : WC_MAX_RATE_TAPS / 2);
    p.spec.taps = p.rate_taps[0];
    for (int j = 0; j < WC_MAX_RATE_TAPS; j++)
        for (int phase = 0; phase < WC_RATE_STEP; phase++)
            p.rate_taps[j][phase] = (j == p.spec.tap_count / 2) + random_real() / 8;
    double *gains = random_gains(&p);
    p.spec.gains = gains;

    p.job = (wc_bandpass_job){.is_complex = random_between(0, 1),
                              .items = random_between(1, 2),
                              .form = (wc_form)random_between(WC_COMPLEX, WC_MAGNITUDE),
                              .unit = 1024,
                              .step = random_between(0, 1) ? 1 : random_between(2, 40),
                              .places = places};
    const ptrdiff_t first = random_between(-99, 99);
    p.job.outputs = (wc_range){first, first + random_between(30, 700)};
    const int shift = 3 * p.spec.depth;
    p.job.held = (wc_range){(first * p.job.step >> shift) - random_between(0, 30),
                            (p.job.outputs.end * p.job.step >> shift) + random_between(1, 30)};
    wc_bandpass *filters;
    require(wc_bandpass_new(&p.spec, type, isa, &filters) == WC_OK, "building filters");
    p.filters = filters;
    const ptrdiff_t inputs = p.job.items * wc_size(p.job.held) << p.job.is_complex;
    const ptrdiff_t outputs = p.job.items * ROWS * wc_size(p.job.outputs)
                              << (p.job.form == WC_COMPLEX);
    const bool ok = check_runs(&(trial){type, inputs, outputs, &p, reference, run});
    wc_bandpass_free(filters);
    free(gains);
    return ok;
}

static void reference_squeeze(const void *context, double *input, double *output) {
    const wc_squeezing *spec = context;
    const ptrdiff_t length = spec->length, count = spec->items * spec->rows * length;
    for (ptrdiff_t i = 0; i < 2 * count; i++)
        output[i] = 0;
    for (ptrdiff_t i = 0; i < count; i++) {
        const ptrdiff_t t = i % length, row = i / length % spec->rows;
        double re = 0, im = 0;
        for (const double *z = input + 2 * (i - (t > 0)); z < input + 2 * (i + (t + 1 < length));
             z += 2) {
            re += z[2] * z[0] + z[3] * z[1];
            im += z[3] * z[0] - z[2] * z[1];
        }
        ptrdiff_t rank = 0;
        while (rank + 1 < spec->rows && atan2(im, re) > spec->borders[rank])
            rank++;
        const ptrdiff_t to = i + (im > 0 ? spec->order[rank] - row : 0) * length;
        for (int part = 0; part < 2; part++)
            output[2 * to + part] += spec->weights[row] * input[2 * i + part];
    }
}

static wc_status run_squeeze(const void *context, void *input, void *output, int workers) {
    return wc_squeeze(context, input, output, workers);
}

bool check_squeeze(wc_isa isa) {
    const wc_squeezing spec = {random_between(1, 2),
                               4,
                               random_between(1, 600),
                               (const ptrdiff_t[]){2, 0, 3, 1},
                               (const double[]){0.3, 0.301, 2},
                               (const double[]){1, 0.5, 2, -1},
                               random_between(0, 1) ? WC_F32 : WC_F64,
                               isa};
    const ptrdiff_t count = 2 * spec.items * spec.rows * spec.length;
    return check_runs(&(trial){spec.type, count, count, &spec, reference_squeeze, run_squeeze});
}

enum { TIMES = 5, PLACES = 4 };

static double worth(const float *scores, const double *tolls, const ptrdiff_t *path) {
    double total = 0;
    for (int t = 0; t < TIMES; t++) {
        total += scores[t * PLACES + path[t]];
        for (ptrdiff_t r = 0; t > 0 && r + 1 < PLACES; r++)
            total -= (path[t] > r) != (path[t - 1] > r) ? tolls[r] : 0;
    }
    return total;
}

bool check_path(wc_isa isa) {
    float scores[TIMES * PLACES];
    double tolls[PLACES - 1];
    ptrdiff_t found[TIMES], other[TIMES];
    for (int i = 0; i < TIMES * PLACES; i++)
        scores[i] = (float)random_real();
    for (int r = 0; r + 1 < PLACES; r++)
        tolls[r] = fabs(random_real()) / 2;
    bool ok = wc_best_path(scores, tolls, TIMES, PLACES, found) == WC_OK;
    for (int code = 0; code < 1 << 2 * TIMES; code++) {
        for (int t = 0; t < TIMES; t++)
            other[t] = code >> 2 * t & (PLACES - 1);
        ok &= worth(scores, tolls, other) <= worth(scores, tolls, found) + 1e-12;
    }
    (void)isa;
    return ok;
}
