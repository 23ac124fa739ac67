using NetSurv.Results;

namespace NetSurv.Models;

/// <summary>The baseline at one death time. For the EM method, hazards are excess hazards and survival is net survival.</summary>
/// <param name="Stratum">The level of each of <see cref="BaselineHazard.StrataNames"/>.</param>
/// <param name="Time">In years.</param>
/// <param name="AtRisk">The number at risk.</param>
/// <param name="Deaths">The deaths at that time.</param>
/// <param name="Increment">The jump in the cumulative hazard.</param>
/// <param name="CumulativeHazard">The sum of the jumps so far.</param>
public sealed record BaselineRow(
    IReadOnlyList<string> Stratum, double Time, double AtRisk, double Deaths, double Increment, double CumulativeHazard)
{
    /// <summary>exp(-cumulative hazard).</summary>
    public double Survival => Math.Exp(-CumulativeHazard);

    /// <summary>The sum of those deaths' probabilities of being due to the disease; null for a Cox model.</summary>
    public double? ExcessDeaths { get; init; }

    /// <summary>The raw excess hazard, which the fit used; null for a Cox model.</summary>
    public double? Hazard { get; init; }

    /// <summary>The excess hazard, smoothed for display; null for a Cox model.</summary>
    public double? Smoothed { get; init; }
}

/// <summary>The baseline of a Cox or EM model at each of its death times.</summary>
public sealed class BaselineHazard
{
    private readonly Model model;
    private readonly SemiparametricForm form;
    private readonly bool centred;

    private BaselineHazard(Model model, SemiparametricForm form, bool centred)
    {
        this.model = model;
        this.form = form;
        this.centred = centred;
    }

    /// <summary>The columns that define the strata.</summary>
    public IReadOnlyList<string> StrataNames => [.. form.Strata.Factors(form.Terms.Covariates).Select(factor => factor.Name)];

    /// <summary>Stratum after stratum, in order of time.</summary>
    public IEnumerable<BaselineRow> Rows
    {
        get
        {
            double[] scales = [.. form.ByInterval(model.State.Coefficients).Select(own => centred ? 1 : Math.Exp(-AtCentres(own)))];
            var factors = form.Strata.Factors(form.Terms.Covariates);
            foreach (var (baseline, levels) in form.Baselines.Zip(form.Strata.Levels))
            {
                string[] stratum = [.. factors.Zip(levels, (factor, level) => factor.Levels[level])];
                double sum = 0;
                foreach (var (i, time) in baseline.Times.Index())
                {
                    double scale = scales[form.IntervalOf(time)], jump = scale * baseline.Jumps[i];
                    sum += jump;
                    yield return new(stratum, time, baseline.AtRisk[i], baseline.Deaths[i], jump, sum)
                    {
                        ExcessDeaths = baseline.Excess?.Deaths[i],
                        Hazard = scale * baseline.Excess?.Hazards[i],
                        Smoothed = scale * baseline.Excess?.Smoothed.At(time),
                    };
                }
            }
        }
    }

    /// <summary>What a reader must know to use the baseline rightly.</summary>
    public IReadOnlyList<Note> Notes => [.. Caveats()];

    /// <summary>The baseline for a person whose terms are all zero or, if centred, at their means among the deaths.</summary>
    /// <exception cref="InputException">The model is of another family.</exception>
    public static BaselineHazard Of(Model model, bool centred = false)
    {
        model.RequireSingleFit("has no one baseline. Predict cumhazard with ⟦Zeros⟧.");
        return model.Form is SemiparametricForm form
            ? new(model, form, centred)
            : throw new InputException(
                Code.NotApplicable,
                $"Only cox and em models have a baseline at each death time. For this {model.Family} model, predict hazard with ⟦Zeros⟧.");
    }

    /// <summary>The results, ready to be written.</summary>
    public ResultDocument ToDocument()
    {
        List<(ResultColumn Column, Func<BaselineRow, object?> Cell)> columns =
        [
            (new("time"), row => row.Time), (new("atRisk"), row => row.AtRisk), (new("deaths"), row => row.Deaths),
            (new("increment"), row => row.Increment), (new("cumhazard"), row => row.CumulativeHazard),
            (new("survival"), row => row.Survival),
        ];
        if (form.Baselines.Any(baseline => baseline.Excess is not null))
        {
            columns.Add((new("excessDeaths"), row => row.ExcessDeaths));
            columns.AddRange([(new("hazard"), row => row.Hazard), (new("smoothed"), row => row.Smoothed)]);
        }
        foreach (var (i, name) in StrataNames.Index())
        {
            bool taken = columns.Any(column => column.Column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
            columns.Insert(i, (new(taken ? $"data_{name}" : name), row => row.Stratum[i]));
        }
        string whom = centred ? "at their means among the deaths" : "at zero";
        string caption = $"The baseline {(model.IsExcess ? "excess " : "")}hazard, with all terms {whom}";
        return new(ResultTable.Of(Rows, columns) with { Caption = caption }) { Notes = Notes };
    }

    /// <summary>The log hazard ratio of a person at the centres against one at zero.</summary>
    private double AtCentres(double[] coefficients) => form.Centres[^1] + coefficients.Zip(form.Centres, (b, centre) => b * centre).Sum();

    private IEnumerable<Note> Caveats()
    {
        const double FarRatio = 100;

        if (!centred && form.ByInterval(model.State.Coefficients).Any(own => Math.Abs(AtCentres(own)) > Math.Log(FarRatio)))
        {
            yield return Note.Of(
                Code.Extrapolation,
                $"A person with all terms at zero, such as age 0, has a hazard over {FarRatio} times higher or lower than the " +
                    "patients have. ⟦Centred⟧ gives the baseline of a typical patient.");
        }
        if (model.State.Data.FirstEntry > 0)
        {
            yield return Note.Warning(
                Code.LateEntry,
                $"Nobody was followed before {Words.Number(model.State.Data.FirstEntry)} years, so the cumulative hazard starts there, " +
                    "and survival is conditional on surviving until then.");
        }
        if (model.State.Statuses.Contains(TermStatus.Unbounded))
        {
            yield return Note.Warning(
                Code.TermUnbounded, "The model has terms without a finite estimate, so the level of this baseline may be arbitrary.");
        }
    }
}
