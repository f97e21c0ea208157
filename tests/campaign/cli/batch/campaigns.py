"""A toy campaign that lasts for as long as a test needs it to."""

from campaign.store import open_results
from tests.campaign.running.toy import Driver, assert_same_results, log_of, write_study
from tests.deploy.sites import jobs_from, write_profile

LONG_SUBSET = 'name = "subset"\nsamples = 500\nlevels = 4'


def write_slow_campaign(folder, **profile):
    """The study and profile of a campaign that takes minutes, nearly all asleep, until `hurry` is called."""
    (folder / "pause").write_text("0.2")
    return write_study(folder, LONG_SUBSET), write_profile(folder, **profile)


def start_slow_campaign(folder, **profile):
    study, site = write_slow_campaign(folder, **profile)
    return Driver(study, folder / "out", "--cluster", site)


def hurry(folder):
    (folder / "quick").write_text("0")
    (folder / "quick").replace(folder / "pause")


def workers_seen(folder):
    return len({pid for pid, _ in log_of(folder)})


def assert_finishes(driver, folder, undisturbed):
    hurry(folder)
    assert driver.answer()["failed"] == 0
    assert_same_results(open_results(folder / "out"), undisturbed)
    assert not jobs_from(folder)
