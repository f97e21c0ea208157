"""A study: its settings and every input file, complete enough to be rebuilt from a store."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property, partial

from campaign.errors import errors_located_in as errors_located_in
from campaign.study import consistency
from campaign.study.assembly.drag import GivenTable, read_drag_table
from campaign.study.assembly.floater import build_floater
from campaign.study.assembly.hull_loads import read_load_history
from campaign.study.assembly.hydrodynamics import completed, read_hydrodynamics
from campaign.study.assembly.mooring import amended, laid_out
from campaign.study.assembly.sea import read_record
from campaign.study.assembly.turbine import GivenCurve, build_turbine, read_thrust_curve
from campaign.study.directions import direction_documents
from campaign.study.document import overridden, read_settings
from campaign.study.files import FOLDERS, check_names, content, read_with
from campaign.study.fitting_checks import fitting_warnings
from campaign.study.hull_checks import Hull, check_hull, severe_period
from campaign.study.life_and_design import check_life_and_design
from campaign.study.parameters import at_values, joint_distribution
from campaign.study.schema import StudySettings
from campaign.study.schema.floater import FloaterSettings
from campaign.study.schema.methods import AnyMethodSettings
from campaign.study.warning_log import WarningLog
from solvers.floater.body import Floater
from solvers.floater.hydrodynamics import Hydrodynamics
from solvers.floater.load_history import LoadHistory
from solvers.formats import read_rotor_coefficients
from solvers.formats.moordyn import read_mooring_file
from solvers.lines.mooring import Mooring
from solvers.sea.state import ElevationRecord
from solvers.turbine.rotor import RotorCoefficients
from uq.metocean import Climate, parse_climate
from uq.reading import InputError, validated
from uq.reading.keys import Document, leaves


class Study:
    """A study's settings together with the contents of every input file that it names.

    Use `load_study` to make one from a file. Each input is parsed once, when it is first needed. Making a
    study opens no file and runs none of the user's code.

    Args:
        document: The study file as nested dictionaries and lists, in SI units and degrees.
        files: The contents of the input files, by the relative names that `document` uses.
        origin: What to call the study in error messages, usually its path.

    Attributes:
        settings: The validated document, with every distribution replaced by its mean.
        parameters: The values that are given as distributions, in the order of the document.
        variables: The joint distribution of those parameters, or None if there are none.

    Raises:
        InputError: If a key is unknown, missing or has an impossible value.
    """

    def __init__(
        self, document: Document, files: Mapping[str, bytes], origin: str = "the stored study"
    ) -> None:
        check_names(files, origin)
        self.document, self.files, self.origin = document, dict(files), origin
        self.warning_log, self.verified = WarningLog(), False
        self.settings, self.parameters = read_settings(document, origin)
        with errors_located_in(origin):
            self.variables = joint_distribution(self.parameters, self.settings.correlations)

    def __repr__(self) -> str:
        return f"<Study {self.name!r} by {self.method.name}>"

    @property
    def name(self) -> str:
        """The name that heads the study's reports."""
        return self.settings.name

    @property
    def method(self) -> AnyMethodSettings:
        """The settings of the `[method]` table. A study without one cannot be run as a campaign."""
        return self.settings.method

    @property
    def uses_solver(self) -> bool:
        """Whether the study has no `response.function`, that is, no Python model of the user's own."""
        return self.settings.response.function is None

    @property
    def annual(self) -> bool:
        """True if probabilities are annual (the study has a climate), False if they are conditional."""
        return self.settings.climate is not None

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings that reading and checking the study have raised so far. A campaign stores them."""
        return tuple(self.warning_log.texts)

    def changed(self, overrides: Mapping[str, object]) -> "Study":
        """Make a copy of this study with other values. It can use only the files that this study holds.

        Args:
            overrides: New values by dotted key, such as `{"site.depth": 1200}`. None removes a key.

        Returns:
            The new study, checked.

        Raises:
            InputError: If the changed study is not valid.
        """
        document = overridden(self.document, overrides.items())
        roles = {FOLDERS[place] for place, _ in leaves(document) if place in FOLDERS}
        files = {name: data for name, data in self.files.items() if name.partition("/")[0] in roles}
        study = Study(document, files, self.origin)
        study.verify()
        return study

    def nominal(self) -> "Study":
        """This study with every distribution at its mean."""
        means = [parameter.mean for parameter in self.parameters]
        document = at_values(self.document, self.parameters, means).copy()
        document.pop("correlations", None)
        return Study(document, self.files, self.origin) if means else self

    def verify(self) -> None:
        """Parse every input and build the model at its mean values, to find errors before simulating.

        Raises:
            InputError: If an input cannot be read, or does not agree with the settings.
        """
        settings = self.settings
        # An input that was parsed earlier would not raise its warnings again.
        for name, member in vars(Study).items():
            if isinstance(member, cached_property):
                vars(self).pop(name, None)
        with self.warning_log.recording(), errors_located_in(self.origin):
            consistency.check_count(settings, self.climate)
            for text in consistency.site_warnings(settings, self.climate):
                consistency.warn(text)
            if self.record is None:
                for each in (self, *self.by_direction):
                    consistency.check_waves(each.settings)
            if settings.response.uses_mooring:
                consistency.check_mooring(settings, self.mooring, self.parameters)
                self._check_hull()
                consistency.check_floater(settings, self.floater, self.climate)
                for text in fitting_warnings(
                    settings, self.floater, self.mooring, self.climate or self.record
                ):
                    consistency.warn(text)
                check_life_and_design(settings, self.mooring, self.floater, self.climate, self.parameters)
            else:
                consistency.check_other_model(settings)
        self.verified = True

    def settings_at(self, values: Sequence[float]) -> StudySettings:
        """Give each uncertain parameter a value.

        Args:
            values: One value for each of `parameters`, in that order and in that parameter's unit.

        Returns:
            The settings with these values in place of the distributions.

        Raises:
            InputError: If a value is impossible, such as a negative length.
        """
        if not self.parameters:
            return self.settings
        return validated(StudySettings, at_values(self.document, self.parameters, values), "drawn values")

    def mooring_at(self, settings: StudySettings) -> Mooring:
        """Build the mooring for particular values of the uncertain parameters.

        Args:
            settings: The result of `settings_at`.

        Returns:
            The mooring, as the solver takes it.
        """
        if self._moordyn:
            return amended(self._moordyn, settings)
        return laid_out(settings, self.settings)

    def floater_at(self, settings: StudySettings, mooring: Mooring) -> Floater:
        """Build the floater for particular values of the uncertain parameters.

        Args:
            settings: The result of `settings_at`.
            mooring: The result of `mooring_at`, which supplies the water density and gravity.

        Returns:
            The floater, as the solver takes it.
        """
        air_density = settings.site.air_density
        hull = build_floater(_floater(settings), self.hydrodynamics, mooring, air_density, self._drag_tables)
        turbine = build_turbine(settings.turbine, air_density, self._rotor) if settings.turbine else None
        return replace(hull, turbine=turbine, load_history=self._load_history)

    @cached_property
    def by_direction(self) -> tuple["Study", ...]:
        """One study for each of `method.directions`. All have the same parameters, in the same order."""
        documents = direction_documents(self.document, self.settings)
        return tuple(Study(document, self.files, place) for place, document in documents)

    @cached_property
    def mooring(self) -> Mooring:
        """The mooring, with every uncertain parameter at its mean."""
        return self.mooring_at(self.settings)

    @cached_property
    def floater(self) -> Floater:
        """The floater, with every uncertain parameter at its mean."""
        return self.floater_at(self.settings, self.mooring)

    @cached_property
    def climate(self) -> Climate | None:
        """The metocean model, without its current if the study states its own."""
        if self.settings.climate is None:
            return None
        climate = parse_climate(*self._file(self.settings.climate.file))
        return climate.with_current(None) if self.settings.current else climate

    @cached_property
    def record(self) -> ElevationRecord | None:
        """The wave elevation time series of `sea_state.record`, or None if the study names none."""
        sea = self.settings.sea_state
        if sea is None or sea.record is None:
            return None
        return read_record(*self._file(sea.record), self.settings.simulation.duration)

    @cached_property
    def hydrodynamics(self) -> Hydrodynamics:
        """The floater's hydrodynamic coefficients, extended to all wave headings."""
        return completed(self._hull_as_read, _floater(self.settings).hydrodynamics)

    def _check_hull(self) -> None:
        period = severe_period(self.settings, self.climate, self.record)
        check_hull(Hull(self._hull_as_read, _floater(self.settings), self.floater, self.mooring, period))

    @cached_property
    def _hull_as_read(self) -> Hydrodynamics:
        floater, mooring = _floater(self.settings), self.mooring
        source = floater.hydrodynamics
        reader = partial(
            read_hydrodynamics, floater=floater, water_density=mooring.water_density, gravity=mooring.gravity
        )
        return read_with(reader, self.files, source.wamit or source.nemoh or source.capytaine or "")

    @cached_property
    def _moordyn(self) -> Mooring | None:
        source, depth = self.settings.mooring, self.settings.site.depth
        return read_with(partial(read_mooring_file, depth=depth), self.files, source.file) if source else None

    @cached_property
    def _drag_tables(self) -> dict[str, GivenTable]:
        floater = _floater(self.settings)
        names = [drag.file for drag in (floater.wind, floater.current) if drag and drag.file]
        return {name: read_drag_table(*self._file(name)) for name in names}

    @cached_property
    def _rotor(self) -> RotorCoefficients | GivenCurve | None:
        turbine = self.settings.turbine
        if turbine and turbine.coefficients:
            return read_with(read_rotor_coefficients, self.files, turbine.coefficients)
        return (
            read_thrust_curve(*self._file(turbine.thrust_curve)) if turbine and turbine.thrust_curve else None
        )

    @cached_property
    def _load_history(self) -> LoadHistory | None:
        if (given := self.settings.load_history) is None:
            return None
        return read_load_history(*self._file(given.file), given, self.settings.simulation.duration)

    def _file(self, name: str) -> tuple[bytes, str]:
        return content(self.files, name), name.partition("/")[2]


def _floater(settings: StudySettings) -> FloaterSettings:
    if settings.floater is None:
        raise InputError("this study has no floater, as its response comes from another model.")
    return settings.floater
