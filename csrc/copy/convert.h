/* Between the numbers of a user's array and samples: set up by view.c, run by the kernels. */
#ifndef WC_CONVERT_H
#define WC_CONVERT_H

#include "runtime/util.h"

/* A split reads `rows` lines of `count` numbers, and a merge writes them. */
typedef struct wc_lines {
    wc_flow flow;
    wc_format format;
    ptrdiff_t rows, count;
    char *numbers, *samples;
    ptrdiff_t number_pitch, number_step; /* in numbers */
    ptrdiff_t sample_pitch, sample_step; /* in samples */
} wc_lines;

/* output[c * output_pitch + r] = input[r * input_pitch + c], on samples of any type of that size.
 * There are at least WC_TURN_LEAST rows and columns. */
enum { WC_TURN_LEAST = 16 };

typedef struct wc_plane {
    const void *input;
    void *output;
    ptrdiff_t rows, columns, input_pitch, output_pitch;
} wc_plane;

static inline ptrdiff_t wc_format_bytes(wc_format format) {
    static const unsigned char bytes[] = {1, 1, 1, 2, 2, 4, 4, 8, 8, 2, 4, 8};
    return bytes[format];
}

#endif
