"""Everything the kernel reads and writes. Plain `int` and `float` fields are the same for all lanes."""

from solvers.kernel.algebra import Mat, Pair, Sym, Vec, WideVec
from solvers.kernel.lanes import WIDTH, Lanes, Wide, primitive
from solvers.kernel.records import Buffer, Record, Single, pointer_maker

# What a lane is doing, in Clock.phase. It stops, and Python takes over, at any phase up to IDLE.
GAVE_UP, FINISHED, IDLE, SETTLING, MOVING = -2.0, -1.0, 0.0, 1.0, 2.0

NONE = -1
FLOATER_DOFS = 6

# The steady loads that are tabulated by direction, one row a degree.
WIND, CURRENT, DRIFT, DRIFT_ALONG, DRIFT_ACROSS, TABLES = range(6)
TABLE_ROWS = 362

# A block is WIDTH channels of one lane's load history. Each heading has sixteen channels, with the
# first-order loads in the first six and the varying drift in the six from SLOW_DRIFT on.
HEADING_BLOCKS = 16 // WIDTH
ELEVATION, GUST, SLOW_DRIFT, HUB_GUST, THRUST_CHANGE = 6, 7, 8, 14, 15

# A lane's rotor table has a row for each cell of Ct and Cq, then rows by blade pitch, then rows by wind.
ROTOR_CELLS, SCHEDULE_ROWS = 64, 256
BY_PITCH = ROTOR_CELLS * ROTOR_CELLS
BY_WIND = BY_PITCH + SCHEDULE_ROWS
ROTOR_ROWS = BY_WIND + SCHEDULE_ROWS

RAINFLOW_DEPTH = 512
STACK_STRIDE = RAINFLOW_DEPTH + 24  # A power of two would crowd the stacks into one part of the cache.


class Track(Record):
    """Where a node, or the floater, is and was."""

    position: WideVec  # at the last accepted step
    velocity: Vec  # the Newton unknown
    move_history: Vec  # position moves by move_history + reach * velocity in this step
    last_velocity: Vec
    moves: tuple[Vec, Vec]  # over the last two steps
    speed_ups: tuple[Vec, Vec]
    sunk: Lanes  # the largest -z so far


class Node(Record):
    """A lumped mass, and the segment from it to the next node."""

    mass: Lanes
    displaced: Lanes
    added_normal: Lanes
    added_axial: Lanes
    drag_normal: Lanes
    drag_axial: Lanes
    drag_lump: Lanes
    bed_stiffness: Lanes
    bed_damping: Lanes
    per_extent: Lanes  # 1 / the rise that takes it from wet to dry
    current: Pair
    length: Lanes
    stiffness: Lanes
    damping: Lanes
    creep: Lanes  # stretch that carries no elastic tension
    has_lump: int
    first_knot: int
    knots: int
    channel: int  # of the wave station before it, or NONE
    blend: float  # share of the next station
    surface_channel: int

    direction: Vec
    stretch: Lanes
    per_length: Lanes
    slope: Lanes
    elastic: Lanes
    tension: Lanes
    bed_load: Lanes  # contact force before it is cut off at zero
    submergence: Lanes  # wet share before it is cut off at zero and one
    rough_damping: Lanes  # bounds the part of the Jacobian that is not exact
    lower: Vec
    pivots: Vec
    partial: Vec


class Extra(Record):
    """What only some nodes use. It is kept apart, so that the others do not fill the cache with it."""

    slide: Pair  # velocity over the seabed at the last sweep, where there is friction
    force: Vec  # on the end of a chain, without its segment
    jacobian: Sym
    gain: Mat  # in a chain that is free to move at its first end too


class Knot(Record):
    """A corner of a tension-strain curve."""

    strain: Lanes
    extra_stiffness: Lanes


class Rope(Record):
    """A segment with separate static and dynamic stiffness."""

    node: int
    fast_compliance: Lanes
    slow_compliance: Lanes
    relaxation_rate: Lanes
    relaxed: Lanes  # share of the way to the static state that this step covers
    slow_stretch: Lanes
    changes: Pair


class End(Record):
    """One end of a chain, and how its velocity follows from the junction system's unknowns."""

    node: int
    slot: int
    dofs: int
    on_floater: int
    arm: Vec  # from the floater's origin, in its axes
    correction: Vec


class Chain(Record):
    """Nodes in series. Its ends are 2 * index and the next."""

    first: int
    last: int
    first_probe: int
    probes: int
    alive: Lanes
    scale: Lanes  # the largest tension so far, which tolerances are shares of


class Probe(Record):
    """The tension at one end of a section, and its statistics."""

    node: int
    segment: int
    sign: float  # of the segment's direction, seen from this end
    rainflow: int  # index of its stacks, or NONE
    own_node: Lanes  # 1 if the node holds only this section's half segment
    half_weight: Lanes  # used otherwise
    break_tension: Lanes
    break_time: Lanes
    broke_at: Lanes
    exponent: Lanes
    value: Lanes
    lift: Lanes
    last: Lanes
    changes: Pair
    peak: Lanes
    peak_lift: Lanes
    datum: Lanes
    total: Wide
    squares: Wide


class Pole(Record):
    """One term of the radiation memory: real and imaginary states of translation and rotation."""

    real: float
    imaginary: float
    state: tuple[Vec, Vec, Vec, Vec]


Matrix6 = tuple[Mat, Mat, Mat, Mat]
"""A 6 x 6 matrix as its four blocks, row by row."""


class Body(Record):
    """The floater. Its matrices act in the heading frame, which turns about z only."""

    mass: Lanes
    centre: Vec  # of gravity
    inertia: Matrix6  # about the centre of gravity, with the added mass
    damping: Matrix6
    quadratic_damping: Matrix6
    hydrostatics: Matrix6
    extra_stiffness: Matrix6
    static_load: tuple[Vec, Vec]
    holding_load: tuple[Vec, Vec]  # while settling only
    water_level: Lanes
    turret: Vec
    wind_height: Lanes
    wind_speed: Lanes
    wind_direction: Pair
    current: Vec
    damped_current: Vec  # what quadratic damping is relative to
    wave_heading: Lanes
    turning_time: Lanes  # of the filter by which a weathervaning heading frame follows yaw

    heading: Lanes
    origin: WideVec
    rotation: Vec  # tilt about global x and y, and yaw
    velocity: Vec
    spin: Vec
    yaw: Pair
    frame: Pair
    last_velocity: tuple[Vec, Vec]  # in the heading frame
    trial_velocity: tuple[Vec, Vec]
    elevation: Lanes
    peak_offset: Lanes
    peak_tilt: Lanes
    peak_swing: Lanes
    peak_immersion: Lanes


class Strip(Record):
    """A short length of a Morison member, or a heave plate. Its vectors are in the hull's axes."""

    middle: Vec
    axis: Vec  # of unit length
    length: Lanes
    thickness: Lanes  # the least rise of the surface that takes it from dry to wet
    drag_normal: Lanes
    drag_axial: Lanes
    current: Lanes
    channel: int  # of its wave station, or NONE
    surface_channel: int


class Rotor(Record):
    """The wind turbine. Speeds are rad/s of the rotor, and angles are radians."""

    hub: Vec
    facing: Pair  # the shaft's heading, downwind
    wind_speed: Lanes  # the mean at the hub
    front_drag: Lanes  # of the parked rotor, or of one that has only a thrust curve
    side_drag: Lanes
    tower: Vec
    tower_drag: Lanes
    tower_share: Lanes  # of the wind at the hub

    running: Lanes  # 1 if it turns by its table
    radius: Lanes
    thrust_scale: Lanes
    ratio_axis: Pair  # where the table starts, and its cells for each unit
    pitch_axis: Pair
    wind_rows: Lanes  # for each m/s
    inertia: Lanes
    optimal_gain: Lanes
    start_speed: Lanes
    start_slope: Lanes
    rated_speed: Lanes
    rated_torque: Lanes
    rated_slope: Lanes
    most_pitch: Lanes
    most_pitch_rate: Lanes
    speed_filter: Lanes
    wind_filter: Lanes
    feedback: Lanes
    feedback_filter: Lanes
    feedback_high_pass: Lanes

    speed: Lanes
    filtered_speed: Lanes
    pitch: Lanes
    integral: Lanes
    filtered_inflow: Lanes
    filtered_nodding: Pair
    slow_nodding: Lanes
    generator_torque: Lanes

    wind: Lanes
    inflow: Lanes  # along the shaft, relative to the hub
    thrust: Lanes
    torque: Lanes


class History(Record):
    """A given load. What varies about `steady` is in six channels of the flow."""

    point: Vec
    steady: tuple[Vec, Vec]
    channel: int
    turns_with_hull: int


class Clock(Record):
    """Each lane keeps its own time and step."""

    phase: Lanes
    time: Wide
    end: Wide
    step: Lanes
    earlier_steps: Pair
    max_step: Lanes
    stirred_step: Lanes  # what max_step falls to once a tension has left its mean
    min_step: Lanes
    least_scale: Lanes
    accuracy: Lanes
    newton_tolerance: Lanes
    sweeps: Lanes  # spent on this step
    accepted: Lanes
    spent_reach: Lanes  # of the sweep before
    steps: Wide
    total_sweeps: Wide
    sweep_budget: Wide
    quiet_steps: Lanes
    series_start: Wide
    series_rate: Wide
    ramp_rate: Lanes
    reach: Lanes
    per_reach: Lanes
    history: Pair
    predictor: Pair


class Water(Record):
    bed_z: Wide
    depth: Lanes
    gravity: Lanes
    wave_direction: Pair
    current_direction: Pair
    friction: Pair
    slip_speed: Lanes
    position_tolerance: Lanes


class LogRow(Record):
    accepted: Lanes
    time: Wide
    origin: WideVec
    rotation: Vec
    elevation: Lanes
    rotor: tuple[Lanes, Lanes, Lanes, Lanes]  # wind, thrust, speed and blade pitch


class Machine(Record):
    clock: Buffer[Clock]
    water: Buffer[Water]
    body: Buffer[Body]
    strips: Buffer[Strip]
    rotor: Buffer[Rotor]
    rotor_table: Buffer[Lanes]  # (lane, row), with a row's values in place of lanes
    history: Buffer[History]
    tracks: Buffer[Track]  # of the nodes, then of the floater's translation and rotation
    nodes: Buffer[Node]
    extras: Buffer[Extra]
    knots: Buffer[Knot]
    ropes: Buffer[Rope]
    chains: Buffer[Chain]
    ends: Buffer[End]
    bases: Buffer[Vec]  # FLOATER_DOFS for each end
    falls_with: Buffer[int]  # (chain, chain): the second is lost when the first breaks
    probes: Buffer[Probe]
    poles: Buffer[Pole]
    residues: Buffer[Single]  # (pole, row, state), with the sign that the state takes
    junction_matrix: Buffer[Lanes]
    junction_force: Buffer[Lanes]
    tables: Buffer[Lanes]  # (lane, table, row), with load components in place of lanes
    series: Buffer[Lanes]  # (lane, block, time), with channels in place of lanes
    flow: Buffer[Lanes]
    flow_rate: Buffer[Lanes]
    scratch: Buffer[Lanes]
    stacks: Buffer[float]  # (section, lane, STACK_STRIDE)
    log: Buffer[LogRow]
    log_tensions: Buffer[Lanes]
    peak_shape: Buffer[WideVec]
    node_count: int
    rope_count: int  # 0 until a lane has a rope that relaxes
    strip_count: int
    has_rotor: int
    has_history: int
    chain_count: int
    probe_count: int
    pole_count: int
    junction_size: int
    series_length: int
    series_stride: int
    headings: int
    flow_blocks: int
    line_blocks: int  # the first flow blocks, of which the lines need the rates too
    driven: int
    weathervanes: int
    drift_damped: int
    has_friction: int
    log_size: int
    logged: int
    iterations: int
    logged_peak: Lanes


@primitive
def machine_at(address: int) -> Machine:
    raise NotImplementedError


pointer_maker(machine_at, Machine)
