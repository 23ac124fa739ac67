using System.Globalization;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Population;
using NetSurv.Results;

namespace NetSurv.Tests.Support;

/// <summary>
/// Simulated patients with a known truth, drawn without the product's simulator. Relative survival is exp(-0.2 t^0.7 exp(xb)).
/// </summary>
internal static class Patients
{
    public static CohortOptions AllCause { get; } = new() { Time = "time", Event = "dead" };

    public static CohortOptions Relative { get; } = AllCause with { Population = PopulationTable.UnitedStates, Age = "age", Year = "year" };

    public const string Words = "--time time --event dead --population us --age age --year year";

    public static double LogRatio(double x, double age, double stage) => 0.5 * x + 0.02 * (age - 65) + 0.4 * (stage - 1);

    public static double TrueSurvival(double time, double logRatio) => Math.Exp(-0.2 * Math.Pow(time, 0.7) * Math.Exp(logRatio));

    /// <summary>Columns time, dead, x, age, sex, stage, year, entry (late for a third), count (1 to 3) and clinic (40 of them).</summary>
    public static Table Draw(int count, long seed = 1)
    {
        var random = new RandomStream(seed);
        var rows = new double[count][];
        for (int row = 0; row < count; row++)
        {
            double x = random.Below(2), age = Math.Round(45 + 40 * random.Uniform(), 2), sex = 1 + random.Below(2),
                stage = 1 + random.Below(3);
            double year = Math.Round(1990 + 10 * random.Uniform(), 2), end = 4 + 6 * random.Uniform();
            double time = Math.Pow(random.Exponential() / (0.2 * Math.Exp(LogRatio(x, age, stage))), 1 / 0.7), left = random.Exponential();
            foreach (var cell in new LifeLine(PopulationTable.UnitedStates.Grid((int)sex - 1), age, year).Cells(0, end))
            {
                if (left > 0 && (left -= cell.Rate * (cell.End - cell.Start)) <= 0)
                    time = Math.Min(time, cell.End + left / cell.Rate);
            }
            double exit = Math.Min(time, end), entry = random.Below(3) == 0 ? 2 * random.Uniform() : 0;
            rows[row] = [exit, time < end ? 1 : 0, x, age, sex, stage, year, entry, 1 + random.Below(3), random.Below(40)];
        }
        string[] names = ["time", "dead", "x", "age", "sex", "stage", "year", "entry", "count", "clinic"];
        return new([.. names.Select((name, j) => Column.FromNumbers(name, rows.Select(row => row[j])))]);
    }

    public static Table Numbers(params (string Name, double[] Values)[] columns) =>
        new([.. columns.Select(column => Column.FromNumbers(column.Name, column.Values))]);

    /// <summary>Each row as many times as its count says.</summary>
    public static Table Repeated(Table table) =>
        new([.. table.Take([.. Enumerable.Range(0, table.RowCount)
            .SelectMany(row => Enumerable.Repeat(row, (int)table["count"].Values[row]))]).Columns]);

    public static string Csv(Table table) => string.Join('\n', Enumerable.Range(0, table.RowCount)
        .Select(row => string.Join(',', table.Columns.Select(column => CellText.Exact(column[row]))))
            .Prepend(string.Join(',', table.Columns.Select(column => column.Name))));

    /// <summary>A folder with patients in p.csv, and their options with expected mortality in p.args.</summary>
    public static Scratch Folder(int count = 600)
    {
        var scratch = new Scratch();
        scratch.Write("p.csv", Csv(Draw(count)));
        scratch.Write("p.args", Words);
        return scratch;
    }

    /// <summary>One model of each parametric kind, by name.</summary>
    public static FitOptions Family(string name) => name switch
    {
        "hazard" or "odds" or "normal" or "theta" =>
            new FlexibleOptions { Scale = Enum.Parse<Scale>(name, ignoreCase: true), Df = 3, TimeDependent = "x", TimeDependentDf = "2" },
        "cure" => new FlexibleOptions { Cure = true, Df = 4, TimeDependent = "x", TimeDependentDf = "2" },
        "cubic" => new FlexibleOptions { Baseline = FlexibleBaseline.Cubic, Df = 2 },
        "fp" => new FlexibleOptions { Baseline = FlexibleBaseline.Fp, Powers = [0, 0.5] },
        "step" => new PiecewiseOptions { Breaks = [0, 0.5, 2, 10], TimeDependent = "x" },
        "smooth" =>
            new PiecewiseOptions
            {
                Breaks = [0, 0.1, 0.5, 1, 2, 4, 10],
                Baseline = PiecewiseBaseline.Fp,
                Powers = [0, 0],
                TimeDependent = "age",
                TimeDependentPowers = "1",
            },
        "grouped" or "binomial" =>
            new PiecewiseOptions
            {
                Breaks = [0, 0.5, 1, 3, 6],
                Method = Enum.Parse<PiecewiseMethod>(name, ignoreCase: true),
                TimeDependent = "x",
            },
        "log-hazard" => new LogHazardOptions { Df = 3, TimeDependent = "x + age", TimeDependentDf = "1" },
        "bspline" => new LogHazardOptions { Baseline = LogHazardBaseline.Bspline, Degree = 2, Df = 2, TimeScale = TimeAxis.Linear },
        "multiplicative" => (FitOptions)new MultiplicativeOptions { Breaks = [0, 1, 3, 10] },
        _ => throw new ArgumentOutOfRangeException(nameof(name)),
    } with
    { Covariates = name is "grouped" or "binomial" ? "x + factor(stage)" : "x + age + factor(stage)" };

    /// <summary>The truth is on the hazard scale, so theta tends to zero, where its derivatives vanish and would test nothing.</summary>
    public static Model OffTheBoundary(Model model) =>
        model.Form is FlexibleForm { EstimatesTheta: true } && model.Covariance.Size is var size
        ? new(model.State with
        {
            Coefficients = [.. model.State.Coefficients[..^1], -0.4],
            Covariance = [.. model.State.Covariance.Select(
                (value, cell) => cell == size * size - 1 ? 0.25 : cell / size == size - 1 || cell % size == size - 1 ? 0 : value)],
        })
        : model;

    public static void AssertClose(double expected, double? actual, double tolerance, string what = "") => Assert.True(
        Math.Abs(expected - actual.Value) <= tolerance * (1 + Math.Abs(expected)),
        string.Create(CultureInfo.InvariantCulture, $"{what}: {actual} is not {expected}"));

    /// <summary>
    /// The same terms in the same order, with the same estimates. Give the actual terms where they are named differently.
    /// </summary>
    public static void AssertSameFit(Model expected, Model actual, double tolerance = 1e-7, string[] terms = null)
    {
        AssertClose(expected.LogLikelihood, actual.LogLikelihood, tolerance, "log likelihood");
        Assert.Equal(expected.Coefficients().Count, actual.Coefficients().Count);
        Assert.Equal(terms ?? expected.Coefficients().Select(row => row.Term), actual.Coefficients().Select(row => row.Term));
        foreach (var (a, b) in expected.Coefficients().Zip(actual.Coefficients()))
        {
            AssertClose(a.Estimate.Value, b.Estimate, tolerance, a.Term);
            AssertClose(a.StandardError.Value, b.StandardError, 100 * tolerance, a.Term);
        }
    }
}
