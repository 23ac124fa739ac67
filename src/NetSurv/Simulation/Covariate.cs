using System.Globalization;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;

namespace NetSurv.Simulation;

/// <summary>One simulated column: a distribution whose parameters are expressions over earlier columns, or a plain expression.</summary>
internal sealed class Covariate
{
    private const string Forms = "normal(mean, sd), normal(mean, sd, min, max), uniform(from, to), binary(p), categorical(p1, p2, ...)";

    private readonly string option;
    private readonly Func<Table, RandomStream, Column> draw;

    public Covariate(string definition)
    {
        (Name, string text) = Syntax.Assignment(definition, "⟦SimulationOptions.Covariates⟧", "NAME=DISTRIBUTION or NAME=EXPR, " +
            "such as 'age=normal(68, 12)'");
        option = $"⟦SimulationOptions.Covariates⟧ {Name}";
        int open = text.IndexOf('(', StringComparison.Ordinal);
        string family = open < 0 ? "" : text[..open].Trim().ToUpperInvariant();
        if (family is not ("NORMAL" or "UNIFORM" or "BINARY" or "CATEGORICAL"))
        {
            var expression = Parse(text);
            draw = (table, _) => expression.Evaluate(table);
            return;
        }
        InputException.RefuseIf(
            text[^1] != ')',
            Code.Syntax,
            $"{option}: a distribution stands alone. Transform it in a second step, " +
                $"as in ⟦SimulationOptions.Covariates='{Name}=exp({Name})'⟧.");
        var parts = Syntax.Split(text[(open + 1)..^1], ',');
        draw = (family, parts.Count) switch
        {
            ("NORMAL", 2 or 4) => Gaussian([.. parts.Select(Parse)]),
            ("UNIFORM", 2) => Uniform(Parse(parts[0]), Parse(parts[1])),
            ("BINARY", 1) => Binary(Parse(parts[0])),
            ("CATEGORICAL", > 1) => Categorical([.. parts.Select(part => Syntax.Split(part, ':'))]),
            _ => throw new InputException(Code.Syntax, $"{option} cannot be '{text}'. The distributions are {Forms}."),
        };
    }

    public string Name { get; }

    public Column Draw(Table earlier, RandomStream random) => draw(earlier, random).Renamed(Name);

    private static Column Each(Table table, Func<int, double> value, ColumnKind kind = ColumnKind.Number)
    {
        var values = new double[table.RowCount];
        for (int row = 0; row < values.Length; row++)
            values[row] = value(row);
        return new("", kind, values);
    }

    private Expression Parse(string text) => Expression.Parse(text, option);

    private InputException Impossible(Table table, int row, string rule) => new(
        Code.InvalidValue, $"{option}: {rule} ({table.Locate(row)}).");

    /// <summary>Truncated by inversion, so that no value piles up at a limit.</summary>
    private Func<Table, RandomStream, Column> Gaussian(Expression[] parameters) => (table, random) =>
    {
        double[][] values = [.. parameters.Select(parameter => parameter.Numbers(table))];
        var (low, high, below, above) = (double.NaN, double.NaN, 0.0, 0.0);
        return Each(table, row =>
        {
            double mean = values[0][row], sd = values[1][row];
            if (!(sd > 0) || double.IsNaN(mean))
                throw Impossible(table, row, "normal() needs a mean, and a standard deviation above 0");
            if (values.Length == 2)
                return mean + sd * random.Gaussian();
            double from = (values[2][row] - mean) / sd, to = (values[3][row] - mean) / sd;
            if (from != low || to != high)
                (low, high, below, above) = (from, to, Normal.Below(from), Normal.Below(to));
            return above - below > 1e-9
                ? Math.Clamp(mean + sd * Normal.Quantile(below + random.Uniform() * (above - below)), values[2][row], values[3][row])
                : throw Impossible(table, row, "normal() needs a min below its max, and both within reach of the mean");
        });
    };

    /// <summary>Between dates it gives whole days, both ends included.</summary>
    private Func<Table, RandomStream, Column> Uniform(Expression first, Expression last) => (table, random) =>
    {
        var (from, to) = (first.NumbersOrDates(table), last.NumbersOrDates(table));
        return Each(table, row =>
        {
            double start = from.Values[row], width = to.Values[row] - start;
            if (from.Kind != to.Kind || !(width >= 0 && double.IsFinite(width)))
                throw Impossible(table, row, "uniform() needs two numbers or two dates, in rising order");
            return start + (from.Kind == ColumnKind.Date ? Math.Floor(random.Uniform() * (width + 1)) : random.Uniform() * width);
        }, from.Kind);
    };

    private Func<Table, RandomStream, Column> Binary(Expression probability) => (table, random) =>
    {
        double[] p = probability.Numbers(table);
        return Each(table, row => p[row] is >= 0 and <= 1
            ? random.Uniform() < p[row] ? 1 : 0
            : throw Impossible(table, row, $"binary() needs a probability from 0 to 1, not {Words.Number(p[row])}"));
    };

    /// <summary>Each item is a share, or a value and its share. Without values they are 1, 2, ... The shares need not sum to 1.</summary>
    private Func<Table, RandomStream, Column> Categorical(List<string>[] items)
    {
        string[] names = [.. items.Select((item, i) => item.Count == 1 ? Words.Exact(i + 1) : Syntax.Unquote(item[0]))];
        InputException.RefuseIf(
            items.Any(item => item.Count > 2 || item.Count != items[0].Count) || names.Contains(""),
            Code.Syntax,
            $"{option}: write categorical(0.3, 0.7) for the values 1 and 2, or name them all, as in categorical(male: 0.3, female: 0.7).");
        double[] numbers =
            [.. names.Select(name => double.TryParse(name, CultureInfo.InvariantCulture, out double number) ? number : double.NaN)];
        var levels = numbers.All(double.IsFinite) ? Column.FromNumbers("", numbers) : Column.FromText("", names);
        Expression[] shares = [.. items.Select(item => Parse(item[^1]))];
        return (table, random) =>
        {
            double[][] p = [.. shares.Select(share => share.Numbers(table))];
            return levels.WithValues(Each(table, row =>
            {
                double total = 0;
                foreach (double[] share in p)
                    total += share[row] >= 0 ? share[row] : double.NaN;
                if (!(total > 0))
                    throw Impossible(table, row, "categorical() needs shares of 0 or more, not all 0");
                int level = 0;
                for (double left = random.Uniform() * total; level < p.Length - 1 && (left -= p[level][row]) >= 0;)
                    level++;
                return levels.Values[level];
            }).Values);
        };
    }
}
