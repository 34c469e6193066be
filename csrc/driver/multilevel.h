/* What the rest of the library may do with a multilevel transform, beyond its interface. */
#ifndef WC_MULTILEVEL_H
#define WC_MULTILEVEL_H

#include "pass.h"

/* Changes a level that wc_level_init() has just set up. */
typedef wc_status wc_level_adapter(wc_level *level, const wc_level_setting *setting,
                                   const void *context);

/* As wc_multilevel_new(), which has no `adapt`. */
wc_status wc_multilevel_adapted(const wc_multilevel_spec *spec, wc_level_adapter *adapt,
                                const void *context, wc_multilevel **result);

/* As wc_multilevel_run(), with the signal behind a port. */
wc_status wc_multilevel_run_ported(const wc_multilevel *multilevel, wc_port *port, void *joined,
                                   int workers);

/* Finest first. */
const wc_level *wc_multilevel_levels(const wc_multilevel *multilevel, int *count);

const wc_pass *wc_multilevel_finest_pass(const wc_multilevel *multilevel);

#endif
