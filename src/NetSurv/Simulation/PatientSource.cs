using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Expressions;
using NetSurv.Numerics;
using NetSurv.Population;

namespace NetSurv.Simulation;

/// <summary>
/// Draws patients a block at a time. Each random quantity of each block has its own stream, so blocks can be made in any order,
/// and a change to one part of the design leaves the other draws as they were.
/// </summary>
internal sealed class PatientSource
{
    public const int BlockSize = 4096;
    private const int StreamsInBlock = 1024;
    private const long MostPatients = 1_000_000_000_000;

    private readonly SimulationOptions options;
    private readonly Covariate[] covariates;
    private readonly DiseaseDeaths disease;
    private readonly CohortRules rules;
    private readonly Expression effects;
    private readonly Expression? censorRate;

    public PatientSource(SimulationOptions options)
    {
        InputException.RefuseIf(options.Patients < 1, Code.InvalidOption, "⟦Patients⟧ must be 1 or more.");
        Limits.Check(options.Patients, MostPatients, "⟦Patients⟧", "Simulate fewer.");
        Limits.Check(options.Covariates.Count, Limits.Parameters, "The number of covariates", "Simulate fewer.");
        InputException.RefuseIf(
            options.WholeDays && options.Origin is not null, Code.OptionWithoutEffect,
            "⟦WholeDays⟧ has no effect with ⟦Origin⟧: dates are whole days.");
        disease = options.Model is null ? new WeibullDeaths(options) : new ModelDeaths(options.Model, options);
        if (disease is ModelDeaths modelled)
            options = modelled.Complete(options);
        this.options = options;
        string? birth = options.Age is null ? options.Model?.CohortOptions.Birth : null;
        covariates = [.. options.Covariates.Select(text => new Covariate(text))];
        string[] taken = ["id", TimeColumn, "dead", .. options.Cause ? (string[])["cause"] : []];
        if (covariates.FirstOrDefault(covariate => taken.Contains(covariate.Name, StringComparer.OrdinalIgnoreCase)) is { } clash)
        {
            throw new InputException(
                Code.DuplicateName,
                $"⟦SimulationOptions.Covariates⟧ {clash.Name}: the cohort has its own column of that name. Choose another.");
        }
        effects = Expression.Parse(options.Effects ?? "0", "⟦Effects⟧");
        censorRate = Expression.ParseOptional(options.CensorRate, "⟦CensorRate⟧");
        rules = new(new()
        {
            Time = TimeColumn,
            Event = "dead",
            Origin = options.Origin,
            CensorAt = options.CensorAt,
            Population = options.Population,
            Age = options.Age ?? (options.Population is null || birth is not null ? null : "age"),
            Birth = birth,
            Year = options.Year ?? (options.Population is { HasYears: true } && options.Origin is null ? "year" : null),
            MaxAge = options.MaxAge,
        });
        rules.Validate();
    }

    private enum Draw
    {
        Disease,
        OtherCauses,
        Loss,
        FirstCovariate,
        Member = StreamsInBlock - 1,
    }

    public long Blocks => (options.Patients + BlockSize - 1) / BlockSize;

    public PopulationTable? Population => options.Population;

    private string TimeColumn => options.Origin is null ? "time" : "exit";

    /// <summary>The time at which the exact cumulative expected hazard reaches the target; infinite if that is after the end.</summary>
    public static double OtherCauseDeath(LifeLine line, double target, double end)
    {
        double settled = Math.Max(0, Math.Max(line.Grid.LastAge - line.Age, line.Grid.LastYear - line.Year));
        foreach (var cell in line.Cells(0, Math.Min(end, settled)))
        {
            double hazard = cell.Rate * (cell.End - cell.Start);
            if (hazard >= target)
                return cell.Start + target / cell.Rate;
            target -= hazard;
        }

        // Past the table's last age and year the rate stays as it is.
        double time = settled + target / line.Rate(settled);
        return time <= end && end > settled ? time : double.PositiveInfinity;
    }

    public Table Block(long block, long seed, List<Note>? notes = null)
    {
        RandomStream Stream(Draw draw) => new(seed, block * StreamsInBlock + (int)draw);

        long first = block * BlockSize;
        var ids = new double[Math.Min(BlockSize, options.Patients - first)];
        for (int row = 0; row < ids.Length; row++)
            ids[row] = first + row + 1;
        var table = new Table(
            [new("id", ColumnKind.Number, ids)], ids.Length, new("the simulated cohort") { Place = row => $"patient {first + row + 1}" });
        foreach (var (index, covariate) in covariates.Index())
            table = table.With(covariate.Draw(table, Stream(Draw.FirstCovariate + index)));

        notes ??= [];
        var derived = (disease as ModelDeaths)?.Derive(table) ?? table;
        var link = Link(derived, notes);
        double[] times = CensoringTimes(derived, Stream(Draw.Loss));
        double[] dead = new double[ids.Length], cause = new double[ids.Length];
        var otherCauses = Stream(Draw.OtherCauses);
        for (int row = 0; link is not null && row < times.Length; row++)
        {
            double time = OtherCauseDeath(link[row], otherCauses.Exponential(), times[row]);
            if (time < times[row])
                (times[row], dead[row]) = (time, 1);
        }
        double[] fromDisease = disease.Times(new(derived, link, Targets(derived, Stream(Draw.Disease)), times), Stream(Draw.Member), notes);
        for (int row = 0; row < times.Length; row++)
        {
            (times[row], dead[row], cause[row]) = fromDisease[row] <= times[row]
                ? (fromDisease[row], 1, 1)
                : (times[row], dead[row], dead[row] == 1 ? 0 : double.NaN);
            if (!(times[row] < 1e300))
            {
                throw new InputException(
                    Code.MissingOption, $"Some patients never die ({table.Locate(row)}). End follow-up with ⟦CensorAt⟧.");
            }
        }
        table = table.With(Exits(derived, times)).With(new("dead", ColumnKind.Number, dead));
        return options.Cause ? table.With(new("cause", ColumnKind.Number, cause)) : table;
    }

    private static void Require(Table table, Expression source, Operand values, Func<double, bool> holds, string rule)
    {
        for (int row = 0; row < Math.Min(table.RowCount, values.Column.Length); row++)
        {
            if (!holds(values[row]))
            {
                throw new InputException(
                    Code.InvalidValue, $"{source} {rule}, but gives {values.Column.Format(values[row])} ({table.Locate(row)}).");
            }
        }
    }

    private static Operand Numbers(Expression source, Table table, Func<double, bool> holds, string rule)
    {
        var values = new Operand(source.Expect(source.EvaluateOperand(table).Column, allowDates: false));
        Require(table, source, values, holds, rule);
        return values;
    }

    private PopulationLink? Link(Table table, List<Note> notes)
    {
        if (options.Population is null)
            return null;
        foreach (var input in rules.PopulationInputs())
        {
            if (input.ColumnNames.FirstOrDefault(name => table.Find(name) is null) is { } name)
            {
                throw new InputException(
                    Code.MissingOption,
                    $"Placing patients in the life table needs {name}. Add ⟦SimulationOptions.Covariates='{name}=...'⟧, " +
                        "with a value or a distribution.");
            }

            Require(table, input, input.EvaluateOperand(table), value => !double.IsNaN(value), "must have a value");
        }
        PopulationJoin.CheckKeys(rules, table);
        return PopulationJoin.Link(rules, table, notes);
    }

    private double[] Targets(Table table, RandomStream random)
    {
        var logRatios = Numbers(effects, table, value => !double.IsNaN(value), "must have a value");
        var targets = new double[table.RowCount];
        for (int row = 0; row < targets.Length; row++)
            targets[row] = random.Exponential() * Math.Exp(-logRatios[row]);
        return targets;
    }

    private double[] CensoringTimes(Table table, RandomStream random)
    {
        var times = new double[table.RowCount];
        Array.Fill(times, double.PositiveInfinity);
        if (censorRate is not null)
        {
            var rates = Numbers(censorRate, table, rate => rate >= 0, "must be 0 or more");
            for (int row = 0; row < times.Length; row++)
                times[row] = random.Exponential() / (rates[row] + 0.0);
        }
        foreach (var end in rules.Ends)
        {
            var years = new TimeScale(rules, table).Years(end);
            Require(table, end, years, time => time >= 0, "must give a follow-up of 0 years or more");
            for (int row = 0; row < times.Length; row++)
                times[row] = Math.Min(times[row], years[row]);
        }
        return times;
    }

    private Column Exits(Table table, double[] times)
    {
        double yearLength = rules.Options.YearLength;
        if (rules.Origin is null)
        {
            return new(
                TimeColumn,
                ColumnKind.Number,
                options.WholeDays ? Array.ConvertAll(times, time => Math.Round(time * yearLength) / yearLength) : times);
        }

        var origin = rules.Origin.Evaluate(table);
        InputException.RefuseIf(
            origin.Kind != ColumnKind.Date, Code.InvalidValue,
            $"{rules.Origin} must give dates, such as a covariate 'dx=uniform(2000-01-01, 2009-12-31)'.");
        Require(table, rules.Origin, new(origin), Dates.IsValid, "must have a value");
        for (int row = 0; row < times.Length; row++)
        {
            if (!Dates.IsValid(times[row] = origin.Values[row] + Math.Round(times[row] * yearLength)))
            {
                throw new InputException(
                    Code.MissingOption, $"Some patients outlive the calendar ({table.Locate(row)}). End follow-up with ⟦CensorAt⟧.");
            }
        }
        return new(TimeColumn, ColumnKind.Date, times);
    }
}
