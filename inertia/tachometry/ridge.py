"""The best smooth, falling line through a picture, wherever it starts and ends.

The search is Viterbi's algorithm, with the line's row and its slope as the state.
"""

import numpy as np

from ..series import Indices
from .pulses import Samples

# In rows a frame. The slope of one lets a line wander while the machine idles.
_SLOPES = np.array([-40, -33, -27, -22, -18, -15, *range(-12, 2)])
# The costs of changing the slope, in the score's units.
_BEND = 0.4  # to the next slope
_CORNER = 6.0  # to any slope, as at switch-off
# How a state was reached, besides by a change of −1, 0 or 1 in the index of its slope.
_STARTS_HERE = 2
_FROM_ANY_SLOPE = 3


def best_ridge(score: Samples) -> tuple[int, Indices, float]:
    """Return the line's first frame, its row in each frame from there, and its total score.

    Keeping its slope is free, so the line passes straight through others that cross it.
    """
    frames, rows = score.shape
    reach = int(np.abs(_SLOPES).max())
    margins = ((0, 0), (reach, reach))
    # For each slope and row, where the line was a frame earlier, in the padded and flattened table.
    table_starts = (rows + 2 * reach) * np.arange(len(_SLOPES))
    source = np.arange(rows) + (table_starts + reach - _SLOPES)[:, None]
    total = np.zeros((len(_SLOPES), rows), np.float32)  # the best score of a line to each state
    came = np.zeros((frames, *total.shape), np.int8)  # how each state was reached
    best_slopes = np.zeros((frames, rows), np.int8)
    best = 0.0
    end = (0, 0, 0)
    for frame in range(frames):
        best_slopes[frame] = total.argmax(axis=0)
        choice = total.copy()
        step = np.zeros(total.shape, np.int8)
        for code, place, other in (
            (-1, np.s_[1:], total[:-1] - _BEND),
            (1, np.s_[:-1], total[1:] - _BEND),
            (_FROM_ANY_SLOPE, np.s_[:], total.max(axis=0) - _CORNER),
        ):
            np.putmask(step[place], other > choice[place], code)
            np.maximum(choice[place], other, out=choice[place])
        step[choice <= 0] = _STARTS_HERE
        came[frame] = np.pad(step, margins, constant_values=_STARTS_HERE).take(source)
        total = np.pad(choice.clip(0), margins).take(source) + score[frame]
        if (top := float(total.max())) > best:
            best = top
            slope, row = divmod(int(total.argmax()), rows)
            end = (frame, slope, row)

    # Trace the best line back from its end.
    frame, slope, row = end
    path = [row]
    while frame and (code := int(came[frame, slope, row])) != _STARTS_HERE:
        row -= int(_SLOPES[slope])
        slope = int(best_slopes[frame, row]) if code == _FROM_ANY_SLOPE else slope + code
        frame -= 1
        path.append(row)
    return frame, np.array(path[::-1]), best
