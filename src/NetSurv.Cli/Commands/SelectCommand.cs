using NetSurv.Cli.Families;
using NetSurv.Cli.Frame;
using NetSurv.Expressions;
using NetSurv.Inference;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Reports;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class SelectCommand : Verb
{
    private readonly Setting<SelectionOptions> options;
    private readonly CohortArguments cohort;
    private readonly Setting<string?> save;
    private readonly Setting<string?> saveAverage;
    private readonly PlotArguments plot;
    private readonly Setting<SelectionFigure?> figure;

    public SelectCommand(Family family, FamilySearch searchable)
        : base(
            family.Name,
            $"Choose among {family.Name} models, and see how much the choice matters. " +
            "It searches lists of degrees of freedom, sets of knots, random knots, " +
            "the powers of --baseline fp and its time-dependent effects, and the powers of each fp(x) in --covariates, where the " +
            "family has them.",
            $"netsurv select {family.Name} cohort.csv @cohort.args \\\n    {searchable.Example}")
    {
        var search = Group("The search");
        var df = searchable.BaselineKnots
            ? WholeNumbers(search, "--df", "The baseline's degrees of freedom to try. Default: 1:6.")
            : null;
        var effectDf = searchable.TimeDependentDf
            ? WholeNumbers(search, "--dftvc", "The degrees of freedom to try for time-dependent effects; 0 leaves them out.")
            : null;
        var knotSets = df is null
            ? null
            : search.Texts("--knots", "LIST", "A set of the baseline's interior knots to try. May be repeated, and given beside --df.");
        var randomKnots = searchable.RandomKnots
            ? search.Integer("--random-knots", "N", "For each --df, try N sets of knots at random centiles.")
            : null;
        var degree = search.Integer(
            "--degree", "D", "The highest degree of fractional polynomials, up to 3 (default 2), or the degree of poly or bspline.");
        var criterion = search.Choice<Criterion>("--criterion", "The information criterion that ranks and weights the models. Default: " +
            "aic.");
        var alpha = search.Number("--alpha", "P", "Choose each fractional polynomial's degree by the closed test procedure, " +
            "at this significance level.");
        var model = family.Options(this, searching: true);
        cohort = new(this);
        var bootstrap = new BootstrapArguments(this, "Repeat the whole selection in N bootstrap samples.");
        plot = new(this, "Draw the candidate models on one figure.");
        figure = plot.Kinds<SelectionFigure>(
            "Draw the cohort's mean survival and hazard (the default), or ratios over time and over covariates.");
        save = Output.OutputFile("--save", "MODEL.json", "Save the chosen model.");
        saveAverage = Output.OutputFile("--save-average", "MODEL.json", "Save the weighted average of the models, for predict.");
        options = new(call =>
        {
            var (fit, searchDegree) = model[call] switch
            {
                PiecewiseOptions { Baseline: PiecewiseBaseline.Poly or PiecewiseBaseline.Bspline } own =>
                    (own with { Degree = degree[call] }, null),
                LogHazardOptions { Baseline: LogHazardBaseline.Bspline or LogHazardBaseline.Poly } own =>
                    (own with { Degree = degree[call] }, (int?)null),
                var other => (other, degree[call]),
            };
            return new(fit)
            {
                Df = df?[call],
                TimeDependentDf = effectDf?[call],
                KnotSets = knotSets?[call] is [_, ..] sets ? [.. sets.Select(set => NumberList.Parse(set, "--knots"))] : null,
                RandomKnots = randomKnots?[call],
                Degree = searchDegree,
                Criterion = criterion[call] ?? Criterion.Aic,
                Alpha = alpha[call],
                Seed = bootstrap.Seed[call] ?? 1,
                Bootstrap = bootstrap.Read(call, seedHasOtherUse: randomKnots?[call] is not null),
                Level = call.Level,
            };
        });
    }

    protected override ResultDocument Run(Invocation call)
    {
        var wanted = options[call];
        var patients = cohort.Read(call, wanted.Model.ColumnNames());
        var selection = ModelSelection.Run(patients, wanted, call.Run);
        var document = plot.Write(
            call, selection.ToDocument(), () => Figure.Of(selection, patients, figure[call] ?? SelectionFigure.Curves, call.Run));
        if (save[call] is { } path)
            ModelFile.Save(selection.Best, path);
        if (saveAverage[call] is { } averagePath)
            ModelFile.Save(selection.Average(), averagePath);
        return document;
    }

    private static Setting<int[]?> WholeNumbers(OptionGroup group, string name, string description) => group.List(name, description)
        .Then(list =>
        list?.Select(value => double.IsInteger(value)
            ? (int)value
            : throw new InputException(Code.InvalidOption, $"{name} takes whole numbers, but has {Words.Exact(value)}.")).ToArray());
}
