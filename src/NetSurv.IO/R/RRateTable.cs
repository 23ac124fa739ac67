using NetSurv.Data;

namespace NetSurv.IO;

/// <summary>
/// A ratetable of the packages survival and relsurv, as a long table: its keys, year, age and the rate per year.
/// It is an array of rates per day. Age is cut at numbers of days, and calendar time at dates.
/// </summary>
internal sealed class RRateTable(RFile file, RObject table, string sourceName)
{
    private const double UsualYear = 365.25;

    /// <summary>Age cut points that all stay below this are years, and the rates are then per year already.</summary>
    private const double OldestInYears = 200;

    /// <summary>How far, in years, a cut point may be from a birthday or from New Year.</summary>
    private const double Slack = 0.02;

    /// <summary>In the attribute type: 1 is a factor, 2 is continuous, 3 is a date, and 4 a date that changes on birthdays.</summary>
    private const int FactorType = 1, ContinuousType = 2, BirthdayYearType = 4;

    private readonly ReadJob job = file.Job;

    public Sheet ToSheet()
    {
        var dimensions = Dimensions();
        var age = Only(dimensions.FindAll(dimension => dimension.Type == ContinuousType), "age") ?? throw Unsupported("has no age");
        var year = Only(dimensions.FindAll(dimension => dimension.Type > ContinuousType), "calendar time");
        double[] ageCuts = CutPoints(age).ToArray();
        double yearLength = YearLength(ageCuts);
        double[] ages = WholeAges(ageCuts, yearLength);
        job.CheckMemory(table.Length, dimensions.Count + 1);
        double[] rates = ((RNumbers)table).ToArray();
        MergeInfancy(rates, age, ages);

        int[] cells = [.. Enumerable.Range(0, rates.Length).Where(cell => double.IsInteger(ages[age.PositionOf(cell)]))];
        Column Numbers(string name, Func<int, double> valueOf) => Column.FromNumbers(name, cells.Select(valueOf));
        List<Column> columns = [.. dimensions.Where(dimension => dimension.Type == FactorType)
            .Select(key => Column.FromText(key.Name, cells.Select(cell => key.Levels.ElementAtOrDefault(key.PositionOf(cell)))))];
        if (year is not null)
        {
            double[] years = WholeYears(year);
            columns.Add(Numbers("year", cell => years[year.PositionOf(cell)]));
        }
        columns.Add(Numbers("age", cell => ages[age.PositionOf(cell)]));
        columns.Add(Numbers("rate", cell => rates[cell] * yearLength));
        if (yearLength != 1)
            job.Note($"The ratetable's rates per day are multiplied by {Words.Exact(yearLength)}, the length of its year of age.");

        string[] names = [.. columns.Select(column => column.Name)];
        return new(job, new(sourceName) { ColumnNames = names }, cells.Length, [.. job.Kept(names).Select(c => columns[c])]);
    }

    private List<Dimension> Dimensions()
    {
        double[] sizes = table.NumbersOf("dim");
        if (table.Attribute("dimnames") is not RList levels || table.Attribute("cutpoints") is not RList cuts
            || levels.Length != sizes.Length || cuts.Length != sizes.Length
            || !sizes.All(size => size >= 1 && double.IsInteger(size)) || sizes.Aggregate(1.0, (a, b) => a * b) != table.Length)
        {
            throw Unsupported("has dimensions that do not agree with its names, cut points or rates");
        }
        job.File.CheckDecompressed(table.Length);
        RCursor.CheckSmall(table.Length);

        string?[] names = table.Attribute("dimid") is RTexts ids ? ids.ToArray() : levels.Names();
        List<Dimension> dimensions = [];
        for (int d = 0, stride = 1; d < sizes.Length; stride *= (int)sizes[d++])
        {
            string name = names.ElementAtOrDefault(d) ?? "";
            dimensions.Add(new(name, TypeOf(d, name), (int)sizes[d], stride, (levels[d] as RTexts)?.ToArray() ?? [], cuts[d]));
        }
        return dimensions;
    }

    /// <summary>Old ratetables have the attribute factor instead: 1 for a factor, and more for years that change on birthdays.</summary>
    private int TypeOf(int dimension, string name)
    {
        double type = table.NumbersOf("type").ElementAtOrDefault(dimension);
        if (type is >= FactorType and <= BirthdayYearType)
            return (int)type;
        return table.NumbersOf("factor").ElementAtOrDefault(dimension) switch
        {
            1 => FactorType,
            > 1 => BirthdayYearType,
            _ => name.Equals("year", StringComparison.OrdinalIgnoreCase) ? ContinuousType + 1 : ContinuousType,
        };
    }

    private Dimension? Only(List<Dimension> dimensions, string meaning) => dimensions.Count <= 1
        ? dimensions.FirstOrDefault()
        : throw Unsupported($"has both {dimensions[0].Name} and {dimensions[1].Name}, either of which could be {meaning}");

    private RNumbers CutPoints(Dimension dimension) => dimension.Cuts is RNumbers cuts && cuts.Length == dimension.Size
        ? cuts
        : throw Unsupported($"lacks a cut point for each {dimension.Name}");

    /// <summary>The days in the table's year, 365.25 in survival and 365.241 in relsurv, as its last age shows them.</summary>
    private static double YearLength(double[] ageCuts)
    {
        double last = ageCuts[^1];
        if (last == 0)
            return UsualYear;
        return last < OldestInYears ? 1 : Math.Round(last / Math.Round(last / UsualYear), 4);
    }

    /// <summary>The cut points in years. Only those within the first year of life stay fractions.</summary>
    private double[] WholeAges(double[] cuts, double yearLength)
    {
        double[] ages = Array.ConvertAll(cuts, cut => cut / yearLength);
        for (int a = 0; a < ages.Length; a++)
        {
            if (ages[a] < 1 - Slack && ages[0] == 0)
                continue;
            if (!(Math.Abs(ages[a] - Math.Round(ages[a])) <= Slack))
                throw Unsupported($"has the cut point {Words.Exact(cuts[a])} for age, which is not a whole number of years");
            ages[a] = Math.Round(ages[a]);
        }
        return ages;
    }

    /// <summary>Where the first year is cut into days and weeks, age 0 takes the mean of their rates over that year.</summary>
    private static void MergeInfancy(double[] rates, Dimension age, double[] ages)
    {
        int parts = Array.FindIndex(ages, start => start >= 1);
        if (parts <= 1)
            return;
        foreach (int cell in Enumerable.Range(0, rates.Length).Where(cell => age.PositionOf(cell) == 0))
            rates[cell] = Enumerable.Range(0, parts).Sum(a => rates[cell + a * age.Stride] * (ages[a + 1] - ages[a])) / ages[parts];
    }

    private double[] WholeYears(Dimension year)
    {
        var cuts = CutPoints(year);
        double[] stored = cuts.ToArray();
        bool areYears = cuts.Attribute("class") is null && stored.All(cut => cut is >= 1700 and <= 2200);
        double[] years = areYears ? stored : Array.ConvertAll(RDates.CutPoints(cuts), Dates.DecimalYear);
        if (years.Any(start => Math.Abs(start - Math.Round(start)) > Slack))
            job.Note("The ratetable's periods do not all start on 1 January. Each holds from the nearest 1 January.", isWarning: true);
        if (year.Type == BirthdayYearType)
            job.Note("With this ratetable, R moves a person to the next year's rates on their birthday. Here that happens on 1 January.");
        return Array.ConvertAll(years, start => Math.Round(start));
    }

    private InputException Unsupported(string fault) => new(
        Code.LifeTableLayout, $"The ratetable in {sourceName} {fault}. Save it as a data frame of keys, year, age and the rate per year.");

    /// <summary>One dimension of the array. Its neighbouring levels are Stride cells apart.</summary>
    private sealed record Dimension(string Name, int Type, int Size, int Stride, string?[] Levels, RObject Cuts)
    {
        public int PositionOf(int cell) => cell / Stride % Size;
    }
}
