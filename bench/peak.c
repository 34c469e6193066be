/* Independent multiply-adds in registers, on the widest vectors that this processor has. */
#if defined(__AVX512F__)
#define BYTES 64
#elif defined(__AVX__)
#define BYTES 32
#else
#define BYTES 16
#endif
typedef float vec __attribute__((vector_size(BYTES)));

enum { SUMS = 12 };
volatile float factor = 0.5f, result;

/* Returns the number of single-precision multiply-adds that it did. */
long spin(long rounds) {
    const vec weight = (vec){0} + factor;
    vec sums[SUMS];
    for (int s = 0; s < SUMS; s++)
        sums[s] = weight + (float)s;
    for (long round = 0; round < rounds; round++)
#pragma GCC unroll 12
        for (int s = 0; s < SUMS; s++)
            sums[s] = sums[s] * weight + weight;
    for (int s = 0; s < SUMS; s++)
        result += sums[s][0];
    return rounds * SUMS * (BYTES / 4);
}
