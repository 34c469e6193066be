"""One .npz archive out of a file that may hold several, read without trusting its sizes.

`zipfile` starts from the end of a file. So a walk over the records first finds where this archive
ends, and `zipfile` is shown nothing beyond that.
"""

import io
import math
import struct
import sys
import tempfile
import tokenize
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO, Any

import numpy as np

from ..._checks import Array
from .files import is_plain, would_block

_MEMBER, _ENTRY, _END = b"PK\3\4", b"PK\1\2", b"PK\5\6"
_WIDE_END, _WIDE_LOCATOR = b"PK\6\6", b"PK\6\7"
_SIZES_FOLLOW = 8  # a member's flag

_PIECE_BYTES = 1 << 20
_SPOOL_BYTES = 1 << 26  # of a stream's copy, past which that moves to disk
_MAX_DESCRIPTION_BYTES = 10_000  # of an array, as in NumPy
_SIP_BYTES = 32  # of bzip2 or LZMA, which zipfile expands whole: this may give 45 MB


class Refusal(Exception):
    """What is wrong with a file, as the end of a sentence about it."""


class Exhausted(Refusal):
    """The file ends where an archive would start."""


def _description(read: Callable[[int], bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    """The shape and the type at the start of an .npy file."""
    npy = np.lib.format
    is_first = npy.read_magic(io.BytesIO(read(npy.MAGIC_LEN))) == (1, 0)
    prefix = read(2 if is_first else 4)
    if (length := int.from_bytes(prefix, "little")) > _MAX_DESCRIPTION_BYTES:
        raise ValueError(f"an array has a description of {length} bytes")
    parse = npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0
    try:
        shape, _, dtype = parse(io.BytesIO(prefix + read(length)))
    except (SyntaxError, tokenize.TokenError, MemoryError) as error:  # the last for deep nesting
        raise ValueError("an array has a description that cannot be parsed") from error
    if min(shape, default=0) < 0:
        raise ValueError(f"an array has shape {shape}")
    return shape, dtype


def _wide_sizes(extra: bytes) -> bytes | None:
    """The ZIP64 field among a member's extras."""
    while extra:
        tag, length = struct.unpack_from("<2H", extra)
        if tag == 1:
            return extra[4 : 4 + length]
        extra = extra[4 + length :]
    return None


class _Walk:
    """A pass over an archive that never reads beyond it, and keeps a stream's bytes in `copy`."""

    def __init__(self, file: IO[bytes], copy: IO[bytes] | None) -> None:
        self._file, self._copy = file, copy
        self.source = file if copy is None else copy
        self.start = self.source.tell()
        self.displaced: list[int] = []  # the starts of members that the directory has wrong

    def _read(self, count: int) -> bytes:
        data = b""
        while len(data) < count and (piece := self._file.read(count - len(data))) != b"":
            if piece is None:
                raise would_block(self._file)
            data += piece
        if self._copy is not None:
            self._copy.write(data)
        return data

    def _unpack(self, layout: str) -> tuple[int, ...]:
        return struct.unpack(layout, self._read(struct.calcsize(layout)))

    def _skip(self, count: int) -> None:
        if self._copy is None:
            target = self._file.tell() + count
            self._file.seek(min(target, self._file.seek(0, io.SEEK_END)))
        else:
            while count and (piece := self._read(min(count, _PIECE_BYTES))):
                count -= len(piece)

    def _skip_member(self) -> None:
        start = self.source.tell() - len(_MEMBER)
        flags, size, name_length, extra_length = self._unpack("<2xH10xL4x2H")
        wide = _wide_sizes(self._read(name_length + extra_length)[name_length:])
        header_length = self.source.tell() - start
        if wide and size == 0xFFFFFFFF:
            [size] = struct.unpack_from("<8xQ", wide)
        if size and not flags & _SIZES_FOLLOW:
            self._skip(size)
            return
        shape, dtype = _description(self._read)
        self._skip(math.prod(shape) * dtype.itemsize)
        if flags & _SIZES_FOLLOW:
            self._skip(24 if wide else 16)
        else:  # the writer went back to correct the header, but its file could only append
            self._skip(header_length)
            self.displaced.append(start)

    def _skip_records(self, signature: bytes) -> None:
        while signature != _END:
            if signature == _MEMBER:
                self._skip_member()
            elif signature == _ENTRY:
                self._skip(sum(self._unpack("<24x3H12x")))
            elif signature == _WIDE_END:
                self._skip(*self._unpack("<Q"))
            elif signature == _WIDE_LOCATOR:
                self._skip(16)
            else:
                raise ValueError(f"no record starts with {signature!r}")
            signature = self._read(4)
        self._skip(*self._unpack("<16xH"))

    def find_end(self) -> int:
        """Where the archive ends in `source`. One that cannot be followed takes all the rest."""
        signature = self._read(4)
        if not signature:
            raise Exhausted(
                "has nothing left to read: it is empty or truncated, or all that it holds is "
                "loaded; after writing to an open file, seek back before loading"
            )
        if not signature.startswith(b"PK"):
            raise Refusal("was not written by Coefficients.save: it is not an .npz archive")
        try:
            self._skip_records(signature)
        except (ValueError, struct.error):
            self._skip(sys.maxsize)
        return self.source.tell()


class _Clipped(io.RawIOBase):
    """A file up to `end`, which gives no more than `most` bytes at a time."""

    def __init__(self, file: IO[bytes], end: int) -> None:
        self._file, self._end, self.most = file, end, end

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        position = offset + (0, self._file.tell(), self._end)[whence]
        if not 0 <= position <= self._end:
            raise OSError(f"byte {position} is outside the archive")
        self._file.seek(position)
        return position

    def read(self, size: int = -1) -> bytes:
        left = min(self._end - self._file.tell(), self.most)
        return self._file.read(left if size < 0 else min(size, left))


class Archive:
    """The arrays of an archive, by name."""

    def __init__(self, walk: _Walk, end: int) -> None:
        self.size, self._file = end - walk.start, _Clipped(walk.source, end)
        self._zip = zipfile.ZipFile(self._file)
        members = self._zip.infolist()
        for info, start in zip(members, walk.displaced, strict=False):
            info.header_offset = start
        if min((info.header_offset for info in members), default=walk.start) != walk.start:
            raise Refusal("is truncated or damaged: its directory is not that of its first member")

    def __contains__(self, name: str) -> bool:
        return f"{name}.npy" in self._zip.namelist()

    def __getitem__(self, name: str) -> "Member":
        return Member(self, name, self._zip.getinfo(f"{name}.npy"))

    @contextmanager
    def open(self, info: zipfile.ZipInfo) -> Iterator[IO[bytes]]:
        """A member's bytes, which are expanded a bounded piece at a time."""
        most = self._file.most
        with self._zip.open(info) as file:
            if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                self._file.most = _SIP_BYTES
            try:
                yield file
            finally:
                self._file.most = most


class Member:
    """An array of an archive. Its `shape` and `dtype` are only what it declares."""

    def __init__(self, archive: Archive, name: str, info: zipfile.ZipInfo) -> None:
        self._archive, self.name, self._info = archive, name, info
        with archive.open(info) as file:
            self.shape, self.dtype = _description(lambda count: self._expand(file, count))
            self.size, self._start = math.prod(self.shape), file.tell()

    def _expand(self, file: IO[bytes], count: int) -> bytes:
        try:
            return file.read(count)
        except OSError:
            raise
        except Exception as error:  # each method of compression has errors of its own
            raise zipfile.BadZipFile(f"{self.name!r} cannot be read: {error!r}") from error

    def prove(self, count: int) -> None:
        """Make sure, without keeping them, that its first `count` entries are really there."""
        info, missing = self._info, self._start + count * self.dtype.itemsize
        if info.compress_type == zipfile.ZIP_STORED:
            missing -= min(info.compress_size, self._archive.size)
        else:
            with self._archive.open(info) as file:
                while missing > 0 and (piece := self._expand(file, _PIECE_BYTES)):
                    missing -= len(piece)
        if missing > 0 or self._start + self.size * self.dtype.itemsize != info.file_size:
            raise Refusal(f"is damaged: {self.name!r} is not of the size that it declares")

    def read(self) -> Array:
        """The array, in the machine's byte order."""
        self.prove(self.size)
        with self._archive.open(self._info) as file:
            array: Array = np.lib.format.read_array(file, allow_pickle=False)
        return array.astype(self.dtype.newbyteorder("="), copy=False)


@contextmanager
def next_archive(file: IO[bytes]) -> Iterator[Archive]:
    """The archive at the file's position. The file is left at its end."""
    with ExitStack() as stack:
        copy = None
        if not is_plain(file):
            copy = stack.enter_context(tempfile.SpooledTemporaryFile(_SPOOL_BYTES))
        walk = _Walk(file, copy)
        end = walk.find_end()
        stack.callback(walk.source.seek, end)
        yield Archive(walk, end)
