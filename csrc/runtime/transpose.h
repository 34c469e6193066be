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

/* load_turned() gives lane i of x[j] the sample rows[i][j]. */
#ifdef HALF
/* The loads cross the halves, which leaves rounds of zips within them. */
SPECIALISED void load_turned(vec x[LANES], const sample *const rows[LANES], bool rows_repeat) {
    (void)rows_repeat;
    UNROLLED_FOR (int first = 0; first < LANES; first += HALF) {
        floats now[HALF], next[HALF];
        UNROLLED_FOR (int i = 0; i < HALF; i++)
            now[i] = load_halves(rows[i] + first, rows[HALF + i] + first);
        UNROLLED_FOR (int size = 1; size < HALF; size *= 2) {
            UNROLLED_FOR (int i = 0; i < QUARTER; i++) {
                next[2 * i] = SHUFFLE(now[i], now[QUARTER + i], DEALT_ZIP_LOW);
                next[2 * i + 1] = SHUFFLE(now[i], now[QUARTER + i], DEALT_ZIP_HIGH);
            }
            UNROLLED_FOR (int i = 0; i < HALF; i++)
                now[i] = next[i];
        }
        UNROLLED_FOR (int i = 0; i < HALF; i++)
            x[first + i] = (vec)now[i];
    }
}
#else
/* The order of the exchanges lets the compiler drop most of those that unused outputs would need,
 * or else share those of rows that repeat. */
SPECIALISED void load_turned(vec x[LANES], const sample *const rows[LANES], bool rows_repeat) {
    UNROLLED_FOR (int i = 0; i < LANES; i++)
        x[i] = load(rows[i]);
    UNROLLED_FOR (int size = 1; size < LANES; size *= 2)
        exchange_level(x, rows_repeat ? size : LANES / 2 / size);
}
#endif

/* Turns a square: its first `inputs` rows go in, and the first `outputs` rows of the result come
 * out, in order. */
SPECIALISED void turn_square(sample *to, ptrdiff_t to_pitch, int outputs, const sample *from,
                             ptrdiff_t from_pitch, int inputs) {
    const sample *rows[LANES];
    vec x[LANES];
    UNROLLED_FOR (int i = 0; i < LANES; i++)
        rows[i] = from + i % inputs * from_pitch;
    load_turned(x, rows, inputs < LANES);
    UNROLLED_FOR (int i = 0; i < outputs; i++)
        store(to + i * to_pitch, x[i]);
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
                turn_square(square, t.pitch, rows, line, t.m, LANES);
            else /* a short block runs over into the next ones, which are stored after it */
                turn_square(line, t.m, LANES, square, t.pitch, rows);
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
