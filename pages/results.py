"""What to build, what it costs, and what it saves."""

from domes_core.ui import page_frame
from domes_core.ui.results import plan_page

page_frame.page("Results", heading=False)
plan_page.show()
