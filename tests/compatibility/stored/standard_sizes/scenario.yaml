format: 1
name: Mühlenviertel
description: 'Made up, so that many keys are used.'
interest_rate: 0.0412345678901234
co2_cap_t: 900
series: hourly.csv
weather:
  lon: 11
  lat: 45
  temperature_c: [3, 4, 9, 13, 18, 22, 24, 23, 19, 14, 8, 4]
  irradiation_kwh_m2: [38, 58, 103, 135, 178, 192, 205, 175, 123, 76, 40, 31]
  source: Made up
time:
  day_map: map.csv
carriers:
  electricity: {import_price: 0.25, export_price: 0.04, import_co2: 0.3, export_co2: 0.1}
  gas: {import_price: 0.05, import_co2: 0.2, everywhere: true}
  hydrogen: {import_price: 0.2}
  heat: {}
technologies:
  wind:
    kind: renewable
    lifetime_years: 20
    om_share: 0.013
    cost_per_size: 900
    fixed_cost: 10
    output: electricity
    availability: breeze
    curtailable: true
  chp:
    kind: converter
    lifetime_years: 15.5
    cost_per_size: 1500
    fixed_cost: 100
    input: [gas, hydrogen]
    outputs: {electricity: {slope: {gas: 0.4, hydrogen: 0.35}}, heat: {slope: 0.5, correction: 0.95}}
    rated_on: electricity
  pump:
    kind: converter
    lifetime_years: 20
    cost_per_size: 500
    input: electricity
    outputs: {heat: {slope: 0.5, correction: {carnot: {supply_c: 50, source_c: 8}}}}
    rated_on: heat
  spare:
    kind: converter
    lifetime_years: 20
    cost_per_size: 65
    input: gas
    outputs: {heat: {slope: 0.9, offset_kw: -0.5}}
    rated_on: heat
    auxiliary: {electricity: 0.01}
  tank:
    kind: storage
    lifetime_years: 20
    cost_per_size: 30
    fixed_cost: 5
    carrier: heat
    charge_rate: 0.5
    discharge_rate: 0.25
    charge_efficiency: 0.9
    discharge_efficiency: 0.8
    loss_per_hour: 0.01
    loss_correction: 0.5
networks:
  electricity:
    lifetime_years: 40
    bidirectional: true
    loss_w_m: 0.1
    sizes: [{name: '35 mm²', cost_per_m: 20, cross_section_mm2: 35}]
    surfaces: {paved: 5}
    service: {fixed_cost: 100, cost_factor: 0.8}
  heat:
    lifetime_years: 40
    om_share: 0.02
    users_feed_in: false
    cost_per_kw_m: 0.2
    cost_per_m: 100
    loss_per_m: 5.4e-05
    loss_correction: 1.1
    sizes: [{name: Thin, cost_per_m: 90, capacity_kw: 8, loss_w_m: 3}, {name: DN 20, cost_per_m: 120, dn: 20}]
    pumps: {carrier: electricity, share: 0.02}
    pipe: {supply_c: 70}
reference:
  heat: pump
nodes:
  - {id: '01', lon: 11, lat: 45, role: plant_site, technologies: {chp: {max_size: 100, existing_size: 5, min_size: 10, build: forced}, tank: {max_size: 50, existing_size: 20}}, exchange: [hydrogen], connections: {electricity: {lifetime_years: 30, om_share: 0.01, fixed_cost: 5, cost_per_kw: 2, max_kw: 900}}}
  - {id: 'no', lon: 11.001, lat: 45, name: 'Bäckerei "=Süd"', floor_area_m2: 200, roof_area_m2: 80, demand: {heat: {shape: load}, electricity: {profile: shop_electricity, annual_mwh: 14, estimated: true}}, technologies: {pump: {max_size: 60}, wind: {max_size: 5, existing_size: 2, build: forbidden}}, connect: {heat: may}}
streets:
  - {from: '01', to: 'no', name: Lane, path: [[11.0003, 45.0001], [11.0006, 45.0001]], length_m: 90, surface: paved, service: true, lines: {heat: {existing_kw: 20, build: forbidden}, electricity: {cost_factor: 1.5}}}
