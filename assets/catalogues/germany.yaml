# europe.yaml explains the keys. The transcription states neither price year nor VAT: it is taken as 2025, without VAT.
extends: europe
name: Germany
country: DE
description: >-
  Costs are those of the KWW Technikkatalog (10/2025) and, where that has none, the Danish Energy Agency's, in euros of 2025
  without VAT or grants.

technologies:
  boiler:
    like: europe
    source: >-
      KWW Technikkatalog (10/2025), Table 5, as transcribed in RWTH Aachen's districtgenerator: a line within 11 % of its costs
      from 10 to 100 kW. The efficiency is the Danish Energy Agency's.
    year: 2025
    om_share: 0.009
    cost_per_size: 295
    fixed_cost: 11500
  heat_pump:
    like: europe
    source: >-
      KWW Technikkatalog (10/2025), Table 10, as transcribed in RWTH Aachen's districtgenerator: a line within 11 % of its costs
      from 5 to 100 kW. Assumed: the supply temperature and the share of the Carnot COP.
    year: 2025
    lifetime_years: 20
    om_share: 0.015
    cost_per_size: 1520
    fixed_cost: 13500
  ground_heat_pump:
    like: europe
    about: For a building, with its boreholes. The ground is taken not to cool down over the years.
    source: >-
      KWW Technikkatalog (10/2025), Table 12, as transcribed in RWTH Aachen's districtgenerator: the line through its costs for
      10 and 100 kW. Assumed: the supply temperature and the share of the Carnot COP.
    year: 2025
    om_share: 0.015
    cost_per_size: 2560
    fixed_cost: 21000
  biomass_boiler:
    like: europe
    source: >-
      Assumed: this catalogue's gas boiler times 2.2, which is the ratio in the Danish Energy Agency's sheets 204 and 202, and
      the upkeep. The efficiency is that agency's.
    year: 2025
    om_share: 0.025
    cost_per_size: 650
    fixed_cost: 25300
  oil_boiler: {like: europe, year: 2025, om_share: 0.015, cost_per_size: 370, fixed_cost: 14400}
  central_heat_pump:
    like: europe
    source: >-
      KWW Technikkatalog (10/2025), Table 23, as transcribed in RWTH Aachen's districtgenerator: a line within 11 % of its costs
      from 0.3 to 5 MW. Assumed: the supply temperature and the share of the Carnot COP.
    year: 2025
    om_share: 0.032
    cost_per_size: 910
    fixed_cost: 140000
    cost_per_kwh: 0
  central_boiler:
    like: europe
    source: >-
      KWW Technikkatalog (10/2025), Table 20, as transcribed in RWTH Aachen's districtgenerator: the line through its costs for
      0.5 and 10 MW. The efficiency and the cost for each kWh are the Danish Energy Agency's.
    year: 2025
    om_share: 0.012
    cost_per_size: 55
    fixed_cost: 41600
    cost_per_kwh: 0.0014
  waste_heat_pump:
    like: europe
    source: >-
      KWW Technikkatalog (10/2025), Table 24, as transcribed in RWTH Aachen's districtgenerator: a line within 11 % of its costs
      from 0.3 to 5 MW. Assumed: the temperatures and the share of the Carnot COP.
    year: 2025
    om_share: 0.027
    cost_per_size: 860
    fixed_cost: 315000
    cost_per_kwh: 0
