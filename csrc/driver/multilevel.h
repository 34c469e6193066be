/* For transforms whose levels are more than one stage on each axis. */
#ifndef WC_MULTILEVEL_H
#define WC_MULTILEVEL_H

#include "level.h"

/* Changes a level that wc_level_init() has just set up. */
typedef wc_status wc_level_adapter(wc_level *level, const wc_level_setting *setting,
                                   const void *context);

/* As wc_multilevel_new(), which has no `adapt`. */
wc_status wc_multilevel_adapted(const wc_multilevel_spec *spec, wc_level_adapter *adapt,
                                const void *context, wc_multilevel **result);

#endif
