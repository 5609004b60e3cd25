# The keys of ../catalogue.yaml, and these:
#   price_index  by year, the factor that brings an entry's money to `price_year`
#   like         the entry of this name, or of the name that follows, in that catalogue; keys given here replace its own
#   extends      in another file: every key and entry that it does not give is this file's
#   country      whose prices and emissions from countries.yaml the carriers of those names take
# Nothing here includes VAT. Gas is counted as it is billed, by its gross calorific value.
format: 1
name: Europe
country: EU
description: >-
  Plant costs are the Danish Energy Agency's and pipe costs those of Germany's KWW catalogue, in euros of 2025 without VAT or
  grants.
price_year: 2025
# The EU's consumer prices, as PyPSA's technology-data applies them. The step from 2024 is assumed.
price_index: {2014: 1.33, 2015: 1.33, 2020: 1.26, 2024: 1.025, 2025: 1}
simultaneity: 0.62  # The limit for many buildings in THERMOS, whose factor is 0.62 + 0.38 / n.
time: {whole_year: true}
start:
  carriers: [electricity, gas, heat, district_heat, plant_electricity, plant_gas, wood_chips]
  technologies: [boiler, heat_pump, substation, pv, wood_chip_boiler, central_heat_pump, central_boiler, central_heat_store]
  networks: [district_heat]
reference:
  heat: boiler

carriers:
  electricity:
    about: What a household pays. A heat pump's own tariff is often lower.
    source: 'Assumed: the selling price.'
    year: 2025
    export_price: 0.05
    everywhere: true
  gas:
    <<: &gas
      source: "Emissions: 198 g/kWh of the net calorific value, from PyPSA's technology-data, here of the gross value."
      year: 2025
      import_co2: 0.178
      everywhere: true
      fossil: true
    about: What a household pays. Every building is taken to have a gas main in its street.
  heat: {}
  district_heat: {}
  plant_electricity:
    about: What a plant pays, which is less than a household in most countries.
    source: 'Assumed: the selling price.'
    year: 2025
    export_price: 0.05
    everywhere: true
  plant_gas: {<<: *gas, about: What a plant pays.}
  wood_chips:
    about: The price is local, and this one is old. Ask a supplier.
    source: >-
      C.A.R.M.E.N.'s German mean for 2013, 95.80 EUR a tonne at 35 % water. Assumed: that it included VAT, 3.1 MWh a tonne, and
      the emission factor, which counts the supply chain and not the wood's own carbon.
    year: 2014
    import_price: 0.026
    import_co2: 0.02
    everywhere: true
    renewable_share: 1
  biomass:
    like: paper
    source: >-
      Deutsches Pelletinstitut, the German mean for December 2024 with delivery, less VAT. Assumed: the emission factor, which
      counts the supply chain and not the wood's own carbon.
    import_price: 0.048
    renewable_share: 1
  oil:
    about: Heating oil, delivered to any node.
    source: >-
      Deutsches Pelletinstitut's comparison for Germany, with pellets at 5.78 ct/kWh and 44 % below oil, less VAT. Emissions
      from PyPSA's technology-data. Assumed: the year.
    year: 2024
    import_price: 0.087
    import_co2: 0.257
    everywhere: true
    fossil: true
  cooling: {}
  dumped_heat: {like: paper}

technologies:
  # In buildings. The source gives a house's cost per kW. Each line has a fixed part worth 2 kW, and meets it at 20 kW.
  boiler:
    about: A condensing gas boiler for a building, without its gas connection.
    source: >-
      Danish Energy Agency, heating installations, sheet 202 (322 EUR/kW), as compiled in PyPSA's technology-data. Assumed: the
      split into a fixed part and one per kW.
    year: 2020
    kind: converter
    lifetime_years: 20
    om_share: 0.066
    cost_per_size: 290
    fixed_cost: 644
    input: gas
    outputs: {heat: {slope: 0.88}}
    rated_on: heat
  heat_pump:
    about: An air heat pump for a building with radiators.
    source: >-
      Danish Energy Agency, heating installations, sheet 207.3 (947 EUR/kW), as compiled in PyPSA's technology-data. Assumed: the
      split into a fixed part and one per kW, the supply temperature and the share of the Carnot COP.
    year: 2020
    kind: converter
    lifetime_years: 18
    om_share: 0.03
    cost_per_size: 852
    fixed_cost: 1894
    input: electricity
    outputs: {heat: {slope: 0.45, correction: {carnot: {supply_c: 55, source_c: air_temperature_c, min_lift_k: 25}}}}
    rated_on: heat
  substation:
    about: It hands the network's heat on to a building.
    source: >-
      KWW Technikkatalog (10/2025), Table 37 (its upper figures), as transcribed in RWTH Aachen's districtgenerator: the line
      through its costs for 15 and 200 kW. Assumed: no loss.
    year: 2025
    kind: converter
    lifetime_years: 25
    om_share: 0.005
    cost_per_size: 98
    fixed_cost: 9500
    input: district_heat
    outputs: {heat: {slope: 1}}
    rated_on: heat
  pv:
    about: On a house's roof. On a large roof it costs about 30 % less.
    source: >-
      Danish Energy Agency, electricity and district heating, sheet 22, as compiled in PyPSA's technology-data. Assumed: 5 m² a
      kWp.
    year: 2020
    kind: renewable
    lifetime_years: 37.5
    om_share: 0.012
    cost_per_size: 1041
    output: electricity
    availability: pv_yield
    roof_m2: 5
  biomass_boiler:
    about: An automatic pellet boiler for a building.
    source: >-
      Danish Energy Agency, heating installations, sheet 204 (705 EUR/kW), as compiled in PyPSA's technology-data. Assumed: the
      split into a fixed part and one per kW.
    year: 2020
    kind: converter
    lifetime_years: 20
    om_share: 0.074
    cost_per_size: 634
    fixed_cost: 1410
    renewable_share: 1
    input: biomass
    outputs: {heat: {slope: 0.84}}
    rated_on: heat
  oil_boiler:
    about: For a building, with its tank.
    source: "Assumed: a quarter dearer than this catalogue's gas boiler. The efficiency is that of PyPSA's technology-data."
    year: 2020
    kind: converter
    lifetime_years: 20
    om_share: 0.066
    cost_per_size: 362
    fixed_cost: 805
    input: oil
    outputs: {heat: {slope: 0.9}}
    rated_on: heat
  ground_heat_pump:
    about: For a building, with its ground loop. The ground is taken not to cool down over the years.
    source: >-
      Danish Energy Agency, heating installations, sheet 207.7 (1,534 EUR/kW), as compiled in PyPSA's technology-data. Assumed:
      the split into a fixed part and one per kW, the supply temperature and the share of the Carnot COP.
    year: 2020
    kind: converter
    lifetime_years: 20
    om_share: 0.018
    cost_per_size: 1381
    fixed_cost: 3068
    input: electricity
    outputs: {heat: {slope: 0.5, correction: {carnot: {supply_c: 55, source_c: ground_temperature_c}}}}
    rated_on: heat
  solar_thermal:
    about: Collectors on a roof, which they share with PV. Heat that nothing can take is lost.
    source: "PyPSA's technology-data, 286 EUR/m². Assumed: 0.7 kWp a square metre, and the fixed cost of tank and plumbing."
    year: 2020
    kind: renewable
    lifetime_years: 20
    om_share: 0.013
    cost_per_size: 408
    fixed_cost: 3000
    output: heat
    availability: solar_heat_yield
    curtailable: true
    roof_m2: 1.43
  heat_store: {like: paper, about: A tank in a building.}
  battery: {like: paper}

  # At plant sites
  wood_chip_boiler:
    about: A heating plant with its fuel store. It is taken to run at any load, which a small one cannot in summer.
    source: >-
      Danish Energy Agency, as compiled in PyPSA's technology-data: the costs of its straw heating plant (sheet 09c, 904 EUR/kW)
      and the efficiency of its wood boiler (sheet 311.1e). Assumed: the fixed part.
    year: 2020
    kind: converter
    lifetime_years: 25
    om_share: 0.058
    cost_per_size: 887
    fixed_cost: 100000
    cost_per_kwh: 0.0026
    renewable_share: 1
    input: wood_chips
    outputs: {district_heat: {slope: 0.89}}
    rated_on: district_heat
  central_heat_pump:
    about: A large heat pump that draws on the air.
    source: >-
      Danish Energy Agency, electricity and district heating, sheet 40 (1,007 EUR/kW at 3 MW), as compiled in PyPSA's
      technology-data. Assumed: the fixed part, the supply temperature and the share of the Carnot COP.
    year: 2020
    kind: converter
    lifetime_years: 25
    om_share: 0.0021
    cost_per_size: 973
    fixed_cost: 100000
    cost_per_kwh: 0.0023
    input: plant_electricity
    outputs: {district_heat: {slope: 0.5, correction: {carnot: {supply_c: 75, source_c: air_temperature_c}}}}
    rated_on: district_heat
  central_boiler:
    about: A gas boiler for peaks and backup, without a building or a gas connection.
    source: >-
      Danish Energy Agency, electricity and district heating, sheet 44 (58 EUR/kW), as compiled in PyPSA's technology-data.
      Assumed: the fixed part.
    year: 2020
    kind: converter
    lifetime_years: 25
    om_share: 0.035
    cost_per_size: 57
    fixed_cost: 8000
    cost_per_kwh: 0.0011
    input: plant_gas
    outputs: {district_heat: {slope: 0.93}}
    rated_on: district_heat
  central_heat_store:
    about: A large steel tank of hot water.
    source: >-
      Danish Energy Agency, energy storage, sheet 141, as compiled in PyPSA's technology-data. Assumed: the fixed part, which
      makes a small tank dearer for each kWh, the rates and the loss.
    year: 2020
    kind: storage
    lifetime_years: 40
    om_share: 0.003
    cost_per_size: 3.14
    fixed_cost: 50000
    carrier: district_heat
    charge_rate: 0.25
    discharge_rate: 0.25
    loss_per_hour: 0.0005
  water_heat_pump:
    about: It draws on a river, a lake or the sea. The price is that of 20 MW, so a small one costs more for each kW.
    source: >-
      Danish Energy Agency, electricity and district heating, sheet 40 (1,058 EUR/kW), as compiled in PyPSA's technology-data.
      Assumed: the fixed cost of the intake, the lifetime, the temperatures and the share of the Carnot COP.
    year: 2020
    kind: converter
    lifetime_years: 25
    om_share: 0.005
    cost_per_size: 1040
    fixed_cost: 400000
    cost_per_kwh: 0.0018
    input: plant_electricity
    outputs: {district_heat: {slope: 0.5, correction: {carnot: {supply_c: 75, source_c: ground_temperature_c}}}}
    rated_on: district_heat
  sewage_heat_pump:
    about: It draws on a sewer or a treatment plant. Make its largest size what that flow can give.
    source: >-
      KWW Technikkatalog (10/2025), Table 26, as transcribed in RWTH Aachen's districtgenerator: the line through its costs for
      1 and 5 MW. Assumed: the temperatures and the share of the Carnot COP.
    year: 2025
    kind: converter
    lifetime_years: 22
    om_share: 0.024
    cost_per_size: 1172
    fixed_cost: 88000
    input: plant_electricity
    outputs: {district_heat: {slope: 0.5, correction: {carnot: {supply_c: 75, source_c: 12}}}}
    rated_on: district_heat
  waste_heat_pump:
    about: It lifts lukewarm waste heat. Make its largest size what the source can give.
    source: >-
      Danish Energy Agency, electricity and district heating, sheet 40 (705 EUR/kW at 10 MW), as compiled in PyPSA's
      technology-data. Assumed: the fixed part, the temperatures and the share of the Carnot COP.
    year: 2020
    kind: converter
    lifetime_years: 25
    om_share: 0.003
    cost_per_size: 682
    fixed_cost: 230000
    cost_per_kwh: 0.0018
    input: plant_electricity
    outputs: {district_heat: {slope: 0.55, correction: {carnot: {supply_c: 75, source_c: 25}}}}
    rated_on: district_heat
  central_chp:
    about: A gas engine, sized by its heat. It has no least load here, which stands for several engines.
    source: >-
      KWW Technikkatalog (10/2025), Table 32, as transcribed in RWTH Aachen's districtgenerator: the line through its costs for
      0.3 and 5 MW, which that gives as heat. Assumed: the efficiencies and the cost for each kWh.
    year: 2025
    kind: converter
    lifetime_years: 15
    om_share: 0.025
    cost_per_size: 831
    fixed_cost: 55900
    cost_per_kwh: 0.01
    input: plant_gas
    outputs: {district_heat: {slope: 0.42}, plant_electricity: {slope: 0.37}}
    rated_on: district_heat
  central_electric_boiler:
    about: The price is that of a unit above 10 MW. A small one costs more for each kW.
    source: >-
      Danish Energy Agency, electricity and district heating, sheet 41, as compiled in PyPSA's technology-data. Assumed: the
      fixed cost.
    year: 2020
    kind: converter
    lifetime_years: 20
    om_share: 0.016
    cost_per_size: 69
    fixed_cost: 5000
    cost_per_kwh: 0.001
    input: plant_electricity
    outputs: {district_heat: {slope: 0.99}}
    rated_on: district_heat
  central_solar_thermal: {like: paper solar_thermal, output: district_heat}
  central_pv:
    about: PV in a field, without the land's rent.
    source: Danish Energy Agency, electricity and district heating, sheet 22, as compiled in PyPSA's technology-data.
    year: 2020
    kind: renewable
    lifetime_years: 37.5
    om_share: 0.022
    cost_per_size: 473
    output: plant_electricity
    availability: pv_yield
  waste_heat: {like: paper, output: district_heat}
  pit_store: {like: paper, carrier: district_heat}

  chiller: {like: paper}
  absorption_chiller: {like: paper, input: district_heat}
  cold_store: {like: paper}
  dry_cooler: {like: paper, input: district_heat, auxiliary: {plant_electricity: 0.02}}

networks:
  district_heat:
    about: A pair of pre-insulated steel pipes, laid. Digging in open ground costs about a quarter less, and under paving as much more.
    source: >-
      KWW Technikkatalog (10/2025), Table 33, as transcribed in RWTH Aachen's districtgenerator: the mean of its ranges for
      unpaved and paved ground, and of its prices for a service pipe of 12 m. Assumed: prices above DN 150, in proportion to the
      DN; the upkeep, the pumps and the temperatures.
    year: 2025
    lifetime_years: 30
    om_share: 0.005
    users_feed_in: false
    pipe: {supply_c: 75, return_c: 45}
    service: {cost_factor: 0.55}
    pumps: {carrier: plant_electricity, share: 0.01}
    sizes:
      - {name: DN 25, dn: 25, cost_per_m: 801}
      - {name: DN 32, dn: 32, cost_per_m: 870}
      - {name: DN 40, dn: 40, cost_per_m: 932}
      - {name: DN 50, dn: 50, cost_per_m: 1004}
      - {name: DN 65, dn: 65, cost_per_m: 1238}
      - {name: DN 80, dn: 80, cost_per_m: 1290}
      - {name: DN 100, dn: 100, cost_per_m: 1669}
      - {name: DN 125, dn: 125, cost_per_m: 1870}
      - {name: DN 150, dn: 150, cost_per_m: 2335}
      - {name: DN 200, dn: 200, cost_per_m: 3110}
      - {name: DN 250, dn: 250, cost_per_m: 3890}
      - {name: DN 300, dn: 300, cost_per_m: 4670}
  electricity: {like: paper}
  cooling:
    source: >-
      Assumed: a line through this catalogue's heat pipes, at three times the cost per kW, because a spread of 10 K needs three
      times the water.
    year: 2025
    lifetime_years: 30
    om_share: 0.005
    users_feed_in: false
    cost_per_kw_m: 1.2
    cost_per_m: 900
    loss_per_m: 5.0e-06
    pipe: {supply_c: 6, return_c: 16}
