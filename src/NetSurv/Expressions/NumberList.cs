namespace NetSurv.Expressions;

/// <summary>Lists of numbers as the command line writes them.</summary>
public static class NumberList
{
    /// <summary>The days in four years, so that a step of 1/365.25 is known for 4/1461.</summary>
    private const int LargestDenominator = 1461;

    /// <summary>
    /// Reads comma-separated numbers and ranges from:to:step, where each number may be an expression: <c>0:1:1/12,1.5:10:0.5</c>.
    /// </summary>
    /// <param name="text">The list.</param>
    /// <param name="option">What to call it in an error message.</param>
    public static IReadOnlyList<double> Parse(string text, string option = "the list")
    {
        var values = new List<double>();
        foreach (string item in Syntax.Split(text, ','))
        {
            double[] parts = [.. Syntax.Split(item, ':').Select(part => Expression.Constant(part, option))];
            if (parts.Length == 1)
                values.Add(parts[0]);
            else
                AddRange(values, parts, item, option);
        }
        return values;
    }

    /// <summary>Refuses a list that does not rise strictly.</summary>
    internal static void RequireRising(IReadOnlyList<double> values, string option)
    {
        for (int i = 0; i < values.Count; i++)
        {
            InputException.RefuseIf(!double.IsFinite(values[i]), Code.InvalidOption, $"{option} must hold finite numbers.");
            if (i > 0 && values[i] <= values[i - 1])
            {
                throw new InputException(
                    Code.InvalidOption,
                    $"{option} must be in rising order, but {Words.Number(values[i], 7)} follows {Words.Number(values[i - 1], 7)}.");
            }
        }
    }

    private static void AddRange(List<double> values, double[] parts, string range, string option)
    {
        double from = parts[0], to = parts[1];
        double step = parts.Length == 2 ? 1 : parts[2];
        double steps = Math.Floor((to - from) / step + 1e-9);
        InputException.RefuseIf(
            parts.Length > 3 || step == 0 || !(steps >= 0),
            Code.Syntax,
            $"Cannot read the range {range} in {option}. Write from:to or from:to:step, with a step that leads from one to the other.");
        Limits.Check((long)Math.Min(values.Count + steps + 1, 1e18), Limits.ListLength, $"The length of {option}", "Use a larger step.");

        // Ranges that meet, as in 0:1:0.5,1:5, share their end.
        int first = values.Count > 0 && values[^1] == from ? 1 : 0;
        for (int i = first; i <= steps; i++)
            values.Add(Step(from, step, i));
    }

    /// <summary>
    /// from + i step, as the nearest double to the fraction that was meant: 3 x 0.1 is 0.3 and 7 x 1/12 is 7/12,
    /// so that an exit at 7/12 falls exactly on that break.
    /// </summary>
    private static double Step(double from, double step, int i)
    {
        static bool IsWhole(double x) => Math.Abs(x - Math.Round(x)) <= 1e-13 * Math.Abs(x);

        for (int denominator = 1; i > 0 && denominator <= LargestDenominator; denominator++)
        {
            if (IsWhole(step * denominator) && IsWhole(from * denominator))
                return (Math.Round(from * denominator) + i * Math.Round(step * denominator)) / denominator;
        }
        return from + i * step;
    }
}
