"""The fields of each request.

Generated from openapi.json by `python client/generate.py`. Do not edit.
"""
# ruff: noqa: E501

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Literal, Required, TypeAlias, TypedDict

from demoflux.client.inputs import Cells, Flag, Integer, Items, Number

ArrayInput: TypeAlias = "Number | Items | Cells | LabelledInput | RecordsInput"


class _ReturnMigrationFields(TypedDict, total=False):
    start_year: Number
    """The year of the starting population. Unit: year, on the scale of start_year."""
    report_years: Items | None
    """The only years that a projection reports. Default: every one. Unit: year, on the scale of start_year."""
    regions: Required[Items]
    """Two or more names. They label birthplace, residence, origin and destination."""
    population: Required[ArrayInput]
    """People at the start. Dimensions: (birthplace, residence). Unit: persons."""
    birth_rate: Required[ArrayInput]
    """Births. A child is a native of where its mother lives. Dimensions: (birthplace, residence); optionally year. Unit: per person per year."""
    death_rate: Required[ArrayInput]
    """Deaths. Dimensions: (birthplace, residence); optionally year. Unit: per person per year."""
    migration_rate: ArrayInput | None
    """The rate of each free flow. Default: migrants ÷ starting population. Dimensions: (birthplace, origin, destination); optionally year. The diagonal is ignored. Unit: per person per year."""
    migrants: ArrayInput | None
    """The number of each controlled flow. Default: migration_rate × starting population. Dimensions: (birthplace, origin, destination); optionally year. The diagonal is ignored. Unit: persons per year."""
    control: Literal["none", "all", "new"] | ControlInto | ControlFlows
    """Which flows are fixed numbers rather than rates: none, all, new (moves out of the birthplace), those into some regions, or a list of flows."""
    time: Literal["discrete", "continuous"]
    """Yearly steps, as in the paper's tables, or the exact differential equations."""
    second_generation: SecondGenerationInput | None
    """Follow the children of non-natives too."""
    tolerance: Number
    """For the analysis: how close yearly growth ratios must be to count as equal. Unit: none (a pure number)."""


class _ScenariosFields(TypedDict, total=False):
    scenarios: Required[Mapping[str, Sequence[Change]]]
    """By name, the changes to make to the base, in order. The base itself is run too."""
    measures: Mapping[str, Measure] | None
    """By name, what to compare. Default: the whole responses."""


class _TargetFields(TypedDict, total=False):
    vary: Required[Varied]
    """The parameter to solve for, and how it is changed."""
    measure: Required[Measure]
    """What must reach the goal: one number, so it keeps nothing."""
    value: Required[Number]
    """The goal. Unit: that of the measure."""
    bounds: Items | None
    """The least and the most that the solution may be. Default: any valid. Unit: a factor if by is scale, else that of the parameter."""


class _SensitivityFields(TypedDict, total=False):
    parameters: Required[Mapping[str, Parameter]]
    """By name, what to scale, one at a time."""
    measures: Required[Mapping[str, Measure]]
    """By name, what to watch: one number each."""
    change: Number | None
    """For arc elasticities, the relative change: 0.5 is +50%. Default: point ones. Unit: none (a pure number)."""


class _EnsembleFields(TypedDict, total=False):
    uncertain: Required[Sequence[Uncertain]]
    """Each entry is drawn independently of the others."""
    measures: Required[Mapping[str, Measure]]
    """What to summarise, by name."""
    draws: Integer
    """The number of runs. Unit: none (a count)."""
    seed: Integer
    """The same seed gives the same answer. Unit: none (a code)."""
    quantiles: Items
    """The levels to report. Unit: share, from 0 to 1."""


class _RenewalFields(TypedDict, total=False):
    start_year: Number
    """The year of the starting population. Unit: year, on the scale of start_year."""
    report_years: Items | None
    """The only years that a projection reports. Default: every one. Unit: year, on the scale of start_year."""
    fertility: Required[Schedule]
    """The natives' fertility. Unit: daughters per woman per year."""
    net_reproduction_rate: Number | None
    """Scale the natives' fertility to give this. Unit: daughters per newborn girl."""
    mortality: Required[Number | Schedule]
    """Force of mortality: a number, or a schedule from 0 whose last value holds on. Unit: per person per year."""
    max_age: Number
    """Nobody lives past this age. Unit: years."""
    initial: Required[RenewalStart]
    """The population at start_year."""
    immigration: Sequence[ConstantStream | PulseStream | GradualStream]
    """Streams of immigrants, added together. Their daughters are natives."""
    basis: Literal["arrivals", "stock"]
    """What a stream's schedule counts: those who arrive or, as in the paper, the first generation alive while the stream is on."""
    step: Number
    """The time between reported points. It does not affect their accuracy. Unit: years."""
    roots: Integer
    """How many complex pairs of roots to find, by falling real part. Unit: none (a count)."""


class _MultiregionalFields(TypedDict, total=False):
    start_year: Number
    """The year of the starting population. Unit: year, on the scale of start_year."""
    report_years: Items | None
    """The only years that a projection reports. Default: every one. Unit: year, on the scale of start_year."""
    regions: Required[Items]
    """One or more names. They label birthplace, residence, origin and destination too."""
    ages: Required[Items]
    """The rising lower bounds of the age groups, of any widths. With rates they start at 0 and the last group is open. Where it needs a width, it has that of the one before. Unit: years."""
    death_rate: ArrayInput | None
    """Deaths; above 0 in the open group. Dimensions: (region, age). Unit: per person per year."""
    migration_rate: ArrayInput | None
    """Moves. One region needs none. Dimensions: (origin, destination, age). The diagonal is ignored. Unit: per person per year."""
    method: Literal["exponential", "linear"] | None
    """The life table from rates: exponential (the default; exact for rates that are constant within groups) or linear (survivors change in a straight line)."""
    person_years: ArrayInput | None
    """Instead of rates: a life table on unit radices. Dimensions: (birthplace, residence, age). Unit: years per birth."""
    fertility: ArrayInput | None
    """Daughters per woman, by where she lives. Dimensions: (region, age). Unit: per person per year."""
    fertility_by_birthplace: ArrayInput | None
    """Instead of fertility: by where she was born as well. Dimensions: (birthplace, residence, age). Unit: per person per year."""
    past_births: ArrayInput | None
    """Instead of population: constant births before the start. Dimensions: (region). Unit: persons per year."""
    kernel: Literal["midpoint", "uniform"]
    """For the analysis: each age group counts at its midpoint, as published, or is spread evenly. The projection and complex_roots always use uniform."""
    roots: Integer
    """How many complex pairs of roots to find, by falling real part. Unit: none (a count)."""
    step: Number
    """The time between reported points. It does not affect their accuracy. Unit: years."""
    characteristic_at: Items | None
    """For the analysis: growth rates at which to tabulate the matrix Ψ. Unit: per year."""


class _RedistributionFields(TypedDict, total=False):
    start_year: Number
    """The year of the starting population. Unit: year, on the scale of start_year."""
    report_years: Items | None
    """The only years that a projection reports. Default: every one. Unit: year, on the scale of start_year."""
    regions: Required[Items]
    """Names. They label region, origin and destination."""
    population: Required[ArrayInput]
    """People at the start. Dimensions: (region). Unit: persons."""
    flows: ArrayInput | None
    """Migrants in one period. Only cida can do without. Dimensions: (origin, destination). The diagonal is ignored. Unit: persons per period."""
    period_years: Number
    """The time that flows cover. years is a multiple; results come once a period. Unit: years."""
    conserve_total: Flag
    """kinematic: rescale to the starting total, which the published model loses."""
    feedback: Literal["movers", "everyone"]
    """modified_markov: whether growth only steers movers, or also keeps people at home."""
    inertia: Number | None
    """cida, required: α. The chance of leaving after d periods is s·exp(−αd). Unit: per period."""
    max_duration: Integer
    """cida: the last, open duration of residence. Unit: periods."""
    attractiveness: ArrayInput | None
    """cida: a factor on each destination's pull. Default 1. Dimensions: (region); optionally year. Unit: none (a pure number)."""
    cost: ArrayInput | None
    """cida without flows: the cost of a move. Dimensions: (origin, destination). The diagonal is ignored. Unit: any, such as kilometres."""
    deterrence: Deterrence | None
    """cida without flows: how cost weakens a destination's pull."""
    mobility: ArrayInput | None
    """cida without flows: s in the chance of leaving. Default 1. Dimensions: (region). Unit: none (a pure number)."""


class _DemoeconomicFields(TypedDict, total=False):
    start_year: Number
    """The year of the starting population. Unit: year, on the scale of start_year."""
    report_years: Items | None
    """The only years that a projection reports. Default: every one. Unit: year, on the scale of start_year."""
    population: Required[Number]
    """The starting population [P0]. Unit: persons."""
    basic_jobs: Required[Number]
    """Jobs that serve outside demand, at the start [A1]. Unit: jobs."""
    non_economic_migrants: Required[Number]
    """Those who would come whatever the jobs, at the start [Mp1]. Unit: persons per year."""
    restriction: Required[Number]
    """Would-be migrants kept out, as by housing, at the start [R]. Unit: persons per year."""
    matching: Required[Number]
    """How often a job falls vacant [c]. Unit: per job per year."""
    information: Required[Number]
    """The would-be migrants that a vacancy draws [g]. Unit: persons per vacancy."""
    nonbasic_jobs_per_resident: Required[Number]
    """Local jobs that serve each resident [b1]. Unit: jobs per person."""
    nonbasic_jobs_per_basic_job: Required[Number]
    """Local jobs that serve each basic job [b2]. Unit: jobs per job."""
    out_migration_rate: Required[Number]
    """The rate at which residents leave [k]. Unit: per person per year."""
    natural_increase_rate: Required[Number]
    """The birth rate less the death rate [r]. Unit: per person per year."""
    basic_jobs_growth: Number
    """The exponential growth rate of basic_jobs [a]. Unit: per year."""
    non_economic_migrants_growth: Number
    """The exponential growth rate of non_economic_migrants [w]. Unit: per year."""
    restriction_growth: Number
    """The exponential growth rate of restriction [h]. Unit: per year."""
    natural_increase_of: Literal["everyone", "initial_population"]
    """Whether natural increase applies to all residents (Birg's equation 24), or to the natural population alone (equation 25, which made his tables)."""
    step: Number
    """The time between reported points. It does not affect their accuracy. Unit: years."""


class _RegionalGrowthFields(TypedDict, total=False):
    start_year: Number
    """The year of the starting population. Unit: year, on the scale of start_year."""
    report_years: Items | None
    """The only years that a projection reports. Default: every one. Unit: year, on the scale of start_year."""
    regions: Required[Items]
    """The regions' names; two for keyfitz."""
    population: Required[ArrayInput]
    """People at the start. Dimensions: (region). Unit: persons."""
    natural_increase_rate: Required[ArrayInput]
    """Births less deaths. Dimensions: (region). Unit: per person per year."""
    model: Required[Literal["keyfitz", "rogers", "birg"]]
    """What drives a flow: the first region, the origin, or both origin and destination."""
    step: Number
    """The time between reported points. It does not affect their accuracy. Unit: years."""
    net_migration_rate: Number | None
    """keyfitz: the net flow to the second region, per person in the first. Unit: per person per year."""
    migration_rate: ArrayInput | None
    """rogers: moves per person in the origin. Dimensions: (origin, destination). The diagonal is ignored. Unit: per person per year."""
    vacancy: ArrayInput | None
    """birg: γ, the jobs that fall vacant. Dimensions: (region). Unit: per person per year."""
    destination_exponent: Number | None
    """birg: α, the power of the destination's vacant jobs in a flow. Unit: none (a pure number)."""
    origin_exponent: Number | None
    """birg: β, the power of the origin's population in a flow. Unit: none (a pure number)."""
    accessibility: ArrayInput | None
    """birg: a factor on each flow. Default 1. Dimensions: (origin, destination). The diagonal is ignored. Unit: whatever makes the flow persons per year."""


class _CohortComponentFields(TypedDict, total=False):
    regions: Required[Items]
    """One or more names."""
    ages: Required[Items]
    """Lower bounds from 0 in equal widths; the last is open. The width is the step. Unit: years."""
    sexes: Sequence[Literal["female", "male"]]
    """Female and male, in that order, or female alone."""


class ReturnMigrationProjectionRequest(_ReturnMigrationFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "population",
                "growth_rate",
                "migrants_by_type",
                "return_share",
                "non_native_share",
                "second_generation",
                "migrants",
                "migration_rate",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Required[Number]
    """The horizon. Results run from start_year to start_year + years. Unit: years."""


class ReturnMigrationRequest(_ReturnMigrationFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "eigenvalues",
                "dominant_eigenvalue",
                "stable_distribution",
                "stable_non_native_share",
                "stable_after_years",
                "equilibrium",
                "equilibrium_is_stable",
                "equilibrium_is_feasible",
                "modes",
                "long_run",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Number | None
    """The horizon of a projection. Accepted here so that one body serves both. Unit: years."""


class ReturnMigrationScenariosRequest(_ScenariosFields, total=False):
    base: Required[ReturnMigrationProjectionRequest | ReturnMigrationRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class ReturnMigrationTargetRequest(_TargetFields, total=False):
    base: Required[ReturnMigrationProjectionRequest | ReturnMigrationRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class ReturnMigrationSensitivityRequest(_SensitivityFields, total=False):
    base: Required[ReturnMigrationProjectionRequest | ReturnMigrationRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class ReturnMigrationEnsembleRequest(_EnsembleFields, total=False):
    base: Required[ReturnMigrationProjectionRequest | ReturnMigrationRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class RenewalProjectionRequest(_RenewalFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "births",
                "asymptotic_births",
                "population",
                "asymptotic_population",
                "immigrant_population",
                "birth_impulses",
                "immigrant_births",
                "population_by_age",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Required[Number]
    """The horizon. Results run from start_year to start_year + years. Unit: years."""


class RenewalRequest(_RenewalFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "net_reproduction_rate",
                "intrinsic_growth_rate",
                "mean_age_stationary",
                "mean_age_stable",
                "generation_length",
                "life_expectancy",
                "intrinsic_birth_rate",
                "complex_roots",
                "births_terms",
                "population_terms",
                "stationary_births",
                "stationary_population",
                "limiting_age_distribution",
                "discounted_initial_births",
                "eventual_immigrant_births",
                "eventual_immigrant_population",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Number | None
    """The horizon of a projection. Accepted here so that one body serves both. Unit: years."""


class RenewalScenariosRequest(_ScenariosFields, total=False):
    base: Required[RenewalProjectionRequest | RenewalRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class RenewalTargetRequest(_TargetFields, total=False):
    base: Required[RenewalProjectionRequest | RenewalRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class RenewalSensitivityRequest(_SensitivityFields, total=False):
    base: Required[RenewalProjectionRequest | RenewalRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class RenewalEnsembleRequest(_EnsembleFields, total=False):
    base: Required[RenewalProjectionRequest | RenewalRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class MultiregionalLifeTableRequest(_MultiregionalFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "survivors",
                "person_years",
                "life_expectancy",
                "remaining_life_expectancy",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Number | None
    """The horizon of a projection. Accepted here so that one body serves both. Unit: years."""
    population: ArrayInput | None
    """Women at the start. The ages must begin at 0. Dimensions: (region, age). Unit: persons."""


class MultiregionalProjectionRequest(_MultiregionalFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "births",
                "asymptotic_births",
                "intrinsic_growth_rate",
                "population",
                "population_by_age",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Required[Number]
    """The horizon. Results run from start_year to start_year + years. Unit: years."""
    population: ArrayInput | None
    """Women at the start. The ages must begin at 0. Dimensions: (region, age). Unit: persons."""


class MultiregionalAnalysisRequest(_MultiregionalFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "intrinsic_growth_rate",
                "real_roots",
                "complex_roots",
                "lotka_growth_rate",
                "stable_births",
                "net_reproduction",
                "mean_age",
                "age_variance",
                "stable_mean_age",
                "regional_net_reproduction",
                "regional_mean_age",
                "generation_length",
                "characteristic",
                "stable_distribution",
                "stable_shares",
                "intrinsic_birth_rate",
                "intrinsic_absence_rate",
                "intrinsic_death_rate",
                "intrinsic_out_migration_rate",
                "intrinsic_in_migration_rate",
                "reproductive_value",
                "stable_equivalent_births",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Number | None
    """The horizon of a projection. Accepted here so that one body serves both. Unit: years."""
    population: ArrayInput | None
    """Women at the start. The ages must begin at 0. Dimensions: (region, age). Unit: persons."""


class MultiregionalInferenceRequest(_MultiregionalFields, total=False):
    outputs: Sequence[Literal["growth_rate", "birth_rate", "r_squared", "warnings"]] | None
    """The response fields to compute. Default: all but those marked as on request."""
    years: Number | None
    """The horizon of a projection. Accepted here so that one body serves both. Unit: years."""
    population: Required[ArrayInput]
    """Women at the start. The ages must begin at 0. Dimensions: (region, age). Unit: persons."""
    births: ArrayInput | None
    """Observed births; only their ratios matter. Default: those that would have left the youngest age group. Dimensions: (region). Unit: persons per year."""
    age_range: Items | None
    """[from, to]: fit only the groups whose lower bounds lie in it, both ends included. Default: every group. Unit: years."""


class MultiregionalScenariosRequest(_ScenariosFields, total=False):
    base: Required[
        MultiregionalLifeTableRequest
        | MultiregionalProjectionRequest
        | MultiregionalAnalysisRequest
        | MultiregionalInferenceRequest
    ]
    """An ordinary request for the action."""
    action: Literal["life-table", "projection", "analysis", "inference"]
    """Which of the family's actions to study."""


class MultiregionalTargetRequest(_TargetFields, total=False):
    base: Required[
        MultiregionalLifeTableRequest
        | MultiregionalProjectionRequest
        | MultiregionalAnalysisRequest
        | MultiregionalInferenceRequest
    ]
    """An ordinary request for the action."""
    action: Literal["life-table", "projection", "analysis", "inference"]
    """Which of the family's actions to study."""


class MultiregionalSensitivityRequest(_SensitivityFields, total=False):
    base: Required[
        MultiregionalLifeTableRequest
        | MultiregionalProjectionRequest
        | MultiregionalAnalysisRequest
        | MultiregionalInferenceRequest
    ]
    """An ordinary request for the action."""
    action: Literal["life-table", "projection", "analysis", "inference"]
    """Which of the family's actions to study."""


class MultiregionalEnsembleRequest(_EnsembleFields, total=False):
    base: Required[
        MultiregionalLifeTableRequest
        | MultiregionalProjectionRequest
        | MultiregionalAnalysisRequest
        | MultiregionalInferenceRequest
    ]
    """An ordinary request for the action."""
    action: Literal["life-table", "projection", "analysis", "inference"]
    """Which of the family's actions to study."""


class RedistributionProjectionRequest(_RedistributionFields, total=False):
    outputs: Sequence[Literal["population", "share", "flows", "warnings"]] | None
    """The response fields to compute. Default: all but those marked as on request."""
    years: Required[Number]
    """The horizon. Results run from start_year to start_year + years. Unit: years."""
    model: Literal["kinematic", "markov", "modified_markov", "cida"]
    """How migration goes on from the first period."""


class RedistributionAnalysisRequest(_RedistributionFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "escape_frequency",
                "capture_cross_section",
                "kinematic_equilibrium",
                "markov_equilibrium",
                "eigenvalues",
                "half_life_years",
                "field_strength",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Number | None
    """The horizon of a projection. Accepted here so that one body serves both. Unit: years."""
    model: Literal["kinematic", "markov", "modified_markov", "cida"]
    """How migration goes on from the first period."""


class RedistributionComparisonRequest(_RedistributionFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "population",
                "spread_percent",
                "max_growth_percent",
                "regression_slope",
                "correlation",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Required[Number]
    """The horizon. Results run from start_year to start_year + years. Unit: years."""
    models: Sequence[Literal["kinematic", "markov", "modified_markov", "cida"]]
    """The models to compare."""


class RedistributionAggregationRequest(_RedistributionFields, total=False):
    outputs: (
        Sequence[
            Literal["projected_then_merged", "merged_then_projected", "difference", "warnings"]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Required[Number]
    """The horizon. Results run from start_year to start_year + years. Unit: years."""
    model: Literal["kinematic", "markov", "modified_markov", "cida"]
    """How migration goes on from the first period."""
    merge: Required[Mapping[str, Items]]
    """Each new region's name, with the regions that it replaces."""


class RedistributionScenariosRequest(_ScenariosFields, total=False):
    base: Required[
        RedistributionProjectionRequest
        | RedistributionAnalysisRequest
        | RedistributionComparisonRequest
        | RedistributionAggregationRequest
    ]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis", "comparison", "aggregation"]
    """Which of the family's actions to study."""


class RedistributionTargetRequest(_TargetFields, total=False):
    base: Required[
        RedistributionProjectionRequest
        | RedistributionAnalysisRequest
        | RedistributionComparisonRequest
        | RedistributionAggregationRequest
    ]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis", "comparison", "aggregation"]
    """Which of the family's actions to study."""


class RedistributionSensitivityRequest(_SensitivityFields, total=False):
    base: Required[
        RedistributionProjectionRequest
        | RedistributionAnalysisRequest
        | RedistributionComparisonRequest
        | RedistributionAggregationRequest
    ]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis", "comparison", "aggregation"]
    """Which of the family's actions to study."""


class RedistributionEnsembleRequest(_EnsembleFields, total=False):
    base: Required[
        RedistributionProjectionRequest
        | RedistributionAnalysisRequest
        | RedistributionComparisonRequest
        | RedistributionAggregationRequest
    ]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis", "comparison", "aggregation"]
    """Which of the family's actions to study."""


class DemoeconomicProjectionRequest(_DemoeconomicFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "population",
                "natural_population",
                "growth_rate",
                "jobs",
                "basic_jobs",
                "nonbasic_jobs",
                "vacancies",
                "non_economic_migrants",
                "economic_migrants",
                "potential_in_migrants",
                "restriction",
                "in_migrants",
                "out_migrants",
                "cumulative_net_migration",
                "migration_effect",
                "indirect_migration_effect",
                "activity_rate",
                "basic_to_nonbasic",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Required[Number]
    """The horizon. Results run from start_year to start_year + years. Unit: years."""


class DemoeconomicRequest(_DemoeconomicFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "feedback",
                "population_terms",
                "long_run_growth_rate",
                "stationary_population",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Number | None
    """The horizon of a projection. Accepted here so that one body serves both. Unit: years."""


class DemoeconomicScenariosRequest(_ScenariosFields, total=False):
    base: Required[DemoeconomicProjectionRequest | DemoeconomicRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class DemoeconomicTargetRequest(_TargetFields, total=False):
    base: Required[DemoeconomicProjectionRequest | DemoeconomicRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class DemoeconomicSensitivityRequest(_SensitivityFields, total=False):
    base: Required[DemoeconomicProjectionRequest | DemoeconomicRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class DemoeconomicEnsembleRequest(_EnsembleFields, total=False):
    base: Required[DemoeconomicProjectionRequest | DemoeconomicRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class RegionalGrowthProjectionRequest(_RegionalGrowthFields, total=False):
    outputs: Sequence[Literal["population", "share", "net_migration", "warnings"]] | None
    """The response fields to compute. Default: all but those marked as on request."""
    years: Required[Number]
    """The horizon. Results run from start_year to start_year + years. Unit: years."""


class RegionalGrowthRequest(_RegionalGrowthFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "equilibrium_shares",
                "equilibrium_is_stable",
                "long_run_shares",
                "long_run_growth_rate",
                "eigenvalues",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    years: Number | None
    """The horizon of a projection. Accepted here so that one body serves both. Unit: years."""


class RegionalGrowthScenariosRequest(_ScenariosFields, total=False):
    base: Required[RegionalGrowthProjectionRequest | RegionalGrowthRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class RegionalGrowthTargetRequest(_TargetFields, total=False):
    base: Required[RegionalGrowthProjectionRequest | RegionalGrowthRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class RegionalGrowthSensitivityRequest(_SensitivityFields, total=False):
    base: Required[RegionalGrowthProjectionRequest | RegionalGrowthRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class RegionalGrowthEnsembleRequest(_EnsembleFields, total=False):
    base: Required[RegionalGrowthProjectionRequest | RegionalGrowthRequest]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis"]
    """Which of the family's actions to study."""


class CohortProjectionRequest(_CohortComponentFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "population",
                "total",
                "components",
                "indicators",
                "households",
                "labour_force",
                "implied_migration",
                "births",
                "births_by_age",
                "deaths",
                "transitions",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    start_year: Number
    """The year of the starting population. Unit: year, on the scale of start_year."""
    years: Required[Number]
    """The horizon. Results run from start_year to start_year + years. Unit: years."""
    report_years: Items | None
    """The only years that a projection reports. Default: every one. Unit: year, on the scale of start_year."""
    groups: Items | None
    """Population groups, such as nationalities. They add the dimension group."""
    population: Required[ArrayInput]
    """People at the start. Dimensions: (region, group, sex, age); group only with groups. Unit: persons."""
    convention: Literal["standard", "swiss"]
    """The order of events. That of the Swiss federal office needs single years of age."""
    survival: ArrayInput | None
    """Of surviving into that age group; at 0, from birth. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: probability per step, from 0 to 1."""
    death_rate: ArrayInput | None
    """Instead of survival. With wider groups the ages may be abridged: 0, 1, 5, ... Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: per person per year."""
    life_expectancy: ArrayInput | None
    """Scale death_rate to give this, at birth. Dimensions: (region, group, sex); group only with groups; optionally year. Unit: years."""
    fertility: ArrayInput | None
    """Births of both sexes per woman. Dimensions: (region, group, age); group only with groups; optionally year. Unit: per person per year."""
    total_fertility: ArrayInput | None
    """Scale fertility_pattern, or fertility, to give this. Dimensions: (region, group); group only with groups; optionally year. Unit: children per woman."""
    fertility_pattern: ArrayInput | None
    """Each age group's part of total_fertility. Dimensions: (region, group, age); group only with groups; optionally year. Unit: any scale."""
    sex_ratio_at_birth: ArrayInput | None
    """Default 1.05. Dimensions: (region); optionally year. Unit: boys per girl."""
    net_migration: ArrayInput | None
    """With the outside world. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: persons per step."""
    immigration: ArrayInput | None
    """From the outside world. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: persons per step."""
    emigration_probability: ArrayInput | None
    """Of leaving for the outside world. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: probability per step, from 0 to 1."""
    net_migration_total: ArrayInput | None
    """More net migrants, spread by a profile. Dimensions: (region, group); group only with groups; optionally year. Unit: persons per step."""
    immigration_total: ArrayInput | None
    """More immigrants, spread by a profile. Dimensions: (region, group); group only with groups; optionally year. Unit: persons per step."""
    migration_profile: ArrayInput | None
    """How totals, and migrants led by dwellings or jobs, are spread. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: any scale."""
    rogers_castro: RogersCastro | None
    """Instead of migration_profile: a model schedule by age."""
    migration_timing: Literal["split", "end", "before_births"] | None
    """External migrants come half at each end of a step (split, the default), all at its end, or all at its end but in time to count among the mothers (before_births)."""
    migration_probability: ArrayInput | None
    """Of moving between regions, by age at the step's end. Dimensions: (origin, destination, group, sex, age); group only with groups; optionally year. The diagonal is ignored. Unit: probability per step, from 0 to 1."""
    out_migration_probability: ArrayInput | None
    """Instead of migration_probability: of leaving for any other region. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: probability per step, from 0 to 1."""
    destination_share: ArrayInput | None
    """Where those leavers go. Two regions need none. Dimensions: (origin, destination, group); group only with groups; optionally year. The diagonal is ignored. Unit: any scale."""
    transition_probability: ArrayInput | None
    """Of changing group, as by naturalisation. Dimensions: (region, from_group, to_group, sex, age); optionally year. The diagonal is ignored. Unit: probability per step, from 0 to 1."""
    newborn_group: Literal["mother", "birthplace"] | None
    """A child joins its mother's group (the default), or the one named as its region."""
    newborn_group_share: ArrayInput | None
    """Instead: the groups of each group's children, summing to 1. Dimensions: (region, mother_group, group); group only with groups; optionally year. Unit: share, from 0 to 1."""
    national_population: ArrayInput | None
    """Control: all regions together, after each step. Dimensions: (sex, age); optionally year. Unit: persons."""
    national_total: ArrayInput | None
    """Control: everyone, after each step. Dimensions: (); optionally year. Unit: persons."""
    regional_total: ArrayInput | None
    """Control: each region, after each step. Dimensions: (region); optionally year. Unit: persons."""
    headship_rate: ArrayInput | None
    """Those who head a household. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: share, from 0 to 1."""
    activity_rate: ArrayInput | None
    """Those in the labour force. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: share, from 0 to 1."""
    dwellings: ArrayInput | None
    """Find the migration that fills these. Dimensions: (region); optionally year. Unit: dwellings."""
    households_per_dwelling: ArrayInput | None
    """Below 1 where homes stand empty. Default 1. Dimensions: (region); optionally year. Unit: none (a pure number)."""
    jobs: ArrayInput | None
    """Find the migration that fills these. Dimensions: (region); optionally year. Unit: jobs."""
    workers_per_job: ArrayInput | None
    """Resident labour force per job, for commuting and unemployment. Default 1. Dimensions: (region); optionally year. Unit: none (a pure number)."""
    whole_persons: Flag
    """Report whole people, in a way that keeps the totals. It does not feed back."""


class CohortRequest(_CohortComponentFields, total=False):
    outputs: (
        Sequence[
            Literal[
                "growth_ratio",
                "intrinsic_growth_rate",
                "net_reproduction",
                "damping_ratio",
                "momentum",
                "stable_equivalent",
                "stable_distribution",
                "reproductive_value",
                "stationary_population",
                "warnings",
            ]
        ]
        | None
    )
    """The response fields to compute. Default: all but those marked as on request."""
    start_year: Number
    """The year of the starting population. Unit: year, on the scale of start_year."""
    years: Number | None
    """The horizon of a projection. Accepted here so that one body serves both. Unit: years."""
    report_years: Items | None
    """The only years that a projection reports. Default: every one. Unit: year, on the scale of start_year."""
    groups: Items | None
    """Population groups, such as nationalities. They add the dimension group."""
    population: Required[ArrayInput]
    """People at the start. Dimensions: (region, group, sex, age); group only with groups. Unit: persons."""
    convention: Literal["standard", "swiss"]
    """The order of events. That of the Swiss federal office needs single years of age."""
    survival: ArrayInput | None
    """Of surviving into that age group; at 0, from birth. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: probability per step, from 0 to 1."""
    death_rate: ArrayInput | None
    """Instead of survival. With wider groups the ages may be abridged: 0, 1, 5, ... Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: per person per year."""
    life_expectancy: ArrayInput | None
    """Scale death_rate to give this, at birth. Dimensions: (region, group, sex); group only with groups; optionally year. Unit: years."""
    fertility: ArrayInput | None
    """Births of both sexes per woman. Dimensions: (region, group, age); group only with groups; optionally year. Unit: per person per year."""
    total_fertility: ArrayInput | None
    """Scale fertility_pattern, or fertility, to give this. Dimensions: (region, group); group only with groups; optionally year. Unit: children per woman."""
    fertility_pattern: ArrayInput | None
    """Each age group's part of total_fertility. Dimensions: (region, group, age); group only with groups; optionally year. Unit: any scale."""
    sex_ratio_at_birth: ArrayInput | None
    """Default 1.05. Dimensions: (region); optionally year. Unit: boys per girl."""
    net_migration: ArrayInput | None
    """With the outside world. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: persons per step."""
    immigration: ArrayInput | None
    """From the outside world. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: persons per step."""
    emigration_probability: ArrayInput | None
    """Of leaving for the outside world. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: probability per step, from 0 to 1."""
    net_migration_total: ArrayInput | None
    """More net migrants, spread by a profile. Dimensions: (region, group); group only with groups; optionally year. Unit: persons per step."""
    immigration_total: ArrayInput | None
    """More immigrants, spread by a profile. Dimensions: (region, group); group only with groups; optionally year. Unit: persons per step."""
    migration_profile: ArrayInput | None
    """How totals, and migrants led by dwellings or jobs, are spread. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: any scale."""
    rogers_castro: RogersCastro | None
    """Instead of migration_profile: a model schedule by age."""
    migration_timing: Literal["split", "end", "before_births"] | None
    """External migrants come half at each end of a step (split, the default), all at its end, or all at its end but in time to count among the mothers (before_births)."""
    migration_probability: ArrayInput | None
    """Of moving between regions, by age at the step's end. Dimensions: (origin, destination, group, sex, age); group only with groups; optionally year. The diagonal is ignored. Unit: probability per step, from 0 to 1."""
    out_migration_probability: ArrayInput | None
    """Instead of migration_probability: of leaving for any other region. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: probability per step, from 0 to 1."""
    destination_share: ArrayInput | None
    """Where those leavers go. Two regions need none. Dimensions: (origin, destination, group); group only with groups; optionally year. The diagonal is ignored. Unit: any scale."""
    transition_probability: ArrayInput | None
    """Of changing group, as by naturalisation. Dimensions: (region, from_group, to_group, sex, age); optionally year. The diagonal is ignored. Unit: probability per step, from 0 to 1."""
    newborn_group: Literal["mother", "birthplace"] | None
    """A child joins its mother's group (the default), or the one named as its region."""
    newborn_group_share: ArrayInput | None
    """Instead: the groups of each group's children, summing to 1. Dimensions: (region, mother_group, group); group only with groups; optionally year. Unit: share, from 0 to 1."""
    national_population: ArrayInput | None
    """Control: all regions together, after each step. Dimensions: (sex, age); optionally year. Unit: persons."""
    national_total: ArrayInput | None
    """Control: everyone, after each step. Dimensions: (); optionally year. Unit: persons."""
    regional_total: ArrayInput | None
    """Control: each region, after each step. Dimensions: (region); optionally year. Unit: persons."""
    headship_rate: ArrayInput | None
    """Those who head a household. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: share, from 0 to 1."""
    activity_rate: ArrayInput | None
    """Those in the labour force. Dimensions: (region, group, sex, age); group only with groups; optionally year. Unit: share, from 0 to 1."""
    dwellings: ArrayInput | None
    """Find the migration that fills these. Dimensions: (region); optionally year. Unit: dwellings."""
    households_per_dwelling: ArrayInput | None
    """Below 1 where homes stand empty. Default 1. Dimensions: (region); optionally year. Unit: none (a pure number)."""
    jobs: ArrayInput | None
    """Find the migration that fills these. Dimensions: (region); optionally year. Unit: jobs."""
    workers_per_job: ArrayInput | None
    """Resident labour force per job, for commuting and unemployment. Default 1. Dimensions: (region); optionally year. Unit: none (a pure number)."""
    whole_persons: Flag
    """Report whole people, in a way that keeps the totals. It does not feed back."""


class CohortCounts(_CohortComponentFields, total=False):
    outputs: Sequence[Literal["request", "warnings"]] | None
    """The response fields to compute. Default: all but those marked as on request."""
    population: Required[ArrayInput]
    """People in each year that has counts. Dimensions: (region, sex, age); optionally year. Unit: persons."""
    population_at: Literal["mid_year", "year_start"]
    """When people were counted. With year_start, a year's events need the next count too."""
    births: Required[ArrayInput]
    """Of both sexes, by the mother's age. Dimensions: (region, age); optionally year. Unit: events per year."""
    deaths: Required[ArrayInput]
    """By age at death. Dimensions: (region, sex, age); optionally year. Unit: events per year."""
    immigrants: ArrayInput | None
    """From abroad, by age on arrival. Dimensions: (region, sex, age); optionally year. Unit: events per year."""
    emigrants: ArrayInput | None
    """To abroad, by age on leaving. Dimensions: (region, sex, age); optionally year. Unit: events per year."""
    moves: ArrayInput | None
    """Every move, as a register counts it, by age then. Dimensions: (origin, destination, sex, age); optionally year. The diagonal is ignored. Unit: events per year."""
    migrants: ArrayInput | None
    """Instead of moves, as a census counts them: people living in another region than one step earlier, by age at the step's end. The year is that of its start. Dimensions: (origin, destination, sex, age); optionally year. The diagonal is ignored. Unit: persons per step."""
    start_year: Number | None
    """The population to project from. Default: the latest. Unit: year, on the scale of start_year."""
    years: Number | None
    """The horizon to put in the request. Default: one step. Unit: years."""


class CohortComponentScenariosRequest(_ScenariosFields, total=False):
    base: Required[CohortProjectionRequest | CohortRequest | CohortCounts]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis", "rates"]
    """Which of the family's actions to study."""


class CohortComponentTargetRequest(_TargetFields, total=False):
    base: Required[CohortProjectionRequest | CohortRequest | CohortCounts]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis", "rates"]
    """Which of the family's actions to study."""


class CohortComponentSensitivityRequest(_SensitivityFields, total=False):
    base: Required[CohortProjectionRequest | CohortRequest | CohortCounts]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis", "rates"]
    """Which of the family's actions to study."""


class CohortComponentEnsembleRequest(_EnsembleFields, total=False):
    base: Required[CohortProjectionRequest | CohortRequest | CohortCounts]
    """An ordinary request for the action."""
    action: Literal["projection", "analysis", "rates"]
    """Which of the family's actions to study."""


class ReadOptions(TypedDict, total=False):
    sheet: str
    """The sheet of a workbook: its name, or its place counted from 1."""
    dims: Items
    """Names for the dimensions: the columns of labels first, then the header rows."""
    value: str
    """The header of the column that holds the values."""
    decimal: Literal[".", ","]
    """The decimal mark of numbers in text."""
    encoding: str
    """The encoding of a text file, such as cp1250."""
    range: str
    """The cells to read, with their headers and labels, such as A6:F108."""
    select: Items
    """Each as dimension:label. Only that label is kept, and the dimension goes."""
    drop: Items
    """Labels whose rows and columns are left out."""
    totals: Literal["drop", "keep"]
    """Whether rows and columns of totals stay in the table."""
    scale: Number
    """Multiplies every value: 1000 for a table in thousands. Unit: none (a pure number)."""
    fill: Number
    """The value of every missing cell, after scale. Unit: that of the table."""


class LabelledInput(TypedDict, total=False):
    dims: Required[Items]
    """The dimensions of data, outermost first."""
    coords: Mapping[str, Items]
    """Labels by dimension, in any order. A dimension left out is in the request's order. Unit: years for year and age; other labels are text."""
    data: Required[Number | Items]
    """Nested lists, one level per dimension. Unit: that of the field."""
    between: Literal["step", "linear"]
    """With a year dimension: a value holds until the next year given, or slides to it."""


class RecordsInput(TypedDict, total=False):
    records: Required[Items]
    """One object per cell: its label under each dimension's name, and value. Unit: that of the field."""
    fill: Number | None
    """The value of every cell that has no row. Unit: that of the field."""
    between: Literal["step", "linear"]
    """With a year dimension: a value holds until the next year given, or slides to it."""


class ControlInto(TypedDict, total=False):
    into: Required[Items]
    """The regions that control immigration."""


class ControlFlows(TypedDict, total=False):
    flows: Required[Sequence[Flow]]
    """The flows that are fixed numbers."""


class SecondGenerationInput(TypedDict, total=False):
    population: ArrayInput | None
    """Those among the natives at home at the start. Default 0. Dimensions: (region). Unit: persons."""
    birth_rate: ArrayInput | None
    """Their birth rate at home. Default: the natives'. Dimensions: (region); optionally year. Unit: per person per year."""
    death_rate: ArrayInput | None
    """Their death rate at home. Default: the natives'. Dimensions: (region); optionally year. Unit: per person per year."""


class Change(TypedDict, total=False):
    path: Required[str]
    """A JSON Pointer into base, such as /birth_rate."""
    select: Mapping[str, str | Number | Items | Span]
    """Only some cells: by dimension, a label, a list of labels, or a span of years or ages. Unit: years for year and age; other labels are text."""
    set: Any
    """The new value. Without select, anything that the field takes."""
    scale: Number | None
    """A factor. Unit: none (a pure number)."""
    add: Number | None
    """An amount to add to each cell. Unit: that of the field."""


class Measure(TypedDict, total=False):
    path: Required[str]
    """A JSON Pointer into the response, such as /population."""
    select: Mapping[str, str | Number | Items | Span]
    """Only some cells: by dimension, a label, a list of labels, or a span of years or ages. Unit: years for year and age; other labels are text."""
    keep: Items
    """The dimensions that are not summed over."""
    per: Measure | None
    """Divide by this measure."""


class Varied(TypedDict, total=False):
    path: Required[str]
    """A JSON Pointer into base, such as /birth_rate."""
    select: Mapping[str, str | Number | Items | Span]
    """Only some cells: by dimension, a label, a list of labels, or a span of years or ages. Unit: years for year and age; other labels are text."""
    by: Literal["scale", "add", "set"]
    """The amount multiplies it, is added to it, or replaces it."""


class Parameter(TypedDict, total=False):
    path: Required[str]
    """A JSON Pointer into base, such as /birth_rate."""
    select: Mapping[str, str | Number | Items | Span]
    """Only some cells: by dimension, a label, a list of labels, or a span of years or ages. Unit: years for year and age; other labels are text."""


class Uncertain(TypedDict, total=False):
    path: Required[str]
    """A JSON Pointer into base, such as /birth_rate."""
    select: Mapping[str, str | Number | Items | Span]
    """Only some cells: by dimension, a label, a list of labels, or a span of years or ages. Unit: years for year and age; other labels are text."""
    by: Literal["scale", "add", "set"]
    """The amount multiplies it, is added to it, or replaces it."""
    distribution: Required[Normal | Lognormal | Uniform | Triangular]
    """Of the amount. One is drawn for each run."""
    autocorrelation: Number | None
    """Draw one amount per year instead, as a Gaussian AR(1) path with this correlation from year to year, mapped onto the distribution. For fields that vary by year. Unit: none (a pure number)."""


class Schedule(TypedDict, total=False):
    ages: Required[Items]
    """Rising ages: the bounds of the groups, or the points that the lines join. Unit: years."""
    values: Required[Items]
    """One per group if step, one per age if linear. Of persons, a step value counts the group, and a linear value is per year of age. Unit: that of the field."""
    shape: Literal["step", "linear"]
    """Constant within each group, or joined by straight lines."""


class RenewalStart(TypedDict, total=False):
    births: Number | None
    """A stable population with this many births at the start. Unit: births of girls per year."""
    population: Schedule | None
    """Women by age. Unit: persons."""


class ConstantStream(TypedDict, total=False):
    immigrants: Required[Schedule]
    """Women by age. Unit: persons arriving per year (once, in a pulse), or persons alive if basis is stock."""
    fertility: Schedule | None
    """Their own fertility. Default: the natives'. Unit: daughters per woman per year."""
    assimilation: Sequence[AssimilationTerm] | None
    """How their own fertility gives way to the natives'. Default: it never does."""
    regime: Required[Literal["constant"]]
    """The kind of stream."""
    start: Number | None
    """When it begins. Default: start_year. Unit: year, on the scale of start_year."""
    end: Number | None
    """When it stops. Default: never. Unit: year, on the scale of start_year."""


class PulseStream(TypedDict, total=False):
    immigrants: Required[Schedule]
    """Women by age. Unit: persons arriving per year (once, in a pulse), or persons alive if basis is stock."""
    fertility: Schedule | None
    """Their own fertility. Default: the natives'. Unit: daughters per woman per year."""
    assimilation: Sequence[AssimilationTerm] | None
    """How their own fertility gives way to the natives'. Default: it never does."""
    regime: Required[Literal["pulse"]]
    """The kind of stream."""
    at: Required[Number]
    """When they come. Unit: year, on the scale of start_year."""


class GradualStream(TypedDict, total=False):
    immigrants: Required[Schedule]
    """Women by age. Unit: persons arriving per year (once, in a pulse), or persons alive if basis is stock."""
    fertility: Schedule | None
    """Their own fertility. Default: the natives'. Unit: daughters per woman per year."""
    assimilation: Sequence[AssimilationTerm] | None
    """How their own fertility gives way to the natives'. Default: it never does."""
    regime: Required[Literal["gradual"]]
    """The kind of stream."""
    eventual: Required[Schedule]
    """The women by age that it tends to. Unit: persons arriving per year (once, in a pulse), or persons alive if basis is stock."""
    rate: Required[Number]
    """How fast it gets there: the paper's ν. Unit: per year."""


class Deterrence(TypedDict, total=False):
    function: Required[Literal["power", "exponential"]]
    """cost^−parameter, or exp(−parameter · cost)."""
    parameter: Required[Number]
    """The strength; 0 ignores cost. Unit: none for power; per unit of cost for exponential."""


class RogersCastro(TypedDict, total=False):
    a1: Number
    """The level in childhood. Unit: none (a pure number)."""
    alpha1: Number
    """The rate of descent in childhood. Unit: per year."""
    a2: Number
    """The level of the working-age peak. Unit: none (a pure number)."""
    alpha2: Number
    """The rate of descent from that peak. Unit: per year."""
    mu2: Number
    """The age that places that peak. Unit: years."""
    lambda2: Number
    """The rate of ascent to that peak. Unit: per year."""
    a3: Number
    """The level of the retirement peak. Unit: none (a pure number)."""
    alpha3: Number
    """The rate of descent from that peak. Unit: per year."""
    mu3: Number
    """The age that places that peak. Unit: years."""
    lambda3: Number
    """The rate of ascent to that peak. Unit: per year."""
    c: Number
    """The level common to all ages, the oldest too. Unit: none (a pure number)."""
    female_share: Number
    """Females among the migrants. In a model of females alone, all are. Unit: share, from 0 to 1."""


class Flow(TypedDict, total=False):
    birthplace: Required[str]
    """The region where they were born."""
    origin: Required[str]
    """The region that they leave."""
    destination: Required[str]
    """The region that they enter."""


Span = TypedDict("Span", {"from": Number | None, "to": Number | None}, total=False)


class Normal(TypedDict, total=False):
    name: Required[Literal["normal"]]
    """The kind of distribution."""
    mean: Required[Number]
    """Its mean. Unit: that of the parameter, or none if it scales."""
    sd: Required[Number]
    """Its standard deviation. Unit: that of the parameter, or none if it scales."""


class Lognormal(TypedDict, total=False):
    name: Required[Literal["lognormal"]]
    """The kind of distribution."""
    median: Required[Number]
    """Its median. Unit: that of the parameter, or none if it scales."""
    sigma: Required[Number]
    """The logarithm's standard deviation. Unit: none (a pure number)."""


class Uniform(TypedDict, total=False):
    low: Required[Number]
    """The least value. Unit: that of the parameter, or none if it scales."""
    high: Required[Number]
    """The greatest value. Unit: that of the parameter, or none if it scales."""
    name: Required[Literal["uniform"]]
    """The kind of distribution."""


class Triangular(TypedDict, total=False):
    low: Required[Number]
    """The least value. Unit: that of the parameter, or none if it scales."""
    high: Required[Number]
    """The greatest value. Unit: that of the parameter, or none if it scales."""
    name: Required[Literal["triangular"]]
    """The kind of distribution."""
    mode: Required[Number]
    """The likeliest value. Unit: that of the parameter, or none if it scales."""


class AssimilationTerm(TypedDict, total=False):
    weight: Required[Number]
    """The weights sum to 1; some may be negative. Unit: none (a pure number)."""
    rate: Required[Number]
    """How fast this part fades, from start_year on. Unit: per year."""


# In these fields, and in the entries of these, a Series stands for its values alone.
LIST_FIELDS = frozenset(
    [
        "age_range",
        "ages",
        "bounds",
        "characteristic_at",
        "dims",
        "drop",
        "groups",
        "into",
        "keep",
        "models",
        "outputs",
        "quantiles",
        "records",
        "regions",
        "report_years",
        "select",
        "sexes",
        "values",
    ]
)
MAPS_OF_LISTS = frozenset(["coords", "merge", "select"])
