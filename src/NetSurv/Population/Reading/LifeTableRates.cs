namespace NetSurv.Population;

/// <summary>
/// The constant rate in an age band of width n: m itself, -ln(p) / n, -ln(1 - q) / n, or ln(l(x) / l(x + n)) / n.
/// It is infinite where nobody survives, and NaN where there is no figure. A scale multiplies the rate; or the death probabilities
/// themselves if some are above 1, since they are then per 1,000 or the like.
/// </summary>
internal sealed class LifeTableRates
{
    private readonly LifeTableRows rows;
    private readonly double figureScale, rateScale;

    /// <summary>By a band's first age. The last band is as wide as the one before it.</summary>
    private readonly int[] widths;

    public LifeTableRates(LifeTableRows rows, double scale)
    {
        this.rows = rows;
        bool areMultiples = scale < 1 && rows.Parts.All(part => part.Kind == LifeTableRole.Death) && rows.Figures.Any(figure => figure > 1);
        figureScale = areMultiples ? scale : 1;
        rateScale = areMultiples ? 1 : scale;
        int[] ages = rows.DistinctAges;
        widths = new int[ages[^1] + 1];
        for (int a = 0; a + 1 < ages.Length; a++)
            widths[ages[a]] = ages[a + 1] - ages[a];
        widths[ages[^1]] = ages.Length > 1 ? widths[ages[^2]] : 1;
    }

    /// <param name="year">The rows of one stratum and year, in order of age.</param>
    /// <param name="band">The position among them of the row whose rate is wanted.</param>
    public double Of(ArraySegment<int> year, int band)
    {
        int row = year[band];
        double figure = figureScale * rows.Figures[row];
        var kind = rows.PartOf(row).Kind;
        if (figure < 0 || (figure > 1 && kind is LifeTableRole.Survival or LifeTableRole.Death))
            throw Impossible(row, RuleFor(kind));
        if (kind == LifeTableRole.Rate)
            return rateScale * figure;

        double survival = kind switch
        {
            LifeTableRole.Survival => figure,
            LifeTableRole.Death => 1 - figure,
            _ => band + 1 < year.Count ? SurvivingShare(row, year[band + 1]) : double.NaN,
        };
        return 0 - rateScale * Math.Log(survival) / widths[rows.Ages[row]];
    }

    private static string RuleFor(LifeTableRole kind) => kind switch
    {
        LifeTableRole.Rate => "a rate cannot be negative",
        LifeTableRole.Survivors => "a number of survivors cannot be negative",
        LifeTableRole.Death => "a probability lies between 0 and 1. " +
            "If these are per 1,000, give ⟦PopulationScale⟧ 1/1000, and likewise for other multiples",
        _ => "a probability lies between 0 and 1",
    };

    private double SurvivingShare(int row, int nextRow) => rows.Figures[nextRow] > rows.Figures[row]
        ? throw Impossible(nextRow, $"survivors cannot outnumber the {Words.Exact(rows.Figures[row])} of the age before")
        : rows.Figures[nextRow] / rows.Figures[row];

    private InputException Impossible(int row, string rule) => new(
        Code.LifeTableFigures, $"{rows.Locate(row)}: {rows.PartOf(row).Figures.Name} is {Words.Exact(rows.Figures[row])}, but {rule}.");
}
