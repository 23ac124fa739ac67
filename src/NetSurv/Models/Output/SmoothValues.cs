using NetSurv.Design;
using NetSurv.Results;

namespace NetSurv.Models;

/// <summary>A smooth's contribution to the linear predictor at one point.</summary>
/// <param name="Values">The value of each of its variables. Time is in years.</param>
/// <param name="Estimate">The contribution.</param>
/// <param name="StandardError">Its standard error, which allows for the smoothing bias.</param>
/// <param name="Lower">The lower end of its confidence interval.</param>
/// <param name="Upper">The upper end.</param>
public sealed record SmoothValue(IReadOnlyList<double> Values, double Estimate, double StandardError, double Lower, double Upper);

/// <summary>A smooth on a grid.</summary>
/// <param name="Smooth">The smooth.</param>
/// <param name="Grids">The values of each of its variables.</param>
/// <param name="Rows">Every combination of those values. The last variable changes fastest.</param>
public sealed record SmoothValues(SmoothSummary Smooth, IReadOnlyList<IReadOnlyList<double>> Grids, IReadOnlyList<SmoothValue> Rows)
{
    /// <summary>The results, ready to be written.</summary>
    public ResultDocument ToDocument()
    {
        (ResultColumn, Func<SmoothValue, object?>) Variable(SmoothVariable variable, int i) =>
            (new(variable.IsTime ? OfTime.Name : variable.Name), row => row.Values[i]);

        var table = ResultTable.Of(
            Rows,
            [
                .. Smooth.Variables.Select(Variable),
                (new("estimate"), row => row.Estimate),
                (new("se"), row => row.StandardError),
                (new("lower"), row => row.Lower),
                (new("upper"), row => row.Upper),
            ]);
        return new(table with { Caption = $"The contribution of {Smooth.Term} to the linear predictor" })
        {
            Fields = [new("term", Smooth.Term), new("edf", Smooth.Edf)],
        };
    }
}
