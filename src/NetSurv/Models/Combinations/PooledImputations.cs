using NetSurv.Numerics;

namespace NetSurv.Models;

/// <summary>One imputed copy's fit. Its form has the design that all copies share, and anything that was estimated besides.</summary>
internal sealed record CopyFit(ModelForm Form, double[] Coefficients, double[] Covariance, TermStatus[] Statuses)
{
    /// <summary>The same with its tensors centred, as the results give it.</summary>
    public CopyFit Reported() => this with
    {
        Coefficients = CentredCoefficients.Of(Form.Terms, Coefficients),
        Covariance = CentredCoefficients.CovarianceOf(Form.Terms, new(Coefficients.Length, Covariance)).Values,
    };
}

/// <summary>One model's fits to several imputed copies of the data, combined by <see cref="Rubin"/>'s rules.</summary>
/// <param name="Copies">The fits, in the order of the copies.</param>
/// <param name="CompleteDf">The degrees of freedom that complete data would have.</param>
internal sealed record PooledImputations(CopyFit[] Copies, double CompleteDf) : ModelCombination
{
    public override string Name => "a pool of fits to imputed copies";

    public override Note Explanation => Note.Of(
        Code.Method,
        $"This is pooled over {Words.Count(Copies.Length)} imputed copies; its confidence intervals include the uncertainty of the " +
            "missing values.");

    public override IReadOnlyList<double> Weights => [.. Copies.Select(_ => 1.0 / Copies.Length)];

    private int Size => Copies[0].Coefficients.Length;

    public PooledImputations Reported() => this with { Copies = [.. Copies.Select(copy => copy.Reported())] };

    public override Model[] Fits(ModelState combined) => [.. Copies.Select(copy => new Model(combined with
    {
        Form = copy.Form,
        Coefficients = copy.Coefficients,
        Covariance = copy.Covariance,
        Statuses = copy.Statuses,
        Cohort = combined.Cohort with { Imputation = null },
        Combination = null,
    }))];

    public override Estimate Combine(ReadOnlySpan<Estimate> ofFits, IntervalScale scale) => Rubin.Pool(ofFits, scale, CompleteDf);

    public override ModelCombination? WithRefits(Model?[] refits) => throw BootstrapRefusal();

    public static InputException BootstrapRefusal() => new(
        Code.CannotPool,
        "⟦Bootstrap⟧ cannot be pooled over imputed copies, because each sample would have to be imputed anew. Leave it out: " +
            "the pooled confidence intervals include the uncertainty of the missing values.");

    public double[] Means() => [.. Enumerable.Range(0, Size).Select(j => Copies.Average(copy => copy.Coefficients[j]))];

    /// <summary>U + (1 + 1/m) B.</summary>
    public double[] TotalCovariance() =>
        [.. Within().Values.Zip(Between().Values, (within, between) => within + (1 + 1.0 / Copies.Length) * between)];

    /// <summary>A row of the coefficient table with its test and confidence interval from the t distribution.</summary>
    public Coefficient Adjust(Coefficient row, int j, double z)
    {
        if (row is not { Estimate: { } value, StandardError: { } error })
            return row;
        double within = Copies.Average(copy => copy.Covariance[j * Size + j]);
        double share = error > 0 ? Math.Clamp(1 - within / (error * error), 0, 1) : 0;
        double df = Rubin.DegreesOfFreedom(share, Copies.Length, CompleteDf);
        var (lower, upper) = new Estimate(value, error, df).Interval(IntervalScale.Plain, z);
        return row with
        {
            P = Normal.FisherP(value * value / (error * error), 1, df),
            Lower = lower,
            Upper = upper,
            DegreesOfFreedom = df,
            MissingInformation = Rubin.MissingInformation(share, df),
        };
    }

    /// <summary>The Wald test that these parameters are all zero.</summary>
    public ChiSquaredTest? Test(int[] parameters) =>
        Rubin.WaldTest(Means().Gather(parameters), Within().Select(parameters), Between().Select(parameters), Copies.Length);

    private Symmetric Within() =>
        new(Size, [.. Enumerable.Range(0, Size * Size).Select(cell => Copies.Average(copy => copy.Covariance[cell]))]);

    private Symmetric Between()
    {
        double[] means = Means();
        var between = new Symmetric(Size);
        foreach (var copy in Copies)
        {
            for (int i = 0; i < Size; i++)
            {
                for (int j = 0; j <= i; j++)
                    between[i, j] += (copy.Coefficients[i] - means[i]) * (copy.Coefficients[j] - means[j]) / (Copies.Length - 1);
            }
        }
        return between;
    }
}
