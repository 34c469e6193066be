# The nodes of the drop-in's packet trees. A level has hundreds, each with little arithmetic to do.


cdef class Branch:
    """A node's fields. A subclass names its subnodes in ``_PARTS``, and by band in ``_BAND_ORDER``."""

    cdef public object parent, data, wavelet, mode, axes, level, path, _maxlevel, _shape
    cdef dict children  # None until it is needed

    @property
    def _children(self):
        if self.children is None:
            self.children = dict.fromkeys(self._PARTS)
        return self.children

    cdef bint has_children(self):
        if self.children is not None:
            for child in self.children.values():
                if child is not None:
                    return True
        return False

    @property
    def has_any_subnode(self):
        """Whether any node below it exists yet."""
        return self.has_children()


def are_alike(list nodes not None):
    """Whether they share one transform and one shape."""
    cdef Branch first = nodes[0], node
    for node in nodes:
        if node.wavelet is not first.wavelet or node.mode is not first.mode or node.axes is not first.axes:
            return False
        if node._shape is not first._shape and node._shape != first._shape:
            return False
    return True


def stacked(list arrays not None, Py_ssize_t most):
    """Contiguous arrays of one shape and type, of at most `most` numbers each, as a batch; or None."""
    if not np.PyArray_CheckExact(arrays[0]):
        return None
    cdef ndarray first = arrays[0]
    if np.PyArray_SIZE(first) > most or sample_code(type_of(first)) < 0:
        return None
    for each in arrays:
        if not np.PyArray_CheckExact(each) or not has_type(each, type_of(first)):
            return None
        if not has_shape(each, np.PyArray_NDIM(first), np.PyArray_DIMS(first)):
            return None
    cdef ndarray batch = empty((len(arrays), *(<object>first).shape), type_of(first))
    cdef Py_ssize_t i, size = np.PyArray_NBYTES(first)
    for i in range(len(arrays)):
        if np.PyArray_ISCARRAY_RO(arrays[i]):
            memcpy(np.PyArray_BYTES(batch) + i * size, np.PyArray_BYTES(arrays[i]), size)
        else:
            batch[i] = arrays[i]
    return batch


def leaf_data(list nodes not None):
    """The data of each, or None unless all are leaves."""
    cdef Branch node
    for node in nodes:
        if node.has_children():
            return None
    return [node.data for node in nodes]


def sprout(list nodes not None, list bands not None, Branch model not None):
    """Give each node subnodes like `model`, with its row of each band, and list them all."""
    cdef Branch node, child
    cdef ndarray band
    cdef Py_ssize_t i, size
    cdef list children = []
    cdef type kind = type(model)
    cdef dict extras = vars(model)
    order = model._BAND_ORDER
    cdef list parts = [(part, bands[order.index(part)]) for part in model._PARTS]
    for i, node in enumerate(nodes):
        node.children = {}
        for part, band in parts:
            if np.PyArray_DIM(band, 0) != len(nodes) or not np.PyArray_ISCARRAY(band):
                check(c.WC_INVALID)
            child = kind.__new__(kind)
            if extras:
                vars(child).update(extras)
            size = np.PyArray_NBYTES(band) // len(nodes)
            child.data = new_view(band, np.PyArray_BYTES(band) + i * size, np.PyArray_NDIM(band) - 1, np.PyArray_DIMS(band) + 1)
            child.parent, child.path, child.level, child._shape = node, node.path + part, model.level, model._shape
            child.wavelet, child.mode, child.axes, child._maxlevel = model.wavelet, model.mode, model.axes, model._maxlevel
            node.children[part] = child
            children.append(child)
    return children


def subnode_data(list nodes not None):
    """The data of their subnodes, by node and band; and by place, those subnodes that are no leaves."""
    cdef Branch node, child
    cdef list bands = []
    cdef dict inner = {}
    order = nodes[0]._BAND_ORDER
    for node in nodes:
        for part in order:
            child = node.children[part]
            if child is not None and child.has_children():
                inner[len(bands)] = child
            bands.append(None if child is None else child.data)
    return bands, inner
