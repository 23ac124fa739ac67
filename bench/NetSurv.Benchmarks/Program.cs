using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using NetSurv.Benchmarks.Studies;

var studies = new Dictionary<string, Action>
{
    ["convergence"] = ConvergenceStudy.Run,
    ["small-cohorts"] = SmallCohortStudy.Run,
    ["net-survival"] = NetSurvivalStudy.Run,
    ["penalised"] = PenalisedStudy.Run,
    ["penalised-hard"] = PenalisedStudy.RunHard,
    ["rounding"] = RoundingStudy.Run,
    ["cure"] = CureStudy.Run,
    ["imputation"] = ImputationStudy.Run,
    ["imputation-data"] = ImputationStudy.WriteLargeCohort,
    ["em"] = EmStudy.Run,
    ["em-two-sided"] = EmStudy.RunTwoSided,
};

if (args is ["kernels", .. var options])
{
    var config = DefaultConfig.Instance.AddJob(
        Job.Default.WithToolchain(InProcessEmitToolchain.Instance).WithWarmupCount(5).WithIterationCount(10));
    BenchmarkSwitcher.FromAssembly(typeof(Program).Assembly).Run(options.Length == 0 ? ["--filter", "*"] : options, config);
}
else if (args is [var name] && studies.TryGetValue(name, out var study))
{
    study();
}
else
{
    Console.Error.WriteLine($"Give one of: kernels [BenchmarkDotNet options], {string.Join(", ", studies.Keys)}.");
    return 2;
}
return 0;
