"""The page that shows a fitted climate against its records."""

from scipy import special

from campaign.html import Page
from campaign.report.climate import plots, roses
from campaign.report.climate.tables import candidate_table, record_tables, return_levels
from uq.metocean import ClimateFit
from uq.metocean.wind import Wind


def climate_page(fit: ClimateFit) -> Page:
    """Build the page that `moorcast metocean fit` writes, which plots each fitted part beside the records.

    Args:
        fit: The result of `fit_climate`.

    Returns:
        The page. Its method `save(path)` writes it as an HTML file.
    """
    climate = fit.climate
    page = Page(f"Climate: {climate.name}" if climate.name else "Climate", climate.source)
    page.facts(
        (f"{years:,}-year Hs", f"{hs:.1f} m", f"95 % interval: {interval}")
        for years, hs, interval in return_levels(fit)
    )
    page.warnings(fit.warnings)
    _heights(page, fit)
    _conditionals(page, fit)
    if rose_plots := roses.roses(fit):
        page.heading("Directions")
        page.plots(
            *rose_plots,
            caption="North is up. Distance from the centre is the share of time in a 20\u00b0 sector.",
        )
    if fit.current:
        page.heading("Current")
        page.plots(
            plots.current_speed(fit.current), *plots.current_given_hs(fit), plots.current_profile(fit.current)
        )
    page.heading("Contours")
    page.plots(
        *(plots.contours(fit, against) for against in ("tz", "wind_speed") if against in climate.variables),
        caption="IFORM contours for 3-hour sea states. Grey points outline the record.",
    )
    page.heading("Records and model")
    for table in record_tables(fit.summary):
        page.table(table.columns, table.rows, table.title)
    page.bullets(climate.cautions)
    page.code(climate.to_toml(), summary="The model file")
    return page


def _heights(page: Page, fit: ClimateFit) -> None:
    blocks = f"{len(fit.blocks)} {'years' if fit.blocks.are_years else 'stretches'}"
    interval = (
        f"The band holds 95 % of the {len(fit.resampled)} plausible tails that the model keeps. It does not "
        "cover storms that the instrument missed."
    )
    page.heading("Significant wave height")
    page.plots(plots.tails(fit), plots.body(fit), caption=interval if fit.resampled else "")
    table = candidate_table(fit)
    page.table(table.columns, table.rows, table.title, highlight=fit.candidates.index(fit.chosen))
    page.text(
        f"Loss is the error in predicting some of the {blocks} from the others. A contender is a tail whose "
        "loss is within one standard error of the smallest. By default, the tail fitted to storm "
        "peaks is chosen. The N-year Hs is the one that 3-hour sea states exceed once "
        "in N years, on average."
    )


def _conditionals(page: Page, fit: ClimateFit) -> None:
    page.heading("Period and wind given Hs" if fit.wind_moments else "Period given Hs")
    page.plots(
        *plots.period(fit),
        *plots.wind(fit),
        caption="Points are the record's moments, smoothed over Hs. Lines end at the 1,000-year Hs.",
    )
    if isinstance(wind := fit.climate.wind, Wind) and wind.storm_hs:
        hs = fit.climate.hs.return_level(100)
        scale, shape = wind.scale_and_shape(hs)
        page.text(
            f"Above Hs {wind.storm_hs:.1f} m the wind grows as Hs to the power {wind.storm_exponent:.2f}, "
            "which is fitted to the peaks of storms, each counted once. The 100-year Hs comes with a mean "
            f"wind of {scale * special.gamma(1 + 1 / shape):.0f} m/s."
        )
