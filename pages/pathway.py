"""What to build when, from today's plants to the target year."""

from domes_core.ui.pathway import path_panel, stages_panel
from domes_core.ui.widgets import forms

forms.page("Pathway", {"What to build when": path_panel.show, "Stages": stages_panel.show}, then=None)
