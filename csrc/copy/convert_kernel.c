/* Converting lines of numbers, a chunk at a time: strides are dealt with first, and then formats.
 * The loops are plain, and the compiler vectorises them. */
#include "convert.h"
#include "runtime/simd.h"

#if INTEGER
typedef signed_integer value;
#else
typedef sample value;

static inline float from_bits(uint32_t bits) {
    float number;
    memcpy(&number, &bits, sizeof number);
    return number;
}

static inline uint32_t to_bits(float number) {
    uint32_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

/* With masks for branches, and no arithmetic on a subnormal. */
SPECIALISED float from_half(uint16_t half) {
    const int32_t size = half & 0x7FFF;
    const uint32_t is_small = -(uint32_t)(size < 0x400), is_special = -(uint32_t)(size >= 0x7C00);
    const uint32_t normal = (((uint32_t)size << 13) + (112u << 23)) | (is_special & 0x7F800000);
    const uint32_t small = to_bits((float)size * 0x1p-24f);
    return from_bits((uint32_t)(half & 0x8000) << 16 | (is_small & small) | (~is_small & normal));
}
#endif

/* Each loop is compiled once: inlined at every use, they would take minutes to build. */
#define COMPILED_ONCE static __attribute__((noinline))
#define EACH for (ptrdiff_t i = 0; i < count; i++)

COMPILED_ONCE void read_numbers(value *restrict samples, const void *restrict numbers,
                                ptrdiff_t count, wc_format format) {
#define READ(format, type, convert)                                                                \
    case format: EACH samples[i] = (value)convert(((const type *)numbers)[i]); break
    switch (format) {
        READ(WC_BOOL, uint8_t, !!);
        READ(WC_UINT8, uint8_t, +);
        READ(WC_INT8, int8_t, +);
        READ(WC_UINT16, uint16_t, +);
        READ(WC_INT16, int16_t, +);
        READ(WC_UINT32, uint32_t, +);
        READ(WC_INT32, int32_t, +);
        READ(WC_UINT64, uint64_t, +);
        READ(WC_INT64, int64_t, +);
#if !INTEGER
        READ(WC_FLOAT16, uint16_t, from_half);
        READ(WC_FLOAT32, float, +);
        READ(WC_FLOAT64, double, +);
#endif
    default: break;
    }
}

/* A float arrives rounded and clipped, but a wide format's largest number may have rounded up. */
COMPILED_ONCE void write_numbers(void *restrict numbers, const value *restrict samples,
                                 ptrdiff_t count, wc_format format) {
#define WRITE(format, type, number)                                                                \
    case format: EACH((type *)numbers)[i] = (type)(number); break
#define WRITE_WIDE(format, type, largest)                                                          \
    WRITE(format, type, !INTEGER && samples[i] >= (value)largest ? largest : (type)samples[i])
    switch (format <= WC_INT8 ? WC_UINT8 : format == WC_INT16 ? WC_UINT16 : format) {
        WRITE(WC_UINT8, uint8_t, (int32_t)samples[i]);
        WRITE(WC_UINT16, uint16_t, (int32_t)samples[i]);
        WRITE_WIDE(WC_UINT32, uint32_t, UINT32_MAX);
        WRITE_WIDE(WC_INT32, int32_t, INT32_MAX);
        WRITE_WIDE(WC_UINT64, uint64_t, UINT64_MAX);
        WRITE_WIDE(WC_INT64, int64_t, INT64_MAX);
#if !INTEGER
        WRITE(WC_FLOAT32, float, samples[i]);
        WRITE(WC_FLOAT64, double, samples[i]);
#endif
    default: break;
    }
}

SPECIALISED void move_by_size(char *restrict to, ptrdiff_t to_step, const char *restrict from,
                              ptrdiff_t from_step, ptrdiff_t count, ptrdiff_t bytes) {
    if (to_step == 1 && from_step == -1)
        EACH memcpy(to + i * bytes, from - i * bytes, bytes);
    else if (to_step == 1 && from_step == 2)
        EACH memcpy(to + i * bytes, from + 2 * i * bytes, bytes);
    else
        EACH memcpy(to + i * to_step * bytes, from + i * from_step * bytes, bytes);
}

COMPILED_ONCE void move(void *to, ptrdiff_t to_step, const void *from, ptrdiff_t from_step,
                        ptrdiff_t count, ptrdiff_t bytes) {
    if (to_step == 1 && from_step == 1)
        memcpy(to, from, count * bytes);
    else if (bytes == 1)
        move_by_size(to, to_step, from, from_step, count, 1);
    else if (bytes == 2)
        move_by_size(to, to_step, from, from_step, count, 2);
    else if (bytes == 4)
        move_by_size(to, to_step, from, from_step, count, 4);
    else
        move_by_size(to, to_step, from, from_step, count, 8);
}

#if !INTEGER
/* To the nearest integer, with halves to even, within the range of `format`. */
SPECIALISED void round_vectors(value *rounded, const value *given, ptrdiff_t count,
                               wc_format format) {
    const bool is_signed = format != WC_BOOL && (format - WC_UINT8) % 2;
    const int bits = format == WC_BOOL ? 1 : 8 * (int)wc_format_bytes(format) - is_signed;
    const value span = 2 * (value)(UINT64_C(1) << (bits - 1));
    const vec low = splat(is_signed ? -span : 0), high = splat(span - 1);
    const vec whole = splat(BY_WIDTH(0x1p23f, 0x1p52)); /* from here on there are no fractions */
    for (ptrdiff_t i = 0; i < count; i += LANES) {
        vec x = load(given + i);
        x = choose(x < low, low, choose(x > high, high, choose(x == x, x, splat(0))));
        if (bits <= 16) {
            store(rounded + i, x + whole * (value)1.5 - whole * (value)1.5);
        } else {
            const vec shift = choose(x < 0, -whole, whole);
            store(rounded + i, choose((x < whole) & (x > -whole), x + shift - shift, x));
        }
    }
}
#endif

enum { CHUNK = 256 };

typedef struct {
    _Alignas(WC_CACHE_LINE) value samples[CHUNK + LANES];
    _Alignas(WC_CACHE_LINE) char numbers[CHUNK * sizeof(double)];
} chunk;

static void read_chunk(const wc_lines *job, const char *numbers, value *samples, ptrdiff_t count) {
    chunk packed;
    if (job->number_step != 1) {
        move(packed.numbers, 1, numbers, job->number_step, count, wc_format_bytes(job->format));
        numbers = packed.numbers;
    }
    read_numbers(job->sample_step == 1 ? samples : packed.samples, numbers, count, job->format);
    if (job->sample_step != 1)
        move(samples, job->sample_step, packed.samples, 1, count, SAMPLE_BYTES);
}

static void write_chunk(const wc_lines *job, char *numbers, const value *samples, ptrdiff_t count) {
    chunk packed;
    if (job->sample_step != 1 || count % LANES) {
        move(packed.samples, 1, samples, job->sample_step, count, SAMPLE_BYTES);
        memset(packed.samples + count, 0, VECTOR_BYTES);
        samples = packed.samples;
    }
#if !INTEGER
    if (job->format < WC_FLOAT16) {
        round_vectors(packed.samples, samples, count, job->format);
        samples = packed.samples;
    }
#endif
    write_numbers(job->number_step == 1 ? numbers : packed.numbers, samples, count, job->format);
    if (job->number_step != 1)
        move(numbers, job->number_step, packed.numbers, 1, count, wc_format_bytes(job->format));
}

static void convert_chunk(const wc_lines *job, char *numbers, value *samples, ptrdiff_t count) {
    const wc_format own = INTEGER ? BY_WIDTH(WC_INT32, WC_INT64) : BY_WIDTH(WC_FLOAT32, WC_FLOAT64);
    if (job->format != own && job->flow == WC_SPLIT)
        read_chunk(job, numbers, samples, count);
    else if (job->format != own)
        write_chunk(job, numbers, samples, count);
    else if (job->flow == WC_SPLIT)
        move(samples, job->sample_step, numbers, job->number_step, count, SAMPLE_BYTES);
    else
        move(numbers, job->number_step, samples, job->sample_step, count, SAMPLE_BYTES);
}

/* The numbers further along, or some rows on if those are short, are fetched meanwhile. */
enum { AHEAD_BYTES = 2048, AHEAD_ROWS = 16 };

void KERNEL_NAME(wc_convert)(const wc_lines *job) {
    const ptrdiff_t bytes = wc_format_bytes(job->format), stride = job->number_step * bytes;
    const ptrdiff_t direction = stride < 0 ? -1 : 1, spacing = stride * direction;
    const ptrdiff_t ahead = job->count * spacing < AHEAD_BYTES
                                ? AHEAD_ROWS * job->number_pitch * bytes
                                : AHEAD_BYTES * direction;
    for (ptrdiff_t row = 0; row < job->rows; row++)
        for (ptrdiff_t first = 0; first < job->count; first += CHUNK) {
            const ptrdiff_t count = wc_min(CHUNK, job->count - first);
            char *numbers = job->numbers + row * job->number_pitch * bytes + first * stride;
            value *samples = (value *)job->samples + row * job->sample_pitch;
            const ptrdiff_t extent = spacing < WC_CACHE_LINE ? count * spacing : 0;
            for (ptrdiff_t at = 0; at <= extent; at += WC_CACHE_LINE)
                __builtin_prefetch((const char *)((uintptr_t)numbers + at * direction + ahead));
            convert_chunk(job, numbers, samples + first * job->sample_step, count);
        }
}
