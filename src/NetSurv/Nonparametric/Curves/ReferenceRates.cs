using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Population;

namespace NetSurv.Nonparametric;

/// <summary>
/// The rates for reference adjustment. With h* a patient's expected rate in their own life table and h** in the reference, their weight
/// grows at the rate h* - h**. The two sheets are laid out alike, with a stratum for each pair of strata that the patients have.
/// </summary>
internal sealed class ReferenceRates
{
    private const long MostCells = 50_000_000;

    public ReferenceRates(Cohort cohort, PopulationTable reference, double horizon, RunContext run)
    {
        var own = cohort.Population!;
        var rules = RulesFor(cohort.Options, reference);
        List<Note> notes = [.. reference.Notes];
        var shared = PopulationJoin.Link(rules, cohort.Data, notes);
        var underReference = cohort.With(shared);

        // A reference need not be of the patients' own years: one of a single year is common.
        notes.AddRange(CohortTotals.Of(underReference, run).Notes(underReference).Select(note => note with { IsWarning = false }));
        Notes = [.. notes.Select(note => note.After("Reference: "))];

        var pairs = new Numbering<(int Own, int Shared)>();
        int[] strata = [.. own.Strata.Zip(shared.Strata, (first, second) => pairs.NumberOf((first, second)))];
        bool hasYears = own.Table.HasYears || reference.HasYears;
        double[] years = own.Table.HasYears ? own.Years : shared.Years;
        int[] tableAges = Reach(own.Ages, horizon, (int)PopulationJoin.OldestAge);
        int[] tableYears = hasYears ? Reach(years, horizon, int.MaxValue) : [0];
        Limits.Check(
            (long)pairs.Count * tableAges.Length * tableYears.Length, MostCells, "The cells of the two life tables together",
            "Give ⟦Reference⟧ a table with fewer keys.");

        RateSheet Sheet(Func<double, double, double> combine)
        {
            PopulationStratum Stratum((int Own, int Shared) pair)
            {
                var first = own.Table.Grid(pair.Own, cohort.Options.MaxAge);
                var second = reference.Grid(pair.Shared, cohort.Options.MaxAge);
                var rates = from year in tableYears from age in tableAges select combine(first.Rate(age, year), second.Rate(age, year));
                return new([], hasYears ? tableYears : [], tableAges, [.. rates]);
            }

            var table = new PopulationTable(reference.Name, [], [.. pairs.Values.Select(Stratum)]);
            RateGrid[] grids = [.. Enumerable.Range(0, pairs.Count).Select(stratum => table.Grid(stratum))];
            return new(new PopulationLink(table, grids, strata, own.Ages, years), horizon);
        }

        Differences = Sheet((ownRate, sharedRate) => ownRate - sharedRate);
        Shared = Sheet((_, sharedRate) => sharedRate);
    }

    /// <summary>h* - h**.</summary>
    public RateSheet Differences { get; }

    /// <summary>h**.</summary>
    public RateSheet Shared { get; }

    /// <summary>How the reference was read and matched, and how much follow-up lies outside it.</summary>
    public IReadOnlyList<Note> Notes { get; }

    /// <summary>The cohort's rules with the reference as their life table.</summary>
    public static CohortRules RulesFor(CohortOptions options, PopulationTable reference)
    {
        InputException.RefuseIf(
            reference.HasYears && (options.Year ?? options.Origin) is null,
            Code.MissingOption,
            "⟦Reference⟧ has rates by calendar year, so it needs the calendar time at time zero: give ⟦Year⟧.");
        return new(options with { Population = reference });
    }

    /// <summary>The whole ages or years that the patients can reach.</summary>
    private static int[] Reach(double[] starts, double horizon, int most)
    {
        int first = (int)starts.Min();
        int last = (int)Math.Min(starts.Max() + horizon + 1, most);
        return [.. Enumerable.Range(first, last - first + 1)];
    }
}
