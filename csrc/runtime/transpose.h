/* Between a line of blocks of m samples, and m rows that each hold one sample of every block. */
#ifndef WC_TRANSPOSE_H
#define WC_TRANSPOSE_H

#include "simd.h"
#include "util.h"

/* Swaps the upper `size` lanes of each group in x[r] with the lower ones in x[r + size]. */
#define EXCHANGE(x, size)                                                                          \
    UNROLLED_FOR (int r = 0; r < LANES; r++)                                                       \
        if (!(r & size)) {                                                                         \
            const vec a = x[r], b = x[r + size];                                                   \
            x[r] = SHUFFLE(a, b, LOWER_##size);                                                    \
            x[r + size] = SHUFFLE(a, b, UPPER_##size);                                             \
        }
#define LOWER(i, size) ((i) & size ? LANES + (i) - size : (i))
#define UPPER(i, size) ((i) & size ? LANES + (i) : (i) + size)
#define LOWER_1(i) LOWER(i, 1)
#define LOWER_2(i) LOWER(i, 2)
#define LOWER_4(i) LOWER(i, 4)
#define LOWER_8(i) LOWER(i, 8)
#define UPPER_1(i) UPPER(i, 1)
#define UPPER_2(i) UPPER(i, 2)
#define UPPER_4(i) UPPER(i, 4)
#define UPPER_8(i) UPPER(i, 8)

SPECIALISED void exchange_level(vec x[LANES], int size) {
    if (size == 1)
        EXCHANGE(x, 1)
#if LANES > 2
    if (size == 2)
        EXCHANGE(x, 2)
#endif
#if LANES > 4
    if (size == 4)
        EXCHANGE(x, 4)
#endif
#if LANES > 8
    if (size == 8)
        EXCHANGE(x, 8)
#endif
}

/* A square of LANES blocks, of which only the first `rows` samples matter. The order of the
 * exchanges lets the compiler drop most of those that the other samples would need. */
SPECIALISED void square_to_rows(sample *to, ptrdiff_t pitch, const sample *line, int m, int rows) {
    vec x[LANES];
    UNROLLED_FOR (int b = 0; b < LANES; b++)
        x[b] = load(line + b * m);
    UNROLLED_FOR (int size = LANES / 2; size > 0; size /= 2)
        exchange_level(x, size);
    UNROLLED_FOR (int p = 0; p < rows; p++)
        store(to + p * pitch, x[p]);
}

/* Each store runs over into the next blocks, which are stored after it. */
SPECIALISED void square_to_line(sample *line, int m, const sample *from, ptrdiff_t pitch,
                                int rows) {
    vec x[LANES];
    UNROLLED_FOR (int p = 0; p < LANES; p++)
        x[p] = p < rows ? load(from + p * pitch) : x[p % rows];
    UNROLLED_FOR (int size = 1; size < LANES; size *= 2)
        exchange_level(x, size);
    UNROLLED_FOR (int b = 0; b < LANES; b++)
        store(line + b * m, x[b]);
}

/* `rows` has room for LANES rows even if m is less. */
typedef struct {
    sample *line, *rows;
    ptrdiff_t pitch, blocks;
    int m;
    int ahead; /* bytes from this part of the line to the one that comes next */
} transposition;

SPECIALISED void transpose_squares(transposition t, bool to_rows, int rows) {
    for (ptrdiff_t next = 0; next < t.blocks; next += LANES) {
        const ptrdiff_t b = wc_min(next, t.blocks - LANES);
        for (int first = 0; first < t.m; first += rows) {
            const int p = t.m < LANES ? first : (int)wc_min(first, t.m - LANES);
            sample *line = t.line + b * t.m + p, *square = t.rows + p * t.pitch + b;
            prefetch_at(t.line + b * t.m + p * LANES, rows * LANES, t.ahead);
            if (to_rows)
                square_to_rows(square, t.pitch, line, t.m, rows);
            else
                square_to_line(line, t.m, square, t.pitch, rows);
        }
    }
}

SPECIALISED void transpose(transposition t, bool to_rows) {
    /* A block shorter than a vector is moved together with what follows it, so the last few cannot.
     */
    transposition squares = t;
    squares.blocks -= t.m < LANES ? (LANES - 1) / t.m : 0;
    if (squares.blocks < LANES)
        squares.blocks = 0;
    else if (LANES > 4 && t.m <= 4)
        transpose_squares(squares, to_rows, 4);
    else if (LANES > 8 && t.m <= 8)
        transpose_squares(squares, to_rows, 8);
    else
        transpose_squares(squares, to_rows, LANES);

    for (ptrdiff_t b = squares.blocks; b < t.blocks; b++)
        for (int p = 0; p < t.m; p++) {
            sample *in_line = &t.line[b * t.m + p], *in_row = &t.rows[p * t.pitch + b];
            *(to_rows ? in_row : in_line) = *(to_rows ? in_line : in_row);
        }
}

#endif
