"""Find the lines in a spectrogram that fall as a shaft slows. A line is one of its tones.

The spectrogram has a frame for each time and a row for each frequency. Its frequencies are
logarithmic, so all of a shaft's lines keep their distance from each other. A *track* gives their
common shift in each frame. Seen from the track they stand still, and a mean along it shows even the
faint ones. Their rows then are the *pattern*.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, percentile_filter, uniform_filter1d
from scipy.signal import find_peaks, savgol_filter

from ..errors import InputError
from ..series import Array, Indices, stretches
from .orders import SoundLine
from .pulses import Samples
from .ridge import best_ridge
from .spectrogram import FRAMES, STEP, Spectrogram

# A score is the logarithm of a cell's power over the noise around it.
_NOISE_SCORE = 1.5  # a path through noise alone stays under this
_BRIGHT = 4.0  # A score above this counts for less, so that a long line beats a short loud one.
LEAST_FRAMES = 25  # A line lasts at least this many frames,
LEAST_FALL = math.log(1.07) / STEP  # falls by this many rows, which is 7 %,
_LEAST_TOTAL = 20  # and has this total score. Chance gives under half of it.
_CORNER = 7  # A line has a corner where its slope changes by this many rows a frame.
_HIGH = 500.0  # Hz: lines above it are sharp, and those below it are far apart
_PIECE = 0.25 / STEP  # A track is also tried in pieces that each fall by this many rows.
_LEAST_EXCESS = 0.4  # A line's mean score exceeds that of the rows around it by at least this.
_CHANCE_EXCESS = 2.6  # Noise can give this excess in one frame, and less in a mean of many.
_MOST_LINES = 48
_LASTING = 15  # A steady line stays in its row for this many frames.
_MOST_ENDS = 2
_ADVICE = (
    "Record closer to the machine, with some idling and the whole change of speed, or record a "
    "tachometer's pulses. In a long recording, give the test's times as `start` and `stop`"
)
NO_LINE = f"no line in its sound falls as a coasting shaft's does. {_ADVICE}"
NO_RISING_LINE = f"no line in its sound rises as a starting shaft's does. {_ADVICE}"


@dataclass(frozen=True, eq=False)
class Track:
    """How a shaft's lines move: in each frame, how many rows they lie above their places."""

    frames: Indices
    shifts: Array

    def __getitem__(self, part: slice) -> "Track":
        return Track(self.frames[part], self.shifts[part])

    @property
    def moving(self) -> "Track":
        """The part after the shaft has left its top speed."""
        at_top = np.flatnonzero(self.shifts > self.shifts.max() - LEAST_FALL / 6)
        return self[int(at_top[-1]) :]


@dataclass(frozen=True, eq=False)
class LinePattern:
    """A shaft's lines: the row of each where the track's shift is zero, and how clear it is."""

    places: Indices
    weights: Array

    @property
    def strength(self) -> float:
        return math.hypot(*self.weights)

    def frequencies(self, picture: Spectrogram) -> list[tuple[float, float]]:
        """List each line's frequency at the top speed, with its weight."""
        pairs = zip(self.places.tolist(), self.weights.tolist(), strict=True)
        return [(_frequency_at(picture, place), weight) for place, weight in pairs]


@dataclass(frozen=True, eq=False)
class Scores:
    """The evidence for a line in each cell of a spectrogram."""

    plain: Samples
    muted: Samples  # reduced at each hum, but not removed: the machine may idle right beside one
    quiet: Samples  # removed at each hum, whose start or end could be taken for a short line

    @classmethod
    def of(cls, picture: Spectrogram, hum: Sequence[float]) -> "Scores":
        score = np.log(picture.clarity.clip(0.5))
        score = np.minimum(score, _BRIGHT + (score - _BRIGHT) / 5)
        humming = np.isclose(picture.frequency[:, None], hum, rtol=0.005, atol=1.0).any(axis=1)
        return cls(
            plain=score,
            muted=np.where(humming, score.clip(None, _NOISE_SCORE + 1), score),
            quiet=np.where(humming, score.clip(None, _NOISE_SCORE), score),
        )


def falling_lines(picture: Spectrogram, score: Samples, allowed: slice) -> list[Track]:
    """Find the best falling line among the low frequencies, and the best among the high ones.

    Only the `allowed` frames are searched.
    """
    steady = uniform_filter1d(score, 9, axis=0)
    split = int(np.searchsorted(picture.frequency, _HIGH))
    overlap = int(math.log(2) / STEP)
    bands = [slice(split + overlap // 2), slice(max(0, split - overlap), None)]
    first_allowed, last_allowed, _ = allowed.indices(FRAMES)
    if last_allowed - first_allowed < LEAST_FRAMES:
        raise InputError(NO_LINE)
    # A cell counts for less if its row is also loud some frames earlier or later, since that is a
    # steady tone. A slowly falling line looks like one too, so the second try looks further.
    for apart in (FRAMES // 16, FRAMES // 4):
        padded = np.pad(steady, ((apart, apart), (0, 0)))
        stays = np.maximum(padded[: -2 * apart], padded[2 * apart :])
        moving = score - (stays - 0.7).clip(0) * 1.3 - _NOISE_SCORE
        found = [_falling_line(moving[allowed, band], first_allowed) for band in bands]
        if any(found):
            return [track for track in found if track]
    raise InputError(NO_LINE)


def _falling_line(score: Samples, first_frame: int) -> Track | None:
    first, rows, total = best_ridge(score)
    # It may have stepped across from another line. A shaft's own has no such corner.
    corners = 1 + np.flatnonzero(np.abs(np.diff(rows, 2)) > _CORNER)
    frames = max(np.split(np.arange(len(rows)), corners), key=len)
    rows = rows[frames]
    if len(frames) < LEAST_FRAMES or total < _LEAST_TOTAL or rows[0] - rows[-1] < LEAST_FALL:
        return None
    return smooth_track(first_frame + first + frames, rows)


def smooth_track(frames: Indices, rows: Indices) -> Track:
    """Make a track of a path through whole rows, with a shift of zero at its top."""
    smooth = savgol_filter(rows.astype(float), 15, 2)
    return Track(frames, smooth - np.quantile(smooth, 0.97))


def pieces(track: Track) -> Iterator[Track]:
    """Yield the track, and overlapping pieces of it.

    A track of one line may slide onto its neighbour. Some piece of it will have no such slip.
    """
    yield track
    fallen = np.maximum.accumulate(-track.shifts)
    for start in np.arange(fallen[0], fallen[-1] - _PIECE, _PIECE / 2):
        first, last = np.searchsorted(fallen, [start, start + _PIECE]).tolist()
        last = max(last, first + LEAST_FRAMES)
        if last <= len(fallen):
            yield Track(track.frames[first:last], track.shifts[first:last] + start)


def pattern_along(score: Samples, track: Track) -> LinePattern:
    """Find the lines that move with the track, and weigh each by how far it exceeds chance."""
    weights = _pace(track)
    mean, share = _mean_along(score, track, weights)
    mean = gaussian_filter1d(mean, 0.7)
    excess = mean - percentile_filter(mean, 30, 121)
    # Frames overlap, so about every third is independent of the last.
    independent = np.maximum(share * weights.sum() / weights.max() / 3, 1e-9)
    chance = _CHANCE_EXCESS / np.sqrt(independent)
    peaks = find_peaks(excess, np.maximum(chance, _LEAST_EXCESS), prominence=0.3, distance=3)[0]
    clear = (excess - chance / 2)[peaks] * np.sqrt(share[peaks])
    best = np.argsort(-clear)[:_MOST_LINES]
    return LinePattern(peaks[best], clear[best])


def measured_lines(picture: Spectrogram, score: Samples, track: Track) -> list[SoundLine]:
    """Measure the frequency, the level and the clarity of each clear line along the track."""
    weights = _pace(track) * (track.shifts > math.log(0.4) / STEP) + 1e-6
    clarity, share = _mean_along(score, track, weights)
    level, _ = _mean_along(10 * np.log10(picture.power + 1e-30), track, weights)
    level[share < 0.5] = -300
    peaks = find_peaks(level, prominence=4, distance=8)[0]
    return [
        SoundLine(
            _frequency_at(picture, _centre(level, peak)), float(level[peak]), float(clarity[peak])
        )
        for peak in peaks[clarity[peaks] > 1.0]
    ]


def ends_of_steady_lines(picture: Spectrogram, during: tuple[float, float]) -> list[float]:
    """Return the times at which the most steady lines end, as at a switch-off. Clearest first."""
    loud = (picture.clarity > math.exp(_BRIGHT - 1)).astype(np.float32)
    lasting = uniform_filter1d(loud, _LASTING, axis=0) ** 3
    gap = _LASTING // 2 + 2
    padded = np.pad(lasting, ((gap, gap), (0, 0)), "edge")
    # A line spans fewer rows the higher it is, so each row counts for more there.
    ending = (padded[: -2 * gap] - padded[2 * gap :]).clip(0) @ np.sqrt(picture.frequency)
    peaks = find_peaks(ending, ending.max() / 3, distance=_LASTING)[0]
    times = picture.time[peaks[np.argsort(-ending[peaks])]].tolist()
    return [time for time in times if during[0] - 2 < time < during[1]][:_MOST_ENDS]


def _frequency_at(picture: Spectrogram, row: float) -> float:
    return float(picture.frequency[0] * math.exp(STEP * row))


def _pace(track: Track) -> Array:
    """Weigh each frame by how far the track moves in it, so that steady tones are smeared out."""
    pace = np.abs(np.gradient(track.shifts))
    usual = np.quantile(pace[-len(track.moving.frames) :], 0.6)
    return np.minimum(pace, usual) + 1e-6


def _mean_along(values: Samples, track: Track, weights: Array) -> tuple[Array, Array]:
    """Return the weighted mean at each place, and the share of the weight that had it in view."""
    count = values.shape[1]
    starts = np.round(-track.shifts).astype(int)
    sums, seen = np.zeros((2, count + max(starts.max(), 0)))
    for frame, start, weight in zip(track.frames, starts, weights, strict=True):
        places = slice(max(start, 0), max(start + count, 0))
        sums[places] += weight * values[frame, max(-start, 0) :]
        seen[places] += weight
    return sums / np.maximum(seen, 1e-30), seen / weights.sum()


def _centre(level: Array, peak: int) -> float:
    """Return the middle of a peak's top 3 dB."""
    top = next(range(a, b) for a, b in stretches(level > level[peak] - 3) if a <= peak < b)
    return float(np.average(top, weights=level[top] - level[peak] + 3))
