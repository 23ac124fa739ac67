using NetSurv.Tests.Support;

namespace NetSurv.Tests.Reports;

/// <summary>A simulated cohort with some models and a curve of it, made once for the tests of figures and reports.</summary>
public sealed class Study : IDisposable
{
    public const string Cohort = "~/cohort.csv --origin start --exit exit --event dead --population us --age age";
    public const string Cause = "~/cohort.csv --origin start --exit exit --event";
    public const string Covariates = "--covariates 'stage + sex + rcs(age, 2)'";

    public Study()
    {
        Must(
            "simulate cohort --patients 700 --seed 4 --covariate 'exact=uniform(45, 90)' --covariate 'age=floor(exact)' " +
            "--covariate 'sex=categorical(male: 0.5, female: 0.5)' --covariate 'stage=categorical(early: 0.6, late: 0.4)' " +
            "--covariate 'ck=uniform(0.5, 9)' --covariate 'start=uniform(1995-01-01, 2000-12-31)' --origin start --lambda 0.2 --gamma " +
            "0.6 --effects '0.02 * (age - 70) + 0.8 * (stage == \"late\")' --censor-at 6 --population us --out ~/cohort.csv");
        Must($"fit flexible {Cohort} {Covariates} --df 3 --save ~/model.json");
        Must($"fit piecewise {Cohort} --covariates 'stage + sex + age' --tvc stage --breaks 0,1,3,6 --save ~/steps.json");
        Must($"fit flexible {Cause} 'dead & ck < 6' --covariates stage --df 2 --save ~/first.json");
        Must($"fit log-hazard {Cause} 'dead & ck >= 6' --covariates stage --df 2 --save ~/second.json");
        var withGaps = Enumerable.Range(1, 60).Select(i => $"{i}e-1,{i % 2},{(i % 7 == 0 ? "" : i % 9)}\n");
        Scratch.Write("gaps.csv", "t,d,x\n" + string.Concat(withGaps));
        Must($"curve {Cohort} --by stage --times 0:6:0.25 --out ~/counted.json");
    }

    internal Scratch Scratch { get; } = new();

    public void Dispose() => Scratch.Dispose();

    internal Outcome Must(string commandLine)
    {
        var outcome = Scratch.Run(commandLine);
        Assert.True(outcome.ExitCode == 0, $"{commandLine}\n{outcome.Messages}");
        return outcome;
    }

    internal Picture Plot(string commandLine)
    {
        string name = $"{Guid.NewGuid():N}.svg";
        Must($"{commandLine} {(commandLine.StartsWith("plot ", StringComparison.Ordinal) ? "--out" : "--plot")} ~/{name}");
        return new(File.ReadAllText(Scratch.PathOf(name)));
    }

    internal string Report(string arguments)
    {
        string name = $"{Guid.NewGuid():N}.html";
        Must($"report {arguments} --out ~/{name}");
        return Scratch.PathOf(name);
    }
}
