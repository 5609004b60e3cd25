# Energy prices in ct/kWh and grid emissions in g/kWh, as published. ~ is not published there, and takes the EU's mean.
# Each price is moved to the first half of 2025 as the EU's mean moved (`to_2025`), unless `in_2025` has that half's own.
# `vat` is taken off the households' prices: the standard rate, or the reduced one where energy has one.
columns:
  electricity:
    with_vat: true
    to_2025: 0.994  # 28.72 / 28.89
    source: Eurostat nrg_pc_204, households of 2,500 to 5,000 kWh, first half of 2024
  gas:
    with_vat: true
    to_2025: 0.927  # 11.43 / 12.33
    source: Eurostat nrg_pc_202, households of 20 to 200 GJ, second half of 2024
  plant_electricity:
    with_vat: false
    to_2025: 0.947  # 19.02 / 20.08
    source: Eurostat nrg_pc_205, businesses of 500 to 2,000 MWh, second half of 2023
  plant_gas:
    with_vat: false
    to_2025: 1  # Eurostat calls it stable.
    source: Eurostat nrg_pc_203, businesses, second half of 2024
co2_source: Grid emissions of 2025 from CodeCarbon's table of countries.
countries:
  # The EU's VAT is the share in Eurostat's mean for the first half of 2023. Its emissions are weighted by generation.
  EU: {name: the EU, zones: [], vat: 16, prices: [28.89, 12.33, 20.08, 6.24], co2: 210}
  AT: {name: Austria, zones: [Europe/Vienna], vat: 20, prices: [27.31, 11.51, 24.71, 5.53], co2: 117}
  BE: {name: Belgium, zones: [Europe/Brussels], vat: 6, prices: [33.54, 9.03, 21.64, 5.13], co2: 150, in_2025: {electricity: 35.71}}
  BG: {name: Bulgaria, zones: [Europe/Sofia], vat: 20, prices: [11.87, 6.49, 13.62, 4.31], co2: 276, in_2025: {electricity: 13.00}}
  HR: {name: Croatia, zones: [Europe/Zagreb], vat: 13, prices: [14.72, 4.56, 23.32, 5.22], co2: 158, in_2025: {gas: 4.61}}
  CY: {name: Cyprus, zones: [Asia/Nicosia, Asia/Famagusta], vat: 19, prices: [32.41, ~, 27.59, ~], co2: 489}
  CZ: {name: Czechia, zones: [Europe/Prague], vat: 21, prices: [33.81, 10.29, 17.98, 6.43], co2: 401}
  DK: {name: Denmark, zones: [Europe/Copenhagen], vat: 25, prices: [37.08, 13.13, 11.70, 6.45], co2: 114, in_2025: {electricity: 34.85, gas: 13.06}}
  EE: {name: Estonia, zones: [Europe/Tallinn], vat: 22, prices: [23.00, 7.88, 15.70, 6.08], co2: 319}
  FI: {name: Finland, zones: [Europe/Helsinki, Europe/Mariehamn], vat: 25.5, prices: [24.65, ~, 8.85, 9.13], co2: 57}
  FR: {name: France, zones: [Europe/Paris], vat: 20, prices: [27.76, 13.31, 21.33, 6.88], co2: 41}
  DE: {name: Germany, zones: [Europe/Berlin, Europe/Busingen], vat: 19, prices: [39.51, 12.38, 21.75, 7.13], co2: 330, in_2025: {electricity: 38.35}}
  GR: {name: Greece, zones: [Europe/Athens], vat: 6, prices: [21.73, 9.47, 18.32, 4.81], co2: 315}
  HU: {name: Hungary, zones: [Europe/Budapest], vat: 27, prices: [10.94, 3.15, 26.95, 5.91], co2: 163, in_2025: {electricity: 10.40, gas: 3.07}}
  IE: {name: Ireland, zones: [Europe/Dublin], vat: 9, prices: [37.36, 13.47, 25.79, 7.08], co2: 257}
  IT: {name: Italy, zones: [Europe/Rome], vat: 10, prices: [32.74, 15.86, 22.84, 5.63], co2: 285}
  LV: {name: Latvia, zones: [Europe/Riga], vat: 21, prices: [25.46, 8.80, 15.08, 5.29], co2: 139}
  LT: {name: Lithuania, zones: [Europe/Vilnius], vat: 21, prices: [23.15, 5.96, 16.19, 4.77], co2: 138}
  LU: {name: Luxembourg, zones: [Europe/Luxembourg], vat: 7, prices: [20.29, 7.32, 23.42, 6.88], co2: 123}
  MT: {name: Malta, zones: [Europe/Malta], vat: 5, prices: [12.56, ~, 13.51, ~], co2: 484, in_2025: {electricity: 12.44}}
  NL: {name: Netherlands, zones: [Europe/Amsterdam], vat: 21, prices: [26.95, 16.71, 22.13, 6.26], co2: 254, in_2025: {gas: 16.17}}
  'NO': {name: Norway, zones: [Europe/Oslo], vat: 22, prices: [19.93, ~, 8.22, ~], co2: 28}
  PL: {name: Poland, zones: [Europe/Warsaw], vat: 23, prices: [21.12, ~, 21.19, ~], co2: 589}
  PT: {name: Portugal, zones: [Europe/Lisbon, Atlantic/Madeira, Atlantic/Azores], vat: 23, prices: [24.26, 13.66, 11.61, 5.21], co2: 128}
  RO: {name: Romania, zones: [Europe/Bucharest], vat: 19, prices: [18.83, 5.41, 17.18, 5.07], co2: 251, in_2025: {gas: 5.59}}
  SK: {name: Slovakia, zones: [Europe/Bratislava], vat: 20, prices: [18.06, 6.00, 23.30, 7.20], co2: 95}
  SI: {name: Slovenia, zones: [Europe/Ljubljana], vat: 22, prices: [20.84, 9.09, 20.47, 5.78], co2: 183}
  ES: {name: Spain, zones: [Europe/Madrid, Atlantic/Canary, Africa/Ceuta], vat: 21, prices: [24.36, 9.01, 15.36, 5.07], co2: 154}
  SE: {name: Sweden, zones: [Europe/Stockholm], vat: 25, prices: [24.34, 18.93, 9.01, 10.91], co2: 35, in_2025: {gas: 21.30}}
  CH: {name: Switzerland, zones: [Europe/Zurich], prices: [~, ~, ~, ~], co2: 39}
  GB: {name: United Kingdom, zones: [Europe/London], prices: [~, ~, ~, ~], co2: 217}
