#include "pass.h"

#include <string.h>

#include "runtime/threads.h"

enum {
    /* Of signal taken at once: a group of small items, or part of a large one. */
    TILE_BYTES = 256 * WC_KIB,
    /* Through a port there goes less, which must stay in cache beside a level's own buffers. */
    PORT_BYTES = 128 * WC_KIB,
    MAX_STREAMED_LEVELS = 5,
    /* A thread recomputes the overlap where it starts; keep that a small part of the axis. */
    ROWS_PER_OVERLAP = 64,
    DEEP_EAGERNESS = 8,
};

static const wc_stage *outer_stage(const wc_level *level) {
    return level->axes->stage;
}

static ptrdiff_t input_rows(const wc_level *level) {
    return wc_level_splits(level) ? level->axes->length : level->axes->band_length[0];
}

static int output_trees(const wc_level *level) {
    return wc_level_splits(level) ? level->approx_trees : level->signal_trees;
}

/* Rows of the level's signal that neighbouring ranges have in common. */
static ptrdiff_t overlap_rows(const wc_level *level) {
    const wc_stage *stage = outer_stage(level);
    return (stage->before + stage->after) * (wc_level_splits(level) ? 1 : wc_stage_step(stage));
}

/* Sets the depth, tile and segments of a pass over items too large for the cache. */
static void plan_stream(wc_pass *pass, const wc_level *levels, int available) {
    const ptrdiff_t length = levels->axes->length;
    /* With more trees there is more approximation to keep out of memory. */
    const ptrdiff_t eagerness = levels->streams_deep ? DEEP_EAGERNESS : levels->approx_trees;
    ptrdiff_t overlap = 0, decimation = wc_stage_step(outer_stage(levels));
    for (pass->depth = 1; pass->depth < wc_min(available, MAX_STREAMED_LEVELS); pass->depth++) {
        const wc_level *next = &levels[pass->depth];
        const ptrdiff_t deeper = overlap + overlap_rows(next) * decimation;
        if (wc_max(deeper, decimation) * ROWS_PER_OVERLAP > length * eagerness)
            break;
        overlap = deeper;
        decimation *= wc_stage_step(outer_stage(next));
    }

    /* Sliding a window copies its overlap, and some kernels run over it again, so a tile should be
     * several times that. */
    const ptrdiff_t rows =
        wc_max(TILE_BYTES / wc_signal_row_bytes(levels),
               (levels->axes->fuses || levels->streams_deep ? 16 : 8) * overlap_rows(levels));
    const ptrdiff_t coarse_rows = wc_ceil_div(wc_max(rows, 1), decimation);
    pass->tile_rows = wc_level_splits(levels) ? coarse_rows : coarse_rows * decimation;
    pass->max_segments = wc_max(length / wc_max(2 * overlap, 2 * decimation), 1);
    pass->task_items = 1;
}

static void size_buffers(wc_pass *pass, bool streams) {
    const wc_level *last = pass->levels[pass->depth - 1];
    ptrdiff_t rows = pass->tile_rows + wc_stage_grain(outer_stage(last));
    ptrdiff_t windows = 0, level_scratch = last->scratch_bytes;
    for (int i = pass->depth - 2; i >= 0; i--) {
        const wc_level *level = pass->levels[i];
        rows = streams ? wc_stage_max_reach(outer_stage(pass->levels[i + 1]), rows) +
                             2 * wc_stage_grain(outer_stage(level))
                       : pass->task_items * level->axes->outputs;
        pass->window_bytes[i] = wc_whole_lines(rows * wc_output_row_bytes(level));
        windows += pass->window_bytes[i] * output_trees(level);
        level_scratch = wc_max(level_scratch, level->scratch_bytes);
        if (streams && wc_level_splits(level))
            pass->discard_bytes = wc_max(pass->discard_bytes, pass->window_bytes[i]);
    }
    pass->scratch_bytes = windows + pass->discard_bytes + level_scratch;
}

void wc_pass_init(wc_pass *pass, const wc_level *levels, int available, bool may_stream) {
    const ptrdiff_t item_bytes =
        levels->signal_trees * levels->axes->length * wc_signal_row_bytes(levels);
    *pass = (wc_pass){.items = levels->axes->batch, .depth = available, .max_segments = 1};
    pass->signal_bytes = pass->items * item_bytes;
    pass->task_items = wc_clamp(TILE_BYTES / item_bytes, 1, pass->items);

    const bool streams = may_stream && item_bytes > TILE_BYTES;
    if (streams)
        plan_stream(pass, levels, available);
    for (int i = 0; i < pass->depth; i++)
        pass->levels[i] = &levels[wc_level_splits(levels) ? i : pass->depth - 1 - i];
    size_buffers(pass, streams);
}

/* Roughly, the time for a byte over that of a short filter, which only waits for memory. */
static ptrdiff_t cost(const wc_level *level) {
    ptrdiff_t reach = 0;
    for (int a = 0; a < level->axis_count; a++)
        reach += level->axes[a].stage->before + level->axes[a].stage->after;
    return wc_clamp(reach * (wc_level_splits(level) ? 1 : 2) / 8, 1, 4);
}

int wc_pass_workers(const wc_pass *pass, int workers) {
    if (workers == 1)
        return 1;
    const ptrdiff_t tasks = wc_ceil_div(pass->items, pass->task_items) * pass->max_segments;
    return (int)wc_min(wc_useful_workers(pass->signal_bytes, cost(pass->levels[0]), workers),
                       tasks);
}

/* The level whose input or output is the signal. */
static int finest(const wc_pass *pass) {
    return wc_level_splits(pass->levels[0]) ? 0 : pass->depth - 1;
}

/* The outputs of that level that go with one move, if items are streamed. */
static ptrdiff_t port_outputs(const wc_pass *pass, const wc_port *port) {
    const wc_level *level = pass->levels[finest(pass)];
    const wc_stage *stage = outer_stage(level);
    const ptrdiff_t step = wc_stage_step(stage),
                    least = wc_max(port->least_rows, 2 * overlap_rows(level));
    const ptrdiff_t rows = wc_max(PORT_BYTES / wc_signal_row_bytes(level), least);
    const ptrdiff_t steps =
        wc_ceil_div(wc_max(rows, 1), step * stage->block_steps) * stage->block_steps;
    return wc_max(wc_level_splits(level) ? steps : steps * step, wc_stage_grain(stage));
}

ptrdiff_t wc_pass_port_samples(const wc_pass *pass, const wc_port *port) {
    const wc_level *level = pass->levels[finest(pass)];
    const ptrdiff_t length = level->axes->length, outputs = port_outputs(pass, port);
    const ptrdiff_t rows =
        wc_level_splits(level) ? wc_stage_max_reach(outer_stage(level), outputs) : outputs;
    return (pass->tile_rows ? wc_min(rows, length) : pass->task_items * length) *
           level->axes->width;
}

ptrdiff_t wc_pass_port_bytes(const wc_pass *pass, const wc_port *port) {
    const ptrdiff_t sample_bytes = outer_stage(pass->levels[0])->sample_bytes;
    return port ? wc_whole_lines(wc_pass_port_samples(pass, port) * sample_bytes) : 0;
}

typedef struct {
    const wc_pass *pass;
    const char *input;
    char *output;
    wc_coefficients coefficients;
    wc_port *port;
    char *scratch;
    ptrdiff_t segments;
} sweep;

/* The state of one task: a group of whole items, or a segment of one. */
typedef struct {
    const wc_pass *pass;
    wc_level_job job; /* the fields that all its jobs share */
    wc_rows input;
    wc_rows windows[WC_MAX_LEVELS];
    ptrdiff_t pitches[WC_MAX_LEVELS + 1]; /* between the trees of each level's input */
    wc_range owned[WC_MAX_LEVELS];        /* the rows whose details this task stores */
    char *discard;
    wc_port *port;
    wc_rows ported; /* the rows of the signal in the port's buffer */
} stream;

static void run_level(const stream *self, int index, wc_level_job job) {
    const wc_level *level = self->pass->levels[index];
    job.input_pitch = self->pitches[index];
    job.output_pitch = self->pitches[index + 1];
    level->run(level, &job);
}

/* Moves `rows` of the signal, counted from the task's first item. */
static void move_rows(const stream *self, wc_range rows, char *buffer) {
    const wc_axis *outer = self->pass->levels[finest(self->pass)]->axes;
    const ptrdiff_t first = self->job.first_item * outer->length;
    const wc_range samples = {(first + rows.begin) * outer->width,
                              (first + rows.end) * outer->width};
    self->port->move(self->port, samples, buffer);
}

/* Slides a window of some trees over the rows `needed`, and returns those that it lacks. */
static wc_range slide(wc_rows *window, wc_range needed, ptrdiff_t row_bytes, int trees,
                      ptrdiff_t pitch) {
    const ptrdiff_t dropped = needed.begin - window->origin;
    const ptrdiff_t kept = dropped < 0 ? 0 : wc_max(window->held - dropped, 0);
    for (int t = 0; t < trees && kept > 0; t++) {
        char *data = window->data + t * pitch;
        memmove(data, data + dropped * row_bytes, kept * row_bytes);
    }
    window->origin = needed.begin;
    window->held = wc_max(kept, wc_size(needed));
    return (wc_range){needed.begin + kept, needed.end};
}

/* Fills the port's buffer with what the outputs `range` of a split read. */
static wc_rows fetch(stream *self, wc_range range) {
    const wc_level *level = self->pass->levels[0];
    const ptrdiff_t length = level->axes->length, row_bytes = wc_signal_row_bytes(level);
    const wc_range needed =
        wc_at_most_whole(wc_stage_reach(outer_stage(level), length, range), length);
    for (ptrdiff_t row = slide(&self->ported, needed, row_bytes, 1, 0).begin; row < needed.end;) {
        const wc_range piece = wc_unwrapped_run(needed, row, length);
        move_rows(self, piece, self->ported.data + (row - needed.begin) * row_bytes);
        row += wc_size(piece);
    }
    return self->ported;
}

/* Runs the finest level a few rows at a time, on a signal that goes through the port. */
static void run_ported(stream *self, int index, wc_level_job job) {
    const wc_level *level = self->pass->levels[index];
    const ptrdiff_t rows = port_outputs(self->pass, self->port);
    const wc_range range = job.range;
    for (ptrdiff_t row = range.begin; row < range.end; row = job.range.end) {
        job.range = wc_next_block(level->axes, row, rows, range);
        if (wc_level_splits(level)) {
            job.input = fetch(self, job.range);
            run_level(self, index, job);
            job.output += wc_size(job.range) * wc_output_row_bytes(level);
        } else {
            job.output = self->ported.data;
            run_level(self, index, job);
            move_rows(self, job.range, job.output);
        }
    }
}

/* NULL stands for a signal behind a port. */
static char *skip(const char *data, ptrdiff_t bytes) {
    return data ? (char *)data + bytes : NULL;
}

static wc_rows pull(stream *self, int index, wc_range needed);

/* Computes output rows `range` of level `index`. */
static void produce(stream *self, int index, wc_range range, char *output) {
    const wc_level *level = self->pass->levels[index];
    wc_level_job job = self->job;
    job.input = index == 0 ? self->input
                           : pull(self, index - 1,
                                  wc_stage_reach(outer_stage(level), level->axes->length, range));

    const wc_range owned = wc_level_splits(level) ? wc_intersect(range, self->owned[index]) : range;
    const wc_range parts[] = {{range.begin, owned.begin}, owned, {owned.end, range.end}};
    for (int p = 0; p < 3; p++) {
        if (wc_size(parts[p]) == 0)
            continue;
        job.range = parts[p];
        job.output = skip(output, (parts[p].begin - range.begin) * wc_output_row_bytes(level));
        job.discard = p == 1 ? NULL : self->discard;
        if (self->port && index == finest(self->pass))
            run_ported(self, index, job);
        else
            run_level(self, index, job);
    }
}

/* Slides the window of level `index` over its output rows `needed`, which may pass the ends. */
static wc_rows pull(stream *self, int index, wc_range needed) {
    const wc_level *level = self->pass->levels[index];
    const ptrdiff_t length = level->axes->outputs, row_bytes = wc_output_row_bytes(level);
    wc_rows *window = &self->windows[index];
    needed.begin = wc_stage_cut_below(outer_stage(level), length, needed.begin);
    needed.end = wc_stage_cut_above(outer_stage(level), length, needed.end);
    needed = wc_at_most_whole(needed, length);

    const wc_range missing =
        slide(window, needed, row_bytes, output_trees(level), self->pitches[index + 1]);
    for (ptrdiff_t row = missing.begin; row < missing.end;) {
        const wc_range piece = wc_unwrapped_run(needed, row, length);
        produce(self, index, piece, window->data + (row - needed.begin) * row_bytes);
        row += wc_size(piece);
    }
    return *window;
}

static void stream_segment(stream *self, wc_range segment, char *output) {
    const wc_pass *pass = self->pass;
    const int last = pass->depth - 1;
    const wc_level *level = pass->levels[last];

    self->owned[last] = segment;
    for (int i = last; i > 0; i--)
        self->owned[i - 1] = wc_stage_footprint(outer_stage(pass->levels[i]),
                                                pass->levels[i]->axes->length, self->owned[i]);

    for (wc_range tile = {segment.begin, 0}; tile.begin < segment.end; tile.begin = tile.end) {
        const ptrdiff_t end = wc_min(tile.begin + pass->tile_rows, segment.end);
        tile.end = wc_stage_cut_above(outer_stage(level), level->axes->outputs, end);
        produce(self, last, tile, skip(output, tile.begin * wc_output_row_bytes(level)));
    }
}

static void run_whole_items(stream *self, char *output) {
    wc_level_job job = self->job;
    const wc_range rows = {0, job.items * self->ported.length};
    const bool fetches = !self->input.data, stores = !output;
    if (fetches)
        move_rows(self, rows, self->input.data = self->ported.data);
    if (stores)
        output = self->ported.data;
    job.input = self->input;
    for (int i = 0; i < self->pass->depth; i++) {
        const wc_level *level = self->pass->levels[i];
        job.range = (wc_range){0, level->axes->outputs};
        job.output = i + 1 < self->pass->depth ? self->windows[i].data : output;
        run_level(self, i, job);
        job.input = wc_whole(job.output, level->axes->outputs);
    }
    if (stores)
        move_rows(self, rows, output);
}

static ptrdiff_t segment_start(const wc_level *level, ptrdiff_t segment, ptrdiff_t segments) {
    const ptrdiff_t rows = level->axes->outputs;
    const ptrdiff_t start = rows / segments * segment + wc_min(segment, rows % segments);
    return wc_stage_cut_below(outer_stage(level), rows, start);
}

static void run_task(void *context, ptrdiff_t task, int worker) {
    const sweep *all = context;
    const wc_pass *pass = all->pass;
    const wc_level *first = pass->levels[0], *last = pass->levels[pass->depth - 1];
    const ptrdiff_t item = wc_floor_div(task, all->segments) * pass->task_items;
    const ptrdiff_t segment = wc_modulo(task, all->segments);

    stream self;
    const ptrdiff_t port_bytes = wc_pass_port_bytes(pass, all->port);
    char *scratch = all->scratch + worker * (port_bytes + pass->scratch_bytes);
    self.port = all->port;
    self.ported = (wc_rows){.data = scratch, .length = pass->levels[finest(pass)]->axes->length};
    scratch += port_bytes;
    for (int i = 0; i + 1 < pass->depth; i++) {
        self.windows[i] = (wc_rows){.data = scratch, .length = pass->levels[i]->axes->outputs};
        self.pitches[i + 1] = pass->window_bytes[i];
        scratch += pass->window_bytes[i] * output_trees(pass->levels[i]);
    }
    const ptrdiff_t input_bytes = input_rows(first) * wc_input_row_bytes(first);
    const ptrdiff_t output_bytes = last->axes->outputs * wc_output_row_bytes(last);
    self.pitches[0] = pass->items * input_bytes;
    self.pitches[pass->depth] = pass->items * output_bytes;
    self.pass = pass;
    self.discard = scratch;
    self.input = wc_whole(skip(all->input, item * input_bytes), input_rows(first));
    self.job = (wc_level_job){.first_item = item,
                              .items = wc_min(pass->task_items, pass->items - item),
                              .coefficients = all->coefficients,
                              .scratch = scratch + pass->discard_bytes};

    char *output = skip(all->output, item * output_bytes);
    if (pass->tile_rows == 0)
        run_whole_items(&self, output);
    else
        stream_segment(&self,
                       (wc_range){segment_start(last, segment, all->segments),
                                  segment_start(last, segment + 1, all->segments)},
                       output);
}

void wc_pass_run(const wc_pass *pass, const char *input, char *output, wc_coefficients coefficients,
                 wc_port *port, char *scratch, int workers) {
    const ptrdiff_t groups = wc_ceil_div(pass->items, pass->task_items);
    /* Items are cut only when there are too few to share out evenly. */
    const bool even = wc_modulo(groups, workers) == 0 || groups >= 8 * workers;
    /* Where cuts are cheap there are more of them, so that a thread that is held up takes fewer. */
    const ptrdiff_t each =
        wc_clamp(wc_floor_div(pass->max_segments, ROWS_PER_OVERLAP * workers), 1, 4);
    const ptrdiff_t segments = even ? 1 : wc_min(each * workers, pass->max_segments);
    sweep all = {pass, input, output, coefficients, port, scratch, segments};
    wc_parallel_for(run_task, &all, groups * segments, workers);
}
