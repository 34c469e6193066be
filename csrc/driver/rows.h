/* Finding rows, and moving them between an array and a buffer. */
#ifndef WC_ROWS_H
#define WC_ROWS_H

#include "runtime/simd.h"
#include "stage.h"

static inline sample *row(const wc_rows *rows, ptrdiff_t index, ptrdiff_t width) {
    return (sample *)rows->data + wc_slot(rows, index) * width;
}

static inline void next_item(wc_rows *rows, ptrdiff_t width) {
    rows->data += rows->held * width * SAMPLE_BYTES;
}

/* Integers are never scaled. */
#if INTEGER
#define SCALED(value, factor) ((void)(factor), (value))
#else
#define SCALED(value, factor) ((value) * (factor))
#endif

/* Scales `count` samples, and asks for as many again after the run `in_memory`. */
static inline void copy_run(sample *restrict to, const sample *restrict from, ptrdiff_t count,
                            sample factor, const sample *in_memory) {
    if (count < 2 * LANES) {
        for (ptrdiff_t i = 0; i < count; i++)
            to[i] = SCALED(from[i], factor);
        return;
    }
    for (ptrdiff_t next = 0; next < count; next += 2 * LANES) {
        const ptrdiff_t i = wc_min(next, count - 2 * LANES);
        prefetch_at(in_memory + i, 2 * LANES, (int)count * SAMPLE_BYTES);
        UNROLLED_FOR (int v = 0; v < 2; v++)
            store(to + i + v * LANES, SCALED(load(from + i + v * LANES), splat(factor)));
    }
}

static inline void copy_rows(sample *restrict to, ptrdiff_t to_stride, const sample *restrict from,
                             ptrdiff_t from_stride, ptrdiff_t rows, ptrdiff_t width,
                             sample factor) {
    const sample *in_memory = to_stride == width ? from : to;
    if (to_stride == width && from_stride == width) {
        copy_run(to, from, rows * width, factor, in_memory);
    } else if (width < 2 * LANES) {
        for (ptrdiff_t i = 0; i < width; i++)
            for (ptrdiff_t r = 0; r < rows; r++)
                to[r * to_stride + i] = SCALED(from[r * from_stride + i], factor);
    } else {
        for (ptrdiff_t r = 0; r < rows; r++)
            copy_run(to + r * to_stride, from + r * from_stride, width, factor,
                     in_memory + r * wc_max(to_stride, from_stride));
    }
}

static inline void unzip_samples(sample *restrict even, sample *restrict odd,
                                 const sample *restrict from, ptrdiff_t count) {
    for (ptrdiff_t next = 0; next < count && count >= LANES; next += LANES) {
        const ptrdiff_t i = wc_min(next, count - LANES);
        vec first, second;
        prefetch(from + 2 * i, 2 * LANES);
        load_unzipped(from + 2 * i, &first, &second);
        store(even + i, first);
        store(odd + i, second);
    }
    for (ptrdiff_t i = 0; i < count && count < LANES; i++) {
        even[i] = from[2 * i];
        odd[i] = from[2 * i + 1];
    }
}

static inline void zip_samples(sample *restrict to, const sample *restrict even,
                               const sample *restrict odd, ptrdiff_t count) {
    for (ptrdiff_t next = 0; next < count && count >= LANES; next += LANES) {
        const ptrdiff_t i = wc_min(next, count - LANES);
        prefetch(to + 2 * i, 2 * LANES);
        store_zipped(to + 2 * i, load(even + i), load(odd + i));
    }
    for (ptrdiff_t i = 0; i < count && count < LANES; i++) {
        to[2 * i] = even[i];
        to[2 * i + 1] = odd[i];
    }
}

/* Rows of two samples, as complex numbers are. `count` is in samples, and at least a vector. */
static inline void unzip_pairs(sample *restrict even, sample *restrict odd,
                               const sample *restrict from, ptrdiff_t count) {
    for (ptrdiff_t next = 0; next < count; next += LANES) {
        const ptrdiff_t i = wc_min(next, count - LANES);
        const vec a = load(from + 2 * i), b = load(from + 2 * i + LANES);
        prefetch(from + 2 * i, 2 * LANES);
        store(even + i, SHUFFLE(a, b, EVEN_PAIRS));
        store(odd + i, SHUFFLE(a, b, ODD_PAIRS));
    }
}

static inline void zip_pairs(sample *restrict to, const sample *restrict even,
                             const sample *restrict odd, ptrdiff_t count) {
    for (ptrdiff_t next = 0; next < count; next += LANES) {
        const ptrdiff_t i = wc_min(next, count - LANES);
        const vec a = load(even + i), b = load(odd + i);
        prefetch(to + 2 * i, 2 * LANES);
        store(to + 2 * i, SHUFFLE(a, b, ZIP_LOW_PAIRS));
        store(to + 2 * i + LANES, SHUFFLE(a, b, ZIP_HIGH_PAIRS));
    }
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
    ((width) == 2    ? call(2, 2)                                                                  \
     : (width) <= 4  ? call(width, 4)                                                              \
     : (width) <= 8  ? call(width, 8)                                                              \
     : (width) <= 16 ? call(width, 16)                                                             \
                     : call(width, width))

/* Deals `count` pairs of rows, at least one. */
static inline void unzip_rows(sample *even, sample *odd, const sample *from, ptrdiff_t count,
                              ptrdiff_t width) {
    if (width == 1) {
        unzip_samples(even, odd, from, count);
        return;
    }
    if (width == 2 && 2 * count >= LANES) {
        unzip_pairs(even, odd, from, 2 * count);
        return;
    }
#define CALL(width, span) unzip_spans(even, odd, from, count - 1, width, span)
    BY_SPAN(width, CALL);
#undef CALL
    const ptrdiff_t last = (count - 1) * width;
    unzip_spans(even + last, odd + last, from + 2 * last, 1, width, width);
}

static inline void zip_rows(sample *to, const sample *even, const sample *odd, ptrdiff_t count,
                            ptrdiff_t width) {
    if (width == 1) {
        zip_samples(to, even, odd, count);
        return;
    }
    if (width == 2 && 2 * count >= LANES) {
        zip_pairs(to, even, odd, 2 * count);
        return;
    }
#define CALL(width, span) zip_spans(to, even, odd, count - 1, width, span)
    BY_SPAN(width, CALL);
#undef CALL
    const ptrdiff_t last = (count - 1) * width;
    zip_spans(to + 2 * last, even + last, odd + last, 1, width, width);
}

#endif
