using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>All that a fitted model is, and all that its file holds.</summary>
/// <param name="Form">The family, terms and bases.</param>
/// <param name="Coefficients">One for each parameter.</param>
/// <param name="Covariance">Their covariance, row by row.</param>
/// <param name="Statuses">Whether each could be estimated.</param>
/// <param name="Fit">How the fit went.</param>
/// <param name="Cohort">How rows become follow-up, with the life table.</param>
/// <param name="Account">What became of the rows.</param>
/// <param name="Data">What the data were, in a few sums.</param>
/// <param name="Inputs">The raw columns that a prediction needs.</param>
/// <param name="Notes">The fit's notes and warnings.</param>
internal sealed record ModelState(
    ModelForm Form, double[] Coefficients, double[] Covariance, TermStatus[] Statuses, FitSummary Fit,
    CohortOptions Cohort, CohortAccount Account, DataSummary Data, InputColumn[] Inputs, Note[] Notes)
{
    /// <summary>The bootstrap's standard errors and limits, where one was run.</summary>
    public BootstrapSummary? Bootstrap { get; init; }

    /// <summary>The fits that predictions combine; null for a single fit. For an average, the rest of this state is the best fit.</summary>
    internal ModelCombination? Combination { get; init; }
}

/// <summary>How a fit went. Units is the number of independent units behind sandwich errors, or null without them.</summary>
internal sealed record FitSummary(double LogLikelihood, int Iterations, double? Units, Dictionary<string, double> Statistics)
{
    /// <summary>The statistic that only a degenerate fit has: the log likelihood that it gains from a negative total hazard.</summary>
    public const string ReboundGain = "reboundGain";

    /// <summary>Whether the fit is an artefact of that gain, so that nothing may prefer it or count it.</summary>
    internal bool IsDegenerate => Statistics.ContainsKey(ReboundGain);
}

internal sealed record BootstrapSummary(
    int Replicates, int Failed, long Seed, string Interval, double Level, double[] Errors, double[] Lower, double[] Upper);

/// <summary>Sums that tell one cohort from another, whatever the order of its rows and however they are split or weighted.</summary>
internal sealed record DataSummary(
    double Deaths, double PersonYears, double SquaredTimes, double LogTimesOfDeaths, double ExpectedRatesOfDeaths, double FirstEntry,
    double LastExit)
{
    public static DataSummary Of(Cohort cohort, RunContext run) => cohort.Known.Get(nameof(DataSummary), () => Sum(cohort, run));

    /// <summary>How the other data differ from these; null if they do not.</summary>
    public string? DifferenceFrom(DataSummary other)
    {
        static bool Differ(double a, double b, double tolerance = 1e-9) => Math.Abs(a - b) > tolerance * (1 + Math.Abs(a));

        if (Differ(Deaths, other.Deaths) || Differ(PersonYears, other.PersonYears))
        {
            return $"{Words.Count(Deaths, "death")} in {Words.Number(PersonYears, 8)} person-years against " +
                $"{Words.Count(other.Deaths)} in {Words.Number(other.PersonYears, 8)}";
        }
        return Differ(SquaredTimes, other.SquaredTimes) || Differ(LogTimesOfDeaths, other.LogTimesOfDeaths) ? "other times of entry or exit"
            : Differ(ExpectedRatesOfDeaths, other.ExpectedRatesOfDeaths, 1e-7) ? "other expected mortality" : null;
    }

    private static DataSummary Sum(Cohort cohort, RunContext run)
    {
        double[] squares = run.SumBlocks(cohort.Count, 1, (start, end, block) =>
        {
            double[] entries = cohort.Entry, exits = cohort.Exit;
            double sum = 0;
            for (int row = start; row < end; row++)
                sum += cohort.Weight(row) * (exits[row] * exits[row] - entries[row] * entries[row]);
            block[0] = sum;
        });
        int[] deaths = cohort.Outcomes.DeathRows();
        double[] ofDeaths = run.SumBlocks(deaths.Length, 2, (start, end, block) =>
        {
            foreach (int row in deaths.AsSpan(start..end))
            {
                // The probability of an interval is the same on any scale of time, so only exact deaths have a Jacobian.
                block[0] += cohort.Outcomes.IsWithinInterval(row) ? 0 : cohort.Weight(row) * Math.Log(cohort.Exit[row]);
                block[1] += cohort.Weight(row) * cohort.ExpectedRate(row);
            }
        });
        double firstEntry = Lanes.Range(cohort.Entry).Least;
        double lastExit = Lanes.Range(cohort.Exit).Greatest;
        return new(cohort.Totals.Deaths, cohort.Totals.PersonYears, squares[0], ofDeaths[0], ofDeaths[1], firstEntry, lastExit);
    }
}

/// <summary>A raw column as the fit saw it, so that a pattern can be read and checked. Dates are days since 1970.</summary>
internal sealed record InputColumn(string Name, ColumnKind Kind, double Min, double Max, double Mean, string[] Texts, ValueLabel[] Labels)
{
    public static InputColumn Of(Column column)
    {
        if (column.Kind == ColumnKind.Text)
        {
            return new(
                column.Name, column.Kind, 0, 0, 0,
                column.Texts.Length <= Limits.FactorLevels ? [.. column.Distinct().Select(column.Format)] : [], []);
        }

        var (count, sum, min, max) = column.Scan.Present;
        return new(
            column.Name, column.Kind, min, max, count > 0 && double.IsFinite(sum) ? sum / count : 0, [],
            [.. column.Labels?.Where(pair => double.IsFinite(pair.Key)).Select(pair => new ValueLabel(pair.Key, pair.Value)) ?? []]);
    }
}

internal sealed record ValueLabel(double Code, string Label);
