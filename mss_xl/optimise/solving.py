"""One hospital, solved in the way that its data allows."""

from mss_xl.hospital.data import Hospital
from mss_xl.optimise.clock import Clock
from mss_xl.optimise.result import Report, Result


def solve_hospital(
    hospital: Hospital,
    clock: Clock,
    report: Report | None = None,
    workers: int | None = None,
    front_only: bool = False,
) -> Result:
    # Imported here, as a theatre alone seldom needs the search, which takes a second to load.
    if not hospital.has_wards:
        from mss_xl.optimise.theatre_only import plan_theatre

        return plan_theatre(hospital, clock, report, front_only)
    from mss_xl.optimise.front import find_front

    return find_front(hospital, clock, report, workers, front_only)
