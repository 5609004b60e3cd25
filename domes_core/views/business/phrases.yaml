# What the business case and the report say, in each language. {currency} is the label of money.

# Units and headings
and: {en: and, de: und}
total: {en: Total, de: Summe}
year: {en: Year, de: Jahr}
years: {en: years, de: Jahre}
money: {en: "{currency}", de: "{currency}"}
money_a_year: {en: "{currency} a year", de: "{currency} pro Jahr"}
thousand: {en: "1,000\_{currency}", de: "Tsd.\_{currency}"}
million: {en: "million\_{currency}", de: "Mio.\_{currency}"}

# The operator
verdict.even:
  en: The operator breaks even at {even}.
  de: Der Betreiber deckt seine Kosten bei einem Arbeitspreis von {even}.
verdict.free:
  en: The operator covers its cost without any unit price.
  de: Der Betreiber deckt seine Kosten auch ohne Arbeitspreis.
verdict.besides:
  en: The fee and the yearly charges come on top.
  de: Anschlusskosten und jährliche Entgelte kommen hinzu.
verdict.gains:
  en: At {price}, the operator gains {npv} over {years} years, in today's money.
  de: Bei {price} erzielt er in {years} Jahren einen Kapitalwert von {npv}.
verdict.gap:
  en: At {price}, the operator lacks {npv} over {years} years, in today's money.
  de: Bei {price} fehlen ihm über {years} Jahre {npv} (Barwert).
owns.substations:
  en: "The operator owns the network ({network}), the plants that feed it and the substations. Customers: {count}."
  de: "Dem Betreiber gehören das Netz ({network}), seine Erzeuger und die Übergabestationen. Kunden: {count}."
owns.lines:
  en: "The operator owns the network ({network}) and the plants that feed it. Customers: {count}."
  de: "Dem Betreiber gehören das Netz ({network}) und seine Erzeuger. Kunden: {count}."
break_even: {en: Break-even price, de: Kostendeckender Arbeitspreis}
break_even.meaning:
  en: The first year's unit price at which the operator earns just {rate} on its money over {years} years.
  de: Der Arbeitspreis im ersten Jahr, bei dem der Betreiber über {years} Jahre genau {rate} Zins erwirtschaftet.
operator_investment: {en: Operator's investment, de: Investition des Betreibers}
operator_investment.meaning:
  en: With any planning and contingency. After grants it is {net}.
  de: Mit Planung und Reserve, soweit angesetzt. Nach Förderung sind es {net}.
npv: {en: Operator's net present value, de: Kapitalwert des Betreibers}
npv.meaning:
  en: All that comes in and goes out over {years} years, discounted at {rate}, before loans and taxes.
  de: Alle Ein- und Auszahlungen aus {years} Jahren, mit {rate} abgezinst, vor Finanzierung und Steuern.
irr: {en: Operator's rate of return, de: Interner Zinsfuß des Betreibers}
irr.meaning:
  en: The interest rate at which the net present value is zero.
  de: Der Zinssatz, bei dem der Kapitalwert null ist.
irr.none: {en: None exists, de: Gibt es nicht}
irr.nothing_in:
  en: The operator puts in no money at the start.
  de: Der Betreiber setzt zu Beginn kein Geld ein.
irr.never:
  en: At no interest rate does the money come back.
  de: Bei keinem Zinssatz fließt das Geld zurück.
irr.several:
  en: The cash flow changes its sign so that no single rate describes it.
  de: Die Zahlungsreihe wechselt so oft das Vorzeichen, dass kein einzelner Zinssatz sie beschreibt.
payback: {en: Operator's payback, de: Amortisation des Betreibers}
payback.never: {en: "Over {years}\_years", de: "Über {years}\_Jahre"}
payback.meaning:
  en: From then on, more has come in than has gone out. Interest and the residual value are left out.
  de: Von da an übersteigen die Einnahmen alle Ausgaben, ohne Zinsen und Restwert.
funding_gap: {en: Operator's funding gap, de: Wirtschaftlichkeitslücke}
funding_gap.meaning:
  en: The further grant that would make the network pay at this tariff. Before any grant it is {gap}.
  de: Der weitere Zuschuss, mit dem sich das Netz bei diesem Tarif trägt. Vor Förderung sind es {gap}.
investment_table: {en: What the operator invests, de: Was der Betreiber investiert}
before_grants: {en: "Before grants ({currency})", de: "Vor Förderung ({currency})"}
grants: {en: "Grants ({currency})", de: "Förderung ({currency})"}
after_grants: {en: "After grants ({currency})", de: "Nach Förderung ({currency})"}
group.plant: {en: "{name}", de: "{name}"}
group.substation: {en: "{name}", de: "{name}"}
group.mains: {en: "Mains: {name}", de: "Hauptleitungen: {name}"}
group.service: {en: "Service lines: {name}", de: "Hausanschlüsse: {name}"}
group.connection: {en: "Grid connection: {name}", de: "Netzanschluss: {name}"}
group.planning: {en: Planning, de: Planung}
group.contingency: {en: Contingency, de: Unvorhergesehenes}
cost_table: {en: "The operator's cost, by VDI 2067", de: Kosten des Betreibers nach VDI 2067}
cost_table.note:
  en: Annuities over the period, after grants. With all customers, {sold} MWh a year are sold.
  de: Annuitäten über den Zeitraum, nach Förderung. Mit allen Kunden werden {sold} MWh pro Jahr verkauft.
vdi.capital: {en: Capital, de: Kapitalgebunden}
vdi.demand: {en: Energy, de: Bedarfsgebunden}
vdi.operation: {en: Upkeep and staff, de: Betriebsgebunden}
vdi.other: {en: Administration, de: Sonstige}
vdi.proceeds: {en: Less by-products, de: Abzüglich Nebenerlöse}
loan:
  en: A loan of {loan} takes {payment} a year. In its worst year, the operator's running surplus is {cover} times that.
  de: Ein Darlehen von {loan} kostet {payment} pro Jahr. Im schwächsten Jahr beträgt der Schuldendienstdeckungsgrad {cover}.
loan.return:
  en: The operator's own money earns {irr}.
  de: Das Eigenkapital des Betreibers verzinst sich mit {irr}.
loan.no_return:
  en: There is no rate of return on the operator's own money.
  de: Eine Eigenkapitalrendite gibt es nicht.
cash_flow: {en: "The operator's cash flow ({currency})", de: "Zahlungsreihe des Betreibers ({currency})"}
cash_flow.note:
  en: At {price} in the first year, in each year's own prices, before taxes.
  de: Bei {price} im ersten Jahr, in Preisen des jeweiligen Jahres, vor Steuern.
flow.built: {en: "Built, after grants", de: Investition nach Förderung}
flow.income: {en: Income, de: Einnahmen}
flow.running: {en: "Upkeep, staff, administration", de: Betrieb und Verwaltung}
flow.net: {en: Cash flow, de: Saldo}
flow.so_far: {en: Sum so far, de: Kumuliert}
flow.owners: {en: After the loan, de: Nach Darlehen}
row.investment: {en: Investment, de: Investition}
row.grants: {en: Grants, de: Förderung}
row.connection_fees: {en: Connection fees, de: Anschlusskosten}
row.standing_charges: {en: Standing charges, de: Grundpreis}
row.capacity_charges: {en: Capacity charges, de: Leistungspreis}
row.sales: {en: Sales by the kWh, de: Arbeitspreis}
row.by_products: {en: By-products, de: Nebenerlöse}
row.energy: {en: Energy, de: Energie}
row.upkeep: {en: Upkeep, de: Instandhaltung}
row.staff: {en: Staff, de: Personal}
row.administration: {en: Administration, de: Verwaltung}
row.replacements: {en: Replacements, de: Ersatzbeschaffung}
row.residual_value: {en: Residual value, de: Restwert}

# Sign-up
sign_up: {en: If fewer buildings join, de: Wenn sich weniger Gebäude anschließen}
sign_up.joining: {en: Share of the customers that join, de: Anschlussquote}
sign_up.note:
  en: Those who stay away are average customers. Service lines, substations and plants follow, and the mains stay. The net present value is at {price}.
  de: Es fehlen durchschnittliche Kunden. Hausanschlüsse, Übergabestationen und Erzeuger folgen, die Hauptleitungen bleiben. Der Kapitalwert gilt bei {price}.
sign_up.no_tariff:
  en: The break-even price needs every customer. If 70 % join, it is {price}.
  de: Der kostendeckende Preis setzt alle Kunden voraus. Bei 70 % Anschlussquote liegt er bei {price}.
sign_up.least:
  en: At {price}, the tariff no longer covers the operator's cost if fewer than {share} of the {all} customers join.
  de: Bei {price} deckt der Tarif die Kosten des Betreibers nicht mehr, wenn sich weniger als {share} der {all} Kunden anschließen.
sign_up.never:
  en: At {price}, the tariff does not cover the operator's cost even if every customer joins.
  de: Bei {price} deckt der Tarif die Kosten des Betreibers selbst dann nicht, wenn sich alle Kunden anschließen.
sign_up.always:
  en: At {price}, the tariff covers the operator's cost however few join.
  de: Bei {price} deckt der Tarif die Kosten des Betreibers bei jeder Anschlussquote.

# Households
building: {en: Building, de: Gebäude}
customers: {en: Customers, de: Kunden}
bought: {en: bought in, de: Bezug}
mwh_a_year: {en: MWh a year, de: MWh pro Jahr}
kwh_a_year: {en: kWh a year, de: kWh pro Jahr}
col.network: {en: "On the network ({currency} a year)", de: "Am Netz ({currency} pro Jahr)"}
col.own: {en: "Own best supply ({currency} a year)", de: "Beste Eigenversorgung ({currency} pro Jahr)"}
col.saving: {en: "The building's saving ({currency} a year)", de: "Ersparnis des Gebäudes ({currency} pro Jahr)"}
col.today: {en: "Today ({currency} a year)", de: "Heute ({currency} pro Jahr)"}
households: {en: What the households pay, de: Was die Haushalte zahlen}
households.better:
  en: At {price}, {better} of {all} customers pay no more on the network than with their own best supply.
  de: Bei {price} zahlen {better} von {all} Kunden am Netz nicht mehr als mit ihrer besten Eigenversorgung.
households.today:
  en: Against today, when their plant is paid for, that holds for {better} of {all}.
  de: Gegenüber heute, mit bereits bezahlter Anlage, gilt das für {better} von {all}.
households.assumed:
  en: "Today's plant is an assumption for {count} of them."
  de: "Bei {count} von ihnen ist die heutige Anlage eine Annahme."
households.no_alternative:
  en: No customer has a supply of its own to compare the network with.
  de: Kein Kunde hat eine Eigenversorgung, mit der sich das Netz vergleichen ließe.
households.note:
  en: At the first year's prices. The network and the own supply include the investment, spread over the years. Today's cost is energy and upkeep alone.
  de: Zu Preisen des ersten Jahres. Netz und Eigenversorgung enthalten die auf die Jahre verteilte Investition, die heutigen Kosten nur Energie und Wartung.
household.typical:
  en: A year for a typical customer, who needs {kwh} kWh
  de: Jahreskosten eines typischen Kunden mit {kwh} kWh Bedarf
household.network: {en: On the network, de: Am Netz}
household.own: {en: "Own best supply: {plants}", de: "Beste Eigenversorgung: {plants}"}
household.today: {en: "Today: {plant}", de: "Heute: {plant}"}
household.today_assumed: {en: "Today: {plant} (assumed)", de: "Heute: {plant} (angenommen)"}
household.needs: {en: "It needs {kwh} kWh a year.", de: "Es braucht {kwh} kWh pro Jahr."}
household.besides:
  en: Of its cost on the network, {money} is for plants of its own.
  de: Von seinen Kosten am Netz entfallen {money} auf eigene Anlagen.
household.saves:
  en: The network saves this building {money} a year against its own best supply.
  de: Das Netz spart diesem Gebäude {money} pro Jahr gegenüber seiner besten Eigenversorgung.
household.loses:
  en: The network costs this building {money} a year more than its own best supply.
  de: Das Netz kostet dieses Gebäude {money} pro Jahr mehr als seine beste Eigenversorgung.
worse_off: {en: Who is worse off on the network, de: Wer am Netz mehr zahlt}
worse_off.more:
  en: And {count} more. The annex lists every customer.
  de: Dazu {count} weitere. Der Anhang nennt jeden Kunden.

# Variants
variants: {en: The variants, de: Die Varianten}
this_plan: {en: this plan, de: dieser Plan}
variant.plan: {en: This plan, de: Dieser Plan}
variant.bought: {en: "{name}, bought in", de: "{name}, zugekauft"}
variant.mix: {en: Best mix, de: Bester Mix}
variant.found_mix: {en: Mix, de: Mix}
variant.none: {en: No network, de: Kein Netz}
variant.no_new: {en: No new lines, de: Kein Netzausbau}
variant.operator: {en: Best for the operator, de: Bestes Netz für den Betreiber}
variant.impossible:
  en: "{name}: the plants and streets that are allowed cannot meet the demand."
  de: "{name}: Mit den zugelassenen Anlagen und Straßen ist der Bedarf nicht zu decken."
variant.not_found:
  en: "{name}: no plan was found in the time given."
  de: "{name}: In der Rechenzeit wurde kein Plan gefunden."
variant.misses_rule:
  en: "{name} misses the CO₂ cap or the least renewable share."
  de: "{name} verfehlt die CO₂-Grenze oder den Mindestanteil erneuerbarer Energie."
variants.cheapest: {en: "The cheapest for the district: {name}.", de: "Am günstigsten für das Gebiet: {name}."}
variants.cheaper:
  en: It costs the district {money} a year less than this plan.
  de: Das kostet das Gebiet {money} pro Jahr weniger als dieser Plan.
variants.cleanest:
  en: "The cleanest: {name}. It avoids another {tonnes} t of CO₂ a year and costs the district {money} more, or {each} a tonne."
  de: "Am saubersten: {name}. Das vermeidet weitere {tonnes} t CO₂ pro Jahr und kostet das Gebiet {money} mehr, also {each} je Tonne."
variants.note:
  en: Each network has the same customers, and a peak plant beside its main source. The district's figures cover all buildings, with plants paid off over their lifetimes. Only the break-even price has the operator's assumptions in it.
  de: Jedes Netz hat dieselben Kunden und neben der Hauptquelle einen Spitzenerzeuger. Die Zahlen des Gebiets umfassen alle Gebäude, mit Annuitäten über die Nutzungsdauer. Nur der Arbeitspreis enthält die Annahmen des Betreibers.
not_renewable:
  en: "The scenario gives no renewable share to: {names}."
  de: "Im Szenario ohne erneuerbaren Anteil: {names}."
variants.not_made:
  en: Other heat sources have not been compared with this plan.
  de: Andere Wärmequellen wurden mit diesem Plan nicht verglichen.
operator.none:
  en: At this tariff, the operator does best to build no network.
  de: Bei diesem Tarif baut der Betreiber am besten kein Netz.
operator.earns:
  en: "At {price}, the best network found earns its operator {money} a year beyond interest. Customers: {count}."
  de: "Bei {price} bringt das beste gefundene Netz dem Betreiber {money} pro Jahr über die Verzinsung hinaus. Kunden: {count}."
operator.loses:
  en: "At {price}, even the best network found costs its operator {money} a year. Customers: {count}."
  de: "Bei {price} kostet selbst das beste gefundene Netz den Betreiber {money} pro Jahr. Kunden: {count}."
col.main_share: {en: From the main source, de: Aus der Hauptquelle}
col.district_investment: {en: District's investment, de: Investition im Gebiet}
col.annual_cost: {en: District's annual cost, de: Jahreskosten im Gebiet}
col.cost_per_kwh: {en: District's cost, de: Vollkosten im Gebiet}
col.break_even: {en: Operator breaks even at, de: "Kosten\u00addeckender Arbeitspreis"}
col.co2: {en: CO₂ (t a year), de: CO₂ (t pro Jahr)}
col.renewable: {en: District's renewable share, de: Anteil Erneuerbare im Gebiet}
col.yearly_value: {en: The same a year, de: Dasselbe pro Jahr}

# The recommendation
report.name: {en: energy plan, de: Energieplan}
report.title: {en: "Energy plan, made with DOMES", de: "Energieplan, erstellt mit DOMES"}
recommendation: {en: Recommendation, de: Empfehlung}
advice.pursue:
  en: Pursue the network. It pays for the operator and for its customers together.
  de: Das Netz weiterverfolgen. Es lohnt sich für den Betreiber und seine Kunden zusammen.
advice.raise:
  en: Pursue the network, but with a higher price or a larger grant.
  de: Das Netz weiterverfolgen, aber mit höherem Preis oder mehr Förderung.
advice.lower:
  en: Pursue the network, but at a lower price. At this one, its customers are better off on their own.
  de: Das Netz weiterverfolgen, aber mit niedrigerem Preis. Bei diesem versorgen sich die Kunden günstiger selbst.
advice.does_not_pay:
  en: The network does not pay by itself. It needs more grant, or a reason other than cost.
  de: Das Netz rechnet sich nicht von selbst. Es braucht mehr Förderung oder andere Gründe als die Kosten.
advice.no_choice:
  en: Pursue the network, if its customers accept the price.
  de: Das Netz weiterverfolgen, wenn die Kunden den Preis annehmen.
advice.gap:
  en: The network needs a higher price or a larger grant.
  de: Das Netz braucht einen höheren Preis oder mehr Förderung.
advice.no_network:
  en: "Let each building supply itself. The cheapest plan found has no network ({network})."
  de: "Jedes Gebäude versorgt sich selbst. Der günstigste gefundene Plan hat kein Netz ({network})."
advice.own_plants:
  en: Let each building supply itself.
  de: Jedes Gebäude versorgt sich selbst.
advice.saves:
  en: At the break-even price, the customers together save {money} in the first year against their own best supply.
  de: Beim kostendeckenden Preis sparen die Kunden im ersten Jahr zusammen {money} gegenüber ihrer besten Eigenversorgung.
advice.costs:
  en: At the break-even price, the customers together pay {money} more in the first year than with their own best supply.
  de: Beim kostendeckenden Preis zahlen die Kunden im ersten Jahr zusammen {money} mehr als mit ihrer besten Eigenversorgung.
plan.network:
  en: A network of {length} supplies {some} of {all} buildings with {mwh} MWh a year.
  de: Ein Netz von {length} versorgt {some} von {all} Gebäuden mit {mwh} MWh pro Jahr.
plan.sources: {en: "Its sources: {sources}.", de: "Seine Quellen: {sources}."}
plan.plants: {en: "To be built: {plants}.", de: "Zu bauen: {plants}."}
plan.nothing: {en: No new plant is needed., de: Neue Anlagen sind nicht nötig.}
plan.reference:
  en: "Against a new plant in every building ({plants}), the district as a whole pays {cost} a year, and emits {co2} CO₂."
  de: "Gegenüber einer neuen Anlage in jedem Gebäude ({plants}) zahlt das Gebiet insgesamt {cost} pro Jahr und stößt {co2} CO₂ aus."
less: {en: "{amount} less", de: "{amount} weniger"}
more: {en: "{amount} more", de: "{amount} mehr"}
count_of: {en: "{some} of {all}", de: "{some} von {all}"}
district_co2: {en: District's CO₂ a year, de: CO₂ im Gebiet pro Jahr}
typical_bill: {en: A typical customer's year, de: Jahreskosten typischer Kunde}
better_off: {en: Customers better off, de: Kunden im Vorteil}
the_money: {en: The money, de: Die Wirtschaftlichkeit}
so_far: {en: "The operator's cash so far, by year ({unit})", de: "Kumulierter Saldo des Betreibers nach Jahren ({unit})"}
so_far.note: {en: Without interest and the residual value., de: Ohne Zinsen und Restwert.}
district_costs: {en: The district's annual cost, de: Jahreskosten des Gebiets}
district_costs.capital: {en: Capital and upkeep, de: Kapital und Instandhaltung}
district_costs.operating: {en: Energy and charges, de: Energie und Entgelte}
no_operator:
  en: No network sells to a building in this plan, so each owner pays for a supply of their own.
  de: In diesem Plan beliefert kein Netz ein Gebäude. Jeder Eigentümer trägt seine eigene Versorgung.

# Risks
risks: {en: The risks, de: Die Risiken}
risk_table: {en: "If one thing turns out otherwise, at {price}", de: "Wenn eine Größe anders ausfällt, bei {price}"}
risk.planned: {en: As planned, de: Wie geplant}
risk.building: {en: "Building costs {dearer} more", de: "Baukosten {dearer} höher"}
risk.energy: {en: "Energy costs {dearer} more", de: "Energie {dearer} teurer"}
risk.demand: {en: "Customers need {less} less", de: "Bedarf der Kunden {less} geringer"}
risk.interest: {en: "Interest is {points} points higher", de: "Zins {points} Punkte höher"}
risk.grants: {en: No grant is paid, de: Keine Förderung}
what.planning_share: {en: planning, de: Planung}
what.contingency_share: {en: contingency, de: Unvorhergesehenes}
what.staff_cost: {en: staff, de: Personal}
what.administration_cost: {en: administration, de: Verwaltung}
warn.unstated:
  en: Nothing is counted for {what}, so the real price will be higher.
  de: Für {what} ist nichts angesetzt. Der wirkliche Preis wird höher liegen.
warn.grant:
  en: The grant exceeds the gap without it, {gap}. Many schemes pay no more than that gap.
  de: Die Förderung übersteigt die Wirtschaftlichkeitslücke von {gap}. Viele Programme zahlen höchstens diese Lücke.
warn.loan:
  en: In some years the running surplus does not cover the loan.
  de: In einigen Jahren deckt der laufende Überschuss den Schuldendienst nicht.
warn.residual:
  en: The figures count on the network running on after {years} years. What is left then is worth {money} today.
  de: Die Rechnung setzt voraus, dass das Netz nach {years} Jahren weiterläuft. Sein Restwert ist heute {money} wert.
warn.existing:
  en: What exists already is counted without upkeep or replacement.
  de: Der Bestand ist ohne Instandhaltung und Ersatz gerechnet.
warn.paper:
  en: Some costs are those of a research paper, and far below today's.
  de: Einige Kosten stammen aus einer Forschungsarbeit und liegen weit unter den heutigen.
warn.holds:
  en: >-
    The plan meets the demand in all 8,760 hours of the year. In them the district pays {money} and emits {co2} of CO₂.
    These pages' other figures are those of the typical days.
  de: >-
    Der Plan deckt den Bedarf in allen 8.760 Stunden des Jahres. Darin zahlt das Gebiet {money} und stößt {co2} CO₂ aus.
    Die übrigen Zahlen dieser Seiten gelten für die Typtage.
warn.fails:
  en: The plan fails in some of the year's 8,760 hours, and needs larger sizes.
  de: Der Plan versagt in einigen der 8.760 Jahresstunden und muss größer ausgelegt werden.
warn.unchecked:
  en: The plan is sized on typical days, and has not been run through the whole year.
  de: Der Plan ist an Typtagen ausgelegt und nicht über das ganze Jahr geprüft.

# Assumptions
assumptions: {en: The assumptions, de: Die Annahmen}
assumptions.note:
  en: Prices are as the scenario states them. No VAT or tax is added.
  de: Alle Preise wie im Szenario angegeben, ohne Aufschlag für Umsatzsteuer oder andere Steuern.
assumption: {en: Assumption, de: Annahme}
value: {en: Value, de: Wert}
source: {en: Source, de: Quelle}
source.planner: {en: Stated in the scenario, de: Vorgabe im Szenario}
source.default: {en: Default, de: Voreinstellung}
source.assumed: {en: Assumed in the catalogue, de: Annahme des Katalogs}
source.estimated: {en: "Estimated from floor area and use for {count}", de: "Für {count} aus Fläche und Nutzung geschätzt"}
source.normals: {en: Generated from monthly means, de: Aus Monatsmitteln erzeugt}
assume.interest: {en: Interest rate, de: Kalkulationszins}
assume.period: {en: Period, de: Zeitraum}
assume.tariff: {en: Tariff, de: Tarif}
assume.grants: {en: Grants, de: Förderung}
assume.extras: {en: "Planning, contingency", de: "Planung, Reserve"}
assume.overheads: {en: "Staff, administration", de: "Personal, Verwaltung"}
assume.rises: {en: Price rises a year, de: Preissteigerung pro Jahr}
assume.loan: {en: Loan, de: Darlehen}
assume.joining: {en: Customers join, de: Anschluss der Kunden}
assume.lines: {en: "Lines: {name}", de: "Leitungen: {name}"}
assume.carbon: {en: Carbon price, de: CO₂-Preis}
assume.demand: {en: Demand, de: Bedarf}
assume.weather: {en: Weather, de: Wetter}
usual.none: {en: none, de: nicht angesetzt}
usual.tariff: {en: the unit price that breaks even, de: kostendeckender Arbeitspreis}
usual.joining: {en: all from the first year, de: alle ab dem ersten Jahr}
value.years: {en: "{value} years", de: "{value} Jahre"}
value.price: {en: "{value}", de: "{value}"}
value.connection_fee: {en: "fee {value}", de: "Anschluss {value}"}
value.standing_charge: {en: "{value} a year", de: "{value} pro Jahr"}
value.capacity_charge: {en: "{value}/kW a year", de: "{value}/kW pro Jahr"}
value.by_product_price: {en: "by-products {value}", de: "Nebenerlöse {value}"}
value.grant_share: {en: "{value} of the investment", de: "{value} der Investition"}
value.planning_share: {en: "planning {value}", de: "Planung {value}"}
value.contingency_share: {en: "contingency {value}", de: "Reserve {value}"}
value.staff_cost: {en: "staff {value} a year", de: "Personal {value} pro Jahr"}
value.administration_cost: {en: "administration {value} a year", de: "Verwaltung {value} pro Jahr"}
value.upkeep_share: {en: "all upkeep {value}", de: "Instandhaltung einheitlich {value}"}
value.tariff_rise: {en: "tariff {value}", de: "Tarif {value}"}
value.energy_price_rise: {en: "energy {value}", de: "Energie {value}"}
value.cost_rise: {en: "other costs {value}", de: "übrige Kosten {value}"}
value.loan_share: {en: "{value} borrowed", de: "{value} Fremdkapital"}
value.loan_rate: {en: "interest {value}", de: "Zins {value}"}
value.loan_years: {en: "{value} years", de: "{value} Jahre"}
value.joining_years: {en: "all by year {value}", de: "alle bis zum Jahr {value}"}
value.first_year_share: {en: "{value} in the first", de: "{value} im ersten"}
value.carrier: {en: "{price}, {grams} g CO₂/kWh", de: "{price}, {grams} g CO₂/kWh"}
value.asset: {en: "{years} years, upkeep {upkeep}", de: "{years} Jahre, Instandh. {upkeep}"}
value.demand: {en: "buildings: {count}, typical days: {days}", de: "Gebäude: {count}, Typtage: {days}"}
value.weather: {en: a synthetic year, de: synthetisches Jahr}

# The annex and the map
annex: {en: "Annex: plants, streets and customers", de: "Anhang: Anlagen, Straßen und Kunden"}
annex.customers: {en: "Each customer's year, by street", de: "Jahreskosten jedes Kunden, nach Straßen"}
annex.technical:
  en: The technical annex follows.
  de: Stundenwerte und technische Einzelheiten stehen im englischen Bericht und in der Arbeitsmappe.
plants: {en: Plants and stores, de: Anlagen und Speicher}
where: {en: Where, de: Standort}
size: {en: Size, de: Größe}
of_which_new: {en: Of which new, de: Davon neu}
in_buildings: {en: "In buildings: {count}", de: "In Gebäuden: {count}"}
by_street: {en: "Lines by street: {name}", de: "Leitungen nach Straßen: {name}"}
street: {en: Street, de: Straße}
unnamed: {en: Streets without a name, de: Straßen ohne Namen}
to: {en: to, de: bis}
main_sizes: {en: Size of the mains, de: Größe der Hauptleitung}
mains_m: {en: Mains (m), de: Hauptleitung (m)}
service_m: {en: Service lines (m), de: Hausanschlüsse (m)}
service_count: {en: Service lines, de: Hausanschlüsse}
node.building: {en: "Building {id}", de: "Gebäude {id}"}
node.site: {en: "Site {id}", de: "Standort {id}"}
map: {en: Map of the plan, de: Karte des Plans}
map.plant_site: {en: Plant site, de: Erzeugerstandort}
map.grid_connection: {en: Grid connection, de: Netzanschluss}
map.line: {en: "{name} line", de: "Leitung: {name}"}
map.supply.network: {en: "On the network: {name}", de: "Am Netz: {name}"}
map.supply.own: {en: "Own plant: {name}", de: "Eigene Anlage: {name}"}
map.supply.bought: {en: "Bought: {name}", de: "Bezug: {name}"}
map.north: {en: North is up., de: Norden ist oben.}
map.note:
  en: Wider lines and larger circles have more capacity. Arrows show one-way flow.
  de: Breitere Linien und größere Kreise haben mehr Leistung. Pfeile zeigen die Flussrichtung.
map.retrofit:
  en: What is solid is new, what is hollow exists, and what is half filled is enlarged.
  de: Gefüllt ist neu, hohl ist Bestand, halb gefüllt ist erweitert.

# The names of the catalogues and the examples. English has them from the scenario.
name.absorption_chiller: {de: Absorptionskältemaschine}
name.battery: {de: Batterie}
name.biomass: {de: Pellets}
name.biomass_boiler: {de: Pelletkessel}
name.boiler: {de: Heizkessel}
name.central_boiler: {de: Zentraler Heizkessel}
name.central_chp: {de: Zentrales BHKW}
name.central_electric_boiler: {de: Zentraler Elektrokessel}
name.central_heat_pump: {de: Großwärmepumpe}
name.central_heat_store: {de: Zentraler Wärmespeicher}
name.central_pv: {de: Freiflächen-Photovoltaik}
name.central_solar_thermal: {de: Freiflächen-Solarthermie}
name.chiller: {de: Kältemaschine}
name.chip_boiler: {de: Hackschnitzelkessel}
name.chips: {de: Hackschnitzel}
name.chp: {de: BHKW}
name.cold_store: {de: Kältespeicher}
name.cooling: {de: Kälte}
name.district_heat: {de: Fernwärme}
name.dry_cooler: {de: Rückkühler}
name.dumped_heat: {de: Rückgekühlte Wärme}
name.electric_boiler: {de: Elektrokessel}
name.electricity: {de: Strom}
name.ground_heat_pump: {de: Erdwärmepumpe}
name.heat: {de: Wärme}
name.heat_pump: {de: Wärmepumpe}
name.heat_store: {de: Wärmespeicher}
name.house_boiler: {de: Hauskessel}
name.house_heat_pump: {de: Hauswärmepumpe}
name.oil: {de: Heizöl}
name.oil_boiler: {de: Ölkessel}
name.peak_boiler: {de: Spitzenlastkessel}
name.pit_store: {de: Erdbeckenspeicher}
name.plant_electricity: {de: Strom für Erzeuger}
name.plant_gas: {de: Gas für Erzeuger}
name.pv: {de: Photovoltaik}
name.sewage_heat_pump: {de: Abwasserwärmepumpe}
name.solar_thermal: {de: Solarthermie}
name.substation: {de: Übergabestation}
name.waste_heat: {de: Abwärme}
name.waste_heat_pump: {de: Abwärme-Wärmepumpe}
name.water_heat_pump: {de: Gewässerwärmepumpe}
name.wood_chip_boiler: {de: Hackschnitzelkessel}
name.wood_chips: {de: Hackschnitzel}
