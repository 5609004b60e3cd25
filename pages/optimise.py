"""Search for the best plan, and watch it improve."""

from domes_core.ui import page_frame
from domes_core.ui.optimise import run_panel

page_frame.page("Optimise")
run_panel.show()
