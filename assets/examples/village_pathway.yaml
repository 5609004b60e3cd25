format: 1
name: 'Village, from gas boilers to 2045'
description: >-
  A made-up village in Franconia. Its streets, buildings and demands are assumed. The weather is a synthetic year and
  the hourly demands are generated. New fossil boilers are ruled out in its buildings. Costs are those of the KWW
  Technikkatalog (10/2025) and, where that has none, the Danish Energy Agency's, in euros of 2025 without VAT or grants.
  Electricity and gas have Eurostat's prices for Germany. Each building has a gas boiler of an assumed age. The carbon
  prices and the pace of digging are assumed too.
catalogue: germany
no_new_fossil_in_buildings: true
simultaneity: 0.62
weather:
  lon: 10.2143
  lat: 49.9406
  temperature_c: [1.1, 2.1, 5.1, 9.7, 14.4, 18.1, 19.7, 18.7, 15.5, 10.9, 6.2, 2.6]
  irradiation_kwh_m2: [29.4, 42.4, 77.2, 112.1, 151.1, 165.6, 167.7, 140.8, 97.7, 61.9, 34.2, 25.1]
  source: 'A rough estimate from the latitude alone. Replace it with the place''s own normals.'
  design_temperature_c: -11
  holidays: [1, 89, 92, 121, 130, 141, 276, 359, 360]
  standard_profiles: true
time:
  typical_days: 4
carriers:
  electricity: {import_price: 0.3223, export_price: 0.05, import_co2: 0.33, everywhere: true}
  gas: {import_price: 0.0964, import_co2: 0.178, everywhere: true, fossil: true}
  heat: {}
  district_heat: {}
  plant_electricity: {import_price: 0.206, export_price: 0.05, import_co2: 0.33, everywhere: true}
  plant_gas: {import_price: 0.0713, import_co2: 0.178, everywhere: true, fossil: true}
  wood_chips: {import_price: 0.0346, import_co2: 0.02, everywhere: true, renewable_share: 1}
technologies:
  boiler:
    kind: converter
    lifetime_years: 20
    om_share: 0.009
    cost_per_size: 295
    fixed_cost: 11500
    input: gas
    outputs: {heat: {slope: 0.88}}
    rated_on: heat
  heat_pump:
    kind: converter
    lifetime_years: 20
    om_share: 0.015
    cost_per_size: 1520
    fixed_cost: 13500
    input: electricity
    outputs: {heat: {slope: 0.45, correction: {carnot: {supply_c: 55, source_c: air_temperature_c, min_lift_k: 25}}}}
    rated_on: heat
  substation:
    kind: converter
    lifetime_years: 25
    om_share: 0.005
    cost_per_size: 98
    fixed_cost: 9500
    input: district_heat
    outputs: {heat: {slope: 1}}
    rated_on: heat
  pv:
    kind: renewable
    lifetime_years: 37.5
    om_share: 0.012
    cost_per_size: 1310
    output: electricity
    availability: pv_yield
    roof_m2: 5
  wood_chip_boiler:
    kind: converter
    lifetime_years: 25
    om_share: 0.058
    cost_per_size: 1120
    fixed_cost: 126000
    cost_per_kwh: 0.00328
    renewable_share: 1
    input: wood_chips
    outputs: {district_heat: {slope: 0.89}}
    rated_on: district_heat
  central_heat_pump:
    kind: converter
    lifetime_years: 25
    om_share: 0.032
    cost_per_size: 910
    fixed_cost: 140000
    input: plant_electricity
    outputs: {district_heat: {slope: 0.5, correction: {carnot: {supply_c: 75, source_c: air_temperature_c}}}}
    rated_on: district_heat
  central_boiler:
    kind: converter
    lifetime_years: 25
    om_share: 0.012
    cost_per_size: 55
    fixed_cost: 41600
    cost_per_kwh: 0.0014
    input: plant_gas
    outputs: {district_heat: {slope: 0.93}}
    rated_on: district_heat
  central_heat_store:
    kind: storage
    lifetime_years: 40
    om_share: 0.003
    cost_per_size: 3.96
    fixed_cost: 63000
    carrier: district_heat
    charge_rate: 0.25
    discharge_rate: 0.25
    loss_per_hour: 0.0005
networks:
  district_heat:
    lifetime_years: 30
    om_share: 0.005
    users_feed_in: false
    sizes: [{name: DN 25, cost_per_m: 801, dn: 25}, {name: DN 32, cost_per_m: 870, dn: 32}, {name: DN 40, cost_per_m: 932, dn: 40}, {name: DN 50, cost_per_m: 1004, dn: 50}, {name: DN 65, cost_per_m: 1238, dn: 65}, {name: DN 80, cost_per_m: 1290, dn: 80}, {name: DN 100, cost_per_m: 1669, dn: 100}, {name: DN 125, cost_per_m: 1870, dn: 125}, {name: DN 150, cost_per_m: 2335, dn: 150}, {name: DN 200, cost_per_m: 3110, dn: 200}, {name: DN 250, cost_per_m: 3890, dn: 250}, {name: DN 300, cost_per_m: 4670, dn: 300}]
    service: {cost_factor: 0.55}
    pumps: {carrier: plant_electricity}
    pipe: {supply_c: 75, return_c: 45}
reference:
  heat: heat_pump
nodes:
  - {id: B1, lon: 10.2116852, lat: 49.9406239, name: Flats, role: building, floor_area_m2: 1100, footprint: 'POLYGON ((-10.8 -4.6, 11.2 -3.4, 10.3 13.2, -11.7 12, -10.8 -4.6))', demand: {heat: {profile: residential_heat, annual_mwh: 150}}, technologies: {boiler: {max_size: 91, existing_size: 91, installed_year: 2010}, heat_pump: {max_size: 190, follows_demand: true}, substation: {max_size: 190, follows_demand: true}}}
  - {id: B2, lon: 10.2117064, lat: 49.9403741, role: building, floor_area_m2: 171, footprint: 'POLYGON ((-5.8 3.7, 5.3 4.3, 5.7 -3.4, -5.3 -4, -5.8 3.7))', demand: {heat: {profile: single_house_heat, annual_mwh: 25.6}}, technologies: {boiler: {max_size: 20, existing_size: 20, installed_year: 2024}, heat_pump: {max_size: 40, follows_demand: true}, substation: {max_size: 40, follows_demand: true}}}
  - {id: B3, lon: 10.2120605, lat: 49.9406484, role: building, floor_area_m2: 183, footprint: 'POLYGON ((-5.5 -4.3, 5.9 -3.7, 5.5 4.3, -5.9 3.7, -5.5 -4.3))', demand: {heat: {profile: single_house_heat, annual_mwh: 29}}, technologies: {boiler: {max_size: 23, existing_size: 23, installed_year: 2008}, heat_pump: {max_size: 45, follows_demand: true}, substation: {max_size: 45, follows_demand: true}}}
  - {id: B4, lon: 10.2120799, lat: 49.9404204, role: building, floor_area_m2: 228, footprint: 'POLYGON ((-6.6 3.6, 6.2 4.3, 6.7 -4.5, -6.1 -5.2, -6.6 3.6))', demand: {heat: {profile: single_house_heat, annual_mwh: 35.9}}, technologies: {boiler: {max_size: 28, existing_size: 28, installed_year: 2014}, heat_pump: {max_size: 56, follows_demand: true}, substation: {max_size: 56, follows_demand: true}}}
  - {id: B5, lon: 10.2124384, lat: 49.9406438, role: building, floor_area_m2: 232, footprint: 'POLYGON ((-6.2 -4.3, 6.7 -3.6, 6.2 5.3, -6.7 4.6, -6.2 -4.3))', demand: {heat: {profile: single_house_heat, annual_mwh: 32.8}}, technologies: {boiler: {max_size: 26, existing_size: 26, installed_year: 2009}, heat_pump: {max_size: 51, follows_demand: true}, substation: {max_size: 51, follows_demand: true}}}
  - {id: B6, lon: 10.2124575, lat: 49.9404183, role: building, floor_area_m2: 147, footprint: 'POLYGON ((-5.4 3.7, 4.9 4.3, 5.3 -2.9, -5 -3.4, -5.4 3.7))', demand: {heat: {profile: single_house_heat, annual_mwh: 21.8}}, technologies: {boiler: {max_size: 17, existing_size: 17, installed_year: 2021}, heat_pump: {max_size: 34, follows_demand: true}, substation: {max_size: 34, follows_demand: true}}}
  - {id: B7, lon: 10.2128151, lat: 49.9406524, role: building, floor_area_m2: 164, footprint: 'POLYGON ((-5.2 -4.3, 5.6 -3.7, 5.2 3.8, -5.6 3.2, -5.2 -4.3))', demand: {heat: {profile: single_house_heat, annual_mwh: 28.3}}, technologies: {boiler: {max_size: 22, existing_size: 22, installed_year: 2020}, heat_pump: {max_size: 44, follows_demand: true}, substation: {max_size: 44, follows_demand: true}}}
  - {id: B8, lon: 10.2128333, lat: 49.9404378, role: building, floor_area_m2: 193, footprint: 'POLYGON ((-6.1 3.7, 5.7 4.3, 6.1 -3.9, -5.7 -4.5, -6.1 3.7))', demand: {heat: {profile: single_house_heat, annual_mwh: 36.4}}, technologies: {boiler: {max_size: 29, existing_size: 29, installed_year: 2021}, heat_pump: {max_size: 57, follows_demand: true}, substation: {max_size: 57, follows_demand: true}}}
  - {id: B9, lon: 10.2132116, lat: 49.9406813, role: building, floor_area_m2: 224, footprint: 'POLYGON ((-6.6 -3.6, 6.1 -4.3, 6.6 4.5, -6.1 5.2, -6.6 -3.6))', demand: {heat: {profile: single_house_heat, annual_mwh: 35.4}}, technologies: {boiler: {max_size: 28, existing_size: 28, installed_year: 2018}, heat_pump: {max_size: 55, follows_demand: true}, substation: {max_size: 55, follows_demand: true}}}
  - {id: B10, lon: 10.2131911, lat: 49.9404395, role: building, floor_area_m2: 151, footprint: 'POLYGON ((-5 4.3, 5.4 3.7, 5 -3.5, -5.4 -3, -5 4.3))', demand: {heat: {profile: single_house_heat, annual_mwh: 28.4}}, technologies: {boiler: {max_size: 22, existing_size: 22, installed_year: 2012}, heat_pump: {max_size: 44, follows_demand: true}, substation: {max_size: 44, follows_demand: true}}}
  - {id: B11, lon: 10.2135866, lat: 49.9406521, role: building, floor_area_m2: 145, footprint: 'POLYGON ((-5.3 -3.7, 4.9 -4.3, 5.3 2.8, -4.9 3.4, -5.3 -3.7))', demand: {heat: {profile: single_house_heat, annual_mwh: 23.7}}, technologies: {boiler: {max_size: 19, existing_size: 19, installed_year: 2009}, heat_pump: {max_size: 37, follows_demand: true}, substation: {max_size: 37, follows_demand: true}}}
  - {id: B12, lon: 10.2135659, lat: 49.9404084, role: building, floor_area_m2: 210, footprint: 'POLYGON ((-5.9 4.3, 6.4 3.7, 5.9 -4.9, -6.4 -4.2, -5.9 4.3))', demand: {heat: {profile: single_house_heat, annual_mwh: 38.7}}, technologies: {boiler: {max_size: 30, existing_size: 30, installed_year: 2021}, heat_pump: {max_size: 60, follows_demand: true}, substation: {max_size: 60, follows_demand: true}}}
  - {id: B13, lon: 10.2139614, lat: 49.9406218, role: building, floor_area_m2: 199, footprint: 'POLYGON ((-6.2 -3.7, 5.8 -4.3, 6.2 4, -5.7 4.6, -6.2 -3.7))', demand: {heat: {profile: single_house_heat, annual_mwh: 30.3}}, technologies: {boiler: {max_size: 24, existing_size: 24, installed_year: 2006}, heat_pump: {max_size: 47, follows_demand: true}, substation: {max_size: 47, follows_demand: true}}}
  - {id: B14, lon: 10.2139444, lat: 49.9404208, role: building, floor_area_m2: 213, footprint: 'POLYGON ((-6 4.3, 6.4 3.7, 5.9 -4.9, -6.4 -4.3, -6 4.3))', demand: {heat: {profile: single_house_heat, annual_mwh: 38.3}}, technologies: {boiler: {max_size: 30, existing_size: 30, installed_year: 2018}, heat_pump: {max_size: 60, follows_demand: true}, substation: {max_size: 60, follows_demand: true}}}
  - {id: B15, lon: 10.2143394, lat: 49.9406284, role: building, floor_area_m2: 164, footprint: 'POLYGON ((-5.6 -3.7, 5.2 -4.3, 5.6 3.2, -5.2 3.8, -5.6 -3.7))', demand: {heat: {profile: single_house_heat, annual_mwh: 29.3}}, technologies: {boiler: {max_size: 23, existing_size: 23, installed_year: 2019}, heat_pump: {max_size: 46, follows_demand: true}, substation: {max_size: 46, follows_demand: true}}}
  - {id: B16, lon: 10.2143194, lat: 49.9403915, role: building, floor_area_m2: 196, footprint: 'POLYGON ((-5.7 4.3, 6.1 3.7, 5.7 -4.6, -6.2 -3.9, -5.7 4.3))', demand: {heat: {profile: single_house_heat, annual_mwh: 33.9}}, technologies: {boiler: {max_size: 27, existing_size: 27, installed_year: 2006}, heat_pump: {max_size: 53, follows_demand: true}, substation: {max_size: 53, follows_demand: true}}}
  - {id: B17, lon: 10.2147251, lat: 49.9405923, role: building, floor_area_m2: 237, footprint: 'POLYGON ((-7 -3.1, 6 -4.8, 7.1 4.2, -5.8 5.9, -7 -3.1))', demand: {heat: {profile: single_house_heat, annual_mwh: 39.8}}, technologies: {boiler: {max_size: 31, existing_size: 31, installed_year: 2020}, heat_pump: {max_size: 62, follows_demand: true}, substation: {max_size: 62, follows_demand: true}}}
  - {id: B18, lon: 10.2146798, lat: 49.9403629, role: building, floor_area_m2: 155, footprint: 'POLYGON ((-4.7 4.6, 5.7 3.3, 4.8 -4, -5.7 -2.6, -4.7 4.6))', demand: {heat: {profile: single_house_heat, annual_mwh: 27.3}}, technologies: {boiler: {max_size: 22, existing_size: 22, installed_year: 2014}, heat_pump: {max_size: 43, follows_demand: true}, substation: {max_size: 43, follows_demand: true}}}
  - {id: B19, lon: 10.2150993, lat: 49.9405633, role: building, floor_area_m2: 141, footprint: 'POLYGON ((-5.5 -3.3, 4.5 -4.6, 5.4 2.3, -4.6 3.6, -5.5 -3.3))', demand: {heat: {profile: single_house_heat, annual_mwh: 25.4}}, technologies: {boiler: {max_size: 20, existing_size: 20, installed_year: 2013}, heat_pump: {max_size: 40, follows_demand: true}, substation: {max_size: 40, follows_demand: true}}}
  - {id: B20, lon: 10.2150531, lat: 49.9403297, role: building, floor_area_m2: 244, footprint: 'POLYGON ((-6.1 4.8, 7.1 3.1, 5.9 -6, -7.2 -4.3, -6.1 4.8))', demand: {heat: {profile: single_house_heat, annual_mwh: 37.3}}, technologies: {boiler: {max_size: 29, existing_size: 29, installed_year: 2024}, heat_pump: {max_size: 58, follows_demand: true}, substation: {max_size: 58, follows_demand: true}}}
  - {id: B21, lon: 10.2154737, lat: 49.9405356, role: building, floor_area_m2: 131, footprint: 'POLYGON ((-5.3 -3.4, 4.3 -4.6, 5.2 2.1, -4.5 3.3, -5.3 -3.4))', demand: {heat: {profile: single_house_heat, annual_mwh: 21.6}}, technologies: {boiler: {max_size: 17, existing_size: 17, installed_year: 2009}, heat_pump: {max_size: 34, follows_demand: true}, substation: {max_size: 34, follows_demand: true}}}
  - {id: B22, lon: 10.2154279, lat: 49.9403041, role: building, floor_area_m2: 239, footprint: 'POLYGON ((-6 4.8, 7 3.1, 5.9 -5.9, -7.2 -4.2, -6 4.8))', demand: {heat: {profile: single_house_heat, annual_mwh: 33.4}}, technologies: {boiler: {max_size: 26, existing_size: 26, installed_year: 2016}, heat_pump: {max_size: 52, follows_demand: true}, substation: {max_size: 52, follows_demand: true}}}
  - {id: B23, lon: 10.2158471, lat: 49.9405029, role: building, floor_area_m2: 213, footprint: 'POLYGON ((-6.6 -3.2, 5.6 -4.7, 6.7 3.8, -5.6 5.3, -6.6 -3.2))', demand: {heat: {profile: single_house_heat, annual_mwh: 37.6}}, technologies: {boiler: {max_size: 29, existing_size: 29, installed_year: 2006}, heat_pump: {max_size: 58, follows_demand: true}, substation: {max_size: 58, follows_demand: true}}}
  - {id: B24, lon: 10.2158001, lat: 49.9402648, role: building, floor_area_m2: 150, footprint: 'POLYGON ((-4.6 4.6, 5.7 3.3, 4.7 -3.8, -5.6 -2.5, -4.6 4.6))', demand: {heat: {profile: single_house_heat, annual_mwh: 23.1}}, technologies: {boiler: {max_size: 18, existing_size: 18, installed_year: 2006}, heat_pump: {max_size: 36, follows_demand: true}, substation: {max_size: 36, follows_demand: true}}}
  - {id: B25, lon: 10.2128051, lat: 49.9409065, name: Care home, role: building, floor_area_m2: 2400, footprint: 'POLYGON ((4.5 -10.8, 3.5 11.2, -32.9 9.4, -31.8 -12.6, 4.5 -10.8))', demand: {heat: {profile: hotel_heat, annual_mwh: 380}}, technologies: {boiler: {max_size: 208, existing_size: 208, installed_year: 2006}, heat_pump: {max_size: 420, follows_demand: true}, substation: {max_size: 420, follows_demand: true}}}
  - {id: B26, lon: 10.2131631, lat: 49.9409176, name: Inn, role: building, floor_area_m2: 600, footprint: 'POLYGON ((-3.6 -8.7, -4.4 8.3, 7.4 8.9, 8.2 -8.1, -3.6 -8.7))', demand: {heat: {profile: restaurant_heat, annual_mwh: 110}}, technologies: {boiler: {max_size: 61, existing_size: 61, installed_year: 2023}, heat_pump: {max_size: 130, follows_demand: true}, substation: {max_size: 130, follows_demand: true}}}
  - {id: B27, lon: 10.2127907, lat: 49.9411489, role: building, floor_area_m2: 245, footprint: 'POLYGON ((4.3 -6.4, 3.7 6.8, -5.5 6.4, -4.9 -6.9, 4.3 -6.4))', demand: {heat: {profile: single_house_heat, annual_mwh: 40.7}}, technologies: {boiler: {max_size: 32, existing_size: 32, installed_year: 2006}, heat_pump: {max_size: 63, follows_demand: true}, substation: {max_size: 63, follows_demand: true}}}
  - {id: B28, lon: 10.2131572, lat: 49.9411603, role: building, floor_area_m2: 230, footprint: 'POLYGON ((-3.7 -6.6, -4.3 6.2, 4.6 6.7, 5.2 -6.2, -3.7 -6.6))', demand: {heat: {profile: single_house_heat, annual_mwh: 31}}, technologies: {boiler: {max_size: 24, existing_size: 24, installed_year: 2018}, heat_pump: {max_size: 48, follows_demand: true}, substation: {max_size: 48, follows_demand: true}}}
  - {id: B29, lon: 10.2127722, lat: 49.9413911, role: building, floor_area_m2: 138, footprint: 'POLYGON ((4.2 -4.8, 3.8 5.2, -3.2 4.8, -2.7 -5.1, 4.2 -4.8))', demand: {heat: {profile: single_house_heat, annual_mwh: 24.5}}, technologies: {boiler: {max_size: 19, existing_size: 19, installed_year: 2012}, heat_pump: {max_size: 38, follows_demand: true}, substation: {max_size: 38, follows_demand: true}}}
  - {id: B30, lon: 10.2131345, lat: 49.9414024, role: building, floor_area_m2: 179, footprint: 'POLYGON ((-3.7 -5.9, -4.3 5.5, 3.6 5.9, 4.2 -5.5, -3.7 -5.9))', demand: {heat: {profile: single_house_heat, annual_mwh: 25.4}}, technologies: {boiler: {max_size: 20, existing_size: 20, installed_year: 2019}, heat_pump: {max_size: 40, follows_demand: true}, substation: {max_size: 40, follows_demand: true}}}
  - {id: B31, lon: 10.2127618, lat: 49.9416336, role: building, floor_area_m2: 153, footprint: 'POLYGON ((4.2 -5, 3.7 5.4, -3.5 5.1, -3 -5.4, 4.2 -5))', demand: {heat: {profile: single_house_heat, annual_mwh: 22.6}}, technologies: {boiler: {max_size: 18, existing_size: 18, installed_year: 2006}, heat_pump: {max_size: 35, follows_demand: true}, substation: {max_size: 35, follows_demand: true}}}
  - {id: B32, lon: 10.2131074, lat: 49.9416444, role: building, floor_area_m2: 164, footprint: 'POLYGON ((-3.7 -5.6, -4.3 5.2, 3.3 5.6, 3.8 -5.3, -3.7 -5.6))', demand: {heat: {profile: single_house_heat, annual_mwh: 24.5}}, technologies: {boiler: {max_size: 19, existing_size: 19, installed_year: 2022}, heat_pump: {max_size: 38, follows_demand: true}, substation: {max_size: 38, follows_demand: true}}}
  - {id: B33, lon: 10.214767, lat: 49.9401483, name: School, role: building, floor_area_m2: 2600, footprint: 'POLYGON ((-4.7 10.7, -3.3 -11.2, 36 -8.6, 34.6 13.3, -4.7 10.7))', demand: {heat: {profile: school_heat, annual_mwh: 290}}, technologies: {boiler: {max_size: 213, existing_size: 213, installed_year: 2013}, heat_pump: {max_size: 430, follows_demand: true}, substation: {max_size: 430, follows_demand: true}}}
  - {id: B34, lon: 10.2144143, lat: 49.9401332, role: building, floor_area_m2: 215, footprint: 'POLYGON ((3.6 6.5, 4.4 -5.9, -4.2 -6.5, -5 5.9, 3.6 6.5))', demand: {heat: {profile: single_house_heat, annual_mwh: 32.3}}, technologies: {boiler: {max_size: 25, existing_size: 25, installed_year: 2020}, heat_pump: {max_size: 50, follows_demand: true}, substation: {max_size: 50, follows_demand: true}}}
  - {id: B35, lon: 10.2148345, lat: 49.9399081, role: building, floor_area_m2: 212, footprint: 'POLYGON ((-4.4 5.9, -3.6 -6.4, 5 -5.9, 4.2 6.5, -4.4 5.9))', demand: {heat: {profile: single_house_heat, annual_mwh: 37.5}}, technologies: {boiler: {max_size: 29, existing_size: 29, installed_year: 2021}, heat_pump: {max_size: 58, follows_demand: true}, substation: {max_size: 58, follows_demand: true}}}
  - {id: B36, lon: 10.2144607, lat: 49.9398921, role: building, floor_area_m2: 201, footprint: 'POLYGON ((3.6 6.3, 4.4 -5.7, -3.9 -6.3, -4.7 5.7, 3.6 6.3))', demand: {heat: {profile: single_house_heat, annual_mwh: 26.9}}, technologies: {boiler: {max_size: 21, existing_size: 21, installed_year: 2023}, heat_pump: {max_size: 42, follows_demand: true}, substation: {max_size: 42, follows_demand: true}}}
  - {id: B37, lon: 10.2148667, lat: 49.9396664, role: building, floor_area_m2: 162, footprint: 'POLYGON ((-4.4 5.1, -3.6 -5.7, 3.9 -5.2, 3.1 5.6, -4.4 5.1))', demand: {heat: {profile: single_house_heat, annual_mwh: 22.4}}, technologies: {boiler: {max_size: 18, existing_size: 18, installed_year: 2013}, heat_pump: {max_size: 35, follows_demand: true}, substation: {max_size: 35, follows_demand: true}}}
  - {id: B38, lon: 10.2145008, lat: 49.9396507, role: building, floor_area_m2: 164, footprint: 'POLYGON ((3.6 5.7, 4.4 -5.2, -3.2 -5.7, -3.9 5.2, 3.6 5.7))', demand: {heat: {profile: single_house_heat, annual_mwh: 28.4}}, technologies: {boiler: {max_size: 22, existing_size: 22, installed_year: 2017}, heat_pump: {max_size: 44, follows_demand: true}, substation: {max_size: 44, follows_demand: true}}}
  - {id: B39, lon: 10.2165363, lat: 49.9406347, role: building, floor_area_m2: 147, footprint: 'POLYGON ((-3 -5.8, 6.3 -1.5, 3.4 5, -6 0.8, -3 -5.8))', demand: {heat: {profile: single_house_heat, annual_mwh: 21.5}}, technologies: {boiler: {max_size: 17, existing_size: 17, installed_year: 2013}, heat_pump: {max_size: 34, follows_demand: true}, substation: {max_size: 34, follows_demand: true}}}
  - {id: B40, lon: 10.2166879, lat: 49.9404178, role: building, floor_area_m2: 216, footprint: 'POLYGON ((-7.3 1.1, 4 6.2, 7.6 -1.7, -3.8 -6.8, -7.3 1.1))', demand: {heat: {profile: single_house_heat, annual_mwh: 32.8}}, technologies: {boiler: {max_size: 26, existing_size: 26, installed_year: 2013}, heat_pump: {max_size: 51, follows_demand: true}, substation: {max_size: 51, follows_demand: true}}}
  - {id: B41, lon: 10.217328, lat: 49.9408596, role: building, floor_area_m2: 239, footprint: 'POLYGON ((-4.3 -6.3, 7.6 -1, 3.9 7.4, -8.1 2, -4.3 -6.3))', demand: {heat: {profile: single_house_heat, annual_mwh: 40.8}}, technologies: {boiler: {max_size: 32, existing_size: 32, installed_year: 2020}, heat_pump: {max_size: 63, follows_demand: true}, substation: {max_size: 63, follows_demand: true}}}
  - {id: B42, lon: 10.2174758, lat: 49.9406482, role: building, floor_area_m2: 188, footprint: 'POLYGON ((-6.9 1.3, 3.7 6, 7 -1.3, -3.6 -6.1, -6.9 1.3))', demand: {heat: {profile: single_house_heat, annual_mwh: 27.4}}, technologies: {boiler: {max_size: 22, existing_size: 22, installed_year: 2015}, heat_pump: {max_size: 43, follows_demand: true}, substation: {max_size: 43, follows_demand: true}}}
  - {id: B43, lon: 10.2182084, lat: 49.9409997, role: building, floor_area_m2: 156, footprint: 'POLYGON ((-4.7 -4.7, 5.8 -3.3, 4.8 4, -5.7 2.6, -4.7 -4.7))', demand: {heat: {profile: single_house_heat, annual_mwh: 21.8}}, technologies: {boiler: {max_size: 17, existing_size: 17, installed_year: 2006}, heat_pump: {max_size: 34, follows_demand: true}, substation: {max_size: 34, follows_demand: true}}}
  - {id: B44, lon: 10.2182521, lat: 49.9407887, role: building, floor_area_m2: 171, footprint: 'POLYGON ((-6 3.2, 5 4.7, 6 -2.9, -5 -4.4, -6 3.2))', demand: {heat: {profile: single_house_heat, annual_mwh: 27.4}}, technologies: {boiler: {max_size: 22, existing_size: 22, installed_year: 2019}, heat_pump: {max_size: 43, follows_demand: true}, substation: {max_size: 43, follows_demand: true}}}
  - {id: B45, lon: 10.2190598, lat: 49.941104, role: building, floor_area_m2: 231, footprint: 'POLYGON ((-5.9 -4.8, 6.9 -3.1, 5.7 5.8, -7 4.1, -5.9 -4.8))', demand: {heat: {profile: single_house_heat, annual_mwh: 40.5}}, technologies: {boiler: {max_size: 32, existing_size: 32, installed_year: 2023}, heat_pump: {max_size: 63, follows_demand: true}, substation: {max_size: 63, follows_demand: true}}}
  - {id: B46, lon: 10.2191132, lat: 49.9408464, role: building, floor_area_m2: 208, footprint: 'POLYGON ((-6.6 3.2, 5.5 4.8, 6.7 -3.7, -5.5 -5.3, -6.6 3.2))', demand: {heat: {profile: single_house_heat, annual_mwh: 38.3}}, technologies: {boiler: {max_size: 30, existing_size: 30, installed_year: 2009}, heat_pump: {max_size: 60, follows_demand: true}, substation: {max_size: 60, follows_demand: true}}}
  - {id: P1, lon: 10.2111511, lat: 49.9403203, name: Heating plant, role: plant_site, technologies: {wood_chip_boiler: {max_size: 1900, follows_demand: true}, central_heat_pump: {max_size: 1900, follows_demand: true}, central_boiler: {max_size: 1900, follows_demand: true}, central_heat_store: {max_size: 3800, follows_demand: true}}}
  - {id: J1, lon: 10.2115, lat: 49.9405}
  - {id: J2, lon: 10.2116951, lat: 49.9405069}
  - {id: J3, lon: 10.2130354, lat: 49.9405539}
  - {id: J4, lon: 10.2132003, lat: 49.9405481}
  - {id: J5, lon: 10.2145708, lat: 49.9405}
  - {id: J6, lon: 10.2147048, lat: 49.940489}
  - {id: J7, lon: 10.2130263, lat: 49.9406755}
  - {id: J8, lon: 10.2145855, lat: 49.9403588}
  - {id: J9, lon: 10.2161061, lat: 49.9403742}
  - {id: J10, lon: 10.216615, lat: 49.9405215}
  - {id: J11, lon: 10.2120713, lat: 49.9405201}
  - {id: J12, lon: 10.2124477, lat: 49.9405333}
  - {id: J13, lon: 10.212824, lat: 49.9405465}
  - {id: J14, lon: 10.2130084, lat: 49.9409128}
  - {id: J15, lon: 10.2129902, lat: 49.9411551}
  - {id: J16, lon: 10.212972, lat: 49.9413973}
  - {id: J17, lon: 10.2129538, lat: 49.9416396}
  - {id: J18, lon: 10.2129517, lat: 49.9416678}
  - {id: J19, lon: 10.2135766, lat: 49.9405349}
  - {id: J20, lon: 10.2139529, lat: 49.9405217}
  - {id: J21, lon: 10.2143293, lat: 49.9405085}
  - {id: J22, lon: 10.2150784, lat: 49.9404584}
  - {id: J23, lon: 10.2154522, lat: 49.9404278}
  - {id: J24, lon: 10.2158261, lat: 49.9403971}
  - {id: J25, lon: 10.2146079, lat: 49.9401415}
  - {id: J26, lon: 10.214633, lat: 49.9398995}
  - {id: J27, lon: 10.214658, lat: 49.9396575}
  - {id: J28, lon: 10.2146824, lat: 49.939422}
  - {id: J29, lon: 10.2174041, lat: 49.9407501}
  - {id: J30, lon: 10.2182294, lat: 49.9408978}
  - {id: J31, lon: 10.2190871, lat: 49.9409714}
  - {id: J32, lon: 10.2198749, lat: 49.941039}
streets:
  - {from: J1, to: J2, name: Main Street}
  - {from: J3, to: J4, name: Main Street}
  - {from: J5, to: J6, name: Main Street}
  - {from: J3, to: J7, name: Church Lane}
  - {from: J5, to: J8, name: School Lane}
  - {from: J9, to: J10, name: Field Road}
  - {from: J2, to: J11, name: Main Street}
  - {from: J11, to: J12, name: Main Street}
  - {from: J12, to: J13, name: Main Street}
  - {from: J13, to: J3, name: Main Street}
  - {from: J7, to: J14, name: Church Lane}
  - {from: J14, to: J15, name: Church Lane}
  - {from: J15, to: J16, name: Church Lane}
  - {from: J16, to: J17, name: Church Lane}
  - {from: J17, to: J18, name: Church Lane}
  - {from: J4, to: J19, name: Main Street}
  - {from: J19, to: J20, name: Main Street}
  - {from: J20, to: J21, name: Main Street}
  - {from: J21, to: J5, name: Main Street}
  - {from: J6, to: J22, name: Main Street}
  - {from: J22, to: J23, name: Main Street}
  - {from: J23, to: J24, name: Main Street}
  - {from: J24, to: J9, name: Main Street}
  - {from: J8, to: J25, name: School Lane}
  - {from: J25, to: J26, name: School Lane}
  - {from: J26, to: J27, name: School Lane}
  - {from: J27, to: J28, name: School Lane}
  - {from: J10, to: J29, name: Field Road}
  - {from: J29, to: J30, name: Field Road, path: [[10.2177811, 49.9408593]]}
  - {from: J30, to: J31, name: Field Road}
  - {from: J31, to: J32, name: Field Road}
  - {from: J2, to: B1, name: Service line}
  - {from: J2, to: B2, name: Service line}
  - {from: J11, to: B3, name: Service line}
  - {from: J11, to: B4, name: Service line}
  - {from: J12, to: B5, name: Service line}
  - {from: J12, to: B6, name: Service line}
  - {from: J13, to: B7, name: Service line}
  - {from: J13, to: B8, name: Service line}
  - {from: J7, to: B9, name: Service line}
  - {from: J4, to: B10, name: Service line}
  - {from: J19, to: B11, name: Service line}
  - {from: J19, to: B12, name: Service line}
  - {from: J20, to: B13, name: Service line}
  - {from: J20, to: B14, name: Service line}
  - {from: J21, to: B15, name: Service line}
  - {from: J21, to: B16, name: Service line}
  - {from: J6, to: B17, name: Service line}
  - {from: J8, to: B18, name: Service line}
  - {from: J22, to: B19, name: Service line}
  - {from: J22, to: B20, name: Service line}
  - {from: J23, to: B21, name: Service line}
  - {from: J23, to: B22, name: Service line}
  - {from: J24, to: B23, name: Service line}
  - {from: J24, to: B24, name: Service line}
  - {from: J14, to: B25, name: Service line}
  - {from: J14, to: B26, name: Service line}
  - {from: J15, to: B27, name: Service line}
  - {from: J15, to: B28, name: Service line}
  - {from: J16, to: B29, name: Service line}
  - {from: J16, to: B30, name: Service line}
  - {from: J17, to: B31, name: Service line}
  - {from: J17, to: B32, name: Service line}
  - {from: J25, to: B33, name: Service line}
  - {from: J25, to: B34, name: Service line}
  - {from: J26, to: B35, name: Service line}
  - {from: J26, to: B36, name: Service line}
  - {from: J27, to: B37, name: Service line}
  - {from: J27, to: B38, name: Service line}
  - {from: J10, to: B39, name: Service line}
  - {from: J10, to: B40, name: Service line}
  - {from: J29, to: B41, name: Service line}
  - {from: J29, to: B42, name: Service line}
  - {from: J30, to: B43, name: Service line}
  - {from: J30, to: B44, name: Service line}
  - {from: J31, to: B45, name: Service line}
  - {from: J31, to: B46, name: Service line}
  - {from: J1, to: P1, name: Service line}
stages:
  - {carbon_price: 100, year: 2030, co2_factors: {electricity: 0.75, plant_electricity: 0.75}, min_renewable_shares: {district_heat: 0.65}, max_new_line_m: 400}
  - {carbon_price: 150, year: 2035, co2_factors: {electricity: 0.5, plant_electricity: 0.5}, min_renewable_shares: {district_heat: 0.65}, max_new_line_m: 400}
  - {carbon_price: 200, year: 2040, co2_factors: {electricity: 0.25, plant_electricity: 0.25}, min_renewable_shares: {district_heat: 0.8}, max_new_line_m: 400}
  - {carbon_price: 250, year: 2045, co2_factors: {electricity: 0, plant_electricity: 0}, min_renewable_shares: {district_heat: 1}, max_new_line_m: 400}
