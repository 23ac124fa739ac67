using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Population;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class PopulationAdjustCommand : Verb
{
    private readonly Setting<PopulationTable> adjusted;
    private readonly Setting<string?> where;

    public PopulationAdjustCommand()
        : base(
            "adjust",
            "Take a disease's prevalent cases out of a life table. Saved with --out, the result is a life table that every command reads.",
            "netsurv population adjust us --prevalence 'if(age >= 75, 0.15, 0.05)' --odds-ratio 0.5 --out adjusted.csv",
            hasLimits: false)
    {
        var files = InputFiles("FILE", "The published life table, in one file or several, or us for the built-in one.");
        var disease = Group("The disease (each may be an expression in age, year, sex and other keys)");
        var prevalence = disease.Text("--prevalence", "EXPR", "The share of the population that has it, from 0 to 1.");
        var oddsRatio =
            disease.Text("--odds-ratio", "EXPR", "The odds ratio of surviving a year, " +
                "for people with the disease against people without it. 0.5 doubles the odds of death.");
        var table = Group("The life table");
        where = table.Text("--where", "EXPR", "Keep only the rows of the adjusted table where this is true.");
        var reading = PopulationArguments.Reading(table);
        adjusted = new(call => prevalence[call] is { } share && oddsRatio[call] is { } ratio
            ? PopulationFile.Read(files[call], reading[call], call.Run).WithoutPrevalentCases(share, ratio)
            : throw new InputException(
                Code.MissingOption, "Give both --prevalence and --odds-ratio, as in --prevalence 0.15 --odds-ratio 0.5."));
    }

    protected override ResultDocument Run(Invocation call) => new PopulationListing(adjusted[call], where: where[call]).ToDocument();
}
