# A bank in one boundary mode, from which the levels of any shape follow.

cdef enum:
    STAGE_BYTES = 1024  # besides its tables

# The directions are those of `Direction`: forward, inverse, and the adjoint of each.
cdef inline bint direction_merges(int direction) noexcept nogil:
    return direction == 1 or direction == 2


# Of the levels before this one along an axis: how many there are, and a bit for each odd length.
cdef struct History:
    int depth
    uint64_t odd


cdef inline void record(History *history, Py_ssize_t length) noexcept:
    history.odd |= <uint64_t>(length & 1) << min(history.depth, 63)
    history.depth += 1


cdef History history_of(finer) except *:
    cdef History history = History(0, 0)
    for length in finer:
        record(&history, length)
    return history


cdef class Rule:
    """The sizes of one level along one axis, and its stages, which a subclass makes.

    The low band of n samples has ``(n + extras[0]) // channels`` coefficients, and each other band
    likewise by ``extras[1]``; or n, if it is `undecimated`. A level needs `shortest` samples, but
    passes a single one through. Levels are of use while ``(channels - 1) * n`` is at least `reach`.

    One stage serves all lengths from `model` on that differ by whole steps, or its own length
    alone if that is 0. The adjoints may have a model of their own. Only a rule that `has_history`
    is told of the finer levels.
    """

    cdef readonly int channels
    cdef readonly Py_ssize_t shortest
    cdef readonly int step
    cdef readonly Py_ssize_t reach
    cdef readonly Py_ssize_t[2] extras
    cdef Py_ssize_t[2] models
    cdef bint has_history
    cdef object stages

    def __init__(
        self,
        tuple extras not None,
        Py_ssize_t reach,
        Py_ssize_t model=0,
        *,
        adjoint_model=None,
        int channels=2,
        Py_ssize_t shortest=1,
        bint undecimated=False,
        bint has_history=False,
    ):
        self.channels, self.step = channels, 1 if undecimated else channels
        self.extras[0], self.extras[1] = extras
        self.models[0], self.models[1] = model, model if adjoint_model is None else adjoint_model
        self.reach, self.shortest, self.has_history, self.stages = reach, shortest, has_history, Table()

    cdef inline Py_ssize_t band_length(self, Py_ssize_t length, bint is_high) noexcept:
        length += self.extras[is_high]
        return length >> (self.step - 1) if self.step <= 2 else length // self.step

    cdef int useful_levels(self, Py_ssize_t length) noexcept:
        cdef double room = <double>length * (self.channels - 1), needed = self.reach
        cdef int levels = 0
        while room >= needed * self.channels and levels < c.WC_MAX_LEVELS - 1:
            needed, levels = needed * self.channels, levels + 1
        return levels

    cdef int possible_levels(self, Py_ssize_t length) noexcept:
        cdef int level
        for level in range(c.WC_MAX_LEVELS if self.shortest > 2 else 0):
            if 1 < length < self.shortest:
                return level
            length = self.band_length(length, False)
        return c.WC_MAX_LEVELS

    cdef inline Py_ssize_t model_of(self, Py_ssize_t length, bint is_adjoint) noexcept:
        cdef Py_ssize_t model = self.models[is_adjoint]
        if model == 0 or length <= model:
            return length
        return model + ((length - model) & 1 if self.step == 2 else (length - model) % self.step)

    cdef Stage stage_for(self, Py_ssize_t length, int direction, int sample_type, History history):
        length = self.model_of(length, direction >= 2)
        key = (length * 4 + direction) * 4 + sample_type
        if self.has_history:
            key = key, history.depth, history.odd
        stage = (<dict>self.stages).get(key)
        if stage is None:
            stage = self.new_stage(length, direction, sample_type, history)
            keep(self.stages, key, stage, STAGE_BYTES + c.wc_stage_table_bytes((<Stage>stage).handle))
        return <Stage>stage

    cdef Stage new_stage(self, Py_ssize_t length, int direction, int sample_type, History history):
        cdef bint merges = direction_merges(direction)
        cdef Stage stage
        if length < self.shortest:
            stage = Stage.__new__(Stage)
            check(c.wc_identity_new(c.WC_MERGE if merges else c.WC_SPLIT, <c.wc_type>sample_type, &stage.handle))
            return stage
        finer = [history.odd >> j & 1 == 1 for j in range(history.depth)] if self.has_history else ()
        return self.make_stage(length, merges, direction & 1 == 1, TYPE_NAMES[sample_type], tuple(finer))

    def band_lengths(self, Py_ssize_t length):
        """How many coefficients each channel takes from `length` samples."""
        return (self.band_length(length, False),) + (self.band_length(length, True),) * (self.channels - 1)

    def model_length(self, Py_ssize_t length):
        """A length whose edges are the same."""
        return self.model_of(length, True)

    def stage(self, Py_ssize_t length, int direction, str sample_type, finer=()):
        """The stage for `length`, after levels of the `finer` lengths."""
        return self.stage_for(length, direction, TYPES[sample_type], history_of(finer))
