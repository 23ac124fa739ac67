using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// Whether the data show the plateau that a cure model assumes. They do not if the model itself has many of the uncured still alive when
/// follow-up ends, or if late in follow-up more people die than it allows. The cure fraction then rests on the Weibull shape alone.
/// </summary>
internal sealed class Plateau
{
    /// <summary>The most of the uncured that may outlive follow-up. One level of a covariate may have three times as many.</summary>
    private const double MostStillAlive = 0.02;

    /// <summary>Follow-up ends, for this purpose, when only this share of the rows is left, or five.</summary>
    private const double ShareLeft = 0.02;

    /// <summary>Late follow-up starts at this share of its length.</summary>
    private const double LateFrom = 2 / 3.0;

    /// <summary>The most late deaths that may be observed for each that is expected. A smaller misfit does little harm.</summary>
    private const double MostLateDeaths = 1.25;
    private const int MostRows = 20_000;
    private const int MostLevels = 20;

    private readonly CureModelForm form;
    private readonly Cohort cohort;
    private readonly DesignRows design;
    private readonly CurveEvaluator curves;
    private readonly int[] everyone;

    /// <summary>Each person's last episode.</summary>
    private readonly int[] people;

    /// <summary>A large cohort is judged by evenly spread rows.</summary>
    public Plateau(CureModelForm form, double[] parameters, Cohort cohort)
    {
        this.form = form;
        this.cohort = cohort.Count <= MostRows ? cohort : cohort.Take(RowBlocks.Spread(cohort.Count, MostRows));
        design = form.Terms.Covariates.Bind(this.cohort.Data);
        curves = form.Curves(parameters);
        everyone = [.. Enumerable.Range(0, this.cohort.Count)];
        people = Array.FindAll(everyone, this.cohort.IsLastEpisode);
    }

    public bool IsUnseen => !(AtEnd(people).StillAlive <= MostStillAlive);

    public IEnumerable<Note> Warnings()
    {
        var (end, stillAlive, outOfRange) = AtEnd(people);
        if (outOfRange > 0)
        {
            yield return Note.Warning(
                Code.CureFraction,
                $"The fitted cure fraction is below 0 or above 1 for {Words.Percent(outOfRange)} of the patients, which ⟦Link=identity⟧ " +
                    "allows. Their predictions are not valid. Use ⟦Link=logit⟧.");
        }
        string? reason = TooShort("", end, stillAlive, MostStillAlive)
            ?? TooShortInALevel()
            ?? LateDeaths(StartOfPlateau(end))
            ?? LateDeaths(LateFrom * end);
        if (reason is not null)
        {
            yield return Note.Warning(
                Code.CureFraction,
                $"{reason} The cure fraction is then extrapolated from the Weibull shape, and its confidence interval is too narrow. " +
                    "Report survival within follow-up instead.");
        }
    }

    private static string? TooShort(string where, double end, double stillAlive, double limit) => stillAlive > limit
        ? $"Follow-up is too short to show a plateau{where}: by this model, {Words.Percent(Math.Min(1, stillAlive))} of the uncured are " +
            $"still alive at {Words.Number(end, 3)} years, when it ends."
        : null;

    /// <summary>The latest period of diagnosis, for one, may be followed for much less time than the rest.</summary>
    private string? TooShortInALevel()
    {
        // A level that people move out of, such as a band of time, has no end of follow-up of its own.
        if (cohort.HasEpisodes)
            return null;
        foreach (var (variable, column) in form.Terms.Covariates.Variables.Zip(design.Raw))
        {
            double[] levels = column!.Distinct(MostLevels);
            if (levels.Length > (variable is FactorVariable ? MostLevels : 2))
                continue;
            foreach (double level in levels)
            {
                var (end, stillAlive, _) = AtEnd(Array.FindAll(everyone, row => column.Values[row] == level));
                if (TooShort($" for {variable.Name}={column.Format(level)}", end, stillAlive, 3 * MostStillAlive) is { } reason)
                    return reason;
            }
        }
        return null;
    }

    /// <summary>A time by which 99% of the uncured have died, found to within a factor of 2; or else the start of late follow-up.</summary>
    private double StartOfPlateau(double end)
    {
        int[] sample = RowBlocks.Spread(cohort.Count, 200);
        double start = LateFrom * end;
        for (int halving = 0; halving < 20 && At(start / 2, sample).StillAlive < 0.01; halving++)
            start /= 2;
        return start;
    }

    /// <summary>When these rows' follow-up ends, and how the model stands then.</summary>
    private (double End, double StillAlive, double OutOfRange) AtEnd(int[] rows)
    {
        double[]? weights = cohort.Weights?.Gather(rows);
        double total = weights?.Sum() ?? rows.Length;
        double patients = cohort.Options.SamplingWeights is null ? total : rows.Length;
        double shareLeft = Math.Min(0.5, Math.Max(ShareLeft, 5 / patients));
        double end = new Centiles(cohort.Exit.Gather(rows), weights).At([100 * (1 - shareLeft)])[0];
        var (stillAlive, outOfRange) = At(end, rows);
        return (end, stillAlive, outOfRange / total);
    }

    /// <summary>
    /// The share of these rows' uncured who are alive at a time, mean(S - pi) / mean(1 - pi), and the weight of the rows whose
    /// cure fraction is impossible.
    /// </summary>
    private (double StillAlive, double OutOfRange) At(double time, int[] rows)
    {
        double alive = 0, uncured = 0, outOfRange = 0;
        var cumulative = new Tile(1, 2);
        curves.SetTimes([time, double.PositiveInfinity]);
        foreach (var (row, subject) in Subjects(rows))
        {
            curves.Hazards(subject, cumulative, null);
            double survival = Math.Exp(-cumulative.At(0, 0));
            double cured = Math.Exp(-cumulative.At(0, 1));
            outOfRange += cured is >= 0 and <= 1 ? 0 : cohort.Weight(row);

            // A fraction below zero has no logarithm, and comes out as NaN.
            cured = double.IsNaN(cured) ? 0 : cured;
            alive += double.IsNaN(survival) ? 0 : cohort.Weight(row) * (survival - cured);
            uncured += cohort.Weight(row) * (1 - cured);
        }
        return (alive / uncured, outOfRange);
    }

    /// <summary>Sets the deaths after a time against those that the life table and the model together expect.</summary>
    private string? LateDeaths(double from)
    {
        // A rate at exit alone does not tell how many deaths to expect.
        if (cohort.ExpectedRates is not null)
            return null;
        double observed = 0, fitted = 0, variance = 0;
        var cumulative = new Tile(1, 2);
        foreach (var (row, subject) in Subjects(Array.FindAll(everyone, row => cohort.Exit[row] > from)))
        {
            double entry = Math.Max(from, cohort.Entry[row]), exit = cohort.Exit[row], weight = cohort.Weight(row);
            curves.SetTimes([entry, exit]);
            curves.Hazards(subject, cumulative, null);
            double hazard = cumulative.At(0, 1) - cumulative.At(0, 0) + (cohort.Population?[row].CumulativeHazard(entry, exit) ?? 0);
            observed += cohort.Deaths(row);
            fitted += weight * hazard;
            variance += (cohort.Options.SamplingWeights is null ? weight : weight * weight) * hazard;
        }
        double oneDeath = cohort.Options.SamplingWeights is null ? 1 : cohort.Weights!.Average();
        bool isBeyondChance = observed - fitted > 3 * Math.Sqrt(variance) + oneDeath;
        return isBeyondChance && observed > MostLateDeaths * fitted
            ? $"Survival does not level off as the model says: after {Words.Number(from, 3)} years there are " +
                $"{Words.Number(observed / fitted, 3)} times as many deaths as it expects."
            : null;
    }

    /// <summary>The subjects share one array of covariates, so each must be used before the next is taken.</summary>
    private IEnumerable<(int Row, Subject Subject)> Subjects(int[] rows)
    {
        var covariates = new double[design.OffsetColumn + 1];
        var tile = new Tile(covariates.Length);
        foreach (int[] chunk in rows.Chunk(Tile.Rows))
        {
            design.Fill(chunk, tile);
            for (int i = 0; i < chunk.Length; i++)
            {
                tile.CopyRow(i, covariates);
                yield return (chunk[i], new(covariates));
            }
        }
    }
}
