"""A drive's history as CSV."""

import numpy as np

from ....inertia.drive.motion.history import History
from ...io.files import csv_text


def history_csv(history: History) -> str:
    columns = {
        "time [s]": history.time,
        **{f"{name} speed [rad/s]": t.values for name, t in history.speeds.items()},
        **{f"{name} torque [N*m]": t.values for name, t in history.torques.items()},
        **{f"source at {name} [N*m]": t.values for name, t in history.sources.items()},
    }
    form = ",".join(["%.10g"] * len(columns)) + "\n"
    rows = np.column_stack(list(columns.values())) + 0.0  # Adding zero turns a -0.0 into 0.0.
    return csv_text([list(columns)]) + "".join(form % tuple(row.tolist()) for row in rows)
