"""Two plans side by side, and the district as it stands, as a retrofit and from scratch."""

from domes_core.ui import page_frame
from domes_core.ui.compare import compare_page

page_frame.page("Compare", heading=False)
compare_page.show()
