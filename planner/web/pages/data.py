"""Data: uploads, problems and runs."""

from fastapi import APIRouter, Response

from planner.use_cases.loading.import_data import KINDS
from planner.use_cases.loading.import_template import template_text
from planner.use_cases.loading.show_data import data_problems, list_runs
from planner.use_cases.loading.show_journal import list_imports
from planner.use_cases.loading.stored_lists import LISTS, count_small_lists
from planner.use_cases.syncing.manage_sources import list_sources
from planner.web.guard import GuardedRoute
from planner.web.site import RUN, TheSite
from planner.web.visit import PageNumber, TheVisit, Typed, download, page_count, url

router = APIRouter(route_class=GuardedRoute)

PROBLEMS_ON_A_PAGE = 25
RUNS_SHOWN = IMPORTS_SHOWN = 10


@router.get("/data")
def data_page(visit: TheVisit, site: TheSite, problem: str = "", page: PageNumber = 1) -> Response:
    offset = (page - 1) * PROBLEMS_ON_A_PAGE
    problems = data_problems(site.database, problem or None, offset, PROBLEMS_ON_A_PAGE)
    total = problems.counts.get(problem, 0) if problem else sum(problems.counts.values())
    return visit.page(
        "data",
        kinds=KINDS,
        titles=LISTS,
        stored=count_small_lists(site.database),
        runs=list_runs(site.database, RUNS_SHOWN).records(),
        imports=list_imports(site.database, site.config, IMPORTS_SHOWN).records(),
        sources=list_sources(site.database, site.config).records(),
        problems=problems,
        problem=problem,
        page=page,
        pages=page_count(total, PROBLEMS_ON_A_PAGE),
    )


@router.post("/data/runs")
def run_now(visit: TheVisit, typed: Typed) -> Response:
    job = visit.site.start_run()
    return visit.redirect(url("/data/run", job=job.id, then=typed.get("then")))


@router.get("/data/run")
def run_page(visit: TheVisit, job: str, then: str = "/data#runs") -> Response:
    """Shows a run's progress, and then leads back to where it was started."""
    found = visit.site.jobs.get(job)
    if not found or found.subject != RUN:
        return visit.redirect(then)
    if found.result:
        return visit.redirect(then, str(found.result))
    return visit.page("run", run=found)


@router.get("/data/templates/{kind}.csv")
def download_template(kind: str) -> Response:
    return Response(template_text(kind), headers=download(f"{kind}.csv"), media_type="text/csv")


@router.get("/jobs/{job_id}")
async def job_progress(site: TheSite, job_id: str) -> dict[str, bool | float | None]:
    """For the script that moves a progress bar. A job that is forgotten counts as finished."""
    job = site.jobs.get(job_id)
    return {"finished": not job or job.finished, "share_done": job.share_done if job else None}
