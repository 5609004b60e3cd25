# The standard carriers, technologies and networks, with the keys of a scenario file and three more:
#   source   where the figures come from, and which are assumed
#   year     of the prices; where the source states none, of the source
#   about    what a planner should know before using it
# Prices are not adjusted to a common year. The catalogue `paper` starts with the entries under `start`.
format: 1
name: Catalogue
description: >-
  Costs, efficiencies, losses, prices and emission factors from Tables 6-10 of Dal Cin et al., Applied Energy,
  doi:10.1016/j.apenergy.2024.124702 (CC BY 4.0). The heat pump uses the Carnot COP, the reciprocal of the factor
  printed in Table 7. The interest rate is assumed.
start:
  carriers: [electricity, gas, heat]
  technologies: [pv, chp, boiler, heat_pump, heat_store, battery]
  networks: [electricity, heat]
reference:
  heat: boiler

carriers:
  electricity:
    <<: &paper
      source: Dal Cin et al., Applied Energy, doi:10.1016/j.apenergy.2024.124702, Tables 6-10.
      year: 2024
    import_price: 0.234
    export_price: 0.05
    import_co2: 0.356
  gas: {<<: *paper, import_price: 0.098, import_co2: 0.197, everywhere: true}
  heat: {}
  district_heat: {}
  cooling: {}
  dumped_heat:
    about: What a cooler gives to the air. Any node may be rid of it, for nothing.
    source: 'Assumed: giving heat to the air is free and allowed anywhere.'
    year: 2025
    export_price: 0
    everywhere: true
  biomass:
    about: Wood pellets, delivered to any node.
    source: >-
      Deutsches Pelletinstitut, the German mean for December 2024 with delivery and VAT, as reported by SHK-Journal.
      Assumed: the emission factor, which counts the supply chain and not the wood's own carbon.
    year: 2024
    import_price: 0.057
    import_co2: 0.02
    everywhere: true

technologies:
  pv: {<<: *paper, kind: renewable, lifetime_years: 20, cost_per_size: 1250, output: electricity, availability: pv_yield}
  chp:
    <<: *paper
    kind: converter
    lifetime_years: 20
    cost_per_size: 1740
    fixed_cost: 32000
    input: gas
    outputs: {electricity: {slope: 0.41, offset_kw: -4.55}, heat: {slope: 0.51, offset_kw: -7.29}}
    rated_on: electricity
    min_load: 0.7
  boiler:
    <<: *paper
    kind: converter
    lifetime_years: 20
    cost_per_size: 65
    fixed_cost: 1600
    input: gas
    outputs: {heat: {slope: 0.9}}
    rated_on: heat
  heat_pump:
    <<: *paper
    about: It draws on the air. Its price is far below those of the Danish and German catalogues, so check it against a quote.
    kind: converter
    lifetime_years: 20
    cost_per_size: 117
    fixed_cost: 2100
    input: electricity
    outputs: {heat: {slope: 0.56, offset_kw: -2.1, correction: {carnot: {supply_c: 70, source_c: air_temperature_c}}}}
    rated_on: heat
    min_load: 0.5
  heat_store:
    <<: *paper
    kind: storage
    lifetime_years: 20
    cost_per_size: 244
    fixed_cost: 1000
    carrier: heat
    loss_per_hour: 0.04
  battery:
    <<: *paper
    kind: storage
    lifetime_years: 20
    cost_per_size: 880
    fixed_cost: 3500
    carrier: electricity
    charge_efficiency: 0.95
    discharge_efficiency: 0.95

  chiller:
    about: An electric compression chiller that gives its heat to the air.
    source: >-
      Cost per kW, upkeep and lifetime: the defaults of RWTH Aachen's EHDO (Wirtz et al., doi:10.1002/cae.22352).
      Assumed: the fixed cost, the temperatures and the share of the Carnot COP.
    year: 2020
    kind: converter
    lifetime_years: 20
    om_share: 0.05
    cost_per_size: 600
    fixed_cost: 10000
    input: electricity
    outputs:
      cooling: {slope: 0.3, correction: {carnot: {supply_c: 6, source_c: air_temperature_c, cooling: true, min_lift_k: 15}}}
    rated_on: cooling
  absorption_chiller:
    about: It makes cold from heat of at least 70 °C, so it pays where summer heat is spare.
    source: >-
      Cost per kW, efficiency, upkeep and lifetime: the defaults of RWTH Aachen's EHDO (Wirtz et al.,
      doi:10.1002/cae.22352). Assumed: the fixed cost, and no electricity for pumps and fans.
    year: 2020
    kind: converter
    lifetime_years: 20
    om_share: 0.05
    cost_per_size: 750
    fixed_cost: 20000
    input: heat
    outputs: {cooling: {slope: 0.6}}
    rated_on: cooling
  cold_store:
    about: A tank of chilled water.
    source: >-
      Cost (500 EUR/m³ at a spread of 10 K), loss, upkeep and lifetime: the defaults of RWTH Aachen's EHDO (Wirtz et al.,
      doi:10.1002/cae.22352). Assumed: the fixed cost and the rates.
    year: 2020
    kind: storage
    lifetime_years: 20
    om_share: 0.01
    cost_per_size: 43
    fixed_cost: 5000
    carrier: cooling
    charge_rate: 0.25
    discharge_rate: 0.25
    loss_per_hour: 0.005
  solar_thermal:
    about: A field of flat-plate collectors, at 0.7 kWp a square metre. Heat that nothing can take is lost.
    source: >-
      KWW Technikkatalog (10/2025), Table 21, as transcribed in RWTH Aachen's districtgenerator: the line through its costs
      for 500 and 5,000 m².
    year: 2025
    kind: renewable
    lifetime_years: 25
    om_share: 0.012
    cost_per_size: 448
    fixed_cost: 33000
    output: heat
    availability: solar_heat_yield
    curtailable: true
  biomass_boiler:
    about: An automatic pellet boiler for a building.
    source: >-
      Danish Energy Agency, technology data for heating installations, sheet 204, as compiled for 2025 in PyPSA's
      technology-data. Assumed: the fixed cost.
    year: 2020
    kind: converter
    lifetime_years: 20
    om_share: 0.074
    cost_per_size: 705
    fixed_cost: 5000
    input: biomass
    outputs: {heat: {slope: 0.84}}
    rated_on: heat
  ground_heat_pump:
    about: A heat pump with its boreholes. The ground is taken not to cool down over the years.
    source: >-
      KWW Technikkatalog (10/2025), Table 12, as transcribed in RWTH Aachen's districtgenerator: the line through its costs
      for 10 and 100 kW. Assumed: the supply temperature and the share of the Carnot COP.
    year: 2025
    kind: converter
    lifetime_years: 20
    om_share: 0.015
    cost_per_size: 2560
    fixed_cost: 21000
    input: electricity
    outputs: {heat: {slope: 0.5, correction: {carnot: {supply_c: 70, source_c: ground_temperature_c}}}}
    rated_on: heat
  electric_boiler:
    about: The price is that of a unit above 10 MW. A small one costs more for each kW.
    source: >-
      Danish Energy Agency, technology data for electricity and district heating, sheet 41, as compiled for 2025 in PyPSA's
      technology-data. Assumed: the fixed cost.
    year: 2020
    kind: converter
    lifetime_years: 20
    om_share: 0.016
    cost_per_size: 69
    fixed_cost: 5000
    input: electricity
    outputs: {heat: {slope: 0.99}}
    rated_on: heat
  waste_heat:
    about: >-
      Free heat that is hot enough to use as it is. Make its largest size the most that the source gives. For an hourly
      limit, let its yield follow a series of the share of that, from 0 to 1.
    source: >-
      Cost per kW, upkeep and lifetime: the plate heat exchanger of the City Energy Analyst's database (83 USD/kW).
      Assumed: 0.9 EUR a dollar, and the fixed cost of the works at the source.
    year: 2015
    kind: renewable
    lifetime_years: 20
    om_share: 0.05
    cost_per_size: 75
    fixed_cost: 50000
    output: heat
    availability: 1
    curtailable: true
  pit_store:
    about: A covered pit of hot water, which carries summer heat into the winter. Real ones hold 500 MWh and more.
    source: >-
      Costs: the line through the pits of Marstal (10,000 m³ at 67 EUR/m³) and Dronninglund (60,000 m³ at 38 EUR/m³, built in
      2014), as reported by IEA SHC Task 55. Rates, upkeep and lifetime: Danish Energy Agency, technology data for energy
      storage, sheet 140, as compiled in PyPSA's technology-data. Assumed: a spread of 50 K, and the loss.
    year: 2014
    kind: storage
    lifetime_years: 22.5
    om_share: 0.005
    cost_per_size: 0.55
    fixed_cost: 350000
    carrier: heat
    charge_rate: 0.0067
    discharge_rate: 0.0067
    loss_per_hour: 0.0001
  substation:
    about: >-
      It hands a network's heat on to a building. Under Networks, "Buildings join through substations" puts it in for you.
    source: >-
      KWW Technikkatalog (10/2025), Table 37 (its upper figures), as transcribed in RWTH Aachen's districtgenerator: the line
      through its costs for 15 and 200 kW. Assumed: no loss, and the upkeep as a share.
    year: 2025
    kind: converter
    lifetime_years: 25
    om_share: 0.005
    cost_per_size: 98
    fixed_cost: 9500
    input: district_heat
    outputs: {heat: {slope: 1}}
    rated_on: heat
  dry_cooler:
    about: It gives spare heat to the air, so that a CHP can run for its power alone. Its fans need electricity.
    source: 'Assumed, with no published source: all figures. Check the price and the fan power against a quote.'
    year: 2025
    kind: converter
    lifetime_years: 20
    om_share: 0.02
    cost_per_size: 60
    fixed_cost: 3000
    input: heat
    outputs: {dumped_heat: {slope: 1}}
    rated_on: dumped_heat
    auxiliary: {electricity: 0.02}

networks:
  electricity:
    source: 'Dal Cin et al., Applied Energy, doi:10.1016/j.apenergy.2024.124702, Tables 6-10. Assumed: the cable.'
    year: 2024
    lifetime_years: 40
    bidirectional: true
    cost_per_kw_m: 0.01
    cost_per_m: 34
    loss_per_m: 5.4e-05
    cable: {voltage_kv: 0.4}
  heat:
    source: 'Dal Cin et al., Applied Energy, doi:10.1016/j.apenergy.2024.124702, Tables 6-10. Assumed: the pipe.'
    year: 2024
    lifetime_years: 40
    users_feed_in: false
    cost_per_kw_m: 0.2
    cost_per_m: 103
    loss_per_m: 5.0e-06
    pipe: {supply_c: 70, return_c: 40}
  cooling:
    source: >-
      Assumed from the heat network of Dal Cin et al., Applied Energy, doi:10.1016/j.apenergy.2024.124702: the same, but at
      three times the cost per kW, because a spread of 10 K needs three times the water.
    year: 2024
    lifetime_years: 40
    users_feed_in: false
    cost_per_kw_m: 0.6
    cost_per_m: 103
    loss_per_m: 5.0e-06
    pipe: {supply_c: 6, return_c: 16}
