/* The vocabulary of a kernel file.
 *
 * Each file that kernels.def lists is compiled once per instruction set and sample type, named by
 * -DWC_ISA= and -DWC_TYPE=. Contraction is off: madd() and scalar_madd() alone fuse, and they round
 * alike, so a result does not depend on whether a vector or a scalar loop produced it.
 */
#ifndef WC_SIMD_H
#define WC_SIMD_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define PASTE_(a, b) a##b
#define PASTE(a, b) PASTE_(a, b)
#define KERNEL_NAME(name) PASTE(PASTE(name##_, WC_ISA), PASTE(_, WC_TYPE))

#define VECTOR_BYTES_baseline 16
#define VECTOR_BYTES_avx2 32
#define VECTOR_BYTES_avx512 64
#define VECTOR_BYTES PASTE(VECTOR_BYTES_, WC_ISA)

#define SAMPLE_BYTES_f32 4
#define SAMPLE_BYTES_f64 8
#define SAMPLE_BYTES_i32 4
#define SAMPLE_BYTES_i64 8
#define SAMPLE_BYTES PASTE(SAMPLE_BYTES_, WC_TYPE)
#define LANES (VECTOR_BYTES / SAMPLE_BYTES)

#define INTEGER_f32 0
#define INTEGER_f64 0
#define INTEGER_i32 1
#define INTEGER_i64 1
#define INTEGER PASTE(INTEGER_, WC_TYPE)

#if SAMPLE_BYTES == 4
#define BY_WIDTH(narrow, wide) narrow
#else
#define BY_WIDTH(narrow, wide) wide
#endif

/* For functions whose size arguments are constants at each call, and the loops over those. */
#define PRAGMA(text) _Pragma(#text)
#ifdef WC_SELF_TEST /* inlined and unrolled, the sanitizers' checks take minutes to compile */
#define SPECIALISED static inline
#define UNROLLED_BY(n, ...) for (__VA_ARGS__)
#else
#define SPECIALISED static inline __attribute__((always_inline))
#define UNROLLED_BY(n, ...) PRAGMA(GCC unroll n) for (__VA_ARGS__)
#endif
#define UNROLLED_FOR(...) UNROLLED_BY (16, __VA_ARGS__)

#if INTEGER
typedef BY_WIDTH(uint32_t, uint64_t) sample; /* unsigned, so that overflow wraps round */
#else
typedef BY_WIDTH(float, double) sample;
#endif
typedef BY_WIDTH(int32_t, int64_t) signed_integer;
typedef sample vec __attribute__((vector_size(VECTOR_BYTES)));
typedef signed_integer mask __attribute__((vector_size(VECTOR_BYTES)));
typedef vec unaligned_vec __attribute__((aligned(SAMPLE_BYTES), may_alias));

#ifdef __AVX2__
#include <immintrin.h>
#endif

#if defined(__AVX512F__) && VECTOR_BYTES == 64
#define MASKED_LOAD BY_WIDTH(_mm512_maskz_loadu_epi32, _mm512_maskz_loadu_epi64)
#define MASKED_STORE BY_WIDTH(_mm512_mask_storeu_epi32, _mm512_mask_storeu_epi64)
#endif

SPECIALISED vec load(const sample *from) {
    return *(const unaligned_vec *)from;
}

SPECIALISED vec choose(mask condition, vec yes, vec no) {
    return (vec)((condition & (mask)yes) | (~condition & (mask)no));
}

SPECIALISED void store(sample *to, vec value) {
    *(unaligned_vec *)to = value;
}

/* Copies `count` samples without a loop or a call. `most` is a power of two above half of it. */
SPECIALISED void copy_few(sample *to, const sample *from, ptrdiff_t count, int most) {
    UNROLLED_FOR (int part = most; part > 0; part /= 2)
        if (count & part) {
            memcpy(to, from, part * sizeof(sample));
            to += part;
            from += part;
        }
}

/* Stores no more than `room` lanes. */
SPECIALISED void store_first(sample *to, vec value, ptrdiff_t room) {
#ifdef MASKED_STORE
    MASKED_STORE(to, (1u << (room < LANES ? room : LANES)) - 1, (__m512i)value);
#else
    if (room >= LANES)
        store(to, value);
    else
        copy_few(to, (const sample *)&value, room, LANES / 2);
#endif
}

/* Copies a few vectors' worth without a call. */
SPECIALISED void copy_exactly(sample *to, const sample *from, ptrdiff_t count) {
    if (count < LANES) {
        copy_few(to, from, count, LANES / 2);
        return;
    }
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        const ptrdiff_t at = i + LANES < count ? i : count - LANES;
        store(to + at, load(from + at));
    }
}

/* The same, but it may write up to a vector of zeros after them. */
SPECIALISED void copy_into_slack(sample *to, const sample *from, ptrdiff_t count) {
#ifdef MASKED_LOAD
    for (; count > LANES; count -= LANES, from += LANES, to += LANES)
        store(to, load(from));
    store(to, (vec)MASKED_LOAD((1u << count) - 1, from));
#else
    copy_exactly(to, from, count);
#endif
}

enum { PREFETCH_BYTES = 2048 };

/* Asks for the cache lines that a stream will need well after its next `samples`. The processor's
 * own prefetcher stops at each page, and leaves arithmetic and memory waiting for each other. */
SPECIALISED void prefetch_at(const sample *stream, int samples, ptrdiff_t distance) {
    UNROLLED_FOR (int byte = 0; byte < samples * SAMPLE_BYTES; byte += 64)
        __builtin_prefetch((const void *)((uintptr_t)stream + distance + byte));
}

SPECIALISED void prefetch(const sample *stream, int samples) {
    prefetch_at(stream, samples, PREFETCH_BYTES);
}

SPECIALISED vec splat(sample value) {
    return value - (vec){0};
}

/* Stops the compiler from repeating a load in each instruction that uses it. */
SPECIALISED vec in_register(vec value) {
#if defined(__AVX2__)
    __asm__("" : "+v"(value));
#endif
    return value;
}

#if INTEGER
#elif defined(__AVX512F__) && VECTOR_BYTES == 64
#define FUSED(a, b, c) BY_WIDTH(_mm512_fmadd_ps, _mm512_fmadd_pd)(a, b, c)
#define MASKED_FUSED BY_WIDTH(_mm512_mask3_fmadd_ps, _mm512_mask3_fmadd_pd)
#define COMPARED BY_WIDTH(_mm512_cmp_ps_mask, _mm512_cmp_pd_mask)
#elif defined(__FMA__) && VECTOR_BYTES == 32
#define FUSED(a, b, c) BY_WIDTH(_mm256_fmadd_ps, _mm256_fmadd_pd)(a, b, c)
#elif defined(__aarch64__)
#include <arm_neon.h>
#define FUSED(a, b, c) BY_WIDTH(vfmaq_f32, vfmaq_f64)(c, a, b)
#endif

SPECIALISED vec madd(vec a, vec b, vec c) {
#ifdef FUSED
    return FUSED(a, b, c);
#else
    return a * b + c;
#endif
}

/* As madd(), but a NaN does not reach the lanes whose weight is zero. */
SPECIALISED vec sparse_madd(sample value, vec weights, vec sum) {
#ifdef MASKED_FUSED
    return MASKED_FUSED(weights, splat(value), sum, COMPARED(weights, splat(0), _CMP_NEQ_UQ));
#else
    return madd((vec)((mask)splat(value) & (weights != splat(0))), weights, sum);
#endif
}

SPECIALISED sample scalar_madd(sample a, sample b, sample c) {
#ifdef FUSED
    return BY_WIDTH(__builtin_fmaf, __builtin_fma)(a, b, c);
#else
    return a * b + c;
#endif
}

#if INTEGER
/* `numerator` over 2^shift, with halves rounded up. */
SPECIALISED vec round_shifted(vec numerator, int shift) {
    return (vec)((mask)(numerator + splat((sample)1 << shift >> 1)) >> shift);
}
#else
SPECIALISED vec square_root(vec value) {
    UNROLLED_BY (1, int lane = 0; lane < LANES; lane++)
        value[lane] = BY_WIDTH(__builtin_sqrtf, __builtin_sqrt)(value[lane]);
    return value;
}
#endif

/* SHUFFLE(a, b, INDEX) has lane INDEX(i) of a and b, joined, in its lane i. */
#define EACH_2(f, i) f(i), f(i + 1)
#define EACH_4(f, i) EACH_2(f, i), EACH_2(f, i + 2)
#define EACH_8(f, i) EACH_4(f, i), EACH_4(f, i + 4)
#define EACH_16(f, i) EACH_8(f, i), EACH_8(f, i + 8)
#if LANES == 2
#define EACH_LANE(f) EACH_2(f, 0)
#elif LANES == 4
#define EACH_LANE(f) EACH_4(f, 0)
#elif LANES == 8
#define EACH_LANE(f) EACH_8(f, 0)
#else
#define EACH_LANE(f) EACH_16(f, 0)
#endif
#ifdef __clang__
#define SHUFFLE(a, b, index) __builtin_shufflevector(a, b, EACH_LANE(index))
#else
#define SHUFFLE(a, b, index) __builtin_shuffle(a, b, (mask){EACH_LANE(index)})
#endif

#define EVEN(i) (2 * (i))
#define ODD(i) (2 * (i) + 1)
#define ZIP_LOW(i) ((i) / 2 + (i) % 2 * LANES)
#define ZIP_HIGH(i) (ZIP_LOW(i) + LANES / 2)
#define EVEN_PAIRS(i) (2 * (i) - (i) % 2)
#define ODD_PAIRS(i) (EVEN_PAIRS(i) + 2)
#define ZIP_LOW_PAIRS(i) ((i) / 4 * 2 + (i) / 2 % 2 * LANES + (i) % 2)
#define ZIP_HIGH_PAIRS(i) ZIP_LOW_PAIRS((i) + LANES)
#define PREVIOUS(i) ((i) + LANES - 1)

/* AVX2 shuffles are cheap only within 16-byte halves. There, lanes are gathered in a crossed order,
 * with the vector's middle quarters swapped, and one more shuffle puts them right. */
#if VECTOR_BYTES == 32
#define QUARTER (LANES / 4)
#define CROSSED(i) ((i) % QUARTER + ((i) / QUARTER % 2 * 2 + (i) / QUARTER / 2) * QUARTER)
SPECIALISED vec uncross(vec value) {
    typedef double quarters __attribute__((vector_size(32)));
    const quarters q = (quarters)value;
    return (vec)(quarters){q[0], q[2], q[1], q[3]};
}
#else
#define CROSSED(i) (i)
SPECIALISED vec uncross(vec value) {
    return value;
}
#endif
#define CROSSED_EVEN(i) EVEN(CROSSED(i))
#define CROSSED_ODD(i) ODD(CROSSED(i))

/* Lane i is the sum of lanes 2i and 2i + 1 of a and b, joined. */
SPECIALISED vec add_pairs(vec a, vec b) {
    return uncross(SHUFFLE(a, b, CROSSED_EVEN) + SHUFFLE(a, b, CROSSED_ODD));
}

/* Only floating-point vectors have a shuffle that takes lanes from two sources. */
typedef BY_WIDTH(float, double) floats __attribute__((vector_size(VECTOR_BYTES)));

/* Two vectors' worth of memory, dealt out to two vectors. On AVX2 they take its halves in turn,
 * which spares the shuffles that cross from one half to the other. */
#if defined(__AVX2__) && VECTOR_BYTES == 32
#define HALF (LANES / 2)
#define DEALT_EVEN(i) CROSSED_EVEN(i)
#define DEALT_ODD(i) CROSSED_ODD(i)
#define DEALT_ZIP_LOW(i) (ZIP_LOW((i) % HALF) + (i) / HALF * HALF)
#define DEALT_ZIP_HIGH(i) (DEALT_ZIP_LOW(i) + QUARTER)

SPECIALISED floats load_halves(const sample *low, const sample *high) {
    return (floats)_mm256_loadu2_m128((const float *)high, (const float *)low);
}

SPECIALISED floats load_dealt(const sample *from, int which) {
    return load_halves(from + which * HALF, from + LANES + which * HALF);
}

SPECIALISED void store_dealt(sample *to, int which, floats value) {
    float *low = (float *)(to + which * HALF);
    _mm256_storeu2_m128(low + 8, low, (__m256)value);
}
#else
#define DEALT_EVEN(i) EVEN(i)
#define DEALT_ODD(i) ODD(i)
#define DEALT_ZIP_LOW(i) ZIP_LOW(i)
#define DEALT_ZIP_HIGH(i) ZIP_HIGH(i)

SPECIALISED floats load_dealt(const sample *from, int which) {
    return (floats)load(from + which * LANES);
}

SPECIALISED void store_dealt(sample *to, int which, floats value) {
    store(to + which * LANES, (vec)value);
}
#endif

/* Loads even[0], odd[0], even[1], odd[1], ... */
SPECIALISED void load_unzipped(const sample *from, vec *even, vec *odd) {
    const floats a = load_dealt(from, 0), b = load_dealt(from, 1);
    *even = (vec)SHUFFLE(a, b, DEALT_EVEN);
    *odd = (vec)SHUFFLE(a, b, DEALT_ODD);
}

/* `current` one lane later, with the last lane of `previous` in front. */
SPECIALISED vec delayed(vec previous, vec current) {
    /* GCC finds the two-instruction form of this for integer vectors only. */
    return (vec)SHUFFLE((mask)previous, (mask)current, PREVIOUS);
}

/* Stores even[0], odd[0], even[1], odd[1], ... */
SPECIALISED void store_zipped(sample *to, vec even, vec odd) {
    store_dealt(to, 0, SHUFFLE((floats)even, (floats)odd, DEALT_ZIP_LOW));
    store_dealt(to, 1, SHUFFLE((floats)even, (floats)odd, DEALT_ZIP_HIGH));
}

#endif
