using NetSurv.Cli.Families;
using NetSurv.Cli.Frame;
using NetSurv.Inference;
using NetSurv.IO;
using NetSurv.Models;
using NetSurv.Reports;
using NetSurv.Results;

namespace NetSurv.Cli.Commands;

internal sealed class ImputeCommand : Verb
{
    private readonly Setting<ImputationOptions> options;
    private readonly CohortArguments cohort;
    private readonly PlotArguments plot;
    private readonly Setting<string?> file;

    public ImputeCommand()
        : base(
            "impute",
            "Fill in missing covariates, such as stage, by multiple imputation. " +
                "The imputation is compatible with a flexible parametric model of " +
            "the excess hazard, which takes the options of 'fit flexible'. Analyse the copies with --imputation _imputation.",
            """
            netsurv impute cohort.csv @cohort.args --missing-codes glucose=7.8 --covariates 'age + sex + log(glucose)' \
                --fill 'log(glucose) ~ age + sex' --imputations 10 --out imputed.csv
            """,
            hasLimits: false,
            ownsOut: true)
    {
        var imputation = Group("The imputation");
        var fill = imputation.Texts(
            "--fill",
            "FORMULA",
            "An incomplete column and its predictors: 'factor(stage) ~ age + sex', 'size ~ age' or 'log(size) ~ age'. Without ~, the " +
            "predictors are the model's other covariates. May be repeated.");
        var copies = imputation.Integer("--imputations", "M", "The number of imputed copies of the data. Default: 30.");
        var cycles = imputation.Integer("--cycles", "N", "The number of cycles for each copy, after a shared burn-in of twice as many. " +
            "Default: 10.");
        var seed = imputation.Long("--seed", "S", "The same seed gives the same copies. Default: 1.");
        var model = FlexibleFamily.Family.Options(this);
        cohort = new(this);
        plot = new(this, "Draw the imputed values in each cycle, to see whether they have converged.", overTime: false);
        file = Output.OutputFile("--out", "FILE", "Write the imputed copies to a .csv, .dta or .parquet file, " +
            "with the data's columns and _imputation.");
        CheckFirst(call => InputException.RefuseIf(
            file[call] is not { } path || ResultWriter.FormatOf(path) is ResultFormat.Text or ResultFormat.Json,
            Code.MissingOption,
            "Say where the imputed copies go: give --out with a .csv, .dta or .parquet file."));
        options = new(call =>
        {
            var usual = new ImputationOptions((FlexibleOptions)model[call]);
            return usual with
            {
                Fill = fill[call],
                Imputations = copies[call] ?? usual.Imputations,
                Cycles = cycles[call] ?? usual.Cycles,
                Seed = seed[call] ?? usual.Seed,
            };
        });
    }

    protected override ResultDocument Run(Invocation call)
    {
        var wanted = options[call];
        wanted.Validate();
        var (table, rules) = cohort.ReadTable(call, analysisColumns: null);
        var result = ImputedData.Draw(table, rules, wanted, call.Run);
        ResultWriter.Save(result.CopiesToDocument(), file[call]!);
        return plot.Write(call, result.ToDocument(), () => Figure.Of(result));
    }
}
