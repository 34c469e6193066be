/* What is checked of every new bank, and is too little work for an array library. */
#include <math.h>

#include "runtime/util.h"

/* Term `at` of the convolution of `a`, with the taps of one phase alone, and `b`. */
static double phase_product(const double *a, const double *b, ptrdiff_t count, ptrdiff_t at,
                            int phase) {
    const ptrdiff_t first = wc_max(at - count + 1, 0);
    double sum = 0;
    for (ptrdiff_t j = first + (first + phase) % 2; j <= wc_min(at, count - 1); j += 2)
        sum += a[j] * b[at - j];
    return sum;
}

/* The even lags of a filter's autocorrelation bound its squared gain, with decimation. */
static double squared_gain(const double *taps, ptrdiff_t count) {
    double total = 0;
    for (ptrdiff_t lag = 0; lag < count; lag += 2) {
        double sums[2] = {0, 0};
        for (ptrdiff_t j = lag; j < count; j += 2)
            for (int phase = 0; phase < 2; phase++)
                sums[phase] += taps[j + phase] * taps[j + phase - lag];
        total += fabs(sums[0] + sums[1]) * (lag ? 2 : 1);
    }
    return total;
}

/* Unlike fmax(), it keeps a NaN. */
static double larger(double a, double b) {
    return b > a || isnan(b) ? b : a;
}

double wc_fir_error(const double *filters, ptrdiff_t count) {
    const double *dec = filters, *rec = filters + 2 * count;
    double error = 0;
    for (ptrdiff_t at = 0; at < 2 * count - 1; at++)
        for (int phase = 0; phase < 2; phase++) {
            const double response = phase_product(dec, rec, count, at, phase) +
                                    phase_product(dec + count, rec + count, count, at, phase);
            error = larger(error, fabs(response - (at == count - 1)));
        }
    return error;
}

double wc_fir_conditioning(const double *filters, ptrdiff_t count) {
    double bound = 1;
    for (const double *dec = filters; dec < filters + 2 * count; dec += count)
        bound =
            larger(bound, sqrt(squared_gain(dec, count) * squared_gain(dec + 2 * count, count)));
    return bound;
}
