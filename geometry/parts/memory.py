"""What is known of each shape, for as long as it lives, and on disk if it came from a file."""

import itertools
import weakref
from collections.abc import Iterable, Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from ..assembly import Part
from ..occ import isolation
from ..occ.packed import PackedShape

if TYPE_CHECKING:
    from ..cache.store import Store

_numbers = itertools.count()


class Answers:
    """Answers by the name of their question. An answer may be an InputError.

    With a `store`, they are also kept there, under names that begin with `prefix`.
    """

    def __init__(self, store: "Store | None" = None, prefix: str = "") -> None:
        self.store = store
        self.prefix = prefix
        self._known: dict[str, Any] = {}

    def __contains__(self, question: str) -> bool:
        if self.store and question not in self._known:
            with suppress(KeyError):
                self._known[question] = self.store[f"{self.prefix} {question}"]
        return question in self._known

    def __getitem__(self, question: str) -> Any:
        if question not in self:
            raise KeyError(question)
        return self._known[question]

    def get(self, question: str) -> Any:
        return self._known[question] if question in self else None

    def keep(self, question: str, answer: object, lasting: bool = True) -> None:
        """Keeps an answer. It goes to the store too if it is `lasting` and is no KernelError."""
        self._known[question] = answer
        if self.store and lasting:
            self.store.put(f"{self.prefix} {question}", answer)


class Memory:
    """All that is known of one shape."""

    def __init__(self, store: "Store | None" = None, digest: str = "") -> None:
        self.has_neighbours = False  # whether it is one of several bodies in a file
        self.number = next(_numbers)  # it rises in the order that shapes were first met
        self.answers = Answers(store, digest)
        self._shared: weakref.WeakKeyDictionary[Memory, Answers] = weakref.WeakKeyDictionary()
        self._interruptions = isolation.interruptions

    @property
    def is_undisturbed(self) -> bool:
        """Whether no child has crashed or run out of time since the shape was first met.

        What was worked out in place of such a child's answer must not be stored, since the next
        run may have more time or memory.
        """
        return self._interruptions == isolation.interruptions

    def shared_with(self, other: "Memory") -> Answers:
        """Returns the answers on what two shapes have in common, by their relative position."""
        if other not in self._shared:
            ours, theirs = self.answers, other.answers
            store = ours.store if theirs.store else None
            self._shared[other] = Answers(store, f"{ours.prefix} {theirs.prefix}")
        return self._shared[other]


_memories: dict[int, Memory] = {}  # by the identity of a living shape


def memory_of(part: Part) -> Memory:
    """Returns the memory of a part's shape. Parts that share a shape share its memory."""
    if id(part.geometry) not in _memories:
        _remember(part, Memory())
    return _memories[id(part.geometry)]


def introduce(parts: Sequence[Part], store: "Store | None") -> None:
    """Gives a memory to each part of a file, kept in `store`. They are numbered in this order."""
    for part in parts:
        if isinstance(part.geometry, PackedShape) and id(part.geometry) not in _memories:
            memory = Memory(store, part.geometry.digest)
            memory.has_neighbours = len(parts) > 1
            _remember(part, memory)


def save(parts: Iterable[Part]) -> None:
    """Writes to disk what is newly known of those parts that have a store."""
    for store in {memory_of(part).answers.store for part in parts}:
        if store:
            store.save()


def _remember(part: Part, memory: Memory) -> None:
    """Registers a shape's memory, and has it removed when the shape is freed."""
    _memories[id(part.geometry)] = memory
    weakref.finalize(part.geometry, _memories.pop, id(part.geometry), None)
