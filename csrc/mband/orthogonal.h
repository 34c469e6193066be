/* Fast transforms of a power of two of vectors, in place and without normalisation.
 *
 * The DCTs use rotations and butterflies alone (Plonka and Tasche), so their error hardly grows
 * with the size. Each is written once for a size n in terms of size n / 2, and instantiated by a
 * macro.
 */
#ifndef WC_ORTHOGONAL_H
#define WC_ORTHOGONAL_H

#include "runtime/simd.h"

typedef void fast_transform(vec *x, const sample *twiddles);

/* DCT-II: X[k] = sum over j of x[j] cos(pi (2j + 1) k / 2n). */
SPECIALISED void dct2(vec *x, const sample *twiddles, int n, vec *sums, vec *differences,
                      fast_transform *half_dct2, fast_transform *half_dct4) {
    UNROLLED_FOR (int j = 0; j < n / 2; j++) {
        sums[j] = x[j] + x[n - 1 - j];
        differences[j] = x[j] - x[n - 1 - j];
    }
    half_dct2(sums, twiddles);
    half_dct4(differences, twiddles);
    UNROLLED_FOR (int k = 0; k < n / 2; k++) {
        x[2 * k] = sums[k];
        x[2 * k + 1] = differences[k];
    }
}

/* DCT-III, its transpose. */
SPECIALISED void dct3(vec *x, const sample *twiddles, int n, vec *even, vec *odd,
                      fast_transform *half_dct3, fast_transform *half_dct4) {
    UNROLLED_FOR (int k = 0; k < n / 2; k++) {
        even[k] = x[2 * k];
        odd[k] = x[2 * k + 1];
    }
    half_dct3(even, twiddles);
    half_dct4(odd, twiddles);
    UNROLLED_FOR (int j = 0; j < n / 2; j++) {
        x[j] = even[j] + odd[j];
        x[n - 1 - j] = even[j] - odd[j];
    }
}

/* DCT-IV: X[k] = sum over j of x[j] cos(pi (2j + 1) (2k + 1) / 4n), which is its own transpose. */
SPECIALISED void dct4(vec *x, const sample *twiddles, int n, vec *a, vec *b,
                      fast_transform *half_dct2) {
    UNROLLED_FOR (int j = 0; j < n / 2; j++) {
        const vec cosine = splat(twiddles[n + 2 * j]), sine = splat(twiddles[n + 2 * j + 1]);
        const vec near = x[j], far = x[n - 1 - j];
        a[j] = madd(near, cosine, far * sine);
        b[j] = j % 2 ? madd(-far, cosine, near * sine) : madd(-near, sine, far * cosine);
    }
    half_dct2(a, twiddles);
    half_dct2(b, twiddles);
    x[0] = a[0];
    x[n - 1] = -b[0];
    UNROLLED_FOR (int k = 1; k < n / 2; k++) {
        x[2 * k - 1] = a[k] - b[n / 2 - k];
        x[2 * k] = a[k] + b[n / 2 - k];
    }
}

/* Walsh-Hadamard in Sylvester's order, which is its own transpose. */
SPECIALISED void hadamard(vec *x, int n, fast_transform *half) {
    UNROLLED_FOR (int j = 0; j < n / 2; j++) {
        const vec first = x[j], second = x[n / 2 + j];
        x[j] = first + second;
        x[n / 2 + j] = first - second;
    }
    half(x, NULL);
    half(x + n / 2, NULL);
}

SPECIALISED void identity(vec *x, const sample *twiddles) {
    (void)x, (void)twiddles;
}
#define dct2_1 identity
#define dct3_1 identity
#define hadamard_1 identity

SPECIALISED void dct4_1(vec *x, const sample *twiddles) {
    x[0] *= splat(twiddles[1]);
}

#define DEFINE_TRANSFORMS(linkage, n, half)                                                        \
    linkage void dct2_##n(vec *x, const sample *twiddles) {                                        \
        vec a[half], b[half];                                                                      \
        dct2(x, twiddles, n, a, b, dct2_##half, dct4_##half);                                      \
    }                                                                                              \
    linkage void dct3_##n(vec *x, const sample *twiddles) {                                        \
        vec a[half], b[half];                                                                      \
        dct3(x, twiddles, n, a, b, dct3_##half, dct4_##half);                                      \
    }                                                                                              \
    linkage void dct4_##n(vec *x, const sample *twiddles) {                                        \
        vec a[half], b[half];                                                                      \
        dct4(x, twiddles, n, a, b, dct2_##half);                                                   \
    }                                                                                              \
    linkage void hadamard_##n(vec *x, const sample *twiddles) {                                    \
        (void)twiddles;                                                                            \
        hadamard(x, n, hadamard_##half);                                                           \
    }

/* The larger sizes do not fit in registers, so copies of them would only slow the build. */
#define CALLED static __attribute__((noinline, unused))
DEFINE_TRANSFORMS(SPECIALISED, 2, 1)
DEFINE_TRANSFORMS(SPECIALISED, 4, 2)
DEFINE_TRANSFORMS(SPECIALISED, 8, 4)
DEFINE_TRANSFORMS(SPECIALISED, 16, 8)
DEFINE_TRANSFORMS(SPECIALISED, 32, 16)
DEFINE_TRANSFORMS(CALLED, 64, 32)
DEFINE_TRANSFORMS(CALLED, 128, 64)
DEFINE_TRANSFORMS(CALLED, 256, 128)

#endif
