"""Scenario format 1. Units are kW, kWh, m, years, degrees C and EUR; coordinates are WGS84."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Annotated, Literal, NamedTuple, get_args

import numpy as np
from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field

from domes_core.scenario.business import Business
from domes_core.scenario.part import Amount, Part, Share

FORMAT = 1
DAYS = 365
HOURS = 24
MOST_STAGES = 30
LATEST_YEAR = 2200


class Unquoted(str):
    """Text that stood in a file without quotes. Only its field can say whether `01` is a number or a name."""


def _number_or_name(value: object) -> object:
    if not isinstance(value, Unquoted):
        return value
    try:
        return float(value.replace(".", "") if value.lower().lstrip("+-") in (".nan", ".inf") else value)
    except ValueError:
        return str(value)


def _outline(text: str) -> str:
    """Only a glance, since a district has thousands. `geometry.footprints` passes over one that is no shape."""
    if text and not re.fullmatch(r"(?i)\s*(MULTI)?POLYGON\s*\(\s*\([-\d.,()\s]+\)\s*\)\s*", text):
        raise ValueError("write it as POLYGON ((0 0, 10 0, 10 8, 0 0))")
    return text


Positive = Annotated[float, Field(gt=0)]
Efficiency = Annotated[float, Field(gt=0, le=1)]
Longitude = Annotated[float, Field(ge=-180, le=180)]
Latitude = Annotated[float, Field(ge=-90, le=90)]
Name = Annotated[str, Field(min_length=1)]
CalendarYear = Annotated[int, Field(ge=1900, le=LATEST_YEAR)]
Hourly = Annotated[float | str, BeforeValidator(_number_or_name)]
"""A number, or the name of a column of the series."""
Build = Literal["allowed", "forced", "forbidden"]
Connect = Literal["must", "may", "never"]
Role = Literal["building", "plant_site", "grid_connection", "junction"]


class Time(Part):
    """Which days stand for the year. Give `typical_days` or `day_map`; with neither, ten typical days are made."""

    typical_days: Annotated[int, Field(ge=1, le=DAYS)] | None = None
    """Number of clusters; the peak day of each demanded carrier is added. 365 takes every day as it is."""
    day_map: str | None = None
    """CSV file with the columns `day` and `represented_by`, taken exactly."""
    peak_days: bool = True
    """Whether the peak days are added to the clusters."""
    extra_days: tuple[Annotated[int, Field(ge=1, le=DAYS)], ...] = ()
    """Days (1-365) that stand for themselves, besides the others. Making a plan hold all year adds to them."""
    whole_year: bool = False
    """A search ends by making its plan hold in all 8,760 hours. It has no effect beside a `day_map`."""

    def with_extra_days(self, day_map: tuple[int, ...]) -> tuple[int, ...]:
        return tuple(day if day in self.extra_days else other for day, other in enumerate(day_map, 1))


class Weather(Part):
    """The place's year: monthly normals, from which a synthetic one is generated, and what demand follows besides."""

    lon: Longitude
    """Where the normals hold, in degrees east."""
    lat: Latitude
    """Degrees north."""
    temperature_c: Annotated[tuple[float, ...], Field(min_length=12, max_length=12)]
    """Mean air temperature of each month."""
    irradiation_kwh_m2: Annotated[tuple[Amount, ...], Field(min_length=12, max_length=12)]
    """Global horizontal irradiation of each month."""
    source: str = ""
    """Where the normals come from."""
    design_temperature_c: Annotated[float, Field(ge=-60, le=35)] | None = None
    """A cold spell takes the mean of the synthetic year's two coldest days down to it. Measured hours stay."""
    holidays: tuple[Annotated[int, Field(ge=1, le=DAYS)], ...] = ()
    """Days (1-365) that generated profiles treat as Sundays. 1 January counts as a Monday."""
    standard_profiles: bool = False
    """Generated heat and electricity follow the German standard load profiles of the BDEW."""


class Period(Part):
    """Hours in which a time-of-use tariff has other prices. Where periods overlap, the last wins."""

    from_hour: Annotated[int, Field(ge=0, lt=HOURS)] = 0
    """The first hour, 0-23."""
    to_hour: Annotated[int, Field(ge=1, le=HOURS)] = HOURS
    """The hour at which it ends, 1-24. At or before `from_hour`, the period is the day's end and its start."""
    days: Literal["all", "weekdays", "weekends"] = "all"
    """1 January counts as a Monday."""
    months: tuple[Annotated[int, Field(ge=1, le=12)], ...] = ()
    """1-12; none means all."""
    import_price: float | None = None
    """EUR/kWh."""
    export_price: float | None = None
    """EUR/kWh."""


class Tariff(Part):
    """The terms of trade at a node. A node takes from its carrier what it does not state itself."""

    import_price: Hourly | None = None
    """EUR/kWh."""
    export_price: Hourly | None = None
    """EUR/kWh."""
    periods: tuple[Period, ...] = ()
    """Time-of-use prices. A price that a node states itself is free of its carrier's periods."""
    peak_charge: Amount | None = None
    """EUR a year for each kW of a node's highest hourly import."""
    max_import_kw: Hourly | None = None
    """Most that a node can buy."""
    max_export_kw: Hourly | None = None
    """Most that a node can sell."""


class Carrier(Tariff):
    """A form of energy. It can be bought if it has an import price, and sold if it has an export price."""

    import_co2: Hourly = 0.0
    """kg/kWh."""
    export_co2: Hourly = 0.0
    """kg/kWh, credited."""
    everywhere: bool = False
    """Traded at every node, not only at those that list it under `exchange`."""
    fossil: bool = False
    """What `no_new_fossil_in_buildings` bans."""
    renewable_share: Share = 0.0
    """Of what is bought: the share that counts as renewable or waste energy when it is fed into a network as it is."""


class Asset(Part):
    """Something that is paid off over its lifetime."""

    lifetime_years: Positive
    """The years over which the investment is paid off."""
    om_share: Amount = 0.0
    """Yearly operation and maintenance, as a share of the investment before any grant."""
    grant_share: Annotated[float, Field(ge=0, le=1)] = 0.0
    """Share of the investment that a grant pays."""


class Storing(NamedTuple):
    """How a technology keeps energy from one hour to the next, in the terms of `Storage`."""

    carrier: str
    discharge_rate: float
    charge_efficiency: float
    discharge_efficiency: float
    loss_per_hour: float
    loss_correction: Hourly


HourlyField = tuple[tuple[str, ...], str, Hourly, float]
"""A field that takes a number or a column: its keys, the words for it, its value, and the least that it may be."""


class Plant(Asset):
    """What every technology has."""

    cost_per_size: Amount
    """EUR per kW of the rated output, per kWp, per kWh of storage, or per m² of floor that is renovated."""
    fixed_cost: Amount = 0.0
    """EUR, paid once for a new unit of any size."""
    cost_per_kwh: Amount = 0.0
    """EUR for each kWh of the output that its size measures, besides what it takes."""
    renewable_share: Share | None = None
    """Of its output: renewable or waste energy. By default all of a renewable's or a heat pump's, and else none."""

    # Other modules ask these, and never which kind it is. A kind overrides those that apply to it.

    @property
    def takes(self) -> tuple[str, ...]:
        """The carriers that it converts or stores."""
        return ()

    @property
    def also_takes(self) -> Mapping[str, float]:
        """By carrier, the kW that it needs besides for each kW of its rated output."""
        return {}

    @property
    def makes(self) -> tuple[str, ...]:
        """What a store gives back is not made."""
        return ()

    @property
    def rated_carrier(self) -> str:
        """The carrier that its size measures."""
        raise NotImplementedError

    @property
    def size_unit(self) -> str:
        return "kW"

    @property
    def conversions(self) -> "Mapping[str, Output]":
        """By carrier, what it can be dispatched to make of what it takes."""
        return {}

    @property
    def switched(self) -> bool:
        """Whether it has an on/off state."""
        return False

    @property
    def free_yield(self) -> Hourly | None:
        """The kW per unit of size that it can make without taking anything."""
        return None

    @property
    def storing(self) -> Storing | None:
        return None

    @property
    def stores(self) -> bool:
        return self.storing is not None

    @property
    def roof_per_size_m2(self) -> float:
        return 0.0

    @property
    def saved_share(self) -> float:
        """Of its building's space heat, which it saves at its largest size."""
        return 0.0

    def hourly_fields(self) -> Iterator[HourlyField]:
        yield from ()


class Renewable(Plant):
    """A plant whose output follows the weather (Eq. 7)."""

    kind: Literal["renewable"]
    """Makes it a renewable."""
    output: Name
    """The carrier that it makes."""
    availability: Hourly
    """kW per unit of size, such as the column `pv_yield`."""
    curtailable: bool = False
    """Whether output may be thrown away."""
    roof_m2: Amount = 0.0
    """What a unit of size takes of a node's `usable_roof_m2`."""

    @property
    def makes(self) -> tuple[str, ...]:
        return (self.output,)

    @property
    def rated_carrier(self) -> str:
        return self.output

    @property
    def size_unit(self) -> str:
        """It is rated at its peak, unless it is steady, or drawn on at will and not named after the sun."""
        column = self.availability
        peaks = isinstance(column, str) and (not self.curtailable or re.search("pv|sun|sol", column, re.IGNORECASE))
        return "kWp" if peaks else "kW"

    @property
    def free_yield(self) -> Hourly:
        return self.availability

    @property
    def roof_per_size_m2(self) -> float:
        return self.roof_m2

    def hourly_fields(self) -> Iterator[HourlyField]:
        yield ("availability",), "availability", self.availability, 0


class Carnot(Part):
    """The Carnot COP: supply temperature over its lift from the source, in kelvin."""

    supply_c: Hourly
    """Degrees C of the heat or cold that is made."""
    source_c: Hourly
    """Degrees C of the air, ground or water that gives the heat, or that takes it from a chiller."""
    cooling: bool = False
    """The output is cold, so the lift is from the supply up to the source."""
    min_lift_k: Amount = 0.0
    """A smaller lift counts as this one."""


class CarnotCorrection(Part):
    """A correction that follows the temperatures."""

    carnot: Carnot
    """The temperatures from which each hour's factor follows."""


class Output(Part):
    """Output = correction x (slope x input + offset x on), Eq. 9."""

    slope: Amount | dict[str, Amount]
    """kW out per kW in. With several inputs, one number for all or one for each input."""
    offset_kw: float = 0.0
    """Added while it is on. A negative offset lowers the efficiency at part load."""
    correction: Hourly | CarnotCorrection = 1.0
    """A factor on the whole output, such as the Carnot COP of a heat pump."""

    def slope_of(self, carrier: str) -> float:
        return self.slope.get(carrier, 0.0) if isinstance(self.slope, dict) else self.slope


class Converter(Plant):
    """A plant that can be dispatched (Eq. 9-13)."""

    kind: Literal["converter"]
    """Makes it a converter."""
    input: Name | Annotated[tuple[Name, ...], Field(min_length=1)]
    """One carrier, or a list of carriers that it can take in any mix."""
    outputs: Annotated[dict[str, Output], Field(min_length=1)]
    """By carrier. All of them must be used, and none may also be an input."""
    rated_on: Name
    """The output that its size measures. It needs a slope above 0 for each input."""
    min_load: Annotated[float, Field(ge=0, le=1)] = 0.0
    """Least rated output when on, as a share of the size."""
    auxiliary: dict[str, Amount] = {}
    """By carrier: kW that it also takes for each kW of rated output, as a heat pump takes heat from a cold network."""

    @property
    def inputs(self) -> tuple[str, ...]:
        return (self.input,) if isinstance(self.input, str) else self.input

    @property
    def switched(self) -> bool:
        return self.min_load > 0 or any(output.offset_kw != 0 for output in self.outputs.values())

    @property
    def takes(self) -> tuple[str, ...]:
        return self.inputs

    @property
    def also_takes(self) -> Mapping[str, float]:
        return self.auxiliary

    @property
    def makes(self) -> tuple[str, ...]:
        return tuple(self.outputs)

    @property
    def rated_carrier(self) -> str:
        return self.rated_on

    @property
    def conversions(self) -> Mapping[str, Output]:
        return self.outputs

    def hourly_fields(self) -> Iterator[HourlyField]:
        for carrier, output in self.outputs.items():
            keys = ("outputs", carrier, "correction")
            if isinstance(output.correction, CarnotCorrection):
                yield (*keys, "carnot", "supply_c"), "supply temperature", output.correction.carnot.supply_c, -273.15
                yield (*keys, "carnot", "source_c"), "source temperature", output.correction.carnot.source_c, -273.15
            else:
                yield keys, "correction factor", output.correction, 0


class Storage(Plant):
    """A store (Eq. 14-23)."""

    kind: Literal["storage"]
    """Makes it a store."""
    carrier: Name
    """What it holds."""
    charge_rate: Positive = 1.0
    """kW per kWh of size."""
    discharge_rate: Positive = 1.0
    """kW per kWh of size."""
    charge_efficiency: Efficiency = 1.0
    """Share of what it takes that reaches its content."""
    discharge_efficiency: Efficiency = 1.0
    """Share of what leaves its content that it delivers."""
    loss_per_hour: Annotated[float, Field(ge=0, le=1)] = 0.0
    """Share of the content lost each hour."""
    loss_correction: Hourly = 1.0
    """Factor on `loss_per_hour` (Eq. 17)."""

    @property
    def takes(self) -> tuple[str, ...]:
        return (self.carrier,)

    @property
    def rated_carrier(self) -> str:
        return self.carrier

    @property
    def size_unit(self) -> str:
        return "kWh"

    @property
    def storing(self) -> Storing:
        return Storing._make(getattr(self, name) for name in Storing._fields)

    def hourly_fields(self) -> Iterator[HourlyField]:
        yield ("loss_correction",), "factor on the loss", self.loss_correction, 0


class Renovation(Plant):
    """A measure on a building. Its `max_size` there is the floor area in m², and it is done for all of that or none."""

    kind: Literal["renovation"]
    """Makes it a renovation measure."""
    carrier: Name
    """The demand that it lowers."""
    saves: Efficiency
    """Share of the building's space heat, in every hour. The shares of several measures add up."""

    @property
    def makes(self) -> tuple[str, ...]:
        """The demand stays as it is stated, and what is saved counts as made."""
        return (self.carrier,)

    @property
    def rated_carrier(self) -> str:
        return self.carrier

    @property
    def size_unit(self) -> str:
        return "m²"

    @property
    def saved_share(self) -> float:
        return self.saves


Technology = Annotated[Renewable | Converter | Storage | Renovation, Field(discriminator="kind")]
KINDS: dict[str, type[Plant]] = {
    get_args(kind.model_fields["kind"].annotation)[0]: kind for kind in get_args(get_args(Technology)[0])
}


class Pipe(Part):
    """What turns a line's kW into a pair of water pipes. It changes a plan only through sizes with a `dn`."""

    supply_c: Annotated[float, Field(ge=0, le=150)] = 80.0
    """Degrees C. Below `return_c` in a cooling network."""
    return_c: Annotated[float, Field(ge=0, le=150)] = 50.0
    """Degrees C."""
    ground_c: Annotated[float, Field(ge=-30, le=50)] = 10.0
    """Degrees C, the year's mean at the depth of the pipes."""
    max_velocity_m_s: Positive = 2.0
    """Fastest flow allowed."""
    max_pressure_drop_pa_m: Positive = 150.0
    """Most friction allowed, in each of the two pipes."""
    roughness_mm: Amount = 0.05
    """Of the inner wall."""
    insulation_w_m_k: Positive = 0.027
    """Thermal conductivity of the insulation."""
    pump_efficiency: Efficiency = 0.7
    """Of pump and motor together."""


class Cable(Part):
    """What turns a line's kW into a three-phase cable. It changes a plan only through sizes with a cross-section."""

    voltage_kv: Positive = 0.4
    """Between phases."""
    power_factor: Efficiency = 0.95
    """Real over apparent power."""
    max_voltage_drop: Efficiency = 0.03
    """Share of the voltage that one line may lose at its capacity."""


class StandardSize(Part):
    """A row of a network's table of sizes. Give `capacity_kw`, or have it follow from `dn` or `cross_section_mm2`."""

    name: Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]
    """Unique in its table, such as `DN 50`."""
    cost_per_m: Amount
    """EUR for a metre of trench, laid."""
    capacity_kw: Positive | None = None
    """Most that can be sent."""
    loss_w_m: Amount | None = None
    """Standing loss. Without it, that of the `dn` holds, or else the network's."""
    dn: Annotated[int, Field(gt=0)] | None = None
    """A standard pipe, whose capacity and loss follow the temperatures and limits of the network's `pipe`."""
    cross_section_mm2: Annotated[int, Field(gt=0)] | None = None
    """A standard cable, whose capacity follows the network's `cable` and the line's length."""


class ServiceLine(Part):
    """What a line costs on a street that only leads to one building."""

    fixed_cost: Amount = 0.0
    """EUR for each new one, whatever its length."""
    cost_factor: Amount = 1.0
    """Factor on the network's prices per metre, other than that of the surface."""


class Pumps(Part):
    """What drives a network's flow. It is bought over meters of its own at the carrier's price, but never below 0."""

    carrier: Name
    """What the pumps run on. It needs an import price."""
    share: Annotated[float, Field(ge=0, le=1)] = 0.01
    """kWh for each kWh that a node feeds into the network."""


class Network(Asset):
    """Pipes or cables for one carrier (Eq. 26-29)."""

    bidirectional: bool = False
    """Whether a line carries flow both ways. It is paid once."""
    users_feed_in: bool = True
    """If false, a node with demand for the carrier never sends more than it receives."""
    cost_per_kw_m: Amount = 0.0
    """EUR per kW of capacity and metre."""
    cost_per_m: Amount = 0.0
    """EUR per metre of a new line of any capacity."""
    loss_per_m: Amount = 0.0
    """Share of the power sent that is lost per metre."""
    loss_correction: Hourly = 1.0
    """Factor on `loss_per_m` (Eq. 6) and on the standing loss."""
    loss_w_m: Amount = 0.0
    """Standing loss, whatever flows. It comes out of what arrives; on a two-way line, half at each end."""
    sizes: tuple[StandardSize, ...] = ()
    """Each line is then one of these, or past the largest several alike. Their prices replace the two above."""
    surfaces: dict[str, Amount] = {}
    """By a street's `surface`: EUR per metre that digging it adds."""
    service: ServiceLine | None = None
    """The price of a line that only leads to one building, where that differs."""
    pumps: Pumps | None = None
    """Their energy is part of the cost."""
    min_renewable_share: Share = 0.0
    """Least share of renewable and waste energy in what the plant sites make or buy of the carrier in a year."""
    backup: bool = False
    """Each plant site can feed in its highest load with its largest plant out."""
    pipe: Pipe | None = None
    """Its lines are ordered as pipes."""
    cable: Cable | None = None
    """Its lines are ordered as cables."""


class Demand(Part):
    """What a node needs of one carrier. Give either `shape` or `profile`."""

    shape: str | None = None
    """A column of the series."""
    profile: str | None = None
    """A generated profile, such as `hotel_heat`."""
    annual_mwh: Amount | None = None
    """The year's total. Without it, a `shape` is read as kW."""
    estimated: bool = False
    """The total is an estimate, such as from floor area and use. Clear it when a known figure replaces that."""
    full_load_hours: Annotated[float, Field(ge=1, le=DAYS * HOURS)] | None = None
    """The year's kWh over the building's own peak in kW. Its `profile` is made flatter or sharper to meet both."""

    @property
    def diversified(self) -> bool:
        """Whether its hours are a mean over many buildings, whose peak is below that of any one."""
        return self.profile is not None and self.full_load_hours is None


class Site(Part):
    """A technology at a node."""

    max_size: Amount
    """Largest size, including what exists."""
    existing_size: Amount = 0.0
    """What exists is free and stays. Enlarging it pays no fixed cost."""
    until_year: CalendarYear | None = None
    """The last year in which what exists works. Only a pathway reads it."""
    installed_year: CalendarYear | None = None
    """When what exists was put in. Without `until_year`, a pathway lets it work for its lifetime from then."""
    min_size: Amount = 0.0
    """Least size if it is built, including what exists."""
    follows_demand: bool = False
    """The app keeps `max_size` in step with the building's demand. Typing a size clears it."""
    build: Build = "allowed"
    """`forced` builds it whatever it costs; `forbidden` adds nothing to what exists."""


class Connection(Asset):
    """A grid connection that the search may choose, at a cost (Eq. 24-25)."""

    lifetime_years: Positive = 40.0
    """The years over which the investment is paid off."""
    fixed_cost: Amount = 0.0
    """EUR, for a connection of any capacity."""
    cost_per_kw: Amount = 0.0
    """EUR per kW of capacity."""
    max_kw: Positive | None = None
    """Most that it can import or export."""


class Node(Part):
    """A building, plant site, grid connection or junction."""

    id: Annotated[str, Field(min_length=1, coerce_numbers_to_str=True)]
    """Unique. It is text, so `1` and `01` are different nodes."""
    lon: Longitude
    """Degrees east."""
    lat: Latitude
    """Degrees north."""
    name: str = ""
    """Shown beside the id."""
    role: Role | None = None
    """How it is drawn until its demand, technologies or exchange say so. It never changes a plan."""
    floor_area_m2: Amount | None = None
    """From it the app estimates demand. It never changes a plan."""
    roof_area_m2: Amount | None = None
    """From it the app suggests a limit for PV. It never changes a plan."""
    usable_roof_m2: Amount | None = None
    """What the technologies with a `roof_m2` share here."""
    footprint: Annotated[str, AfterValidator(_outline)] = ""
    """A WKT polygon in metres east and north of the node, with which it moves. It never changes a plan."""
    construction_year: Annotated[int, Field(ge=1, le=2200)] | None = None
    """When it was built. It never changes a plan."""
    address: Annotated[str, Field(coerce_numbers_to_str=True)] = ""
    """Street and number. It never changes a plan."""
    present_heating: Annotated[str, Field(coerce_numbers_to_str=True)] = ""
    """How it is heated today, in any words. It never changes a plan: a plant that exists has an `existing_size`."""
    demand: dict[str, Demand] = {}
    """By carrier: what it needs."""
    technologies: dict[str, Site] = {}
    """By technology: what stands here, or may."""
    exchange: tuple[str, ...] = ()
    """Carriers that can be bought or sold here, over a connection that exists."""
    connections: dict[str, Connection] = {}
    """Carriers that can be bought or sold here if the plan pays for the connection."""
    tariffs: dict[str, Tariff] = {}
    """By carrier: the prices, charge and limits that differ here."""
    connect: dict[str, Connect] = {}
    """By network. `must` takes away the converters that would stand in for it, even those that exist. With `never`,
    lines may pass, but the node neither takes nor feeds."""


class Route(Part):
    """A network along a street."""

    existing_kw: Amount = 0.0
    """A line already there. A one-way line flows `from` -> `to`."""
    build: Build = "allowed"
    """`forced` builds it whatever it costs; `forbidden` adds nothing to what exists."""
    cost_factor: Amount = 1.0
    """Factor on the line's whole investment, for hard or easy digging."""


class Street(Part):
    """A path between two nodes that may carry any network."""

    start: Annotated[str, Field(alias="from", coerce_numbers_to_str=True)]
    """The id of the node at which it starts."""
    end: Annotated[str, Field(alias="to", coerce_numbers_to_str=True)]
    """The id of another node. Several streets may join the same two."""
    name: str = ""
    """Shown on the map."""
    path: tuple[tuple[Longitude, Latitude], ...] = ()
    """The bends between its two nodes, each as [lon, lat]."""
    length_m: Amount | None = None
    """Wins over the geodesic length of the path."""
    surface: str = ""
    """Such as `paved`. A network's `surfaces` price it."""
    service: bool | None = None
    """Whether it only leads to one building. By default it does if it is a building's only street."""
    lines: dict[str, Route] = {}
    """By carrier: what differs from a new line at the usual cost."""


class Future(Part):
    """How things may turn out otherwise. It changes no plan until a what-if study is asked for."""

    import_prices: dict[str, Amount] = {}
    """By carrier: a factor on its buying prices, at every node and hour."""
    export_prices: dict[str, Amount] = {}
    """By carrier: a factor on its selling prices."""
    technology_costs: dict[str, Amount] = {}
    """By technology: a factor on its investment."""
    network_costs: dict[str, Amount] = {}
    """By carrier: a factor on the investment in its lines."""
    demands: dict[str, Amount] = {}
    """By carrier: a factor on every node's demand."""
    interest_rate: Annotated[float, Field(ge=0, le=1)] | None = None
    """Replaces the scenario's."""
    carbon_price: Amount | None = None
    """EUR a tonne. Replaces the scenario's."""


class Stage(Future):
    """A year of a pathway in which something can be built. It takes nothing over from the stage before."""

    year: CalendarYear
    """It stands for all the years until the next stage."""
    co2_factors: dict[str, Amount] = {}
    """By carrier: a factor on its emissions, and on its credit for exports."""
    co2_cap_t: float | None = None
    """Most tonnes of CO2 a year. Replaces the scenario's."""
    min_renewable_shares: dict[str, Share] = {}
    """By network: replaces its `min_renewable_share`."""
    max_new_line_m: Amount | None = None
    """Most metres of line that are laid or enlarged in this stage, over all networks."""
    max_investment: Amount | None = None
    """Most EUR that are invested in this stage, after grants."""
    max_renovations_a_year: Amount | None = None
    """Most buildings that get a renovation measure, for each year that the stage stands for."""


@dataclass(frozen=True, eq=False)
class Tables:
    """What the files beside a scenario hold."""

    columns: dict[str, np.ndarray] = field(default_factory=dict)
    """The series, 8,760 values a column."""
    day_map: tuple[int, ...] | None = None
    """For each day of the year, the day (1-365) that represents it."""
    notes: tuple[str, ...] = ()
    """What was assumed in reading them."""

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Tables)
            and self.day_map == other.day_map
            and self.columns.keys() == other.columns.keys()
            and all(np.array_equal(v, other.columns[k], equal_nan=True) for k, v in self.columns.items())
        )


class Scenario(Part):
    """A district, what it needs, and what may be built where."""

    model_config = ConfigDict(arbitrary_types_allowed=True)

    format: Literal[1]
    """The version of the file's format."""
    name: str = "District"
    """Shown with the district and its results."""
    description: str = ""
    """Shown with the district and its results: sources, and what is assumed."""
    interest_rate: Annotated[float, Field(ge=0, le=1)] = 0.05
    """A share, for the annuity of every investment."""
    co2_cap_t: float | None = None
    """Most tonnes of CO2 a year (Eq. 31)."""
    carbon_price: Amount = 0.0
    """EUR for each tonne of CO2, after the credit for exports."""
    catalogue: str = ""
    """The catalogue that its technologies and prices came from. It never changes a plan."""
    no_new_fossil_in_buildings: bool = False
    """At a node with demand, a converter that takes only fossil carriers is neither built nor enlarged."""
    simultaneity: Efficiency = 1.0
    """What many buildings need at once, as a share of their design peaks. A generated profile is such a mean, so a
    building's design peak is its profile's peak over this. It sizes the building's own plants and service line."""
    series: str | None = None
    """CSV file of 8,760 hourly rows, beside the scenario."""
    weather: Weather | None = None
    """Generates the weather columns that the series lacks."""
    time: Time = Time()
    """The days that stand for the year."""
    carriers: dict[str, Carrier] = {}
    """Each under a name of your choice."""
    technologies: dict[str, Technology] = {}
    """Each under a name of your choice."""
    networks: dict[str, Network] = {}
    """Each under the name of its carrier."""
    reference: dict[str, str] = {}
    """For each carrier, the technology that supplies it in the reference case."""
    nodes: tuple[Node, ...] = ()
    """At least one is needed."""
    streets: tuple[Street, ...] = ()
    """Where lines may run."""
    futures: dict[str, Future] = {}
    """Named futures, for what-if studies."""
    stages: Annotated[tuple[Stage, ...], Field(max_length=MOST_STAGES)] = ()
    """By rising year. Only a pathway reads them."""
    business: Business = Business()
    """The operator's tariff, loan and other financial assumptions."""
    tables: Tables = Field(default_factory=Tables, exclude=True, repr=False)

    @property
    def must_hold(self) -> bool:
        """Whether a search ends by making its plan hold all year."""
        return self.time.whole_year and not self.tables.day_map
