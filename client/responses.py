"""The fields of each answer.

Generated from openapi.json by `python client/generate.py`. Do not edit.
"""
# ruff: noqa: E501

from __future__ import annotations

from typing import Any, Literal

from demoflux.client.arrays import Array
from demoflux.client.results import AnyResult, Record, Result


class ReturnMigrationProjection(Result):
    population: Array
    """People. Dimensions: (year, birthplace, residence). Unit: persons."""
    growth_rate: Array
    """(A P + K) ÷ P: in discrete time, P(t+1)/P(t) − 1. Null where nobody lives. Dimensions: (year, birthplace, residence). Unit: per year."""
    migrants_by_type: Array
    """Moves out of the birthplace (new), back to it (return), and between two other regions (secondary). Dimensions: (year, type). Unit: persons per year."""
    return_share: Array
    """Return moves among all moves; null if nobody moves. Dimensions: (year). Unit: share, from 0 to 1."""
    non_native_share: Array
    """Residents born elsewhere; null in an empty region. Dimensions: (year, residence). Unit: share, from 0 to 1."""
    second_generation: Array
    """Children of non-natives who live where they were born. It comes when the request has second_generation, or outputs names it. Dimensions: (year, region). Unit: persons."""
    migrants: Array
    """Every flow. Dimensions: (year, birthplace, origin, destination). Unit: persons per year. On request: name it in outputs."""
    migration_rate: Array
    """Every flow ÷ the people at risk; null for a fixed flow out of an empty cell. Dimensions: (year, birthplace, origin, destination). Unit: per person per year. On request: name it in outputs."""


class ReturnMigrationAnalysis(Result):
    eigenvalues: list[complex]
    """Those of A, by falling real part. Unit: per year."""
    dominant_eigenvalue: float
    """The largest eigenvalue of A. Unit: per year."""
    stable_distribution: Array | None
    """The shares in the end, summing to 1. Null under control. Dimensions: (birthplace, residence). Unit: share, from 0 to 1."""
    stable_non_native_share: Array | None
    """Residents born elsewhere, in the end. Null under control. Dimensions: (residence). Unit: share, from 0 to 1."""
    stable_after_years: int | None
    """The first t at which all ratios P(t)/P(t−1) are within tolerance of each other and of their limits. Null if they never are. Unit: years."""
    equilibrium: Array | None
    """−A⁻¹K, where nothing changes. Null if A is singular. Dimensions: (birthplace, residence). Unit: persons."""
    equilibrium_is_stable: bool
    """Whether every start tends to the equilibrium: all eigenvalues are negative."""
    equilibrium_is_feasible: bool
    """Whether there is an equilibrium, with no population below zero."""
    modes: list[Mode]
    """Terms that sum to the continuous solution less the equilibrium, or to all of it where there is none. On request: name it in outputs."""
    long_run: list[LongRun]
    """One entry per population: by birthplace, then residence."""


class ScenariosResponse(Result):
    results: dict[str, AnyResult]
    """Without measures: the action's response, by scenario."""
    measures: dict[str, Array]
    """With measures: each of them in every scenario."""


class TargetResponse(Result):
    solution: float
    """The factor, the addition or the value. Unit: a factor if by is scale, else that of the parameter."""
    achieved: float
    """The measure at the solution. Unit: that of the measure."""
    request: Any
    """The base with the solution put in."""
    result: AnyResult
    """The action's response to that request."""


class SensitivityResponse(Result):
    baseline: Array
    """The base's measures: (measure). Unit: that of the measure."""
    elasticity: Array
    """Point, or with change arc, elasticities: (parameter, measure). Unit: none (a pure number)."""
    changed: Array | None
    """With change: the measures after it: (parameter, measure). Unit: that of the measure."""


class EnsembleResponse(Result):
    measures: dict[str, EnsembleSummary]
    """By the measures' names."""
    draws: int
    """The runs made, failed ones included. Unit: none (a count)."""
    failed_draws: int
    """The runs left out. A warning gives the causes. Unit: none (a count)."""


class RenewalProjection(Result):
    births: Array
    """The solution of the renewal equation, without impulses. Dimensions: (year). Unit: births of girls per year."""
    asymptotic_births: Array
    """The sum of the analysis's births_terms. Dimensions: (year). Unit: births of girls per year."""
    population: Array
    """All women, immigrants included. Dimensions: (year). Unit: persons."""
    asymptotic_population: Array
    """The sum of the analysis's population_terms. Dimensions: (year). Unit: persons."""
    immigrant_population: Array
    """First-generation immigrants alive. Dimensions: (year). Unit: persons."""
    birth_impulses: list[BirthImpulse]
    """The births that pulses cause at once on the stock basis, within the horizon."""
    immigrant_births: Array
    """The part of births due to immigrant mothers. Dimensions: (year). Unit: births of girls per year. On request: name it in outputs."""
    population_by_age: Array
    """Women in single years of age. Dimensions: (year, age). Unit: persons. On request: name it in outputs."""


class RenewalAnalysis(Result):
    net_reproduction_rate: float
    """R: the integral of survival × fertility. Unit: daughters per newborn girl."""
    intrinsic_growth_rate: float
    """r: the real root of Lotka's equation; 0 if |R − 1| < 1e-9. Unit: per year."""
    mean_age_stationary: float
    """The mean age of mothers in the stationary population. Unit: years."""
    mean_age_stable: float
    """κ: the mean age of mothers in the stable population. Unit: years."""
    generation_length: float
    """ln R ÷ r, or its limit at replacement. Unit: years."""
    life_expectancy: float
    """At birth, with nobody past max_age. Unit: years."""
    intrinsic_birth_rate: float
    """The birth rate of the closed stable population. Unit: per person per year."""
    complex_roots: list[complex]
    """As many as roots asks for, with positive imaginary part. Unit: per year."""
    births_terms: list[ClosedFormTerm]
    """The closed form that births tend to. Unit: births of girls per year."""
    population_terms: list[ClosedFormTerm]
    """The closed form that the population tends to. Unit: persons."""
    stationary_births: float | None
    """The limit of births; null if they grow for ever. Unit: births of girls per year."""
    stationary_population: float | None
    """The limit of the population; null if it grows for ever. Unit: persons."""
    limiting_age_distribution: Array | None
    """Shares by single year of age; null if nobody is left. Dimensions: (age). Unit: share, from 0 to 1."""
    discounted_initial_births: float
    """F*(r): all births to the women alive at the start, discounted at r. Unit: births of girls."""
    eventual_immigrant_births: float
    """The limit of births to immigrant mothers: the paper's b. Unit: births of girls per year."""
    eventual_immigrant_population: float
    """The limit of the first generation alive: the paper's N_I. Unit: persons."""


class MultiregionalLifeTable(Result):
    survivors: Array
    """With rates: those alive in each region at each exact age. Dimensions: (birthplace, residence, age). Unit: share, from 0 to 1."""
    person_years: Array
    """Years lived in each region and age group. Dimensions: (birthplace, residence, age). Unit: years per birth."""
    life_expectancy: Array
    """With ages from 0: years lived in each region. A row sums to life expectancy at birth. Dimensions: (birthplace, residence). Unit: years."""
    remaining_life_expectancy: Array
    """With rates: years left, anywhere, to someone living in the region at that exact age. Dimensions: (region, age). Unit: years."""


class MultiregionalProjection(Result):
    births: Array
    """The solution of the renewal equation. Dimensions: (year, region). Unit: persons per year."""
    asymptotic_births: Array | None
    """Stable equivalent births, growing at the intrinsic rate. With roots above 0, also the terms of those complex pairs and of the other real roots. Null if a term is not exponential. Dimensions: (year, region). Unit: persons per year."""
    intrinsic_growth_rate: float
    """That of the uniform kernel. Unit: per year."""
    population: Array
    """With ages from 0: women. Dimensions: (year, region). Unit: persons."""
    population_by_age: Array
    """With ages from 0: women by age group. Dimensions: (year, region, age). Unit: persons. On request: name it in outputs."""


class MultiregionalAnalysis(Result):
    intrinsic_growth_rate: float
    """The rate r at which the Perron root of Ψ is 1. Unit: per year."""
    real_roots: list[float]
    """The zeros of det(Ψ − I) down to 0.1 below r, falling. A multiple zero is repeated. Unit: per year."""
    complex_roots: list[complex]
    """The rightmost zeros with a positive imaginary part, as many as roots asks for, with the uniform kernel. Unit: per year."""
    lotka_growth_rate: float | None
    """r from the mean and variance of each cell alone; null if none fits. Unit: per year."""
    stable_births: Array
    """Q: each region's share of births in the end. Dimensions: (region). Unit: share, from 0 to 1."""
    net_reproduction: Array
    """R₀ = Ψ(0): a girl's daughters, by where they are born. Dimensions: (birthplace, residence). Unit: daughters per birth."""
    mean_age: Array
    """The mother's mean age at those births; null if none. Dimensions: (birthplace, residence). Unit: years."""
    age_variance: Array
    """The variance of that age. Dimensions: (birthplace, residence). Unit: years²."""
    stable_mean_age: Array
    """The mother's mean age in the stable population. Dimensions: (birthplace, residence). Unit: years."""
    regional_net_reproduction: Array
    """(Q R₀) ÷ Q; null for a region with no stable births. Dimensions: (region). Unit: daughters per birth."""
    regional_mean_age: Array
    """The mean age of mothers at the region's stable births. Dimensions: (region). Unit: years."""
    generation_length: Array
    """log(regional_net_reproduction) ÷ r, or its limit at r = 0. Dimensions: (region). Unit: years."""
    characteristic: CharacteristicTable
    """With characteristic_at: Ψ there."""
    stable_distribution: Array
    """With ages from 0: women in the end, summing to 1. Dimensions: (birthplace, residence, age). Unit: share, from 0 to 1."""
    stable_shares: Array
    """With ages from 0: each region's share of women. Dimensions: (region). Unit: share, from 0 to 1."""
    intrinsic_birth_rate: Array
    """With ages from 0: births in the stable population. Dimensions: (region). Unit: per person per year."""
    intrinsic_absence_rate: Array
    """With ages from 0: birth rate − r, or deaths and net departures. Dimensions: (region). Unit: per person per year."""
    intrinsic_death_rate: Array
    """With rates: deaths in the stable population. Dimensions: (region). Unit: per person per year."""
    intrinsic_out_migration_rate: Array
    """With rates: departures in the stable population. Dimensions: (region). Unit: per person per year."""
    intrinsic_in_migration_rate: Array
    """With rates: arrivals, as r − births + deaths + departures. Dimensions: (region). Unit: per person per year."""
    reproductive_value: Array
    """With a start: V, the future daughters of the starting women, discounted at r, by where they are born. Dimensions: (region). Unit: persons."""
    stable_equivalent_births: Array
    """With a start: the births now of the stable population that has the same long run. Dimensions: (region). Unit: persons per year."""


class MultiregionalInference(Result):
    growth_rate: Array
    """Minus the slope over age. Dimensions: (region). Unit: per year."""
    birth_rate: Array
    """The exponential of the intercept. Dimensions: (region). Unit: per person per year."""
    r_squared: Array
    """The variance that the line explains; 1 if exactly stable. Dimensions: (region). Unit: share, from 0 to 1."""


class RedistributionProjection(Result):
    population: Array
    """People. Dimensions: (year, region). Unit: persons."""
    share: Array
    """Each region's part of that year's total. Dimensions: (year, region). Unit: share, from 0 to 1."""
    flows: Array
    """Migrants in the period that starts in that year; 0 on the diagonal. Not kinematic. Dimensions: (year, origin, destination). Unit: persons per period. On request: name it in outputs."""


class RedistributionAnalysis(Result):
    escape_frequency: Array
    """Outflow ÷ population; 0 in an empty region. Dimensions: (region). Unit: per person per period."""
    capture_cross_section: Array
    """Each region's part of all inflow; null if nobody moves. Dimensions: (region). Unit: share, from 0 to 1."""
    kinematic_equilibrium: Array
    """The total, shared out by inflow ÷ escape frequency. Dimensions: (region). Unit: persons."""
    markov_equilibrium: Array
    """Where the Markov model leads; the mean over a cycle if periodic. Dimensions: (region). Unit: persons."""
    eigenvalues: list[complex]
    """Those of the transition matrix, by falling real part. Unit: none (a pure number)."""
    half_life_years: float | None
    """period · ln ½ ÷ ln |λ₂|, with λ₂ second in modulus. Null if that is 1. Unit: years."""
    field_strength: Array
    """Flows ÷ the populations at both ends; null to or from an empty region. Dimensions: (origin, destination). Unit: per person per period. On request: name it in outputs."""


class RedistributionComparison(Result):
    population: Array
    """People. Dimensions: (model, year, region). Unit: persons."""
    spread_percent: Array
    """The largest less the smallest change over the models. Dimensions: (year, region). Unit: percent of the starting population."""
    max_growth_percent: Array
    """The change that is largest in size, with its sign. Dimensions: (year, region). Unit: percent of the starting population."""
    regression_slope: Array
    """The least-squares slope, with an intercept, of spread_percent on the size of max_growth_percent over the regions. Null at the start. Dimensions: (year). Unit: none (a pure number)."""
    correlation: Array
    """Pearson's r of the same two. Null at the start. Dimensions: (year). Unit: none (a pure number)."""


class RedistributionAggregation(Result):
    projected_then_merged: Array
    """The sums of the given regions' projections. Dimensions: (year, region). Unit: persons."""
    merged_then_projected: Array
    """The projection of the merged regions. Dimensions: (year, region). Unit: persons."""
    difference: Array
    """merged_then_projected − projected_then_merged. Dimensions: (year, region). Unit: persons."""


class DemoeconomicProjection(Result):
    population: Array
    """The residents, P. Dimensions: (year). Unit: persons."""
    natural_population: Array
    """The starting population after natural increase alone. Dimensions: (year). Unit: persons."""
    growth_rate: Array
    """(dP/dt) ÷ P; null where P is 0. Dimensions: (year). Unit: per year."""
    jobs: Array
    """Basic and nonbasic jobs together. Dimensions: (year). Unit: jobs."""
    basic_jobs: Array
    """Jobs that serve outside demand. Dimensions: (year). Unit: jobs."""
    nonbasic_jobs: Array
    """Jobs that serve residents and basic jobs. Dimensions: (year). Unit: jobs."""
    vacancies: Array
    """matching × jobs. Dimensions: (year). Unit: jobs per year."""
    non_economic_migrants: Array
    """Those who would come whatever the jobs. Dimensions: (year). Unit: persons per year."""
    economic_migrants: Array
    """Those who would come for a job: information × vacancies. Dimensions: (year). Unit: persons per year."""
    potential_in_migrants: Array
    """Economic and non-economic migrants together. Dimensions: (year). Unit: persons per year."""
    restriction: Array
    """Would-be migrants kept out. Dimensions: (year). Unit: persons per year."""
    in_migrants: Array
    """potential_in_migrants less restriction. Dimensions: (year). Unit: persons per year."""
    out_migrants: Array
    """out_migration_rate × P. Dimensions: (year). Unit: persons per year."""
    cumulative_net_migration: Array
    """The integral of in_migrants less out_migrants since the start. Dimensions: (year). Unit: persons."""
    migration_effect: Array
    """P less natural_population. Dimensions: (year). Unit: persons."""
    indirect_migration_effect: Array
    """migration_effect less cumulative_net_migration. Dimensions: (year). Unit: persons."""
    activity_rate: Array
    """jobs ÷ P; null where P is 0. Dimensions: (year). Unit: jobs per person."""
    basic_to_nonbasic: Array
    """basic_jobs ÷ nonbasic_jobs; null where the latter is 0. Dimensions: (year). Unit: none (a pure number)."""


class DemoeconomicAnalysis(Result):
    feedback: float
    """η = g·c·b1 − k: the net migration that one more resident brings. Unit: per person per year."""
    population_terms: list[ClosedFormTerm]
    """The closed form of the population. Unit: persons."""
    long_run_growth_rate: float | None
    """The limit of growth_rate; null if P is always 0. Unit: per year."""
    stationary_population: float | None
    """The limit of the population: 0 if it dies out, null if it has no bound. Unit: persons."""


class RegionalGrowthProjection(Result):
    population: Array
    """People. Dimensions: (year, region). Unit: persons."""
    share: Array
    """Of all people; null if there are none. Dimensions: (year, region). Unit: share, from 0 to 1."""
    net_migration: Array
    """Arrivals less departures, at that moment. Dimensions: (year, region). Unit: persons per year."""


class RegionalGrowthAnalysis(Result):
    equilibrium_shares: Array | None
    """For birg with one rate of natural increase, the shares at which every flow equals its counterflow, if there are such. Otherwise long_run_shares. Dimensions: (region). Unit: share, from 0 to 1."""
    equilibrium_is_stable: bool
    """Whether shares near the equilibrium move back to it; false if there is none."""
    long_run_shares: Array | None
    """The shares to which this start leads; null if it leads to none. Dimensions: (region). Unit: share, from 0 to 1."""
    long_run_growth_rate: float | None
    """The final growth rate of the total, from this start. Unit: per year."""
    eigenvalues: list[complex]
    """Those of A in dP/dt = A P; keyfitz and rogers only. Unit: per year."""


class CohortProjection(Result):
    population: Array
    """People. Dimensions: (year, region, group, sex, age); group only with groups. Unit: persons."""
    total: Array
    """Everyone in a region. Dimensions: (year, region). Unit: persons."""
    components: Array
    """The next total is this one + births − deaths + internal_in − internal_out + external_net + adjustment. Dimensions: (year, region, component). Unit: persons per step."""
    indicators: Array
    """Median age; those over 64 and those under 15 per person between; total fertility and life expectancy at birth under the year's rates. Dimensions: (year, region, indicator). Unit: years for ages and life expectancy, children per woman, or a ratio."""
    households: Array
    """With headship_rate. Dimensions: (year, region). Unit: households."""
    labour_force: Array
    """With activity_rate. Dimensions: (year, region). Unit: persons."""
    implied_migration: Array
    """The part of external_net that dwellings or jobs call for. Dimensions: (year, region). Unit: persons per step."""
    births: Array
    """By the child's group and sex. Dimensions: (year, region, group, sex); group only with groups. Unit: persons per step. On request: name it in outputs."""
    births_by_age: Array
    """Of both sexes, by the mother's group and age. Dimensions: (year, region, group, age); group only with groups. Unit: persons per step. On request: name it in outputs."""
    deaths: Array
    """By the age reached at the step's end. Dimensions: (year, region, group, sex, age); group only with groups. Unit: persons per step. On request: name it in outputs."""
    transitions: Array
    """The net gain by changes of group. Dimensions: (year, region, group); group only with groups. Unit: persons per step. On request: name it in outputs."""


class CohortAnalysis(Result):
    growth_ratio: float
    """The factor by which the population ends up growing in one step. Unit: none (a pure number)."""
    intrinsic_growth_rate: float | None
    """The logarithm of growth_ratio, divided by the step. Unit: per year."""
    net_reproduction: float | None
    """The ratio of one generation's births to the last's. Unit: none (a pure number)."""
    damping_ratio: float | None
    """growth_ratio over the largest modulus of the other eigenvalues: the factor by which departures from the stable distribution shrink in one step. Unit: none (a pure number)."""
    momentum: float | None
    """The final population over the starting one, if all fertility were at once divided by net_reproduction and nobody immigrated. Unit: none (a pure number)."""
    stable_equivalent: float | None
    """The size of the stable population that would end as large as the starting one. Unit: persons."""
    stable_distribution: Array | None
    """The shares that the population tends to; they sum to 1. Dimensions: (region, group, sex, age); group only with groups. Unit: share, from 0 to 1."""
    reproductive_value: Array | None
    """What one person adds to the population in the long run, beside an average girl in the stable population's first age group. Births are to women, so men have 0. Dimensions: (region, group, sex, age); group only with groups. Unit: none (a pure number)."""
    stationary_population: Array | None
    """The population that constant migrants from outside would sustain. Null without them, or unless growth_ratio is below 1. Dimensions: (region, group, sex, age); group only with groups. Unit: persons."""


class CohortRates(Result):
    request: Any
    """A body for this family's projection or analysis, as it stands."""


class FamilyEntry(Record):
    name: str
    """Its name in routes."""
    title: str
    """Its name in words."""
    description: str
    """The questions that it answers."""
    source: str
    """The publication that it implements."""
    actions: list[ActionEntry]
    """What it can compute: its own actions, then the studies."""


class ExampleEntry(Record):
    name: str
    """Its name in /v1/examples/{name}."""
    title: str
    """What it shows, and the source of its figures."""
    route: str
    """Where to POST it."""


class ExampleWithRequest(Record):
    name: str
    """Its name in /v1/examples/{name}."""
    title: str
    """What it shows, and the source of its figures."""
    route: str
    """Where to POST it."""
    request: Any
    """The body to POST."""


class TableResponse(Record):
    table: Array
    """Fit for an array field of a request."""
    notes: list[str]
    """What was skipped or assumed, and any unit that is stated."""


class Mode(Record):
    eigenvalue: complex
    """An eigenvalue of A. Unit: per year."""
    power: int
    """0, unless the eigenvalue is repeated and defective. Unit: none (a pure number)."""
    amplitude: Amplitude
    """The term's size in each population. Unit: persons per year^power."""


class LongRun(Record):
    birthplace: str
    """The region where its people were born."""
    residence: str
    """The region where they live."""
    behaviour: Literal["stationary", "linear", "exponential"]
    """It tends to a limit (0 included), changes as a power of time, or exponentially."""
    rate: float
    """The dominant eigenvalue upstream: the growth rate if exponential, 0 if linear, and minus the speed of approach if stationary. Unit: per year."""
    power: int
    """The power of t in the leading term: 1 if linear, more along a chain. Unit: none (a pure number)."""
    slope: float | None
    """The yearly change in the end, if linear with power 1. Unit: persons per year."""
    feasible: bool
    """False if it ends up below zero."""
    stationary_population: float | None
    """The limit, if stationary. Unit: persons."""
    stationary_time: float | None
    """The last time at which |P(t+1)/P(t) − 1| equals tolerance in continuous time; 0 if never exceeded. Null without a limit, or if it dies out faster than that for ever. Unit: years since start_year."""
    closed_form_time: float | None
    """The same by the paper's equation 89, which can be negative. Null unless the population depends on no other and the equation has a solution. Unit: years since start_year."""


class EnsembleSummary(Record):
    mean: float | Array | None
    """A number, or an array over the kept dimensions. Unit: that of the measure."""
    quantiles: Array
    """Dimensions: quantile, then the kept ones. Unit: that of the measure."""


class BirthImpulse(Record):
    year: float
    """When they happen. Unit: year, on the scale of start_year."""
    births: float
    """How many. Unit: births of girls."""


class ClosedFormTerm(Record):
    coefficient: float
    """The size; positive for a wave. Unit: that of the field, per year^power."""
    power: int
    """The power of t: 0, unless two rates coincide. Unit: none (a pure number)."""
    rate: float
    """The rate of growth; negative if the term fades. Unit: per year."""
    frequency: float
    """2π ÷ the period; 0 if it is no wave. Unit: radians per year."""
    phase: float
    """From −π to π; 0 if it is no wave. Unit: radians."""


class CharacteristicTable(Record):
    matrix: Array
    """Daughters, discounted at that rate. Dimensions: (growth_rate, birthplace, residence). Unit: daughters per birth."""
    dominant_root: Array
    """The Perron root of Ψ. Dimensions: (growth_rate). Unit: none (a pure number)."""
    determinant: Array
    """det(Ψ − I). Dimensions: (growth_rate). Unit: none (a pure number)."""


class ActionEntry(Record):
    name: str
    """The last part of the route."""
    route: str
    """Where to POST a request."""
    summary: str
    """What it computes."""
    outputs: list[str]
    """The response fields that outputs can name. A study has none."""


class Amplitude(Record):
    real: Array
    """The real part. Dimensions: (birthplace, residence). Unit: persons per year^power."""
    imag: Array
    """The imaginary part. Dimensions: (birthplace, residence). Unit: persons per year^power."""
