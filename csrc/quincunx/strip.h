/* Some columns of one image, and where their sites lie: in the rings, the signal and the bands. */
#ifndef WC_QUINCUNX_STRIP_H
#define WC_QUINCUNX_STRIP_H

#include "driver/rows.h"
#include "quincunx.h"

/* The sites of one parity of row and of column, in a band: those of row i start at
 * first + i / 2 * pitch. They may be held in a `window`, and are not kept if `first` is NULL. */
typedef struct {
    sample *first;
    ptrdiff_t pitch;
    const wc_rows *window;
    sample factor;
} track;

typedef struct {
    const wc_quincunx *levels;
    wc_strip_sizes sizes;
    ptrdiff_t length[2], sites[2]; /* rows and columns of the signal, and with any padding */
    ptrdiff_t depth, lanes;        /* samples at each site: in the arrays, and in the strip */
    wc_range outputs, pairs;       /* rows of sites, and pairs of columns */

    wc_rows signal, approx;
    ptrdiff_t signal_pitch;
    track tracks[2][2];

    sample *rings[WC_QUINCUNX_RINGS]; /* each points at the strip's first pair */
    const sample **inputs;
    wc_border_column *border;
    ptrdiff_t border_count;

    /* By parity: runs of the input and the output to prefetch while the stencils do arithmetic. */
    const sample *upcoming[2][2];
} strip;

static inline bool splits(const strip *s) {
    return s->levels->flow == WC_SPLIT;
}

static inline ptrdiff_t first_row(const strip *s) {
    return s->outputs.begin - s->levels->reach;
}

static inline ptrdiff_t ring_slot(const strip *s, int ring, ptrdiff_t row) {
    return (row - first_row(s)) % s->levels->ring_rows[ring];
}

static inline sample *ring_row(const strip *s, int ring, ptrdiff_t row) {
    return s->rings[ring] + 2 * ring_slot(s, ring, row) * s->sizes.pitch;
}

/* The row or column of the input that stands at `index`, or -1 for zeros. */
static inline ptrdiff_t source_of(const strip *s, int axis, ptrdiff_t index) {
    if (!s->levels->wraps)
        return wc_mirrored(index, s->length[axis]);
    index = wc_modulo(index, s->sites[axis]);
    return !splits(s) || index < s->length[axis] ? index : s->levels->repeats ? index - 1 : -1;
}

/* A site on a mirror is its own image. To transpose a mirrored filter, count it twice going in and
 * half coming out. */
static inline int multiplicity(const strip *s, int axis, ptrdiff_t index) {
    return s->levels->transposes && (index == 0 || index == s->length[axis] - 1) ? 2 : 1;
}

/* The sites of a chessboard's colour lie in raster order: as rows if those are of one length, and
 * otherwise as one run. */
static inline track chessboard(const strip *s, sample *band, ptrdiff_t planes, ptrdiff_t item,
                               ptrdiff_t plane, int row_parity, int channel) {
    const ptrdiff_t rows = s->sites[0], columns = s->sites[1];
    if (columns % 2 == 0)
        return (track){band +
                           ((item * rows + row_parity) * planes + plane) * (columns / 2) * s->depth,
                       planes * columns * s->depth};
    const ptrdiff_t before = (item * planes + plane) * ((rows * columns + 1 - channel) / 2);
    return (track){band + (before + (row_parity * columns + 1 - channel) / 2) * s->depth,
                   columns * s->depth};
}

/* Image `plane` of the job's `item`, from sample `lane` of each site on. */
static void aim(strip *s, const wc_level *level, const wc_level_job *job, ptrdiff_t item,
                ptrdiff_t plane, ptrdiff_t lane) {
    const wc_axis *outer = level->axes, *inner = outer + 1;
    const wc_rows output = wc_part(job->output, outer->outputs, job->range);
    s->signal_pitch = outer->width;
    s->signal = wc_skip_items(splits(s) ? job->input : output, item, wc_signal_row_bytes(level));
    s->signal.data += (plane * inner->length * s->depth + lane) * SAMPLE_BYTES;

    for (int i = 0; i < 4; i++) {
        const int row = i / 2, parity = i % 2, channel = row ^ parity;
        const int band = channel              ? WC_QUINCUNX_FIRST_HIGH
                         : s->levels->is_pair ? i
                                              : WC_QUINCUNX_LOW;
        const ptrdiff_t columns = inner->band_length[parity] * s->depth,
                        pitch = inner->batch * columns;
        sample *data = (sample *)wc_band_data(level, job->coefficients, band);
        track *t = &s->tracks[row][parity];
        if (channel || !s->levels->is_pair) {
            *t = chessboard(s, data, inner->batch, job->first_item + item, plane, row, channel);
        } else if (band == WC_QUINCUNX_SECOND_HIGH) {
            const ptrdiff_t rows = (job->first_item + item) * outer->band_length[1];
            *t = (track){data + rows * pitch + plane * columns, pitch};
        } else {
            s->approx = wc_skip_items(splits(s) ? output : job->input, item, pitch * SAMPLE_BYTES);
            *t = (track){(sample *)s->approx.data + plane * columns, pitch, &s->approx};
        }
        t->first = job->discard && band != WC_QUINCUNX_LOW ? NULL : t->first + lane;
        t->factor = (sample)s->levels->factors[band];
    }
}

static inline sample *signal_row(const strip *s, ptrdiff_t row) {
    return (sample *)s->signal.data + wc_slot(&s->signal, row) * s->signal_pitch;
}

static inline sample *band_row(const track *t, ptrdiff_t row) {
    return t->first + (t->window ? wc_slot(t->window, row / 2) : row / 2) * t->pitch;
}

#endif
