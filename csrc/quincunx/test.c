/* Quincunx levels with random stencils, against sums over an extended image. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "selftest/harness.h"

enum { MAX_STENCILS = 3, ORBITS = 3, MAX_TAPS = 4 * ORBITS };

typedef struct {
    wc_quincunx_spec spec;
    wc_type type;
    ptrdiff_t items, rows, columns;
} problem;

/* -1 where an even level has no site. */
static int channel_at(const problem *p, ptrdiff_t i, ptrdiff_t j) {
    return p->spec.diagonal ? ((i + j) % 2 ? -1 : (int)(i % 2)) : (int)((i + j) % 2);
}

static double multiplicity(const problem *p, ptrdiff_t i, ptrdiff_t j) {
    return p->spec.transposes ? (1 + (i % (p->rows - 1) == 0)) * (1 + (j % (p->columns - 1) == 0))
                              : 1;
}

static void apply(const problem *p, const wc_stencil *stencil, const double *from, double *to) {
    for (ptrdiff_t at = 0; at < p->items * p->rows * p->columns; at++) {
        const ptrdiff_t i = at / p->columns % p->rows, j = at % p->columns;
        if (channel_at(p, i, j) != stencil->target)
            continue;
        double sum = 0;
        for (const wc_tap *tap = stencil->taps; tap < stencil->taps + stencil->tap_count; tap++) {
            ptrdiff_t (*extend)(ptrdiff_t, ptrdiff_t) = p->spec.wraps ? wc_modulo : wc_mirrored;
            const ptrdiff_t r = extend(i + tap->row, p->rows),
                            c = extend(j + tap->column, p->columns);
            sum += tap->weight * multiplicity(p, r, c) * from[at + (r - i) * p->columns + c - j];
        }
        sum = wc_is_integer(p->type) ? floor(sum + 0.5) : sum / multiplicity(p, i, j);
        to[at] = !p->spec.lifts ? sum : p->spec.flow == WC_SPLIT ? to[at] + sum : to[at] - sum;
    }
}

/* Moves the sites, in raster order, between an image and the signal or the two bands. */
static void move(const problem *p, double *image, double *stored, ptrdiff_t low_size,
                 bool of_signal, bool to_image) {
    double *next[] = {stored, stored + low_size};
    for (ptrdiff_t at = 0; at < p->items * p->rows * p->columns; at++) {
        const int channel = channel_at(p, at / p->columns % p->rows, at % p->columns);
        if (channel < 0)
            continue;
        double *site = next[of_signal ? 0 : channel]++;
        const double scale = of_signal ? 1 : p->spec.scale[channel];
        if (to_image)
            image[at] = *site / scale;
        else
            *site = image[at] * scale;
    }
}

typedef struct {
    const problem *problem;
    image_trial images;
} context;

static void reference(const void *given, double *input, double *output) {
    const context *c = given;
    const problem *p = c->problem;
    const bool splits = p->spec.flow == WC_SPLIT;
    double *image = calloc(2 * p->items * p->rows * p->columns, sizeof *image);
    double *result = p->spec.lifts ? image : image + p->items * p->rows * p->columns;
    move(p, image, input, c->images.low_size, splits, true);
    for (ptrdiff_t s = 0; s < p->spec.stencil_count; s++)
        apply(p, &p->spec.stencils[splits ? s : p->spec.stencil_count - 1 - s], image, result);
    move(p, result, output, c->images.low_size, !splits, false);
    free(image);
}

static wc_status run_level(const void *level, const wc_images *images, int workers) {
    return wc_quincunx_run(level, images, workers);
}

static wc_status run(const void *given, void *input, void *output, int workers) {
    return run_on_images(&((const context *)given)->images, input, output, workers);
}

/* Mirrored steps must be symmetric, so the taps come in fours. */
static wc_stencil random_stencil(const problem *p, int index, wc_tap *taps) {
    const wc_stencil stencil = {p->spec.lifts ? (int)random_between(0, 1) : index, 4,
                                4 * random_between(1, ORBITS), taps};
    for (ptrdiff_t t = 0; t < stencil.tap_count; t += 4) {
        const int a = (int)random_between(0, 3);
        const int b =
            p->spec.lifts ? 2 * (int)random_between(0, 1) + 1 - a % 2 : (int)random_between(0, 3);
        const int row = p->spec.diagonal ? a + b : a, column = p->spec.diagonal ? b - a : b;
        const double weight = (double)random_between(-3, 3) / 16;
        for (int k = 0; k < 4; k++)
            taps[t + k] = (wc_tap){k & 1 ? row : -row, k & 2 ? column : -column,
                                   p->spec.lifts && !p->spec.wraps ? weight : weight + k / 16.0};
    }
    return stencil;
}

bool check_quincunx(wc_isa isa) {
    problem p = {.type = (wc_type)random_between(0, WC_TYPE_COUNT - 1),
                 .items = random_between(1, 3)};
    p.spec.flow = random_between(0, 1) ? WC_SPLIT : WC_MERGE;
    p.spec.diagonal = random_between(0, 1);
    p.spec.wraps = random_between(0, 1);
    p.spec.lifts = wc_is_integer(p.type) || random_between(0, 1);
    p.spec.transposes = !p.spec.lifts && !p.spec.wraps && random_between(0, 1);
    p.rows = random_between(2, 1 << random_between(1, 6)) << p.spec.wraps;
    p.columns = random_between(2, 1 << random_between(1, 7)) << p.spec.wraps;
    for (int c = 0; c < 2; c++)
        p.spec.scale[c] = wc_is_integer(p.type) ? 1 : 1 + random_real() / 4;

    wc_tap taps[MAX_STENCILS][MAX_TAPS];
    wc_stencil stencils[MAX_STENCILS];
    p.spec.stencils = stencils;
    p.spec.stencil_count = p.spec.lifts ? random_between(0, MAX_STENCILS) : 2;
    for (int s = 0; s < p.spec.stencil_count; s++)
        stencils[s] = random_stencil(&p, s, taps[s]);

    wc_quincunx *level;
    ptrdiff_t sizes[3];
    require(wc_quincunx_new(&p.spec, p.type, isa, &level) == WC_OK, "building a quincunx level");
    wc_quincunx_sizes(level, p.rows, p.columns, sizes);
    const context c = {&p,
                       {p.spec.flow, p.type, isa, !p.spec.diagonal && random_between(0, 1), p.items,
                        p.rows, p.columns, p.items * sizes[1], level, run_level}};
    const ptrdiff_t count = p.items * sizes[0];
    const bool ok = check_runs(&(trial){p.type, count, count, &c, reference, run});
    wc_quincunx_free(level);
    return ok;
}
