/* Arithmetic on sizes, ranges and types. */
#ifndef WC_UTIL_H
#define WC_UTIL_H

#include "target.h"
#include "wavecore.h"

enum { WC_CACHE_LINE = 64 };

/* The unit of every cache budget. The self-test shrinks it, so that small arrays are streamed, cut
 * into blocks and shared between threads. */
#ifdef WC_SELF_TEST
enum { WC_KIB = 8 };
#else
enum { WC_KIB = 1024 };
#endif

static inline ptrdiff_t wc_min(ptrdiff_t a, ptrdiff_t b) {
    return a < b ? a : b;
}

static inline ptrdiff_t wc_max(ptrdiff_t a, ptrdiff_t b) {
    return a > b ? a : b;
}

static inline ptrdiff_t wc_clamp(ptrdiff_t value, ptrdiff_t low, ptrdiff_t high) {
    return wc_max(low, wc_min(value, high));
}

/* Most divisors here are powers of two, and a 64-bit division can take a hundred cycles. */
static inline ptrdiff_t wc_floor_div(ptrdiff_t a, ptrdiff_t positive) {
    if ((positive & (positive - 1)) == 0)
        return a >> __builtin_ctzll(positive);
    return a / positive - (a % positive < 0);
}

static inline ptrdiff_t wc_ceil_div(ptrdiff_t a, ptrdiff_t positive) {
    return -wc_floor_div(-a, positive);
}

static inline ptrdiff_t wc_modulo(ptrdiff_t a, ptrdiff_t positive) {
    if (-positive <= a && a < positive)
        return a < 0 ? a + positive : a;
    return a - wc_floor_div(a, positive) * positive;
}

/* The index that `position` reflects to, in mirrors at 0 and at `length` - 1. */
static inline ptrdiff_t wc_mirrored(ptrdiff_t position, ptrdiff_t length) {
    while (position < 0 || position >= length)
        position = position < 0 ? -position : 2 * (length - 1) - position;
    return position;
}

static inline ptrdiff_t wc_whole_lines(ptrdiff_t bytes) {
    return (bytes + WC_CACHE_LINE - 1) & -(ptrdiff_t)WC_CACHE_LINE;
}

static inline ptrdiff_t wc_size(wc_range range) {
    return range.end - range.begin;
}

static inline wc_range wc_intersect(wc_range a, wc_range b) {
    const ptrdiff_t begin = wc_clamp(b.begin, a.begin, a.end);
    return (wc_range){begin, wc_clamp(b.end, begin, a.end)};
}

static inline wc_range wc_hull(wc_range a, wc_range b) {
    return (wc_range){wc_min(a.begin, b.begin), wc_max(a.end, b.end)};
}

static inline ptrdiff_t wc_type_bytes(wc_type type) {
    return type == WC_F32 || type == WC_I32 ? 4 : 8;
}

static inline bool wc_is_integer(wc_type type) {
    return type == WC_I32 || type == WC_I64;
}

/* Stores a weight in a table of a floating-point `type`. */
static inline void wc_put(void *table, wc_type type, ptrdiff_t index, double weight) {
    if (type == WC_F32)
        ((float *)table)[index] = (float)weight;
    else
        ((double *)table)[index] = weight;
}

#endif
