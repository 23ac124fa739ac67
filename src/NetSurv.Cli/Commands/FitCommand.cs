using NetSurv.Cli.Families;
using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class FitCommand : Verb
{
    private readonly CohortArguments cohort;
    private readonly Setting<FitOptions> options;
    private readonly BootstrapArguments bootstrap;
    private readonly Setting<string?> save;
    private readonly Setting<bool> exponentiate;
    private readonly ModelPlotArguments plot;

    public FitCommand(Family family)
        : base(family.Name, family.Description, $"netsurv fit {family.Name} cohort.csv @cohort.args \\\n    {family.Example}")
    {
        options = family.Options(this);
        cohort = new(this);
        bootstrap = new(this, "Also give bootstrap standard errors and confidence intervals, from N samples of people or clusters.");
        plot = new(this);
        save = Output.OutputFile("--save", "MODEL.json", "Save the model, for predict, compare and check.");
        exponentiate = Output.Flag("--eform", "Show exponentiated coefficients, as Stata does.");
    }

    protected override ResultDocument Run(Invocation call)
    {
        var (fit, resampling) = (options[call], bootstrap.Read(call));
        var patients = cohort.Read(call, [.. fit.ColumnNames(), .. plot.ColumnNames(call)]);
        var model = Model.Fit(patients, fit, call.Run);
        if (resampling is not null)
            model = model.Bootstrap(patients, resampling, call.Level, call.Run);
        var document = plot.Write(call, model.ToDocument(call.Level, exponentiate[call]), model, patients);
        if (save[call] is { } path)
            ModelFile.Save(model, path);
        return document;
    }
}
