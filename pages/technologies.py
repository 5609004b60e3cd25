"""What may be built where, and what it costs."""

from domes_core.ui.technologies import catalogue_panel, networks_panel, prices_panel, sites_panel, source_panel
from domes_core.ui.widgets import forms

SECTIONS = {
    "What may be built": sites_panel.show,
    "Plants and stores": catalogue_panel.show,
    "Networks": networks_panel.show,
    "Carriers and prices": prices_panel.carriers,
    "Interest and CO₂": prices_panel.economics,
    "Catalogue": source_panel.show,
}

forms.page("Technologies", SECTIONS, then="Optimise")
