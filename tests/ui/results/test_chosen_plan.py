from streamlit.testing.v1 import AppTest

from domes_core.paths import APP_DIR
from tests.faults import finished, plan_at
from tests.ui.tab import Tab, app_test  # noqa: F401


def test_a_reload_keeps_the_chosen_plan(tmp_path):
    tab = Tab(tmp_path, plan_at(0.2).scenario)
    for price in (0.226, 0.2):
        finished(tab.workspace, tab.id, plan_at(price))
    tab.show("results")
    newer, older = tab.find("selectbox", "Plan").options
    assert tab.find("selectbox", "Plan").value == newer
    tab.enter("Plan", older, "selectbox")
    address, tab.app = dict(tab.app.query_params), AppTest.from_file(APP_DIR / "app.py", default_timeout=120)
    tab.app.session_state["workspace"] = tab.workspace
    tab.app.query_params.update(address)
    tab.app.switch_page("pages/results.py")
    tab.run()
    assert tab.find("selectbox", "Plan").value == older
