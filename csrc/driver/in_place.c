/* A transform that overwrites its signal: a split and then a merge, a tile of rows at a time.
 *
 * One of the two has no steps, and only deals the coefficients out or weaves them together. A split
 * reads a little of the tiles on either side, so each tile's bands wait until those are split too.
 * The first and the last tile of a thread's segment wait for all the other threads.
 */
#include <stdint.h>

#include "multilevel.h"
#include "runtime/threads.h"
#include "runtime/workspace.h"

enum { TILE_BYTES = 128 * WC_KIB, HELD_TILES = 3 };

typedef struct {
    const wc_level *splits, *merges;
    int depth;
    bool wraps;
    char *signal;
    wc_port *ports[2]; /* by flow */
    char *scratch;

    ptrdiff_t items, tile_items, tiles, segments; /* the last two are of one item */
    ptrdiff_t first_item;                         /* while threads share it */
    ptrdiff_t rows[WC_MAX_LEVELS + 1];            /* of each level's signal in a tile, at most */
    ptrdiff_t bands_bytes, signals_bytes, scratch_bytes;
} sweep;

/* Some rows of one item, or some whole items. */
typedef struct {
    ptrdiff_t first_item, items;
    wc_range merged[WC_MAX_LEVELS];    /* the rows of each level's signal that a merge writes */
    wc_range split[WC_MAX_LEVELS + 1]; /* and that a split reads, or at the end leaves */
    char *bands;
} tile;

/* As wc_stage_reach(), for outputs that may pass the ends. */
static wc_range reach(const wc_level *level, wc_range outputs) {
    const wc_axis *axis = level->axes;
    const ptrdiff_t inputs = wc_level_splits(level) ? axis->length : axis->band_length[0];
    wc_range all = {PTRDIFF_MAX, PTRDIFF_MIN};
    for (ptrdiff_t row = outputs.begin; row < outputs.end;) {
        const wc_range piece = wc_unwrapped_run(outputs, row, axis->outputs);
        const wc_range read = wc_stage_reach(axis->stage, axis->length, piece);
        const ptrdiff_t shift = wc_floor_div(row, axis->outputs) * inputs;
        all = wc_hull(all, (wc_range){read.begin + shift, read.end + shift});
        row += wc_size(piece);
    }
    return wc_at_most_whole(all, inputs);
}

static void find_ranges(const sweep *self, tile *t, wc_range rows) {
    for (int j = 0; j < self->depth; j++) {
        const wc_axis *axis = self->merges[j].axes;
        t->merged[j] =
            wc_at_most_whole((wc_range){wc_stage_cut_below(axis->stage, axis->length, rows.begin),
                                        wc_stage_cut_above(axis->stage, axis->length, rows.end)},
                             axis->length);
        t->split[j + 1] = rows = reach(&self->merges[j], t->merged[j]);
    }
    for (int j = self->depth - 1; j >= 0; j--) {
        const wc_range read = reach(&self->splits[j], t->split[j + 1]);
        t->split[j] = wc_at_most_whole(j > 0 ? wc_hull(t->split[j], read) : read,
                                       self->splits[j].axes->length);
    }
}

static ptrdiff_t band_bytes(const sweep *self, int j, ptrdiff_t band) {
    const wc_axis *axis = self->splits[j].axes;
    return wc_whole_lines(self->rows[j + 1] * axis->band_width[band % axis->inner_bands] *
                          axis->stage->sample_bytes);
}

static ptrdiff_t signal_bytes(const sweep *self, int j) {
    return wc_whole_lines(self->rows[j] * wc_signal_row_bytes(&self->splits[j]));
}

/* A buffer of `rows`, which may pass the ends if the axis wraps. */
static wc_rows buffer(const sweep *self, char *data, ptrdiff_t length, wc_range rows) {
    return self->wraps ? (wc_rows){data, length, rows.begin, wc_size(rows)}
                       : wc_part(data, length, rows);
}

/* The approximation of any level but the last passes through the signals' buffers instead. */
static void find_bands(const sweep *self, const tile *t, int level, wc_rows *bands) {
    char *data = t->bands;
    for (int j = 0; j <= level; j++) {
        const wc_axis *axis = self->splits[j].axes;
        for (ptrdiff_t b = j + 1 < self->depth; b < 2 * axis->inner_bands; b++) {
            bands[b] =
                buffer(self, data, axis->band_length[b / axis->inner_bands], t->split[j + 1]);
            data += band_bytes(self, j, b);
        }
    }
}

static wc_rows find_signal(const sweep *self, char *signals, int level, wc_range rows) {
    for (int j = 0; j < level; j++)
        signals += signal_bytes(self, j);
    const wc_axis *axis = self->splits[level].axes;
    return (wc_rows){signals, axis->length, rows.begin, wc_size(rows)};
}

/* The rows of `whole` from `row` on, of which only a `piece` of the axis is written. */
static wc_rows piece_of(wc_rows whole, ptrdiff_t row, wc_range piece, ptrdiff_t row_bytes) {
    return wc_part(whole.data + (row - whole.origin) * row_bytes, whole.length, piece);
}

/* Moves the rows that a buffer holds, from or to the array. */
static void move(const sweep *self, const tile *t, wc_flow flow, wc_rows held) {
    const wc_range rows = {held.origin, held.origin + held.held};
    const ptrdiff_t width = self->splits->axes->width, first = t->first_item * held.length;
    for (ptrdiff_t row = rows.begin; row < rows.end;) {
        const wc_range piece = wc_unwrapped_run(rows, row, held.length);
        const ptrdiff_t end = first + (t->items - 1) * held.length + piece.end;
        self->ports[flow]->move(self->ports[flow],
                                (wc_range){(first + piece.begin) * width, end * width},
                                held.data + (row - rows.begin) * wc_signal_row_bytes(self->splits));
        row += wc_size(piece);
    }
}

static wc_rows in_array(const sweep *self, const tile *t) {
    const ptrdiff_t length = self->splits->axes->length;
    return wc_whole(self->signal + t->first_item * length * wc_signal_row_bytes(self->splits),
                    length);
}

/* `scratch` has the signals' buffers, two tables of bands, and what a level needs. */
static void run_level(const sweep *self, const tile *t, wc_flow flow, int j, char *scratch) {
    const bool splits = flow == WC_SPLIT;
    const wc_level *level = splits ? &self->splits[j] : &self->merges[j];
    const wc_axis *axis = level->axes;
    const wc_range *ranges = splits ? t->split : t->merged, outputs = ranges[j + splits];
    const ptrdiff_t count = wc_level_bands(level);
    wc_rows *bands = (wc_rows *)(scratch + self->signals_bytes), *pieces = bands + count;
    find_bands(self, t, j, bands);
    if (j + 1 < self->depth)
        bands[0] = find_signal(self, scratch, j + 1, ranges[j + 1]);
    const wc_rows signal =
        j == 0 && self->signal ? in_array(self, t) : find_signal(self, scratch, j, ranges[j]);

    wc_job part = {signal, splits ? pieces : bands, t->items,
                   .scratch = (char *)bands + wc_table_bytes(2 * count)};
    for (ptrdiff_t row = outputs.begin; row < outputs.end; row += wc_size(part.range)) {
        part.range = wc_unwrapped_run(outputs, row, axis->outputs);
        for (ptrdiff_t b = 0; b < count && splits; b++)
            pieces[b] =
                piece_of(bands[b], row, part.range,
                         axis->band_width[b % axis->inner_bands] * axis->stage->sample_bytes);
        if (!splits)
            part.signal = piece_of(signal, row, part.range, wc_signal_row_bytes(level));
        wc_level_run_part(level, part);
    }
}

static void split_tile(const sweep *self, const tile *t, char *scratch) {
    if (!self->signal)
        move(self, t, WC_SPLIT, find_signal(self, scratch, 0, t->split[0]));
    for (int j = 0; j < self->depth; j++)
        run_level(self, t, WC_SPLIT, j, scratch);
}

static void merge_tile(const sweep *self, const tile *t, char *scratch) {
    for (int j = self->depth - 1; j >= 0; j--)
        run_level(self, t, WC_MERGE, j, scratch);
    if (!self->signal)
        move(self, t, WC_MERGE, find_signal(self, scratch, 0, t->merged[0]));
}

static ptrdiff_t tile_start(const sweep *self, ptrdiff_t index) {
    const ptrdiff_t length = self->splits->axes->length, grain = (ptrdiff_t)1 << self->depth;
    if (index == 0 || index == self->tiles)
        return index ? length : 0;
    const ptrdiff_t start = length / self->tiles * index + wc_min(index, length % self->tiles);
    return wc_stage_cut_below(self->merges->axes->stage, length, start & -grain);
}

/* Some of the `tiles` of a group of items, with the memory of one worker. */
typedef struct {
    ptrdiff_t first_item;
    wc_range tiles;
    char *memory;
} segment;

/* Whether a tile from elsewhere reads this one, the first of its segment. */
static bool waits(const sweep *self, segment s, ptrdiff_t index) {
    return index == s.tiles.begin && (index > 0 || self->tiles == 1 || self->wraps);
}

static void run_tile(const sweep *self, segment s, ptrdiff_t index, wc_flow flow) {
    tile t;
    t.first_item = s.first_item;
    t.items = wc_min(self->tile_items, self->items - s.first_item);
    t.bands = s.memory + self->scratch_bytes +
              (waits(self, s, index) ? 0 : 1 + (index & 1)) * self->bands_bytes;
    find_ranges(self, &t, (wc_range){tile_start(self, index), tile_start(self, index + 1)});
    (flow == WC_SPLIT ? split_tile : merge_tile)(self, &t, s.memory);
}

static void run_middle(const sweep *self, segment s) {
    for (ptrdiff_t index = s.tiles.begin; index < s.tiles.end; index++) {
        run_tile(self, s, index, WC_SPLIT);
        if (index > s.tiles.begin && !waits(self, s, index - 1))
            run_tile(self, s, index - 1, WC_MERGE);
    }
}

static void run_ends(const sweep *self, segment s) {
    run_tile(self, s, s.tiles.end - 1, WC_MERGE);
    if (wc_size(s.tiles) > 1 && waits(self, s, s.tiles.begin))
        run_tile(self, s, s.tiles.begin, WC_MERGE);
}

static ptrdiff_t worker_bytes(const sweep *self) {
    return self->scratch_bytes + (self->tiles > 1 ? HELD_TILES : 1) * self->bands_bytes;
}

static segment shared_segment(const sweep *self, ptrdiff_t index) {
    return (segment){
        self->first_item,
        {self->tiles * index / self->segments, self->tiles * (index + 1) / self->segments},
        self->scratch + index * worker_bytes(self)};
}

static void middle_task(void *context, ptrdiff_t task, int worker) {
    (void)worker;
    run_middle(context, shared_segment(context, task));
}

static void ends_task(void *context, ptrdiff_t task, int worker) {
    (void)worker;
    run_ends(context, shared_segment(context, task));
}

static void items_task(void *context, ptrdiff_t task, int worker) {
    const sweep *self = context;
    const segment s = {
        task * self->tile_items, {0, self->tiles}, self->scratch + worker * worker_bytes(self)};
    run_middle(self, s);
    run_ends(self, s);
}

/* The rows past its own that a tile may read. */
static ptrdiff_t halo_rows(const sweep *self) {
    ptrdiff_t halo = 0;
    for (int j = self->depth - 1; j >= 0; j--)
        halo = wc_min(2 * halo + wc_stage_margin(self->splits[j].axes->stage) +
                          wc_stage_margin(self->merges[j].axes->stage),
                      self->splits->axes->length);
    return halo;
}

static void choose_tiles(sweep *self) {
    const ptrdiff_t length = self->splits->axes->length;
    const ptrdiff_t fitting = TILE_BYTES / wc_signal_row_bytes(self->splits);
    const ptrdiff_t least =
        WC_IN_PLACE_HALOS * halo_rows(self) + ((ptrdiff_t)2 << wc_min(self->depth, 40));
    self->items = self->splits->axes->batch;
    self->tiles = wc_max(length / wc_max(fitting, least), 1);
    self->tile_items = self->tiles > 1 ? 1 : wc_clamp(fitting / length, 1, self->items);
}

static void size_buffers(sweep *self) {
    for (ptrdiff_t index = 0; index < self->tiles; index++) {
        tile t;
        find_ranges(self, &t, (wc_range){tile_start(self, index), tile_start(self, index + 1)});
        for (int j = 0; j <= self->depth; j++) {
            const ptrdiff_t merged = j < self->depth ? wc_size(t.merged[j]) : 0;
            self->rows[j] =
                wc_max(self->rows[j], self->tile_items * wc_max(wc_size(t.split[j]), merged));
        }
    }
    ptrdiff_t level_bytes = 0;
    for (int j = 0; j < self->depth; j++) {
        for (ptrdiff_t b = j + 1 < self->depth; b < wc_level_bands(self->splits); b++)
            self->bands_bytes += band_bytes(self, j, b);
        self->signals_bytes += signal_bytes(self, j);
        level_bytes = wc_max(level_bytes,
                             wc_max(self->splits[j].scratch_bytes, self->merges[j].scratch_bytes));
    }
    self->scratch_bytes = wc_whole_lines(
        self->signals_bytes + wc_table_bytes(2 * wc_level_bands(self->splits)) + level_bytes);
}

static wc_status run(sweep *self, int workers) {
    for (int j = 0; j < self->depth; j++)
        self->wraps |= self->splits[j].axes->stage->wraps || self->merges[j].axes->stage->wraps;
    choose_tiles(self);
    size_buffers(self);
    const ptrdiff_t groups = wc_ceil_div(self->items, self->tile_items);
    const ptrdiff_t bytes =
        self->items * self->splits->axes->length * wc_signal_row_bytes(self->splits);
    workers = wc_useful_workers(bytes, 2, workers);
    const bool shares_items = groups % workers != 0 && groups < self->tiles;
    workers = (int)wc_min(workers, shares_items ? self->tiles : groups);
    if (!(self->scratch = wc_workspace_acquire(workers * worker_bytes(self))))
        return WC_NO_MEMORY;

    self->segments = workers;
    for (; shares_items && self->first_item < self->items; self->first_item++) {
        wc_parallel_for(middle_task, self, workers, workers);
        wc_parallel_for(ends_task, self, workers, workers);
    }
    if (!shares_items)
        wc_parallel_for(items_task, self, groups, workers);
    wc_workspace_release();
    return WC_OK;
}

wc_status wc_in_place_run(const wc_multilevel *split, const wc_multilevel *merge, void *signal,
                          const wc_view *view, int workers) {
    int merge_depth;
    sweep self = {.merges = wc_multilevel_levels(merge, &merge_depth), .signal = signal};
    self.splits = wc_multilevel_levels(split, &self.depth);
    if (workers < 1 || workers > WC_MAX_WORKERS || merge_depth != self.depth ||
        !wc_level_splits(self.splits) || wc_level_splits(self.merges))
        return WC_INVALID;
    wc_status status = WC_OK;
    for (wc_flow flow = WC_SPLIT; flow <= WC_MERGE && !signal && status == WC_OK; flow++)
        status = wc_port_new(view, flow, &self.ports[flow]);
    if (status == WC_OK)
        status = run(&self, workers);
    for (int flow = 0; flow < 2; flow++)
        wc_port_free(self.ports[flow]);
    return status;
}
