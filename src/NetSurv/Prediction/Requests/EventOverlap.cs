using System.Globalization;
using System.Text.RegularExpressions;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Models;

namespace NetSurv.Prediction;

/// <summary>
/// Checks that no death is an event in two competing models. A model holds no rows, so the evidence is the sums of its deaths,
/// the expression of its event, and the table that is predicted for, if that has the events' columns.
/// </summary>
internal sealed partial class EventOverlap
{
    private const int MostColumns = 4;
    private const int MostProbes = 100_000;

    private readonly Cause first;
    private readonly Cause second;

    private EventOverlap(Cause first, Cause second)
    {
        this.first = first;
        this.second = second;
    }

    /// <summary>The file's columns behind the models' events.</summary>
    public static IEnumerable<string> ColumnNames(IEnumerable<Model> models) => models.SelectMany(model => new Cause(model, "").Columns);

    /// <summary>Returns a warning for each pair of models that could not be checked.</summary>
    /// <exception cref="InputException">Two of the events overlap.</exception>
    public static List<Note> Check(IReadOnlyList<Model> models, Table? data)
    {
        Cause[] causes = [.. models.Select((model, number) => new Cause(model, CompetingChecks.NameOf(number, models.Count)))];
        var pairs = causes.SelectMany((cause, number) => causes[..number].Select(earlier => new EventOverlap(earlier, cause)));
        return [.. pairs.Select(pair => pair.Check(data)).OfType<Note>()];
    }

    private Note? Check(Table? data)
    {
        var (a, b) = (first.Model.State.Data, second.Model.State.Data);
        if (a.Deaths == b.Deaths && Math.Abs(a.LogTimesOfDeaths - b.LogTimesOfDeaths) <= 1e-9 * a.Deaths)
            throw Overlap($"both have the same {Words.Count(a.Deaths, "death")}");
        double followed = Math.Max(first.Model.Account.Observations, second.Model.Account.Observations);
        if (first.Model.CohortOptions.SamplingWeights is null && a.Deaths + b.Deaths > followed + ZeroTimeAllowance())
            throw Overlap($"they have {Words.Count(a.Deaths + b.Deaths, "death")} among {Words.Count(followed)} people");

        var outcomes = PossibleOutcomes();
        if (outcomes?.Contains((1, 1)) == false)
            return null;
        bool firstWithinSecond = outcomes?.Contains((1, 0)) == false;
        bool secondWithinFirst = outcomes?.Contains((0, 1)) == false;
        if (firstWithinSecond && secondWithinFirst)
        {
            // One expression gave different deaths, so the column meant something else in each model's file.
            return Unchecked("");
        }
        if (firstWithinSecond || secondWithinFirst)
            throw Overlap("every death in one of them is a death in the other");

        if (data is null || !first.Columns.Concat(second.Columns).All(name => data.Find(name) is not null))
            return Unchecked(" It is checked when ⟦Data⟧ has their columns.");
        int both = Array.IndexOf([.. first.Events(data).Zip(second.Events(data))], (1.0, 1.0));
        return both < 0 ? null : throw Overlap($"{data.Locate(both)} is a death in both");
    }

    /// <summary>Each model leaves out the other's deaths at time zero, so together they know of more people than either.</summary>
    private double ZeroTimeAllowance() => Math.Min(first.Model.Account.LeftOut.Sum(part => part.Rows), second.Model.Account.Deaths);

    private InputException Overlap(string evidence) => new(
        Code.ConflictingOptions,
        $"The events of {first} and of {second} overlap: {evidence}. Competing causes must exclude each other, " +
            "as status == 1 and status == 2 do.");

    private Note Unchecked(string more) => Note.Warning(
        Code.Method,
        $"The models do not show that the events of {first} and of {second} exclude each other. " +
            $"If one death can be both, these predictions are wrong.{more}");

    /// <summary>
    /// The pairs of events that arise when the columns take every value that the expressions tell apart; null if unknown.
    /// </summary>
    private HashSet<(double First, double Second)>? PossibleOutcomes()
    {
        string[] columns = [.. first.Columns.Union(second.Columns, StringComparer.OrdinalIgnoreCase)];
        string written = $"{first.Written} {second.Written}";
        double[] numbers = [.. Number().Matches(written)
            .Select(match => double.Parse(match.Value, CultureInfo.InvariantCulture))
            .Append(0)
            .SelectMany(number => new[] { number - 1, number, number + 1, -number })
            .Distinct()];
        string[] texts = [.. Quoted().Matches(written).Select(match => match.Value[1..^1]).Append("(another text)").Distinct()];
        int size = Math.Max(numbers.Length, texts.Length);
        if (columns.Length > MostColumns || Math.Pow(size, columns.Length) > MostProbes)
            return null;

        // A model does not say which of these columns hold text, so each choice is tried until the expressions accept one.
        int rows = (int)Math.Pow(size, columns.Length);
        for (int textColumns = 0; textColumns < 1 << columns.Length; textColumns++)
        {
            Column Probe(string name, int position)
            {
                var choices = Enumerable.Range(0, rows).Select(row => row / (int)Math.Pow(size, position) % size);
                return (textColumns >> position & 1) == 1
                    ? Column.FromText(name, choices.Select(choice => texts[choice % texts.Length]))
                    : Column.FromNumbers(name, choices.Select(choice => numbers[choice % numbers.Length]));
            }

            if (OutcomesOn(new([.. columns.Select(Probe)], rows, new("⟦Event⟧"))) is { } outcomes)
                return outcomes;
        }
        return null;
    }

    private HashSet<(double, double)>? OutcomesOn(Table probes)
    {
        try
        {
            HashSet<(double First, double Second)> outcomes = [.. first.Events(probes).Zip(second.Events(probes))];

            // Both models have deaths, so probes that give one of them none have missed the values that matter.
            return outcomes.Any(pair => pair.First == 1) && outcomes.Any(pair => pair.Second == 1) ? outcomes : null;
        }
        catch (InputException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"(?<![\w.])[0-9]+(\.[0-9]+)?")]
    private static partial Regex Number();

    [GeneratedRegex("\"[^\"]+\"|'[^']+'")]
    private static partial Regex Quoted();

    /// <summary>One model's event, with the derived columns behind it.</summary>
    private sealed class Cause
    {
        private readonly string name;
        private readonly Expression death;
        private readonly List<(string Name, Expression Value)> lets;

        public Cause(Model model, string name)
        {
            var rules = new CohortRules(model.CohortOptions);
            this.name = name;
            Model = model;
            death = rules.Event!;
            lets = rules.LetsBehind([death]);
            Columns = rules.RawColumns([death]);
        }

        public Model Model { get; }

        public IReadOnlyList<string> Columns { get; }

        public string Written => string.Join(' ', lets.Select(let => let.Value.Text).Append(death.Text));

        public double[] Events(Table table)
        {
            foreach (var let in lets)
                table = table.With(let.Value.Evaluate(table).Renamed(let.Name));
            return death.Numbers(table);
        }

        public override string ToString() => $"{name} ('{death.Text}')";
    }
}
