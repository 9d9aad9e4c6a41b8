"""The sound of a compressed recording or of a video, decoded by FFmpeg's libraries (PyAV)."""

import io
from collections.abc import Iterator
from typing import Any

import av
import numpy as np
from numpy.typing import NDArray

from ....inertia.errors import InputError
from .limits import MOST_SAMPLES, SIZE_LIMIT, TOO_LARGE

# FFmpeg also knows playlists, which name other files and addresses. None of those is allowed.
_ONLY_THIS_FILE = {
    "format_whitelist": "mov,mp3,aac,ogg,flac,amr,aiff,caf,matroska,avi",
    "protocol_whitelist": "none",
}
_MOST_CHANNELS = 7  # PyAV cannot separate more channels, so they are mixed down to two.
_MOST_LOST = 0.1  # the share of the recording that may be damaged
_LEAST_GAP = 0.005  # s. A shorter gap is only the rounding of time stamps, which may be to 1 ms.

Block = NDArray[np.int16]  # (channels, samples)


def read(data: bytes, _sheet: str | None) -> tuple[Block, float, list[str]]:
    """Return the samples of the first sound track, their rate, and notes on what was damaged."""
    try:
        with av.open(
            io.BytesIO(data), "r", container_options=_ONLY_THIS_FILE, metadata_errors="replace"
        ) as container:
            tracks = [track for track in container.streams.audio if track.codec_context]
            if not tracks:
                raise InputError("has no sound track that can be read; record it again with sound")
            _check_stated_length(tracks[0])
            return _joined(_frames(container, tracks[0]))
    except InputError:
        raise
    except (av.FFmpegError, OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"is not a readable recording ({cause}). It may be damaged or cut short; copy it "
            "from the phone again"
        ) from None


def _check_stated_length(track: Any) -> None:
    """Refuse a long recording before it is decoded."""
    if track.duration and track.time_base:
        _check_size(int(track.duration * track.time_base * track.codec_context.sample_rate), 1)


def _check_size(samples: int, channels: int) -> None:
    if samples > MOST_SAMPLES:
        raise InputError(
            f"has over {MOST_SAMPLES:,} samples a channel, which is the limit; trim it to the test"
        )
    if samples * channels * np.int16().itemsize > SIZE_LIMIT:
        raise InputError(TOO_LARGE)


def _frames(container: Any, track: Any) -> Iterator[av.AudioFrame]:
    """Decode the track, passing over damaged packets."""
    for packet in container.demux(track):
        try:
            yield from packet.decode()
        except av.FFmpegError:
            continue


def _joined(frames: Iterator[av.AudioFrame]) -> tuple[Block, float, list[str]]:
    """Join the frames, with silence in place of any that are missing.

    Without that silence the coast-down would seem shorter, and J is in proportion to its time.
    """
    first = next(frames, None)
    if first is None or not first.sample_rate > 0:
        raise InputError("is a recording with no sound in it")
    rate = first.sample_rate
    layout = first.layout
    converter = av.AudioResampler(
        "s16p", layout if layout.nb_channels <= _MOST_CHANNELS else "stereo", rate
    )
    blocks: list[Block] = []
    count = lost = 0
    frame: av.AudioFrame | None = first
    while frame is not None:
        late = 0  # how many samples are missing before this frame
        if frame.time is not None and first.time is not None:
            late = round((frame.time - first.time) * rate) - count
        same_kind = frame.sample_rate == rate and frame.layout == layout
        for converted in converter.resample(frame) if same_kind else []:
            block: Any = converted.to_ndarray()
            _check_size(count + max(late, 0) + block.shape[1], len(block))
            if late > _LEAST_GAP * rate:
                block = np.pad(block, ((0, 0), (late, 0)))
                lost += late
                late = 0
            blocks.append(block)
            count += block.shape[1]
        frame = next(frames, None)
    if lost > _MOST_LOST * count:
        raise InputError(
            f"is a damaged recording: {100 * lost / count:.0f} % of its sound is missing; copy it "
            "from the phone again"
        )
    notes = [f"{lost / rate:.2g} s of damaged sound, taken as silence"] if lost else []
    return np.concatenate(blocks, axis=1), float(rate), notes
