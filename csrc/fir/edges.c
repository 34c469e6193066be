#include "edges.h"

static ptrdiff_t first_sample(const wc_fir_spec *spec, ptrdiff_t step) {
    return 2 * step + spec->offset;
}

bool wc_fir_model_init(wc_fir_model *model, const wc_fir_spec *spec, wc_arena *arena) {
    const ptrdiff_t end = first_sample(spec, spec->band_length[0] - 1) + spec->tap_count;
    const wc_range outside[] = {{wc_min(spec->offset, 0), 0},
                                {spec->length, wc_max(end, spec->length)}};
    const ptrdiff_t most = WC_MAX_TERMS * (wc_size(outside[0]) + wc_size(outside[1])) + 1;
    *model = (wc_fir_model){spec, wc_arena_take(arena, most, sizeof *model->halo)};
    for (int side = 0; side < 2 && model->halo && spec->extension != WC_ZERO; side++)
        for (ptrdiff_t position = outside[side].begin; position < outside[side].end; position++) {
            wc_term terms[WC_MAX_TERMS];
            const int count = wc_extend(spec->extension, 2, spec->length, position, terms);
            for (int t = 0; t < count; t++)
                if (terms[t].weight != 0)
                    model->halo[model->halo_count++] = (wc_halo_term){position, terms[t]};
        }
    return model->halo != NULL;
}

/* The steps of a channel that lie in no corner. */
static wc_range filtered_steps(const wc_fir_spec *spec, int channel) {
    return (wc_range){spec->corners[0][channel].rows,
                      spec->band_length[channel] - spec->corners[1][channel].rows};
}

static bool ends_are_mirrors(const wc_fir_spec *spec) {
    return spec->unfolds && spec->extension == WC_REFLECT;
}

/* A mirror doubles the sample on it, and halves the coefficient on it. */
static double unfolding(const wc_fir_spec *spec, int channel, ptrdiff_t step, ptrdiff_t sample) {
    const bool is_odd = spec->length % 2, is_last = step == spec->band_length[channel] - 1;
    if (!ends_are_mirrors(spec))
        return is_odd && is_last && channel == 0 ? 0.5 : 1;
    const bool is_halved = (channel == 0 && step == 0) || (is_last && channel == !is_odd);
    return (sample == 0 || sample == spec->length - 1 ? 2 : 1) * (is_halved ? 0.5 : 1);
}

static wc_range plain_steps(const wc_fir_spec *spec) {
    const ptrdiff_t margin = ends_are_mirrors(spec);
    const ptrdiff_t room = spec->length - margin - spec->tap_count - spec->offset;
    const wc_range inside = {wc_ceil_div(margin - spec->offset, 2), wc_floor_div(room, 2) + 1};
    wc_range steps = filtered_steps(spec, 0);
    steps = wc_intersect(steps, filtered_steps(spec, 1));
    return wc_intersect(steps, inside);
}

/* Takes a sample out of `plain`, with all between it and the nearer end. */
static void exclude(wc_range *plain, ptrdiff_t length, ptrdiff_t sample) {
    if (2 * sample < length)
        plain->begin = wc_max(plain->begin, sample + 1);
    else
        plain->end = wc_min(plain->end, sample);
}

static wc_range plain_samples(const wc_fir_model *model) {
    const wc_fir_spec *spec = model->spec;
    const ptrdiff_t length = spec->length;
    /* Every step that reaches a plain sample exists, and is filtered as it is. */
    wc_range steps = wc_intersect(filtered_steps(spec, 0), filtered_steps(spec, 1));
    if (ends_are_mirrors(spec))
        steps = wc_intersect(steps, (wc_range){1, (length - 1) / 2});
    wc_range plain = {wc_max(first_sample(spec, steps.begin) + spec->tap_count - 2, 0),
                      wc_min(first_sample(spec, steps.end), length)};
    for (ptrdiff_t i = 0; i < model->halo_count; i++)
        exclude(&plain, length, model->halo[i].term.index);
    for (int end = 0; end < 2; end++) {
        if (ends_are_mirrors(spec))
            exclude(&plain, length, end * (length - 1));
        for (const wc_corner *corner = spec->corners[end]; corner < spec->corners[end] + 2;
             corner++)
            for (ptrdiff_t row = 0; row < corner->rows; row++)
                for (ptrdiff_t depth = 0; depth < corner->columns; depth++)
                    if (corner->weights[row * corner->columns + depth] != 0)
                        exclude(&plain, length, end ? length - 1 - depth : depth);
    }
    return (wc_range){plain.begin + wc_modulo(spec->offset - plain.begin, 2),
                      plain.end - wc_modulo(plain.end - spec->offset, 2)};
}

wc_range wc_fir_interior(const wc_fir_model *model) {
    const wc_range plain =
        model->spec->flow == WC_SPLIT ? plain_steps(model->spec) : plain_samples(model);
    return wc_size(plain) > 0 ? plain : (wc_range){0, 0};
}

/* Widens the spans of one input channel, of `length`, to hold `inputs`. */
static void touch(wc_range spans[2], ptrdiff_t length, wc_range inputs) {
    const ptrdiff_t middle = (length + 1) / 2;
    const wc_range halves[] = {{0, middle}, {middle, length}};
    for (int half = 0; half < 2; half++) {
        const wc_range part = wc_intersect(halves[half], inputs);
        if (wc_size(part) > 0)
            spans[half] = wc_size(spans[half]) > 0 ? wc_hull(spans[half], part) : part;
    }
}

static void weigh_coefficient(const wc_fir_model *model, int channel, ptrdiff_t step,
                              wc_fir_line line) {
    const wc_fir_spec *spec = model->spec;
    const ptrdiff_t length = spec->length, first = first_sample(spec, step);
    const wc_range filtered = filtered_steps(spec, channel);
    double *weights = line.weights[0];
    if (step < filtered.begin || step >= filtered.end) {
        const bool at_end = step >= filtered.end;
        const wc_corner *corner = &spec->corners[at_end][channel];
        const ptrdiff_t row = at_end ? spec->band_length[channel] - 1 - step : step;
        for (ptrdiff_t depth = 0; depth < corner->columns; depth++)
            weights[at_end ? length - 1 - depth : depth] =
                corner->weights[row * corner->columns + depth];
        touch(line.spans[0], length,
              at_end ? (wc_range){length - corner->columns, length}
                     : (wc_range){0, corner->columns});
        return;
    }

    const double *taps = spec->taps + channel * spec->tap_count;
    const wc_range read = {first, first + spec->tap_count};
    const wc_range inside = wc_intersect((wc_range){0, length}, read);
    for (ptrdiff_t sample = inside.begin; sample < inside.end; sample++)
        weights[sample] = taps[sample - first];
    touch(line.spans[0], length, inside);

    wc_range reached[2] = {{length, 0}, {length, 0}};
    for (const wc_halo_term *each = model->halo; each < model->halo + model->halo_count; each++)
        if (read.begin <= each->position && each->position < read.end) {
            const ptrdiff_t sample = each->term.index;
            weights[sample] += taps[each->position - first] * each->term.weight;
            wc_range *half = &reached[2 * sample >= length];
            *half = wc_hull(*half, (wc_range){sample, sample + 1});
        }
    for (int half = 0; half < 2; half++)
        touch(line.spans[0], length, reached[half]);
}

/* Adds what the steps give to one position of the extended signal. */
static void weigh_position(const wc_fir_spec *spec, ptrdiff_t position, double weight,
                           wc_fir_line line) {
    const ptrdiff_t last = wc_floor_div(position - spec->offset, 2);
    for (int c = 0; c < 2; c++) {
        const double *taps = spec->taps + c * spec->tap_count;
        const wc_range steps = wc_intersect(filtered_steps(spec, c),
                                            (wc_range){last + 1 - spec->tap_count / 2, last + 1});
        for (ptrdiff_t step = steps.begin; step < steps.end; step++)
            line.weights[c][step] += taps[position - first_sample(spec, step)] * weight;
        touch(line.spans[c], spec->band_length[c], steps);
    }
}

static void weigh_sample(const wc_fir_model *model, ptrdiff_t sample, wc_fir_line line) {
    const wc_fir_spec *spec = model->spec;
    weigh_position(spec, sample, 1, line);
    for (const wc_halo_term *each = model->halo; each < model->halo + model->halo_count; each++)
        if (each->term.index == sample)
            weigh_position(spec, each->position, each->term.weight, line);

    for (int c = 0; c < 2; c++) {
        const ptrdiff_t count = spec->band_length[c];
        for (int end = 0; end < 2; end++) {
            const wc_corner *corner = &spec->corners[end][c];
            const ptrdiff_t depth = end ? spec->length - 1 - sample : sample;
            if (depth >= corner->columns)
                continue;
            for (ptrdiff_t row = 0; row < corner->rows; row++)
                line.weights[c][end ? count - 1 - row : row] =
                    corner->weights[row * corner->columns + depth];
            touch(line.spans[c], count,
                  end ? (wc_range){count - corner->rows, count} : (wc_range){0, corner->rows});
        }
    }
}

void wc_fir_weigh(const wc_fir_model *model, int channel, ptrdiff_t output, wc_fir_line line) {
    const wc_fir_spec *spec = model->spec;
    const bool splits = spec->flow == WC_SPLIT;
    if (splits)
        weigh_coefficient(model, channel, output, line);
    else
        weigh_sample(model, output, line);
    for (int c = 0; c < 2 && spec->unfolds; c++)
        for (const wc_range *span = line.spans[c]; span < line.spans[c] + 2; span++)
            for (ptrdiff_t i = span->begin; i < span->end; i++)
                line.weights[c][i] *=
                    splits ? unfolding(spec, channel, output, i) : unfolding(spec, c, i, output);
}
