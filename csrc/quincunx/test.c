/* Quincunx transforms with random stencils, against sums over extended images. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "selftest/harness.h"

enum { MAX_STENCILS = 3, ORBITS = 3, MAX_TAPS = 8 * ORBITS, MAX_LEVELS = 5, MAX_SAMPLES = 6000 };

typedef struct {
    wc_quincunx_spec spec;
    wc_type type;
    ptrdiff_t batch[3], length[2], offsets[MAX_LEVELS + 1], size;
    int levels;
    wc_multilevel *multilevel;
} problem;

/* One of the batch, at the size of one pair of levels. */
typedef struct {
    ptrdiff_t index[3], length[2], rows, columns;
    double *sites;
} image;

static image make_image(const problem *p, const ptrdiff_t index[3], ptrdiff_t rows,
                        ptrdiff_t columns) {
    image im = {{index[0], index[1], index[2]},
                {rows, columns},
                rows + (p->spec.wraps && rows % 2),
                columns + (p->spec.wraps && columns % 2)};
    im.sites = calloc(im.rows * im.columns, sizeof(double));
    return im;
}

/* -1 where an even level has no site. */
static int channel_at(int level, ptrdiff_t i, ptrdiff_t j) {
    return level % 2 ? (int)((i + j) % 2) : (i + j) % 2 ? -1 : (int)(i % 2);
}

static double multiplicity(const problem *p, const image *im, ptrdiff_t i, ptrdiff_t j) {
    return p->spec.transposes ? (1 + (i % (im->rows - 1) == 0)) * (1 + (j % (im->columns - 1) == 0))
                              : 1;
}

static void apply(const problem *p, int level, const wc_stencil *stencil, const double *from,
                  image *im) {
    ptrdiff_t (*extend)(ptrdiff_t, ptrdiff_t) = p->spec.wraps ? wc_modulo : wc_mirrored;
    for (ptrdiff_t at = 0; at < im->rows * im->columns; at++) {
        const ptrdiff_t i = at / im->columns, j = at % im->columns;
        if (channel_at(level, i, j) != stencil->target)
            continue;
        double sum = 0, *site = &im->sites[at];
        for (const wc_tap *tap = stencil->taps; tap < stencil->taps + stencil->tap_count; tap++) {
            const ptrdiff_t r = extend(i + tap->row + (level % 2 ? 0 : tap->column), im->rows);
            const ptrdiff_t c = extend(j + tap->column - (level % 2 ? 0 : tap->row), im->columns);
            sum += tap->weight * multiplicity(p, im, r, c) * from[r * im->columns + c];
        }
        sum = wc_is_integer(p->type) ? floor(sum + 0.5) : sum / multiplicity(p, im, i, j);
        *site = !p->spec.lifts ? sum : p->spec.flow == WC_SPLIT ? *site + sum : *site - sum;
    }
}

static void scale(const problem *p, int level, image *im) {
    for (ptrdiff_t at = 0; at < im->rows * im->columns; at++) {
        const int channel = channel_at(level, at / im->columns, at % im->columns);
        if (channel >= 0)
            im->sites[at] *= pow(p->spec.scale[channel], p->spec.flow == WC_SPLIT ? 1 : -1);
    }
}

static void run_level(const problem *p, int level, image *im) {
    const bool splits = p->spec.flow == WC_SPLIT;
    const size_t bytes = im->rows * im->columns * sizeof(double);
    if (!splits)
        scale(p, level, im);
    double *before = memcpy(malloc(bytes), im->sites, bytes);
    for (ptrdiff_t s = 0; s < p->spec.stencil_count; s++)
        apply(p, level, &p->spec.stencils[splits ? s : p->spec.stencil_count - 1 - s],
              p->spec.lifts ? im->sites : before, im);
    if (splits)
        scale(p, level, im);
    free(before);
}

static ptrdiff_t place(const problem *p, const image *im, ptrdiff_t rows, ptrdiff_t columns,
                       ptrdiff_t site) {
    const ptrdiff_t row = im->index[0] * rows + site / columns;
    return ((row * p->batch[1] + im->index[1]) * columns + site % columns) * p->batch[2] +
           im->index[2];
}

static void tie(const problem *p, double *fine, double *coarse) {
    *(p->spec.flow == WC_SPLIT ? coarse : fine) = *(p->spec.flow == WC_SPLIT ? fine : coarse);
}

/* Ties a channel to its `band`, if there is one, and returns its number of sites. */
static ptrdiff_t tie_band(const problem *p, int level, int channel, image *im, double *band) {
    const ptrdiff_t rows = level % 2 == 0    ? (im->rows + 1 - channel) / 2
                           : im->columns % 2 ? 1
                                             : im->rows;
    const ptrdiff_t count = band ? tie_band(p, level, channel, im, NULL) : 0;
    ptrdiff_t site = 0;
    for (ptrdiff_t at = 0; at < im->rows * im->columns; at++)
        if (channel_at(level, at / im->columns, at % im->columns) == channel && (site++, band))
            tie(p, &im->sites[at], &band[place(p, im, rows, count / rows, site - 1)]);
    return site;
}

/* Ties an image to the `signal`, or else to every other site of a `finer` image. */
static void tie_signal(const problem *p, image *im, double *signal, const image *finer) {
    for (ptrdiff_t at = 0; at < im->rows * im->columns; at++) {
        const ptrdiff_t rows = im->length[0], columns = im->length[1];
        const ptrdiff_t i = wc_min(at / im->columns, rows - 1),
                        j = wc_min(at % im->columns, columns - 1);
        const bool is_padding = at != i * im->columns + j;
        double *entry = finer ? &finer->sites[2 * (i * finer->columns + j)]
                              : &signal[place(p, im, rows, columns, i * columns + j)];
        if (!is_padding || (p->spec.repeats && p->spec.flow == WC_SPLIT))
            tie(p, entry, &im->sites[at]);
        else if (p->spec.repeats)
            *entry += im->sites[at];
    }
}

static void run_from(const problem *p, int level, image *im, double *bands) {
    if (p->spec.flow == WC_SPLIT)
        run_level(p, level, im);
    tie_band(p, level, 1, im, bands + p->offsets[level]);
    if (level == p->levels) {
        tie_band(p, level, 0, im, bands + p->offsets[0]);
    } else if (level % 2) {
        run_from(p, level + 1, im, bands);
    } else {
        image coarse = make_image(p, im->index, (im->rows + 1) / 2, (im->columns + 1) / 2);
        if (p->spec.flow == WC_MERGE)
            run_from(p, level + 1, &coarse, bands);
        tie_signal(p, &coarse, NULL, im);
        if (p->spec.flow == WC_SPLIT)
            run_from(p, level + 1, &coarse, bands);
        free(coarse.sites);
    }
    if (p->spec.flow == WC_MERGE)
        run_level(p, level, im);
}

static void reference(const void *context, double *input, double *output) {
    const problem *p = context;
    const bool splits = p->spec.flow == WC_SPLIT;
    for (ptrdiff_t n = 0; n < p->batch[0] * p->batch[1] * p->batch[2]; n++) {
        const ptrdiff_t index[] = {n / p->batch[2] / p->batch[1], n / p->batch[2] % p->batch[1],
                                   n % p->batch[2]};
        image im = make_image(p, index, p->length[0], p->length[1]);
        if (!splits)
            run_from(p, 1, &im, input);
        tie_signal(p, &im, splits ? input : output, NULL);
        if (splits)
            run_from(p, 1, &im, output);
        free(im.sites);
    }
}

static wc_status run(const void *context, void *input, void *output, int workers) {
    return wc_multilevel_run(((const problem *)context)->multilevel, input, output, workers);
}

/* Mirrored stencils must be symmetric, so the taps come in the orbits of a square. */
static wc_stencil random_stencil(const problem *p, int index, wc_tap *taps) {
    const wc_stencil stencil = {p->spec.lifts ? (int)random_between(0, 1) : index, 6,
                                8 * random_between(1, ORBITS), taps};
    for (ptrdiff_t t = 0; t < stencil.tap_count; t += 8) {
        const int a = (int)random_between(0, 2);
        const int b = p->spec.lifts ? (a + 1) % 2 : (int)random_between(0, 2);
        const double weight = (double)random_between(-3, 3) / 64;
        for (int k = 0; k < 8; k++)
            taps[t + k] =
                (wc_tap){(k & 4 ? a : b) * (k & 1 ? 1 : -1), (k & 4 ? b : a) * (k & 2 ? 1 : -1),
                         p->spec.wraps ? weight + k / 6 / 64.0 : weight};
    }
    return stencil;
}

static void choose_layout(problem *p) {
    do {
        for (int a = 0; a < 3; a++)
            p->batch[a] = random_between(0, 2) ? 1 : random_between(1, a == 2 ? 9 : 3);
        for (int a = 0; a < 2; a++)
            p->length[a] = random_between(2 - p->spec.wraps, 1 << random_between(1, 9));
    } while (p->batch[0] * p->batch[1] * p->batch[2] * p->length[0] * p->length[1] > MAX_SAMPLES);

    const ptrdiff_t images = p->batch[0] * p->batch[1] * p->batch[2];
    const int wanted = (int)random_between(1, MAX_LEVELS);
    ptrdiff_t rows = p->length[0], columns = p->length[1], low = 0;
    while (p->levels < wanted && (p->spec.wraps || wc_min(rows, columns) > 1)) {
        image im = make_image(p, p->batch, rows, columns);
        p->offsets[++p->levels] = p->size;
        p->size += images * tie_band(p, p->levels, 1, &im, NULL);
        low = tie_band(p, p->levels, 0, &im, NULL);
        rows = p->levels % 2 ? rows : (rows + 1) / 2;
        columns = p->levels % 2 ? columns : (columns + 1) / 2;
        free(im.sites);
    }
    p->offsets[0] = p->size;
    p->size += images * low;
}

bool check_quincunx(wc_isa isa) {
    problem p = {.type = (wc_type)random_between(0, WC_TYPE_COUNT - 1)};
    p.spec.flow = random_between(0, 1) ? WC_SPLIT : WC_MERGE;
    p.spec.wraps = random_between(0, 1);
    p.spec.lifts = wc_is_integer(p.type) || random_between(0, 1);
    p.spec.transposes = !p.spec.lifts && !p.spec.wraps && random_between(0, 1);
    p.spec.repeats = !(p.spec.lifts && p.spec.flow == WC_MERGE) && random_between(0, 1);
    for (int c = 0; c < 2; c++)
        p.spec.scale[c] = wc_is_integer(p.type) ? 1 : 1 + random_real() / 4;
    choose_layout(&p);

    wc_tap taps[MAX_STENCILS][MAX_TAPS];
    wc_stencil stencils[MAX_STENCILS];
    p.spec.stencils = stencils;
    p.spec.stencil_count = p.spec.lifts ? random_between(0, MAX_STENCILS) : 2;
    for (int s = 0; s < p.spec.stencil_count; s++)
        stencils[s] = random_stencil(&p, s, taps[s]);

    wc_quincunx *levels[2];
    for (int is_pair = 0; is_pair < 2; is_pair++) {
        p.spec.is_pair = is_pair;
        require(wc_quincunx_new(&p.spec, p.type, isa, &levels[is_pair]) == WC_OK,
                "building levels");
    }
    const wc_quincunx_layout layout = {p.levels,  p.batch,   p.length,
                                       levels[1], levels[0], p.offsets};
    require(wc_quincunx_multilevel_new(&layout, &p.multilevel) == WC_OK, "building a transform");
    const ptrdiff_t samples = p.batch[0] * p.batch[1] * p.batch[2] * p.length[0] * p.length[1];
    const bool splits = p.spec.flow == WC_SPLIT;
    const bool ok = check_runs(
        &(trial){p.type, splits ? samples : p.size, splits ? p.size : samples, &p, reference, run});
    wc_multilevel_free(p.multilevel);
    for (int is_pair = 0; is_pair < 2; is_pair++)
        wc_quincunx_free(levels[is_pair]);
    return ok;
}
