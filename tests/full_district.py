"""A small district in which every field of format 1 differs from its default somewhere."""

import numpy as np
import yaml

from domes_core.scenario.schema import Scenario, Tables

HOSTILE = '<img src=x onerror=alert(1)> {% "é" }}'

_TEXT = """
format: 1
catalogue: Our own
name: Everything
description: Every field is set.
interest_rate: 0.0412345678901234
co2_cap_t: -3.5
carbon_price: 45.5
no_new_fossil_in_buildings: true
simultaneity: 0.7
business: {price: 0.14}
series: hourly.csv
time: {day_map: map.csv, peak_days: false, extra_days: [20, 200], whole_year: true}
weather: {lon: 11, lat: 45, source: Made up, temperature_c: [3, 4, 9, 13, 18, 22, 24, 23, 19, 14, 8, 4],
  irradiation_kwh_m2: [38, 58, 103, 135, 178, 192, 205, 175, 123, 76, 40, 31],
  design_temperature_c: -8, holidays: [1, 359], standard_profiles: true}
carriers:
  electricity: {import_price: price, export_price: -0.01, import_co2: 0.3, export_co2: price,
    peak_charge: 80, max_import_kw: 900, max_export_kw: load,
    periods: [{from_hour: 8, to_hour: 20, days: weekdays, months: [11, 12, 1], import_price: 0.4, export_price: 0.02},
      {from_hour: 22, to_hour: 6, import_price: 0.09}]}
  gas: {import_price: 0.1, import_co2: 0.2, everywhere: true}
  hydrogen: {import_price: 0.2, fossil: true, renewable_share: 0.25}
  heat: {}
  cooling: {}
technologies:
  wind: {kind: renewable, output: electricity, availability: price, curtailable: true, cost_per_size: 900,
    fixed_cost: 10, lifetime_years: 20, om_share: 0.013, grant_share: 0.3, cost_per_kwh: 0.002, renewable_share: 0.9,
    roof_m2: 5}
  chp: {kind: converter, input: [gas, hydrogen], rated_on: electricity, min_load: 0.333333333333333333,
    cost_per_size: 1500, fixed_cost: 100, lifetime_years: 15.5, om_share: 1.5, grant_share: 0.125,
    cost_per_kwh: 0.01, renewable_share: 0.2,
    outputs: {electricity: {slope: {gas: 0.4, hydrogen: 0.35}, offset_kw: -2}, heat: {slope: 0.5, correction: load}}}
  pump: {kind: converter, input: [electricity], rated_on: heat, cost_per_size: 500, lifetime_years: 20,
    auxiliary: {gas: 0.01},
    outputs: {heat: {slope: 0.5, correction: {carnot: {supply_c: 50, source_c: load}}}}}
  fridge: {kind: converter, input: electricity, rated_on: cooling, cost_per_size: 300, lifetime_years: 15,
    outputs: {cooling: {slope: 0.4, correction: {carnot: {supply_c: 6, source_c: 9, cooling: true, min_lift_k: 8}}}}}
  tank: {kind: storage, carrier: heat, charge_rate: 0.5, discharge_rate: 0.25, charge_efficiency: 0.9,
    discharge_efficiency: 0.8, loss_per_hour: 0.01, loss_correction: load, cost_per_size: 30, fixed_cost: 5,
    lifetime_years: 20, om_share: 0.01, grant_share: 1, cost_per_kwh: 0.001, renewable_share: 0.5}
  walls: {kind: renovation, carrier: heat, saves: 0.3, cost_per_size: 200, fixed_cost: 500, lifetime_years: 40,
    om_share: 0.001, grant_share: 0.15, cost_per_kwh: 0.001, renewable_share: 0.5}
networks:
  electricity: {bidirectional: true, lifetime_years: 40, sizes: [{name: Thin, cross_section_mm2: 95, cost_per_m: 130}],
    cable: {voltage_kv: 10, power_factor: 0.9, max_voltage_drop: 0.02}}
  heat: {users_feed_in: false, cost_per_m: 100, cost_per_kw_m: 0.2, loss_per_m: 0.000054, loss_correction: load,
    lifetime_years: 40, om_share: 0.02, grant_share: 0.4,
    loss_w_m: 1.5, surfaces: {paved: 250}, service: {fixed_cost: 2000, cost_factor: 0.5},
    pumps: {carrier: gas, share: 0.02}, min_renewable_share: 0.3, backup: true,
    pipe: {supply_c: 70, return_c: 40, ground_c: 8, max_velocity_m_s: 1.5, max_pressure_drop_pa_m: 100,
      roughness_mm: 0.1, insulation_w_m_k: 0.03, pump_efficiency: 0.6}}
  cooling: {lifetime_years: 30,
    sizes: [{name: Small, capacity_kw: 40.125, cost_per_m: 400, loss_w_m: 2}, {name: DN 80, dn: 80, cost_per_m: 600}]}
reference: {heat: pump}
nodes:
  - {id: hub, lon: 11, lat: 45, role: plant_site, exchange: [electricity],
     connections: {hydrogen: {fixed_cost: 5, cost_per_kw: 2, max_kw: 900, lifetime_years: 30, om_share: 0.01,
       grant_share: 0.2}},
     tariffs: {hydrogen: {import_price: price}, electricity: {import_price: 0.25, export_price: 0.01, peak_charge: 60,
       max_import_kw: load, max_export_kw: 50, periods: [{days: weekends, months: [7], import_price: 0.15}]}},
     technologies: {chp: {max_size: 100, existing_size: 10, min_size: 20, build: forced, until_year: 2034,
       installed_year: 2015},
       tank: {max_size: 8, follows_demand: true}}}
  - {id: home, name: Home, lon: 11.001, lat: 45, floor_area_m2: 200, roof_area_m2: 80, construction_year: 1962,
     usable_roof_m2: 40,
     address: '12', present_heating: Oil boiler, footprint: 'POLYGON ((-5 -4, 5 -4, 5 4, -5 4, -5 -4))',
     demand: {heat: {shape: load}, electricity: {profile: shop_electricity, annual_mwh: 14, estimated: true,
       full_load_hours: 3500}},
     technologies: {pump: {max_size: 30}, wind: {max_size: 5, build: forbidden}}, connect: {heat: never}}
  - {id: bend, lon: 11.001, lat: 45.001}
streets:
  - {from: hub, to: home, name: Lane, path: [[11.0003, 45.0001], [11.0006, 45.0001]], length_m: 90,
     surface: paved, service: true,
     lines: {heat: {existing_kw: 20, build: forbidden, cost_factor: 1.5}}}
futures:
  Dear: {import_prices: {gas: 1.5, hydrogen: 2}, export_prices: {electricity: 0.5}, technology_costs: {pump: 0.8},
    network_costs: {heat: 1.2}, demands: {heat: 0.9}, interest_rate: 0.07, carbon_price: 100}
stages:
  - {year: 2030, import_prices: {gas: 1.5}, export_prices: {electricity: 0.5}, technology_costs: {pump: 0.8},
     network_costs: {heat: 1.2}, demands: {heat: 0.9}, interest_rate: 0.07, carbon_price: 100, co2_cap_t: 50,
     co2_factors: {electricity: 0.5}, min_renewable_shares: {heat: 0.6}, max_new_line_m: 500, max_investment: 900000,
     max_renovations_a_year: 2}
"""


def full_district():
    hours = np.arange(8760)
    columns = {"load": 1.0 + hours % 2, "price": 0.1 + hours % 24 / 100, "spare": np.where(hours == 5, np.nan, 1.0)}
    tables = Tables(columns, tuple(1 + day // 100 * 100 for day in range(365)))
    return Scenario.model_validate({**yaml.safe_load(_TEXT), "tables": tables})
