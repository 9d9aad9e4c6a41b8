"""A WAV file's channels. A recorder that was cut off leaves wrong sizes, which are mended."""

import struct

import numpy as np

from ....inertia.errors import InputError
from .arrays import Arrays, channels
from .limits import MOST_SAMPLES, WIDEST

# The codes of a format chunk.
_INTEGERS = 1
_FLOATS = 3
_EXTENSIBLE = 0xFFFE
_SIZE_ELSEWHERE = 0xFFFFFFFF  # In place of a size, this means that the chunk "ds64" has it.
_MOST_CHUNKS = 1000
_CODECS = {2: "ADPCM", 6: "A-law", 7: "µ-law", 0x11: "IMA ADPCM", 0x31: "GSM", 0x55: "MP3"}
# NumPy's type for each codec and each number of bytes in a sample.
_TYPES = {
    (_INTEGERS, 1): "u1",
    (_INTEGERS, 2): "i2",
    (_INTEGERS, 3): "i2",  # the upper 16 bits; the rest is below a microphone's noise
    (_INTEGERS, 4): "i4",
    (_FLOATS, 4): "f4",
    (_FLOATS, 8): "f8",
}


def read_wav(data: bytes) -> Arrays:
    """Return the channels of a WAV, RF64 or BW64 file.

    They are views of `data`, so a false size in the header allocates no memory.
    """
    order = ">" if data.startswith(b"RIFX") else "<"
    form, start, size = _chunks(data, order)
    # A frame holds one sample of each channel. `frame` is its size in bytes.
    codec, tracks, rate, _, frame, _ = struct.unpack(order + "HHIIHH", form[:16])
    if codec == _EXTENSIBLE and len(form) >= 28:
        codec = struct.unpack(order + "I", form[24:28])[0]
    if codec not in (_INTEGERS, _FLOATS):
        name = _CODECS.get(codec, f"codec {codec:#x}")
        raise InputError(f"is a WAV file compressed as {name}; save it as plain PCM")
    if tracks > WIDEST:
        raise InputError(f"has {tracks} channels; the limit is {WIDEST}")
    width = frame // max(tracks, 1)
    if not rate or (codec, width) not in _TYPES or width * tracks != frame:
        raise InputError("is a damaged WAV file: its header contradicts itself")
    count = size // frame
    if count > MOST_SAMPLES:
        raise InputError(f"has {count:,} samples a channel; the limit is {MOST_SAMPLES:,}")
    if count < 2:
        raise InputError("is a WAV file with no sound in it")
    if width == 3 and order == "<":
        start += 1  # past the lowest byte
    table = np.ndarray((tracks, count), order + _TYPES[codec, width], data, start, (width, frame))
    return channels(table, float(rate))


def _chunks(data: bytes, order: str) -> tuple[bytes, int, int]:
    """Return the format chunk, where the samples start, and how many bytes they take."""
    place = 12  # The first chunk follows "RIFF", the file's size and "WAVE".
    form = b""
    long_size = 0
    for _ in range(_MOST_CHUNKS):
        if place + 8 > len(data):
            break
        name, size = struct.unpack_from(order + "4sI", data, place)
        place += 8
        if name == b"ds64":  # RF64 and BW64 keep their sizes here, in 64 bits
            long_size = int.from_bytes(data[place + 8 : place + 16], "little")
        elif name == b"fmt ":
            form = data[place : place + min(size, 40)]
        elif name == b"data" and len(form) >= 16:
            if size == _SIZE_ELSEWHERE:
                size = long_size
            # A recorder that was cut off leaves a size of zero, or one that is beyond the file.
            return form, place, min(size or len(data), len(data) - place)
        place += size + size % 2  # Chunks are padded to an even length.
    raise InputError("is a damaged WAV file: it lacks its format or its samples")
