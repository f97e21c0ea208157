"""The page's text, as HTML. Every string from a study or a batch system is escaped."""

from html import escape

from campaign.running.dashboard.snapshot import Snapshot, Stage
from campaign.running.progress import duration

WAITING = "<h1>Waiting for a campaign</h1>"
STYLE = """
:host { font: 14px Helvetica, Arial, sans-serif; color: #1c2733; }
.bk-clearfix { width: 100%; }
h1 { font-size: 22px; margin: 4px 0 12px; overflow-wrap: anywhere; }
h1 small, .tile span, .note, .stage span { color: #5a6876; font-weight: normal; }
h1 small { font-size: 15px; margin-left: 8px; }
h2 { font-size: 13px; margin: 6px 0 12px; }
.tiles { display: flex; flex-wrap: wrap; gap: 10px; margin-bottom: 10px; }
.tile { flex: 1 0 auto; padding: 10px 14px; background: #f3f6f9; border-radius: 6px; }
.tile b { display: block; font-size: 22px; font-variant-numeric: tabular-nums; }
.tile.alarm { background: #fdece0; color: #a84400; }
.stage { display: flex; justify-content: space-between; gap: 12px; }
.bar { height: 8px; margin: 4px 0 12px; background: #e8ecf0; border-radius: 4px; overflow: hidden; }
.bar div { height: 100%; background: #0072b2; }
"""

_MOST_STAGES = 12
_HIGH_LOAD = 0.8  # The driver can use about one core, and workers begin to wait for it before that.
_UNKNOWN = "\N{EN DASH}"


def figures(snapshot: Snapshot) -> str:
    rate, left, jobs = snapshot.rate, snapshot.seconds_left, snapshot.jobs
    tiles = [
        _tile(
            f"{snapshot.done:,}", "simulations" + (f" of {snapshot.planned:,}" if snapshot.planned else "")
        ),
        _tile(_UNKNOWN if rate is None else f"{rate:,.0f}" if rate >= 100 else f"{rate:.3g}", "a second"),
        _tile(_UNKNOWN if left is None else duration(left), "left"),
        _tile(f"{snapshot.failed:,}", "failed", alarm=snapshot.failed > 0),
        _tile(f"{snapshot.cores:,}", "cores"),
    ]
    if jobs is not None:
        tiles += [
            _tile(f"{jobs.running:,}", "jobs running"),
            _tile(f"{jobs.queued:,}", "jobs queued"),
            _tile(f"{jobs.replaced:,}", "jobs replaced"),
        ]
    tiles += _load_tiles(snapshot)
    title = f"<h1>{escape(snapshot.study)}<small>{escape(snapshot.method)}</small></h1>"
    return f'{title}<div class="tiles">{"".join(tiles)}</div><p class="note">{escape(_note(snapshot))}</p>'


def stages(snapshot: Snapshot) -> str:
    earlier = len(snapshot.stages) - _MOST_STAGES
    note = f'<p class="note">{earlier} earlier</p>' if earlier > 0 else ""
    return "<h2>Progress</h2>" + note + "".join(map(_stage, snapshot.stages[-_MOST_STAGES:]))


def _load_tiles(snapshot: Snapshot) -> list[str]:
    busy, load, since = snapshot.busy, snapshot.driver_load, snapshot.seconds_since_result
    return [
        _tile(_UNKNOWN if busy is None else f"{100 * busy:.0f} %", "workers busy"),
        _tile(_UNKNOWN if load is None else f"{100 * load:.0f} %", "driver load", (load or 0) > _HIGH_LOAD),
        _tile(_UNKNOWN if since is None else duration(since), "since the last result"),
    ]


def _note(snapshot: Snapshot) -> str:
    jobs = snapshot.jobs
    if jobs is not None and (jobs.queued or jobs.reason):
        state = "Some jobs are waiting" if snapshot.cores else "Waiting in the queue"
        return f"{state}: {jobs.reason}" if jobs.reason else f"{state}."
    return "" if snapshot.cores else "Waiting for workers."


def _tile(value: str, label: str, alarm: bool = False) -> str:
    return f'<div class="tile{" alarm" * alarm}"><b>{escape(value)}</b> <span>{escape(label)}</span></div>'


def _stage(stage: Stage) -> str:
    share = min(1.0, stage.done / stage.total) if stage.total else 0.0
    return (
        f'<div class="stage">{escape(stage.name)} <span>{stage.done:,} of {stage.total:,}</span></div>'
        f'<div class="bar"><div style="width: {share:.1%}"></div></div>'
    )
