using MathNet.Numerics;
using NetSurv.Cohorts;
using NetSurv.Design;
using NetSurv.Nonparametric;
using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>
/// The grouped likelihoods, on the life table's cells by covariate pattern and interval. Poisson: d deaths with mean d* + y exp(e).
/// Binomial: n' - d survivors of n', each with probability p* exp(-k exp(e)) over an interval of length k.
/// </summary>
internal sealed class CellLikelihood : EpisodeLikelihood
{
    private const int MostCells = 2_000_000;

    private readonly Episode[] cells;
    private readonly bool binomial;
    private readonly double logRate;

    public CellLikelihood(PiecewiseForm form, Cohort cohort, RunContext run)
        : base(form.Terms, form.Terms.Covariates.Bind(cohort.Data), run, form.Method == PiecewiseMethod.Binomial)
    {
        binomial = form.Method == PiecewiseMethod.Binomial;
        logRate = CrudeLogRate(cohort, Design);
        var patterns = Design.Patterns(Enumerable.Range(0, form.Terms.Covariates.Variables.Length), withOffset: true);
        var intervals = Intervals.FromBreaks(form.Breaks);
        Limits.Check(
            (long)patterns.Count * intervals.Count,
            MostCells,
            "The number of cells",
            "Group continuous covariates with cut(), or use ⟦Method=individual⟧.");
        var (people, groups) = cohort.JoinEpisodes(patterns);
        InputException.RefuseIf(
            binomial && Lanes.Range(people.Entry).Greatest > form.Breaks[0] + Intervals.Slack,
            Code.NotApplicable,
            "⟦Method=binomial⟧ counts everyone from the first break, so it cannot take delayed entry or covariates that change. " +
                "Use ⟦Method=grouped⟧.");

        var sheet = people.Population is null ? null : new RateSheet(people, form.Breaks[^1]);
        var byPattern = new Episode[patterns.Count][];
        run.For(patterns.Count, pattern =>
        {
            double[] sums = LifeTableKernel.Sums(people, groups.RowList(pattern), intervals, sheet, null, intervals.Count, run.Inner);
            byPattern[pattern] = [.. Enumerable.Range(intervals.Hidden, form.Breaks.Length - 1)
                .Where(interval => HasFollowUp(new(sums, interval)))
                .Select(interval => Cell(
                    patterns[pattern][0], intervals.Start(interval), intervals.End(interval), new(sums, interval), sheet is not null))];
        });
        cells = [.. byPattern.SelectMany(own => own)];
        Constant = cells.Sum(ConstantOf);
    }

    protected override int Count => cells.Length;

    protected override double Constant { get; }

    public static IEnumerable<Note> NotesOn(double[] breaks, Cohort cohort)
    {
        var intervals = Intervals.FromBreaks(breaks);
        double onBreaks = cohort.Outcomes.DeathRows().Where(row => intervals.IsOnBreak(cohort.Exit[row], intervals.Of(cohort.Exit[row])))
            .Sum(cohort.Weight);
        return intervals.Notes(cohort, onBreaks);
    }

    public override double[] Start() => ConstantOnly(Terms, logRate);

    public override Dictionary<string, double> Statistics(double[] parameters)
    {
        static double Gain(double observed, double fitted) => observed > 0 ? observed * Math.Log(observed / fitted) : 0;

        var (terms, linear) = (new TermTile(Terms), new Tile(1));
        double deviance = 0, pearson = 0;
        foreach (var chunk in cells.Chunk(Tile.Rows))
        {
            terms.FillAt(Design, [.. chunk.Select(cell => cell.Row)], [.. chunk.Select(cell => cell.Time)]);
            terms.Predictor(parameters, linear.Resize(chunk.Length).Lanes(0));
            foreach (var (i, cell) in chunk.Index())
            {
                double excess = cell.Scale * Math.Exp(linear.At(0, i));
                double trials = Survivors(cell) + cell.Deaths;
                double fitted = binomial ? trials * (1 - cell.Expected * Math.Exp(-excess)) : cell.Expected + excess;
                double residual = cell.Deaths - fitted;
                deviance += 2 * (Gain(cell.Deaths, fitted) + (binomial ? Gain(trials - cell.Deaths, trials - fitted) : -residual));
                pearson += residual == 0 ? 0 : residual * residual / (binomial ? fitted * (1 - fitted / trials) : fitted);
            }
        }
        return new() { ["cells"] = cells.Length, ["deviance"] = deviance, ["pearson"] = pearson };
    }

    protected override void Give(int start, int end, EpisodeKernel kernel)
    {
        foreach (ref readonly var cell in cells.AsSpan(start..end))
            kernel.Add(cell);
    }

    private static double LogFactorial(double count) => SpecialFunctions.GammaLn(count + 1);

    private static double Survivors(Episode cell) => cell.Exposure / cell.Scale;

    private Episode Cell(int row, double from, double to, IntervalSums sums, bool hasPopulation)
    {
        double middle = (from + to) / 2;
        double deaths = sums[Sum.Deaths];
        if (!binomial)
            return new(row, middle, deaths, sums[Sum.ExpectedDeaths], sums[Sum.PersonYears], sums[Sum.PersonYears]);

        double survivors = Math.Max(0, sums[Sum.AtRisk] - sums[Sum.Censored] / 2 - deaths);
        double expectedSurvival = hasPopulation ? sums[Sum.ExpectedSurvival] / sums[Sum.AtRisk] : 1;
        return new(row, middle, deaths, expectedSurvival, to - from, survivors * (to - from));
    }

    private bool HasFollowUp(IntervalSums sums) =>
        sums[Sum.PersonYears] > Intervals.Slack * sums[Sum.AtRisk] || (binomial && sums[Sum.Deaths] > 0);

    /// <summary>The part of a cell's log likelihood that is free of the parameters.</summary>
    private double ConstantOf(Episode cell)
    {
        if (!binomial)
            return -cell.Expected - LogFactorial(cell.Deaths);
        double survivors = Survivors(cell);
        return survivors * Math.Log(cell.Expected)
            + LogFactorial(survivors + cell.Deaths) - LogFactorial(survivors) - LogFactorial(cell.Deaths);
    }
}
