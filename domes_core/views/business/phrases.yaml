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
