"""The diagram of a system file: what is compared, and the blocks with their copies written out."""

from collections import Counter
from dataclasses import dataclass

from campaign.asset.system.schema import MAX_COMPARED, SystemSettings
from uq.reading import InputError
from uq.system.diagram import MAX_NAMES, Block, Diagram, check_blocks, members_first, require_known

# No name in a file can hold this character, so a copy's name is never one of the user's.
_COPY_MARK = "\x1f"


@dataclass(frozen=True)
class Structure:
    """`groups` are the alternatives to show side by side, by title. `shared` items are in several blocks."""

    groups: dict[str, tuple[str, ...]]
    diagrams: dict[str, Diagram]
    shared: list[str]
    unused: list[str]


def original(name: str) -> str:
    """The name in the file of a part, or of one of its copies."""
    return name.partition(_COPY_MARK)[0]


def read_structure(settings: SystemSettings) -> Structure:
    parts = [*settings.parts, *settings.moorings]
    outline = {name: Block.series(*block.members) for name, block in settings.blocks.items()}
    check_blocks(outline, parts)
    groups = _groups(settings, [*outline, *parts])
    orders = {top: members_first(top, outline) for tops in groups.values() for top in tops}
    diagrams, shared = {}, set[str]()
    for top, order in orders.items():
        uses = Counter(member for name in order if name in outline for member in outline[name].members)
        shared.update(name for name, count in uses.items() if count > 1)
        diagrams[top] = _diagram(order, settings, outline)
    used = set[str]().union(*orders.values())
    return Structure(groups, diagrams, sorted(shared), [n for n in (*parts, *outline) if n not in used])


def _groups(settings: SystemSettings, names: list[str]) -> dict[str, tuple[str, ...]]:
    inner = {member for block in settings.blocks.values() for member in block.members}
    outermost = tuple(name for name in settings.blocks or names if name not in inner)
    groups = settings.compare or {settings.name: outermost}
    if sum(map(len, groups.values())) > MAX_COMPARED:
        raise InputError(
            f"at most {MAX_COMPARED} blocks can be assessed at once. List fewer under [compare]."
        )
    for title, tops in groups.items():
        for top in tops:
            require_known(top, names, f"compare.{title}")
    return groups


def _diagram(order: list[str], settings: SystemSettings, outline: dict[str, Block]) -> Diagram:
    blocks: dict[str, Block] = {}
    parts: list[str] = []
    for name in order:
        if (block := settings.blocks.get(name)) is None:
            parts.append(name)
            continue
        members = block.members
        blocks[name] = Block(block.needed, members)
        if block.copies > 1:
            _require_unshared(name, order, outline)
            members += _add_copies(name, block.copies, blocks, parts)
            blocks[name] = Block(block.needed, members)
    return Diagram(order[-1], blocks, parts)


def _require_unshared(name: str, order: list[str], outline: dict[str, Block]) -> None:
    inside = set(members_first(name, outline))
    for other in order:
        if other in outline and other not in inside:
            for member in sorted(inside.intersection(outline[other].members) - {name}):
                raise InputError(
                    f"block {name!r} makes copies of {member!r}, which block {other!r} uses too, so it is "
                    "unclear which copy that is. Give each its own name."
                )


def _add_copies(name: str, copies: int, blocks: dict[str, Block], parts: list[str]) -> tuple[str, ...]:
    """Copy all that lies below a block, and give its new members."""
    below = members_first(name, blocks)[:-1]
    if len(blocks) + len(parts) + (copies - 1) * len(below) > MAX_NAMES:
        raise InputError(f"the copies in block {name!r} make more than {MAX_NAMES:,} parts and blocks.")
    members: list[str] = []
    for copy in range(1, copies):
        renamed = {item: f"{item}{_COPY_MARK}{name}{_COPY_MARK}{copy}" for item in below}
        for item, new in renamed.items():
            if item in blocks:
                blocks[new] = Block(blocks[item].needed, tuple(renamed[m] for m in blocks[item].members))
            else:
                parts.append(new)
        members += (renamed[member] for member in blocks[name].members)
    return tuple(members)
