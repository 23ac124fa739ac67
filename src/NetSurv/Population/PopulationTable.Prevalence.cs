using NetSurv.Data;
using NetSurv.Expressions;

namespace NetSurv.Population;

public sealed partial class PopulationTable
{
    /// <summary>
    /// The life table of those without the disease (Nelson's thesis, equation 7.8). Published survival through a year is
    /// p* = (1 - prevalence) pN + prevalence pD, where the odds of pD are the odds ratio times those of pN.
    /// This solves for pN in every row.
    /// </summary>
    /// <param name="prevalence">The share of the population with the disease: a number, or an expression in age, year and the keys.</param>
    /// <param name="oddsRatio">Their odds of surviving a year, against the others', likewise. 0.5 doubles the odds of death.</param>
    /// <exception cref="InputException">A prevalence is outside 0 to 1, or an odds ratio is not above 0.</exception>
    public PopulationTable WithoutPrevalentCases(string prevalence, string oddsRatio)
    {
        var rows = ToTable();
        double[] shares = Checked(
            Expression.Parse(prevalence, "⟦Prevalence⟧"), rows, share => share is >= 0 and <= 1, "from 0 to 1, such as 0.15 for 15%");
        double[] ratios = Checked(Expression.Parse(oddsRatio, "⟦OddsRatio⟧"), rows, ratio => ratio is > 1e-100 and < 1e100, "above 0");
        List<PopulationStratum> strata = [];
        for (int s = 0, first = 0; s < Strata.Count; first += Strata[s++].Rates.Length)
        {
            var rates = Strata[s].Rates.Select((rate, i) => RateWithoutCases(rate, shares[first + i], ratios[first + i]));
            strata.Add(Strata[s] with { Rates = [.. rates] });
        }
        List<Note> notes =
            [.. Notes, new(
                Code.LifeTableReading,
                $"Prevalent cases are taken out of the life table, at prevalence {prevalence} and odds ratio {oddsRatio}.")];
        if (ratios.Any(ratio => ratio > 1))
        {
            notes.Add(Note.Warning(
                Code.Method,
                "⟦OddsRatio⟧ is for survival, so above 1 it says that those with the disease live longer. " +
                "For doubled odds of death, give 0.5."));
        }

        return new($"{Name} (adjusted)", Keys, strata) { Notes = notes };
    }

    /// <summary>The equation holds for deaths too, with the inverse odds ratio. Solving for the rarer outcome keeps the digits.</summary>
    private static double RateWithoutCases(double rate, double prevalence, double oddsRatio)
    {
        // The root in [0, 1] of (1 - prevalence)(ratio - 1) x^2 + (1 - prevalence + prevalence ratio - mixed (ratio - 1)) x - mixed.
        double Unmixed(double mixed, double ratio)
        {
            double a = (1 - prevalence) * (ratio - 1), b = 1 - prevalence + prevalence * ratio - mixed * (ratio - 1);
            double root = Math.Sqrt(b * b + 4 * a * mixed);
            return b > 0 ? 2 * mixed / (b + root) : (root - b) / (2 * a);
        }

        if (prevalence == 0 || oddsRatio == 1)
            return rate;
        double death = Unmixed(2 * Math.Sinh(rate / 2) * Math.Exp(-rate / 2), 1 / oddsRatio);
        return death < 0.5 ? 2 * Math.Atanh(death / (2 - death)) : -Math.Log(Unmixed(Math.Exp(-rate), oddsRatio));
    }

    private static double[] Checked(Expression expression, Table rows, Predicate<double> allowed, string rule)
    {
        double[] values = expression.Numbers(rows);
        int row = Array.FindIndex(values, value => !allowed(value));
        if (row < 0)
            return values;
        string place = string.Join(", ", rows.Columns.SkipLast(1).Select(column => $"{column.Name}={column.Format(column.Values[row])}"));
        string found = double.IsNaN(values[row]) ? "has no value" : $"is {Words.Number(values[row])}";
        throw new InputException(
            Code.InvalidOption, $"{expression} must be {rule}{(expression.ColumnNames.Any() ? $", but {found} at {place}" : "")}.");
    }
}
