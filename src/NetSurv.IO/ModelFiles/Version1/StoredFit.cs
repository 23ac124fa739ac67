using NetSurv.Models;

namespace NetSurv.IO;

/// <summary>How the fit went.</summary>
internal sealed partial record StoredFit(double LogLikelihood, int Iterations, double? Units, Dictionary<string, double> Statistics)
    : IVersion1Record
{
    public static StoredFit From(FitSummary fit) => new(fit.LogLikelihood, fit.Iterations, fit.Units, fit.Statistics);

    public FitSummary Restore(FieldPath at) => new(
        LogLikelihood,
        at["iterations"].Between(Iterations, 0, int.MaxValue),
        Units is { } units ? at["units"].Positive(units) : null,
        Statistics);
}

/// <summary>The bootstrap's standard errors and confidence intervals.</summary>
internal sealed partial record StoredBootstrap(
    int Replicates, int Failed, long Seed, string Interval, double Level, double[] Errors, double[] Lower, double[] Upper) : IVersion1Record
{
    public static StoredBootstrap From(BootstrapSummary bootstrap) => new(
        bootstrap.Replicates, bootstrap.Failed, bootstrap.Seed, bootstrap.Interval, bootstrap.Level,
        bootstrap.Errors, bootstrap.Lower, bootstrap.Upper);

    public BootstrapSummary Restore(int parameters, FieldPath at)
    {
        const string Rule = "one for each parameter";
        at["level"].Require(Level is > 0 and < 100, "must be between 0 and 100");
        return new(
            at["replicates"].Between(Replicates, 1, Limits.Replicates),
            at["failed"].Between(Failed, 0, Replicates),
            Seed,
            Interval,
            Level,
            at["errors"].NotNegative(at["errors"].Length(Errors, parameters, Rule)),
            at["lower"].Length(Lower, parameters, Rule),
            at["upper"].Length(Upper, parameters, Rule));
    }
}

/// <summary>A note or warning, with options spelt as on the command line. Its code is not stored.</summary>
internal sealed partial record StoredNote(string Text, bool IsWarning) : IVersion1Record
{
    public static StoredNote From(Note note) => new(note.Problem.MessageIn(OptionSpelling.CommandLine), note.IsWarning);

    public Note Restore() => new(Code.Other, CommandLineSpelling.ToTemplate(Text), IsWarning);
}
