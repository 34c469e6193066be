/* Moving a row between the arrays and the two halves of a ring's row. */
#ifndef WC_QUINCUNX_EXCHANGE_H
#define WC_QUINCUNX_EXCHANGE_H

#include "strip.h"

/* The pairs that load as they lie. Those on a mirror may count twice. */
static inline wc_range plain_pairs(const strip *s) {
    const wc_range loaded = {s->pairs.begin - s->sizes.halo, s->pairs.end + s->sizes.halo};
    const int mirrors = s->levels->transposes;
    return wc_intersect(loaded, (wc_range){mirrors, (s->length[1] - mirrors) / 2});
}

static void find_border(strip *s) {
    const wc_range plain = plain_pairs(s);
    s->border_count = 0;
    for (ptrdiff_t k = s->pairs.begin - s->sizes.halo; k < s->pairs.end + s->sizes.halo; k++) {
        k = k == plain.begin ? plain.end : k;
        for (int parity = 0; parity < 2 && k < s->pairs.end + s->sizes.halo; parity++) {
            const ptrdiff_t source = source_of(s, 1, 2 * k + parity);
            s->border[s->border_count++] =
                (wc_border_column){k - s->pairs.begin, source, parity, multiplicity(s, 1, source)};
        }
    }
}

/* The stencils prefetch, so these loops do not. */
SPECIALISED void move_samples(sample *outside, sample *halves[2], ptrdiff_t count, bool loads) {
    for (ptrdiff_t next = 0; next < count; next += LANES) {
        const ptrdiff_t i = wc_min(next, count - LANES);
        vec even, odd;
        if (loads) {
            load_unzipped(outside + 2 * i, &even, &odd);
            store(halves[0] + i, even);
            store(halves[1] + i, odd);
        } else {
            store_zipped(outside + 2 * i, load(halves[0] + i), load(halves[1] + i));
        }
    }
}

static inline void scale_run(sample *to, const sample *from, ptrdiff_t count, sample factor) {
    for (ptrdiff_t next = 0; next < count; next += 2 * LANES) {
        const ptrdiff_t i = wc_min(next, count - 2 * LANES);
        UNROLLED_FOR (int v = 0; v < 2; v++)
            store(to + i + v * LANES, SCALED(load(from + i + v * LANES), splat(factor)));
    }
}

/* `count` sites, which lie `step` sites apart outside. */
SPECIALISED void move_sites(const strip *s, sample *outside, int step, sample *inside,
                            ptrdiff_t count, sample factor, bool loads) {
    const ptrdiff_t lanes = s->lanes, stride = step * s->depth;
    if (stride == lanes && count * lanes >= 2 * LANES)
        scale_run(loads ? inside : outside, loads ? outside : inside, count * lanes, factor);
    else if (loads)
        copy_rows(inside, lanes, outside, stride, count, lanes, factor);
    else
        copy_rows(outside, stride, inside, lanes, count, lanes, factor);
}

static inline sample *site_in(const strip *s, sample *ring_row, int parity, ptrdiff_t pair) {
    return ring_row + parity * s->sizes.pitch + (pair - s->pairs.begin) * s->lanes;
}

SPECIALISED void move_signal(const strip *s, sample *line, sample *ring, wc_range pairs,
                             sample factor, bool loads) {
    sample *halves[] = {site_in(s, ring, 0, pairs.begin), site_in(s, ring, 1, pairs.begin)};
    const ptrdiff_t count = wc_size(pairs);
    if (count == 0)
        return;
    line += 2 * pairs.begin * s->depth;
    if (factor != 1 || s->lanes < s->depth)
        for (int parity = 0; parity < 2; parity++)
            move_sites(s, line + parity * s->depth, 2, halves[parity], count, factor, loads);
    else if (s->lanes == 1 && count >= LANES)
        move_samples(line, halves, count, loads);
    else if (loads)
        unzip_rows(halves[0], halves[1], line, count, s->lanes);
    else
        zip_rows(line, halves[0], halves[1], count, s->lanes);
}

/* The same run two rows on, which need not exist. */
static inline const sample *further(const sample *line, ptrdiff_t samples) {
    return (const sample *)((uintptr_t)line + samples * SAMPLE_BYTES);
}

static inline void expect_signal(strip *s, const sample *line, bool is_output) {
    const ptrdiff_t first = 2 * (s->signal_pitch + s->pairs.begin * s->depth);
    for (int half = 0; half < 2; half++)
        s->upcoming[half][is_output] = further(line, first + half * wc_size(s->pairs) * s->depth);
}

/* Of one `parity`, or of both if that is negative. */
SPECIALISED void load_border(const strip *s, sample *ring, const sample *line, int parity,
                             sample factor) {
    for (const wc_border_column *c = s->border; c < s->border + s->border_count; c++) {
        if (parity >= 0 && c->parity != parity)
            continue;
        sample *site = ring + c->parity * s->sizes.pitch + c->pair * s->lanes;
        const ptrdiff_t source = (parity < 0 ? c->source : c->source / 2) * s->depth;
        for (ptrdiff_t i = 0; i < s->lanes; i++)
            site[i] = c->source < 0 ? 0 : SCALED(line[source + i], factor * (sample)c->weight);
    }
}

static void load_signal(strip *s, ptrdiff_t row) {
    const ptrdiff_t source = source_of(s, 0, row);
    sample *ring = ring_row(s, 0, row);
    if (source < 0) {
        memset(ring - 2 * s->sizes.margin, 0, 2 * s->sizes.pitch * sizeof(sample));
        return;
    }
    sample *line = signal_row(s, source);
    const sample factor = (sample)multiplicity(s, 0, source);
    move_signal(s, line, ring, plain_pairs(s), factor, true);
    load_border(s, ring, line, -1, factor);
    expect_signal(s, line, false);
}

/* The sites of one of the first level's channels. */
static void load_band(strip *s, int ring, ptrdiff_t row, int channel) {
    const ptrdiff_t source = source_of(s, 0, row);
    const int parity = (int)((row + channel) & 1);
    const track *t = &s->tracks[row & 1][parity];
    sample *line = band_row(t, source), *inside = ring_row(s, ring, row);
    const sample factor = t->factor * (sample)multiplicity(s, 0, source);
    const wc_range plain = plain_pairs(s);
    if (wc_size(plain) > 0)
        move_sites(s, line + plain.begin * s->depth, 1, site_in(s, inside, parity, plain.begin),
                   wc_size(plain), factor, true);
    load_border(s, inside, line, parity, factor);
    s->upcoming[channel][false] = further(line, t->pitch + s->pairs.begin * s->depth);
}

static inline bool has_column(const strip *s, ptrdiff_t column) {
    return s->pairs.begin <= column / 2 && column / 2 < s->pairs.end;
}

/* In a row of outputs that nothing reads again. */
static void halve_mirrors(const strip *s, sample *ring, int parity) {
    for (int end = 0; end < 2 && s->levels->transposes; end++) {
        const ptrdiff_t column = end * (s->length[1] - 1);
        for (ptrdiff_t i = 0; i < s->lanes && column % 2 == parity && has_column(s, column); i++)
            site_in(s, ring, parity, column / 2)[i] /= 2;
    }
}

static inline void add_run(sample *to, const sample *from, ptrdiff_t count) {
    for (ptrdiff_t i = 0; i < count; i++)
        to[i] += from[i];
}

/* The transpose of repeating the last row or column adds the padding to it. */
static void store_signal(strip *s, ptrdiff_t row) {
    const bool adds = s->levels->repeats, is_padding = row == s->length[0];
    const ptrdiff_t last = s->length[1] - 1;
    if (adds ? row + 1 == s->length[0] && s->sites[0] > s->length[0] : is_padding)
        return;
    sample *ring = ring_row(s, s->levels->last_ring, row), *line = signal_row(s, row - is_padding);
    for (int parity = 0; parity < 2; parity++) {
        halve_mirrors(s, ring, parity);
        if (is_padding)
            add_run(ring + parity * s->sizes.pitch,
                    ring_row(s, s->levels->last_ring, row - 1) + parity * s->sizes.pitch,
                    wc_size(s->pairs) * s->lanes);
    }
    const sample factor = (sample)1 / (sample)multiplicity(s, 0, row);
    move_signal(s, line, ring, wc_intersect(s->pairs, (wc_range){0, s->length[1] / 2}), factor,
                false);
    if (last % 2 == 0 && has_column(s, last)) {
        sample *site = site_in(s, ring, 0, last / 2);
        if (adds && s->sites[1] > s->length[1])
            add_run(site, site + s->sizes.pitch, s->lanes);
        move_sites(s, line + last * s->depth, 1, site, 1, factor, false);
    }
    expect_signal(s, line, true);
}

static void store_band(strip *s, int ring, ptrdiff_t row, int channel) {
    const int parity = (int)((row + channel) & 1);
    const track *t = &s->tracks[row & 1][parity];
    const ptrdiff_t count = wc_min(s->pairs.end, (s->sites[1] + 1 - parity) / 2) - s->pairs.begin;
    if (!t->first || count <= 0)
        return;
    sample *line = band_row(t, row) + s->pairs.begin * s->depth, *inside = ring_row(s, ring, row);
    halve_mirrors(s, inside, parity);
    move_sites(s, line, 1, site_in(s, inside, parity, s->pairs.begin), count,
               t->factor / (sample)multiplicity(s, 0, row), false);
    s->upcoming[channel][true] = further(line, t->pitch);
}

#endif
