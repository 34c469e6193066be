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
    sample *ring;
    ptrdiff_t slices, ready; /* those that the ring holds, and the first that it has yet to take */
} box;

typedef struct {
    sample weights[2][WC_CLUES], share, floor;
} rule;

typedef struct {
    const wc_adaptation *spec;
    ptrdiff_t count, pitch;
    rule rule;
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

SPECIALISED vec sum_at(const sample *const *lines, int terms, ptrdiff_t i) {
    vec sum = load(lines[0] + i);
    for (int t = 1; t < terms; t++)
        sum += load(lines[t] + i);
    return sum;
}

SPECIALISED void add_few(sample *to, const sample *const *lines, int terms, ptrdiff_t count) {
    for (ptrdiff_t i = 0; i < count; i += LANES)
        store(to + i, sum_at(lines, terms, i));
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

/* The rows of a ring that add up to the boxes round one row. */
typedef struct {
    const sample *rows[MOST_ROWS];
    int terms;
} stack;

static void find_stack(stack *to, const work *w, const box *b, ptrdiff_t slice, ptrdiff_t row) {
    const ptrdiff_t *shape = w->spec->shape;
    to->terms = 0;
    for (ptrdiff_t s = slice - b->radii[0]; s <= slice + b->radii[0]; s++) {
        const sample *first = ring_row(w, b, wc_clamp(s, 0, shape[0] - 1), 0);
        for (ptrdiff_t r = row - b->radii[1]; r <= row + b->radii[1]; r++)
            to->rows[to->terms++] = first + wc_clamp(r, 0, shape[1] - 1) * w->pitch;
    }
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

/* What the numbers of a row have in common. Each loop has a copy, which no store can reach. */
typedef struct {
    rule rule;
    const sample *const *boxes[2];
    int terms[2];
} evidence;

typedef struct {
    vec own, pilot;
} gains;

SPECIALISED gains gains_at(const evidence *e, vec own, vec guided, ptrdiff_t i, bool has_pilot) {
    const vec clues[WC_CLUES] = {[WC_OWN] = own,
                                 [WC_GUIDE] = guided,
                                 [WC_FIRST_BOX] = sum_at(e->boxes[0], e->terms[0], i),
                                 [WC_SECOND_BOX] = sum_at(e->boxes[1], e->terms[1], i)};
    vec v = splat(1);
    UNROLLED_FOR (int form = 0; form < 2; form++) {
        vec sum = splat(e->rule.weights[form][WC_ONE]);
        UNROLLED_FOR (int clue = WC_OWN; clue < WC_CLUES; clue++)
            sum = madd(clues[clue], splat(e->rule.weights[form][clue]), sum);
        v *= choose(sum > splat(0), sum, splat(0));
    }
    if (!has_pilot)
        return (gains){.own = v / (v + 1)};
    return (gains){v * (1 - e->rule.share) / (v + 1), v * e->rule.share / (v + e->rule.floor)};
}

SPECIALISED vec power_of(vec number, sample unit) {
    const vec power = (number * unit) * (number * unit);
    return choose(power < splat(MOST_POWER), power, splat(MOST_POWER));
}

/* Real numbers with a pilot go through in one loop. The last vector overlaps, so it is read first.
 */
SPECIALISED void refine_reals(evidence e, sample *numbers, const sample *pilots, ptrdiff_t count,
                              sample unit, sample pilot_unit) {
    vec last = {0};
    for (ptrdiff_t next = -LANES; next < count - LANES; next += LANES) {
        const ptrdiff_t i = next < 0 ? count - LANES : next;
        const vec y = load(numbers + i), pilot = load(pilots + i);
        const gains g = gains_at(&e, power_of(y, unit), power_of(pilot, pilot_unit), i, true);
        if (next < 0)
            last = y * g.own + pilot * g.pilot;
        else
            store(numbers + i, y * g.own + pilot * g.pilot);
    }
    store(numbers + count - LANES, last);
}

/* Replaces the powers of the numbers, and of any pilots, with their gains. */
SPECIALISED void find_gains(const work *w, evidence e, bool has_pilot) {
    sample *own = w->own, *guided = w->guided;
    for (ptrdiff_t i = 0, count = w->count; i < count; i += LANES) {
        const gains g = gains_at(&e, load(own + i), load(guided + i), i, has_pilot);
        store(own + i, g.own);
        if (has_pilot)
            store(guided + i, g.pilot);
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

SPECIALISED void shrink_row(const work *w, ptrdiff_t slice, ptrdiff_t row, bool has_pilot) {
    stack stacks[2];
    for (int b = 0; b < 2; b++)
        find_stack(&stacks[b], w, &w->boxes[b], slice, row);
    const sample *const *a = stacks[0].rows, *const *b = stacks[1].rows;
    const evidence e = {w->rule, {a, b}, {stacks[0].terms, stacks[1].terms}};
    sample *numbers = row_of(&w->band, slice, row);
    const sample *pilots = has_pilot ? row_of(&w->guide, slice, row) : NULL;

    if (has_pilot && w->band.parts == 1 && w->count >= LANES) {
        if (e.terms[0] == 3 && e.terms[1] == 3) {
            const sample *const few[] = {a[0], a[1], a[2], b[0], b[1], b[2]};
            refine_reals((evidence){w->rule, {few, few + 3}, {3, 3}}, numbers, pilots, w->count,
                         w->band.unit, w->guide.unit);
        } else {
            refine_reals(e, numbers, pilots, w->count, w->band.unit, w->guide.unit);
        }
        return;
    }
    find_powers(w->own, &w->band, slice, row);
    find_guides(w, slice, row);
    find_gains(w, e, has_pilot);
    if (w->band.parts == 2)
        apply_gains(w, numbers, pilots, has_pilot, 2);
    else
        apply_gains(w, numbers, pilots, has_pilot, 1);
}

static void shrink_item(work *w) {
    w->boxes[0].ready = w->boxes[1].ready = 0;
    for (ptrdiff_t slice = 0; slice < w->spec->shape[0]; slice++) {
        for (int b = 0; b < 2; b++)
            advance(w, &w->boxes[b], slice);
        for (ptrdiff_t row = 0; row < w->spec->shape[1]; row++)
            if (w->spec->places[0])
                shrink_row(w, slice, row, false);
            else
                shrink_row(w, slice, row, true);
    }
}

/* The weights of the boxes become those of their sums. */
static rule rule_of(const wc_adaptation *spec) {
    rule r = {.share = (sample)spec->share, .floor = (sample)spec->floor};
    for (int clue = 0; clue < WC_CLUES; clue++) {
        double volume = 1;
        for (int a = 0; a < WC_ADAPT_AXES && clue >= WC_FIRST_BOX; a++)
            volume *= 2 * spec->radii[clue - WC_FIRST_BOX][a] + 1;
        for (int form = 0; form < 2; form++)
            r.weights[form][clue] = (sample)(spec->weights[form][clue] / volume);
    }
    return r;
}

void KERNEL_NAME(wc_adapt)(const wc_adaptation *spec, const void *guide, void *band,
                           void *scratch) {
    const ptrdiff_t pitch = wc_adapt_pitch(spec);
    sample *lines = scratch, *ring = lines + WC_ADAPT_LINES * pitch;
    work w = {spec,
              spec->shape[2],
              pitch,
              rule_of(spec),
              .band = {band, spec->shape, 1 + spec->is_complex},
              .guide = {(sample *)guide, spec->guide_shape, 1 + spec->is_complex},
              .own = lines,
              .guided = lines + pitch,
              .spare = lines + 2 * pitch};
    for (int b = 0; b < 2; b++) {
        const field *source = b == 1 && !spec->places[0] ? &w.guide : &w.band;
        w.boxes[b] = (box){source, spec->radii[b], ring, wc_ring_slices(spec, b)};
        ring += w.boxes[b].slices * spec->shape[1] * pitch;
    }

    for (ptrdiff_t item = 0; item < spec->items; item++) {
        w.band.unit = (sample)(1 / spec->noise[item]);
        w.guide.unit = (sample)(1 / spec->guide_noise[item]);
        shrink_item(&w);
        w.band.data = row_of(&w.band, spec->shape[0], 0);
        w.guide.data = row_of(&w.guide, spec->guide_shape[0], 0);
    }
}
