/* The costs of random nodes, against the C library's logarithm. */
#include <math.h>
#include <stdlib.h>

#include "selftest/harness.h"

static void reference(const void *context, double *input, double *output) {
    const wc_costing *spec = context;
    for (ptrdiff_t node = 0; node < spec->nodes; node++) {
        long double sum = 0;
        for (ptrdiff_t i = 0; i < spec->count; i++, input += 1 + spec->is_complex) {
            const double size = hypot(input[0], spec->is_complex ? input[1] : 0) * spec->unit;
            const double share = size * size / spec->energy;
            const double terms[] = {[WC_ENERGY] = size * size,
                                    [WC_ENTROPY] = share ? -share * log(share) : 0,
                                    [WC_MAGNITUDES] = size};
            sum += terms[spec->cost];
        }
        output[node] = (double)sum;
    }
}

static wc_status run(const void *context, void *input, void *output, int workers) {
    const wc_costing *spec = context;
    (void)workers;
    double *costs = malloc(spec->nodes * sizeof *costs);
    const wc_status status = wc_costs(spec, input, costs);
    for (ptrdiff_t node = 0; node < spec->nodes; node++)
        wc_put(output, spec->type, node, costs[node]);
    free(costs);
    return status;
}

bool check_costs(wc_isa isa) {
    wc_costing spec = {.unit = 0x1p-10, .isa = isa};
    spec.cost = (wc_cost)random_between(WC_ENERGY, WC_MAGNITUDES);
    spec.type = random_between(0, 1) ? WC_F32 : WC_F64;
    spec.is_complex = random_between(0, 1);
    spec.nodes = random_between(1, 9);
    spec.count = random_between(1, 1 << random_between(1, 11));
    spec.energy = (double)spec.count * (2 + random_real());
    const ptrdiff_t inputs = spec.nodes * spec.count << spec.is_complex;
    return check_runs(&(trial){spec.type, inputs, spec.nodes, &spec, reference, run});
}
