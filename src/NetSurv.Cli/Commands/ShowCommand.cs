using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class ShowCommand : Verb
{
    private readonly Setting<string> modelFile;
    private readonly Setting<bool> exponentiate;
    private readonly Setting<bool> covariance;

    public ShowCommand()
        : base("show", "Print a saved model's results again, or its covariance matrix.", "netsurv show model.json --eform --level 90")
    {
        modelFile = InputFile("MODEL", "A model saved by fit or select.");
        exponentiate = Output.Flag("--eform", "Show exponentiated coefficients, as Stata does.");
        covariance = Output.Flag("--covariance", "Show the covariance matrix of the coefficients, in place of their table.");
        CheckFirst(call => InputException.RefuseIf(
            exponentiate[call] && covariance[call], Code.ConflictingOptions, "Give --eform or --covariance, not both."));
    }

    protected override ResultDocument Run(Invocation call)
    {
        var model = ModelFile.Load(modelFile[call]);
        return covariance[call] ? new(CovarianceTable(model)) : model.ToDocument(call.Level, exponentiate[call]);
    }

    private static ResultTable CovarianceTable(Model model)
    {
        string[] terms = [.. model.Coefficients().Select(coefficient => coefficient.Term)];
        double[,] matrix = model.CovarianceMatrix();
        object?[] Row(string term, int i) => [term, .. terms.Select((_, j) => (object)matrix[i, j])];

        return new([new("_term"), .. terms.Select(term => new ResultColumn(term))], terms.Select(Row));
    }
}
