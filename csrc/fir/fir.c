#include "fir.h"

#include <limits.h>
#include <string.h>

#include "driver/abreast.h"
#include "edges.h"
#include "runtime/dispatch.h"

enum { LONG_TAPS = 18 };

typedef struct {
    wc_fir *fir;
    wc_fir_model model;
    wc_type type;
    ptrdiff_t lanes, inputs;
    bool failed;

    /* The weights of a vector of outputs, as [lane][input], and where they may not be zero. */
    double *lines;
    wc_range spans[2][2];

    wc_run *runs; /* of a patch, before their number is known */
    int *places;  /* of the inputs, among the weights that were stored last */
} builder;

/* Memory that stays with the stage. */
static void *keep(builder *self, ptrdiff_t bytes, ptrdiff_t alignment) {
    bytes += wc_max(alignment - WC_ARENA_ALIGNMENT, bytes == 0);
    char *memory = wc_arena_take(&self->fir->base.tables, 1, bytes);
    self->fir->base.table_bytes += bytes;
    self->failed |= !memory;
    return memory ? memory + (-(uintptr_t)memory & (alignment - 1)) : NULL;
}

static ptrdiff_t input_length(const wc_fir_spec *spec, int channel) {
    return spec->flow == WC_MERGE ? spec->band_length[channel] : channel == 0 ? spec->length : 0;
}

static ptrdiff_t output_length(const wc_fir_spec *spec, int channel) {
    return spec->flow == WC_SPLIT ? spec->band_length[channel] : channel == 0 ? spec->length : 0;
}

static wc_fir_line line_of(builder *self, ptrdiff_t lane) {
    double *weights = self->lines + lane * self->inputs;
    return (wc_fir_line){{weights, weights + input_length(self->model.spec, 0)}, self->spans};
}

/* Lists the inputs that any of `count` lines weighs, as runs. Returns how many runs they make. */
static int find_runs(builder *self, const double *lines, int count) {
    int runs = 0;
    for (int c = 0, start = 0; c < 2; start = (int)input_length(self->model.spec, c++))
        for (int half = 0; half < 2; half++) {
            const wc_range span = self->spans[c][half];
            const int origin = half ? (int)input_length(self->model.spec, c) : 0;
            wc_run *run = NULL;
            for (int i = (int)span.begin; i < span.end; i++) {
                int lane = 0;
                while (lane < count && lines[lane * self->inputs + start + i] == 0)
                    lane++;
                if (lane == count)
                    run = NULL;
                else if (run)
                    run->count++;
                else
                    *(run = &self->runs[runs++]) = (wc_run){{c, i - origin}, 1, start + i};
            }
        }
    return runs;
}

/* Stores the weights of the runs just found, as [input][lane], and notes each input's place. */
static char *keep_weights(builder *self, int runs, int lines) {
    int inputs = 0;
    for (int r = 0; r < runs; r++)
        inputs += self->runs[r].count;
    const ptrdiff_t stride = self->lanes * wc_type_bytes(self->type);
    char *weights = keep(self, inputs * stride, stride);
    for (int r = 0, place = 0; r < runs && weights; r++)
        for (int i = 0; i < self->runs[r].count; i++, place++) {
            const int input = self->runs[r].weight + i;
            self->places[input] = place;
            for (int lane = 0; lane < self->lanes; lane++)
                wc_put(weights, self->type, place * self->lanes + lane,
                       lane < lines ? self->lines[lane * self->inputs + input] : 0);
        }
    return weights;
}

/* Adds the patch of the runs just found, which so far count their weights by input. */
static void add_patch(builder *self, wc_edges *edges, wc_run outputs, int runs,
                      const char *weights) {
    wc_run *kept = keep(self, runs * sizeof *kept, 1);
    if (self->failed)
        return;
    for (int r = 0; r < runs; r++) {
        kept[r] = self->runs[r];
        kept[r].weight = self->places[kept[r].weight];
    }
    edges->patches[edges->count++] = (wc_patch){outputs, runs, kept, weights};
}

/* The patches of up to a vector of outputs. Those in the `interior` get no patch of their own. */
static void add_patches(builder *self, int channel, wc_range outputs, wc_range interior) {
    const int count = (int)wc_size(outputs), first = (int)outputs.begin;
    const int length = (int)output_length(self->model.spec, channel);
    memset(self->spans, 0, sizeof self->spans);
    for (int lane = 0; lane < count; lane++)
        wc_fir_weigh(&self->model, channel, first + lane, line_of(self, lane));

    const int runs = find_runs(self, self->lines, count);
    const char *weights = keep_weights(self, runs, count);
    const wc_place start = {channel, first - length * (first >= interior.end)};
    add_patch(self, &self->fir->by_vector, (wc_run){start, count}, runs, weights);

    for (int lane = 0, output = first; lane < count && !self->failed; lane++, output++) {
        const wc_fir_line line = line_of(self, lane);
        const wc_place place = {channel, output - length * (output >= interior.end)};
        if (output < interior.begin || output >= interior.end)
            add_patch(self, &self->fir->by_row, (wc_run){place, 1},
                      find_runs(self, line.weights[0], 1),
                      weights + lane * wc_type_bytes(self->type));
        for (int c = 0; c < 2; c++)
            for (const wc_range *span = self->spans[c]; span < self->spans[c] + 2; span++)
                if (wc_size(*span) > 0)
                    memset(line.weights[c] + span->begin, 0, wc_size(*span) * sizeof(double));
    }
}

static void make_edges(builder *self, wc_range interior, wc_arena *scratch) {
    const wc_fir_spec *spec = self->model.spec;
    wc_fir *fir = self->fir;
    const wc_range skipped = fir->vectors_cover_line ? (wc_range){0, 0} : interior;
    const int channels = spec->flow == WC_SPLIT ? 2 : 1;
    const ptrdiff_t outputs = output_length(spec, 0), patched = outputs - wc_size(skipped);
    if (patched == 0)
        return;
    const ptrdiff_t lines = wc_min(self->lanes, patched);
    fir->by_row.patches =
        keep(self, channels * (outputs - wc_size(interior)) * sizeof(wc_patch), 8);
    fir->by_vector.patches =
        keep(self, channels * (patched / self->lanes + 2) * sizeof(wc_patch), 8);
    self->lines = wc_arena_take(scratch, lines * self->inputs, sizeof(double));
    self->runs = wc_arena_take(scratch, self->inputs, sizeof(wc_run));
    self->places = wc_arena_take(scratch, self->inputs, sizeof(int));
    if ((self->failed |= !self->lines || !self->runs || !self->places))
        return;
    memset(self->lines, 0, lines * self->inputs * sizeof(double));

    for (int channel = 0; channel < channels; channel++) {
        const wc_range sides[] = {{0, skipped.begin}, {skipped.end, output_length(spec, channel)}};
        for (const wc_range *side = sides; side < sides + 2; side++)
            for (ptrdiff_t first = side->begin; first < side->end; first += self->lanes)
                add_patches(self, channel,
                            (wc_range){first, wc_min(first + self->lanes, side->end)}, interior);
    }
}

/* False if the extension needs more there than an image can say. */
static bool find_image(const wc_fir_spec *spec, ptrdiff_t position, wc_image *image) {
    wc_term terms[WC_MAX_TERMS];
    const int given = wc_extend(spec->extension, 2, spec->length, position, terms);
    int count = 0;
    for (int t = 0; t < given; t++) {
        terms[t].index -= 2 * terms[t].index >= spec->length ? spec->length : 0;
        if (terms[t].weight != 0)
            terms[count++] = terms[t];
    }
    if (count < 2) {
        const wc_term term = count ? terms[0] : (wc_term){0};
        *image = (wc_image){term.index, term.index, (float)term.weight, 0};
        return true;
    }
    const bool is_swapped = terms[1].weight > terms[0].weight;
    const wc_term anchor = terms[is_swapped], other = terms[!is_swapped];
    *image = (wc_image){anchor.index, other.index, 1, (float)-other.weight};
    return count == 2 && anchor.weight + other.weight == 1;
}

static void find_stride(wc_halo *halo) {
    const wc_image *images = halo->images, *last = images + halo->count - 1;
    halo->stride = halo->count > 1 ? wc_clamp(last->row - last[-1].row, -1, 1) : 0;
    halo->irregular = halo->count;
    for (ptrdiff_t i = halo->count - 1; i >= 0; halo->irregular = i--)
        if (images[i].slope != 0 || images[i].sign != last->sign ||
            last->row - images[i].row != (halo->count - 1 - i) * halo->stride)
            break;
}

/* Patches run faster for a short filter, and for slopes. A long filter's would take longer to build
 * than many transforms do, and Haar's would round otherwise than an extended signal does. */
static bool make_halo(builder *self, const wc_fir_spec *spec) {
    bool is_plain =
        spec->flow == WC_SPLIT && !spec->unfolds && spec->band_length[0] == spec->band_length[1];
    is_plain &= spec->tap_count == 2 || spec->tap_count >= LONG_TAPS;
    for (int corner = 0; corner < 4; corner++)
        is_plain &= spec->corners[corner / 2][corner % 2].rows == 0;
    const ptrdiff_t end = 2 * (spec->band_length[0] - 1) + spec->offset + spec->tap_count;
    wc_halo halo[2] = {{.count = wc_max(-spec->offset, 0)},
                       {.count = wc_max(end - spec->length, 0)}};
    for (int side = 0; side < 2; side++) {
        wc_image *images = is_plain ? keep(self, halo[side].count * sizeof *images, 1) : NULL;
        if (!images)
            return false;
        for (ptrdiff_t i = 0; i < halo[side].count; i++)
            if (!find_image(spec, side ? spec->length + i : -1 - i, &images[i]) ||
                (images[i].slope != 0 && spec->tap_count > 2))
                return false;
        halo[side].images = images;
        find_stride(&halo[side]);
    }
    memcpy(self->fir->halo, halo, sizeof halo);
    return true;
}

static void make_taps(builder *self) {
    const wc_fir_spec *spec = self->model.spec;
    const bool splits = spec->flow == WC_SPLIT;
    const ptrdiff_t bytes = wc_type_bytes(self->type), pairs = self->fir->pairs;
    const ptrdiff_t lanes = splits ? self->lanes : 0;
    char *tap_pairs = keep(self, pairs * (2 * lanes + 4) * bytes, WC_CACHE_LINE);
    if (!tap_pairs)
        return;
    char *polyphase = tap_pairs + pairs * 2 * lanes * bytes;
    for (int channel = 0; channel < 2; channel++)
        for (ptrdiff_t j = 0; j < spec->tap_count; j++) {
            const double tap = spec->taps[channel * spec->tap_count + j];
            const ptrdiff_t pair = j / 2, phase = j % 2;
            if (splits)
                wc_put(polyphase, self->type, 4 * pair + 2 * phase + channel, tap);
            else
                wc_put(polyphase, self->type, 4 * (pairs - 1 - pair) + 2 * channel + phase, tap);
            for (ptrdiff_t lane = phase; lane < lanes; lane += 2)
                wc_put(tap_pairs, self->type, (2 * pair + channel) * lanes + lane, tap);
        }
    self->fir->polyphase = polyphase;
    self->fir->tap_pairs = tap_pairs;
}

static wc_padding find_padding(const wc_fir_spec *spec) {
    const ptrdiff_t pairs = spec->tap_count / 2;
    for (int c = 0; c < 2 && pairs > WC_FIR_SHORT_PAIRS; c++) {
        const double *taps = spec->taps + c * spec->tap_count;
        wc_range used = {0, pairs};
        while (wc_size(used) > 0 && !taps[2 * used.begin] && !taps[2 * used.begin + 1])
            used.begin++;
        while (wc_size(used) > 0 && !taps[2 * used.end - 2] && !taps[2 * used.end - 1])
            used.end--;
        if (wc_size(used) == pairs)
            continue;
        if (spec->flow == WC_SPLIT)
            return (wc_padding){c ? WC_PADDED_OUTPUT_1 : WC_PADDED_OUTPUT_0, used};
        return (wc_padding){c ? WC_PADDED_INPUT_1 : WC_PADDED_INPUT_0,
                            {pairs - used.end, pairs - used.begin}};
    }
    return (wc_padding){WC_UNPADDED};
}

/* Notes that an output near the start, or `at_end`, reads `count` rows from `index` on. */
static void reach_for(wc_stage *stage, bool at_end, ptrdiff_t index, ptrdiff_t count) {
    stage->edge_inputs = wc_max(stage->edge_inputs, index < 0 ? -index : index + count);
    stage->wraps |= (index < 0) != at_end;
}

static void measure_reach(const builder *self) {
    const wc_fir_spec *spec = self->model.spec;
    wc_fir *fir = self->fir;
    wc_stage *stage = &fir->base;
    if (spec->flow == WC_SPLIT) {
        stage->before = wc_max(-spec->offset, 0);
        stage->after = wc_max(spec->offset + spec->tap_count - 2, 0);
    } else {
        stage->phase = wc_modulo(spec->offset, 2);
        const ptrdiff_t shift = (spec->offset - stage->phase) / 2;
        stage->before = wc_max(shift + fir->pairs - 1, 0);
        stage->after = wc_max(-shift, 0);
    }

    stage->edge_outputs = wc_max(fir->head, fir->tail);
    for (ptrdiff_t p = 0; p < fir->by_row.count; p++) {
        const wc_patch *patch = &fir->by_row.patches[p];
        for (const wc_run *run = patch->runs; run < patch->runs + patch->run_count; run++)
            reach_for(stage, patch->outputs.first.index < 0, run->first.index, run->count);
    }
    for (int side = 0; side < 2; side++)
        for (ptrdiff_t i = 0; i < fir->halo[side].count; i++) {
            const wc_image image = fir->halo[side].images[i];
            if (image.sign != 0) {
                reach_for(stage, side, image.row, 1);
                reach_for(stage, side, image.other, 1);
            }
        }
}

static ptrdiff_t scratch_bytes(const wc_fir *fir) {
    const ptrdiff_t narrow = 2 * (WC_FIR_CHUNK + (fir->pairs + 1) * WC_FIR_NARROW);
    const ptrdiff_t steps = fir->head + fir->tail + (WC_FIR_SHORT + 2) * WC_FIR_LANES;
    const ptrdiff_t excerpts =
        fir->has_halo * WC_FIR_LINES *
        (wc_fir_excerpt_samples(fir, steps) + wc_fir_excerpt_samples(fir, WC_FIR_LANES));
    return wc_max(wc_max(narrow, excerpts) * fir->base.sample_bytes,
                  wc_whole_lines(2 * fir->pairs * WC_FIR_SOURCE_BYTES));
}

static bool valid(const wc_fir_spec *spec) {
    const ptrdiff_t low = spec->band_length[0], high = spec->band_length[1];
    bool ok = spec->tap_count >= 2 && spec->tap_count % 2 == 0 && spec->length >= 1 &&
              spec->length <= INT_MAX / 4 && 1 <= high && high <= low && low <= INT_MAX / 4;
    for (int c = 0; c < 2; c++) {
        const wc_corner *start = &spec->corners[0][c], *end = &spec->corners[1][c];
        ok &= wc_min(start->rows, end->rows) >= 0 &&
              start->rows + end->rows <= spec->band_length[c] &&
              wc_max(start->columns, end->columns) <= spec->length;
    }
    return ok;
}

static void build(builder *self, const wc_fir_spec *spec, wc_arena *scratch) {
    wc_fir *fir = self->fir;
    self->model.spec = spec;
    fir->has_halo = make_halo(self, spec);
    self->failed |= !fir->has_halo && !wc_fir_model_init(&self->model, spec, scratch);
    if (self->failed)
        return;
    const wc_range interior = wc_fir_interior(&self->model);
    const ptrdiff_t outputs = output_length(spec, 0);
    const ptrdiff_t steps = wc_size(interior) / (spec->flow == WC_SPLIT ? 1 : 2);
    fir->head = interior.begin;
    fir->tail = outputs - interior.end;
    fir->vectors_cover_line = steps < self->lanes;
    /* The middle of the model, where it is cut to stretch, must lie in the interior. */
    fir->base.stretches = steps >= WC_FIR_STRETCH_STEPS && 2 * interior.begin < outputs &&
                          2 * interior.end > outputs &&
                          2 * wc_max(fir->halo[0].count, fir->halo[1].count) + 2 < spec->length;
    make_taps(self);
    if (!fir->has_halo)
        make_edges(self, interior, scratch);
    measure_reach(self);
    fir->base.scratch_bytes = scratch_bytes(fir);
    wc_stage_bound_short_model(&fir->base);
}

wc_status wc_fir_new(const wc_fir_spec *spec, wc_type type, wc_isa isa, wc_stage **stage) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    if (!kernels || type >= WC_TYPE_COUNT || !kernels->fir[type] || !valid(spec))
        return WC_INVALID;
    wc_fir *fir = malloc(sizeof *fir);
    if (!fir)
        return WC_NO_MEMORY;

    const ptrdiff_t bytes = wc_type_bytes(type), pairs = spec->tap_count / 2;
    *fir = (wc_fir){
        .base = {.apply = kernels->fir[type],
                 .flow = spec->flow,
                 .channels = 2,
                 .block_steps = 2,
                 .rounds = spec->reverses,
                 .sample_bytes = bytes,
                 .length = spec->length,
                 .band_length = fir->band_length},
        .band_length = {spec->band_length[0], spec->band_length[1]},
        .pairs = pairs,
        .padding = find_padding(spec),
        .offset = spec->offset,
    };
    builder self = {.fir = fir,
                    .type = type,
                    .lanes = kernels->vector_bytes / bytes,
                    .inputs = input_length(spec, 0) + input_length(spec, 1)};
    wc_arena scratch = {0};
    build(&self, spec, &scratch);
    wc_arena_free(scratch);
    if (self.failed) {
        wc_stage_free(&fir->base);
        return WC_NO_MEMORY;
    }
    wc_fir_find_ladder(fir, spec, type, isa);
    if (spec->flow == WC_SPLIT && pairs > 1)
        wc_allow_abreast(&fir->base, (self.lanes - 2) * (spec->tap_count + 3), isa);
    *stage = &fir->base;
    return WC_OK;
}
