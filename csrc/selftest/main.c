/* Usage: selftest [ROUNDS]. A round's number is its seed, so a failure repeats. */
#include <stdio.h>
#include <stdlib.h>

#include "harness.h"

static const struct {
    const char *name;
    bool (*check)(wc_isa isa);
    int skip; /* rounds after each, where the plain C is slow or nothing is random */
} suites[] = {{"fir", check_fir},
              {"forest", check_forest, 1},
              {"stationary", check_stationary, 1},
              {"shifts", check_shifts, 11},
              {"stream", check_stream, 2},
              {"shrink", check_shrink},
              {"adaptive", check_adaptive, 9},
              {"costs", check_costs, 2},
              {"view", check_view},
              {"extension", check_extension, 1000},
              {"lifting", check_lifting},
              {"ladder", check_ladder, 1},
              {"in place", check_in_place, 1},
              {"mband", check_mband},
              {"quincunx", check_quincunx},
              {"allpass", check_allpass, 3},
              {"allpass quincunx", check_allpass_quincunx, 5},
              {"extremes", check_extremes},
              {"bandpass", check_bandpass, 4},
              {"squeeze", check_squeeze, 9},
              {"path", check_path, 9},
              {"sharing", check_sharing, 9}};

int main(int argc, char **argv) {
    const int rounds = argc > 1 ? atoi(argv[1]) : 300;
    int passed = 0, failed = 0;
    for (wc_isa isa = 0; isa < WC_ISA_COUNT; isa++) {
        printf("%s: %s\n", wc_isa_name(isa), wc_isa_usable(isa) ? "testing" : "not available");
        for (size_t s = 0; s < sizeof suites / sizeof *suites && wc_isa_usable(isa); s++)
            for (int round = 0; round < rounds; round += 1 + suites[s].skip) {
                random_seed(round);
                const bool ok = suites[s].check(isa);
                if (!ok)
                    printf("  %s failed in round %d\n", suites[s].name, round);
                passed += ok;
                failed += !ok;
            }
    }
#ifdef WC_EMULATE_AVX512
    printf("avx512 ran as 64-byte vectors built from baseline instructions\n");
#endif
    printf("%d passed, %d failed\n", passed, failed);
    return failed > 0;
}
