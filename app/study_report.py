"""The two jobs that write their own report.

`jobs` may not import `view`, so each job is given its function for the report here.
"""

from typing import TYPE_CHECKING

from ..inertia.quantities import display
from .io.schema import display_in
from .jobs.check.request import CheckRequest
from .jobs.check.result import Check
from .jobs.check.run import run
from .jobs.job import job
from .jobs.review.request import ReviewRequest

if TYPE_CHECKING:
    from .jobs.review.result import Review


@job(CheckRequest)
def check(request: CheckRequest) -> Check:
    """Build, cross-check and reconcile a study. Without `out`, nothing is written.

    Example:
        >>> result = gyradius.check("crusher.toml")
        >>> result.passed, round(result.reconciliation.remainder.value, 3)
        (True, 0.626)
    """

    def report(result: Check) -> str:
        from .view.check import outcome
        from .view.output.html import page

        with display.using(display.asked() or display_in(result.study.path)):
            return page(outcome(result))

    return run(request, report)


@job(ReviewRequest)
def review(request: ReviewRequest) -> "Review":
    """Run every check that a study, a CAD file or a model allows. Only `out` writes files.

    Example:
        >>> wheel = gyradius.Flywheel(outer_diameter="300 mm", width="50 mm", bore="40 mm")
        >>> result = gyradius.review(wheel, material="S235", speed="1450 rpm")
        >>> result.passed, [line.check for line in result.checks if line.status == "ok"]
        (True, ['inertia', 'decomposition', 'balance', 'strength'])
    """
    from .jobs.review.run import run as run_review

    def report(result: "Review") -> str:
        from .view.output.html import page
        from .view.review import outcome

        own = display_in(result.study.path) if result.study else "si"
        with display.using(display.asked() or own):
            return page(outcome(result))

    return run_review(request, report)
