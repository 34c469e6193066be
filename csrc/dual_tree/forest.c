#include "forest.h"

#include "driver/multilevel.h"
#include "runtime/dispatch.h"

enum { BLOCK_BYTES = 256 * WC_KIB };

typedef struct {
    wc_level trees[WC_MAX_TREES];
    wc_stage envelope; /* reaches as far as the outer stage of any tree; it never runs */
    wc_butterflies_kernel *butterflies;
    wc_accumulate_kernel *accumulate;
    bool complex_signal;
    int outer_bit;     /* of a tree's index: the one that chooses its outer stage */
    ptrdiff_t entries; /* of the bands' offsets, over all levels */
    ptrdiff_t block_items, block_rows;
    ptrdiff_t plane_bytes; /* a block of one band of one tree */
    ptrdiff_t block_bytes; /* a block of one tree's signal, or of the outer stage's bands */
} wc_forest;

static wc_forest *forest_of(const wc_level *level) {
    return level->trees;
}

/* The scratch holds a plane for each detail band and tree, then these. */
enum { BETWEEN_AXES, TERM, FOR_STAGES };

static char *plane(const wc_level *level, const wc_level_job *job, int band, int tree) {
    return job->scratch + ((band - 1) * level->approx_trees + tree) * forest_of(level)->plane_bytes;
}

static char *buffer(const wc_level *level, const wc_level_job *job, int which) {
    return plane(level, job, level->approx_trees, 0) + which * forest_of(level)->block_bytes;
}

static wc_rows tree_input(const wc_level_job *job, int tree) {
    wc_rows rows = job->input;
    rows.data += tree * job->input_pitch;
    return rows;
}

static void run_outer_axis(const wc_level *level, const wc_level_job *job, int tree, wc_job part) {
    const wc_stage *stage = forest_of(level)->trees[tree].axes->stage;
    part.items = job->items;
    part.scratch = buffer(level, job, FOR_STAGES);
    stage->apply(stage, &part);
}

static void run_inner_axes(const wc_level *level, const wc_level_job *job, int tree, char *signal,
                           const wc_rows *bands) {
    const wc_axis *inner = &level->axes[1];
    const wc_job part = {.signal = wc_whole(signal, inner->length),
                         .bands = bands,
                         .items = job->items * wc_size(job->range) * inner->batch,
                         .range = {0, inner->outputs},
                         .scratch = buffer(level, job, FOR_STAGES)};
    wc_level_run_inner(&forest_of(level)->trees[tree], part, job->discard != NULL);
}

static char *complex_band(const wc_level *level, wc_coefficients all, int band, int signs,
                          ptrdiff_t band_bytes) {
    return all.apart ? all.apart[signs * forest_of(level)->entries + level->first_band + band]
                     : wc_band_data(level, all, band) + signs * band_bytes;
}

/* Ties `rows` of every detail band to the planes, from their row `slot` on. */
static void run_butterflies(const wc_level *level, const wc_level_job *job, wc_range rows,
                            ptrdiff_t slot) {
    const wc_forest *forest = forest_of(level);
    const wc_axis *outer = level->axes;
    const ptrdiff_t row_bytes = wc_approx_row_bytes(level), length = outer->band_length[0];
    const ptrdiff_t band_row_bytes = forest->complex_signal ? row_bytes : 2 * row_bytes;
    const ptrdiff_t band_bytes = outer->batch * length * band_row_bytes;
    wc_butterflies part = {.flow = outer->stage->flow,
                           .trees = level->approx_trees,
                           .complex_signal = forest->complex_signal,
                           .plane_pitch = forest->plane_bytes,
                           .count = job->items * wc_size(rows) * outer->band_width[0]};
    for (int b = 1; b < level->approx_trees; b++) {
        part.planes = plane(level, job, b, 0) + slot * row_bytes;
        for (int k = 0; k < part.trees / (part.complex_signal ? 1 : 2); k++)
            part.bands[k] = complex_band(level, job->coefficients, b, k, band_bytes) +
                            (job->first_item * length + rows.begin) * band_row_bytes;
        forest->butterflies(&part);
    }
}

static void split_tree(const wc_level *level, const wc_level_job *job, int tree, bool reuses) {
    const wc_axis *outer = level->axes;
    wc_rows bands[WC_MAX_TREES], channels[2];
    for (int b = 0; b < level->approx_trees; b++)
        bands[b] = (wc_rows){.data = b ? plane(level, job, b, tree)
                                       : job->output + tree * job->output_pitch};
    for (int c = 0; c < 2; c++) {
        char *between = buffer(level, job, BETWEEN_AXES) + c * forest_of(level)->block_bytes / 2;
        channels[c] =
            wc_part(level->axis_count > 1 ? between : bands[c].data, outer->outputs, job->range);
    }
    if (!reuses)
        run_outer_axis(level, job, tree,
                       (wc_job){.signal = tree_input(job, tree % level->signal_trees),
                                .bands = channels,
                                .width = outer->width,
                                .range = job->range});
    for (int c = 0; c < (job->discard ? 1 : 2) && level->axis_count > 1; c++)
        run_inner_axes(level, job, tree, channels[c].data, bands + c * outer->inner_bands);
}

/* At the first level, the trees that have the same outer stage share its work. */
static void split_block(const wc_level *level, const wc_level_job *job) {
    const int bit = forest_of(level)->outer_bit;
    for (int choice = 0; choice <= bit; choice += bit)
        for (int t = choice; t < level->approx_trees; t++)
            if ((t & bit) == choice)
                split_tree(level, job, t, level->signal_trees == 1 && t > choice);
    if (!job->discard)
        run_butterflies(level, job, job->range, 0);
}

/* Merges a tree's inner band `b` along the outer axis, as far past the job's rows as the stage must
 * go, and returns the first of those. The planes hold the rows `held`. */
static char *merge_outer_axis(const wc_level *level, const wc_level_job *job, int tree, int b,
                              wc_range held, char *output) {
    const wc_axis *outer = forest_of(level)->trees[tree].axes;
    const wc_range range = {wc_stage_cut_below(outer->stage, outer->length, job->range.begin),
                            wc_stage_cut_above(outer->stage, outer->length, job->range.end)};
    wc_rows channels[2];
    for (int c = 0, band = b; c < 2; c++, band += (int)outer->inner_bands)
        channels[c] = band == 0 ? tree_input(job, tree)
                                : (wc_rows){plane(level, job, band, tree), outer->band_length[0],
                                            held.begin, wc_size(held)};
    run_outer_axis(level, job, tree,
                   (wc_job){.signal = wc_part(output, outer->length, range),
                            .bands = channels,
                            .width = outer->band_width[0],
                            .range = range});
    return output + (job->range.begin - range.begin) * wc_approx_row_bytes(level);
}

/* At the first level this adds in the tree's twin on the outer axis, before the inner axes run. */
static void merge_tree(const wc_level *level, const wc_level_job *job, int tree, wc_range held,
                       char *output) {
    const wc_forest *forest = forest_of(level);
    const wc_axis *outer = level->axes;
    const ptrdiff_t rows = job->items * wc_size(job->range);
    char *merged = level->axis_count > 1 ? buffer(level, job, BETWEEN_AXES) : output;
    wc_rows bands[WC_MAX_TREES / 2];
    for (int b = 0; b < outer->inner_bands; b++, merged += rows * wc_approx_row_bytes(level)) {
        merge_outer_axis(level, job, tree, b, held, merged);
        if (level->signal_trees == 1) {
            const char *term = merge_outer_axis(level, job, tree + forest->outer_bit, b, held,
                                                buffer(level, job, TERM));
            forest->accumulate(merged, term, rows * outer->band_width[0]);
        }
        if (level->axis_count > 1)
            bands[b] = wc_whole(merged, outer[1].band_length[0]);
    }
    if (level->axis_count > 1)
        run_inner_axes(level, job, tree, output, bands);
}

static void merge_block(const wc_level *level, const wc_level_job *job) {
    const wc_axis *outer = level->axes;
    const ptrdiff_t length = outer->band_length[0];
    const wc_range held =
        wc_at_most_whole(wc_stage_reach(outer->stage, outer->length, job->range), length);
    for (ptrdiff_t row = held.begin; row < held.end;) {
        const wc_range run = wc_unwrapped_run(held, row, length);
        run_butterflies(level, job, run, row - held.begin);
        row += wc_size(run);
    }

    char *term = buffer(level, job, TERM);
    for (int t = 0; t < level->approx_trees; t++)
        if (t < level->signal_trees) {
            merge_tree(level, job, t, held, job->output + t * job->output_pitch);
        } else if (!(t & forest_of(level)->outer_bit)) {
            merge_tree(level, job, t, held, term);
            forest_of(level)->accumulate(job->output, term,
                                         job->items * wc_size(job->range) * outer->width);
        }
}

static void run(const wc_level *level, const wc_level_job *job) {
    const wc_forest *forest = forest_of(level);
    const wc_axis *outer = level->axes;
    wc_level_job block = *job;
    for (ptrdiff_t item = 0; item < job->items; item += forest->block_items) {
        block.first_item = job->first_item + item;
        block.items = wc_min(forest->block_items, job->items - item);
        block.input = wc_skip_items(job->input, item, wc_input_row_bytes(level));
        for (ptrdiff_t row = job->range.begin; row < job->range.end; row = block.range.end) {
            block.range = wc_next_block(outer, row, forest->block_rows, job->range);
            (outer->stage->flow == WC_SPLIT ? split_block : merge_block)(level, &block);
            block.output += block.items * wc_size(block.range) * wc_output_row_bytes(level);
        }
    }
}

static void widen(wc_stage *envelope, const wc_stage *stage) {
    const ptrdiff_t slack = stage->phase != envelope->phase;
    envelope->before = wc_max(envelope->before, stage->before + slack);
    envelope->after = wc_max(envelope->after, stage->after + slack);
    envelope->edge_outputs = wc_max(envelope->edge_outputs, stage->edge_outputs + 2 * slack);
    envelope->edge_inputs = wc_max(envelope->edge_inputs, stage->edge_inputs);
    envelope->wraps |= stage->wraps;
}

static bool is_like(const wc_level *tree, const wc_level *level) {
    const wc_stage *stage = tree->axes->stage, *first = level->axes->stage;
    bool alike = stage->flow == first->flow && stage->sample_bytes == first->sample_bytes &&
                 (stage->phase == first->phase || level->signal_trees == 1);
    for (int a = 0; a < level->axis_count && alike; a++) {
        const wc_axis *axis = &tree->axes[a];
        alike = axis->stage->channels == 2 && !axis->stage->segment && !axis->stage->rounds &&
                axis->band_length[0] == level->axes[a].band_length[0] &&
                axis->band_length[1] == axis->band_length[0];
    }
    return alike;
}

static void choose_block(wc_level *level) {
    wc_forest *forest = forest_of(level);
    const wc_axis *outer = level->axes;
    const wc_stage *stage = outer->stage;
    const bool merges = stage->flow == WC_MERGE;
    const ptrdiff_t trees = level->approx_trees, row_bytes = wc_approx_row_bytes(level);

    /* A merge turns the rows that two blocks share back twice, so a block is no smaller. */
    const ptrdiff_t fitting = 2 * wc_ceil_div(BLOCK_BYTES, 2 * trees * trees * row_bytes);
    const ptrdiff_t rows = merges ? 2 * wc_max(fitting, stage->before + stage->after) : fitting;
    forest->block_rows = wc_min(rows, outer->outputs);
    forest->block_items = wc_clamp(rows / outer->outputs, 1, outer->batch);

    const ptrdiff_t held = merges ? wc_stage_max_reach(stage, rows) : rows;
    /* An odd number of cache lines keeps the planes from evicting each other. */
    forest->plane_bytes =
        wc_whole_lines(forest->block_items * wc_min(held, outer->band_length[0]) * row_bytes) |
        WC_CACHE_LINE;
    const ptrdiff_t widest = wc_max(outer->width, outer->inner_bands * outer->band_width[0]);
    forest->block_bytes = 2 * wc_whole_lines(forest->block_items * (forest->block_rows + 2) *
                                             widest * stage->sample_bytes);
    level->scratch_bytes +=
        (trees - 1) * trees * forest->plane_bytes + FOR_STAGES * forest->block_bytes;
}

static wc_status init_tree(wc_level *level, wc_level_setting setting, const wc_dual_tree *dual,
                           int tree) {
    wc_multilevel_spec spec = *setting.spec;
    const wc_stage *stages[WC_DUAL_TREE_MAX_AXES];
    for (int a = 0; a < spec.axes; a++) {
        const int choice = tree >> dual->bits[a] & 1;
        stages[a] = spec.stages[(choice * spec.levels + setting.index) * spec.axes + a];
    }
    spec.stages = stages;
    setting.spec = &spec;
    setting.index = 0;
    wc_level *plain = &forest_of(level)->trees[tree];
    const wc_status status = wc_level_init(plain, &setting);
    if (status != WC_OK || !is_like(plain, level))
        return status != WC_OK ? status : WC_INVALID;
    widen(&forest_of(level)->envelope, plain->axes->stage);
    level->scratch_bytes = wc_max(level->scratch_bytes, plain->scratch_bytes);
    return WC_OK;
}

/* Makes `level`, which was set up for the first tree, stand for them all. */
static wc_status plant(wc_level *level, const wc_level_setting *setting, const void *context) {
    const wc_dual_tree *dual = context;
    const wc_kernels *kernels = wc_kernels_for(dual->isa);
    wc_forest *forest = level->trees = wc_arena_take(setting->arena, 1, sizeof *forest);
    if (!forest)
        return WC_NO_MEMORY;
    forest->envelope = *level->axes->stage;
    forest->butterflies = kernels->butterflies[dual->type];
    forest->accumulate = kernels->accumulate[dual->type];
    forest->complex_signal = dual->complex_signal;
    forest->outer_bit = 1 << dual->bits[0];
    forest->entries = (ptrdiff_t)setting->spec->levels << level->axis_count;
    level->run = run;
    level->approx_trees = 1 << level->axis_count;
    level->signal_trees = setting->index == 0 && !dual->continues ? 1 : level->approx_trees;
    level->axes->stage = &forest->envelope;

    for (int t = 0; t < level->approx_trees; t++) {
        const wc_status status = init_tree(level, *setting, dual, t);
        if (status != WC_OK)
            return status;
    }
    choose_block(level);
    return WC_OK;
}

static bool valid(const wc_multilevel_spec *spec, const wc_dual_tree *dual) {
    const wc_kernels *kernels = wc_kernels_for(dual->isa);
    if (!kernels || spec->axes > WC_DUAL_TREE_MAX_AXES || dual->type >= WC_TYPE_COUNT)
        return false;
    unsigned bits = 0;
    for (int a = 0; a < spec->axes; a++)
        bits |= 1u << (dual->bits[a] & 31);
    return bits + 1 == 1u << spec->axes && kernels->butterflies[dual->type] &&
           wc_type_bytes(dual->type) == spec->stages[0]->sample_bytes &&
           !(dual->complex_signal && spec->batch[spec->axes] % 2);
}

wc_status wc_dual_tree_new(const wc_multilevel_spec *spec, const wc_dual_tree *dual,
                           wc_multilevel **result) {
    return valid(spec, dual) ? wc_multilevel_adapted(spec, plant, dual, result) : WC_INVALID;
}
