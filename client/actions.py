"""A typed call for each action and study.

Generated from openapi.json by `python client/generate.py`. Do not edit.
"""

from typing import Unpack

from demoflux.client import requests, responses
from demoflux.client.namespaces import AsyncCaller, AsyncFamily, Caller, Family
from demoflux.client.progress import Progress


class ReturnMigration(Family):
    def projection(
        self, **request: Unpack[requests.ReturnMigrationProjectionRequest]
    ) -> responses.ReturnMigrationProjection:
        """Population by birthplace and residence, and migrants by type, year by year."""
        return self._run(
            "return-migration/projection", request, responses.ReturnMigrationProjection
        )

    def analysis(
        self, **request: Unpack[requests.ReturnMigrationRequest]
    ) -> responses.ReturnMigrationAnalysis:
        """Eigenvalues, stable distribution, equilibrium, and each population's long run."""
        return self._run("return-migration/analysis", request, responses.ReturnMigrationAnalysis)

    def scenarios(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.ReturnMigrationScenariosRequest],
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return self._run(
            "return-migration/scenarios", request, responses.ScenariosResponse, progress
        )

    def target(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.ReturnMigrationTargetRequest],
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return self._run("return-migration/target", request, responses.TargetResponse, progress)

    def sensitivity(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.ReturnMigrationSensitivityRequest],
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return self._run(
            "return-migration/sensitivity", request, responses.SensitivityResponse, progress
        )

    def ensemble(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.ReturnMigrationEnsembleRequest],
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return self._run("return-migration/ensemble", request, responses.EnsembleResponse, progress)


class Renewal(Family):
    def projection(
        self, **request: Unpack[requests.RenewalProjectionRequest]
    ) -> responses.RenewalProjection:
        """Births and population through time, beside their asymptotes."""
        return self._run("renewal/projection", request, responses.RenewalProjection)

    def analysis(self, **request: Unpack[requests.RenewalRequest]) -> responses.RenewalAnalysis:
        """Intrinsic rates, complex roots, closed-form terms and stationary limits."""
        return self._run("renewal/analysis", request, responses.RenewalAnalysis)

    def scenarios(
        self, *, progress: Progress = False, **request: Unpack[requests.RenewalScenariosRequest]
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return self._run("renewal/scenarios", request, responses.ScenariosResponse, progress)

    def target(
        self, *, progress: Progress = False, **request: Unpack[requests.RenewalTargetRequest]
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return self._run("renewal/target", request, responses.TargetResponse, progress)

    def sensitivity(
        self, *, progress: Progress = False, **request: Unpack[requests.RenewalSensitivityRequest]
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return self._run("renewal/sensitivity", request, responses.SensitivityResponse, progress)

    def ensemble(
        self, *, progress: Progress = False, **request: Unpack[requests.RenewalEnsembleRequest]
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return self._run("renewal/ensemble", request, responses.EnsembleResponse, progress)


class Multiregional(Family):
    def life_table(
        self, **request: Unpack[requests.MultiregionalLifeTableRequest]
    ) -> responses.MultiregionalLifeTable:
        """Survivors, person-years and life expectancy by birthplace and residence."""
        return self._run("multiregional/life-table", request, responses.MultiregionalLifeTable)

    def projection(
        self, **request: Unpack[requests.MultiregionalProjectionRequest]
    ) -> responses.MultiregionalProjection:
        """Births and population by region through time, with the asymptote."""
        return self._run("multiregional/projection", request, responses.MultiregionalProjection)

    def analysis(
        self, **request: Unpack[requests.MultiregionalAnalysisRequest]
    ) -> responses.MultiregionalAnalysis:
        """Intrinsic rates, roots, moments, the stable population and its equivalent births."""
        return self._run("multiregional/analysis", request, responses.MultiregionalAnalysis)

    def inference(
        self, **request: Unpack[requests.MultiregionalInferenceRequest]
    ) -> responses.MultiregionalInference:
        """Growth and birth rates from an observed age distribution."""
        return self._run("multiregional/inference", request, responses.MultiregionalInference)

    def scenarios(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.MultiregionalScenariosRequest],
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return self._run("multiregional/scenarios", request, responses.ScenariosResponse, progress)

    def target(
        self, *, progress: Progress = False, **request: Unpack[requests.MultiregionalTargetRequest]
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return self._run("multiregional/target", request, responses.TargetResponse, progress)

    def sensitivity(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.MultiregionalSensitivityRequest],
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return self._run(
            "multiregional/sensitivity", request, responses.SensitivityResponse, progress
        )

    def ensemble(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.MultiregionalEnsembleRequest],
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return self._run("multiregional/ensemble", request, responses.EnsembleResponse, progress)


class Redistribution(Family):
    def projection(
        self, **request: Unpack[requests.RedistributionProjectionRequest]
    ) -> responses.RedistributionProjection:
        """Each region's population and share, period by period."""
        return self._run("redistribution/projection", request, responses.RedistributionProjection)

    def analysis(
        self, **request: Unpack[requests.RedistributionAnalysisRequest]
    ) -> responses.RedistributionAnalysis:
        """Escape frequencies, equilibria, eigenvalues and the half-life."""
        return self._run("redistribution/analysis", request, responses.RedistributionAnalysis)

    def comparison(
        self, **request: Unpack[requests.RedistributionComparisonRequest]
    ) -> responses.RedistributionComparison:
        """Several models side by side, and their spread against the projected change."""
        return self._run("redistribution/comparison", request, responses.RedistributionComparison)

    def aggregation(
        self, **request: Unpack[requests.RedistributionAggregationRequest]
    ) -> responses.RedistributionAggregation:
        """The effect of merging regions before a projection rather than after it."""
        return self._run("redistribution/aggregation", request, responses.RedistributionAggregation)

    def scenarios(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.RedistributionScenariosRequest],
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return self._run("redistribution/scenarios", request, responses.ScenariosResponse, progress)

    def target(
        self, *, progress: Progress = False, **request: Unpack[requests.RedistributionTargetRequest]
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return self._run("redistribution/target", request, responses.TargetResponse, progress)

    def sensitivity(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.RedistributionSensitivityRequest],
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return self._run(
            "redistribution/sensitivity", request, responses.SensitivityResponse, progress
        )

    def ensemble(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.RedistributionEnsembleRequest],
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return self._run("redistribution/ensemble", request, responses.EnsembleResponse, progress)


class Demoeconomic(Family):
    def projection(
        self, **request: Unpack[requests.DemoeconomicProjectionRequest]
    ) -> responses.DemoeconomicProjection:
        """Population, jobs and migration through time, from the exact solution."""
        return self._run("demoeconomic/projection", request, responses.DemoeconomicProjection)

    def analysis(
        self, **request: Unpack[requests.DemoeconomicRequest]
    ) -> responses.DemoeconomicAnalysis:
        """The feedback, the closed form of the population, and its long run."""
        return self._run("demoeconomic/analysis", request, responses.DemoeconomicAnalysis)

    def scenarios(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.DemoeconomicScenariosRequest],
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return self._run("demoeconomic/scenarios", request, responses.ScenariosResponse, progress)

    def target(
        self, *, progress: Progress = False, **request: Unpack[requests.DemoeconomicTargetRequest]
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return self._run("demoeconomic/target", request, responses.TargetResponse, progress)

    def sensitivity(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.DemoeconomicSensitivityRequest],
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return self._run(
            "demoeconomic/sensitivity", request, responses.SensitivityResponse, progress
        )

    def ensemble(
        self, *, progress: Progress = False, **request: Unpack[requests.DemoeconomicEnsembleRequest]
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return self._run("demoeconomic/ensemble", request, responses.EnsembleResponse, progress)


class RegionalGrowth(Family):
    def projection(
        self, **request: Unpack[requests.RegionalGrowthProjectionRequest]
    ) -> responses.RegionalGrowthProjection:
        """Each region's population, share and net migration over time."""
        return self._run("regional-growth/projection", request, responses.RegionalGrowthProjection)

    def analysis(
        self, **request: Unpack[requests.RegionalGrowthRequest]
    ) -> responses.RegionalGrowthAnalysis:
        """Equilibrium shares, their stability, and the long-run growth rate."""
        return self._run("regional-growth/analysis", request, responses.RegionalGrowthAnalysis)

    def scenarios(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.RegionalGrowthScenariosRequest],
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return self._run(
            "regional-growth/scenarios", request, responses.ScenariosResponse, progress
        )

    def target(
        self, *, progress: Progress = False, **request: Unpack[requests.RegionalGrowthTargetRequest]
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return self._run("regional-growth/target", request, responses.TargetResponse, progress)

    def sensitivity(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.RegionalGrowthSensitivityRequest],
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return self._run(
            "regional-growth/sensitivity", request, responses.SensitivityResponse, progress
        )

    def ensemble(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.RegionalGrowthEnsembleRequest],
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return self._run("regional-growth/ensemble", request, responses.EnsembleResponse, progress)


class CohortComponent(Family):
    def projection(
        self, **request: Unpack[requests.CohortProjectionRequest]
    ) -> responses.CohortProjection:
        """Population by region, sex and age, with components of change and indicators."""
        return self._run("cohort-component/projection", request, responses.CohortProjection)

    def analysis(self, **request: Unpack[requests.CohortRequest]) -> responses.CohortAnalysis:
        """Growth, stable structure, reproductive value, momentum and the stationary population."""
        return self._run("cohort-component/analysis", request, responses.CohortAnalysis)

    def rates(self, **request: Unpack[requests.CohortCounts]) -> responses.CohortRates:
        """From counted people, births, deaths and moves to a request that is ready to project."""
        return self._run("cohort-component/rates", request, responses.CohortRates)

    def scenarios(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.CohortComponentScenariosRequest],
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return self._run(
            "cohort-component/scenarios", request, responses.ScenariosResponse, progress
        )

    def target(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.CohortComponentTargetRequest],
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return self._run("cohort-component/target", request, responses.TargetResponse, progress)

    def sensitivity(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.CohortComponentSensitivityRequest],
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return self._run(
            "cohort-component/sensitivity", request, responses.SensitivityResponse, progress
        )

    def ensemble(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.CohortComponentEnsembleRequest],
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return self._run("cohort-component/ensemble", request, responses.EnsembleResponse, progress)


class Families(Caller):
    @property
    def return_migration(self) -> ReturnMigration:
        return ReturnMigration(self)

    @property
    def renewal(self) -> Renewal:
        return Renewal(self)

    @property
    def multiregional(self) -> Multiregional:
        return Multiregional(self)

    @property
    def redistribution(self) -> Redistribution:
        return Redistribution(self)

    @property
    def demoeconomic(self) -> Demoeconomic:
        return Demoeconomic(self)

    @property
    def regional_growth(self) -> RegionalGrowth:
        return RegionalGrowth(self)

    @property
    def cohort_component(self) -> CohortComponent:
        return CohortComponent(self)


class AsyncReturnMigration(AsyncFamily):
    async def projection(
        self, **request: Unpack[requests.ReturnMigrationProjectionRequest]
    ) -> responses.ReturnMigrationProjection:
        """Population by birthplace and residence, and migrants by type, year by year."""
        return await self._run(
            "return-migration/projection", request, responses.ReturnMigrationProjection
        )

    async def analysis(
        self, **request: Unpack[requests.ReturnMigrationRequest]
    ) -> responses.ReturnMigrationAnalysis:
        """Eigenvalues, stable distribution, equilibrium, and each population's long run."""
        return await self._run(
            "return-migration/analysis", request, responses.ReturnMigrationAnalysis
        )

    async def scenarios(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.ReturnMigrationScenariosRequest],
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return await self._run(
            "return-migration/scenarios", request, responses.ScenariosResponse, progress
        )

    async def target(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.ReturnMigrationTargetRequest],
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return await self._run(
            "return-migration/target", request, responses.TargetResponse, progress
        )

    async def sensitivity(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.ReturnMigrationSensitivityRequest],
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return await self._run(
            "return-migration/sensitivity", request, responses.SensitivityResponse, progress
        )

    async def ensemble(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.ReturnMigrationEnsembleRequest],
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return await self._run(
            "return-migration/ensemble", request, responses.EnsembleResponse, progress
        )


class AsyncRenewal(AsyncFamily):
    async def projection(
        self, **request: Unpack[requests.RenewalProjectionRequest]
    ) -> responses.RenewalProjection:
        """Births and population through time, beside their asymptotes."""
        return await self._run("renewal/projection", request, responses.RenewalProjection)

    async def analysis(
        self, **request: Unpack[requests.RenewalRequest]
    ) -> responses.RenewalAnalysis:
        """Intrinsic rates, complex roots, closed-form terms and stationary limits."""
        return await self._run("renewal/analysis", request, responses.RenewalAnalysis)

    async def scenarios(
        self, *, progress: Progress = False, **request: Unpack[requests.RenewalScenariosRequest]
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return await self._run("renewal/scenarios", request, responses.ScenariosResponse, progress)

    async def target(
        self, *, progress: Progress = False, **request: Unpack[requests.RenewalTargetRequest]
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return await self._run("renewal/target", request, responses.TargetResponse, progress)

    async def sensitivity(
        self, *, progress: Progress = False, **request: Unpack[requests.RenewalSensitivityRequest]
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return await self._run(
            "renewal/sensitivity", request, responses.SensitivityResponse, progress
        )

    async def ensemble(
        self, *, progress: Progress = False, **request: Unpack[requests.RenewalEnsembleRequest]
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return await self._run("renewal/ensemble", request, responses.EnsembleResponse, progress)


class AsyncMultiregional(AsyncFamily):
    async def life_table(
        self, **request: Unpack[requests.MultiregionalLifeTableRequest]
    ) -> responses.MultiregionalLifeTable:
        """Survivors, person-years and life expectancy by birthplace and residence."""
        return await self._run(
            "multiregional/life-table", request, responses.MultiregionalLifeTable
        )

    async def projection(
        self, **request: Unpack[requests.MultiregionalProjectionRequest]
    ) -> responses.MultiregionalProjection:
        """Births and population by region through time, with the asymptote."""
        return await self._run(
            "multiregional/projection", request, responses.MultiregionalProjection
        )

    async def analysis(
        self, **request: Unpack[requests.MultiregionalAnalysisRequest]
    ) -> responses.MultiregionalAnalysis:
        """Intrinsic rates, roots, moments, the stable population and its equivalent births."""
        return await self._run("multiregional/analysis", request, responses.MultiregionalAnalysis)

    async def inference(
        self, **request: Unpack[requests.MultiregionalInferenceRequest]
    ) -> responses.MultiregionalInference:
        """Growth and birth rates from an observed age distribution."""
        return await self._run("multiregional/inference", request, responses.MultiregionalInference)

    async def scenarios(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.MultiregionalScenariosRequest],
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return await self._run(
            "multiregional/scenarios", request, responses.ScenariosResponse, progress
        )

    async def target(
        self, *, progress: Progress = False, **request: Unpack[requests.MultiregionalTargetRequest]
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return await self._run("multiregional/target", request, responses.TargetResponse, progress)

    async def sensitivity(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.MultiregionalSensitivityRequest],
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return await self._run(
            "multiregional/sensitivity", request, responses.SensitivityResponse, progress
        )

    async def ensemble(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.MultiregionalEnsembleRequest],
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return await self._run(
            "multiregional/ensemble", request, responses.EnsembleResponse, progress
        )


class AsyncRedistribution(AsyncFamily):
    async def projection(
        self, **request: Unpack[requests.RedistributionProjectionRequest]
    ) -> responses.RedistributionProjection:
        """Each region's population and share, period by period."""
        return await self._run(
            "redistribution/projection", request, responses.RedistributionProjection
        )

    async def analysis(
        self, **request: Unpack[requests.RedistributionAnalysisRequest]
    ) -> responses.RedistributionAnalysis:
        """Escape frequencies, equilibria, eigenvalues and the half-life."""
        return await self._run("redistribution/analysis", request, responses.RedistributionAnalysis)

    async def comparison(
        self, **request: Unpack[requests.RedistributionComparisonRequest]
    ) -> responses.RedistributionComparison:
        """Several models side by side, and their spread against the projected change."""
        return await self._run(
            "redistribution/comparison", request, responses.RedistributionComparison
        )

    async def aggregation(
        self, **request: Unpack[requests.RedistributionAggregationRequest]
    ) -> responses.RedistributionAggregation:
        """The effect of merging regions before a projection rather than after it."""
        return await self._run(
            "redistribution/aggregation", request, responses.RedistributionAggregation
        )

    async def scenarios(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.RedistributionScenariosRequest],
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return await self._run(
            "redistribution/scenarios", request, responses.ScenariosResponse, progress
        )

    async def target(
        self, *, progress: Progress = False, **request: Unpack[requests.RedistributionTargetRequest]
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return await self._run("redistribution/target", request, responses.TargetResponse, progress)

    async def sensitivity(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.RedistributionSensitivityRequest],
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return await self._run(
            "redistribution/sensitivity", request, responses.SensitivityResponse, progress
        )

    async def ensemble(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.RedistributionEnsembleRequest],
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return await self._run(
            "redistribution/ensemble", request, responses.EnsembleResponse, progress
        )


class AsyncDemoeconomic(AsyncFamily):
    async def projection(
        self, **request: Unpack[requests.DemoeconomicProjectionRequest]
    ) -> responses.DemoeconomicProjection:
        """Population, jobs and migration through time, from the exact solution."""
        return await self._run("demoeconomic/projection", request, responses.DemoeconomicProjection)

    async def analysis(
        self, **request: Unpack[requests.DemoeconomicRequest]
    ) -> responses.DemoeconomicAnalysis:
        """The feedback, the closed form of the population, and its long run."""
        return await self._run("demoeconomic/analysis", request, responses.DemoeconomicAnalysis)

    async def scenarios(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.DemoeconomicScenariosRequest],
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return await self._run(
            "demoeconomic/scenarios", request, responses.ScenariosResponse, progress
        )

    async def target(
        self, *, progress: Progress = False, **request: Unpack[requests.DemoeconomicTargetRequest]
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return await self._run("demoeconomic/target", request, responses.TargetResponse, progress)

    async def sensitivity(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.DemoeconomicSensitivityRequest],
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return await self._run(
            "demoeconomic/sensitivity", request, responses.SensitivityResponse, progress
        )

    async def ensemble(
        self, *, progress: Progress = False, **request: Unpack[requests.DemoeconomicEnsembleRequest]
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return await self._run(
            "demoeconomic/ensemble", request, responses.EnsembleResponse, progress
        )


class AsyncRegionalGrowth(AsyncFamily):
    async def projection(
        self, **request: Unpack[requests.RegionalGrowthProjectionRequest]
    ) -> responses.RegionalGrowthProjection:
        """Each region's population, share and net migration over time."""
        return await self._run(
            "regional-growth/projection", request, responses.RegionalGrowthProjection
        )

    async def analysis(
        self, **request: Unpack[requests.RegionalGrowthRequest]
    ) -> responses.RegionalGrowthAnalysis:
        """Equilibrium shares, their stability, and the long-run growth rate."""
        return await self._run(
            "regional-growth/analysis", request, responses.RegionalGrowthAnalysis
        )

    async def scenarios(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.RegionalGrowthScenariosRequest],
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return await self._run(
            "regional-growth/scenarios", request, responses.ScenariosResponse, progress
        )

    async def target(
        self, *, progress: Progress = False, **request: Unpack[requests.RegionalGrowthTargetRequest]
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return await self._run(
            "regional-growth/target", request, responses.TargetResponse, progress
        )

    async def sensitivity(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.RegionalGrowthSensitivityRequest],
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return await self._run(
            "regional-growth/sensitivity", request, responses.SensitivityResponse, progress
        )

    async def ensemble(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.RegionalGrowthEnsembleRequest],
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return await self._run(
            "regional-growth/ensemble", request, responses.EnsembleResponse, progress
        )


class AsyncCohortComponent(AsyncFamily):
    async def projection(
        self, **request: Unpack[requests.CohortProjectionRequest]
    ) -> responses.CohortProjection:
        """Population by region, sex and age, with components of change and indicators."""
        return await self._run("cohort-component/projection", request, responses.CohortProjection)

    async def analysis(self, **request: Unpack[requests.CohortRequest]) -> responses.CohortAnalysis:
        """Growth, stable structure, reproductive value, momentum and the stationary population."""
        return await self._run("cohort-component/analysis", request, responses.CohortAnalysis)

    async def rates(self, **request: Unpack[requests.CohortCounts]) -> responses.CohortRates:
        """From counted people, births, deaths and moves to a request that is ready to project."""
        return await self._run("cohort-component/rates", request, responses.CohortRates)

    async def scenarios(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.CohortComponentScenariosRequest],
    ) -> responses.ScenariosResponse:
        """Compare named changes to a request."""
        return await self._run(
            "cohort-component/scenarios", request, responses.ScenariosResponse, progress
        )

    async def target(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.CohortComponentTargetRequest],
    ) -> responses.TargetResponse:
        """Solve for the change that reaches a goal."""
        return await self._run(
            "cohort-component/target", request, responses.TargetResponse, progress
        )

    async def sensitivity(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.CohortComponentSensitivityRequest],
    ) -> responses.SensitivityResponse:
        """Find which parameters matter most, as elasticities."""
        return await self._run(
            "cohort-component/sensitivity", request, responses.SensitivityResponse, progress
        )

    async def ensemble(
        self,
        *,
        progress: Progress = False,
        **request: Unpack[requests.CohortComponentEnsembleRequest],
    ) -> responses.EnsembleResponse:
        """Means and quantiles over seeded draws of uncertain parameters."""
        return await self._run(
            "cohort-component/ensemble", request, responses.EnsembleResponse, progress
        )


class AsyncFamilies(AsyncCaller):
    @property
    def return_migration(self) -> AsyncReturnMigration:
        return AsyncReturnMigration(self)

    @property
    def renewal(self) -> AsyncRenewal:
        return AsyncRenewal(self)

    @property
    def multiregional(self) -> AsyncMultiregional:
        return AsyncMultiregional(self)

    @property
    def redistribution(self) -> AsyncRedistribution:
        return AsyncRedistribution(self)

    @property
    def demoeconomic(self) -> AsyncDemoeconomic:
        return AsyncDemoeconomic(self)

    @property
    def regional_growth(self) -> AsyncRegionalGrowth:
        return AsyncRegionalGrowth(self)

    @property
    def cohort_component(self) -> AsyncCohortComponent:
        return AsyncCohortComponent(self)
