"""Our time series beside those of another program."""

from typing import NamedTuple

import numpy as np


class Pair(NamedTuple):
    """The same quantity from both programs, at the same even times."""

    time: np.ndarray
    theirs: np.ndarray
    ours: np.ndarray

    @property
    def correlation(self):
        return np.corrcoef(self.theirs, self.ours)[0, 1]

    def ratio(self, statistic):
        return statistic(self.ours) / statistic(self.theirs)

    def band(self, low, high):
        """What both hold between two frequencies, in Hz."""
        frequencies = np.fft.rfftfreq(len(self.time), self.time[1] - self.time[0])
        kept = (low <= frequencies) & (frequencies < high)
        both = np.fft.irfft(np.fft.rfft([self.theirs, self.ours]) * kept, len(self.time))
        return Pair(self.time, *both)

    def between(self, start, end):
        inside = (start <= self.time) & (self.time <= end)
        return Pair(*(values[inside] for values in self))


def read_columns(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def paired(table, series):
    """Pairs by the table's column names. Our time starts at the table's first row."""
    ours = dict(zip(("surge", "sway", "heave", "roll", "pitch", "yaw"), series.motion.T, strict=True))
    ours |= {f"tension_{line}": values for line, values in enumerate(series.tension.T, start=1)}
    time = table["time"]
    return {
        name: Pair(time, table[name], np.interp(time - time[0], series.time, values))
        for name, values in ours.items()
        if name in table.dtype.names
    }
