using NetSurv.Cohorts;
using NetSurv.Data;
using NetSurv.Models;
using NetSurv.Numerics;
using NetSurv.Prediction;

namespace NetSurv.Simulation;

/// <summary>
/// Inverts a fitted model's cumulative hazard. A spline's may fall, so a scan brackets the first time that it reaches the target.
/// From a model that combines several fits, each patient gets one of them, with the probability of its weight.
/// </summary>
internal sealed class ModelDeaths : DiseaseDeaths
{
    private const int ScanPoints = 48;

    private readonly Model model;
    private readonly CurveSource source;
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
        this.model = model;
        source = CurveSource.Of(model);
        rules = new(model.CohortOptions);
        span = model.State.Data.LastExit;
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
        bool IsPresent(string name) => table.Find(name) is not null;

        string[] lacking = [.. rules.RawColumns(source.Covariates, IsPresent).Where(name => !IsPresent(name))];
        if (lacking.Length > 0)
        {
            throw new InputException(
                Code.MissingOption,
                $"⟦Model⟧ needs {Words.List(lacking)}. Add ⟦SimulationOptions.Covariates='{lacking[0]}=...'⟧, " +
                    "with a value or a distribution.");
        }

        notes.AddRange(Caveats(patients));
        var times = new double[table.RowCount];
        var byPart = new Groups([.. times.Select(_ => ChoosePart(random.Uniform()))], source.Parts.Count);
        for (int part = 0; part < byPart.Count; part++)
            Invert(source.Parts[part], patients, [.. byPart[part]], times, notes);
        return times;
    }

    /// <summary>Where the simulated patients are not what the model's data could tell of.</summary>
    private IEnumerable<Note> Caveats(PatientBlock patients)
    {
        if (model.IsExcess && patients.Population is null)
        {
            yield return Note.Warning(
                Code.Method,
                "⟦Model⟧ gives the excess hazard alone and holds no life table, so no one dies of other causes. Give ⟦Population⟧.");
        }
        if (!model.IsExcess && patients.Population is not null)
        {
            yield return Note.Warning(
                Code.Method,
                "⟦Model⟧ was fitted without expected mortality, and ⟦Population⟧ adds deaths to its own. " +
                    "That is right for a model of one cause, but counts the other causes twice for a model of all deaths.");
        }
        if (model.State.Data.FirstEntry > 0)
        {
            yield return Note.Warning(
                Code.LateEntry,
                $"Nobody in the model's data was followed before {Words.Number(model.State.Data.FirstEntry)} years, " +
                    "so the simulated deaths before then rest on no data.");
        }
        if (patients.Ends.Max() > 1.01 * span)
        {
            bool isStep = source.Parts[0].Traits.IsStep;
            string beyond = isStep ? "It has no deaths beyond that." : "Its hazard beyond that is extrapolated.";
            yield return new(Code.Extrapolation, $"The model's data end at {Words.Number(span)} years. {beyond}", IsWarning: isStep);
        }
        if (model.State.Statuses.Contains(TermStatus.Unbounded))
        {
            yield return Note.Warning(
                Code.TermUnbounded, "⟦Model⟧ has terms without a finite estimate, so some patients' hazards are arbitrary.");
        }
        foreach (string name in rules.RawColumns(source.Covariates))
        {
            if (patients.Covariates.Find(name) is { } column && ExtrapolationNotes.AboutCovariate(source, column) is { } outside)
                yield return outside;
        }
    }

    private int ChoosePart(double uniform)
    {
        var weights = source.Weights;
        for (int part = 0; part < weights.Count - 1; part++)
        {
            uniform -= weights[part];
            if (uniform < 0)
                return part;
        }
        return weights.Count - 1;
    }

    private void Invert(HazardSource part, PatientBlock patients, int[] rows, double[] times, List<Note> notes)
    {
        // Each keeps its own times, so that the bases at the times of the scan are evaluated only once.
        var createCurves = part.Bind(new(patients.Covariates, patients.Population), withGradients: false);
        var scanning = createCurves();
        var solving = createCurves();
        bool isStep = part.Traits.IsStep;
        Func<double, (double, double)> curve = time =>
        {
            var (cumulative, hazard) = solving.Hazards([time], withHazard: !isStep);
            return (cumulative[0], isStep ? 0 : hazard[0]);
        };

        double[] scan = [.. Scan(patients.Ends.Max())];
        bool falls = false;
        foreach (var (position, row) in rows.Index())
        {
            scanning.MoveTo(rows, position);
            if (!scanning.IsComplete)
                throw new InputException(Code.InvalidValue, $"A covariate of ⟦Model⟧ has no value ({patients.Covariates.Locate(row)}).");
            var scanned = scanning.CumulativeHazard(scan);
            double target = patients.Targets[row];
            int point = 0;
            for (; scanned[point] < target && scan[point] < patients.Ends[row]; point++)
                falls |= scanned[point] < (point == 0 ? 0 : scanned[point - 1]) - 1e-9;
            if (scanned[point] < target)
            {
                times[row] = double.PositiveInfinity;
                continue;
            }

            solving.MoveTo(rows, position);
            double start = point == 0 ? 0 : scan[point - 1];
            times[row] = isStep ? FirstJump(curve, target, part.Jumps) : Math.Min(Solve(curve, target, start, scan[point]), scan[point]);
        }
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
        int low = 0;
        int high = jumps.Length - 1;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (curve(jumps[middle]).Cumulative >= target)
                high = middle;
            else
                low = middle + 1;
        }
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
