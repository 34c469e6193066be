/* How a signal continues past its ends. */
#include "runtime/util.h"

static int single(wc_term *terms, ptrdiff_t index, double weight) {
    terms[0] = (wc_term){index, weight};
    return 1;
}

/* Mirrors lie half a sample outside the ends, and each one multiplies by `sign`. */
static int mirrored(wc_term *terms, ptrdiff_t length, ptrdiff_t position, double sign) {
    const ptrdiff_t within = wc_modulo(position, 2 * length);
    return within < length ? single(terms, within, 1)
                           : single(terms, 2 * length - 1 - within, sign);
}

static int reflected(wc_term *terms, ptrdiff_t length, ptrdiff_t position) {
    const ptrdiff_t period = wc_max(2 * length - 2, 1), within = wc_modulo(position, period);
    return single(terms, wc_min(within, period - within), 1);
}

/* Each period climbs by twice the last sample less the first. */
static int antireflected(wc_term *terms, ptrdiff_t last, ptrdiff_t position) {
    const ptrdiff_t periods = wc_floor_div(position + last, 2 * last);
    const ptrdiff_t within = position - periods * 2 * last;
    const bool is_image = within < 0;
    terms[0] = is_image ? (wc_term){-within, -1} : (wc_term){within, 1};
    terms[1] = (wc_term){0, 2.0 * (double)(is_image - periods)};
    terms[2] = (wc_term){last, 2.0 * (double)periods};
    return 3;
}

static int sloping(wc_term *terms, ptrdiff_t last, ptrdiff_t position) {
    const double distance = (double)(position < 0 ? -position : position - last);
    terms[0] = (wc_term){position < 0 ? 0 : last, 1 + distance};
    terms[1] = (wc_term){position < 0 ? 1 : last - 1, -distance};
    return 2;
}

int wc_extend(wc_extension extension, ptrdiff_t block, ptrdiff_t length, ptrdiff_t position,
              wc_term terms[WC_MAX_TERMS]) {
    const ptrdiff_t last = length - 1;
    if (0 <= position && position <= last)
        return single(terms, position, 1);
    switch (extension) {
    case WC_CONSTANT: return single(terms, wc_clamp(position, 0, last), 1);
    case WC_SYMMETRIC: return mirrored(terms, length, position, 1);
    case WC_ANTISYMMETRIC: return mirrored(terms, length, position, -1);
    case WC_REFLECT: return reflected(terms, length, position);
    case WC_PERIODIC: return single(terms, wc_modulo(position, length), 1);
    case WC_SMOOTH: return last ? sloping(terms, last, position) : single(terms, 0, 1);
    case WC_ANTIREFLECT: return last ? antireflected(terms, last, position) : single(terms, 0, 1);
    case WC_PERIODIZATION:
    case WC_PADDED:
        position = wc_modulo(position, length + wc_modulo(-length, block));
        return position > last && extension == WC_PADDED ? 0
                                                         : single(terms, wc_min(position, last), 1);
    default: return 0;
    }
}
