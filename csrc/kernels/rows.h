/* Finding rows, and moving narrow ones, such as pixels, between a signal and its two phases. */
#ifndef WC_ROWS_H
#define WC_ROWS_H

#include "../simd.h"
#include "../stage.h"

static inline sample *row(const wc_rows *rows, ptrdiff_t index, ptrdiff_t width) {
    return (sample *)rows->data + wc_slot(rows, index) * width;
}

static inline void next_item(wc_rows *rows, ptrdiff_t width) {
    rows->data += rows->held * width * SAMPLE_BYTES;
}

SPECIALISED void unzip_spans(sample *restrict even, sample *restrict odd,
                             const sample *restrict from, ptrdiff_t count, ptrdiff_t width,
                             ptrdiff_t span) {
    for (ptrdiff_t i = 0; i < count; i++) {
        memcpy(even + i * width, from + 2 * i * width, span * sizeof(sample));
        memcpy(odd + i * width, from + (2 * i + 1) * width, span * sizeof(sample));
    }
}

SPECIALISED void zip_spans(sample *restrict to, const sample *restrict even,
                           const sample *restrict odd, ptrdiff_t count, ptrdiff_t width,
                           ptrdiff_t span) {
    for (ptrdiff_t i = 0; i < count; i++) {
        memcpy(to + 2 * i * width, even + i * width, span * sizeof(sample));
        memcpy(to + (2 * i + 1) * width, odd + i * width, span * sizeof(sample));
    }
}

/* A copy of constant size is a single move, so every row but the last is copied as the next power
 * of two: the surplus is less than a row, and the next row overwrites it. */
#define BY_SPAN(width, call)                                                                       \
    ((width) == 1    ? call(1, 1)                                                                  \
     : (width) == 2  ? call(2, 2)                                                                  \
     : (width) <= 4  ? call(width, 4)                                                              \
     : (width) <= 8  ? call(width, 8)                                                              \
     : (width) <= 16 ? call(width, 16)                                                             \
                     : call(width, width))

/* Deals `count` pairs of rows, at least one. */
static inline void unzip_rows(sample *even, sample *odd, const sample *from, ptrdiff_t count,
                              ptrdiff_t width) {
#define CALL(width, span) unzip_spans(even, odd, from, count - 1, width, span)
    BY_SPAN(width, CALL);
#undef CALL
    const ptrdiff_t last = (count - 1) * width;
    unzip_spans(even + last, odd + last, from + 2 * last, 1, width, width);
}

static inline void zip_rows(sample *to, const sample *even, const sample *odd, ptrdiff_t count,
                            ptrdiff_t width) {
#define CALL(width, span) zip_spans(to, even, odd, count - 1, width, span)
    BY_SPAN(width, CALL);
#undef CALL
    const ptrdiff_t last = (count - 1) * width;
    zip_spans(to + 2 * last, even + last, odd + last, 1, width, width);
}

#endif
