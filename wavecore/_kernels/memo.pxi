# What is kept between calls so that a new plan is cheap. It all goes when it passes one budget.

cdef enum:
    KEPT_BYTES = 32 << 20
    ENTRY_BYTES = 32 << 10  # of a memo: a few small plans

cdef list kept_tables = []
cdef Py_ssize_t kept_bytes = 0


class Table(dict):
    """What `keep` fills. Only its owner keeps it alive."""

    __slots__ = ("__weakref__",)


cpdef forget_plans():
    global kept_bytes
    with cython.critical_section(kept_tables):
        references, kept_tables[:], kept_bytes = kept_tables[:], [], 0
    for reference in references:
        table = reference()
        if table is not None:
            table.clear()


cdef bint is_room_for(Py_ssize_t size) noexcept:
    with cython.critical_section(kept_tables):
        return kept_bytes + size <= KEPT_BYTES


cpdef keep(table, key, value, Py_ssize_t size):
    """Put an entry of `size` bytes in a `Table`, until the plans are forgotten."""
    global kept_bytes
    if not is_room_for(size):
        forget_plans()
    with cython.critical_section(kept_tables):
        kept_bytes += size
        if not table:
            kept_tables.append(ref(table))
        table[key] = value


cdef size_t fingerprint(given) except? 0:
    cdef size_t mixed = 0
    if type(given) is tuple:
        for each in <tuple>given:
            mixed = (mixed ^ fingerprint(each)) * 1000003
        return mixed
    if type(given) is str or type(given) is int:
        return <size_t><Py_ssize_t>hash(given)
    return (<dtype>given).type_num if isinstance(given, dtype) else <size_t><void *>given


cdef bint is_same(a, b) except -1:
    if a is b or type(a) is not type(b):
        return a is b
    if type(a) is not tuple:
        return (type(a) is str or type(a) is int or isinstance(a, dtype)) and a == b
    if len(<tuple>a) != len(<tuple>b):
        return False
    for i in range(len(<tuple>a)):
        if not is_same((<tuple>a)[i], (<tuple>b)[i]):
            return False
    return True


cdef class Memo:
    """Remembers a function's results, for arguments that cannot change.

    Unlike a dict it tells 1 from True and 1.0, and instances of `frozen` classes by identity. If
    the first argument has a table `_plans`, the result goes there and dies with it.
    """

    cdef object function
    cdef tuple frozen
    cdef object results

    def __init__(self, function, tuple frozen not None):
        self.function, self.frozen, self.results = function, frozen, Table()

    cdef Py_ssize_t bytes_of(self, given) except -2:
        """What it costs to keep an argument, or -1 if it could change."""
        cdef Py_ssize_t total = 0, size
        if type(given) is tuple:
            for each in <tuple>given:
                size = self.bytes_of(each)
                if size < 0:
                    return -1
                total += size
            return total
        if given is None or type(given) in (str, int, bool, type) or isinstance(given, dtype):
            return 0
        return given.__sizeof__() if isinstance(given, self.frozen) else -1

    def __call__(self, *arguments):
        first = arguments[0]
        table = self.results if type(first) is str else getattr(first, "_plans", self.results)
        key = fingerprint(arguments) ^ <size_t><void *>self
        entry = (<dict>table).get(key)
        if entry is not None and is_same(arguments, (<tuple>entry)[0]):
            return (<tuple>entry)[1]
        result = self.function(*arguments)
        cdef Py_ssize_t size = self.bytes_of(arguments)
        if size >= 0:
            keep(table, key, (arguments, result), ENTRY_BYTES + size)
        return result
