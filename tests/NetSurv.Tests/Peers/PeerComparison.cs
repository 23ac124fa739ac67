using System.Text.Json;
using NetSurv.Tests.Support;

namespace NetSurv.Tests.Peers;

/// <summary>Runs commands on the simulated cohorts of Fixtures/peers, and compares their output with what record.R recorded.</summary>
public abstract class PeerComparison : IDisposable
{
    /// <summary>Exact times, and hospitals that differ.</summary>
    protected const string Registry = "~/registry.csv --time time --event dead";

    /// <summary>Delayed entry, times rounded up to months, and two causes of death. The command names the event.</summary>
    protected const string LateEntry = $"{InMonths} --entry entry";

    /// <summary>The patients of <see cref="LateEntry"/>, followed from time zero.</summary>
    protected const string InMonths = "~/late-entry.csv --let 'years=(floor(time * 12) + 1) / 12' --time years --where 'years > entry'";

    protected const string Population = "--population us --age age --year year";
    protected const string Times = "--times 0.5,1,3,6";

    private static readonly string Fixtures = Path.Combine(AppContext.BaseDirectory, "Fixtures", "peers");
    private static readonly JsonElement Answers = JsonElement.Parse(File.ReadAllText(Path.Combine(Fixtures, "answers.json")));

    private readonly Scratch scratch = new();

    protected PeerComparison()
    {
        foreach (string cohort in Directory.GetFiles(Fixtures, "*.csv"))
            File.Copy(cohort, scratch.PathOf(Path.GetFileName(cohort)));
    }

    public void Dispose()
    {
        scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    protected JsonElement Run(string commandLine) => scratch.Json(commandLine);

    protected static double[] Recorded(string name, string column) =>
        [.. Answers.GetProperty("cases").GetProperty(name).GetProperty(column).EnumerateArray().Select(value => value.GetDouble())];

    /// <summary>One column of a fit's coefficients, for the given terms.</summary>
    protected static double[] Coefficients(JsonElement fit, string column, params string[] terms)
    {
        var byTerm = fit.GetProperty("coefficients").EnumerateArray().ToDictionary(row => row.GetProperty("term").GetString());
        return [.. terms.Select(term => byTerm[term].GetProperty(column).GetDouble())];
    }

    protected static double[] Column(JsonElement table, string column) =>
        [.. table.GetProperty("rows").EnumerateArray().Select(row => row.GetProperty(column).GetDouble())];

    /// <summary>Each of our values must be within the tolerance of the peer's, as a share of the peer's.</summary>
    protected static void AssertAgrees(string name, string column, double[] ours, double tolerance)
    {
        double[] theirs = Recorded(name, column);
        Assert.Equal(theirs.Length, ours.Length);
        foreach (var (our, their) in ours.Zip(theirs))
        {
            double difference = Math.Abs(our / their - 1);
            Assert.True(difference <= tolerance, $"{name}, {column}: {our} here, but {their} was recorded.");
        }
    }

    /// <summary>Compares a table with every column that was recorded for it.</summary>
    protected static void AssertRowsAgree(string name, JsonElement table, double tolerance)
    {
        foreach (var column in Answers.GetProperty("cases").GetProperty(name).EnumerateObject())
            AssertAgrees(name, column.Name, Column(table, column.Name), tolerance);
    }

    protected static void AssertFieldAgrees(string name, JsonElement result, string field, double tolerance) =>
        AssertAgrees(name, field, [result.GetProperty(field).GetDouble()], tolerance);
}
