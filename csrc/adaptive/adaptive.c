#include "adaptive.h"

#include <string.h>

#include "runtime/dispatch.h"
#include "runtime/workspace.h"

static bool valid_axis(const wc_adaptation *spec, int a) {
    bool ok = spec->shape[a] >= 1 && !spec->places[a] == !spec->places[0] &&
              (spec->places[a] || spec->guide_shape[a] == spec->shape[a]);
    for (int box = 0; box < 2; box++)
        ok &= 0 <= spec->radii[box][a] && spec->radii[box][a] <= WC_MAX_BOX_RADIUS;
    for (ptrdiff_t i = 0; spec->places[a] && i < spec->shape[a]; i++)
        ok &= 0 <= spec->places[a][i] && spec->places[a][i] < spec->guide_shape[a];
    return ok;
}

wc_status wc_adapt(const wc_adaptation *spec, const void *guide, void *band) {
    const wc_kernels *kernels = wc_kernels_for(spec->isa);
    bool ok = kernels && spec->type < WC_TYPE_COUNT && kernels->adapt[spec->type];
    for (int a = 0; a < WC_ADAPT_AXES; a++)
        ok = ok && valid_axis(spec, a);
    if (!ok)
        return WC_INVALID;

    const ptrdiff_t slices = wc_ring_slices(spec, 0) + wc_ring_slices(spec, 1);
    const ptrdiff_t line_bytes = wc_adapt_pitch(spec) * wc_type_bytes(spec->type);
    char *scratch = wc_workspace_acquire((WC_ADAPT_LINES + slices * spec->shape[1]) * line_bytes);
    if (!scratch)
        return WC_NO_MEMORY;
    memset(scratch, 0, WC_ADAPT_LINES * line_bytes); /* stray subnormals in spare lanes are slow */
    kernels->adapt[spec->type](spec, guide, band, scratch);
    wc_workspace_release();
    return WC_OK;
}
