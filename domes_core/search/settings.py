"""Every number that steers a search. Only `PaperSettings` is public: `benchmarks.operators` tunes the rest."""

from dataclasses import dataclass, field

from domes_core.sizing.settings import CommitmentSettings

TASKS = "domes_core.search.evolution.loop"
"""The module that loads all that a worker of the search needs."""
Options = tuple[float, ...]
"""One of them is picked at random each time."""


@dataclass(frozen=True)
class PaperSettings:
    """The first four defaults are those of the paper's section 3."""

    population: int = 100
    """Individuals in a generation: the paper's a."""
    tolerance: float = 1e-3
    """Stop when the worst individual is this near the best: b."""
    generations: int = 100
    """Stop after this many: J."""
    mutation_rate: float = 0.05
    milp_gap: float = 5e-3
    """Relative gap at which an individual's MILP stops."""
    milp_time_limit_s: float = 20.0
    """Solver time for an individual's MILP."""


@dataclass(frozen=True)
class Equipment:
    """What `equip` offers, and to how many buildings."""

    buildings: int
    switched: bool = False
    plain: bool = False
    """Converters with on/off states, and those without."""
    stores: bool = False
    """For what the former make."""
    scatter: float = 0.0
    """How far chance upsets the order by demand."""


@dataclass(frozen=True)
class ScheduleSettings:
    """How the budget is shared out."""

    most_days: int = 24
    """With more typical days than this, layouts are evaluated on `fewer_days` and priced on all."""
    fewer_days: int = 12
    small_binaries: int = 120
    small_flows: int = 20_000
    """Up to these two, the whole MILP runs beside the search: it may well prove the optimum."""
    milp_share: float = 0.85
    milp_share_alone: float = 0.5
    """That MILP's share of the time that is left, with a worker of its own and without."""
    equipping: tuple[Equipment, ...] = (
        Equipment(8, switched=True),
        Equipment(12, plain=True),
        Equipment(8, switched=True, plain=True),
        Equipment(2, stores=True),
        Equipment(2, switched=True, stores=True),
    )
    """The best layout is offered each in turn. Stores come last, since they make it slow to evaluate and to price."""
    patience: int = 1800
    """The search ends after this many attempts without a better layout, and twice those that led to the best."""
    patience_per_site: int = 30
    redesign_attempts: int = 100
    """Redesigning a network weighs every user, and counts as an attempt for each, up to so many."""
    window_share: float = 0.2
    window_s: float = 10.0
    window_evaluations: int = 12
    window_gain: float = 5e-4
    """It also ends once the best cost has fallen by less than this share in a window that lasts all three above."""
    least_gain: float = 1e-5
    """A smaller share does not count as better."""
    most_reserve: float = 0.35
    """Of the budget: the most that is kept back for pricing the best layout."""
    least_task_share: float = 0.3
    """Of the time that is left: what a task may take even so."""
    most_task_share: float = 0.4
    """Of the budget: the most that a task may take."""
    noted_saving: float = 0.01
    """A plan says so if a layout that looks this much cheaper was left unpriced."""
    bound_share: float = 0.6
    """Of the time that is left: for a lower bound."""
    bound_share_beside: float = 0.95
    """The same, where the search has another worker meanwhile."""
    most_splits: int = 150
    """Of the lower bound's ranges of size."""
    repeatable_nodes: int = 200
    """Stands in for the time limit of a MILP in a run that may not depend on the clock."""
    solver_share: float = 0.9
    exact_share: float = 0.97
    """Of the time that is left: for one of the paper's MILPs, and for that of `exact`."""
    closing_s: float = 0.5
    """Kept back from both, to price their plan."""


@dataclass(frozen=True)
class PopulationSettings:
    size: int = 12
    per_niche: int = 2
    """Members with the same plants at their plant sites."""
    first_greed: float = 0.25
    last_greed: float = 0.75
    """The probability that the next best member becomes a parent, at the start of the budget and at its end."""
    same_gap: float = 0.85
    more_gap: float = 0.8
    other_gap: float = 0.4
    """Of a parent's cost of whole states: what is expected of a child with the same on/off units, more, or others."""
    learnt_gap: float = 0.7
    """Of what such a unit has added before: what is expected of a new one."""
    learnt_rank: int = 3
    """The lower third of those earlier figures counts."""


@dataclass(frozen=True)
class BreedingSettings:
    first_refining: float = 0.15
    last_refining: float = 0.25
    """The probability of refining the best layout's states in place of breeding, at the start and at the end."""
    redesigning: float = 0.15
    redesigning_with_states: float = 0.02
    """The probability of redesigning one of its networks, and that where units on a line have on/off states."""
    equipping: float = 0.1
    equipping_scatter: float = 0.7
    """The probability of offering a parent one of the schedule's equipments instead, and with what scatter."""
    crossover: float = 0.15
    carrier_crossover: float = 0.3
    """Of crossovers: those that swap a carrier, and not a region."""
    mutations: tuple[int, ...] = (1, 1, 1, 2, 2, 3)
    """How many operators make one child."""
    most_clones: int = 30
    """Children in a row that bring nothing new, after which the search attends to its workers."""
    clone_retry: float = 0.02
    """An evaluation is partly luck, so a clone gets another with this probability."""
    most_growth: int = 24
    """A child may be twice as bulky as its parent, and this much more. Bulkier ones hold up a worker for long."""
    most_unsettled: int = 12
    """Buildings that one child may give stores or on/off units, other than those known as their best supply."""
    tolerance: float = 0.003
    """At the start, a child this much dearer than the best is still evaluated in full; at the end, none."""
    guess_tolerance: float = 0.005
    """The same for the first guesses of a small district."""
    polished_members: int = 3
    polished_within: float = 0.003
    """So many of the best members are polished, if they are within this share of the best."""
    refinements: int = 3
    """Refining is partly luck, so the best layout gets so many tries for each set of units."""
    most_hubs: int = 8
    """Plant sites that get a first guess of their own."""


@dataclass(frozen=True)
class OperatorSettings:
    weights: dict[str, float] = field(
        default_factory=lambda: {
            "toggle_site": 4,
            "connect": 2,
            "cut": 2,
            "follow_prices": 2,
            "swap_site": 2,
            "thin": 1,
            "add_profitable": 3,
            "move_hub": 1,
            "toggle_technology": 1,
            "regrow": 1,
            "add_line": 1,
            "toggle_gate": 1,
            "downsize": 2,
        }
    )
    """How often each operator is picked."""
    connected: tuple[int, ...] = (1, 1, 2, 3, 8)
    """Users that `connect` joins."""
    drop_own_plants: float = 0.8
    any_line: float = 0.3
    """`add_line` adds a single line anywhere with this probability."""
    with_store: float = 0.8
    """A new unit with on/off states comes with a store with this probability."""
    thin_below: Options = (0.3, 1.0, 3.0)
    """`thin` looks at plants whose cost by size is below this many times their fixed cost."""
    thin_one_technology: float = 0.6
    thin_share: float = 0.7
    spread: float = 0.3
    """`toggle_technology` completes a technology that some buildings have with this probability."""
    replace_others: float = 0.3
    few_stores: int = 2
    """So many stores may always join a network at once."""
    keep_stores: float = 0.7
    close_hub: float = 0.6
    feed_from_new_hub: float = 0.5
    close_other_gates: float = 0.5
    free_line: float = 0.2
    second_way: float = 0.3
    """`downsize` lifts a limit with the first probability, and else closes a loop with the second."""
    most_appraised: int = 200
    """Plants that `add_profitable` looks at."""
    best_appraised: int = 3
    profitable_plants: tuple[int, ...] = (1, 1, 3)
    price_doubts: Options = (0.0, 0.05, 0.15)
    """By what share `follow_prices` scatters the network's prices."""
    lay_anew: float = 0.4
    """`follow_prices` forgets the parent's lines with this probability."""


@dataclass(frozen=True)
class RoutingSettings:
    """A drag is how much a metre of any path counts against a metre to be built. Noise scatters the streets' costs."""

    drag: float = 0.1
    first_drag: float = 0.3
    regrow_drags: Options = (0.02, 0.2, 1.0)
    regrow_noises: Options = (0.0, 0.3)
    reach_drags: Options = (0.0, 0.02, 0.1)
    reach_noises: Options = (0.0, 0.1, 0.3)
    fresh_trees: int = 4
    """Laid anew before a network is rerouted stretch by stretch."""
    ways: int = 4
    """Other ways that are tried in place of a stretch, from either side."""
    most_work: int = 30_000
    """Lines costed for one network, over all the layouts tried."""
    work_per_layout: int = 10
    lines_per_work: int = 10
    """Finding other ways counts as costing one line in so many."""
    neighbourhood_sizes: tuple[int, ...] = (500, 1500, 4000, 10_000)
    """For each sweep over a Steiner tree: the pieces that a neighbourhood has to join, times its streets."""
    neighbourhood_core: float = 0.4
    """The share of a neighbourhood's nodes, from its centre, that need none of their own in that sweep."""
    most_neighbourhoods: int = 600
    steiner_share: float = 0.8
    """Of a task's time."""
    most_branchings: int = 20
    """For a neighbourhood whose linear program is not whole."""
    least_designed_users: int = 20
    """A network without standard sizes is redesigned as a whole only if it could have so many users."""
    quick_choices: int = 6
    swap_choices: int = 40
    final_choices: int = 300
    """Kept for each subtree with standard sizes: by `follow_prices`, while streets are swapped, and at the end."""
    most_careful_nodes: int = 600
    """A tree with more keeps fewer of the last two, in proportion."""
    swap_share: float = 0.4
    """Of a task's time: the most for swapping streets."""
    first_swap_work: int = 400_000
    most_swap_work: int = 4_000_000
    """Choices weighed while streets are swapped: with one for each subtree, and then with many."""


@dataclass(frozen=True)
class EvaluationSettings:
    most_idle_stores: int = 2
    """New stores away from any unit with on/off states that are kept, though the relaxed LP has no use for them."""
    new_step: float = 0.2
    known_step: float = 0.07
    """Relative change of size that is tried, for units without states and for those with their parent's."""
    most_refined: int = 4
    """Nodes, besides the plant sites, whose units one refinement looks at."""
    afresh: float = 0.5
    forget: float = 0.7
    """A refinement starts afresh with the first probability, and then forgets each unit's states with the second."""
    longer_runs: float = 0.4
    """Otherwise it fills one unit's pauses of an hour with this probability."""
    size_spreads: Options = (0.05, 0.1, 0.25)
    refining_steps: tuple[float, float] = (0.04, 0.16)


@dataclass(frozen=True)
class OwnSupplySettings:
    """How the best supply of buildings without a line is found."""

    most_classes: int = 8
    first_band: float = 1.25
    """Buildings are alike within this factor of annual demand. It is squared while there are too many classes."""
    load_band: float = 1.5
    """They are alike within this factor of full-load hours."""
    widest_band: float = 10.0
    close: float = 0.04
    """Plants that need no solver are tried in every building, if they are within this share of their class's best."""
    hint_reach: float = 4.0
    """Within this factor of the demand of the largest class, only the plants that did well there are tried."""
    same_shape: float = 0.01
    """Demands that differ by less, as a share of their mean and apart from their scale, always share states."""
    batch: int = 20
    quick_batch: int = 400
    """Buildings in one task, with stores or on/off units and without."""


@dataclass(frozen=True)
class FinalistSettings:
    """When the model prices a layout."""

    worth_pricing: float = 3e-4
    """Before the end, a layout must promise to be this much cheaper than the last."""
    worth_securing: float = 3e-3
    """Where pricing is slow, such a saving does not wait for the end, at which every worker may be busy."""
    worth_at_once: float = 0.03
    """Such a saving does not wait for the first guesses to end."""
    securing_within: float = 3.0
    """That holds once the time left is below this many pricings."""
    time_margin: float = 1.3
    extra_s: float = 0.3
    """The time to keep for a pricing is the last one's times the margin, and this."""
    memory: float = 0.7
    """The share of the last time that is still expected after a quicker pricing."""
    base_bulk: int = 12
    base_sites: int = 200
    """Pricing an empty layout takes as long as so many more plants on a line, or so many more beside another."""
    first_pause: float = 0.02
    repeatable_pause: float = 0.25
    most_pause: float = 0.15
    """Shares of the budget between two pricings: after the first, with a count of evaluations, and otherwise."""
    pause_factor: float = 5.0
    """The search runs at least this many times as long as it prices."""
    rescue_share: float = 0.2
    """Of the time that is left: for the MILP of a best layout that could not be priced."""


@dataclass(frozen=True)
class SearchSettings:
    schedule: ScheduleSettings = ScheduleSettings()
    population: PopulationSettings = PopulationSettings()
    breeding: BreedingSettings = BreedingSettings()
    operators: OperatorSettings = field(default_factory=OperatorSettings)
    routing: RoutingSettings = RoutingSettings()
    evaluation: EvaluationSettings = EvaluationSettings()
    commitment: CommitmentSettings = field(default_factory=CommitmentSettings)
    own_supply: OwnSupplySettings = OwnSupplySettings()
    finalists: FinalistSettings = FinalistSettings()


DEFAULTS = SearchSettings()
