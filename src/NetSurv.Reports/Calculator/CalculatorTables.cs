using System.Numerics;
using System.Runtime.InteropServices;
using System.Text.Json;
using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.Models;
using NetSurv.Numerics;

namespace NetSurv.Reports.Calculator;

/// <summary>
/// All that the page's calculator looks up: each covariate's columns for every choice on offer, the bases at every time, and the
/// life table. The page multiplies and adds them, and knows nothing of formulas, splines or dates.
/// </summary>
internal sealed class CalculatorTables
{
    private readonly Model model;
    private readonly Cohort rows;
    private readonly CohortRules rules;
    private readonly Func<string, bool> isAskedFor;

    public CalculatorTables(Model model, Cohort rows, Table source, double level)
    {
        (this.model, this.rows, rules, Level) = (model, rows, new(rows.Options), level);
        Inputs = CalculatorInput.Of(model, rows, source, out isAskedFor);
        double last = model.State.Data.LastExit * (1 + 1e-9);
        var years = Enumerable.Range(1, (int)Math.Min(last, PopulationJoin.OldestAge)).Select(year => (double)year);
        Horizons = [.. ((double[])[30 / 365.25, 0.25, 0.5, .. years]).Where(time => time <= last).DefaultIfEmpty(last)];
        Ties = [.. Inputs.Index()
            .SelectMany(coarse => Inputs.Select((fine, index) => (coarse.Index, index, Levels: coarse.Item.LevelsFor(fine)!)))
            .Where(tie => tie.Levels is not null)];

        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
            Write(json);
        Json = System.Text.Encoding.UTF8.GetString(buffer.ToArray());
    }

    public CalculatorInput[] Inputs { get; }

    /// <summary>Pairs of inputs of which one groups the other, with the level for each value.</summary>
    public (int Coarse, int Fine, int[] Levels)[] Ties { get; }

    /// <summary>The times that may be asked about.</summary>
    public double[] Horizons { get; }

    public double Level { get; }

    public bool IsExcess => model.IsExcess;

    public bool HasLifeTable => rows.Population is not null;

    /// <summary>It has no character that could end a script element.</summary>
    public string Json { get; }

    private CovariateDesign Design => model.Form.Terms.Covariates;

    private static void Numbers(Utf8JsonWriter json, string? name, IEnumerable<double> values, int digits = 9)
    {
        if (name is not null)
            json.WritePropertyName(name);
        json.WriteRawValue($"[{string.Join(',', values.Select(value => double.IsFinite(value) ? Words.Number(value, digits) : "null"))}]");
    }

    private static void Each<T>(Utf8JsonWriter json, string? name, IEnumerable<T> items, Action<T> write)
    {
        if (name is not null)
            json.WritePropertyName(name);
        json.WriteStartArray();
        foreach (var item in items)
            write(item);
        json.WriteEndArray();
    }

    private void Write(Utf8JsonWriter json)
    {
        var terms = model.Form.Terms.Terms;
        json.WriteStartObject();
        json.WriteNumber("z", Normal.CriticalValue(Level));
        Each(json, "settings", Inputs, input => Each(json, null, input.Values.Values.Select(input.Setting), json.WriteStringValue));
        Each(json, "ties", Ties, tie => Numbers(json, null, [tie.Coarse, tie.Fine, .. tie.Levels.Select(level => (double)level)]));
        Each(json, "variables", Design.Variables.Index(), pair =>
        {
            if (pair.Item is ClusterVariable)
                Lookup(json, [], _ => [new double[pair.Item.ColumnNames.Length]]);
            else
                Variable(json, pair.Item, Design.Start(pair.Index));
        });
        Each(json, "products", Design.Products, parts => Numbers(json, null, parts.Select(part => (double)part)));
        Each(
            json,
            "offsets",
            Design.OffsetExpressions,
            offset => Lookup(json, [offset], table => offset.Numbers(table).Select(value => (double[])[value])));
        Numbers(json, "covariateOfTerm", terms.Select(term => (double)term.Covariate));
        Numbers(json, "unbounded", model.State.Statuses.Select(status => status == TermStatus.Unbounded ? 1.0 : 0));
        Numbers(json, "coefficients", model.State.Coefficients, 17);
        Each(json, "covariance", model.State.Covariance.Chunk(terms.Length), row => Numbers(json, null, row, 17));

        double[] times = Times();
        var overTime = new TermsOverTime(model.Form.Terms, model.State.Coefficients);
        overTime.SetPoints(PointsOfBases(json, times));
        var functions = terms.Where(term => term.HasTime).DistinctBy(term => (term.Basis, term.Column)).ToList();
        Numbers(json, "times", times);
        Numbers(json, "horizons", Horizons.Select(horizon => (double)Array.IndexOf(times, horizon)));
        Numbers(
            json,
            "basisOfTerm",
            terms.Select(term => (double)functions.FindIndex(other => (other.Basis, other.Column) == (term.Basis, term.Column))));
        Each(json, "bases", functions, term =>
            Numbers(json, null, MemoryMarshal.Cast<Vector<double>, double>(overTime.TimeFunction(term))[..overTime.Count].ToArray()));
        if (HasLifeTable)
            LifeTable(json);
        json.WriteEndObject();
    }

    /// <summary>
    /// Where the bases are read, on the model's own time axis: at the times themselves for a model of the log cumulative hazard, and
    /// for one of the log hazard at the nodes of its integral, which this writes.
    /// </summary>
    private double[] PointsOfBases(Utf8JsonWriter json, double[] times)
    {
        if (model.Form is not LogHazardForm form)
            return Array.ConvertAll(times, Math.Log);
        var nodes = new HazardNodes(times);
        Numbers(json, "nodeWeights", nodes.Weights, 7);
        Numbers(json, "nodeEnds", nodes.Ends);
        return [.. nodes.Times.Select(time => form.LogTime ? Math.Log(time) : time)];
    }

    /// <summary>Close enough together for the trapezoid rule: they widen from the first hours to two weeks.</summary>
    private double[] Times()
    {
        List<double> times = [.. Horizons];
        for (double time = 1e-4; time < Horizons[^1]; time += Math.Min(0.25 * time, Math.Max(0.04, Horizons[^1] / 600)))
            times.Add(time);
        return [.. times.Distinct().Order()];
    }

    /// <summary>A choice that gives no value, or a level that the model never saw, has an empty row.</summary>
    private void Variable(Utf8JsonWriter json, Variable variable, int start) => Lookup(json, [variable.Parse()], table =>
    {
        var raw = variable.Parse().Evaluate(table);
        int[] valid = [.. Enumerable.Range(0, table.RowCount).Where(row => double.IsFinite(raw.Values[row]) && variable switch
        {
            FactorVariable factor => factor.Levels.Contains(raw.Format(raw.Values[row])),
            BasisVariable { Basis: FractionalPolynomial } => raw.Values[row] > 0,
            _ => true,
        })];
        var design = Design.Bind(table.Take(valid), isZero: other => other.Text != variable.Parse().Text);
        var (tile, columns) = (new Tile(design.OffsetColumn + 1, 0), new double[table.RowCount][]);
        design.Fill([.. Enumerable.Range(0, valid.Length)], tile);
        foreach (var (position, row) in valid.Index())
            columns[row] = [.. variable.ColumnNames.Select((_, column) => tile.At(start + column, position))];
        return columns;
    });

    private void LifeTable(Utf8JsonWriter json)
    {
        var (population, link) = (rows.Options.Population!, rows.Population!);
        Expression[] keys = [.. population.Keys.Select(key => Expression.OfColumn(key, "⟦Population⟧"))];
        Expression?[] calendar = [population.HasYears ? rules.Year ?? rules.Origin : null];
        Expression?[] age = [rules.Age, rules.Birth, rules.Birth is null ? null : rules.Origin ?? rules.Year];
        double[] years = PopulationJoin.Years(rules, Combinations([.. calendar.OfType<Expression>()]).Table);
        List<int> strata = [.. link.Strata.Distinct().Order()];

        // Rows without a stratum cannot be joined, so each combination is tried alone.
        double[]? Stratum(Table table, int row)
        {
            try
            {
                int found = strata.IndexOf(PopulationJoin.Strata(population, table.Take([row]), [], RunContext.Default)[0]);
                return found >= 0 ? [found] : null;
            }
            catch (InputException)
            {
                return null;
            }
        }

        json.WriteStartObject("population");
        json.WritePropertyName("age");
        Lookup(json, [.. age.OfType<Expression>()], table =>
            PopulationJoin.Ages(rules, table).Select(value => value is >= 0 and <= PopulationJoin.OldestAge ? (double[])[value] : null));
        json.WritePropertyName("year");
        Lookup(json, [.. calendar.OfType<Expression>()], _ => years.Select(value => (double[])[value]));
        json.WritePropertyName("stratum");
        Lookup(json, keys, table => Enumerable.Range(0, table.RowCount).Select(row => Stratum(table, row)));

        // The page holds to the nearest edge of this part of the table, as the whole table does to its own.
        var grids = strata.ConvertAll(stratum => population.Grid(stratum, rows.Options.MaxAge));
        var (earliest, latest) = (grids.Min(grid => grid.FirstYear), grids.Max(grid => grid.LastYear));
        int firstYear = Math.Clamp((int)years.Min(), earliest, latest);
        int lastYear = Math.Clamp((int)(years.Max() + Horizons[^1]), earliest, latest);
        json.WriteNumber("firstYear", firstYear);
        Each(json, "rates", grids, grid => Each(json, null, Enumerable.Range(firstYear, lastYear - firstYear + 1), year =>
            Numbers(json, null, Enumerable.Range(0, grid.AgeUsed(int.MaxValue) + 1).Select(reached => grid.Rate(reached, year)), 5)));
        json.WriteEndObject();
    }

    /// <summary>The inputs that some expressions rest on, and a row of numbers for each combination of their values.</summary>
    private void Lookup(Utf8JsonWriter json, Expression[] expressions, Func<Table, IEnumerable<double[]?>> compute)
    {
        var (inputs, table) = Combinations(expressions);
        json.WriteStartObject();
        Numbers(json, "inputs", inputs.Select(input => (double)input));
        Each(json, "rows", compute(table), row => Numbers(json, null, row?.All(double.IsFinite) == true ? row : [], 12));
        json.WriteEndObject();
    }

    /// <summary>The last input changes fastest. Those that the expressions do not need keep their starting values.</summary>
    private (int[] Inputs, Table Table) Combinations(Expression[] expressions)
    {
        var names = rules.RawColumns(expressions, isAskedFor);
        int[] own = [.. Enumerable.Range(0, Inputs.Length).Where(i => names.Contains(Inputs[i].Name, StringComparer.OrdinalIgnoreCase))];
        double Count(IEnumerable<int> inputs) => inputs.Aggregate(1.0, (product, i) => product * Inputs[i].Values.Length);
        Limits.Check(
            (long)Count(own), 4 * CalculatorInput.MostCombinations, $"The combinations of {Words.List(names)} in the calculator",
            "Make one column of them in the data.");
        Column[] columns = [.. Inputs.Select((input, i) =>
        {
            int run = (int)Count(own.Where(later => later > i));
            int ChoiceIn(int row) => own.Contains(i) ? row / run % input.Values.Length : input.Start;
            return input.Values.Take([.. Enumerable.Range(0, (int)Count(own)).Select(ChoiceIn)]);
        })];
        var table = new Table(columns, (int)Count(own), new("the calculator"));
        foreach (var (name, value) in rules.Lets.Where(let => !isAskedFor(let.Name)))
            table = Prediction.PredictionData.Has(table, value) ? table.With(value.Evaluate(table).Renamed(name)) : table;
        return (own, table);
    }
}
