using NetSurv.Cli.Frame;
using NetSurv.Nonparametric;
using NetSurv.Reports;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class CurveCommand : Verb
{
    private readonly Setting<CurveOptions> options;
    private readonly CohortArguments cohort;
    private readonly PlotArguments plot;
    private readonly Setting<CurveFigure?> figure;

    public CurveCommand()
        : base(
            "curve",
            "Net, relative or observed survival in continuous time. Also expected survival and crude probabilities of death. " +
            "With --by, a log-rank type test compares the groups.",
            "netsurv curve cohort.csv @cohort.args --times 1,5,10 --by sex --standardise icss1")
    {
        var curve = Group("The curve");
        var method = curve.Choice<CurveMethod>("--method", "Default: pohar-perme, or kaplan-meier without a life table.");
        var times =
            curve.List("--times", "Where to read the curve off. Default: about a hundred times over follow-up; text shows every tenth.");
        var shared = new SurvivalArguments(curve);
        cohort = new(this);
        plot = new(this, "Draw the curves, with the numbers at risk, up to the last of --times.");
        figure = plot.Kinds<CurveFigure>(
            "All groups in one panel (the default); beside observed and expected survival; or both crude probabilities.");
        options = new(call => shared.Read(call, new CurveOptions { Method = method[call], Times = times[call] }));
    }

    protected override ResultDocument Run(Invocation call)
    {
        var chosen = options[call];
        var patients = cohort.Read(call, chosen.ColumnNames());
        var curve = SurvivalCurve.Estimate(patients, chosen, call.Run);
        return plot.Write(call, curve.ToDocument(), () => Figure.Of(patients, chosen, figure[call] ?? CurveFigure.Groups, call.Run));
    }
}
