/* Adaptive shrinkage, a row at a time. The rings run ahead of the rows that are overwritten. */
#include "adaptive.h"
#include "runtime/simd.h"

/* Far past where a number is kept whole, and low enough that a product of two sums is in range. */
#define MOST_POWER ((sample)1e12)

enum { MOST_ROWS = (2 * WC_MAX_BOX_RADIUS + 1) * (2 * WC_MAX_BOX_RADIUS + 1) };

/* One item of the band or of its guide. */
typedef struct {
    sample *data;
    const ptrdiff_t *shape;
    int parts;
    sample unit; /* one over the noise */
} field;

typedef struct {
    const field *source;
    const int *radii;
    sample *ring, *sums;
    ptrdiff_t slices, ready; /* those that the ring holds, and the first that it has yet to take */
} box;

typedef struct {
    const wc_adaptation *spec;
    ptrdiff_t count, pitch;
    field band, guide;
    box boxes[2];
    sample *own, *guided, *spare;
} work;

static sample *row_of(const field *f, ptrdiff_t slice, ptrdiff_t row) {
    return f->data + (slice * f->shape[1] + row) * f->shape[2] * f->parts;
}

SPECIALISED void powers_of(sample *restrict to, const sample *restrict from, ptrdiff_t count,
                           sample unit, bool is_complex) {
    for (ptrdiff_t i = 0; i < count; i++) {
        const sample real = from[i << is_complex] * unit;
        const sample imag = is_complex ? from[2 * i + 1] * unit : 0;
        const sample power = is_complex ? real * real + imag * imag : real * real;
        to[i] = power < MOST_POWER ? power : MOST_POWER;
    }
}

static void find_powers(sample *to, const field *f, ptrdiff_t slice, ptrdiff_t row) {
    if (f->parts == 2)
        powers_of(to, row_of(f, slice, row), f->shape[2], f->unit, true);
    else
        powers_of(to, row_of(f, slice, row), f->shape[2], f->unit, false);
}

SPECIALISED void add_few(sample *to, const sample *const *lines, int terms, ptrdiff_t count) {
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        vec sum = load(lines[0] + i);
        UNROLLED_BY (7, int t = 1; t < terms; t++)
            sum += load(lines[t] + i);
        store(to + i, sum);
    }
}

static void add_lines(sample *to, const sample *const *lines, int terms, ptrdiff_t count) {
    if (terms == 3)
        add_few(to, (const sample *[]){lines[0], lines[1], lines[2]}, 3, count);
    else
        add_few(to, lines, terms, count);
}

static sample *ring_row(const work *w, const box *b, ptrdiff_t slice, ptrdiff_t row) {
    return b->ring + (slice % b->slices * w->spec->shape[1] + row) * w->pitch;
}

/* Takes in the slices that the boxes round `slice` need. */
static void advance(const work *w, box *b, ptrdiff_t slice) {
    const int radius = b->radii[2];
    sample *line = w->spare + WC_MAX_BOX_RADIUS;
    const sample *shifted[2 * WC_MAX_BOX_RADIUS + 1];
    for (int t = 0; t <= 2 * radius; t++)
        shifted[t] = line + t - radius;
    for (; b->ready <= wc_min(slice + b->radii[0], w->spec->shape[0] - 1); b->ready++)
        for (ptrdiff_t row = 0; row < w->spec->shape[1]; row++) {
            find_powers(line, b->source, b->ready, row);
            for (int t = 1; t <= radius; t++) {
                line[-t] = line[0];
                line[w->count - 1 + t] = line[w->count - 1];
            }
            add_lines(ring_row(w, b, b->ready, row), shifted, 2 * radius + 1, w->count);
        }
}

static void sum_boxes(const work *w, const box *b, ptrdiff_t slice, ptrdiff_t row) {
    const ptrdiff_t *shape = w->spec->shape;
    const sample *rows[MOST_ROWS];
    int terms = 0;
    for (ptrdiff_t s = slice - b->radii[0]; s <= slice + b->radii[0]; s++) {
        const sample *first = ring_row(w, b, wc_clamp(s, 0, shape[0] - 1), 0);
        for (ptrdiff_t r = row - b->radii[1]; r <= row + b->radii[1]; r++)
            rows[terms++] = first + wc_clamp(r, 0, shape[1] - 1) * w->pitch;
    }
    add_lines(b->sums, rows, terms, w->count);
}

static void find_guides(const work *w, ptrdiff_t slice, ptrdiff_t row) {
    const ptrdiff_t *const *places = w->spec->places;
    if (!places[0]) {
        find_powers(w->guided, &w->guide, slice, row);
        return;
    }
    find_powers(w->spare, &w->guide, places[0][slice], places[1][row]);
    for (ptrdiff_t i = 0; i < w->count; i++)
        w->guided[i] = w->spare[places[2][i]];
}

/* Replaces the powers of the numbers, and of any pilots, with their gains. */
SPECIALISED void find_gains(const work *w, sample weights[2][WC_CLUES], bool has_pilot) {
    sample *own = w->own, *guided = w->guided;
    const sample *sums[] = {w->boxes[0].sums, w->boxes[1].sums};
    const sample share = (sample)w->spec->share, floor = (sample)w->spec->floor;
    for (ptrdiff_t i = 0, count = w->count; i < count; i += LANES) {
        const vec clues[WC_CLUES] = {[WC_OWN] = load(own + i),
                                     [WC_GUIDE] = load(guided + i),
                                     [WC_FIRST_BOX] = load(sums[0] + i),
                                     [WC_SECOND_BOX] = load(sums[1] + i)};
        vec v = splat(1);
        UNROLLED_FOR (int form = 0; form < 2; form++) {
            vec sum = splat(weights[form][WC_ONE]);
            UNROLLED_FOR (int clue = WC_OWN; clue < WC_CLUES; clue++)
                sum = madd(clues[clue], splat(weights[form][clue]), sum);
            v *= choose(sum > splat(0), sum, splat(0));
        }
        store(own + i, (has_pilot ? v * (1 - share) : v) / (v + 1));
        if (has_pilot)
            store(guided + i, v * share / (v + floor));
    }
}

SPECIALISED void apply_gains(const work *w, sample *restrict numbers, const sample *restrict pilots,
                             bool has_pilot, int parts) {
    const sample *restrict own = w->own, *restrict guided = w->guided;
    for (ptrdiff_t i = 0, count = w->count; i < count; i++)
        for (int part = 0; part < parts; part++) {
            const sample kept = numbers[parts * i + part] * own[i];
            numbers[parts * i + part] =
                has_pilot ? kept + pilots[parts * i + part] * guided[i] : kept;
        }
}

SPECIALISED void shrink_row(const work *w, sample weights[2][WC_CLUES], ptrdiff_t slice,
                            ptrdiff_t row, bool has_pilot) {
    for (int b = 0; b < 2; b++)
        sum_boxes(w, &w->boxes[b], slice, row);
    find_powers(w->own, &w->band, slice, row);
    find_guides(w, slice, row);
    find_gains(w, weights, has_pilot);
    const sample *pilots = has_pilot ? row_of(&w->guide, slice, row) : NULL;
    if (w->band.parts == 2)
        apply_gains(w, row_of(&w->band, slice, row), pilots, has_pilot, 2);
    else
        apply_gains(w, row_of(&w->band, slice, row), pilots, has_pilot, 1);
}

static void shrink_item(work *w, sample weights[2][WC_CLUES]) {
    w->boxes[0].ready = w->boxes[1].ready = 0;
    for (ptrdiff_t slice = 0; slice < w->spec->shape[0]; slice++) {
        for (int b = 0; b < 2; b++)
            advance(w, &w->boxes[b], slice);
        for (ptrdiff_t row = 0; row < w->spec->shape[1]; row++)
            if (w->spec->places[0])
                shrink_row(w, weights, slice, row, false);
            else
                shrink_row(w, weights, slice, row, true);
    }
}

/* The weights of the boxes become those of their sums. */
static void find_weights(const wc_adaptation *spec, sample weights[2][WC_CLUES]) {
    for (int clue = 0; clue < WC_CLUES; clue++) {
        double volume = 1;
        for (int a = 0; a < WC_ADAPT_AXES && clue >= WC_FIRST_BOX; a++)
            volume *= 2 * spec->radii[clue - WC_FIRST_BOX][a] + 1;
        for (int form = 0; form < 2; form++)
            weights[form][clue] = (sample)(spec->weights[form][clue] / volume);
    }
}

void KERNEL_NAME(wc_adapt)(const wc_adaptation *spec, const void *guide, void *band,
                           void *scratch) {
    const ptrdiff_t pitch = wc_adapt_pitch(spec);
    sample *lines = scratch, *ring = lines + WC_ADAPT_LINES * pitch;
    work w = {spec,
              spec->shape[2],
              pitch,
              .band = {band, spec->shape, 1 + spec->is_complex},
              .guide = {(sample *)guide, spec->guide_shape, 1 + spec->is_complex},
              .own = lines,
              .guided = lines + pitch,
              .spare = lines + 2 * pitch};
    for (int b = 0; b < 2; b++) {
        const field *source = b == 1 && !spec->places[0] ? &w.guide : &w.band;
        w.boxes[b] =
            (box){source, spec->radii[b], ring, lines + (3 + b) * pitch, wc_ring_slices(spec, b)};
        ring += w.boxes[b].slices * spec->shape[1] * pitch;
    }

    sample weights[2][WC_CLUES];
    find_weights(spec, weights);
    for (ptrdiff_t item = 0; item < spec->items; item++) {
        w.band.unit = (sample)(1 / spec->noise[item]);
        w.guide.unit = (sample)(1 / spec->guide_noise[item]);
        shrink_item(&w, weights);
        w.band.data = row_of(&w.band, spec->shape[0], 0);
        w.guide.data = row_of(&w.guide, spec->guide_shape[0], 0);
    }
}
