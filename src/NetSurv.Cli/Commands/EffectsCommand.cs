using NetSurv.Cli.Frame;
using NetSurv.Design;
using NetSurv.Expressions;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Reports;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class EffectsCommand : Verb
{
    private readonly Setting<string> modelFile;
    private readonly Setting<string?> term;
    private readonly Setting<string[]> at;
    private readonly PlotArguments plot;

    public EffectsCommand()
        : base(
            "effects",
            "List one penalised term of a model, with confidence intervals: each cluster's own effect for re(), or the curve or surface " +
            "of s(), te() or ti().",
            """
            netsurv fit penalised cohort.csv @cohort.args --covariates 's(log(_t)) + s(age) + sex' --save smooth.json
            netsurv effects smooth.json --term 's(age)' --at age=50:90:10
            """)
    {
        modelFile = InputFile("MODEL", "A saved model that has smooths or random effects.");
        var group = Group("What");
        term = group.Text("--term", "NAME", "The term as the fit names it, such as 're(hospital)'. Default: the model's only one.");
        at = group.Texts("--at", "NAME=LIST", "The values of one of a smooth's variables; _t is time in years. Default: an even grid.");
        plot = new(this, "Draw the term: a curve with its confidence band, a heat map, or the clusters in ascending order.");
    }

    protected override ResultDocument Run(Invocation call)
    {
        var model = ModelFile.Load(modelFile[call]);
        var chosen = ModelEffects.Find(model, term[call]);
        InputException.RefuseIf(
            chosen.IsRandomEffect && at[call].Length > 0,
            Code.OptionWithoutEffect,
            "⟦At⟧ is for a smooth. Every cluster of a random effect is listed.");
        var grids = Grids(chosen, at[call]);
        var listed = chosen.IsRandomEffect
            ? ModelEffects.Clusters(model, chosen.Term, call.Level).ToDocument()
            : ModelEffects.Smooth(model, chosen.Term, grids, call.Level).ToDocument();
        return plot.Write(call, listed, () => Figure.OfTerm(model, chosen.Term, grids, call.Level));
    }

    private static IReadOnlyList<double>?[] Grids(SmoothSummary smooth, string[] settings)
    {
        string[] names = [.. smooth.Variables.Select(variable => variable.IsTime ? OfTime.Name : variable.Name)];
        var grids = new IReadOnlyList<double>?[names.Length];
        foreach (var (name, values) in settings.Select(setting => Syntax.Assignment(setting, "⟦At⟧", "age=50:90:10")))
        {
            int variable = Array.FindIndex(names, known => known.Equals(name, StringComparison.OrdinalIgnoreCase));
            InputException.RefuseIf(variable < 0, Code.UnknownColumn, $"⟦At⟧ sets {name}, but {smooth.Term} has only {Words.List(names)}.");
            InputException.RefuseIf(
                grids[variable] is not null, Code.DuplicateName, $"⟦At⟧ sets {name} twice. Give its values as one list.");
            grids[variable] = NumberList.Parse(values, $"⟦At⟧ {name}");
        }
        return grids;
    }
}
