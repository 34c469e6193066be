/* The best path through a picture, by Viterbi's algorithm. */
#include <stdlib.h>

#include "runtime/util.h"

/* Tolls add up along the way, so a sweep in each direction finds every row's best origin. */
static void sweep(double *totals, uint16_t *origins, const double *tolls, ptrdiff_t rows) {
    for (ptrdiff_t r = 0; r < rows; r++)
        origins[r] = (uint16_t)r;
    for (ptrdiff_t r = 1; r < rows; r++)
        if (totals[r - 1] - tolls[r - 1] > totals[r]) {
            totals[r] = totals[r - 1] - tolls[r - 1];
            origins[r] = origins[r - 1];
        }
    for (ptrdiff_t r = rows - 2; r >= 0; r--)
        if (totals[r + 1] - tolls[r] > totals[r]) {
            totals[r] = totals[r + 1] - tolls[r];
            origins[r] = origins[r + 1];
        }
}

wc_status wc_best_path(const float *scores, const double *tolls, ptrdiff_t length, ptrdiff_t rows,
                       ptrdiff_t *path) {
    if (length < 1 || rows < 1 || rows > UINT16_MAX + 1)
        return WC_INVALID;
    double *totals = calloc(rows, sizeof *totals);
    uint16_t *origins = malloc(length * rows * sizeof *origins);
    const bool ok = totals && origins;
    for (ptrdiff_t t = 0; ok && t < length; t++) {
        sweep(totals, origins + t * rows, tolls, rows);
        for (ptrdiff_t r = 0; r < rows; r++)
            totals[r] += scores[t * rows + r];
    }
    ptrdiff_t row = 0;
    for (ptrdiff_t r = 1; ok && r < rows; r++)
        row = totals[r] > totals[row] ? r : row;
    for (ptrdiff_t t = length - 1; ok && t >= 0; t--) {
        path[t] = row;
        row = origins[t * rows + row];
    }
    free(totals);
    free(origins);
    return ok ? WC_OK : WC_NO_MEMORY;
}
