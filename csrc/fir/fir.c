#include "fir.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "runtime/dispatch.h"

/* The stage is laid out twice: first with no memory, to learn its size. */
typedef struct {
    const wc_fir_spec *spec;
    wc_type type;
    ptrdiff_t lanes;
    char *memory;
    ptrdiff_t used;
} builder;

static void *reserve(builder *self, ptrdiff_t bytes) {
    void *block = self->memory ? self->memory + self->used : NULL;
    self->used += wc_whole_lines(bytes);
    return block;
}

static void put(const builder *self, void *weights, ptrdiff_t index, double weight) {
    if (weights)
        wc_put(weights, self->type, index, weight);
}

static int input_channels(const wc_fir_spec *spec) {
    return spec->flow == WC_SPLIT ? 1 : 2;
}

static int output_channels(const wc_fir_spec *spec) {
    return spec->flow == WC_SPLIT ? 2 : 1;
}

static ptrdiff_t input_length(const wc_fir_spec *spec, int channel) {
    return spec->flow == WC_SPLIT ? spec->length : spec->band_length[channel];
}

static ptrdiff_t output_length(const wc_fir_spec *spec, int channel) {
    return spec->flow == WC_SPLIT ? spec->band_length[channel] : spec->length;
}

static ptrdiff_t interior_steps(const wc_fir_spec *spec) {
    return wc_size(spec->interior) / input_channels(spec);
}

static double weight(const wc_fir_spec *spec, wc_place output, wc_place input) {
    const wc_place band = spec->flow == WC_SPLIT ? output : input;
    const wc_place signal = spec->flow == WC_SPLIT ? input : output;
    return spec
        ->matrix[(band.channel * spec->band_length[0] + band.index) * spec->length + signal.index];
}

static wc_place from_nearer_end(wc_place place, ptrdiff_t length) {
    if (2 * place.index >= length)
        place.index -= (int)length;
    return place;
}

/* Sets a vector of weights for one input, and says whether any is not zero. */
static bool put_column(const builder *self, void *weights, ptrdiff_t start, wc_run outputs,
                       wc_place input) {
    bool used = false;
    for (int lane = 0; lane < outputs.count; lane++) {
        const wc_place output = {outputs.first.channel, outputs.first.index + lane};
        const double value = weight(self->spec, output, input);
        if (value != 0)
            put(self, weights, start + lane, value);
        used |= value != 0;
    }
    return used;
}

static wc_patch make_patch(builder *self, wc_run outputs, ptrdiff_t lanes) {
    wc_patch patch = {outputs};
    wc_run *runs = NULL;
    void *weights = NULL;
    for (int filling = 0; filling < 2; filling++) {
        int inputs = patch.run_count = 0;
        for (wc_place input = {0, 0}; input.channel < input_channels(self->spec); input.channel++) {
            const ptrdiff_t length = input_length(self->spec, input.channel);
            int next = INT_MIN;
            for (input.index = 0; input.index < length; input.index++) {
                if (!put_column(self, weights, inputs * lanes, outputs, input))
                    continue;
                const wc_place place = from_nearer_end(input, length);
                if (place.index != next && runs)
                    runs[patch.run_count].first = place;
                patch.run_count += place.index != next;
                if (runs)
                    runs[patch.run_count - 1].count++;
                next = place.index + 1;
                inputs++;
            }
        }
        if (!filling) {
            patch.runs = runs = reserve(self, patch.run_count * (ptrdiff_t)sizeof *runs);
            patch.weights = weights = reserve(self, inputs * lanes * wc_type_bytes(self->type));
        }
    }
    return patch;
}

/* Patches of `lanes` outputs for all that lies outside `interior`. */
static wc_edges make_edges(builder *self, wc_range interior, ptrdiff_t lanes) {
    const wc_fir_spec *spec = self->spec;
    const ptrdiff_t most = 2 * ((output_length(spec, 0) - wc_size(interior)) / lanes + 2);
    wc_patch *patches = reserve(self, most * (ptrdiff_t)sizeof *patches);
    ptrdiff_t count = 0;
    for (int channel = 0; channel < output_channels(spec); channel++) {
        const ptrdiff_t length = output_length(spec, channel);
        const wc_range inner = wc_intersect((wc_range){0, length}, interior);
        const wc_range edges[] = {{0, inner.begin}, {inner.end, length}};
        for (int e = 0; e < 2; e++)
            for (ptrdiff_t row = edges[e].begin; row < edges[e].end; row += lanes, count++) {
                const wc_run outputs = {{channel, (int)row},
                                        (int)wc_min(lanes, edges[e].end - row)};
                wc_patch patch = make_patch(self, outputs, lanes);
                if (e == 1)
                    patch.outputs.first.index -= (int)length;
                if (patches)
                    patches[count] = patch;
            }
    }
    return (wc_edges){patches, count};
}

static void make_taps(builder *self, wc_fir *fir) {
    const wc_fir_spec *spec = self->spec;
    const ptrdiff_t bytes = wc_type_bytes(self->type), lanes = self->lanes;
    void *polyphase = reserve(self, fir->pairs * 4 * bytes);
    void *tap_pairs = reserve(self, fir->pairs * 2 * lanes * bytes);
    for (int channel = 0; channel < 2; channel++)
        for (ptrdiff_t j = 0; j < spec->tap_count; j++) {
            const double tap = spec->taps[channel * spec->tap_count + j];
            const ptrdiff_t pair = j / 2, phase = j % 2;
            if (spec->flow == WC_SPLIT)
                put(self, polyphase, 4 * pair + 2 * phase + channel, tap);
            else
                put(self, polyphase, 4 * (fir->pairs - 1 - pair) + 2 * channel + phase, tap);
            for (ptrdiff_t lane = phase; lane < lanes; lane += 2)
                put(self, tap_pairs, (2 * pair + channel) * lanes + lane, tap);
        }
    fir->polyphase = polyphase;
    fir->tap_pairs = tap_pairs;
}

static void make_tables(builder *self, wc_fir *fir) {
    const wc_fir_spec *spec = self->spec;
    make_taps(self, fir);
    fir->vectors_cover_line = interior_steps(spec) < self->lanes;
    fir->by_row = make_edges(self, spec->interior, 1);
    fir->by_vector =
        make_edges(self, fir->vectors_cover_line ? (wc_range){0, 0} : spec->interior, self->lanes);
}

static void measure_reach(wc_fir *fir, const wc_fir_spec *spec) {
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
        for (const wc_run *run = patch->runs; run < patch->runs + patch->run_count; run++) {
            const int index = run->first.index;
            stage->edge_inputs =
                wc_max(stage->edge_inputs, index < 0 ? -index : index + run->count);
            stage->wraps |= (index < 0) != (patch->outputs.first.index < 0);
        }
    }
}

static bool valid(const wc_fir_spec *spec) {
    const wc_range interior = spec->interior;
    const ptrdiff_t high = spec->band_length[1], pairs = spec->tap_count / 2;
    if (pairs < 1 || spec->tap_count % 2 || spec->length < 1 || spec->length > INT_MAX / 2 ||
        high < 1 || high > spec->band_length[0] || spec->band_length[0] > INT_MAX / 2 ||
        interior.begin < 0 || interior.end < interior.begin)
        return false;
    if (wc_size(interior) == 0)
        return interior.begin == 0;
    if (spec->flow == WC_SPLIT)
        return interior.end <= high && 2 * interior.begin + spec->offset >= 0 &&
               2 * (interior.end - 1 + pairs) + spec->offset <= spec->length;
    return interior.end <= spec->length && wc_size(interior) % 2 == 0 &&
           (interior.begin - spec->offset) % 2 == 0 &&
           (interior.begin - spec->offset) / 2 >= pairs - 1 &&
           (interior.end - spec->offset) / 2 <= high;
}

/* Whether the middle of the model, where it is cut to stretch, lies in the interior. */
static bool stretches(const wc_fir_spec *spec) {
    const ptrdiff_t outputs = output_length(spec, 0);
    return interior_steps(spec) >= WC_FIR_STRETCH_STEPS && 2 * spec->interior.begin < outputs &&
           2 * spec->interior.end > outputs;
}

wc_status wc_fir_new(const wc_fir_spec *spec, wc_type type, wc_isa isa, wc_stage **stage) {
    const wc_kernels *kernels = wc_kernels_for(isa);
    if (!kernels || type >= WC_TYPE_COUNT || !kernels->fir[type] || !valid(spec))
        return WC_INVALID;

    const ptrdiff_t bytes = wc_type_bytes(type), pairs = spec->tap_count / 2;
    wc_fir fir = {
        .base = {.apply = kernels->fir[type],
                 .flow = spec->flow,
                 .channels = 2,
                 .block_steps = 2,
                 .sample_bytes = bytes,
                 .scratch_bytes = 2 * (WC_FIR_CHUNK + (pairs + 1) * WC_FIR_NARROW) * bytes,
                 .length = spec->length,
                 .stretches = stretches(spec)},
        .band_length = {spec->band_length[0], spec->band_length[1]},
        .pairs = pairs,
        .offset = spec->offset,
        .head = spec->interior.begin,
        .tail = output_length(spec, 0) - spec->interior.end,
    };

    builder self = {spec, type, kernels->vector_bytes / bytes, NULL, wc_whole_lines(sizeof fir)};
    make_tables(&self, &fir);
    wc_fir *built = aligned_alloc(WC_CACHE_LINE, self.used);
    if (!built)
        return WC_NO_MEMORY;
    self.memory = memset(built, 0, self.used);
    self.used = wc_whole_lines(sizeof fir);
    make_tables(&self, &fir);
    measure_reach(&fir, spec);

    *built = fir;
    built->base.band_length = built->band_length;
    wc_stage_bound_short_model(&built->base);
    *stage = &built->base;
    return WC_OK;
}
