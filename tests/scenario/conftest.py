import pytest
import yaml

from domes_core.errors import ScenarioError
from domes_core.scenario.files.load_save import load_scenario

TWO_NODES = """
format: 1
series: hourly.csv
carriers:
  power: {import_price: 0.3, export_price: 0.1}
  gas: {import_price: 0.1, everywhere: true}
  heat: {}
technologies:
  pv: {kind: renewable, output: power, availability: load, cost_per_size: 900, lifetime_years: 20}
  boiler: {kind: converter, input: gas, outputs: {heat: {slope: 0.9}}, rated_on: heat, cost_per_size: 60,
    lifetime_years: 20}
  pump: {kind: converter, input: power, rated_on: heat, cost_per_size: 500, lifetime_years: 20,
    outputs: {heat: {slope: 0.5, correction: {carnot: {supply_c: 50, source_c: 5}}}}}
  tank: {kind: storage, carrier: heat, loss_per_hour: 0.5, cost_per_size: 30, lifetime_years: 20}
networks:
  power: {bidirectional: true, lifetime_years: 40}
  heat: {users_feed_in: false, loss_per_m: 0.001, lifetime_years: 40}
nodes:
  - {id: hub, lon: 11, lat: 45, exchange: [power], technologies: {boiler: {max_size: 100}}}
  - {id: home, lon: 11.001, lat: 45, demand: {heat: {shape: load, annual_mwh: 20}}}
streets:
  - {from: hub, to: home}
"""


class TwoNodes:
    """A hub with a boiler and a home that needs heat, as a file that a test can spoil."""

    def __init__(self, folder):
        self.path = folder / "district.yaml"
        self.text = TWO_NODES
        rows = (f"{1 + h % 2},0,{-1 if h == 31 else 1},{'' if h == 25 else 1},{h % 100}" for h in range(8760))
        (folder / "hourly.csv").write_text("\n".join(["load,nothing,dip,gap,saw", *rows]))

    def write(self, changes=None):
        """Each change is a dotted path and its new value; `...` removes the key."""
        data = yaml.load(self.text, yaml.CSafeLoader) if changes else {}
        for path, value in (changes or {}).items():
            *steps, key = (int(step) if step.isdigit() else step for step in path.split("."))
            group = data
            for step in steps:
                group = group[step] if isinstance(group, list) else group.setdefault(step, {})
            if value is ...:
                del group[key]
            else:
                group[key] = value
        self.path.write_text(yaml.dump(data, Dumper=yaml.CSafeDumper) if changes else self.text, encoding="utf-8")
        return self.path

    def load(self, changes=None):
        return load_scenario(self.write(changes))

    def faults(self, changes=None):
        with pytest.raises(ScenarioError) as error:
            self.load(changes)
        return error.value.faults


@pytest.fixture
def two_nodes(tmp_path):
    return TwoNodes(tmp_path)
