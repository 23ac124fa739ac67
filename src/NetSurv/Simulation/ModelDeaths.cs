using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Prediction;

namespace NetSurv.Simulation;

/// <summary>
/// Inverts a fitted model's cumulative hazard. A spline's may fall, so a scan brackets the first time that it reaches the target.
/// From an average of models, each patient gets one of them, with the probability of its weight.
/// </summary>
internal sealed class ModelDeaths : DiseaseDeaths
{
    private const int ScanPoints = 48;

    private readonly Model model;
    private readonly IReadOnlyList<(Model Model, double Weight)> members;
    private readonly CohortRules rules;
    private readonly double span;

    public ModelDeaths(Model model, SimulationOptions options)
    {
        InputException.RefuseIf(
            options.Lambda is not null || options.Gamma is not null || options.Mixture is not null,
            Code.ConflictingOptions,
            "⟦Model⟧ gives the excess hazard, so ⟦Lambda⟧, ⟦Gamma⟧ and ⟦Mixture⟧ have no effect. Leave them out.");
        InputException.RefuseIf(
            model.CohortOptions.Split is not null,
            Code.NotApplicable,
            "⟦Model⟧ was fitted to episodes (⟦Split⟧). Simulated patients have covariates that do not change.");
        (this.model, members, rules, span) = (model, model.Members, new(model.CohortOptions), model.State.Data.LastExit);
    }

    /// <summary>
    /// The options with what the model knows: its life table, how patients are placed in it, and the length of its follow-up.
    /// </summary>
    public SimulationOptions Complete(SimulationOptions options)
    {
        var fitted = model.CohortOptions;
        return options with
        {
            Population = options.Population ?? fitted.Population,
            Age = options.Age ?? fitted.Age,
            Year = options.Year ?? (options.Origin is null && fitted.Population is not null ? fitted.Year ?? fitted.Origin : null),
            MaxAge = options.MaxAge ?? (options.Population is null ? fitted.MaxAge : null),
            CensorAt = options.CensorAt.Count > 0 ? options.CensorAt : [Words.Exact(span)],
        };
    }

    /// <summary>Adds the columns that the model's --let derived. One that is given stands, unless it is derived from itself.</summary>
    public Table Derive(Table given) => rules.Lets.Aggregate(given, (table, let) =>
        let.Value.ColumnNames.All(name => table.Find(name) is not null)
            && (given.Find(let.Name) is null || let.Value.ColumnNames.Contains(let.Name, StringComparer.OrdinalIgnoreCase))
            ? table.With(let.Value.Evaluate(table).Renamed(let.Name))
            : table);

    public override double[] Times(PatientBlock patients, RandomStream random, List<Note> notes)
    {
        var table = patients.Covariates;
        var used = members.SelectMany(member => member.Model.Form.Terms.Covariates.Expressions);
        string[] lacking = [.. rules.RawColumns(used, name => table.Find(name) is not null).Where(name => table.Find(name) is null)];
        if (lacking.Length > 0)
        {
            throw new InputException(
                Code.MissingOption,
                $"⟦Model⟧ needs {Words.List(lacking)}. Add ⟦SimulationOptions.Covariates⟧ '{lacking[0]}=...', " +
                    "with a value or a distribution.");
        }

        if (model.IsExcess && patients.Population is null)
        {
            notes.Add(Note.Warning(
                Code.Method,
                "⟦Model⟧ gives the excess hazard alone and holds no life table, so no one dies of other causes. Give ⟦Population⟧."));
        }

        if (patients.Ends.Max() > 1.01 * span)
            notes.Add(new(
                Code.Extrapolation, $"The model's data end at {Words.Number(span)} years. Its hazard beyond that is extrapolated."));

        var times = new double[table.RowCount];
        var chosen = new Groups([.. times.Select(_ => Choose(random.Uniform()))], members.Count);
        for (int member = 0; member < members.Count; member++)
            Invert(members[member].Model, patients, [.. chosen[member]], times, notes);
        return times;
    }

    private int Choose(double uniform)
    {
        int member = 0;
        while (member < members.Count - 1 && (uniform -= members[member].Weight) >= 0)
            member++;
        return member;
    }

    private void Invert(Model member, PatientBlock patients, int[] rows, double[] times, List<Note> notes)
    {
        var subjects = new Subjects(member, member.Form.Terms.Covariates.Bind(patients.Covariates), patients.Population, null, null);
        var (person, evaluator, isStep) = (new Person(subjects), member.Form.Curves(member.State.Coefficients), subjects.Traits.IsStep);
        Tile cumulative = new(1, 0), hazard = new(1, 0);
        (double, double) At(double time)
        {
            evaluator.SetTimes([time]);
            evaluator.Hazards(person.Subject, cumulative, isStep ? null : hazard);
            return (cumulative.At(0, 0), isStep ? 0 : hazard.At(0, 0));
        }

        double[] scan = [.. Scan(patients.Ends.Max())];
        Func<double, (double, double)> curve = At;
        bool falls = false;
        person.Visit(rows, 0, rows.Length, _ =>
        {
            int row = person.Row, point = 0;
            if (!subjects.Design.IsComplete(row))
                throw new InputException(Code.InvalidValue, $"A covariate of ⟦Model⟧ has no value ({patients.Covariates.Locate(row)}).");
            var (scanned, target) = (person.Hazards(scan, withHazard: false).Cumulative, patients.Targets[row]);
            for (double before = 0; scanned[point] < target && scan[point] < patients.Ends[row]; before = scanned[point++])
                falls |= scanned[point] < before - 1e-9;
            double start = point == 0 ? 0 : scan[point - 1];
            times[row] = scanned[point] < target ? double.PositiveInfinity
                : isStep ? FirstJump(curve, target, subjects.Model.Form.Jumps)
                : Math.Min(Solve(curve, target, start, scan[point]), scan[point]);
        });
        if (falls)
        {
            notes.Add(Note.Warning(
                Code.NegativeHazard,
                "The model's excess hazard is negative at some times. That cannot be simulated, " +
                "so survival there is lower than the model says."));
        }
    }

    private static double FirstJump(Func<double, (double Cumulative, double Hazard)> curve, double target, double[] jumps)
    {
        int low = 0, high = jumps.Length - 1;
        while (low < high)
            (low, high) = (low + high) / 2 is var middle && curve(jumps[middle]).Cumulative >= target ? (low, middle) : (middle + 1, high);
        return jumps[low];
    }

    /// <summary>Dense at the start, and doubling past the model's data until the last end.</summary>
    private IEnumerable<double> Scan(double latest)
    {
        for (int i = 1; i <= ScanPoints; i++)
            yield return span * Math.Pow((double)i / ScanPoints, 3);
        for (double time = span; time < latest; time *= 2)
            yield return 2 * time;
    }
}
