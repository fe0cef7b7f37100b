"""What all the blocks share: the scheduler's buffers, tags and packets."""

import ctypes
import logging
import threading
import time
from collections import deque
from contextlib import nullcontext
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

try:
    import pmt
    from gnuradio import gr
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "dyadix.gnuradio needs GNU Radio, which pip does not install. Use the Python that GNU "
        "Radio came with, or a virtual environment made from it with --system-site-packages"
    ) from error

from .._arrays import given

Items = NDArray[Any]

_log = logging.getLogger("dyadix.gnuradio")

# A call from the scheduler costs tens of microseconds, so it should have much to do.
_BUFFER_BYTES = 1 << 20

# After a call that brought this many bytes, the source gets so many seconds to bring more.
_BULK_BYTES = 1 << 13
_PATIENCE = 2e-4

# Each native call releases the GIL. On short packets, handing it from block to block would take
# longer than the work, so the blocks take turns with a buffer each.
_turn = threading.Lock()


class Converter(gr.basic_block):  # type: ignore[misc]
    """A block that turns any number of items into any other number.

    A packet may be larger than the scheduler's buffers, as it is collected here. An exception would
    hang the flowgraph, so instead the block logs it, keeps it as `error`, and ends its output.
    """

    def __init__(self, takes: DTypeLike, gives: DTypeLike, length_tag_key: str | None) -> None:
        super().__init__(f"dyadix {type(self).__name__}", [takes], [gives])
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self.set_min_output_buffer(0, _BUFFER_BYTES // np.dtype(gives).itemsize)
        self.error: Exception | None = None
        self.dropped = 0
        self._key = pmt.intern(length_tag_key) if length_tag_key else None
        # The items of an endless stream that are worth gathering, and how many wait.
        self._batch, self._gathered = 1, 0
        self._is_patient = False
        # The packet or batch so far: its pieces, the number of items to come, and its other tags.
        self._pieces: list[Items] = []
        self._missing = 0
        self._tags: list[Any] = []
        # The output that waits for room, and the place in the stream of the item after it.
        self._output: deque[Items] = deque()
        self._end = 0
        self._warnings: set[str] = set()
        self._thread: tuple[int, int] | None = None

    def _piece(self, items: Items) -> Items:
        """The output for the next items of an endless stream."""
        raise NotImplementedError

    def _packet(self, items: Items) -> Items:
        """The output for a whole packet."""
        return self._piece(items)

    def _held(self) -> str | None:
        """What an endless stream has taken in, but not yet given out."""
        return None

    def _warn(self, message: str) -> None:
        _log.warning("%s: %s", self.name(), message)

    def _drop(self, error: Exception) -> Items:
        """Leaves out a packet of data."""
        if not self.dropped:
            self._warn(f"a packet is dropped, and `dropped` counts any more: {error}")
        self.dropped += 1
        return np.empty(0, np.uint8)

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        """What waits needs no more input, so it is delivered even after the input has ended."""
        return [0 if self._output or self._gathered or self.error else 1]

    def general_work(self, input_items: list[Items], output_items: list[Items]) -> int:
        """Converts all the input once earlier output is gone, and fills the output."""
        if not self._output:
            if self.error:
                return int(gr.WORK_DONE)
            items = input_items[0]
            if self._is_patient and self._gathered and not len(items):
                self._is_patient = False
                time.sleep(_PATIENCE)
                return 0
            given.set(self._warnings)
            tags = self.get_tags_in_window(0, 0, len(items))
            try:
                with _turn if len(tags) > 1 else nullcontext():
                    self._take(items, tags)
            except Exception as error:
                _log.error("%s stops: %s", self.name(), error)
                self.error = error
            self.consume_each(len(items))
        room, filled = output_items[0], 0
        while self._output and filled < len(room):
            items = self._output.popleft()
            count = min(len(items), len(room) - filled)
            room[filled : filled + count] = items[:count]
            filled += count
            if count < len(items):
                self._output.appendleft(items[count:])
        return filled

    def start(self) -> bool:
        """Keeps Python's state for the block's thread. GNU Radio would make one for every call."""
        self._thread = threading.get_ident(), ctypes.pythonapi.PyGILState_Ensure()
        return True

    def stop(self) -> bool:
        """Says what is lost: a block in Python learns too late that its input has ended."""
        if self._thread and self._thread[0] == threading.get_ident():
            ctypes.pythonapi.PyGILState_Release(self._thread[1])
            self._thread = None
        if self.error is None and self._missing:
            self._warn(f"the input ended {self._missing} items before the end of a packet")
        elif self.error is None and self._key is None and (held := self._held()):
            self._warn(f"the stream ended with {held}; a tagged packet would lose nothing")
        return True

    def _take(self, items: Items, tags: list[Any]) -> None:
        first, start, self._end = self.nitems_read(0), 0, self.nitems_written(0)
        for tag in tags:
            place = tag.offset - first
            self._collect(items[start:place], first + start)
            start = place
            if self._key is None:
                self._release(self._gathered)
                self.add_item_tag(0, self._end, tag.key, tag.value, tag.srcid)
            elif not pmt.eq(tag.key, self._key):
                self._tags.append(tag)
            elif self._missing:
                raise ValueError(f"a packet begins at item {tag.offset}, inside the one before")
            elif pmt.is_integer(tag.value) and (length := pmt.to_long(tag.value)) >= 0:
                self._missing = length
            else:
                raise ValueError(f"the length tag of item {tag.offset} is {tag.value}")
        self._collect(items[start:], first + start)
        # Only a source that keeps the buffer full is waited for.
        self._is_patient = items.nbytes >= _BULK_BYTES
        self._release(self._gathered - (self._gathered % self._batch if self._is_patient else 0))

    def _release(self, count: int) -> None:
        """Converts so many of the items that are gathered. The others must outlive the buffer."""
        if count:
            items = np.concatenate(self._pieces) if len(self._pieces) > 1 else self._pieces[0]
            self._pieces, self._gathered = [], 0
            self._queue(self._piece(items[:count]))
            self._collect(items[count:], 0)
        if self._gathered:
            self._pieces[-1] = self._pieces[-1].copy()

    def _collect(self, items: Items, offset: int) -> None:
        """Takes the items from one tag to the next."""
        if not len(items):
            return
        if self._key is None:
            self._pieces.append(items)
            self._gathered += len(items)
            return
        count = min(len(items), self._missing)
        self._missing -= count
        if self._missing:
            self._pieces.append(items.copy())
        elif count:
            packet = items[:count]
            self._send(np.concatenate([*self._pieces, packet]) if self._pieces else packet)
        if count < len(items):
            raise ValueError(f"item {offset + count} is in no packet: it has no tag {self._key}")

    def _send(self, packet: Items) -> None:
        items = self._packet(packet)
        if len(items):
            self.add_item_tag(0, self._end, self._key, pmt.from_long(len(items)))
            for tag in self._tags:
                self.add_item_tag(0, self._end, tag.key, tag.value, tag.srcid)
        self._pieces, self._tags = [], []
        self._queue(items)

    def _queue(self, items: Items) -> None:
        if len(items):
            self._output.append(items)
            self._end += len(items)
