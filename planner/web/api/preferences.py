"""GET and POST /preferences."""

from fastapi import APIRouter
from pydantic import Field

from planner.use_cases.operating.preferences import change_preferences, preferences
from planner.web.api.shapes import Given
from planner.web.guard import GuardedRoute
from planner.web.site import TheSite

router = APIRouter(route_class=GuardedRoute, prefix="/preferences", tags=["policies"])


class Preferences(Given):
    currency: str = Field("", description="The company's own: a code such as GBP, or a sign.")
    company: str = Field("", description="Your name and address, on purchase orders.")


@router.get("")
def get_preferences(site: TheSite) -> Preferences:
    return Preferences.model_validate(preferences(site.database), from_attributes=True)


@router.post("")
def write_preferences(given: Preferences, site: TheSite) -> Preferences:
    """Set those that are given, and keep the others."""
    now = change_preferences(site.database, given.model_dump(exclude_unset=True))
    return Preferences.model_validate(now, from_attributes=True)
