using NetSurv.Cli.Frame;
using NetSurv.IO;
using NetSurv.Results;
using NetSurv.Simulation;

namespace NetSurv.Cli.Commands;

internal sealed class SimulateCohortCommand : Verb
{
    private readonly Setting<SimulationOptions> options;

    public SimulateCohortCommand()
        : base(
            "cohort",
            "Simulate patients with a known excess hazard. Relative survival is S(t)^exp(effects), where S(t) = exp(-lambda t^gamma), a " +
            "mixture of two such curves, or a saved model's curve. Deaths from other causes follow a life table. " +
            "Rows are written as they are made.",
            """
            netsurv simulate cohort --patients 10000 --covariate 'age=normal(68, 12, 18, 99)' \
                --covariate 'sex=categorical(male: 0.6, female: 0.4)' --covariate 'year=uniform(1995, 2005)' \
                --effects '0.03 * (age - 68)' --population us --censor-at 10 --out simulated.csv
            """,
            hasLimits: false)
    {
        var cohort = Group("The patients");
        var patients = cohort.Long("--patients", "N", "The number of rows. Default: 1000.");
        var seed = cohort.Long("--seed", "S", "The same seed gives the same cohort. Default: 1.");
        var covariates = cohort.Texts(
            "--covariate",
            "NAME=SPEC",
            "A column: normal(mean, sd), normal(mean, sd, min, max), uniform(from, to), binary(p), categorical(a: p1, b: p2, ...), " +
            "a fixed value, or an expression of earlier columns. May be repeated.");
        var cause = cohort.Flag("--cause", "Add the column cause: 1 for the disease, 0 for other deaths.");

        var disease = Group("Deaths from the disease");
        var lambda = disease.List("--lambda", "The Weibull scale, or two for a mixture. Default: 0.3.");
        var gamma = disease.List("--gamma", "The Weibull shape, or two for a mixture. Default: 0.3.");
        var mixture = disease.Number("--mixture", "P", "The share of the first of two Weibull components.");
        var model = disease.InputFile(
            "--model", "FILE", "A saved model, in place of the Weibull. Its life table and length of follow-up are the defaults.");
        var effects = disease.Text("--effects", "EXPR", "The log excess hazard ratio.");

        var followUp = Group("Follow-up (times are in years)");
        var origin = followUp.Text("--origin", "EXPR", "The date of time zero. The result then has a date, exit, in place of time.");
        var censorAt = followUp.Texts("--censor-at", "EXPR", "End follow-up at this time or date. May be repeated.");
        var censorRate = followUp.Text("--censor-rate", "EXPR", "The rate of random loss to follow-up, per year.");
        var wholeDays = followUp.Flag("--whole-days", "Round times to the nearest day.");

        var others = Group("Deaths from other causes");
        var population = PopulationArguments.Declare(this, others);
        var age = others.Text("--age", "EXPR", "Age at time zero. Default: age.");
        var year = others.Text("--year", "EXPR", "Calendar time at time zero. Default: --origin, or else year.");
        var maxAge = others.Integer("--max-age", "N", "Use age N's rate for everyone older. Default: the table's last age.");

        options = new(call => new()
        {
            Patients = patients[call] ?? new SimulationOptions().Patients,
            Seed = seed[call] ?? new SimulationOptions().Seed,
            Covariates = covariates[call],
            Cause = cause[call],
            Lambda = lambda[call],
            Gamma = gamma[call],
            Mixture = mixture[call],
            Model = model[call] is { } path ? ModelFile.Load(path) : null,
            Effects = effects[call],
            Origin = origin[call],
            CensorAt = censorAt[call],
            CensorRate = censorRate[call],
            WholeDays = wholeDays[call],
            Population = population[call],
            Age = age[call],
            Year = year[call],
            MaxAge = maxAge[call],
        });
    }

    protected override ResultDocument Run(Invocation call) => SimulatedCohort.Draw(options[call], call.Run).ToDocument();
}
