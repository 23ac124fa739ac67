using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Nonparametric;
using NetSurv.Reports;
using NetSurv.Reports.Figures;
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
            "Estimate net, relative or observed survival in continuous time. It also gives expected survival, " +
                "crude probabilities of death and " +
            "cumulative incidence. With --by, a log-rank type test compares the groups.",
            "netsurv curve cohort.csv @cohort.args --times 1,5,10 --by sex --standardise icss1")
    {
        var curve = Group("The curve");
        var method = curve.Choice<CurveMethod>("--method", "The estimator. Default: pohar-perme, or kaplan-meier without a life table.");
        var times =
            curve.List("--times", "The times, in years, at which to report estimates. Default: about a hundred times over follow-up; " +
                "text shows every tenth.");
        var competing = curve.Text("--competing", "EXPR", "For --method incidence: 1 where follow-up ends in a competing event.");
        var reference = Reads(curve.Texts(
            "--reference", "FILE...", "For all-cause survival and crude probabilities: take other-cause mortality from this life table.",
            severalAtOnce: true));
        var shared = new SurvivalArguments(curve);
        var versus = curve.Text("--versus", "NAME=VALUE", "Compare the other groups of --by with this one.");
        var contrast = curve.Choice<CurveContrast>("--contrast", "How to compare the groups. Default: difference.");
        cohort = new(this);
        plot = new(this, "Draw the curves, with the numbers at risk, up to the last of --times.");
        figure = plot.Kinds<CurveFigure>(
            "Draw all groups in one panel (the default), each beside its observed and expected survival, or the causes of death stacked.");
        options = new(call => shared.Read(call, new CurveOptions
        {
            Method = method[call],
            Times = times[call],
            Competing = competing[call],
            Reference = reference[call].Length > 0 ? PopulationFile.Read(reference[call], null, call.Run) : null,
            Versus = versus[call],
            Contrast = contrast[call],
        }));
    }

    protected override ResultDocument Run(Invocation call)
    {
        var chosen = options[call];
        var patients = cohort.Read(call, chosen.ColumnNames());
        if (!plot.IsWanted(call))
            return SurvivalCurve.Estimate(patients, chosen, call.Run).ToDocument();

        var figures = new CurveFigures(patients, chosen, call.Run);
        return plot.Write(call, figures.EstimateWithTable().ToDocument(), () => figures.Draw(figure[call] ?? CurveFigure.Groups));
    }
}
