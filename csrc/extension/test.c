/* Each extension of the signal 1, 4, 9, written out for four samples on either side. */
#include "selftest/harness.h"

bool check_extension(wc_isa isa) {
    static const double signal[] = {1, 4, 9};
    static const double expected[][11] = {
        [WC_ZERO] = {0, 0, 0, 0, 1, 4, 9, 0, 0, 0, 0},
        [WC_CONSTANT] = {1, 1, 1, 1, 1, 4, 9, 9, 9, 9, 9},
        [WC_SYMMETRIC] = {9, 9, 4, 1, 1, 4, 9, 9, 4, 1, 1},
        [WC_REFLECT] = {1, 4, 9, 4, 1, 4, 9, 4, 1, 4, 9},
        [WC_PERIODIC] = {9, 1, 4, 9, 1, 4, 9, 1, 4, 9, 1},
        [WC_SMOOTH] = {-11, -8, -5, -2, 1, 4, 9, 14, 19, 24, 29},
        [WC_ANTISYMMETRIC] = {9, -9, -4, -1, 1, 4, 9, -9, -4, -1, 1},
        [WC_ANTIREFLECT] = {-15, -12, -7, -2, 1, 4, 9, 14, 17, 20, 25},
        [WC_PERIODIZATION] = {1, 4, 9, 9, 1, 4, 9, 9, 1, 4, 9},
        [WC_PADDED] = {1, 4, 9, 0, 1, 4, 9, 0, 1, 4, 9},
    };
    (void)isa;
    bool ok = true;
    for (wc_extension extension = WC_ZERO; extension <= WC_PADDED; extension++)
        for (int i = 0; i < 11; i++) {
            wc_term terms[WC_MAX_TERMS];
            double value = 0;
            for (int t = wc_extend(extension, 2, 3, i - 4, terms) - 1; t >= 0; t--)
                value += terms[t].weight * signal[terms[t].index];
            ok &= value == expected[extension][i];
        }
    return ok;
}
