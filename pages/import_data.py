"""Bring in a district, its weather, its meters and its edited workbook."""

from domes_core.ui import page_frame
from domes_core.ui.importing import import_page

page_frame.page("Import", heading=False)
import_page.show()
