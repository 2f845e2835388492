from .counting import Area as Area, area as area, plot_areas as plot_areas
from .destination import (
    Destination as Destination,
    fitted_stop as fitted_stop,
    is_dive as is_dive,
    landmarks_of as landmarks_of,
    location_of as location_of,
    save_location as save_location,
    stop_framing as stop_framing,
)
from .diving.plan import DEFAULT_ROUTE as DEFAULT_ROUTE, ROUTES as ROUTES
from .diving.retry import check_depth as check_depth, dive as dive
from .minibrot import (
    Minibrot as Minibrot,
    centre_and_radius as centre_and_radius,
    moved_view as moved_view,
    view_at as view_at,
)
from .misiurewicz import Misiurewicz as Misiurewicz, misiurewicz_near as misiurewicz_near
from .nuclei import nuclei_in as nuclei_in
from .points import (
    find as find,
    find_minibrot as find_minibrot,
    minibrot_within as minibrot_within,
    names_of as names_of,
)
