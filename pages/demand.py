"""What each building needs, hour by hour, and which days stand for the year."""

from domes_core.ui.demand import days_panel, demand_panel, series_panel
from domes_core.ui.widgets import forms

SECTIONS = {"Buildings": demand_panel.show, "Typical days": days_panel.show, "Hourly series": series_panel.show}

forms.page("Demand", SECTIONS, then="Technologies")
