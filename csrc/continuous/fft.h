/* output[n] = sum over k of input[k] * exp(2 pi i k n / size), for a power of two.
 *
 * The input is a matrix with a vector to a row. Its columns are transformed, which needs no
 * shuffle; then each square of it is twiddled, turned, and transformed along its columns again.
 */
#ifndef WC_FFT_H
#define WC_FFT_H

#include "bandpass.h"
#include "runtime/transpose.h"

typedef struct {
    vec re, im;
} complex_vec;

SPECIALISED complex_vec plus(complex_vec a, complex_vec b) {
    return (complex_vec){a.re + b.re, a.im + b.im};
}

SPECIALISED complex_vec minus(complex_vec a, complex_vec b) {
    return (complex_vec){a.re - b.re, a.im - b.im};
}

SPECIALISED complex_vec times(complex_vec a, complex_vec b) {
    return (complex_vec){madd(a.re, b.re, -(a.im * b.im)), madd(a.re, b.im, a.im * b.re)};
}

SPECIALISED complex_vec turned(complex_vec a, const sample *roots, ptrdiff_t k) {
    return times(a, (complex_vec){splat(roots[2 * k]), splat(roots[2 * k + 1])});
}

/* One butterfly of a decimation in frequency, whose twiddles are roots k, 2k and 3k. */
SPECIALISED void radix_4(complex_vec *x, ptrdiff_t quarter, const sample *roots, ptrdiff_t k,
                         bool turns) {
    const complex_vec a = x[0], b = x[quarter], c = x[2 * quarter], d = x[3 * quarter];
    const complex_vec even = plus(a, c), odd = plus(b, d), gap = minus(a, c), other = minus(b, d);
    const complex_vec first = {gap.re - other.im, gap.im + other.re}, second = minus(even, odd);
    const complex_vec third = {gap.re + other.im, gap.im - other.re};
    x[0] = plus(even, odd);
    x[quarter] = turns ? turned(second, roots, 2 * k) : second;
    x[2 * quarter] = turns ? turned(first, roots, k) : first;
    x[3 * quarter] = turns ? turned(third, roots, 3 * k) : third;
}

/* As transform_columns(), for a constant `count` of up to 16. */
SPECIALISED void transform_few(complex_vec *x, int count, const sample *roots, ptrdiff_t stride) {
    if (count > 4)
        UNROLLED_FOR (int j = 0; j < count / 4; j++)
            radix_4(x + j, count / 4, roots, j * stride, j > 0);
    const int rest = count > 4 ? count / 4 : count;
    UNROLLED_FOR (int j = 0; j < count; j += rest)
        if (rest == 4) {
            radix_4(x + j, 1, roots, 0, false);
        } else {
            const complex_vec a = x[j], b = x[j + 1];
            x[j] = plus(a, b);
            x[j + 1] = minus(a, b);
        }
}

/* In place, leaving the rows in bit-reversed order. Every `stride`th root is of order `count`. */
static void transform_columns(complex_vec *x, ptrdiff_t count, const sample *roots,
                              ptrdiff_t stride) {
    if (count == 16) {
        transform_few(x, 16, roots, stride);
    } else if (count == 8) {
        transform_few(x, 8, roots, stride);
    } else {
        const ptrdiff_t quarter = count / 4;
        for (ptrdiff_t j = 0; j < quarter; j++)
            radix_4(x + j, quarter, roots, j * stride, true);
        for (int part = 0; part < 4; part++)
            transform_columns(x + part * quarter, quarter, roots, 4 * stride);
    }
}

SPECIALISED int reversed_lane(int lane) {
    return ((lane & 1) << 3 | (lane & 2) << 1 | (lane & 4) >> 1 | lane >> 3) / (16 / LANES);
}

/* Spoils the `input`. The output is pairs if `is_zipped`, or else the conjugate, as vectors. */
static void fft(const wc_fourier *plan, complex_vec *input, sample *output, bool is_zipped) {
    const ptrdiff_t vectors = plan->vectors;
    const complex_vec *twiddles = plan->twiddles;
    transform_columns(input, vectors, plan->roots, 1);
    for (ptrdiff_t p = 0; p < vectors; p += LANES) {
        vec re[LANES], im[LANES];
        UNROLLED_FOR (int i = 0; i < LANES; i++) {
            const complex_vec product = times(input[plan->reversed[p + i]], twiddles[p + i]);
            re[i] = product.re;
            im[i] = product.im;
        }
        UNROLLED_FOR (int size = 1; size < LANES; size *= 2)
            exchange_level(re, size);
        UNROLLED_FOR (int size = 1; size < LANES; size *= 2)
            exchange_level(im, size);
        complex_vec x[LANES];
        UNROLLED_FOR (int i = 0; i < LANES; i++)
            x[i] = (complex_vec){re[i], im[i]};
        transform_few(x, LANES, plan->roots, vectors / LANES);
        UNROLLED_FOR (int i = 0; i < LANES; i++) {
            sample *to = output + 2 * (p + vectors * reversed_lane(i));
            if (is_zipped)
                store_zipped(to, x[i].re, x[i].im);
            else
                *(complex_vec *)to = (complex_vec){x[i].re, -x[i].im};
        }
    }
}

#endif
