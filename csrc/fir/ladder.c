/* Which FIR stages are ladders: short ones, and those that are symmetric lifting steps multiplied
 * out, such as the 5/3 and 9/7 pairs. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "fir.h"

enum { MAX_RUNGS = 4, MAX_TURN = 4 };

/* A symmetric filter of odd length, from its centre outwards. */
typedef struct {
    ptrdiff_t centre, radius;
    long double taps[MAX_RUNGS + 1];
} half_filter;

static bool fold(const double *taps, ptrdiff_t count, half_filter *half) {
    ptrdiff_t first = 0, last = count - 1;
    while (first < last && taps[first] == 0)
        first++;
    while (first < last && taps[last] == 0)
        last--;
    *half = (half_filter){(first + last) / 2, (last - first) / 2};
    bool is_symmetric = (last - first) % 2 == 0 && half->radius <= MAX_RUNGS;
    for (ptrdiff_t j = 0; is_symmetric && j <= half->radius; j++) {
        half->taps[j] = taps[half->centre + j];
        is_symmetric = taps[half->centre - j] == taps[half->centre + j];
    }
    return is_symmetric;
}

/* The weight of the two neighbours' filters on the sample at distance j. */
static long double neighbours(const half_filter *filter, ptrdiff_t j) {
    return filter->taps[j == 0 ? 1 : j - 1] + (j < MAX_RUNGS ? filter->taps[j + 1] : 0);
}

/* Takes the steps off the filters from the last to the first, which leaves the two scales. */
static void peel(half_filter *longer, half_filter *shorter, double *weights, double scales[2]) {
    half_filter pair[] = {*longer, *shorter};
    long double ratios[MAX_RUNGS];
    const ptrdiff_t rungs = longer->radius;
    for (ptrdiff_t r = rungs; r > 0; r--) {
        half_filter *target = &pair[r % 2], *source = &pair[1 - r % 2];
        ratios[r - 1] = target->taps[r] / source->taps[r - 1];
        for (ptrdiff_t j = 0; j <= r; j++)
            target->taps[j] =
                j > wc_max(r - 2, 0) ? 0 : target->taps[j] - ratios[r - 1] * neighbours(source, j);
    }
    for (ptrdiff_t r = rungs; r > 0; r--)
        weights[r - 1] = (double)(ratios[r - 1] * pair[1 - r % 2].taps[0] / pair[r % 2].taps[0]);
    for (int i = 0; i < 2; i++)
        scales[i] = (double)pair[i].taps[0];
}

/* Whether the steps multiply out to the filters, to within a few roundings. */
static bool agrees(const half_filter *longer, const half_filter *shorter, const double *weights,
                   const double scales[2]) {
    half_filter pair[] = {{.taps = {1}}, {.taps = {1}}};
    for (ptrdiff_t r = 1; r <= longer->radius; r++)
        for (ptrdiff_t j = 0; j <= r; j++)
            pair[r % 2].taps[j] += weights[r - 1] * neighbours(&pair[1 - r % 2], j);
    bool ok = true;
    for (ptrdiff_t r = 0; r < longer->radius; r++)
        ok &= fabs(weights[r]) <= 2; /* larger steps would cancel, and lose digits */
    for (int i = 0; i < 2; i++)
        for (ptrdiff_t j = 0; j <= MAX_RUNGS; j++)
            ok &= fabsl(scales[i] * pair[i].taps[j] - (i ? shorter : longer)->taps[j]) <=
                  2 * DBL_EPSILON * fabs(scales[i]);
    return ok;
}

static wc_ladder_form find_rungs(const wc_fir_spec *spec, wc_type type, wc_ladder *ladder) {
    half_filter filters[2];
    for (int c = 0; c < 2; c++)
        if (!fold(spec->taps + c * spec->tap_count, spec->tap_count, &filters[c]))
            return WC_NO_LADDER;
    const int u = filters[1].radius < filters[0].radius, rungs = (int)filters[!u].radius;
    if (filters[1].centre != filters[0].centre + 1 || filters[u].radius != rungs - 1 || rungs % 2)
        return WC_NO_LADDER;
    double weights[MAX_RUNGS], scales[2];
    peel(&filters[!u], &filters[u], weights, scales);
    if (!agrees(&filters[!u], &filters[u], weights, scales))
        return WC_NO_LADDER;

    /* The transpose has the same rungs in the reverse order, and must not subtract them. */
    const bool splits = spec->flow == WC_SPLIT;
    for (int r = 0; r < rungs; r++)
        wc_put(ladder->weights, type, r, splits ? weights[r] : -weights[rungs - 1 - r]);
    ladder->band_parity = u;
    ladder->lead = spec->offset + filters[0].centre + (splits ? rungs : -rungs);
    ladder->factors[0] = scales[1];
    ladder->factors[1] = scales[0];
    return rungs == 2 ? WC_TWO_RUNGS : WC_FOUR_RUNGS;
}

static wc_ladder_form find_butterfly(const wc_fir *fir, wc_ladder *ladder) {
    memcpy(ladder->weights, fir->polyphase, 4 * fir->base.sample_bytes);
    ladder->lead = fir->offset;
    return WC_BUTTERFLY;
}

/* In a bank that reconstructs, the two filters' first pairs of taps are multiples of each other,
 * and so are their last. The transpose takes the turns the other way round, and delays the other
 * phase; so there the first pair takes the place of the last. */
static wc_ladder_form find_turns(const wc_fir_spec *spec, wc_type type, wc_ladder *ladder) {
    const bool splits = spec->flow == WC_SPLIT;
    const double *taps[] = {spec->taps, spec->taps + 4};
    const int now = splits ? 2 : 0, before = 2 - now;
    /* The weights of the other phase on the side of the signal, and of the other band. */
    const double phases[] = {taps[0][now + 1] / taps[0][now],
                             taps[1][before] / taps[1][before + 1]};
    const double scales[] = {taps[0][now], taps[1][before + 1]};
    const double bands[] = {taps[0][before + 1] / scales[0], taps[1][now] / scales[1]};
    const double errors[] = {taps[1][now + 1] - taps[1][now] * phases[0],
                             taps[0][before] - taps[0][before + 1] * phases[1]};
    bool ok = true;
    for (int c = 0; c < 2; c++) {
        ok &= fabs(phases[c]) <= MAX_TURN && fabs(bands[c]) <= MAX_TURN &&
              fabs(errors[c]) <= 2 * DBL_EPSILON * fabs(taps[!c][c ? before : now + 1]);
        wc_put(ladder->weights, type, splits ? c : 3 - c, phases[c]);
        wc_put(ladder->weights, type, splits ? 2 + c : 1 - c, bands[c]);
        ladder->factors[c] = scales[c];
    }
    ladder->lead = spec->offset + now;
    return ok ? WC_TWO_TURNS : WC_NO_LADDER;
}

/* False unless the ends amount to an extension of the input. */
static bool find_extension(const wc_fir_spec *spec, wc_ladder_form form, wc_ladder *ladder) {
    const ptrdiff_t surplus = spec->band_length[0] + spec->band_length[1] - spec->length;
    bool ok = llabs(surplus) <= WC_LADDER_SLACK && llabs(ladder->lead) <= WC_LADDER_SLACK &&
              spec->band_length[0] - spec->band_length[1] <= 1;
    for (int corner = 0; corner < 4; corner++)
        ok &= spec->corners[corner / 2][corner % 2].rows == 0;
    ladder->extension = spec->extension;

    if (spec->unfolds) /* the bands of symmetric steps are mirrored as the signal is */
        return ok && spec->flow == WC_MERGE && spec->extension == WC_REFLECT && surplus == 0 &&
               ((form == WC_TWO_RUNGS && ladder->lead == -2) ||
                (form == WC_FOUR_RUNGS && ladder->lead == -4));
    if (spec->flow == WC_SPLIT)
        return ok && spec->extension != WC_SMOOTH && spec->extension != WC_ANTISYMMETRIC &&
               spec->extension != WC_ANTIREFLECT;
    if (spec->extension == WC_PADDED)
        return ok && surplus == spec->length % 2;
    return ok && spec->extension == WC_ZERO;
}

void wc_fir_find_ladder(wc_fir *fir, const wc_fir_spec *spec, wc_type type, wc_isa isa) {
    const wc_ladder_form form = fir->pairs == 1   ? find_butterfly(fir, &fir->ladder)
                                : fir->pairs == 2 ? find_turns(spec, type, &fir->ladder)
                                                  : find_rungs(spec, type, &fir->ladder);
    if (form != WC_NO_LADDER && find_extension(spec, form, &fir->ladder))
        wc_ladder_attach(&fir->base, &fir->ladder, form, type, isa);
}
