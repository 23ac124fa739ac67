using static NetSurv.Tests.Reports.Study;

namespace NetSurv.Tests.Reports;

/// <summary>A command for each kind of figure, with some of the labels that it must have.</summary>
public static class EveryFigure
{
    public const string Fit = $"fit flexible {Cohort} {Covariates} --df 3";
    public const string Patient = "stage=late,sex=male,age=70";
    public const string Predict = "predict ~/model.json";
    public const string Causes = "~/cohort.csv --origin start --exit exit --event 'dead & ck < 6' --competing 'dead & ck >= 6'";
    public const string Incidence = "predict ~/first.json incidence --competing ~/second.json";
    public const string Smooth = $"fit penalised {Cohort} --covariates";
    public const string Compare = "plot ~/model.json ~/steps.json";

    private const string Standardised = $"{Cohort} --standardise stage --standard-weights 0.5,0.5";
    private const string LongName = "Stage of the disease at diagnosis as the multidisciplinary meeting recorded it";

    public static readonly (string Command, string Labels)[] All =
    [
        (
            $"lifetable {Cohort} --by stage", "stage: late|Observed|Expected|Relative survival (Ederer II)|Number at risk|Time (years)"),
        ($"lifetable {Cohort} --by 'cut(age, 70)' --figure net", "age <70 70+|Net survival (Pohar Perme)"),
        ($"lifetable {Cohort} --figure relative --breaks 0:6:0.1 --level 90", "Relative survival (Ederer II)|90% confidence band"),
        ($"lifetable {Cohort} --figure observed", "Observed survival|95% confidence interval"),
        ($"lifetable {Cohort} --figure stacked", "Dead of the disease|Dead of other causes|Alive"),
        ($"curve {Cohort} --figure components --method ederer2", "Observed|Expected|Relative survival (Ederer II)"),
        ($"curve {Cohort} --figure stacked --method crude-other --by sex", "sex: female|Dead of the disease"),
        ($"curve {Cohort} --by stage,sex --versus stage=early", "against stage: early|(Pohar Perme): difference|female male"),
        ($"curve {Cohort} --by stage --versus stage=early --contrast ratio", "stage: late; against stage: early|ratio (log scale)"),
        ($"curve {Standardised}", "Net survival (Pohar Perme), standardised by stage"),
        ($"curve {Standardised} --by sex --versus sex=male", "standardised by stage: difference"),
        ($"lifetable {Standardised}", "Relative survival (Ederer II), standardised by stage"),
        ($"curve {Cohort} --method all-cause --reference us", "All-cause survival (reference-adjusted)"),
        ($"curve {Causes} --by stage", "Cumulative incidence (Aalen-Johansen)"),
        ($"curve {Causes} --figure stacked", "Event of interest Competing event Neither event"),
        (Fit, "Excess deaths per 1,000 person-years (log scale)|Knots|30 d|Time (years; square-root scale)"),
        ($"{Fit} --plot-time log --plot-time-label 'Years since surgery'", "7 d|Years since surgery (log scale)"),
        ($"{Fit} --figure survival --plot-by sex", "Pohar Perme estimate|Model|sex: male|Number at risk"),
        ($"{Fit} --figure piecewise --plot-breaks 0,1,6", "Rate in each interval|Model"),
        ($"{Fit} --figure shape --plot-cox", "age, against|All-cause hazard ratio (Cox)|Knots"),
        ($"{Fit} --figure time-dependence --tvc stage --dftvc 1", "stage: late against early|Excess hazard ratio (log scale)"),
        ($"fit cox {Cohort} --covariates stage", "early|reference|Hazard ratio (log scale)"),
        ($"fit cox {Cohort} --covariates stage --plot-by stage", "Kaplan-Meier estimate|Model"),
        ($"fit piecewise {Cohort} --breaks 0,1,6 --covariates stage --plot-by stage", "stage early late|Excess deaths"),
        ($"fit em {Cohort} --covariates stage --figure forest", "late|Excess hazard ratio (log scale)"),
        (
            $"{Predict} hazard --at {Patient} --versus stage=early --contrast difference", "against stage: early|per 1,000 person-years"),
        ($"{Predict} centile --centiles 5:40:5 --at {Patient}", "Centile (%)|(years)"),
        (
            $"{Predict} survival --times 5 --average --by stage --data ~/cohort.csv", "stage: late|Average relative survival at 5 years"),
        ($"{Predict} survival --times 1:5 --data ~/cohort.csv --where 'id < 3'", "row 1 2|95% confidence interval"),
        ($"{Predict} life-lost --times 5 --at {Patient},start=1995-01-01,2000-01-01,2005-01-01", "1996|start|Years of life lost"),
        ($"{Predict} martingale --data ~/cohort.csv --keep ck", "Martingale residual|Local mean|ck"),
        ($"{Predict} cause-probability --data ~/cohort.csv", "A death|Local mean|Probability that a death is due to the disease"),
        ($"{Compare} --quantity hazard --at {Patient} --versus stage=early --contrast ratio", "model steps|against stage: early"),
        (
            $"{Compare} --quantity survival,failure,hazard --at stage=late,early,sex=male,age=70 --panels none",
            "stage late early model steps"),
        ($"{Compare} --times 5 --at {Patient} --names 'A spline,Steps'", "A spline Steps|Relative survival at 5 years"),
        ($"{Compare} --times 5 --at stage=late,sex=male,age=50:80:2", "model steps|time: 5 years|age"),
        ("plot ~/counted.json ~/model.json --average --by stage --data ~/cohort.csv --panels results", "stage early late|counted|Survival"),
        ($"{Predict} all-cause-hazard --at {Patient},start=1999-01-01", "All-cause hazard, deaths per 1,000 person-years (log scale)"),
        ($"{Predict} life-expectancy --times 1:6 --at {Patient},start=1999-01-01 --reference us", "Reference-adjusted"),
        (
            $"{Predict} failure --average --data ~/cohort.csv --at stage=early --versus observed --contrast fraction --times 1:5",
            "against the rows as observed|Attributable fraction"),
        ($"{Incidence} --at stage=early,late", "stage early late|umulative incidence"),
        ($"{Incidence} --at stage=early,late --figure stacked", "dead & ck < 6 dead & ck >= 6 No event|stage: late"),
        ($"{Smooth} 'te(_t, age, k=(3,3)) + s(ck, k=4)' --figure smooths", "te(_t,age)|s(ck)|effective df|Excess hazard ratio"),
        ($"{Smooth} 's(_t, k=4) + re(floor(ck))' --figure clusters", "standard deviation|Estimate (95% CI)"),
        ($"fit flexible {Cohort} --df 2 --covariates 're(floor(10 * ck))' --figure clusters", "Interval includes 1|Rank of the cluster"),
        ($"fit cure {Cohort} --covariates stage --figure survival --plot-by stage", "Pohar Perme estimate|Model|stage: late"),
        ("impute ~/gaps.csv --time t --event d --covariates x --df 1 --fill 'x ~ 1' --imputations 3 --out ~/filled.csv", "Each copy"),
        ($"select flexible {Cohort} --df 1:3", "df 1|df 2|df 3|(best)|Net survival|Excess deaths"),
        ($"select flexible {Cohort} --df 3 --random-knots 9", "Other candidates|(best)"),
        (
            $"select flexible {Cohort} --df 2 --covariates 'stage + ck' --tvc stage --dftvc 0:1 --figure ratios",
            "stage: late against early|ck, against"),
        ("check ~/model.json ~/cohort.csv", "stage=late (p|overall (p|Critical values of a 5% test"),
        ("check ~/model.json ~/cohort.csv --figure residuals", "Partial residual|Local mean"),
        (
            "simulate study --age 60,80 --prevalence 0.1 --odds-ratio 0.5 --replicates 2 --patients 300",
            "Bias|Age (years)|Published table|Ratio: spline"),
        ("simulate study --age 80 --odds-ratio 0.5 --replicates 2 --patients 300 --figure mse", "Mean squared error|Prevalence"),
        ($"select flexible {Cohort} --df 2 --covariates 'fp(age) + fp(ck)' --degree 1 --figure ratios", "(best)"),
        ($"curve {Cohort} --by 'cut(age, 48, 51, 54, 57, 60, 63, 66, 69, 72, 75, 78, 81, 84)'", "age <48"),
        (
            $"curve {Cohort} --by stage --plot-title '{LongName}' --plot-label 'stage={LongName}' --plot-label 'late={LongName}' " +
                $"--plot-y-label '{LongName}' --plot-x-label '{LongName}'",
            $"{LongName} {LongName} early {LongName}"),
        ($"{Fit} --figure forest --plot-cox --plot-label 'stage={LongName}' --plot-label 'late={LongName}'", LongName),
    ];

    public static TheoryData<string, string> Cases => new(All);
}
